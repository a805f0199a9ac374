"""What captions and footnotes say: the equation, the unit, the temperature, α and the names."""

import re

from gmcal.files.cells.temperatures import to_kelvin
from gmcal.files.tables.parameters.headings import FOREIGN
from gmcal.files.tables.parameters.labels import with_commas

# Its parameters are headed like those of the equations that gmcal has.
OTHER = "another equation"
_EQUATIONS = {
    "NRTL": r"(?<![a-z])(?<!\be-)(?:aspen)?nrtl|non-?random two",
    "UNIQUAC": r"\buniq(?:uac)?\b",
    "Wilson": r"\bwilson\b",
    OTHER: r"margules|van ?laar|unifac|redlich|othmer|\be-?nrtl|flory",
}
_PER_MOLE = r" ?[/·⋅.* ] ?\(?"
_UNITS = {
    "J/mol": rf"(?<![a-z])J{_PER_MOLE}mol",
    "kJ/mol": rf"\bkJ{_PER_MOLE}mol",
    "cal/mol": rf"(?<![a-z])cal{_PER_MOLE}g?mol",
    "K": r"\bin (?:K|kelvins?)\b|(?<!\bT)(?<!\bT )(?:\(K\)|\[K\]|/K\b)|^\(?K\)?(?: \(?K\)?)*$",
    FOREIGN: rf"kcal|J{_PER_MOLE}kmol",
}
_GAS_CONSTANT = re.compile(r"\bR ?= ?[\d.,]+ ?\S+(?: mol\S*)?")
_TEMPERATURE = re.compile(
    r"(?<![\d.,])(?:(\d{3}(?:[.,]\d+)?)\)? ?K\b|(-?\d+(?:[.,]\d+)?)\)? ?° ?C\b)"
    r"|\bT ?/ ?K ?= ?(\d{3}(?:[.,]\d+)?)"
)
_SEVERAL = re.compile(r"\d ?(?:K|°C)?,? ?(?:-|to|and) ?\d+(?:[.,]\d+)?\)? ?(?:K\b|° ?C)")
_ALPHA = r"(?:α|alpha)_? ?(ij|[1-9]{2})?"
_ALPHAS = re.compile(
    rf"((?:{_ALPHA}\)? ?= ?)+|{_ALPHA}\)?(?: [a-z]+){{1,5}} )(0?[.,]\d+)", re.IGNORECASE
)
_LEAD = re.compile(r".*(?:\b(?:for|of|in|the|systems?|mixtures?|parameters)\b|[:{]|\. )", re.I)


def equations_in(text: str) -> list[str]:
    """In the order in which they are named."""
    found = {name: re.search(form, text, re.IGNORECASE) for name, form in _EQUATIONS.items()}
    return [name for _, name in sorted((m.start(), name) for name, m in found.items() if m)]


def units_in(text: str) -> set[str]:
    text = _GAS_CONSTANT.sub("", text)
    return {unit for unit, form in _UNITS.items() if re.search(form, text, re.IGNORECASE)}


def temperature_in(text: str) -> float | None:
    """None if there are several, or a range."""
    found = set()
    for kelvins, celsius, headed in _TEMPERATURE.findall(re.sub(r"u\(T\) ?= ?\S+", "", text)):
        value = float((kelvins or celsius or headed).replace(",", "."))
        found.add(to_kelvin(value) if celsius else value)
    return found.pop() if len(found) == 1 and not _SEVERAL.search(text) else None


def alphas_in(text: str) -> list[tuple[str, str]]:
    """Each α with the digits of its pair, or with "" if it is for all pairs."""
    found = []
    for match in _ALPHAS.finditer(text):
        value = match[4].replace(",", ".")
        # As in "α = 0.2 for the immiscible pair and 0.3 for the others".
        has_rival = re.search(r"(?<!= )(?<![=\d])0[.,]\d\d?\b", text[match.end() :])
        for pair in re.findall(_ALPHA, match[1], re.IGNORECASE):
            if pair.isdigit() or not has_rival:
                found.append((pair if pair.isdigit() else "", value))
    return found


def numbering_in(text: str) -> list[tuple[int, str]]:
    """From "… for water (1) + acetic acid (2)"."""
    parts = re.split(r" ?\(([1-9])\)", text)
    numbers = [int(number) for number in parts[1::2]]
    if len(numbers) < 2 or sorted(numbers) != list(range(1, len(numbers) + 1)):
        return []
    if not all(re.match(r" ?[-+/]", part) for part in parts[2:-1:2]):
        return []
    names = [name.strip(" +-/{") for name in (_LEAD.sub("", parts[0]), *parts[2:-1:2])]
    if names[0].count("(") > names[0].count(")"):
        names[0] = names[0].partition("(")[2]
    return list(zip(numbers, map(with_commas, names), strict=True))


def says_anything(text: str) -> bool:
    readers = (equations_in, units_in, temperature_in, alphas_in, numbering_in)
    return any(read(text) for read in readers)
