"""What a heading such as "Δgij/(J·mol−1)" or "g12 − g22" stands for."""

import re
from dataclasses import dataclass
from functools import lru_cache

from gmcal.files.cells.sheet import key_of
from gmcal.files.tables.parameters.blocks import Line

# Something follows the symbol that is not understood.
UNKNOWN = "?"
# A unit or a power of ten that no meaning covers.
FOREIGN = "!"

_SYMBOLS = {"τ": "tau", "α": "alpha", "alfa": "alpha", "λ": "lambda", "q'": "qp", "q′": "qp"}
_PAIR = r"\(?(?P<i>[ij1-9]),?(?P<j>[ij1-9])\)?"
_DIFFERENCE = re.compile(
    r"\(?(?P<s>[guλ])(?P<i>[ij1-9])(?P<j>[ij1-9])-(?P=s)(?P<k>[ij1-9])(?P=k)\)?(?P<rest>.*)"
)
_STEM = r"(?P<s>tau|τ|alpha|alfa|α|(?:δ|∆|delta|d)?(?:[guλ]|lambda)|[a-f])"
_INDEXED = re.compile(rf"\(?{_STEM}{_PAIR}(?P<rest>(?![a-z0-9]).*|k|k?(?:j|cal)/?mol.*)")
_BARE = re.compile(rf"{_STEM}(?P<rest>[/(\[,].*)?")
# Pasted text loses the space before a bracket, as in "pair (g12 − g22)/R".
_GLUED = re.compile(r"(?<=[^\d·⋅*×( ])(?=\([guλ][ij1-9]{2}\b)")
_SCALED = re.compile(r"10\^?-?[1-9][·⋅*×x]?(?=\D)")
_SIZE = re.compile(r"(?P<s>q['′]|qp|[rqv])(?P<i>[ij1-9])?(?P<prime>['′])?(?:[/(\[]+cm.*)?")
# Aspen's names for UNIQUAC's constants, and F-NRTL's factor.
_NAMED_SIZES = {"GMUQR": "r", "GMUQQ": "q", "GMUQQ1": "qp", "Fi": "F"}
_UNITS = {
    "J/mol": r"j(?:per)?mole?1?",
    "kJ/mol": r"kjmole?1?",
    "cal/mol": r"calg?mole?1?",
    "K": r"(?:r1?)?(?:k|kelvins?)|r1?",
    FOREIGN: r"kcal.*|k?jkmol.*|btu.*|.*10.*",
}
_ROLES = {
    "first": r"(?:comp(?:onent|ound)?|species|name|substance)[i1a]|first|i|id1",
    "second": r"(?:comp(?:onent|ound)?|species|name|substance)[j2b]|second|j|id2",
    "pair": r"(?:binary|components?|pair)?(?:ij|pairs?|systems?|mixtures?)|binary|components",
    "component": r"comp(?:onent|ound)?|substance|species|name",
    "T": r"(?:t|temp|temperature)(?:k|c|oc)?",
    "T unit": r"temp(?:erature)?units?",
    "model": r"model|equation",
    "fraction": r"[xyw][1-4](?:i{1,2})?",
}


@dataclass(frozen=True)
class Heading:
    """`symbol` is a parameter's, or a role such as "pair", or "" for any other column."""

    symbol: str
    indices: str = ""
    unit: str = ""

    @property
    def is_parameter(self) -> bool:
        return bool(self.symbol) and self.symbol not in _ROLES


def unit_named(text: str) -> str:
    key = key_of(text)
    found = (unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, key))
    return next(found, UNKNOWN) if key else ""


@lru_cache(maxsize=4096)
def heading_of(text: str) -> Heading:
    bare = re.sub(r"[\s_{}$\\\"]", "", text[:80])
    if bare in _NAMED_SIZES:
        return Heading(_NAMED_SIZES[bare])
    # Wilson's Λ is the factor itself, and λ an energy.
    plain = bare.replace("Λ", "τ").casefold()
    if scaled := _SCALED.match(plain):
        inner = heading_of(plain[scaled.end() :])
        return Heading(inner.symbol, inner.indices, FOREIGN) if inner.indices else Heading("")
    if (match := _DIFFERENCE.fullmatch(plain)) and match["i"] != match["j"]:
        other = match["i"] if match["k"] == match["j"] else match["j"]
        family = _SYMBOLS.get(match["s"], match["s"])
        return Heading(f"{family}-{family}", other + match["k"], unit_named(match["rest"]))
    if match := _INDEXED.fullmatch(plain):
        indices = match["i"] + match["j"]
        if indices in ("ij", "ji") or (indices.isdigit() and match["i"] != match["j"]):
            return Heading(_symbol(match["s"]), indices, unit_named(match["rest"]))
    # A lone capital is more often an objective function or a distribution coefficient.
    if (match := _BARE.fullmatch(plain)) and bare[0] not in "DEF":
        return Heading(_symbol(match["s"]), "", unit_named(match["rest"] or ""))
    if match := _SIZE.fullmatch(plain):
        symbol = "qp" if match["prime"] else _SYMBOLS.get(match["s"], match["s"])
        return Heading(symbol, match["i"] or "")
    key = key_of(text)
    if key.startswith("nonrandom"):
        return Heading("alpha")
    return Heading(next((role for role, form in _ROLES.items() if re.fullmatch(form, key)), ""))


def _symbol(stem: str) -> str:
    stem = re.sub("^(?:δ|∆|delta|d)(?=.)", "", stem)
    return _SYMBOLS.get(stem, stem)


def rejoined(line: Line) -> Line:
    """With the headings that were cut at their spaces put together again."""
    joined: Line = []
    for cell in (c._replace(text=part) for c in line for part in _GLUED.split(c.text)):
        if joined and _continues(joined[-1].text, cell.text):
            joined[-1] = joined[-1]._replace(text=f"{joined[-1].text} {cell.text}")
        else:
            joined.append(cell)
    return joined


def _continues(before: str, text: str) -> bool:
    if len(before) > 60:
        return False
    if sum(map(before.count, "([")) > sum(map(before.count, ")]")):
        return True
    if before.casefold() in ("component", "comp.", "species", "temperature", "temp."):
        return text.casefold() in ("i", "j", "1", "2", "unit", "units")
    if before in ("Δ", "∆", "i -") or (before == "i" and text == "-"):
        return True
    if re.fullmatch(r"10\^?-?[1-9]", before):
        return bool(heading_of(text).indices)
    heading = heading_of(before)
    if heading.indices and re.match(r"\(?[×·⋅*x]?10", text):
        return True
    if not heading.is_parameter and heading.symbol != "T":
        return False
    if heading.indices and heading.symbol in ("g", "u", "lambda") and not heading.unit:
        return text == "-" or before.endswith("-") or _is_unit(text)
    return _is_unit(text) and (heading.unit in ("", UNKNOWN) or key_of(text) == "k")


def _is_unit(text: str) -> bool:
    return bool(re.fullmatch(r"k|k?(?:j|cal)|(?:k?j|k?cal)?k?mole?1?", key_of(text))) and (
        text != "j"
    )
