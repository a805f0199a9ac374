"""A binary's τ12 and τ21, solved at each measured temperature, with the model's curves."""

import numpy as np

from gmcal.fitting.tau import can_solve_tau, solve_tau
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.system import System
from gmcal.validation.finding import tie_lines
from gmcal.views import styles
from gmcal.views.axes import Axis
from gmcal.views.figure import Chart, Figure, Mark, Trace, subscript
from gmcal.views.view import Options, View
from gmcal.views.words import temperature_axis


def compose(system: System, options: Options) -> Figure:
    solved, symbol = solve_tau(system), system.model.equation.symbol
    temperatures = np.linspace(*system.searched_range_K, 120)
    x_axis, panels = temperature_axis(temperatures), []
    for (i, j), taus in (((0, 1), solved.tau12), ((1, 0), solved.tau21)):
        points = np.column_stack([solved.temperature_K - ZERO_CELSIUS, taus])
        drawn: list[Mark] = []
        values = [taus]
        if system.has_parameters:
            values.append(system.model.tau(i, j, temperatures))
            curve = np.column_stack([temperatures - ZERO_CELSIUS, values[-1]])
            drawn.append(Trace(curve, styles.CURVE, f"Model, {system.model.convention}"))
        drawn.append(Trace(points, styles.MEASURED.without_line(), "Solved from each tie-line"))
        panels.append(Chart(x_axis, Axis.around(symbol + subscript(i, j), *values), drawn))
    unsolved = np.flatnonzero(np.isnan(solved.tau12))
    return Figure(
        panels,
        f"The points give each tie-line exactly. Their trend tells which form of {symbol}(T) is "
        "needed.",
        2,
        notes=[f"No {symbol} makes {tie_lines(unsolved)} the stable equilibrium."]
        if unsolved.size
        else [],
    )


def why_not(system: System) -> str | None:
    model = system.model
    if can_solve_tau(system):
        return None
    if not model.equation.can_split:
        return f"{model.name} can never split, so no τ gives a tie-line."
    return f"A tie-line fixes two τ, and {model.name} does not have just two."


VIEW = View(
    "tau",
    "τ(T)",
    "τ12 and τ21 solved exactly at each measured temperature, with the model's curves",
    100,
    compose,
    why_not,
    offered=lambda system: system.size == 2 and bool(system.tie_lines),
)
