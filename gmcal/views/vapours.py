"""What the views of the vapour share: their conditions, their doubts and their marks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import get_args

import numpy as np

from gmcal.equilibrium.azeotropes import Azeotrope, FixedPoints, NodeKind, fixed_points
from gmcal.equilibrium.boiling_gaps import BoilingGaps
from gmcal.equilibrium.residues import ResidueMap
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array, distinct
from gmcal.system import System
from gmcal.system.beside import bubble_points, has_vapour, usual_pressure_kPa
from gmcal.system.equilibria import beyond_ideal
from gmcal.system.kinds import BubblePoints
from gmcal.system.phases import extrapolations, missing_vapour_pressures, require_pressure
from gmcal.validation.finding import celsius
from gmcal.views import styles
from gmcal.views.field import joined
from gmcal.views.figure import Mark, Text, Trace, Triangle
from gmcal.views.marks import closed
from gmcal.views.study import is_computable
from gmcal.views.styles import Style
from gmcal.views.view import NothingToDraw, Options, needs_parameters
from gmcal.views.words import NOT_CONVERGED, NOT_FINITE

NO_VAPOUR_MEASURED = "No vapour was measured: this is a prediction, and an azeotrope may be false."
LIQUID = styles.MEASURED.without_line()
VAPOUR = replace(LIQUID, marker="triangle", hollow=True, size=7)
_PAIR = replace(LIQUID, marker="square", size=5.5)
VEIL = Style("purple", fill=0.3)
# Measurements are drawn together if their pressures differ by this share, and their temperatures
# by this much. Beside an azeotrope, half a kelvin already changes the whole diagram.
_ONE_ISOBAR, _ONE_ISOTHERM_K = 0.02, 0.1
_NODES: dict[NodeKind, Style] = {
    "unstable node": Style("red", marker="down", size=13),
    "saddle": Style("red", marker="diamond", size=12),
    "stable node": Style("red", marker="circle", size=11),
}


def is_boiling_ternary(system: System) -> bool:
    return system.size == 3 and has_vapour(system)


def needs_a_vapour(system: System) -> str | None:
    if system.size == 4:
        return "The vapour of four components is not drawn. Open one face as a ternary."
    return missing_vapour_pressures(system) or needs_parameters(system)


def needs_a_boiling_ternary(system: System) -> str | None:
    return (
        "This view is for three components: see VLE."
        if system.size == 2
        else needs_a_vapour(system)
    )


def require_finite(system: System) -> None:
    if not is_computable(system):
        raise NothingToDraw(NOT_FINITE)


def pressure_of(system: System, options: Options) -> float:
    if options.pressure_kPa is None:
        return usual_pressure_kPa(system)
    require_pressure(options.pressure_kPa)
    return options.pressure_kPa


@lru_cache(maxsize=4)
def fixed_points_of(system: System, pressure_kPa: float) -> FixedPoints:
    require_finite(system)
    return fixed_points(system, pressure_kPa=pressure_kPa)


@lru_cache(maxsize=4)
def residue_map(system: System, pressure_kPa: float) -> ResidueMap:
    return ResidueMap(system, fixed_points_of(system, pressure_kPa), pressure_kPa)


def vapour_doubts(system: System, temperatures_K: Sequence[float], highest_kPa: float) -> list[str]:
    # Tie-lines say next to nothing of a pair that mixes, and so of its azeotrope.
    is_guess = system.has_data and not bubble_points(system)
    return [
        *beyond_ideal(highest_kPa),
        *extrapolations(system, temperatures_K),
        *[NO_VAPOUR_MEASURED] * is_guess,
    ]


def boiling_notes(
    system: System, temperatures_K: Sequence[float], highest_kPa: float = 0
) -> list[str]:
    """Measured pressures need not be given: the verdict speaks of those."""
    left_out = ["Solids are left out of this view."] * bool(system.solids)
    return [*vapour_doubts(system, temperatures_K, highest_kPa), *left_out]


def map_notes(system: System, found: ResidueMap) -> list[str]:
    doubts = [found.fixed.doubt(system), NOT_CONVERGED * (not found.surface.converged)]
    temperatures = [point.temperature_K for point in found.points]
    return [*filter(None, doubts), *boiling_notes(system, temperatures, found.surface.pressure_kPa)]


@dataclass(frozen=True, eq=False)
class Row:
    """A bubble point. `x` is its `liquids` together, and `y` is NaN if it was not analysed."""

    series: str
    number: int
    temperature_K: float
    pressure_kPa: float
    liquids: Array
    y: Array
    x: Array


def rows_of(one: BubblePoints) -> list[Row]:
    columns = one.temperature_K, one.pressure_kPa, one.fractions(), one.vapours
    return [
        Row(one.name, k + 1, t, p, np.array(one.ends[k]) if one.ends else x[None], y, x)
        for k, (t, p, x, y) in enumerate(zip(*columns, strict=True))
    ]


def measured_rows(system: System) -> list[Row]:
    return [row for series in bubble_points(system) for row in rows_of(series)]


def rows_at(system: System, temperature_K: float | None, pressure_kPa: float | None) -> list[Row]:
    """Those that were measured there. None stands for any."""
    return [
        row
        for row in measured_rows(system)
        if abs(row.temperature_K - (temperature_K or row.temperature_K)) <= _ONE_ISOTHERM_K
        if abs(row.pressure_kPa / (pressure_kPa or row.pressure_kPa) - 1) <= _ONE_ISOBAR
    ]


def measured_marks(rows: Sequence[Row], *, linked: bool = True) -> list[Mark]:
    """A ternary's liquids and vapours, which are `linked` by thin lines."""
    links = [np.stack([x, row.y]) for row in rows for x in row.liquids if linked]
    alone, pairs = ([row.liquids for row in rows if len(row.liquids) == n] for n in (1, 2))
    return [
        Trace(joined(links, 3), Style("ink", 0.6, opacity=0.35)),
        Trace(joined(pairs, 3), replace(_PAIR, width=1.1 * linked), "Measured: two liquids"),
        Trace(np.reshape(alone, (-1, 3)), LIQUID, "Measured: liquid"),
        Trace(np.reshape([row.y for row in rows], (-1, 3)), VAPOUR, "Measured: vapour"),
    ]


