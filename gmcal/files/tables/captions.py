"""What the words around a table say: the components, the conditions and the basis."""

import re

from gmcal.files.cells.numbers import decimal, scan
from gmcal.files.cells.temperatures import DOUBTFUL_FROM, to_kelvin
from gmcal.files.cells.values import as_number
from gmcal.system.vapour_pressure import KILOPASCALS

_NUMBER = r"-?\d{1,7}(?:[.,]\d{1,9})?"
_ERROR = rf"(?: ?± ?{_NUMBER})?\)?"
_DEGREES = r"K\b|°? ?C\b"
_UNCERTAINTY = re.compile(r"\b(?:[uU]r?|σ) ?\([^)]*\) ?= ?\S+(?: ?(?:K|°C|[kM]?Pa))?|± ?[\d.,]+")
_LIST = re.compile(rf"{_NUMBER} ?(?:K|°C)?(?:, |,? (?:and|to) )\(?{_NUMBER}\)? ?(?:K\b|°C)")
_TEMPERATURES = (
    rf"\b(?:[Tt]|[Tt]emp\w*\.?) ?(?:[/(] ?(?P<before>{_DEGREES})\)?)? ?[=:,;]? ?\(?"
    rf"(?P<value>{_NUMBER}){_ERROR}[ ,;]{{0,2}}(?P<after>{_DEGREES})?",
    rf"(?<![\w.,-])(?P<before>)(?P<value>{_NUMBER}) ?\)? ?(?P<after>K\b|° ?C\b|C$)",
)
_PRESSURES = "|".join(KILOPASCALS)
_PRESSURE = re.compile(
    rf"\b(?:[Pp]|[Pp]ressure) ?[/(] ?({_PRESSURES})\)? ?[=:,;]? ?({_NUMBER})"
    rf"|({_NUMBER}) ?({_PRESSURES})\b"
)
_BEFORE_NAME = re.compile(
    r".*(?:\b(?:of|for|the|in|systems?|mixtures?|ternary|binary|quaternary|data|V?LLE|VLE|SLE|components"
    r"|tie[- ]lines?|points|parameters)\b[:,]? |[:;.] |[{#]|^)\s*",
    re.IGNORECASE,
)
_AFTER_NAME = re.compile(
    r"(?:[,;:.](?: |$)|\}| (?:at|as|in|from|with|and|systems?|mixtures?|ternary|binary"
    r"|cloud|binodal|tie|V?LLE|VLE|SLE|data|solubility|T ?=)(?:\b| )).*",
    re.IGNORECASE,
)
_MASS = re.compile(
    r"\b(?:mass|weight|wt\.?) ?-?(?:frac|per ?cent|%)|by (?:mass|weight)|w/w|\(k?g\)", re.I
)
FREE_OF = r"\w[- ]free\b|in the absence of|in the (binary |mixed )solvent"
_MOLE = re.compile(r"\bmol(?:e|ar)? ?-?(?:frac|per ?cent|%)", re.IGNORECASE)
# "Calc" must not be the start of calcium, calcite or calciferol.
_OF_A_MODEL = re.compile(
    r"\b(?:calc(?!i[ftu])|correl|predict|model|NRTL|UNIQUAC|UNIFAC|COSMO)", re.I
)


def temperatures_in(text: str) -> list[float]:
    """In kelvins, without repeats. A list of them counts as two, which settles nothing."""
    text = _UNCERTAINTY.sub("", text)
    found: dict[int, float] = {}
    for match in (m for pattern in _TEMPERATURES for m in re.finditer(pattern, text)):
        value, unit = as_number(match["value"]) or 0, match["after"] or match["before"]
        # In a row of headings, "T/K 100 w1" states no temperature.
        is_factor = not match["after"] and re.match(r"[ ·×*^\d]*[xwy]", text[match.end() :])
        if not is_factor and (unit or "=" in match[0] or match.end() == len(text)):
            is_kelvin = "K" in unit if unit else value > DOUBTFUL_FROM
            found.setdefault(match.start("value"), value if is_kelvin else to_kelvin(value))
    kelvins = [t for t in dict.fromkeys(found.values()) if t > 0]
    return kelvins * 2 if _LIST.search(text) else kelvins


def each_temperature(text: str) -> list[float]:
    """Those of a line that holds nothing else, as above isotherms printed side by side."""
    words = re.findall(r"[^\W\d_]{2,}", text)
    is_bare = not _LIST.search(text) and all(word.lower().startswith("temp") for word in words)
    return temperatures_in(text) if is_bare else []


def pressure_in(text: str) -> float | None:
    """None for a list of them, too."""
    if re.search(rf"\d(?:, |,? (?:and|to) ){_NUMBER}\)? ?(?:{_PRESSURES})\b", text):
        return None
    found = set()
    for unit, value, other_value, other_unit in _PRESSURE.findall(_UNCERTAINTY.sub("", text)):
        if (written := scan(value or other_value)) and written.value > 0:
            found.add(float(decimal(written.value) * decimal(KILOPASCALS[unit or other_unit])))
    return found.pop() if len(found) == 1 else None


def names_in(text: str) -> tuple[str, ...]:
    """From "water (1) + ethanol (2) + toluene (3)", with or without the numbers."""
    text = re.sub(r"(?i)\b(vapou?r|liquid|solid) \+ (?=vapou?r|liquid|solid)", r"\1-", text)
    parts = re.split(r" \+ |(?<=\(\d\))(?: ?[+/,-] ?| and | in \{?)(?=[^+]{1,90}?\(\d\))", text)
    if not 2 <= len(parts) <= 4:
        return ()
    parts[0] = _BEFORE_NAME.sub("", parts[0], 1)
    parts[-1] = re.sub(r"(\(\d\)).*", r"\1", _AFTER_NAME.sub("", parts[-1]))
    numbers = [re.search(r"\((\d)\)\W*$|^\W*[xw](\d) ", part) for part in parts]
    names = [_balanced(re.sub(r"\(\d\)\W*$|^\W*[xw]\d ", "", part).strip()) for part in parts]
    if not all(re.search(r"[^\W\d]{2}", name) and len(name) < 100 for name in names):
        return ()
    places = [int(match[1] or match[2]) for match in numbers if match]
    if sorted(places) == list(range(1, len(names) + 1)):
        return tuple(name for _, name in sorted(zip(places, names, strict=True)))
    return () if places or "=" in "".join(names) else tuple(names)


def _balanced(name: str) -> str:
    """Less a bracket that belongs to the whole list."""
    for opening, closing in ("()", "[]"):
        if name.count(opening) > name.count(closing):
            name = name.partition(opening)[2]
        elif name.count(opening) < name.count(closing):
            name = name.rpartition(closing)[0]
    return name.strip(" \"'")


def bases_in(text: str) -> set[str]:
    return {name for name, pattern in (("mass", _MASS), ("mole", _MOLE)) if pattern.search(text)}


def is_of_a_model(text: str) -> bool:
    return bool(_OF_A_MODEL.search(text)) and not re.search(r"\b(?:exp|meas)", text, re.I)


def says(text: str, pattern: str) -> bool:
    return bool(re.search(pattern, text, re.IGNORECASE))
