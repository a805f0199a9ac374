"""The solid that a name stands for: a component by itself, or its hydrate."""

import re
from collections.abc import Sequence
from fractions import Fraction

from gmcal.files.cells.sheet import Position, key_of
from gmcal.files.cells.values import Cells, listed
from gmcal.knowledge.names import chemical_of
from gmcal.system import Component, Solid

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_COUNTS = "hemi|sesqui|mono|di|tri|tetra|penta|hexa|hepta|octa|nona|deca|undeca|dodeca"
_WATERS = dict(zip(_COUNTS.split("|"), (0.5, 1.5, *range(1, 13)), strict=True))
_FORMULA = re.compile(
    r"(?P<salt>.+?) ?[·•∙⋅.*×] ?(?P<count>[1-9]\d?(?:\.\d+|/[1-9])?|0\.[1-9]\d*)? ?H2O", re.I
)
_IN_WORDS = re.compile(rf"(?P<salt>.+?)[ ,-]+(?P<count>{_COUNTS})hydrate")
_ASIDE = re.compile(r"^(?:solid|anhydrous|pure) | ?\((?:s|cr|solid|anhydrous)\)$", re.I)


def component_named(name: str, names: Sequence[str]) -> int | None:
    """By the same name, another name, or its formula."""
    if not key_of(name):
        return None
    found = [k for k, other in enumerate(names) if key_of(other) == key_of(name)]
    found = found or [
        k for k in range(len(names)) if key_of(name).removeprefix("component") == str(k + 1)
    ]
    if not found and (chemical := chemical_of(Component(name))):
        found = [k for k, other in enumerate(names) if chemical_of(Component(other)) == chemical]
    if not found and (atoms := _atoms(name)):
        chemicals = [chemical_of(Component(other)) for other in names]
        found = [k for k, c in enumerate(chemicals) if c and _atoms(c.formula) == atoms]
    return found[0] if len(found) == 1 else None


def _atoms(formula: str) -> str:
    """In one spelling for each formula, and empty for other text."""
    import molmass

    if not re.fullmatch(r"(\(?[A-Z][a-z]?\d{0,3}(\)\d{0,2})?){2,20}", formula):
        return ""
    try:
        return str(molmass.Formula(formula, parse_groups=False, parse_oligos=False).formula)
    except ValueError:
        return ""


def hydrate_in(name: str) -> tuple[str, float]:
    """ "Na2SO4" and 10 for "Na2SO4·10H2O"; no water for a name that is not a hydrate's."""
    text = _ASIDE.sub("", name.translate(_SUBSCRIPTS).strip())
    if match := _FORMULA.fullmatch(text):
        return match["salt"], float(Fraction(match["count"] or 1))
    if match := _IN_WORDS.fullmatch(text):
        return match["salt"], _WATERS[match["count"]]
    return text, 0.0


def solid_of(name: str, size: int, amounts: dict[int, float]) -> Solid:
    """From the moles of each component in its formula."""
    total = sum(amounts.values())
    return Solid(name, tuple(amounts.get(k, 0) / total for k in range(size)))


def solid_named(name: str, names: Sequence[str]) -> Solid | None:
    """It waits to be fitted."""
    own = component_named("water" if key_of(name) == "ice" else name, names)
    if own is not None:
        called = (names[own] or f"component {own + 1}") if name.isdigit() else name
        return solid_of(called, len(names), {own: 1})
    salt, waters = hydrate_in(name)
    own, water = component_named(salt, names), component_named("water", names)
    if own is None or (waters and water in (None, own)):
        return None
    return solid_of(name, len(names), {water or 0: waters} | {own: 1})


class Solids:
    """Those that are listed, and those that measurements name by a component or a formula."""

    def __init__(self, names: Sequence[str], listed: Sequence[Solid] = ()) -> None:
        self._names = names
        self.found = list(listed)

    def named(self, name: str) -> Solid | None:
        same = [solid for solid in self.found if solid.name == name]
        same = same or [s for s in self.found if key_of(s.name) == key_of(name) != ""]
        if not same and (new := solid_named(name, self._names)):
            same = [solid for solid in self.found if solid.name == new.name] or [new]
            self.found += same * (same[0] is new)
        return same[0] if same else None

    def read(self, cells: Cells, position: Position) -> str:
        """The name of the solid that the cell means."""
        names = [solid.name for solid in self.found]
        if solid := self.named(cells.text(position, "a solid's name")):
            if solid.name not in names:
                said = f"{solid.name} is not on a Solids sheet, so its g waits to be fitted"
                cells.log.assume(cells.place(position), said)
            return solid.name
        known = f" ({listed(names, last='or')})" * bool(names)
        cells.refuse(position, f"a solid of the Solids sheet{known}, a component or its hydrate")
        return ""
