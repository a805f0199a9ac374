"""The solids of a mixture, and the liquids that they saturate."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import median

from gmcal.files.cells.numbers import decimal
from gmcal.files.thermoml.amounts import MEASURES, liquid_of
from gmcal.files.thermoml.document import PRESSURE, TEMPERATURE, DataSet, Document
from gmcal.files.thermoml.mixture import PRESSED_KPA, Mixture, Point
from gmcal.system import Composition, Solid, SolidSolubility
from gmcal.system.kinds.solid_solubility import solubility_of

_FUSION = "Molar enthalpy of transition or fusion, kJ/mol"
_UNKNOWN = "the solid is a hydrate, a compound or a solution, whose composition the file omits"
# Values of a melting point further apart than this are not of one crystal.
_ONE_CRYSTAL_K = 3.0


@dataclass(frozen=True, eq=False)
class Saturated:
    point: Point
    solid: str
    x: Composition


class Crystals:
    """The pure solids that a mixture's data sets name. Each crystal form is a solid of its own."""

    def __init__(self, document: Document, mixture: Mixture, sets: Iterable[DataSet]) -> None:
        self._mixture = mixture
        forms = sorted({c for one in sets for c in one.crystals if c[1] in mixture.keys})
        counts = Counter(key for _, key in forms)
        self._solids: dict[tuple[str, str], Solid] = {}
        for phase, key in forms:
            name = mixture.names[mixture.keys.index(key)]
            name += f" ({phase.lower()})" * (counts[key] > 1)
            while any(solid.name == name for solid in self._solids.values()):
                name += "′"
            composition = tuple(float(other == key) for other in mixture.keys)
            melting = _melting(document, phase, key)
            self._solids[phase, key] = (
                Solid(name, composition, None, *melting, source="The same paper")
                if melting
                else Solid(name, composition)
            )

    def of(self, point: Point) -> list[Solid]:
        """None where a solid has a composition of its own, and so is not pure."""
        if any(q.phase.startswith("Crystal") and q.name in MEASURES for q in point.values):
            return []
        return [self._solids[c] for c in sorted(point.sets[0].crystals) if c in self._solids]

    def named(self, names: Iterable[str]) -> list[Solid]:
        wanted = set(names)
        return [solid for solid in self._solids.values() if solid.name in wanted]

    def of_tie_line(self, point: Point) -> str:
        solids = self.of(point)
        if point.sets[0].crystals and not solids:
            self._mixture.skip(point, f"{_UNKNOWN}, so the liquids were taken without it")
        return solids[0].name if solids else ""

    def saturated(self, points: Sequence[Point]) -> list[Saturated]:
        """A row that two data sets repeat is one measurement."""
        mixture = self._mixture
        found: dict[tuple[str, float, Composition], Saturated] = {}
        binodals: set[DataSet] = set()
        for point in points:
            if not (solids := self.of(point)):
                mixture.skip(point, _UNKNOWN)
            elif (point.pressure_kPa or 0) > PRESSED_KPA:
                mixture.skip(point, "a solid's solubility above 2 MPa; the models ignore pressure")
            elif x := liquid_of(mixture, point, point.sets[0].liquids[0]):
                for solid in solids:
                    if x[solid.composition.index(1)]:
                        row = Saturated(point, solid.name, x)
                        found.setdefault((solid.name, point.temperature_K, x), row)
                    else:
                        mixture.skip(point, f"the liquid holds no {solid.name}, its solid")
                        binodals |= {one for one in point.sets if one.liquids != ["Liquid"]}
        return self._unmistaken(list(found.values()), binodals)

    def _unmistaken(self, rows: list[Saturated], binodals: set[DataSet]) -> list[Saturated]:
        """Two solids saturate one liquid at a temperature, but some files give a curve to both.
        Some give a solid to one liquid of two, along a binodal that starts without it."""
        solids = Counter((row.point.temperature_K, row.x) for row in rows)
        shared = Counter(t for (t, _), count in solids.items() if count > 1)
        kept = []
        for row in rows:
            t = row.point.temperature_K
            if solids[t, row.x] > 1 and shared[t] > 3:
                self._mixture.skip(row.point, "one curve is given for two solids, which cannot be")
            elif binodals.intersection(row.point.sets):
                self._mixture.skip(
                    row.point, "a curve that starts without its solid is no solubility"
                )
            else:
                kept.append(row)
        return kept


def _melting(document: Document, phase: str, key: str) -> tuple[float, float] | None:
    """The paper's own melting point and heat of fusion of that crystal, if it has both."""
    temperatures, heats = [], []
    for one in document.data_sets:
        if one.compounds == (key,) and one.phases - {"Gas"} == {phase, "Liquid"}:
            for row in (row for row in one.rows if row.get(PRESSURE, 0) <= PRESSED_KPA):
                if TEMPERATURE.name in one.properties and row.get(TEMPERATURE, 0) > 0:
                    temperatures.append(row[TEMPERATURE])
                heats += [value for q, value in row.items() if q.name == _FUSION and value > 0]
    if not (temperatures and heats) or max(temperatures) - min(temperatures) > _ONE_CRYSTAL_K:
        return None
    return median(temperatures), float(1000 * decimal(median(heats)))


def solubility_series(rows: Sequence[Saturated]) -> list[SolidSolubility]:
    """One for each solid."""
    found: list[SolidSolubility] = []
    for solid in dict.fromkeys(row.solid for row in rows):
        own = [row for row in rows if row.solid == solid]
        found.append(solubility_of(solid, (r.point.temperature_K for r in own), (r.x for r in own)))
    return found
