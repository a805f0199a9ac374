"""The Gibbs energy of mixing, over the triangle or over (x, T)."""

from functools import partial

from gmcal.equilibrium.ternary import TernaryDiagram
from gmcal.models import Liquid
from gmcal.system import System
from gmcal.views import floors, marks, solid_tangents, styles, with_solids
from gmcal.views.axes import Axis
from gmcal.views.field import ColourScale
from gmcal.views.figure import Figure, Mark, Scene, Trace
from gmcal.views.study import melting_of, shown_diagram
from gmcal.views.view import Options, View, always, needs_a_surface
from gmcal.views.words import GIBBS


def compose(system: System, options: Options) -> Figure:
    points = floors.grid(system, options)
    gibbs = floors.sample(system, Liquid.gibbs, points)
    (diagram, notes), lines = shown_diagram(system, options), marks.tie_line_marks(system, options)
    solids: list[Mark] = []
    if whole := melting_of(diagram):
        solids = solid_tangents.over_temperature(system, whole)
    elif system.solids and isinstance(diagram, TernaryDiagram):
        solids = solid_tangents.over_triangle(system, diagram)
    axis = Axis.around(GIBBS, gibbs, 0, *(mark.points[:, -1] for mark in solids), margin=0)
    colours = ColourScale(Axis.around(GIBBS, gibbs, 0, margin=0))
    surface = floors.field(system, Liquid.gibbs, points, gibbs, colours)
    liquids = with_solids.stable_liquids(diagram)
    critical = marks.critical_marks(liquids, stable_only=True)
    found = marks.finding_marks(system, options)
    below = [*with_solids.whole_marks(diagram, plain=True), *lines, *critical, *found]
    binodal = [Trace(marks.binodal(liquids), styles.CURVE, "Binodal")] if liquids else []
    # The model's own tie-lines stay on the floor, where they do not hide the measured ones.
    on_surface = [*binodal, *(m for m in lines if getattr(m, "label", "") != marks.MODEL)]
    above = marks.raised([*on_surface, *critical], partial(floors.evaluate, system, Liquid.gibbs))
    caption = "A true tie-line joins two points of the surface that share one tangent plane."
    if solids:
        below = solid_tangents.on_map(below, solids) if options.flat else below
        caption = (
            "A solid is a point. It saturates the liquids whose tangent planes pass through it."
        )
    return Figure(
        [Scene(floors.floor(system, options, below), axis, [surface], [*above, *solids])],
        caption,
        notes=[*notes, *with_solids.waiting_notes(system)],
    )


VIEW = View(
    "surface",
    "Surface",
    "The surface of the Gibbs energy of mixing, with the tie-lines on it",
    10,
    compose,
    needs_a_surface,
    uses_tie_line=always,
    is_molar=True,
)
