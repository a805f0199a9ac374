"""Excess enthalpy against composition, at each measured temperature."""

import numpy as np

from gmcal.equilibrium.properties import overall_property
from gmcal.numerics.arrays import spread
from gmcal.system import ExcessEnthalpy, System
from gmcal.validation.finding import celsius
from gmcal.views import styles
from gmcal.views.axes import Axis
from gmcal.views.figure import Chart, Figure, Trace
from gmcal.views.floors import fractions
from gmcal.views.study import is_computable, model_notes, series_of
from gmcal.views.view import Options, View
from gmcal.views.words import fraction_axis

_MOST_TEMPERATURES = 7


def compose(system: System, options: Options) -> Figure:
    every = series_of(system, ExcessEnthalpy)
    rows = np.hstack([[one.temperature_K, one.x1, one.enthalpy_J_mol] for one in every]).T
    # Rows within a kelvin of each other are one isotherm.
    ordered = rows[np.argsort(rows[:, 0], kind="stable")]
    isotherms = np.split(ordered, np.flatnonzero(np.diff(ordered[:, 0]) > 1) + 1)
    drawn, x, notes = list[Trace](), fractions(121), model_notes(system)
    for index, k in enumerate(spread(len(isotherms), _MOST_TEMPERATURES)):
        temperature = float(np.median(isotherms[k][:, 0]))
        if is_computable(system):
            liquid = system.liquid(temperature)
            heat = overall_property(liquid, ExcessEnthalpy.recipe, np.stack([x, 1 - x]))
            label = f"Model, {celsius(temperature)}"
            drawn.append(Trace(np.column_stack([x, heat]), styles.nth_curve(index), label))
        label = f"Measured, {celsius(temperature)}"
        drawn.append(Trace(isotherms[k][:, 1:], styles.nth_points(index), label))
    if len(isotherms) > _MOST_TEMPERATURES:
        notes.append(f"{_MOST_TEMPERATURES} of the {len(isotherms)} temperatures are shown.")
    axis = Axis.around("Hᴱ", *(trace.points[:, 1] for trace in drawn), 0, unit="J mol⁻¹")
    zero = Trace(np.array([[0.0, 0], [1, 0]]), styles.GUIDE)
    return Figure(
        [Chart(fraction_axis(system), axis, [zero, *drawn])],
        "Hᴱ tests how the parameters depend on temperature. Across a gap it is a straight line.",
        notes=notes,
    )


VIEW = View(
    "enthalpy",
    "Hᴱ",
    "Excess enthalpy against composition",
    150,
    compose,
    offered=lambda system: bool(series_of(system, ExcessEnthalpy)),
    is_molar=True,
)
