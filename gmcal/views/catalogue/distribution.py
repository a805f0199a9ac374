"""How a ternary's solute divides between the two liquids, measured and by the model."""

from dataclasses import replace

import numpy as np

from gmcal.equilibrium.properties import distribution_coefficients
from gmcal.equilibrium.sketch import Sketch
from gmcal.equilibrium.ternary import TernaryDiagram
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.validation.comparison import Comparison
from gmcal.validation.traces import FOLD
from gmcal.views import styles
from gmcal.views.axes import LINEAR, LOGARITHMIC, Axis
from gmcal.views.by_mass import weighed
from gmcal.views.field import joined
from gmcal.views.figure import Chart, Figure, Trace, subscript
from gmcal.views.study import is_computable, shown_diagram, shown_model_lines, study
from gmcal.views.view import NothingToDraw, Options, View
from gmcal.views.words import names


def extraction_roles(ends: Array) -> tuple[int, int, int]:
    """The solute differs least between the liquids; the solvent's liquid takes up more of it."""
    solute = int(np.abs(ends[:, 0] - ends[:, 1]).mean(axis=0).argmin())
    carrier, solvent = (k for k in range(3) if k != solute)
    uptake = np.diff(_ordered(ends, solvent, carrier)[:, :, solute]).sum()
    return (solute, carrier, solvent) if uptake >= 0 else (solute, solvent, carrier)


def _ordered(ends: Array, solvent: int, carrier: int) -> Array:
    """With the solvent's liquid second."""
    richness = ends[:, :, solvent] - ends[:, :, carrier]
    return np.where((richness[:, 0] > richness[:, 1])[:, None, None], ends[:, ::-1], ends)


def _parity(system: System, comparison: Comparison, masses: Array | None) -> Chart:
    """Logarithmic, so that a trace counts as much as a main component."""
    ends = [comparison.measured, comparison.matched]
    ends = ends if masses is None else [weighed(x, masses) for x in ends]
    symbol, basis = ("x", "mole") if masses is None else ("w", "mass")
    both = np.stack(ends, axis=-1).reshape(-1, 3, 2)
    both = np.where(both[..., :1] > 0, both, np.nan)
    # A trace that is absurdly low is drawn at the bottom, so that it cannot squeeze the rest.
    both = np.maximum(both, np.nanmin(both[..., 0]) / 1000)
    axis = Axis.around(symbol, both, 0.1, 1, scale=LOGARITHMIC, margin=0.04)
    # A tie-line that the model does not split has no values to compare.
    is_split = np.ptp(comparison.matched, axis=1).max(axis=1) > 0
    both = both[np.repeat(is_split, 2)]
    subtitle = f"{is_split.sum()} of {len(is_split)} tie-lines split" * (not is_split.all())
    diagonal = np.array([[axis.low] * 2, [axis.high] * 2])
    band = joined([diagonal * [1, FOLD], diagonal / [1, FOLD]])
    drawn = [
        Trace(diagonal, styles.GUIDE),
        Trace(band, replace(styles.GUIDE, dash="dashed"), "Fivefold off"),
        *(
            Trace(both[:, k], styles.nth_points(k + 1), name)
            for k, name in enumerate(names(system))
        ),
    ]
    axes = replace(axis, about="measured"), replace(axis, about="model")
    return Chart(*axes, drawn, f"Every {basis} fraction\n" + (subtitle or "model against measured"))


def compose(system: System, options: Options) -> Figure:
    if not system.tie_lines:
        raise NothingToDraw("This view needs tie-lines, and none was measured at this temperature.")
    solute, carrier, solvent = extraction_roles(system.measured_ends)
    masses = np.array(system.molar_masses) if options.by_mass and system.molar_masses else None
    x = ("x" if masses is None else "w") + subscript(solute)

    def table(ends: Array, ratios: Array) -> Array:
        if masses is not None:
            # K itself changes with the basis, by the ratio of the liquids' mean molar masses.
            mean = ends @ masses
            ends, ratios = weighed(ends, masses), ratios * mean[:, :1] / mean[:, 1:]
        selectivity = ratios[:, solute] / ratios[:, carrier]
        rows = np.column_stack([ends[:, 0, solute], ratios[:, solute], selectivity])
        return np.where(np.isfinite(rows), rows, np.nan)

    ends = _ordered(system.measured_ends, solvent, carrier)
    measured, curves = table(ends, ends[:, 1] / ends[:, 0]), []
    diagram, notes = shown_diagram(system, options)
    if isinstance(diagram, Sketch):
        # The model's matches stand for its curve.
        lines = _ordered(shown_model_lines(system, options).ends, solvent, carrier)
        lines = lines[lines[:, 0, solute].argsort()]
        curves.append(table(lines, lines[:, 1] / lines[:, 0]))
    elif isinstance(diagram, TernaryDiagram):
        for index in study(system).regions_with_data:
            lines = _ordered(diagram.regions[index].binodal, solvent, carrier)
            curves.append(table(lines, distribution_coefficients(study(system).isothermal, lines)))
    model, name = joined(curves, 3), names(system)
    about = f"{name[solute]} in liquid I"
    x_axis = Axis.around(x, measured[:, 0], model[:, 0], 0, about=about, margin=0.03)
    headings = (
        ("K", f"Distribution coefficient\nK = {x} in II / {x} in I"),
        ("S", f"Selectivity\nS = K{subscript(solute)} / K{subscript(carrier)}"),
    )
    panels = []
    for column, (symbol, title) in enumerate(headings, 1):
        values = np.concatenate([measured[:, column], model[:, column]])
        values = values[values > 0]
        scale = LOGARITHMIC if values.size and values.max() > 12 * values.min() else LINEAR
        drawn = [
            Trace(model[:, [0, column]], styles.CURVE, "Model"),
            Trace(measured[:, [0, column]], styles.MEASURED.without_line(), "Measured"),
        ]
        panels.append(Chart(x_axis, Axis.around(symbol, values, scale=scale), drawn, title))
    if is_computable(system) and (comparison := study(system).comparison):
        panels.append(_parity(system, comparison, masses))
    caption = (
        f"Liquid I is the one rich in {name[carrier]}, and II the one rich in {name[solvent]}."
    )
    return Figure(
        panels,
        caption,
        len(panels),
        notes=notes,
        can_be_by_mass=True,
        is_by_mass=masses is not None,
    )


VIEW = View(
    "distribution",
    "Distribution",
    "The solute's distribution coefficient, the selectivity, and each fraction against the model's",
    110,
    compose,
    offered=lambda system: system.size == 3 and bool(system.tie_lines),
)
