"""The marks of a phase diagram, shared by the views that show one or stand on one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from gmcal.equilibrium.binary import Band, BinaryDiagram
from gmcal.equilibrium.sketch import GRID, Sketch
from gmcal.equilibrium.ternary import TernaryDiagram
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array
from gmcal.system import CriticalTemperatures, System
from gmcal.system.system import ONE_ISOTHERM_K
from gmcal.validation.finding import celsius, fraction
from gmcal.views import styles
from gmcal.views.by_mass import with_w1
from gmcal.views.field import joined, region, zero_lines
from gmcal.views.figure import Mark, Trace
from gmcal.views.study import (
    TieLines,
    calculated_lines,
    measured_lines,
    shown_model_lines,
    uses_model,
)
from gmcal.views.styles import Style
from gmcal.views.view import Options
from gmcal.views.words import short

MEASURED, CALCULATED, MODEL = "Measured", "Calculated (workbook)", "Model (matched)"
Drawn: TypeAlias = TernaryDiagram | BinaryDiagram | Sketch


def t_x(x1: ArrayLike, temperature_K: ArrayLike) -> Array:
    """Points of a binary's diagram."""
    return np.stack(np.broadcast_arrays(x1, np.subtract(temperature_K, ZERO_CELSIUS)), axis=-1)


def placed(x: Array, temperature_K: ArrayLike | None) -> Array:
    """Compositions as points of their system's diagram."""
    if x.shape[-1] > 2:
        return x
    return t_x(x[..., 0], np.nan if temperature_K is None else temperature_K)


def segments(lines: TieLines) -> Array:
    ends = placed(lines.ends, lines.temperatures_K[:, None])
    return joined(ends, ends.shape[2])


def raised(marks: Sequence[Mark], height: Callable[[Array], ArrayLike]) -> list[Mark]:
    """The marks of a floor, lifted into the scene above it."""
    return [replace(m, points=np.column_stack([m.points, height(m.points)])) for m in marks]


def tie_line_marks(system: System, options: Options) -> list[Mark]:
    """The model's, the workbook's and the measured tie-lines, with the chosen one picked out."""
    marks: list[Mark] = []
    is_needed = system.tie_lines or options.tie_line is not None
    by_model = shown_model_lines(system, options) if is_needed else measured_lines(system)
    if options.tie_line is not None:
        among = by_model if uses_model(system, options) else measured_lines(system)
        label = f"Tie-line {options.tie_line + 1}"
        marks.append(Trace(segments(among.only(options.tie_line)), styles.SELECTED, label))
    for lines, style, label in (
        (by_model if system.tie_lines else None, styles.MODEL, MODEL),
        (calculated_lines(system), styles.CALCULATED, CALCULATED),
        (measured_lines(system), styles.MEASURED, MEASURED),
    ):
        if lines and system.size == 2:
            # The three kinds lie on top of one another, so they share one thin line.
            if label == MEASURED:
                marks.append(Trace(segments(lines), Style("ink", 0.6, opacity=0.4)))
            marks.append(Trace(segments(lines), style.without_line(), label))
        elif lines:
            marks.append(Trace(segments(lines), style, label))
    return [*marks, *_series_marks(system)]


def _series_marks(system: System) -> list[Mark]:
    marks: list[Mark] = []
    for index, series in enumerate(one for one in system.series if one.is_liquid_liquid):
        style, temperatures = styles.nth_points(index + 1).coloured("ink"), series.temperature_K
        if isinstance(series, CriticalTemperatures):
            # With no composition, it is a line across the diagram.
            spans = [
                t_x([0, 1] if x is None else [x], t)
                for x, t in zip(series.x1, temperatures, strict=True)
            ]
            points = joined(spans)
            style = Style("ink", 0.9, dash="dotted") if None in series.x1 else style
        elif system.size == 2:
            points = t_x(series.saturated[:, 0], temperatures)
        else:
            apart = np.abs(np.subtract(temperatures, system.typical_temperature_K))
            points = series.saturated[apart <= ONE_ISOTHERM_K]
        marks.append(Trace(points, style, f"Measured: {short(series.name)}"))
    return marks


def measured_marks(system: System) -> list[Mark]:
    style = styles.MEASURED.without_line() if system.size == 2 else styles.MEASURED
    return [Trace(segments(measured_lines(system)), style, MEASURED)]


