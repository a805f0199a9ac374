"""The table of pairs and families in resources/miscibility.txt, which explains its own form."""

import re
from dataclasses import dataclass
from functools import cache

from gmcal.bundled import RESOURCES
from gmcal.knowledge.families import family_of
from gmcal.knowledge.ionic import ionic_liquid
from gmcal.knowledge.names import chemical_of, identify, skeleton
from gmcal.knowledge.statement import Certainty, Statement
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.system import Component
from gmcal.system.component import UNMATCHED

# Impurities move a critical temperature by several kelvins, and these models miss it by as much.
NEAR_CRITICAL_K = 8.0
_WIDER = {"alkane": "hydrocarbon", "alkene": "hydrocarbon", "aromatic": "hydrocarbon"}


@dataclass(frozen=True)
class Kind:
    """What a row can select a component by: its `families`, its `size` and its `key`."""

    families: frozenset[str]
    size: int
    key: str = ""


@dataclass(frozen=True)
class Selector:
    """A family with a range of sizes, or one compound by `name`."""

    name: str
    sizes: range | None

    def selects(self, kind: Kind) -> bool:
        if self.sizes is not None:
            return self.name in kind.families and kind.size in self.sizes
        match = identify(self.name) if kind.key else None
        return match is not None and skeleton(match.chemical.key) == kind.key

    @property
    def words(self) -> str:
        """In the plural, for a family."""
        if self.sizes is None:
            return self.name
        if "ionic" in self.name:
            return f"such {self.name}s"
        low, high = self.sizes[0], self.sizes[-1]
        span = f"C{low}" + ("" if low == high else " and up" if high > 90 else f" to C{high}")
        return f"{self.name}s ({span})" if low > 1 or high < 90 else f"{self.name}s"


@dataclass(frozen=True)
class Row:
    sides: tuple[tuple[Selector, ...], ...]
    behaviour: str
    critical_C: float | None
    range_C: tuple[float, float]
    is_sure: bool

    def selectors_of(self, one: Kind, other: Kind) -> tuple[Selector, Selector] | None:
        for kinds in ((one, other), (other, one)):
            first = next((s for s in self.sides[0] if s.selects(kinds[0])), None)
            second = first and next((s for s in self.sides[1] if s.selects(kinds[1])), None)
            if first and second:
                return first, second
        return None


@cache
def rows() -> list[Row]:
    found = []
    text = (RESOURCES / "miscibility.txt").read_text(encoding="utf-8")
    for line in re.sub(r"\n +", " ", re.sub("#.*", "", text)).splitlines():
        if line.strip():
            *sides, behaviour, span, certainty = (cell.strip() for cell in line.split("|"))
            word, _, critical = behaviour.partition(" ")
            low, high = map(float, span.split(" to "))
            selectors = tuple(tuple(map(_selector, side.split(";"))) for side in sides)
            critical_C = float(critical) if critical else None
            found.append(Row(selectors, word, critical_C, (low, high), certainty == "sure"))
    return found


def _selector(text: str) -> Selector:
    if family := re.fullmatch(r"(.*) (\d+)-(\d*)", text.strip()):
        return Selector(family[1], range(int(family[2]), int(family[3] or 99) + 1))
    return Selector(text.strip(), None)


def kind_of(component: Component) -> Kind | None:
    if component.identity == UNMATCHED:
        return None
    chemical = chemical_of(component)
    # An identity that the lists have overrules the name.
    name = chemical.name if chemical and component.identity else component.name
    liquid = ionic_liquid(name)
    if not liquid and chemical and "." in chemical.smiles:
        liquid = ionic_liquid(component.name) or ionic_liquid(chemical.name)
    if liquid:
        families = {"ionic liquid"}
        if liquid.shuns_water is not None and liquid.is_plain:
            families.add(f"{'hydrophobic' if liquid.shuns_water else 'hydrophilic'} ionic liquid")
        return Kind(frozenset(families), liquid.bulk)
    if chemical is None:
        return None
    family = family_of(chemical.smiles)
    names = {family.name, _WIDER.get(family.name, "")}
    if family.has_benzene_ring and family.name not in ("aromatic", "halocarbon", "ether"):
        names.add("polar aromatic")
    return Kind(frozenset(names), family.carbons, skeleton(chemical.key))


def from_table(first: Component, second: Component, temperature_K: float) -> Statement | None:
    """A statement of `unknown` means that the table warns against any general rule."""
    one, other, t = kind_of(first), kind_of(second), temperature_K - ZERO_CELSIUS
    if one is None or other is None:
        return None
    for row in rows():
        low, high = row.range_C
        if low - 0.5 <= t <= high + 0.5 and (selectors := row.selectors_of(one, other)):
            return _statement(row, " with ".join(s.words for s in selectors), t)
    return None


def _statement(row: Row, pair: str, t: float) -> Statement:
    certainty: Certainty = "sure" if row.is_sure else "likely"
    if row.behaviour == "varies":
        return Statement("unknown", "marginal", "table", f"no rule holds for {pair}")
    splits = row.behaviour == "split"
    low, high = row.range_C
    how = f"as {'two liquids' if splits else 'miscible'} from {low:g} to {high:g} °C"
    if row.critical_C is not None:
        splits = (t < row.critical_C) == (row.behaviour == "UCST")
        side = "below" if row.behaviour == "UCST" else "above"
        how = f"as two liquids {side} about {row.critical_C:g} °C"
        if abs(t - row.critical_C) < NEAR_CRITICAL_K * (1 if row.is_sure else 2):
            certainty = "marginal"
    reason = (
        f"gmcal's table, by a language model, has {pair} {'' if row.is_sure else 'mostly '}{how}"
    )
    return Statement("partially miscible" if splits else "miscible", certainty, "table", reason)
