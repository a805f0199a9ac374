"""The two parts of g^M: the ideal one, which always favours mixing, and the excess one."""

import numpy as np

from gmcal.models import Liquid
from gmcal.system import System
from gmcal.views import floors, marks
from gmcal.views.axes import Axis
from gmcal.views.field import ColourScale
from gmcal.views.figure import Figure, Mark, Scene, Text
from gmcal.views.view import Options, View, needs_a_surface

_PARTS = {"Ideal part, Σ x ln x": Liquid.ideal, "Excess part, gᴱ/RT": Liquid.excess}


def compose(system: System, options: Options) -> Figure:
    points = floors.grid(system, options)
    values = {name: floors.sample(system, part, points) for name, part in _PARTS.items()}
    axis = Axis.around("g/RT", *values.values(), 0, margin=0)
    colours = ColourScale(axis)
    surfaces = [
        floors.field(system, part, points, values[name], colours, name)
        for name, part in _PARTS.items()
    ]
    names: list[Mark] = []
    for surface in surfaces:
        farthest = np.unravel_index(np.nanargmax(np.abs(surface.values)), surface.values.shape)
        height = surface.values[farthest]
        place = np.append(points[farthest], height)[None]
        names.append(Text(place, surface.label, towards=(0, 1 if height > 0 else -1)))
    floor = floors.floor(system, options, marks.measured_marks(system))
    return Figure(
        [Scene(floor, axis, surfaces, names, elevation=14)],
        "gᴹ is the sum of the two. Liquids split where the excess part bends down the more.",
    )


VIEW = View(
    "contributions",
    "Ideal + excess",
    "The ideal and the excess parts of the Gibbs energy of mixing, in 3D",
    20,
    compose,
    needs_a_surface,
    is_molar=True,
)
