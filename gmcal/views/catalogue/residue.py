"""The residue curve map at one pressure."""

from dataclasses import replace

import numpy as np

from gmcal.equilibrium.azeotropes import Azeotrope
from gmcal.equilibrium.residues import ResidueMap
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.validation.finding import celsius, point
from gmcal.views import marks, styles, vapours
from gmcal.views.by_mass import weighed
from gmcal.views.field import joined
from gmcal.views.figure import Conditions, Figure, Mark, Trace
from gmcal.views.floors import floor
from gmcal.views.styles import Style
from gmcal.views.view import Options, View, always
from gmcal.views.words import short, system_title

_UNFINISHED = "A residue curve could not be followed to its end."


def _name(system: System, node: Azeotrope | None) -> str:
    if node is None:
        return "an unknown end"
    if len(node.components) == 1:
        return short(system.name_of(node.components[0]))
    return f"the azeotrope at {celsius(node.temperature_K)}"


def _chosen(system: System, found: ResidueMap, x: Array) -> tuple[list[Mark], bool]:
    """The curve through a liquid, and whether it is whole."""
    (curve,) = found.through(x[None])
    boils = f" boils at {celsius(float(found.surface.bubble_temperatures(x[:, None])[0]))}"
    path = f"Its residue curve, from {_name(system, curve.start)} to {_name(system, curve.end)}"
    return [
        Trace(curve.x, Style("purple", 2.4, arrow=True), path),
        Trace(
            x[None],
            styles.FEED,
            f"Liquid {point(x)}{boils}",
            by_mass=lambda masses: f"Liquid {point(weighed(x, masses))}{boils}",
        ),
    ], curve.is_whole


def compose(system: System, options: Options) -> Figure:
    conditions = Conditions(pressure := vapours.pressure_of(system, options))
    found = vapours.residue_map(system, pressure)
    curves = [] if options.quick else found.curves
    is_whole = all(curve.is_whole for curve in (*curves, *found.boundaries))
    *gaps, vapour_line = vapours.gap_marks(found.surface.gaps)
    two_liquids = [row for row in vapours.rows_at(system, None, pressure) if len(row.liquids) > 1]
    thin = Style("grey", 0.9, arrow=True)
    drawn = [
        *gaps,
        Trace(joined((curve.x for curve in curves), 3), thin, "Residue curves"),
        vapour_line,
        Trace(
            joined((curve.x for curve in found.boundaries), 3),
            replace(thin, colour="red", width=1.9),
            "Distillation boundaries",
        ),
        Trace(
            joined((p.liquids for p in found.points if len(p.liquids) == 2), 3),
            Style("blue", 1.4, "dashed", "square", 6),
            "Liquids of a heterogeneous azeotrope",
        ),
        *vapours.measured_marks(two_liquids, linked=False),
    ]
    if options.feed is not None and len(options.feed) == 3:
        chosen, reached = _chosen(system, found, np.array(options.feed))
        drawn, is_whole = drawn + chosen, is_whole and reached
    drawn += [
        *vapours.node_marks(found.points),
        *marks.finding_marks(system, options),
        *vapours.node_labels(found.points, options),
    ]
    return Figure(
        [floor(system, options, drawn, flashes=True)],
        "The liquid in a still follows the arrows, and crosses no boundary. Click for one curve.",
        title=system_title(system, conditions.words),
        notes=[*vapours.map_notes(system, found), *[_UNFINISHED] * (not is_whole)],
        conditions=conditions,
    )


VIEW = View(
    "residue",
    "Residue curves",
    "The residue curve map, with azeotropes, distillation boundaries and two boiling liquids",
    122,
    compose,
    vapours.needs_a_boiling_ternary,
    vapours.is_boiling_ternary,
    group="Vapour",
    boils=True,
    takes_pressure=always,
)
