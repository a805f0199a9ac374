"""The azeotropes that NRTL gives a pair, over the plane of τ, and the T-x-y at one point of it."""

from dataclasses import replace

import numpy as np

from gmcal.equilibrium.maps.azeotropes import AzeotropeMap, Behaviour, Boiling, azeotrope_map
from gmcal.equilibrium.maps.family import Family
from gmcal.equilibrium.vapour import vapour_diagram
from gmcal.errors import ConvergenceError
from gmcal.knowledge.filling import with_vapour_pressure
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.system.vapour_pressure import KILOPASCALS
from gmcal.validation.finding import celsius
from gmcal.views import nrtl_maps as maps
from gmcal.views.axes import Axis, number
from gmcal.views.catalogue import boundary
from gmcal.views.catalogue.vle import model_marks
from gmcal.views.field import region
from gmcal.views.figure import Chart, Figure, Handle, Mark, Text, Trace, subscript
from gmcal.views.styles import Style
from gmcal.views.view import NothingToDraw, Options, View
from gmcal.views.words import NO_VAPOUR_PRESSURES, fraction_axis, names, numbered

# The letters in each region, its words in the legend, and its shade.
_REGIONS = {
    Behaviour.LOW: ("L", "low-boiling", Style("sky", fill=0.4)),
    Behaviour.HIGH: ("H", "high-boiling", Style("red", fill=0.2)),
    Behaviour.HETEROGENEOUS: ("Het", "heterogeneous", Style("green", fill=0.14)),
    Behaviour.LOW_AND_HIGH: ("L+H", "two azeotropes", Style("amber", fill=0.7)),
    Behaviour.HETEROGENEOUS_AND_HIGH: (
        "Het+H",
        "two, one heterogeneous",
        Style("purple", fill=0.5),
    ),
    Behaviour.THREE_OR_MORE: ("3+", "three or more", Style("blue", fill=0.6)),
    Behaviour.NEVER_BOILS: ("?", "does not boil", Style("grey", fill=0.3)),
}
_PROBE = Style("ink", marker="circle", size=19, hollow=True)
# A region has its letters if a square of this share of the map's side fits in it.
_ROOM = 0.05
# A shorter stretch of a three-phase line has no room for its name.
_LONG_LINE = 0.3


def _vapour_pressures(system: System, pair: tuple[int, int], pressure_kPa: float) -> Boiling | str:
    """The system's own, or else the tables'; failing that, what is wrong."""
    pures = []
    for index in pair:
        # The second look-up asks for an equation that holds where the first one boils.
        at, name = system.typical_temperature_K, names(system)[index]
        for _ in range(2):
            pure = with_vapour_pressure(system.substances[index], (at, at)).vapour_pressure
            if pure is None:
                return f"The map needs the vapour pressure of {name}, and none is known."
            at = float(Boiling((pure, pure), pressure_kPa).boiling_points_K[0])
            if not 0 < at < np.inf:
                return f"By its vapour pressure, {name} never boils at {number(pressure_kPa)} kPa."
        assert pure is not None
        pures.append(pure)
    return Boiling(tuple(pures), pressure_kPa)


