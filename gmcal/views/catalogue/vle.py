"""T-x-y or P-x-y, with azeotropes and the three-phase line."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from gmcal.equilibrium.vapour import VapourDiagram, vapour_diagram
from gmcal.errors import ConvergenceError
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import spread
from gmcal.system import System
from gmcal.system.beside import bubble_points, has_vapour
from gmcal.system.kinds import BubblePoints
from gmcal.system.phases import has_vapour_pressures, missing_vapour_pressures
from gmcal.validation.finding import celsius, fraction
from gmcal.views import styles, vapours
from gmcal.views.axes import Axis
from gmcal.views.by_mass import with_w1
from gmcal.views.field import joined
from gmcal.views.figure import Chart, Conditions, Figure, Mark, Text, Trace, subscript
from gmcal.views.study import is_computable, model_notes
from gmcal.views.styles import Style
from gmcal.views.view import Options, View, always
from gmcal.views.words import fraction_axis, short

_MOST_PANELS = 6


def model_marks(diagram: VapourDiagram, is_isothermal: bool, component: int = 0) -> list[Mark]:
    """`component` is the one whose fraction the diagram gives."""

    def height(temperature_K: ArrayLike, pressure_kPa: ArrayLike) -> ArrayLike:
        return pressure_kPa if is_isothermal else np.subtract(temperature_K, ZERO_CELSIUS)

    level = height(diagram.temperature_K, diagram.pressure_kPa)
    lines = [
        np.column_stack([np.sort([*line.liquids, line.y1]), np.full(3, at)])
        for line in diagram.three_phase_lines
        for at in [height(line.temperature_K, line.pressure_kPa)]
    ]
    drawn: list[Mark] = [
        Trace(np.column_stack([diagram.x1, level]), styles.CURVE, "Model: liquid"),
        Trace(np.column_stack([diagram.y1, level]), Style("green", 2, "dashed"), "Model: vapour"),
        Trace(joined(lines), Style("amber", 2.6), "Two liquids and vapour"),
    ]
    for found in diagram.azeotropes:
        point = np.array([[found.y1, height(found.temperature_K, found.pressure_kPa)]])
        name = "Heterogeneous azeotrope" if found.is_heterogeneous else "Azeotrope"
        value = f"{found.pressure_kPa:.4g} kPa" if is_isothermal else celsius(found.temperature_K)
        up = 1 if point[0, 1] > np.median(np.asarray(level)) or is_isothermal else -1
        drawn.append(Trace(point, styles.CRITICAL, name))
        words = f"{value}, y{subscript(component)} = {fraction(found.y1)}"
        drawn.append(Text(point, words, "red", (0, up), with_w1(value, found.y1)))
    return drawn


def boiling_chart(
    system: System, held: Conditions, rows: Sequence[vapours.Row], notes: list[str], title: str = ""
) -> Chart:
    """At the one temperature or pressure that is `held`. Doubts are added to the `notes`."""
    is_isothermal = held.pressure_kPa is None
    drawn: list[Mark] = []
    if is_computable(system) and has_vapour_pressures(system):
        try:
            diagram = vapour_diagram(
                system, temperature_K=held.temperature_K, pressure_kPa=held.pressure_kPa
            )
        except ConvergenceError as error:
            notes.append(str(error))
        else:
            drawn += model_marks(diagram, is_isothermal)
            notes += [diagram.doubt] * bool(diagram.doubt)
            highest = float(np.max(diagram.pressure_kPa))
            notes += vapours.boiling_notes(system, diagram.temperature_K.tolist(), highest)
    levels = [r.pressure_kPa if is_isothermal else r.temperature_K - ZERO_CELSIUS for r in rows]
    liquids = [(x[0], level) for r, level in zip(rows, levels, strict=True) for x in r.liquids]
    gases = [(row.y[0], level) for row, level in zip(rows, levels, strict=True)]
    drawn.append(Trace(np.reshape(liquids, (-1, 2)), vapours.LIQUID, "Measured: liquid"))
    drawn.append(Trace(np.reshape(gases, (-1, 2)), vapours.VAPOUR, "Measured: vapour"))
    symbol, unit = ("P", "kPa") if is_isothermal else ("T", "°C")
    axis = Axis.around(symbol, *(mark.points[:, 1] for mark in drawn), unit=unit, margin=0.1)
    return Chart(replace(fraction_axis(system), symbol="x₁, y₁"), axis, drawn, title)


def _series_chart(system: System, series: BubblePoints, notes: list[str]) -> Chart:
    held = Conditions(float(np.median(series.pressure_kPa)))
    if series.is_isothermal:
        held = Conditions(None, float(np.median(series.temperature_K)))
    title = f"At {held.words}: {short(series.name)}"
    return boiling_chart(system, held, vapours.rows_of(series), notes, title)


def compose(system: System, options: Options) -> Figure:
    every, notes, conditions = bubble_points(system), model_notes(system), Conditions()
    notes += filter(None, [missing_vapour_pressures(system)])
    shown = [every[k] for k in spread(len(every), _MOST_PANELS)]
    if options.point is not None and options.point < len(every):
        panels = [_series_chart(system, every[options.point], notes)]
    elif options.pressure_kPa is not None or not every:
        conditions = Conditions(vapours.pressure_of(system, options))
        rows = vapours.rows_at(system, None, conditions.pressure_kPa)
        panels = [boiling_chart(system, conditions, rows, notes, f"At {conditions.words}")]
    else:
        panels = [_series_chart(system, series, notes) for series in shown]
        if len(shown) < len(every):
            notes.append(
                f"{len(shown)} of the {len(every)} series are shown; choose one to see it."
            )
    return Figure(
        panels,
        "The measured liquids should lie on the bubble curve, and the vapours on the dew curve.",
        (1, 2, 2, 2, 3, 3)[len(panels) - 1],
        notes=list(dict.fromkeys(notes)),
        conditions=conditions,
    )


VIEW = View(
    "vle",
    "VLE",
    "Bubble and dew curves, with azeotropes and the three-phase line",
    120,
    compose,
    lambda system: None if system.size == 2 else "This view is for two components.",
    lambda system: system.size == 2 and has_vapour(system),
    points=lambda system: [short(series.name) for series in bubble_points(system)],
    group="Vapour",
    boils=True,
    takes_pressure=always,
)