def gap_marks(gaps: BoilingGaps, *, filled: bool = True) -> list[Mark]:
    """Where the boiling liquid is two or three, and the vapours that those give. On a contour
    map, they must not be `filled`."""
    three = styles.THREE_LIQUIDS if filled else replace(styles.THREE_LIQUIDS, fill=0)
    outlines = [
        np.vstack([one.liquids[:, 0], one.liquids[::-1, 1], one.liquids[:1, 0]])
        for one in gaps.regions
    ]
    fan = [line for one in gaps.regions for line in one.liquids[_spaced(one.liquids)]]
    sides = [one.liquids[:, side] for one in gaps.regions for side in (0, 1)]
    return [
        Trace(joined(outlines * filled, 3), styles.TWO_LIQUIDS, "Boils as two liquids"),
        Trace(closed(gaps.triangles.liquids), three, "Boils as three liquids"),
        Trace(joined(fan, 3), styles.FAN, "Model tie-lines, boiling", False),
        Trace(joined(sides, 3), replace(styles.CURVE, width=1.4), "Boiling binodal", not filled),
        vapour_line([one.vapours for one in gaps.regions]),
    ]


def vapour_line(parts: Sequence[Array], width: int = 3) -> Trace:
    return Trace(joined(parts, width), Style("green", 4.2, opacity=0.8), "Vapour line")


def _spaced(lines: Array) -> list[int]:
    return distinct(lines, 0.085)


def node_marks(points: Sequence[Azeotrope]) -> list[Mark]:
    """By kind. A pure component has the same shape as an azeotrope, in black."""
    marks: list[Mark] = []
    for kind in get_args(NodeKind):
        for is_pure in (False, True):
            own = [p.x for p in points if p.kind == kind and (len(p.components) == 1) == is_pure]
            style = replace(_NODES[kind], colour="ink", size=8) if is_pure else _NODES[kind]
            label = f"Pure, {kind}" if is_pure else f"Azeotrope, {kind}"
            marks.append(Trace(np.reshape(own, (-1, 3)), style, label))
    return marks


def node_labels(points: Sequence[Azeotrope], options: Options) -> list[Mark]:
    """Each one's temperature; and for the figure's table, each azeotrope with all that it is."""
    triangle, marks = Triangle((), options.right_triangle), list[Mark]()
    for point in points:
        at, words = point.x[None], f"{point.temperature_K - ZERO_CELSIUS:.2f} °C".replace("-", "−")
        right, up = triangle.to_plane(np.full(3, 1 / 3) - point.x).tolist()
        if len(point.components) == 1:
            # Beside its corner, clear of the component's name.
            is_square = options.right_triangle
            beside = ((1.0, 0.0), (1.0, 1.0), (1.0 if is_square else -1.0, 1.0))[
                point.components[0]
            ]
            marks.append(Text(at, words, "ink", beside))
            continue
        towards = (right, up) if len(point.components) == 2 else (1.0, 1.0)
        how = "Heterogeneous" if point.is_heterogeneous else "Homogeneous"
        label = f"{how} azeotrope, {point.kind}, {celsius(point.temperature_K)}"
        marks += [Text(at, words, "red", towards), Trace(at, Style(), label, False)]
    return marks
