"""The tie-lines of three or four components, sorted into isotherms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from statistics import fmean, multimode

from gmcal.files.thermoml.document import DataSet
from gmcal.files.thermoml.mixture import Mixture, Point, join, with_temperature
from gmcal.system import Composition, TieLine

# One isotherm: no step larger than the first, and less than the second in all.
_STEP_K, _SPREAD_K = 0.3, 1.0
# Liquids hardly feel a pressure below this, or a change smaller than a tenth.
_LOW_KPA = 500.0
_FEWEST_POINTS = 3


@dataclass
class Group:
    points: list[Point] = field(default_factory=list)
    tie_lines: list[TieLine] = field(default_factory=list)
    binodal: list[Composition] = field(default_factory=list)
    has_own_temperatures: bool = False

    @property
    def temperatures_K(self) -> list[float]:
        return [point.temperature_K for point in self.points]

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


def isotherms(mixture: Mixture, sets: Sequence[DataSet]) -> list[Group]:
    complete, lone = [], {}
    for point in with_temperature(mixture, join(sets)):
        liquids = point.sets[0].liquids
        known = sum(mixture.has_fractions(point, phase) for phase in liquids)
        if known == len(liquids) > 1:
            complete.append(point)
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
        origins: dict[TieLine, DataSet] = {}
        for point in sorted(group.points, key=order.__getitem__):
            if point in lone:
                group.binodal += [lone[point]] * (lone[point] not in group.binodal)
                continue
            temperature = point.temperature_K if group.has_own_temperatures else None
            for line in tie_lines_at(mixture, point, temperature):
                # A row that two data sets repeat is one measurement.
                other = origins.get(line) or origins.get(TieLine(line.second, line.first))
                if other in (None, point.sets[0]) or len(point.sets[0].liquids) > 2:
                    origins[line] = point.sets[0]
                    group.tie_lines.append(line)
    for group in groups:
        if not group.tie_lines and len(group.binodal) < _FEWEST_POINTS:
            for point in (point for point in group.points if point in lone):
                mixture.skip(point, "binodal points, too few at any one temperature to use")
    return [g for g in groups if g.tie_lines or len(g.binodal) >= _FEWEST_POINTS]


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


def _grouped(points: Sequence[Point]) -> list[Group]:
    groups: list[Group] = []
    for point in sorted(points, key=lambda point: point.temperature_K):
        for group in groups:
            first, last = group.points[0], group.points[-1]
            if (
                point.temperature_K - last.temperature_K <= _STEP_K
                and point.temperature_K - first.temperature_K < _SPREAD_K
                and same_pressure(point, first)
            ):
                group.points.append(point)
                break
        else:
            groups.append(Group([point]))
    return groups
