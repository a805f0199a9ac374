"""Where NRTL and F-NRTL can put the minimum of a binary's g^M, with the pairs' own."""

from dataclasses import replace

import numpy as np

from gmcal.equilibrium.maps.reach import DEEPEST, Reach, lowest_point, reaches
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.validation.finding import celsius
from gmcal.views import nrtl_maps as maps
from gmcal.views.axes import Axis, Magnified, number
from gmcal.views.catalogue.boundary import why_not
from gmcal.views.field import region
from gmcal.views.figure import Chart, Figure, Mark, Trace, subscript
from gmcal.views.styles import Style
from gmcal.views.view import NothingToDraw, Options, View
from gmcal.views.words import GIBBS, numbered

_ROWS = 500
_LEAST_ALPHA = 0.02
# How far a place with no span at all counts as being from one, in heights of the chart.
_FAR = 0.05


class _Depths(Magnified):
    """Most pairs lie above −1, so that part is spread out."""

    def ticks(self, low: float, high: float, most: int) -> Array:
        sets = [-9, -5, -3, -2, -1, -0.5, -0.2, 0], [-9, -3, -1, -0.3, 0], [-9, -1, 0]
        return self._sparse([np.array(ticks, dtype=float) for ticks in sets], low, high, most + 3)


_DEPTH = Axis(f"Least {GIBBS}", DEEPEST, 0.0, _Depths(1.0))


def _inside(spans: list[Array], rows: Array) -> Array:
    """How far each row is inside a span of each column, so that the zero lies on their ends."""
    columns = []
    for low, high in (_DEPTH.position(np.maximum(one, 2 * DEEPEST)).T[:, :, None] for one in spans):
        # An end on the chart's edge is no border.
        low, high = np.where(low < 1e-9, -1, low), np.where(high > 0.99, 2, high)
        inside = np.minimum(rows - low, high - rows)
        columns.append(inside.max(axis=0) if len(inside) else np.full(len(rows), -_FAR))
    return np.array(columns).T


def _shades(reach: Reach) -> list[Mark]:
    rows = np.linspace(0, 1, _ROWS)
    grid = np.stack(np.meshgrid(reach.x, _DEPTH.value(rows)), axis=-1)
    one, every = (_inside(spans, rows) for spans in (reach.one_liquid, reach.any_curve))
    one_liquid, any_curve = region(grid, one, 0, np.inf), region(grid, every, 0, np.inf)
    edge = np.array([[0, 0], [1, 0], [1, DEEPEST], [0, DEEPEST], [0, 0], [np.nan] * 2])
    # Rings within rings are holes.
    return [
        Trace(one_liquid, Style("sky", fill=0.3), "As one liquid"),
        Trace(np.vstack([any_curve, one_liquid]), Style("amber", fill=0.5), "Only with a split"),
        Trace(np.vstack([edge, any_curve]), Style("grey", fill=0.06), "Not at all"),
        Trace(one_liquid, Style("blue", 1.2)),
    ]


def compose(system: System, options: Options) -> Figure:
    chosen = maps.placed(system, maps.chosen_pair(system, options))
    alpha, temperature = (
        maps.family_shown(chosen.family, options).mean_alpha,
        system.typical_temperature_K,
    )
    if abs(alpha) < _LEAST_ALPHA:
        raise NothingToDraw(
            "As α nears 0, gᴱ becomes symmetric and NRTL's reach shrinks to a line. "
            f"The map needs an α of {_LEAST_ALPHA} or more, of either sign."
        )
    marks, notes = list[Mark](), []
    for one in (maps.placed(system, pair) for pair in system.all_pairs):
        name = numbered(system, one.pair) if system.size > 2 else f"At {celsius(temperature)}"
        x, depth = lowest_point(system.liquid(temperature).face(one.pair))
        family = replace(one.family, alpha=alpha)
        marks.append(replace(one, name=name).mark(np.array([x, depth]), family))
        if not depth >= DEEPEST:
            notes.append(f"{name}: the least {GIBBS} is {number(depth)}, which is off the map.")
    across = Axis("x" + (subscript(0) if system.size == 2 else "ᵢ"), 0, 1, about="at the minimum")
    return Figure(
        [
            Chart(across, _DEPTH, [*_shades(reach), *marks], f"{name}, α = {number(alpha)}")
            for name, reach in zip(("NRTL", "F-NRTL"), reaches(alpha, options.quick), strict=True)
        ],
        "Outside the colours no τ gives gᴹ such a minimum, so no fit can; F-NRTL reaches further.",
        2,
        notes=notes,
        alpha=alpha,
    )


VIEW = View(
    "reach",
    "Reach",
    "Where NRTL and F-NRTL can put the minimum of a pair's gᴹ",
    162,
    compose,
    why_not,
    points=maps.pair_labels,
    is_molar=True,
    group=maps.GROUP,
    shows_one_pair=True,
)
