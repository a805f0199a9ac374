"""g^M sheared so that a tie-line's plane is level; beside a tangent, that at the other end."""

from dataclasses import replace
from functools import partial

import numpy as np

from gmcal.equilibrium.tangent import tangent_plane
from gmcal.system import System
from gmcal.views import floors, marks, planes
from gmcal.views.axes import Axis
from gmcal.views.figure import Figure, Scene, Sheet
from gmcal.views.study import study
from gmcal.views.styles import Style
from gmcal.views.view import Options, View, always
from gmcal.views.with_solids import tie_line_notes
from gmcal.views.words import system_title


def compose(system: System, options: Options) -> Figure:
    notes = tie_line_notes(system, options)
    system, options = planes.at_own_temperature(system, options)
    return replace(_compose(system, options), title=system_title(system), notes=notes)


def _compose(system: System, options: Options) -> Figure:
    chosen = planes.chosen_planes(system, options)
    plane = planes.worst_of(chosen)
    if plane.is_on_edge:
        return planes.along_edge(system, plane, magnified=False)
    points = floors.grid(system, options, np.vstack([plane.ends, plane.dip.at]))
    values = floors.sample(system, plane.distance, points)
    level, outline = floors.level_sheet(points, plane.label)
    sheets, end = [level], plane.dip.end
    if end is not None and (other := plane.ends[1 - end]).min() > 0:
        corners = level.points[..., :3]
        tilt = tangent_plane(study(system).isothermal, other) - plane.dip.plane
        tilted = np.dstack([corners, corners @ tilt])
        name = f"Tangent at end {'I' * (2 - end)}"
        sheets.append(Sheet(tilted, Style("purple", fill=0.22), name))
    # The far corners rise so high that they would flatten the part beside the tie-line.
    hump = floors.evaluate(
        system, plane.distance, np.linspace(plane.ends[0], plane.ends[1], 21)
    ).max()
    top = min(
        np.nanmax(values), max(5 * hump, -3 * plane.dip.largest, np.nanpercentile(values, 30))
    )
    axis = Axis.around(planes.DISTANCE, plane.dip.largest, top, -0.04 * top, margin=0)
    field = floors.field(system, plane.distance, points, values, floors.signed_colours(axis))
    below = [plane.tie_line(), plane.deepest()]
    above = [outline, *marks.raised(below, partial(floors.evaluate, system, plane.distance))]
    title = f"{planes.title(chosen)}: {plane.sums}"
    scene = Scene(
        floors.floor(system, options, below), axis, [field], above, sheets, title, False, 16
    )
    return Figure([scene], planes.caption(plane))


VIEW = View(
    "plane",
    "Plane",
    "The surface sheared so that a tie-line's plane is level, in 3D",
    80,
    compose,
    planes.needs_a_ternary,
    uses_tie_line=always,
    tests_tie_line=True,
    has_plane=True,
    is_molar=True,
)
