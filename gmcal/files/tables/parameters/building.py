"""Turns a table's numbers into a model, in the simplest form that holds them."""

import math
import re
from itertools import permutations

from gmcal.files.cells.numbers import decimal
from gmcal.files.cells.sheet import key_of
from gmcal.files.tables.parameters.blocks import DIFFERENCES, INTERACTIONS, text_of
from gmcal.files.tables.parameters.headings import FOREIGN
from gmcal.files.tables.parameters.meanings import (
    MEANINGS,
    is_dwsims_editor,
    is_quadratic,
    units_of,
)
from gmcal.files.tables.parameters.picking import Picker
from gmcal.models import FORMS, Model, equations
from gmcal.models.equation import pairs, suffix
from gmcal.models.forms import ENERGY_UNITS, ZERO_CELSIUS

DWSIM_GAS_CONSTANT = 1.98721  # cal/(mol K), as its source has it
# gmcal's term for each of Aspen's letters. "" is a term that it lacks, such as UNIQUAC's e/T².
_NRTL_TERMS = {"e": "e", "f": "f"}
_BOLTZMANN_TERMS = {"c": "e", "d": "f", "e": "", "f": ""}
_RICHER = re.compile(r"NRTL(?:-x\b|\W{1,3}(?:with (?:the )?)?Wohl(?:-all)?)", re.IGNORECASE)
_TWO_ALPHAS = "NRTL-2alpha"


def build(picker: Picker, equation: str, meaning: str) -> Model:
    log = picker.cells.log
    if FOREIGN in units_of(picker.block):
        picker.refuse([], "the unit or power of ten cannot be read; give K, J/mol or cal/mol")
    values: dict[str, float] = {}
    for i, j in permutations(range(picker.size), 2):
        terms = _terms(picker, equation, meaning, i, j)
        values |= {stem + suffix(i, j): value for stem, value in terms.items()}
    if equation == "NRTL":
        if richer := _RICHER.search(" ".join(map(text_of, picker.block.notes))):
            advice = "choose that model in System, and type its parameters there"
            picker.refuse([], f"{richer[0]} has terms that are not read from a table; {advice}")
        for i, j in pairs(picker.size):
            values |= _non_randomness(picker, meaning, i, j)
    elif picker.block.symbols & {"alpha"}:
        log.assume(picker.place, f"α was not used, as {equation} has none")
    sizes = _sizes(picker, equation)
    _check_temperature_unit(picker, values)
    log.raise_problems()
    form, values = _simplest(equation, meaning, values)
    if is_quadratic(picker.block) and form == "A/T":
        form = "quadratic"
    if meaning == "a+b/T" and not picker.block.source:
        log.assume(picker.place, f"the parameters were read as {MEANINGS[meaning].label}")
    unit = meaning.removeprefix("k") if meaning.endswith("/mol") else "K"
    equation = "F-NRTL" if "F1" in sizes else equation
    model = Model.of(equation, picker.size, form, **sizes).in_unit(unit)
    if added := {name: values.pop(name) for name in values.keys() - model.values.keys()}:
        if sizes:
            picker.refuse([], "F-NRTL has one α for each pair, but the table has two")
        log.assume(picker.place, f"αij differs from αji, so the model is {_TWO_ALPHAS}")
        log.raise_problems()
        return model.with_shown(values).with_equation(equations()[_TWO_ALPHAS]).with_values(added)
    return model.with_shown(values)


def _terms(picker: Picker, equation: str, meaning: str, i: int, j: int) -> dict[str, float]:
    given, cells = {}, []
    for symbol in INTERACTIONS:
        # Wilson's Λ12 has λ12 − λ11, where NRTL's τ12 has g12 − g22.
        pair = (j, i) if symbol in DIFFERENCES and equation == "Wilson" else (i, j)
        if (value := picker.value(symbol, *pair)) is not None:
            given[symbol] = value
            cells += picker.entries(symbol, *pair)
    if ragged := picker.entries("ragged", i, j):
        picker.refuse(ragged, "the row does not have one number for each heading")
    if not given:
        other = [entry for symbol in INTERACTIONS for entry in picker.entries(symbol, j, i)]
        fault = f"the pair {picker.named(*sorted((i, j)))} is not in the table"
        picker.refuse(other, f"{picker.named(j, i)} is given one way only" if other else fault)
        return {}
    if is_dwsims_editor(picker.block) and meaning == "a+b/T":
        a, b, c = ((picker.value(s, i, j) or 0) / DWSIM_GAS_CONSTANT for s in "abc")
        # Its UNIQUAC has a minus sign on A alone.
        return {"a": b, "b": a if equation == "NRTL" else -a} | ({"f": c} if c else {})
    if is_quadratic(picker.block) and meaning in ENERGY_UNITS:
        return {symbol.upper(): picker.value(symbol, i, j) or 0.0 for symbol in "abc"}
    terms = {}
    has_both = {"a", "b"} <= picker.block.symbols
    if meaning == "a+b/T" and given.keys() <= {"a", "b"} and (has_both or not cells[0].unit):
        terms = {"a": given.get("a", 0.0), "b": given.get("b", 0.0)}
        if has_both and len(given) == 1 and not picker.block.source:
            picker.cells.log.assume(picker.place, "an a or b that is left empty was taken as 0")
    elif sum(map(bool, given.values())) > 1:
        picker.refuse(cells, f"there are two coefficients, and {MEANINGS[meaning].label} has one")
    else:
        terms = _single(equation, meaning, sum(given.values()))
        if meaning == "tau" and equation != "NRTL" and sum(given.values()) <= 0:
            picker.refuse(cells, f"{equation}'s factors must be above 0")
    higher = _NRTL_TERMS if equation == "NRTL" else _BOLTZMANN_TERMS
    if equation == "NRTL" and "alpha" in picker.block.symbols:
        # With α in a column of its own, the letters are not Aspen's.
        higher = higher | {"c": "", "d": ""}
    for symbol, stem in higher.items():
        if value := picker.value(symbol, i, j):
            entries = picker.entries(symbol, i, j)
            if not stem or meaning != "a+b/T":
                picker.refuse(entries, f"gmcal's {equation} has no place for this term {symbol}")
            elif not picker.block.source:
                term = "ln T" if stem == "e" else "T"
                picker.cells.log.assume(picker.place, f"{symbol} was taken to multiply {term}")
            terms[stem] = value
    return terms


