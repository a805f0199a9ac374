"""Gives a ternary's boiling points and solubilities to the isotherms of its tie-lines."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from gmcal.files.thermoml.document import DataSet
from gmcal.files.thermoml.isotherms import Group, isotherms
from gmcal.files.thermoml.mixture import Mixture, Point, join, with_temperature
from gmcal.files.thermoml.solids import Crystals, Saturated, solubility_series
from gmcal.files.thermoml.sorting import kind_of
from gmcal.files.thermoml.vapours import IDEAL_VAPOUR_KPA, bubble_series, bubbles, is_pressed


def groups_of(mixture: Mixture, sets: Sequence[DataSet], crystals: Crystals) -> list[Group]:
    """What has no tie-lines to go with makes one group, and a second at high pressure."""

    def points(kind: str) -> list[Point]:
        own = [one for one in sets if kind_of(one) == kind]
        return with_temperature(mixture, join(own, by_row=True))

    groups = isotherms(mixture, [s for s in sets if kind_of(s) in ("liquids", "state")], crystals)
    homes = {
        is_high: [g for g in groups if is_at_high_pressure(g) == is_high]
        for is_high in (False, True)
    }
    apart = {False: Group(), True: Group()}

    def home(temperature_K: float, is_high: bool) -> Group:
        def distance(group: Group) -> tuple[bool, float]:
            kelvins = abs(group.temperature_K - temperature_K)
            return kelvins > 1 and not group.tie_lines, kelvins

        return min(homes[is_high], key=distance, default=apart[is_high])

    for series, run in bubble_series(bubbles(mixture, points("vapour"))):
        group = home(fmean(series.temperature_K), is_pressed(series))
        group.series.append(series)
        group.further += run
    saturated: dict[Group, list[Saturated]] = defaultdict(list)
    for row in crystals.saturated(points("solid")):
        saturated[home(row.point.temperature_K, False)].append(row)
    for group, rows in saturated.items():
        group.series += solubility_series(rows)
        group.further += [row.point for row in rows]
    return groups + [group for group in apart.values() if group.series]


def is_at_high_pressure(group: Group) -> bool:
    return any((p.pressure_kPa or 0) > IDEAL_VAPOUR_KPA for p in group.points or group.further)
