"""g^M minus a tie-line's plane, magnified round zero so that the least dip shows."""

from dataclasses import replace
from functools import partial

import numpy as np

from gmcal.models import Liquid
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.views import floors, marks, planes
from gmcal.views.axes import magnified_around, number
from gmcal.views.figure import Figure, Mark, Scene, Text
from gmcal.views.view import Options, View, always
from gmcal.views.with_solids import tie_line_notes
from gmcal.views.words import system_title


def compose(system: System, options: Options) -> Figure:
    notes = tie_line_notes(system, options)
    system, options = planes.at_own_temperature(system, options)
    return replace(_compose(system, options), title=system_title(system), notes=notes)


def _compose(system: System, options: Options) -> Figure:
    chosen = planes.chosen_planes(system, options)
    worst = planes.worst_of(chosen)
    if len(chosen) == 1 and worst.is_on_edge:
        return planes.along_edge(system, worst, magnified=True)
    heights = np.array([plane.dip.plane for plane in chosen])

    def distance(liquid: Liquid, x: Array) -> Array:
        """To the highest of the planes, which is negative wherever any of them cuts."""
        values = liquid.gibbs(x) - (heights @ x).max(axis=0)
        return np.where(np.abs(values) < 1e-11, 0.0, values)

    points = floors.grid(system, options, np.vstack([worst.ends, worst.dip.at]))
    values = floors.sample(system, distance, points)
    axis = magnified_around(planes.DISTANCE, np.append(values, worst.dip.largest), 0.01, margin=0)
    field = floors.field(system, distance, points, values, floors.signed_colours(axis))
    deepest = worst.deepest()
    lines: list[Mark] = [*(plane.tie_line() for plane in chosen), deepest]
    depth = [
        Text(at[None], number(worst.dip.largest, 3), "red", (0, -1), keeps_inside=True)
        for at in deepest.points
    ]
    sheet, outline = floors.level_sheet(points, worst.label if len(chosen) == 1 else "Plane")
    above = marks.raised([worst.tie_line(), deepest], partial(floors.evaluate, system, distance))
    title = planes.title(chosen) if len(chosen) == 1 else f"The highest of {len(chosen)} planes"
    floor = floors.floor(system, options)
    scene = Scene(floor, axis, [field], [outline, *above], [sheet], title, True, 16)
    drawn = [*lines, *depth, *marks.finding_marks(system, options)]
    chart = replace(
        floor,
        marks=drawn,
        field=field,
        title=f"Sum of negative differences {number(worst.dip.sum, 3)}",
    )
    if len(chosen) > 1:
        dips = f"; tie-line {worst.row + 1} dips most" * bool(worst.dip.largest)
        chart = replace(chart, title=(title if options.flat else "The same from above") + dips)
    elif options.flat:
        chart = replace(chart, title=f"{title}: {worst.sums}")
    return Figure([scene, chart], planes.caption(worst), 2)


VIEW = View(
    "distance",
    "Distance",
    "The surface minus a tie-line's plane, with every dip below it marked",
    90,
    compose,
    planes.needs_a_ternary,
    uses_tie_line=always,
    tests_tie_line=True,
    has_plane=True,
)
