"""NRTL's spinodal as a surface over the plane of τ, and its outline from above."""

from dataclasses import replace

import numpy as np

from gmcal.equilibrium.gaps import pair_states
from gmcal.equilibrium.maps.spinodal_surface import level_curves, spinodal_surface
from gmcal.system import System
from gmcal.views import nrtl_maps as maps
from gmcal.views import styles
from gmcal.views.axes import Axis
from gmcal.views.catalogue.boundary import why_not
from gmcal.views.field import ColourScale, joined
from gmcal.views.figure import Chart, Figure, Mark, Scene, Shell, Trace, subscript
from gmcal.views.styles import Style
from gmcal.views.view import Options, View

_LEVELS = {
    0.05: Style("grey", 1.1, "dotted"),
    0.25: Style("grey", 1.1, "dashed"),
    0.5: Style("ink", 0.9),
    0.75: Style("amber", 1.3, "long"),
    0.95: Style("amber", 1.3, "dash-dot"),
}


def compose(system: System, options: Options) -> Figure:
    pairs = [maps.placed(system, pair) for pair in system.all_pairs]
    family = maps.family_shown(
        maps.placed(system, maps.chosen_pair(system, options)).family, options
    )
    limits = maps.tau_limits(np.array([one.taus for one in pairs]))
    height = Axis("x" + (subscript(0) if system.size == 2 else "ᵢ"), 0.0, 1.0)

    outline = Trace(maps.gap_lines(family, limits, options.quick)[0], styles.CURVE, "Boundary")
    levels = [
        Trace(joined(level_curves(family, limits, x)), style, f"{height.symbol} = {x}")
        for x, style in _LEVELS.items()
    ]
    points = [one.mark(one.taus, family) for one in pairs]
    upright: list[Mark] = []
    for one in pairs:
        if one.family == family and not one.notes(limits):
            (state,) = pair_states(family.liquids(*one.taus[:, None]))
            ends = np.array([[*one.taus, x] for x in (0, 1)])
            crossings = np.array([[*one.taus, x] for x in state.concave.ravel()]).reshape(-1, 3)
            upright.append(Trace(ends, Style(one.style.colour, 1.6)))
            upright.append(Trace(crossings, replace(styles.INFLECTION, size=8), "Inflection"))

    surface = spinodal_surface(family, limits, options.quick)
    shell = Shell(surface.points, surface.triangles, ColourScale(height), "Spinodal, g″ = 0")
    floor = Chart(*maps.tau_axes(system.all_pairs, limits), [outline, *points], square=True)
    title = f"g″ = 0 for {maps.family_title(family)}"
    return Figure(
        [
            Scene(floor, height, (), upright, title=title, beside_map=True, shells=[shell]),
            replace(floor, marks=[*levels, outline, *points], title=f"{title}, from above"),
        ],
        "A pair splits if its upright line pierces the surface, whose outline is the boundary.",
        2,
        notes=[note for one in pairs for note in one.notes(limits)],
        alpha=family.mean_alpha,
    )


VIEW = View(
    "spinodal",
    "Spinodal surface",
    "Where NRTL's g″ is zero, over the plane of τ",
    160,
    compose,
    why_not,
    points=maps.pair_labels,
    is_molar=True,
    group=maps.GROUP,
    shows_one_pair=True,
)
