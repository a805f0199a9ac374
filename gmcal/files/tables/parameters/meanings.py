"""What a table's numbers can mean, and how much of that the table itself gives away."""

import re
from dataclasses import dataclass

from gmcal.files.cells.sheet import Sheet
from gmcal.files.cells.values import as_number
from gmcal.files.tables.parameters.blocks import INTERACTIONS, Block, text_of
from gmcal.files.tables.parameters.notes import alphas_in, equations_in, units_in
from gmcal.models.forms import ENERGY_UNITS, REFERENCE_K


@dataclass(frozen=True)
class Meaning:
    label: str
    explanation: str


def _energy(unit: str, remark: str) -> Meaning:
    return Meaning(
        f"Δg or Δu in {unit}",
        "NRTL's Δgij = gij − gjj gives τij = Δgij/(RT), and UNIQUAC's Δuij = uij − ujj gives "
        f"τij = exp(−Δuij/(RT)). {remark}",
    )


MEANINGS = {
    "tau": Meaning(
        "τ itself",
        "The numbers are τij, without a unit, and hold at one temperature. "
        "NRTL's may have either sign; UNIQUAC's are above 0.",
    ),
    "K": Meaning(
        "A, Δg/R or Δu/R in K",
        "An energy divided by R: NRTL's τij = Aij/T, and UNIQUAC's τij = exp(−Aij/T). "
        "Aspen's b is this A for NRTL, but has the opposite sign for UNIQUAC.",
    ),
    "J/mol": _energy("J/mol", "Most recent papers use this unit."),
    "cal/mol": _energy("cal/mol", 'DECHEMA\'s volumes of VLE, ChemSep and DWSIM call these "A".'),
    "kJ/mol": _energy("kJ/mol", "They are multiplied by 1000 and kept in J/mol."),
    "a+b/T": Meaning(
        "a + b/T, as in Aspen",
        "NRTL's τij = aij + bij/T, and UNIQUAC's τij = exp(aij + bij/T), with b in kelvins. "
        "There is no minus sign, so UNIQUAC's b is −Δu/R.",
    ),
}

_FAMILIES = {"g": "NRTL", "u": "UNIQUAC", "lambda": "Wilson"}
# An a this large, beside a smaller b, is more likely the energy of a + bT.
_LARGE_A = 50.0


def guess_equation(block: Block) -> str | None:
    if block.equation:
        return block.equation
    texts = [text_of(line) for line in block.notes]
    stems = {symbol.partition("-")[0] for symbol in block.symbols}
    hinted = next((name for stem, name in _FAMILIES.items() if stem in stems), None)
    if "alpha" in stems:
        hinted = hinted or "NRTL"
    side, sides = block.side
    named = next(filter(None, map(equations_in, texts)), [])
    if len(named) == 1 and not (sides > 1 and hinted):
        return named[0]
    if hinted or named:
        return hinted or (named[side] if len(named) == sides else None)
    # Of the three equations, only NRTL has a c that is the same both ways.
    thirds = {entry.components for entry in block.entries if entry.symbol == "c"}
    is_shared = thirds and not any(pair[::-1] in thirds for pair in thirds)
    if is_shared or any(map(alphas_in, texts)) or (thirds and block.source == "Clapeyron.jl"):
        return "NRTL"
    return "UNIQUAC" if {"r", "q"} <= stems else None


def units_of(block: Block) -> set[str]:
    """By the headings, or failing them by the nearest note that has any."""
    units = {entry.unit for entry in block.entries if entry.symbol in INTERACTIONS} - {""}
    return units or next(filter(None, (units_in(text_of(line)) for line in block.notes)), set())


def _said(block: Block) -> str:
    return re.sub(r"[\s_]|ij|ji|12|21", "", " ".join(map(text_of, block.notes)).casefold())


def is_dwsims_editor(block: Block) -> bool:
    return block.source == "DWSIM" and "b" in block.symbols


def is_quadratic(block: Block) -> bool:
    """Whether a note spells out gmcal's own quadratic form."""
    said = _said(block)
    has_sum = re.search(r"(?:=|exp\(-)\(a\+bδt\+cδt\^?[2²]\)/", said)
    return bool(has_sum) and f"δt=t-{REFERENCE_K}k" in said


def guess_meaning(block: Block, equation: str | None, sheet: Sheet) -> str | None:
    symbols = block.symbols & {*INTERACTIONS}
    if block.source == "Aspen" or is_dwsims_editor(block):
        return "a+b/T"
    if is_quadratic(block):
        units = {entry.unit for entry in block.entries if entry.symbol == "a"}
        return units.pop() if len(units) == 1 and units <= ENERGY_UNITS.keys() else None
    if block.source == "Clapeyron.jl":
        return (
            "a+b/T"
            if "b" in symbols or equation == "NRTL"
            else "K"
            if equation == "UNIQUAC"
            else None
        )
    if symbols == {"tau"}:
        return None if any(e.unit for e in block.entries if e.symbol == "tau") else "tau"
    units = units_of(block)
    said = _said(block)
    is_aspens = "aspen" in said or bool(
        re.search(r"exp[(\[](?:a\+)?b/t(?:[)\]]|\+clnt\+dt[)\]])", said)
    )
    if symbols == {"a", "b"}:
        a, b = (
            max(
                abs(as_number(e.text or sheet[e.position]) or 0)
                for e in block.entries
                if e.symbol == s
            )
            for s in "ab"
        )
        is_energy = any(e.unit for e in block.entries if e.symbol == "a") or (
            a > max(b, _LARGE_A) and "τ=a+b/t" not in said
        )
        if is_energy or units - {"K"} or re.search(r"a\+b[·*×]?[t(]", said):
            return None
        return "a+b/T" if equation == "NRTL" or is_aspens else None
    if symbols == {"b"} and units <= {"K"} and is_aspens:
        return "a+b/T"
    has_doubtful_sign = symbols == {"b"} or re.search(r"τ=exp[(\[](?!-)", said)
    if len(symbols) > 1 or len(units) != 1 or (equation != "NRTL" and has_doubtful_sign):
        return None
    return next(iter(units & MEANINGS.keys()), None)