def _branches(bands: Sequence[Band]) -> list[Array]:
    return [t_x(side, band.temperature_K) for band in bands for side in (band.low, band.high)]


def outline(band: Band) -> Array:
    low, high = _branches([band])
    return np.vstack([low, high[::-1], low[:1]])


def binodal(diagram: Drawn) -> Array:
    if isinstance(diagram, Sketch):
        return zero_lines(GRID, diagram.dip)
    if isinstance(diagram, BinaryDiagram):
        return joined(_branches(diagram.regions))
    return joined((one.binodal[:, side] for one in diagram.regions for side in (0, 1)), 3)


def spinodal(diagram: Drawn) -> Array:
    if isinstance(diagram, Sketch):
        return zero_lines(GRID, diagram.sigma)
    if isinstance(diagram, BinaryDiagram):
        return joined(_branches(diagram.spinodal))
    return joined(diagram.spinodal, 3)


def closed(shapes: Array) -> Array:
    """(shapes, corners, n) as outlines."""
    return joined(np.concatenate([shapes, shapes[:, :1]], axis=1), shapes.shape[2])


def region_marks(diagram: Drawn | None, plain: bool = False) -> list[Trace]:
    """The regions of two and three liquids, their curves and, unless `plain`, the spinodal."""
    if diagram is None:
        return []
    if isinstance(diagram, BinaryDiagram):
        outlines = joined(map(outline, diagram.regions))
        marks = [Trace(outlines, styles.TWO_LIQUIDS, "Two liquids")]
    else:
        if isinstance(diagram, Sketch):
            # The triangles, as rings within rings, are holes.
            area = np.vstack([region(GRID, diagram.dip, -np.inf, 0), closed(diagram.three_phase)])
            fan = list(diagram.tie_lines)
        else:
            area = joined((one.outline for one in diagram.regions), 3)
            fan = [line for one in diagram.regions for line in one.tie_lines]
        marks = [
            Trace(area, styles.TWO_LIQUIDS, "Two liquids"),
            Trace(closed(diagram.three_phase), styles.THREE_LIQUIDS, "Three liquids"),
            Trace(joined(fan, 3), styles.FAN, "Model tie-lines"),
        ]
    return [
        *marks,
        *[Trace(spinodal(diagram), styles.SPINODAL, "Spinodal")] * (not plain),
        Trace(binodal(diagram), styles.CURVE, "Binodal"),
    ]


def critical_marks(diagram: Drawn | None, stable_only: bool = False) -> list[Mark]:
    if diagram is None or isinstance(diagram, Sketch):
        return []
    if isinstance(diagram, BinaryDiagram):
        return [
            Trace(
                t_x([p.x1], p.temperature_K),
                replace(styles.CRITICAL, marker="diamond" if p.kind == "UCST" else "down"),
                f"{words}, x₁ = {fraction(p.x1)}",
                by_mass=with_w1(words, p.x1),
            )
            for p in diagram.critical_points
            for words in [f"{p.kind} {celsius(p.temperature_K)} ({p.temperature_K:.2f} K)"]
        ]
    return [
        Trace(
            np.array([p.x for p in diagram.plait_points if p.stable == stable]).reshape(-1, 3), *how
        )
        for stable, how in (
            (False, (styles.UNSTABLE_CRITICAL, "Plait point, not stable")),
            (True, (styles.CRITICAL, "Plait point")),
        )
        if stable or not stable_only
    ]


def finding_marks(system: System, options: Options) -> list[Mark]:
    """Rings round the places that the chosen finding names."""
    finding = options.finding
    if finding is None or finding.marks.shape[1:] != (system.size,):
        return []
    temperatures = np.full(len(finding.marks), finding.temperature_K or np.nan)
    if system.size == 2 and system.tie_lines:
        # A finding has one temperature, but may mark the midpoints of several rows.
        same = np.isclose(
            finding.marks[:, :1], system.measured_ends[:, :, 0].mean(axis=1), 0, 1e-12
        )
        own = system.tie_line_temperatures_K[same.argmax(axis=1)]
        temperatures = np.where(same.any(axis=1), own, temperatures)
    return [Trace(placed(finding.marks, temperatures), styles.FINDING, finding.title)]
