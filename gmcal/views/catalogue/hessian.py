"""Where the surface is not convex: σ for a ternary, g″ for a binary."""

from dataclasses import replace

import numpy as np

from gmcal.equilibrium.gaps import scaled_curvature
from gmcal.equilibrium.spinodal import determinant_curves, scaled_sigma
from gmcal.models import Liquid
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.views import floors, marks, styles
from gmcal.views.axes import magnified_around
from gmcal.views.field import joined
from gmcal.views.figure import Figure, Mark, Scene, Trace
from gmcal.views.study import shown_diagram, study
from gmcal.views.styles import Style
from gmcal.views.view import Options, View, needs_a_surface


def _curvature(liquid: Liquid, x: Array) -> Array:
    return scaled_sigma(liquid, x) if liquid.size == 3 else scaled_curvature(liquid, x[0])


def compose(system: System, options: Options) -> Figure:
    is_ternary = system.size == 3
    points = floors.grid(system, options)
    values = floors.sample(system, _curvature, points)
    # Both diverge at the edges. These factors take that away and leave the sign alone.
    symbol, name = ("x₁x₂x₃σ", "σ") if is_ternary else ("x₁x₂g″", "g″")
    axis = magnified_around(symbol, values, largest_knee=1.0)
    field = floors.field(system, _curvature, points, values, floors.signed_colours(axis))
    diagram, notes = shown_diagram(system, options)
    critical = marks.critical_marks(diagram)
    zero = marks.spinodal(diagram) if diagram else np.zeros((0, system.size))
    level: list[Mark] = [Trace(zero, Style("ink", 2), f"Spinodal, {name} = 0"), *critical]
    curves: list[Mark] = []
    if diagram:
        curves.append(Trace(marks.binodal(diagram), replace(styles.CURVE, width=1.3), "Binodal"))
    if diagram and is_ternary and not options.quick:
        delta, delta_star = determinant_curves(study(system).isothermal)
        curves.append(Trace(joined(delta, 3), Style("green", 1.5, "dashed"), "δ = 0"))
        curves.append(Trace(joined(delta_star, 3), Style("purple", 1.7, "dotted"), "δ* = 0"))
    sheet, outline = floors.level_sheet(points, f"Plane {name} = 0")
    above = [outline, *marks.raised(level, lambda points: 0 * points[:, 0])]
    scene = Scene(floors.floor(system, options), axis, [field], above, [sheet], beside_map=True)
    caption = (
        "The liquid is unstable where g″ is negative; the spinodal closes at a critical point."
    )
    if is_ternary:
        caption = "The liquid is unstable where σ is negative. At a plait point σ = δ = δ* = 0."
    chart = replace(floors.floor(system, options, [*curves, *level]), field=field)
    return Figure([scene, chart], caption, 2, notes=notes)


VIEW = View(
    "hessian",
    "Hessian",
    "The curvature of the surface: the spinodal, and the plait or critical points on it",
    50,
    compose,
    needs_a_surface,
)
