"""Which solids a table's rows name, by formula, by a letter or by their region of the diagram."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from gmcal.files.cells.sheet import Value, key_of
from gmcal.files.cells.solids import component_named, hydrate_in, solid_named
from gmcal.files.cells.values import is_dash
from gmcal.knowledge.names import chemical_of
from gmcal.system import Component

# Stands for the solid of a table that has no column of them.
ONLY_SOLID = "S"
_NONE = ("", "none", "no", "nosolid", "unsaturated")
_METAL_OR_AMMONIUM = re.compile(r"\[(?![NPSOC]\+)[A-Z][a-z]?\+|\[NH4\+")
_HYDRATE = re.compile(r"[A-Z(][\w()]* ?[·•∙⋅.*] ?[\d./]* ?H[2₂]O")


class Region(NamedTuple):
    """`liquids` is 0 where the label does not tell their number."""

    liquids: int = 0
    solids: tuple[str, ...] = ()


def region_of(label: Value | None) -> Region:
    """From "LLS", "L + Sh", "2L+1S", or "Na2SO4·10H2O + NaCl"."""
    text = f"{label:g}" if isinstance(label, float) else str(label or "")
    if is_dash(text) or key_of(text) in _NONE:
        return Region()
    if phases := _phases(text):
        solids = [phase for phase in phases if phase[0] == "S"]
        apart = (s + "′" * solids[:k].count(s) for k, s in enumerate(solids))
        return Region(sum(phase[0] == "L" for phase in phases), tuple(apart))
    names = [name for name in re.split(r" ?[+&] ?|, | and ", text.strip()) if name]
    liquids = [phase for name in names for phase in _phases(name) if phase[0] == "L"]
    solids = [name for name in names if not any(phase[0] in "LV" for phase in _phases(name))]
    return Region(len(liquids), tuple(solids))


def _phases(text: str) -> list[str]:
    """Empty unless the text is made of the letters of phases. A digit counts the phase after it
    in "2L1S", and tells apart the one before it in "L1L2S"."""
    phases = []
    for word in re.split(r"[ +,-]+", text.strip()):
        if re.fullmatch(r"([12]?(L|Sh?|V))+", word) and not re.match("L1L2", word):
            for count, phase in re.findall(r"([12]?)(L|Sh?|V)", word):
                phases += [phase] * int(count or 1)
        elif re.fullmatch(r"((L|Sh?|V)[12]?)+", word):
            phases += re.findall(r"(?:L|Sh?|V)[12]?", word)
        else:
            return []
    return phases


def are_regions(labels: Sequence[Value | None]) -> bool:
    regions = [_phases(str(label)) for label in labels if label and not is_dash(label)]
    has_both = any({"L", "S"} <= {phase[0] for phase in region} for region in regions)
    return has_both and all(regions)


def is_salt(name: str) -> bool:
    """As against an ionic liquid, which may well be a liquid."""
    chemical = chemical_of(Component(name))
    if chemical is None:
        return bool(re.match(r"(Li|Na|K|Rb|Cs|Mg|Ca|Sr|Ba|\(?NH4\)?)\d?\(?[A-Z]", name))
    return bool(_METAL_OR_AMMONIUM.search(chemical.smiles))


def dissolved(caption: str, names: Sequence[str]) -> str:
    """The component of "solubility of … in"."""
    match = re.search(
        r"(?i)solubilit(?:y|ies)\b[^.]{0,20}? of (.{1,80}?)(?: ?\(\d\))? in ", caption
    )
    index = component_named(match[1], names) if match else None
    return "" if index is None else names[index]


def meaning_of(label: str, caption: str, names: Sequence[str]) -> str:
    """The name of the solid that a label stands for; empty if nothing tells."""
    legend = rf"(?<![\w·]){re.escape(label)}(?: ?[=:,—–] ?| - | is | denotes | stands for )"
    for text in re.findall(legend + r"(?=(.{1,80}?)(?:[;,] |\.? *$|\. | and ))", caption):
        if solid_named(text, names):
            return str(text)
    if solid_named(label, names) and not _phases(label):
        return label
    if label == "Sh":
        formulas = {*_HYDRATE.findall(caption)}
        found = [name for name in formulas if hydrate_in(name)[1] and solid_named(name, names)]
    elif label == ONLY_SOLID:
        found = [*filter(None, [dissolved(caption, names)])] or [*filter(is_salt, names)]
    else:
        found = []
    return found[0] if len(found) == 1 else ""
