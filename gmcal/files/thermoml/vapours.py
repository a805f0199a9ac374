"""Bubble points of two or three components, as isotherms and isobars."""

from collections.abc import Sequence
from dataclasses import dataclass

from gmcal.files.thermoml.amounts import liquid_of, vapour_of
from gmcal.files.thermoml.document import PRESSURE
from gmcal.files.thermoml.mixture import Mixture, Point, runs
from gmcal.system import BubblePoints, Composition, TernaryVapourLiquid, VapourLiquid

# Above this a vapour is far from ideal, and needs an equation of state.
IDEAL_VAPOUR_KPA = 1000.0


@dataclass(frozen=True, eq=False)
class Bubble:
    point: Point
    pressure_kPa: float
    x: Composition
    y: Composition | None


def bubbles(mixture: Mixture, points: Sequence[Point]) -> list[Bubble]:
    found = []
    for point in points:
        pressure = point.pressure_kPa
        if pressure is None or pressure <= 0:
            mixture.skip(point, "vapour-liquid data with no total pressure")
        elif mixture.size > 2 and any(q.name == PRESSURE.name and q.compound for q in point.values):
            mixture.skip(
                point, "a gas's solubility at a partial pressure, which is no bubble point"
            )
        elif x := liquid_of(mixture, point, point.sets[0].liquids[0]):
            found.append(Bubble(point, pressure, x, vapour_of(mixture, point)))
    return found


def bubble_series(rows: Sequence[Bubble]) -> list[tuple[BubblePoints, list[Point]]]:
    """Each with the points that it holds."""
    by_point, found = {row.point: row for row in rows}, []
    for name, run in runs(list(by_point), may_be_isobar=True):
        own = [by_point[point] for point in run]
        kind, free = (VapourLiquid, 1) if len(own[0].x) == 2 else (TernaryVapourLiquid, 3)
        table = (
            (r.point.temperature_K, r.pressure_kPa, *r.x[:free], *(r.y or [None] * 3)[:free])
            for r in own
        )
        series: BubblePoints = kind("VLE" + name, *zip(*table, strict=True))
        found.append((series, run))
    return found


def is_pressed(series: BubblePoints) -> bool:
    return max(series.pressure_kPa) > IDEAL_VAPOUR_KPA