def _single(equation: str, meaning: str, value: float) -> dict[str, float]:
    if meaning == "tau" and equation == "Wilson":
        return {"a": math.log(value)} if value > 0 else {}
    if meaning == "kJ/mol" and math.isfinite(value):
        return {"A": float(decimal(value) * 1000)}
    return {{"tau": "tau", "a+b/T": "b"}.get(meaning, "A"): value}


def _non_randomness(picker: Picker, meaning: str, i: int, j: int) -> dict[str, float]:
    def shared(symbol: str) -> float | None:
        entries = picker.entries(symbol, i, j) + picker.entries(symbol, j, i)
        fault = f"NRTL has one α for {picker.named(i, j)}, but it is given twice"
        return picker.agreed(entries or picker.entries(symbol), fault)

    has_column = "alpha" in picker.block.symbols
    both = picker.value("alpha", i, j), picker.value("alpha", j, i)
    # A 0 is the empty half of a matrix. With a slope in T, only one α for the pair is read.
    if both[0] and both[1] and both[0] != both[1] and "slope" not in picker.block.symbols:
        return {"alpha" + suffix(i, j): both[0], "alpha" + suffix(j, i): both[1]}
    alpha = shared("alpha" if has_column else "c")
    if alpha is None and (alpha := shared("noted alpha")) is not None:
        picker.cells.log.assume(picker.place, f"α = {alpha:g} was taken from the text by the table")
    if alpha is None:
        if any(picker.entries(symbol, i, j) for symbol in INTERACTIONS):
            advice = 'add a column for it, or a line such as "α = 0.2"'
            picker.refuse([], f"α of {picker.named(i, j)} is not given; {advice}")
        return {}
    slope = shared("slope" if has_column else "d") or 0.0
    if slope and meaning != "a+b/T":
        picker.refuse([], "an α that changes with temperature needs parameters as a + b/T")
    # Clapeyron.jl counts from 0 K, where Aspen and gmcal count from 0 °C.
    alpha += slope * ZERO_CELSIUS if has_column else 0.0
    return {"alpha" + suffix(i, j): alpha} | ({"alphaT" + suffix(i, j): slope} if slope else {})


def _sizes(picker: Picker, equation: str) -> dict[str, float]:
    stems = {"UNIQUAC": ("r", "q", "qp"), "Wilson": ("v",), "NRTL": ("F",)}[equation]
    sizes = {}
    for stem in stems:
        for i in range(picker.size):
            if (value := picker.value(stem, i)) is not None:
                sizes[stem + suffix(i)] = value
                if value <= 0:
                    picker.refuse(picker.entries(stem, i), "a molecule's size must be above 0")
    said = " ".join(map(text_of, picker.block.notes))
    if equation == "NRTL" and (sizes or "F-NRTL" in said) and len(sizes) < picker.size:
        picker.refuse([], 'F-NRTL needs each factor, in a table headed "Component" and "Fi"')
    if equation == "UNIQUAC" and (z := re.search(r"\bz ?= ?(\d+(?:[.,]\d+)?)", said)):
        sizes["z"] = float(z[1].replace(",", "."))
    return sizes


def _check_temperature_unit(picker: Picker, values: dict[str, float]) -> None:
    for pair in permutations(range(picker.size), 2):
        own = (suffix(*pair), suffix(*pair[::-1]))
        stems = {name[:-2] for name, value in values.items() if value and name[-2:] in own}
        for entry in picker.entries("T unit", *pair):
            if stems - {"a", "alpha"} and key_of(picker.cells.sheet[entry.position]) != "k":
                advice = "set them to K in Aspen and copy the table again"
                picker.refuse([entry], f"the temperature units are not K; {advice}")


def _simplest(
    equation: str, meaning: str, values: dict[str, float]
) -> tuple[str, dict[str, float]]:
    if meaning != "a+b/T":
        forms = {"tau": "a+b/T" if equation == "Wilson" else "constant"}
        return forms.get(meaning, "A/T"), values
    stems = {name[:-2] for name, value in values.items() if value} - {"alpha"}
    if not stems <= {"a", "b"}:
        return "extended", values
    # UNIQUAC's A is −b, and the user's digits are kept with their sign.
    if equation != "NRTL" or stems == {"a", "b"}:
        return "a+b/T", values
    kept, form = ("a", "constant") if stems == {"a"} else ("b", "A/T")
    renamed = {kept: FORMS[form].terms[0].stem, "alpha": "alpha"}
    return form, {renamed[k[:-2]] + k[-2:]: v for k, v in values.items() if k[:-2] in renamed}
