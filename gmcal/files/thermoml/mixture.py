"""The data sets of one mixture, joined into complete measurements."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from gmcal.files.cells.numbers import decimal
from gmcal.files.cells.values import listed
from gmcal.files.thermoml.document import (
    MASS_FRACTION,
    MOLE_FRACTION,
    PRESSURE,
    TEMPERATURE,
    Compound,
    DataSet,
    Quantity,
)
from gmcal.system import Component, Composition, Series, mass_to_mole
from gmcal.system.component import MOLAR_MASS
from gmcal.system.doubts import ROUNDING
from gmcal.system.measurements import SUM_TOLERANCE, composition

# A few MPa move a cloud point by kelvins, and may hold a gas in the place of a liquid.
PRESSED_KPA = 2000.0
_BASES = (MOLE_FRACTION, MASS_FRACTION)


@dataclass(eq=False)
class Point:
    """One state of equilibrium, with the data sets that describe it."""

    values: dict[Quantity, float]
    sets: list[DataSet]
    row: int
    # Other rows of its data set have their vapour, so it belongs with them.
    is_among_vapours: bool = False

    @property
    def temperature_K(self) -> float:
        return self.values[TEMPERATURE]

    @property
    def pressure_kPa(self) -> float | None:
        return self.values.get(PRESSURE)


class Mixture:
    """`skipped` collects, for each reason, the rows that it applies to."""

    def __init__(self, keys: Sequence[str], compounds: Sequence[Compound]) -> None:
        self.keys, self.size = tuple(keys), len(keys)
        self.names = tuple(compound.name for compound in compounds)
        self.substances = [
            Component(c.name, c.inchikey).with_value(MOLAR_MASS, c.molar_mass) for c in compounds
        ]
        self.salts = [index for index, compound in enumerate(compounds) if compound.is_salt]
        masses = tuple(compound.molar_mass for compound in compounds if compound.molar_mass)
        self.molar_masses = masses if len(masses) == self.size else None
        self.skipped: dict[str, list[Point]] = defaultdict(list)

    @property
    def title(self) -> str:
        return " + ".join(self.names)

    def skip(self, point: Point, reason: str) -> None:
        self.skipped[reason].append(point)

    def explanations(self) -> list[str]:
        sentences = []
        for reason, points in self.skipped.items():
            rows = [str(point.row) for point in dict.fromkeys(points)]
            sets = {one for point in points for one in point.sets}
            is_part = len(sets) == 1 and len(rows) < len(points[0].sets[0].rows)
            which = f", row{'s' * (len(rows) > 1)} {listed(rows, 8)}" if is_part else ""
            sentences.append(f"{name_sets(sets)}{which} ({self.title}): {reason}.")
        return sentences

    def has_fractions(self, point: Point, phase: str) -> bool:
        return any(len(self._given(point, phase, basis)) >= self.size - 1 for basis in _BASES)

    def _given(self, point: Point, phase: str, basis: str) -> dict[int, float]:
        quantities = (Quantity(basis, phase, key) for key in self.keys)
        return {i: point.values[q] for i, q in enumerate(quantities) if q in point.values}

    def fractions(self, point: Point, phase: str) -> Composition | None:
        """Mole fractions of a phase that `has_fractions`; None, with the reason noted, if wrong."""
        basis = next(b for b in _BASES if len(self._given(point, phase, b)) >= self.size - 1)
        given = self._given(point, phase, basis)
        rest = float(1 - sum(map(decimal, given.values())))
        values = [given.get(index, rest) for index in range(self.size)]
        lowest = min(values)
        if lowest < 0:
            name = self.names[values.index(lowest)]
            outcome = "and was taken as 0" if lowest >= -ROUNDING else "so the row was left out"
            self.skip(point, f"the fraction of {name} comes out negative, {lowest:g}, {outcome}")
            if lowest < -ROUNDING:
                return None
            values = [max(value, 0.0) for value in values]
        if abs(sum(values) - 1) > SUM_TOLERANCE:
            self.skip(point, f"the fractions add up to {sum(values):g}, so the row was left out")
            return None
        if basis == MOLE_FRACTION:
            return composition(values)
        if self.molar_masses is None:
            self.skip(point, "mass fractions, but no formula from which to find a molar mass")
            return None
        return mass_to_mole(values, self.molar_masses)


def name_sets(sets: Iterable[DataSet]) -> str:
    numbers = sorted({one.number for one in sets}, key=lambda number: (len(number), number))
    return f"Data set{'s' * (len(numbers) > 1)} {listed(numbers, 12)}"


def points_of(data_set: DataSet) -> list[Point]:
    return [Point(dict(row), [data_set], number) for number, row in enumerate(data_set.rows, 1)]


def _are_columns_of_one_table(a: DataSet, b: DataSet) -> bool:
    """They agree row by row in all that they share, and that is more than their conditions."""
    if len(a.rows) != len(b.rows):
        return False
    pairs = list(zip(a.rows, b.rows, strict=True))
    shared = {frozenset((q, one[q]) for q in one.keys() & other.keys()) for one, other in pairs}
    agree = all(one[q] == other[q] for one, other in pairs for q in one.keys() & other.keys())
    return agree and 2 * len(shared) > len(pairs)


def join(sets: Sequence[DataSet], *, by_row: bool = False) -> list[Point]:
    """The archive often gives each property of one measurement a data set of its own.

    Rows describe the same state if they agree in as many quantities as the phase rule leaves
    free. Rows that are alike pair off in their order. `by_row` lets fewer do, between data sets
    that run in step.
    """
    joined: list[Point] = []
    for index, data_set in enumerate(sets):
        in_step = {
            one for one in sets[:index] if by_row and _are_columns_of_one_table(one, data_set)
        }
        freedom = max(1, len(data_set.compounds) + 2 - len(data_set.phases))
        points = points_of(data_set)
        own = {quantity for point in points for quantity in point.values}
        waiting: dict[frozenset[tuple[Quantity, float]], deque[Point]] = defaultdict(deque)
        for point in joined:
            shared = own & set(point.values)
            # Between liquids alone, a pressure that is never stated is the same throughout.
            unstated = "Gas" not in data_set.phases and PRESSURE not in own | set(point.values)
            is_fixed = len(shared) + unstated >= freedom or not in_step.isdisjoint(point.sets)
            first = point.sets[0]
            is_alike = (first.phases, first.crystals) == (data_set.phases, data_set.crystals)
            if is_alike and is_fixed and shared != own:
                waiting[frozenset((q, point.values[q]) for q in shared)].append(point)
        patterns = list(dict.fromkeys(frozenset(q for q, _ in state) for state in waiting))
        for point in points:
            states = (
                frozenset(item for item in point.values.items() if item[0] in pattern)
                for pattern in patterns
            )
            partner = next((waiting[state].popleft() for state in states if waiting[state]), None)
            if partner:
                partner.values |= point.values
                partner.sets.append(data_set)
            else:
                joined.append(point)
    return joined


def with_temperature(mixture: Mixture, points: Iterable[Point]) -> list[Point]:
    kept = []
    for point in points:
        if point.values.get(TEMPERATURE, 0) > 0:
            kept.append(point)
        else:
            mixture.skip(point, "no temperature is given")
    return kept


def runs(points: Sequence[Point], *, may_be_isobar: bool) -> list[tuple[str, list[Point]]]:
    """Each data set's isotherms or isobars, with the words that end their names."""
    by_set = defaultdict(list)
    for point in points:
        by_set[point.sets[0]].append(point)
    found = []
    for own in by_set.values():
        namings = [[f" at {point.temperature_K:g} K" for point in own]]
        namings += [[f" at {point.pressure_kPa or 0:g} kPa" for point in own]] * may_be_isobar
        names = min(namings, key=lambda names: len(set(names)))
        if 3 * len(set(names)) > max(len(own), 3):
            names = [""] * len(own)
        for name in dict.fromkeys(names):
            found.append((name, [p for p, its in zip(own, names, strict=True) if its == name]))
    return found


def named_apart(series: Iterable[Series]) -> list[Series]:
    """Results are reported by the name of the series."""
    seen: Counter[str] = Counter()
    found = []
    for one in series:
        seen[one.name] += 1
        count = seen[one.name]
        found.append(replace(one, name=f"{one.name} ({count})") if count > 1 else one)
    return found
