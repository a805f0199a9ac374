"""T-x-y or P-x-y, with azeotropes and the three-phase line."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from gmcal.equilibrium.vapour import VapourDiagram, vapour_diagram
from gmcal.errors import ConvergenceError
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import spread
from gmcal.system import System, VapourLiquid
from gmcal.system.phases import has_vapour_pressures
from gmcal.system.vapour_pressure import KILOPASCALS
from gmcal.validation.finding import celsius, fraction
from gmcal.validation.series import measured_y1
from gmcal.views import styles
from gmcal.views.axes import Axis, number
from gmcal.views.by_mass import with_w1
from gmcal.views.field import joined
from gmcal.views.figure import Chart, Figure, Mark, Text, Trace, subscript
from gmcal.views.study import is_computable, model_notes, series_of
from gmcal.views.styles import Style
from gmcal.views.view import Options, View
from gmcal.views.words import NO_VAPOUR_PRESSURES, fraction_axis, short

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
        value = f"{found.pressure_kPa:.4g} kPa" if is_isothermal else f"{found.temperature_K:.2f} K"
        up = 1 if point[0, 1] > np.median(np.asarray(level)) or is_isothermal else -1
        drawn.append(Trace(point, styles.CRITICAL, name))
        words = f"{value}, y{subscript(component)} = {fraction(found.y1)}"
        drawn.append(Text(point, words, "red", (0, up), with_w1(value, found.y1)))
    return drawn


def _chart(system: System, series: VapourLiquid | None, notes: list[str]) -> Chart:
    """With no series, at the system's own pressure."""
    is_isothermal = bool(series and series.is_isothermal)
    pressure = (system.pressure_atm or 1) * KILOPASCALS["atm"]
    pressure = float(np.median(series.pressure_kPa)) if series else pressure
    temperature = float(np.median(series.temperature_K)) if series else 0.0
    drawn: list[Mark] = []
    if is_computable(system) and has_vapour_pressures(system):
        held = {"temperature_K": temperature} if is_isothermal else {"pressure_kPa": pressure}
        try:
            drawn += model_marks(vapour_diagram(system, **held), is_isothermal)
        except ConvergenceError as error:
            notes.append(str(error))
    if series:
        level = np.subtract(series.temperature_K, ZERO_CELSIUS)
        level = np.array(series.pressure_kPa) if is_isothermal else level
        points = styles.MEASURED.without_line()
        vapour = replace(points, marker="triangle", hollow=True, size=7)
        drawn.append(Trace(np.column_stack([series.x1, level]), points, "Measured: liquid"))
        drawn.append(
            Trace(np.column_stack([measured_y1(series), level]), vapour, "Measured: vapour")
        )
    symbol, unit = ("P", "kPa") if is_isothermal else ("T", "°C")
    axis = Axis.around(symbol, *(mark.points[:, 1] for mark in drawn), unit=unit, margin=0.1)
    title = f"At {celsius(temperature)}" if is_isothermal else f"At {number(pressure)} kPa"
    title += f": {short(series.name)}" if series else ""
    return Chart(replace(fraction_axis(system), symbol="x₁, y₁"), axis, drawn, title)


def compose(system: System, options: Options) -> Figure:
    every, notes = series_of(system, VapourLiquid), model_notes(system)
    if not has_vapour_pressures(system):
        notes.append(NO_VAPOUR_PRESSURES)
    shown = [every[k] for k in spread(len(every), _MOST_PANELS)]
    if options.point is not None and options.point < len(every):
        shown = [every[options.point]]
    elif len(shown) < len(every):
        notes.append(f"{len(shown)} of the {len(every)} series are shown; choose one to see it.")
    panels = [_chart(system, series, notes) for series in shown or [None]]
    return Figure(
        panels,
        "The measured liquids should lie on the bubble curve, and the vapours on the dew curve.",
        (1, 2, 2, 2, 3, 3)[len(panels) - 1],
        notes=list(dict.fromkeys(notes)),
    )


VIEW = View(
    "vle",
    "VLE",
    "Bubble and dew curves, with azeotropes and the three-phase line",
    120,
    compose,
    offered=lambda system: (
        system.size == 2 and bool(series_of(system, VapourLiquid) or has_vapour_pressures(system))
    ),
    points=lambda system: [short(series.name) for series in series_of(system, VapourLiquid)],
    group="Vapour",
    boils=True,
)
