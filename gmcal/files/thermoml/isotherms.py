"""The tie-lines of three or four components, sorted into isotherms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from statistics import fmean, multimode

from gmcal.files.thermoml.amounts import vapour_of
from gmcal.files.thermoml.document import PRESSURE, DataSet
from gmcal.files.thermoml.mixture import Mixture, Point, join, with_temperature
from gmcal.files.thermoml.solids import Crystals
from gmcal.files.thermoml.sorting import is_further
from gmcal.system import Composition, GivenLine, Series, TieLine

# One isotherm: no step larger than the first, and less than the second in all.
_STEP_K, _SPREAD_K = 0.3, 1.0
# Liquids hardly feel a pressure below this, or a change smaller than a tenth.
_LOW_KPA = 500.0
_FEWEST_POINTS = 3
# Measurements of one tie-triangle differ by less than this in mole fraction.
_ONE_TRIANGLE = 0.1


@dataclass(eq=False)
class Group:
    """`points` are its measurements of two liquids, and `further` those of its `series`."""

    points: list[Point] = field(default_factory=list)
    tie_lines: list[GivenLine] = field(default_factory=list)
    binodal: list[Composition] = field(default_factory=list)
    has_own_temperatures: bool = False
    series: list[Series] = field(default_factory=list)
    further: list[Point] = field(default_factory=list)

    @property
    def temperatures_K(self) -> list[float]:
        return [point.temperature_K for point in self.points or self.further]

    @property
    def temperature_K(self) -> float:
        """The commonest, or else the mean."""
        commonest = multimode(self.temperatures_K)
        return commonest[0] if len(commonest) == 1 else round(fmean(self.temperatures_K), 2)


def same_pressure(a: Point, b: Point) -> bool:
    first, second = (max(point.pressure_kPa or 0, _LOW_KPA) for point in (a, b))
    return math.isclose(first, second, rel_tol=0.1)


def tie_lines_at(mixture: Mixture, point: Point, temperature_K: float | None) -> list[TieLine]:
    """One for two liquids; for three, the sides of their triangle."""
    liquids = [mixture.fractions(point, phase) for phase in point.sets[0].liquids]
    ends = [liquid for liquid in liquids if liquid]
    if len(ends) < len(liquids):
        return []
    if any(math.dist(a, b) < 1e-9 for a, b in combinations(ends, 2)):
        mixture.skip(point, "both liquids are the same, as at a plait point, so it is no tie-line")
        return []
    return [TieLine(a, b, temperature_K) for a, b in combinations(ends, 2)]


def _is_boiling(point: Point) -> bool:
    """Whether its vapour was analysed, or its pressure was what was measured."""
    is_measured = any(PRESSURE.name in one.properties for one in point.sets)
    return "Gas" in point.sets[0].phases and (
        is_measured
        or point.is_among_vapours
        or any(quantity.phase == "Gas" for quantity in point.values)
    )


def beside(mixture: Mixture, point: Point, crystals: Crystals, row: GivenLine) -> GivenLine:
    """The row, with the point's solid and vapour."""
    row = replace(row, solid=crystals.of_tie_line(point) or row.solid)
    if not _is_boiling(point):
        return row
    pressure = point.pressure_kPa if (point.pressure_kPa or 0) > 0 else None
    vapour, temperature = vapour_of(mixture, point), row.temperature_K or point.temperature_K
    return replace(row, temperature_K=temperature, pressure_kPa=pressure, vapour=vapour)


def _with_pressures(points: list[Point]) -> list[Point]:
    """A data set of pressures may state the temperature of its rows a little differently."""

    def fractions(point: Point) -> set[object]:
        return {item for item in point.values.items() if item[0].compound}

    loose = [p for p in points if all(map(is_further, p.sets)) and p.pressure_kPa and fractions(p)]
    for spare in loose:
        matches = [
            p
            for p in points
            if not p.pressure_kPa and p.sets[0].phases == spare.sets[0].phases
            if abs(p.temperature_K - spare.temperature_K) < _SPREAD_K / 2
            if fractions(spare) <= fractions(p)
        ]
        if len(matches) == 1:
            matches[0].values[PRESSURE] = spare.values[PRESSURE]
            matches[0].sets += spare.sets
            points.remove(spare)
    return points


