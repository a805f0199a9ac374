"""What solids add to a picture of the liquid, and what a picture that leaves them out must say."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gmcal.equilibrium.flash import split_feeds
from gmcal.equilibrium.melting import MeltingDiagram
from gmcal.equilibrium.ternary import TernaryDiagram
from gmcal.models import Liquid
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.system.beside import solubilities
from gmcal.system.rivals import with_rivals
from gmcal.system.system import ONE_ISOTHERM_K
from gmcal.validation.finding import listed, tie_lines
from gmcal.validation.rules.solids import SUPERSATURATED
from gmcal.validation.saturation import solid_of, supersaturation
from gmcal.views import fields, marks, melting, styles
from gmcal.views.field import joined
from gmcal.views.figure import Mark, Trace
from gmcal.views.marks import Drawn
from gmcal.views.study import chosen_lines, melting_of, study
from gmcal.views.styles import Style
from gmcal.views.view import Options
from gmcal.views.words import short

LIQUID_ALONE = "This view is of the liquid alone"
_ROUNDING = 1e-6
_SATURATED = Style("ink", 1.1, "dotted")


def stable_liquids(diagram: Drawn | None) -> Drawn | None:
    """Without the gaps that a solid hides, as a ternary's diagram is already."""
    whole = melting_of(diagram)
    return whole.stable_liquids if whole else diagram


def whole_marks(diagram: Drawn | None, plain: bool = False) -> list[Mark]:
    """Every field, of liquids or with a solid."""
    if whole := melting_of(diagram):
        return melting.melting_marks(whole, plain)
    liquids = marks.region_marks(diagram, plain)
    if not (isinstance(diagram, TernaryDiagram) and has_solid_fields(diagram)):
        return list(liquids)
    outlines = [*(one.outline for one in diagram.regions), *diagram.three_phase[:, [0, 1, 2, 0]]]
    return [*fields.field_marks(diagram), *fields.spinodal_within(liquids, outlines)]


def solubility_curve(diagram: Drawn) -> Array:
    if whole := melting_of(diagram):
        return melting.liquidus(whole)
    regions = diagram.other_regions if isinstance(diagram, TernaryDiagram) else ()
    return joined((one.binodal[:, one.kinds.index("liquid")] for one in regions), 3)


def has_solid_fields(diagram: Drawn | None) -> bool:
    if whole := melting_of(diagram):
        return any("solid" in one.kinds for one in whole.fields)
    return isinstance(diagram, TernaryDiagram) and bool(
        diagram.other_regions or diagram.other_triangles
    )


def point_marks(system: System, diagram: Drawn | None) -> list[Mark]:
    """The solids themselves, or a binary's invariants."""
    if system.size > 2:
        return fields.solid_marks(system)
    whole = melting_of(diagram)
    return melting.invariant_marks(system, whole) if whole else []


def label_marks(system: System, options: Options, diagram: Drawn | None) -> list[Mark]:
    """They give way to those of a flashed feed."""
    if options.feed or not has_solid_fields(diagram):
        return []
    if isinstance(whole := melting_of(diagram), MeltingDiagram):
        return melting.melting_labels(system, options, whole)
    assert isinstance(diagram, TernaryDiagram)
    phases = with_rivals(system, study(system).isothermal)
    return fields.field_labels(system, options, diagram, phases)


def measured_marks(system: System, temperature_K: float | None) -> list[Trace]:
    """The saturated liquids of a binary, or those of a ternary at this temperature. Two liquids
    that a solid saturates are joined to it."""
    drawn = []
    for index, series in enumerate(solubilities(system)):
        t, label = np.array(series.temperature_K), f"Measured: {short(series.name)}"
        here = np.abs(t - (temperature_K or t)) <= ONE_ISOTHERM_K
        if series.ends:
            solid = solid_of(system, series).composition
            corners = np.array([[first, solid, second] for first, second in series.ends])
            sides = joined(marks.placed(corners, t[:, None])[here], system.size)
            drawn.append(Trace(sides, _SATURATED, label))
        else:
            style = replace(styles.nth_points(index + 2).coloured("ink"), hollow=index % 2 == 1)
            drawn.append(Trace(marks.placed(series.fractions(), t)[here], style, label))
    return drawn


def waiting_notes(system: System) -> list[str]:
    names = [f"“{short(solid.name)}”" for solid in system.solids if not solid.is_known]
    if not (names and system.has_parameters):
        return []
    if len(names) > 1:
        return [f"The solids {listed(names)} have no g yet, so the model leaves them out."]
    return [f"The solid {names[0]} has no g yet, so the model leaves it out."]


def coming_out(system: System, liquid: Liquid, x: Array, allowed: float) -> dict[str, Array]:
    """By the name of each solid that would come out of some of these (n, F) liquids, which.
    `allowed` is the logarithm of a saturation ratio that is let pass."""
    known = [solid for solid in system.solids if solid.is_known]
    if not (known and x.size):
        return {}
    splits = split_feeds(liquid, x)
    over = {solid.name: supersaturation(solid, liquid, splits) > allowed for solid in known}
    return {name: np.flatnonzero(rows) for name, rows in over.items() if rows.any()}


def tie_line_notes(system: System, options: Options) -> list[str]:
    """For a view that tests tie-lines against the liquid alone."""
    if not system.solids or not study(system).is_computable:
        return []
    lines, notes = chosen_lines(system, options), waiting_notes(system)
    given = system.tables[0].rows
    allowed = SUPERSATURATED if given else _ROUNDING
    over = coming_out(system, lines.liquid(system), lines.ends.mean(axis=1).T, allowed)
    for name, found in over.items():
        if rows := [row for row in lines.rows[found] if not given or given[row].solid != name]:
            notes.append(
                f"{LIQUID_ALONE}. The solid “{short(name)}” lies below the plane of "
                f"{tie_lines(rows)}, and would come out."
            )
    return notes


def stream_notes(system: System, streams: Sequence[tuple[str, Array]]) -> list[str]:
    """For an extraction, from the name and the flows of each stream."""
    x = np.transpose([flows / flows.sum() for _, flows in streams])
    if not (found := coming_out(system, study(system).isothermal, x, _ROUNDING)):
        return []
    solids = listed([f"“{short(name)}”" for name in found])
    names = listed([streams[k][0] for k in np.unique(np.concatenate(list(found.values())))])
    return [f"Solid {solids} would come out of {names}, but the stages are those of liquids alone."]
