"""The Gibbs energy of mixing, over the triangle or over (x, T)."""

from functools import partial

from gmcal.models import Liquid
from gmcal.system import System
from gmcal.views import floors, marks, styles
from gmcal.views.axes import Axis
from gmcal.views.field import ColourScale
from gmcal.views.figure import Figure, Scene, Trace
from gmcal.views.study import shown_diagram
from gmcal.views.view import Options, View, always, needs_a_surface
from gmcal.views.words import GIBBS


def compose(system: System, options: Options) -> Figure:
    points = floors.grid(system, options)
    gibbs = floors.sample(system, Liquid.gibbs, points)
    axis = Axis.around(GIBBS, gibbs, 0, margin=0)
    surface = floors.field(system, Liquid.gibbs, points, gibbs, ColourScale(axis))
    (diagram, notes), lines = shown_diagram(system, options), marks.tie_line_marks(system, options)
    critical = marks.critical_marks(diagram, stable_only=True)
    found = marks.finding_marks(system, options)
    below = [*marks.region_marks(diagram, plain=True), *lines, *critical, *found]
    binodal = [Trace(marks.binodal(diagram), styles.CURVE, "Binodal")] if diagram else []
    # The model's own tie-lines stay on the floor, where they do not hide the measured ones.
    on_surface = [*binodal, *(m for m in lines if getattr(m, "label", "") != marks.MODEL)]
    above = marks.raised([*on_surface, *critical], partial(floors.evaluate, system, Liquid.gibbs))
    return Figure(
        [Scene(floors.floor(system, options, below), axis, [surface], above)],
        "A true tie-line joins two points of the surface that share one tangent plane.",
        notes=notes,
    )


VIEW = View(
    "surface",
    "Surface",
    "The Gibbs energy of mixing in 3D, with the tie-lines on it and on the floor",
    10,
    compose,
    needs_a_surface,
    uses_tie_line=always,
    is_molar=True,
)