def isotherms(mixture: Mixture, sets: Sequence[DataSet], crystals: Crystals) -> list[Group]:
    complete, lone = [], {}
    points = _with_pressures(with_temperature(mixture, join(sets)))
    with_vapours = {point.sets[0] for point in points if _is_boiling(point)}
    for point in points:
        point.is_among_vapours = point.sets[0] in with_vapours
        liquids = point.sets[0].liquids
        known = sum(mixture.has_fractions(point, phase) for phase in liquids)
        if known == len(liquids) > 1:
            complete.append(point)
        elif all(map(is_further, point.sets)):
            mixture.skip(point, "a state of three phases, without the fractions of both liquids")
        elif known == 1 and mixture.size == 3 and len(liquids) == 2:
            phase = next(phase for phase in liquids if mixture.has_fractions(point, phase))
            if (x := mixture.fractions(point, phase)) and max(x) < 1:
                lone[point] = x
        elif known == 1:
            mixture.skip(point, "binodal points of four components, or beside a pure liquid")
        else:
            mixture.skip(point, "too few fractions to fix both liquids, so not tie-lines")
    boiling = _boiling(complete)
    rest = [point for point in complete if not any(point in group.points for group in boiling)]
    groups = _grouped([*rest, *lone]) + boiling
    order = {point: index for index, point in enumerate([*complete, *lone])}
    for group in groups:
        origins: dict[TieLine, tuple[DataSet, int]] = {}
        for point in sorted(group.points, key=order.__getitem__):
            if point in lone:
                group.binodal += [lone[point]] * (lone[point] not in group.binodal)
                continue
            temperature = point.temperature_K if group.has_own_temperatures else None
            rows, own = group.tie_lines, point.sets[0]
            for line in tie_lines_at(mixture, point, temperature):
                # A row that two data sets repeat is one measurement.
                other = origins.get(line) or origins.get(TieLine(line.second, line.first))
                if not other or other[0] is own or len(own.liquids) > 2:
                    origins[line] = other = own, len(rows)
                    rows.append(GivenLine.of(line, None))
                rows[other[1]] = beside(mixture, point, crystals, rows[other[1]])
        _doubt_solids(mixture, group)
    for group in groups:
        if not group.tie_lines and len(group.binodal) < _FEWEST_POINTS:
            for point in (point for point in group.points if point in lone):
                mixture.skip(point, "binodal points, too few at any one temperature to use")
    return [g for g in groups if g.tie_lines or len(g.binodal) >= _FEWEST_POINTS]


def _doubt_solids(mixture: Mixture, group: Group) -> None:
    """A solid saturates one tie-line of an isotherm, but some files name it beside them all."""
    for solid in {row.solid for row in group.tie_lines} - {""}:
        ends = [row.liquids for row in group.tie_lines if row.solid == solid]
        apart = (
            min(max(map(math.dist, a, turned)) for turned in (b, b[::-1]))
            for a, b in combinations(ends, 2)
        )
        # It may saturate one tie-line in each of two gaps.
        is_one = len(ends) <= 2 or max(apart) <= _ONE_TRIANGLE
        if not (is_one or group.has_own_temperatures or mixture.size > 3):
            group.tie_lines = [
                replace(r, solid="") if r.solid == solid else r for r in group.tie_lines
            ]
            for point in (point for point in group.points if point.sets[0].crystals):
                mixture.skip(
                    point, "one solid cannot saturate all these tie-lines, so it was left out"
                )


def _boiling(points: list[Point]) -> list[Group]:
    """Liquids that boil together at one pressure have another temperature in every row."""
    kept = []
    for data_set in dict.fromkeys(point.sets[0] for point in points):
        own = [point for point in points if point.sets[0] is data_set]
        low, high = (pick(point.temperature_K for point in own) for pick in (min, max))
        is_isobar = len({point.pressure_kPa for point in own}) == 1 and own[0].pressure_kPa
        if "Gas" in data_set.phases and is_isobar and high - low >= _SPREAD_K:
            kept.append(Group(own, has_own_temperatures=True))
    return kept


def _may_share(a: Point, b: Point) -> bool:
    """Three phases at one temperature have another pressure in every row."""
    if _is_boiling(a) and _is_boiling(b):
        return True
    is_low = (a.pressure_kPa or 0) <= _LOW_KPA
    return same_pressure(a, b) and (is_low or _is_boiling(a) == _is_boiling(b))


def _grouped(points: Sequence[Point]) -> list[Group]:
    groups: list[Group] = []
    for point in sorted(points, key=lambda point: point.temperature_K):
        for group in groups:
            first, last = group.points[0], group.points[-1]
            if (
                point.temperature_K - last.temperature_K <= _STEP_K
                and point.temperature_K - first.temperature_K < _SPREAD_K
                and _may_share(point, first)
            ):
                group.points.append(point)
                break
        else:
            groups.append(Group([point]))
    return groups
