import numpy as np

from gmcal.views import styles
from gmcal.views.axes import Axis
from gmcal.views.figure import Chart, Figure, Trace
from gmcal.views.view import View, needs_parameters


def compose(system, options):
    x = np.linspace(0, 1, 5)
    excess = system.liquid(system.typical_temperature_K).excess(np.stack([x, 1 - x]))
    curve = Trace(np.column_stack([x, excess]), styles.CURVE, "Model")
    return Figure([Chart(Axis.around("x₁", x), Axis.around("gᴱ/RT", excess), [curve])], "gᴱ.")


VIEW = View(
    "excess",
    "gᴱ",
    "The excess Gibbs energy",
    900,
    compose,
    needs_parameters,
    offered=lambda system: system.size == 2,
)
