"""The vapour's g^M over the liquid's, with the common tangent at a measured bubble point."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gmcal.equilibrium.boiling import bubble_pressures
from gmcal.numerics.arrays import Array, spread
from gmcal.system import System, VapourLiquid
from gmcal.system.phases import has_vapour_pressures, vapour_of
from gmcal.validation.finding import celsius, fraction
from gmcal.validation.series import measured_y1
from gmcal.views import styles
from gmcal.views.axes import Axis, number
from gmcal.views.figure import Chart, Figure, Trace
from gmcal.views.floors import fractions
from gmcal.views.study import is_computable, series_of
from gmcal.views.styles import Style
from gmcal.views.view import NothingToDraw, Options, View, needs_parameters
from gmcal.views.words import GIBBS, NO_VAPOUR_PRESSURES, NOT_FINITE, fraction_axis

_PANELS = 4


class _Point(NamedTuple):
    temperature_K: float
    pressure_kPa: float
    x1: float
    y1: float

    @property
    def label(self) -> str:
        conditions = f"{celsius(self.temperature_K)}, {number(self.pressure_kPa)} kPa"
        return f"x₁ = {fraction(self.x1)}, {conditions}"


def _points(system: System) -> list[_Point]:
    return [
        _Point(*row)
        for one in series_of(system, VapourLiquid)
        for row in zip(one.temperature_K, one.pressure_kPa, one.x1, measured_y1(one), strict=True)
        if 0 < row[2] < 1
    ]


def _chart(system: System, point: _Point) -> Chart:
    t, p, x1, y1 = point

    def liquid(x: Array) -> Array:
        return np.column_stack([x, system.liquid(t).gibbs(np.stack([x, 1 - x]))])

    def vapour(y: Array) -> Array:
        return np.column_stack([y, vapour_of(system, t, p).gibbs(np.stack([y, 1 - y]))])

    boiling = bubble_pressures(system, np.array([[x1], [1 - x1]]), t)
    first, second = boiling.splits.plane[0]
    curves = liquid(fractions(161)), vapour(fractions(161))
    measured = styles.MEASURED.without_line()
    drawn = [
        Trace(curves[0], styles.CURVE, "Liquid"),
        Trace(curves[1], Style("green", 2, "dashed"), "Vapour"),
        Trace(np.array([[0, second], [1, first]]), Style("red", 1.2), "Tangent at the measured x₁"),
        Trace(vapour(boiling.y[0]), styles.MODEL.without_line(), "Model vapour"),
        Trace(liquid(np.array([x1])), measured, "Measured liquid"),
        Trace(vapour(np.array([y1])), replace(measured, marker="triangle"), "Measured vapour"),
    ]
    axis = Axis.around(GIBBS, *(curve[:, 1] for curve in curves), margin=0.1)
    return Chart(replace(fraction_axis(system), symbol="x₁, y₁"), axis, drawn, point.label)


def compose(system: System, options: Options) -> Figure:
    if not is_computable(system):
        raise NothingToDraw(NOT_FINITE)
    points = _points(system)
    shown = [points[k] for k in spread(len(points), _PANELS)]
    if options.point is not None and options.point < len(points):
        shown = [points[options.point]]
    return Figure(
        [_chart(system, point) for point in shown],
        "At a bubble point, one tangent touches the liquid's curve and the vapour's.",
        min(len(shown), 2),
    )


def why_not(system: System) -> str | None:
    return needs_parameters(system) if has_vapour_pressures(system) else NO_VAPOUR_PRESSURES


VIEW = View(
    "vapour",
    "Vapour gᴹ",
    "The Gibbs energy of the vapour over the liquid's, with their common tangent",
    130,
    compose,
    why_not,
    offered=lambda system: bool(_points(system)),
    points=lambda system: [point.label for point in _points(system)],
    is_molar=True,
    group="Vapour",
    boils=True,
)
