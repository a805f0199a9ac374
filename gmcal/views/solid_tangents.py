"""Solids as points beside the liquid's g, with the tangent lines that join them to it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gmcal.equilibrium.melting import MeltingDiagram
from gmcal.equilibrium.pair_fields import PairFields
from gmcal.equilibrium.ternary import TernaryDiagram
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.system.rivals import with_rivals
from gmcal.views import fields, marks, melting
from gmcal.views.axes import number
from gmcal.views.field import joined
from gmcal.views.figure import Mark, Text, Trace
from gmcal.views.study import study
from gmcal.views.styles import Style
from gmcal.views.words import short

TANGENT = Style("green", 1.2)
LABEL = "Tangent from a solid"
_TEMPERATURES = 9


def _heights(phases: Phases, x: Array, names: Sequence[str]) -> Array:
    """g for (lines, phases, components), of the solid where one is named and else of the liquid."""
    levels = {solid.name: solid.level for solid in phases.solids.values()}
    own = [levels[n] if n else phases.liquid.gibbs(x[:, k].T) for k, n in enumerate(names)]
    return np.stack([np.broadcast_to(g, len(x)) for g in own], axis=1)


def over_triangle(system: System, diagram: TernaryDiagram) -> list[Mark]:
    phases = with_rivals(system, study(system).isothermal)

    def lifted(x: Array, names: Sequence[str]) -> Array:
        return np.dstack([x, _heights(phases, x, names)])

    lines = [line for one in diagram.other_regions for line in lifted(one.tie_lines, one.names)]
    planes = [lifted(one.x[None], one.names)[0, [0, 1, 2, 0]] for one in diagram.other_triangles]
    curves = [lifted(r.binodal, r.names)[:, r.kinds.index("liquid")] for r in diagram.other_regions]
    drawn: list[Mark] = [
        Trace(joined(lines, 4), Style("green", 0.9), LABEL),
        Trace(joined(planes, 4), Style("amber", 1.8), "Plane of three phases"),
        Trace(joined(curves, 4), fields.SOLUBILITY, "Solubility curve"),
    ]
    symbols = fields.solid_symbols(system.solids)
    for solid in phases.solids.values():
        point, symbol = np.append(solid.composition, solid.level)[None], symbols[solid.name]
        label = f"{symbol}: {short(solid.name)}, g/RT = {number(float(solid.level))}"
        drawn += [Trace(point, fields.SOLID, label), Text(point, symbol)]
    return drawn


def on_map(floor: Sequence[Mark], solids: Sequence[Mark]) -> list[Mark]:
    """For a contour map: the floor without the fills that would muddy it, and with the solids."""
    bare = [
        replace(m, style=replace(m.style, fill=0)) if isinstance(m, Trace) else m
        for m in floor
        if not (isinstance(m, Trace) and m.style.fill and not m.style.width)
    ]
    points = [m for m in solids if isinstance(m, Trace) and m.style == fields.SOLID]
    return [*bare, *(replace(m, points=m.points[:, :-1]) for m in points)]


def over_temperature(system: System, diagram: MeltingDiagram) -> list[Mark]:
    """Each solid is a line along T, drawn where it is stable."""

    def lifted(x1: Array, t: Array, names: Sequence[str]) -> Array:
        heights = _heights(with_rivals(system, system.liquid(t)), np.dstack([x1, 1 - x1]), names)
        return np.dstack([marks.t_x(x1, t[:, None]), heights])

    sides: dict[str, list[Array]] = {}
    tangents, wanted = list[Array](), np.linspace(*diagram.range_K, _TEMPERATURES)
    for one in (one for one in diagram.fields if "solid" in one.kinds):
        t = one.temperature_K
        lines = lifted(np.column_stack([one.low, one.high]), t, one.names)
        for side, name in enumerate(one.names):
            sides.setdefault(name, []).append(lines[:, side])
        tangents += list(lines[np.searchsorted(t, wanted[(wanted >= t[0]) & (wanted <= t[-1])])])
    three = [
        lifted(one.phases[None, :, 0], np.array([one.temperature_K]), one.names)[0]
        for one in diagram.invariants
        if len(one.phases) == 3
    ]
    drawn: list[Mark] = [
        Trace(joined(tangents, 3), Style("green", 0.9), LABEL),
        Trace(joined(three, 3), melting.THREE_PHASES, "Three phases"),
        Trace(joined(sides.pop("", []), 3), fields.SOLUBILITY, "Liquidus"),
    ]
    for name, parts in sides.items():
        drawn.append(Trace(joined(parts), Style("ink", 2.6), "Solid"))
        drawn.append(Text(parts[0][:1], short(name), towards=(0, -1)))
    return drawn


def on_pair(phases: Phases, state: PairFields, style: Style) -> tuple[Trace, dict[str, Array]]:
    """For two components at one temperature: the tangents, and each solid's point by its name."""
    lines = [
        np.column_stack([ends[:, 0], _heights(phases, ends[None], phases.names(which))[0]])
        for ends, which in zip(state.ends, state.which, strict=True)
        if which.any()
    ]
    points = {
        solid.name: np.array([[solid.composition[0], float(solid.level)]])
        for solid in phases.solids.values()
        if np.isfinite(solid.level)
    }
    return Trace(joined(lines), style, LABEL), points
