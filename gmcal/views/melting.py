"""The marks of a binary's diagram with its solids."""

from dataclasses import replace

import numpy as np

from gmcal.equilibrium.melting import MeltingDiagram
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.validation.finding import fraction
from gmcal.views import fields, marks
from gmcal.views.by_mass import weighed_first, with_w1
from gmcal.views.field import joined
from gmcal.views.figure import Mark, Text, Trace
from gmcal.views.solid_words import invariant_words
from gmcal.views.styles import Marker, Style
from gmcal.views.view import Options
from gmcal.views.words import short

THREE_PHASES = Style("ink", 1.3)
_METASTABLE = Style("blue", 1.1, "dotted")
_MARKERS: dict[str, Marker] = {"eutectic": "down", "monotectic": "circle", "peritectic": "triangle"}


def liquidus(diagram: MeltingDiagram) -> Array:
    return joined(marks.t_x(*branch.T) for branch in diagram.liquidus)


def melting_marks(diagram: MeltingDiagram, plain: bool = False) -> list[Mark]:
    """The fields and their curves; unless `plain`, the spinodal and any metastable binodal too."""
    stable = diagram.stable_liquids
    drawn = fields.fill_marks(
        (one.kinds, marks.outline(one)) for one in diagram.fields if "solid" in one.kinds
    )
    if diagram.hides_a_gap and not plain:
        drawn.append(
            Trace(marks.binodal(diagram.liquid), _METASTABLE, "Binodal, if no solid forms")
        )
    drawn += fields.spinodal_within(
        marks.region_marks(stable, plain), map(marks.outline, stable.regions)
    )
    lines = [
        marks.t_x(one.phases[[0, -1], 0], one.temperature_K)
        for one in diagram.invariants
        if len(one.phases) == 3
    ]
    # A compound is a field of no width, between those on its two sides.
    lines += [
        marks.t_x(one.low[0], one.temperature_K[[0, -1]])
        for one in diagram.fields
        if one.kinds[0] == "solid" and one.low[0] > 0
    ]
    return [
        *drawn,
        Trace(joined(lines), THREE_PHASES, "Three phases, or a compound", in_legend=False),
        Trace(liquidus(diagram), fields.SOLUBILITY, "Liquidus"),
    ]


def invariant_marks(system: System, diagram: MeltingDiagram) -> list[Mark]:
    """Each at its middle phase, with its temperature in the legend."""
    symbols, drawn = fields.solid_symbols(system.solids), list[Mark]()
    for one in diagram.invariants:
        x1, t = float(one.phases[1, 0]), one.temperature_K
        words = invariant_words(one)
        if len(one.phases) == 2:
            words = f"{symbols[one.names[1]]}: {words}"
            drawn.append(Trace(marks.t_x([x1], t), replace(fields.SOLID, size=7.5), words))
        else:
            style = Style("red", marker=_MARKERS.get(one.kind, "star"), size=9)
            label = f"{words}, x₁ = {fraction(x1)}"
            drawn.append(Trace(marks.t_x([x1], t), style, label, by_mass=with_w1(words, x1)))
    return drawn


def melting_labels(system: System, options: Options, diagram: MeltingDiagram) -> list[Mark]:
    symbols, (low, high) = fields.solid_symbols(system.solids), diagram.range_K
    masses = np.array(system.molar_masses if options.by_mass and system.molar_masses else [1.0, 1])
    across, up = (np.indices((50, 50)).reshape(2, -1) + 0.5) / 50
    spots = marks.t_x(weighed_first(across, 1 / masses), low + up * (high - low))

    def to_plane(points: Array) -> Array:
        x1, t = points.T
        return np.column_stack([weighed_first(x1, masses), t / (high - low)])

    named = [
        (fields.formula(one.kinds, one.names, symbols), marks.outline(one))
        for one in diagram.fields
    ]
    border = marks.t_x([0, 1, 1, 0, 0], [low, low, high, high, low])
    feet = {one.names[0]: one for one in reversed(diagram.fields) if one.kinds[0] == "solid"}
    compounds = [
        Text(marks.t_x(one.low[:1], one.temperature_K[0]), f"{symbols[name]}: {short(name)}")
        for name, one in feet.items()
        if one.low[0] > 0
    ]
    return [*fields.placed_labels(named, border, spots, ["L"] * len(spots), to_plane), *compounds]