def _roomiest(is_inside: Array) -> tuple[int, int] | None:
    """The row and column deepest inside a region, if that is deep enough for its letters."""
    stride = max(len(is_inside) // 80, 1)
    core, depth = is_inside[::stride, ::stride], 0
    while True:
        rows = core[:-2] & core[1:-1] & core[2:]
        if not (inner := rows[:, :-2] & rows[:, 1:-1] & rows[:, 2:]).any():
            break
        core, depth = inner, depth + 1
    if 2 * depth * stride < _ROOM * len(is_inside):
        return None
    places = np.argwhere(core)
    row, column = stride * (places[len(places) // 2] + depth)
    return int(row), int(column)


def _regions(found: AzeotropeMap) -> tuple[list[Mark], list[Mark]]:
    grid = np.stack(np.meshgrid(found.tau, found.tau), axis=-1)
    shades, letters = list[Mark](), list[Mark]()
    for kind in map(Behaviour, np.unique(found.behaviour)):
        is_inside, short = found.behaviour == kind, "none"
        if kind in _REGIONS:
            short, words, style = _REGIONS[kind]
            # A mean over neighbours takes the steps out of the border.
            share = np.pad(is_inside, 1, mode="edge") / 16
            share = share[:-2] + 2 * share[1:-1] + share[2:]
            share = share[:, :-2] + 2 * share[:, 1:-1] + share[:, 2:]
            shades.append(Trace(region(grid, share, 0.49, 2), style, f"{short}: {words}"))
        if place := _roomiest(is_inside):
            letters.append(Text(grid[place][None], short, towards=(0, 0)))
    return shades, letters


def _boiling_chart(
    system: System, pair: tuple[int, int], family: Family, boiling: Boiling, taus: Array
) -> tuple[Chart, list[str]]:
    cold, hot = sorted(boiling.boiling_points_K.tolist())
    binary = System(
        [system.components[k] for k in pair],
        family.model(*taus.tolist()),
        temperature_range_K=(cold - 1, hot + 1),
        vapour_pressures=boiling.pures,
    )
    marks, notes = list[Mark](), []
    try:
        diagram = vapour_diagram(binary, pressure_kPa=boiling.pressure_kPa)
        marks = model_marks(diagram, False, pair[0])
        # What comes and goes is named in place: a legend that grew would move the map in mid-drag.
        marks[2:] = [replace(m, in_legend=False) if isinstance(m, Trace) else m for m in marks[2:]]
        for line in diagram.three_phase_lines:
            end = max(line.liquids, key=lambda x: abs(x - line.y1))
            if abs(end - line.y1) > _LONG_LINE:
                place = np.array([[(2 * end + line.y1) / 3, line.temperature_K - ZERO_CELSIUS]])
                marks.append(Text(place, "two liquids", "grey", (0, 1)))
    except ConvergenceError:
        notes.append("The bubble points at the ring could not be computed.")
    own = subscript(pair[0])
    across = replace(fraction_axis(system, pair[0]), symbol=f"x{own}, y{own}")
    up = Axis.around("T", *(mark.points[:, 1] for mark in marks), unit="°C", margin=0.12)
    values = (
        f"τ{subscript(*k)} = {number(t, 3)}" for k, t in zip((pair, pair[::-1]), taus, strict=True)
    )
    return Chart(across, up, marks, f"At the ring: {', '.join(values)}", square=True), notes


def _extrapolations(system: System, pair: tuple[int, int], boiling: Boiling) -> list[str]:
    return [
        f"The vapour pressure of {names(system)[k]} is used beyond its range, "
        f"{celsius(pure.range_K[0])} to {celsius(pure.range_K[1])}."
        for k, pure in zip(pair, boiling.pures, strict=True)
        if pure.range_K
        and any(not pure.range_K[0] <= t <= pure.range_K[1] for t in boiling.boiling_points_K)
    ]


def compose(system: System, options: Options) -> Figure:
    pair, pressure = (
        maps.chosen_pair(system, options),
        (system.pressure_atm or 1) * KILOPASCALS["atm"],
    )
    if isinstance(boiling := _vapour_pressures(system, pair, pressure), str):
        raise NothingToDraw(boiling)
    temperature = float(boiling.boiling_points_K.mean())
    own = maps.placed(system, pair, temperature)
    own = replace(
        own, name=f"The pair at {celsius(round(temperature - ZERO_CELSIUS) + ZERO_CELSIUS)}"
    )
    family, limits = maps.family_shown(own.family, options), maps.tau_limits(own.taus)
    probe = np.clip(options.probe or own.taus, *limits)

    shades, letters = _regions(azeotrope_map(family, boiling, limits, options.quick))
    one_gap, two_gaps = maps.gap_lines(family, limits, options.quick)
    marks = [
        *shades,
        Trace(one_gap, Style("ink", 1.2), "First gap"),
        Trace(two_gaps, Style("ink", 1.2, "dotted"), "Second gap"),
        *letters,
        own.mark(own.taus, family),
        Trace(probe[None], _PROBE),
    ]
    title = f"{maps.family_title(family)}, {number(pressure)} kPa"
    handles = [Handle(None, (float(probe[0]), float(probe[1])))]
    plane = Chart(*maps.tau_axes([pair], limits), marks, title, square=True, handles=handles)
    chart, notes = _boiling_chart(system, pair, family, boiling, probe)
    return Figure(
        [plane, chart],
        "Drag the ring, or click the map, to see how the pair would boil. No parameter changes.",
        2,
        title=f"Azeotropes that {system.model.name} can give {numbered(system, pair)}",
        notes=[*own.notes(limits), *_extrapolations(system, pair, boiling), *notes],
        alpha=family.mean_alpha,
    )


def why_not(system: System) -> str | None:
    known = [one for one in system.substances if one.name or one.vapour_pressure]
    unnamed = None if known[1:] else f"{NO_VAPOUR_PRESSURES} Name them, and it is looked up."
    return boundary.why_not(system) or unnamed


VIEW = View(
    "azeotrope-map",
    "Azeotrope map",
    "The azeotropes that NRTL can give a pair, over the plane of τ",
    161,
    compose,
    why_not,
    points=maps.pair_labels,
    is_molar=True,
    group=maps.GROUP,
    shows_one_pair=True,
)
