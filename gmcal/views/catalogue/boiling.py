"""A ternary's measured bubble points against the model's."""

from dataclasses import replace

import numpy as np

from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.system.beside import bubble_points
from gmcal.system.kinds import BubblePoints
from gmcal.system.phases import missing_vapour_pressures
from gmcal.validation.series import SeriesResult, compare_series, in_vapour
from gmcal.views import marks, styles, vapours
from gmcal.views.axes import Axis, number
from gmcal.views.field import joined
from gmcal.views.figure import Chart, Figure, Mark, Panel, Trace
from gmcal.views.floors import floor
from gmcal.views.study import is_computable, model_notes
from gmcal.views.styles import Style
from gmcal.views.view import NothingToDraw, Options, View
from gmcal.views.words import names, short, system_title


def _parity(symbol: str, unit: str, difference_unit: str, points: list[Trace]) -> list[Chart]:
    """None if nothing was both measured and computed."""
    pairs = np.vstack([np.zeros((0, 2)), *(trace.points for trace in points)])
    pairs = pairs[np.isfinite(pairs).all(axis=1)]
    if not len(pairs):
        return []
    misses, axis = np.abs(pairs[:, 1] - pairs[:, 0]), Axis.around(symbol, pairs, unit=unit)
    mean, largest = (
        f"{number(m, 2)} {difference_unit}".strip() for m in (misses.mean(), misses.max())
    )
    diagonal = Trace(np.array([[axis.low] * 2, [axis.high] * 2]), styles.GUIDE)
    return [
        Chart(
            replace(axis, about="measured"),
            replace(axis, about="model"),
            [diagonal, *points],
            f"|Δ{symbol}|: mean {mean}, largest {largest}",
        )
    ]


def _charts(system: System, rows: list[vapours.Row], results: list[SeriesResult]) -> list[Chart]:
    """Each series is compared in whichever of T and P it did not hold still."""
    levels: dict[bool, list[Trace]] = {False: [], True: []}
    for index, result in enumerate(results):
        series = result.series
        assert isinstance(series, BubblePoints)
        if series.is_isothermal:
            points = np.column_stack([series.pressure_kPa, result.model])
        else:
            points = np.column_stack([series.temperature_K, result.temperature_K]) - ZERO_CELSIUS
        levels[series.is_isothermal].append(
            Trace(points, styles.nth_points(index + 3), short(series.name))
        )
    y = np.stack([np.array([row.y for row in rows]), _vapours(results)], axis=2)
    fractions = [
        Trace(y[:, k], replace(styles.nth_points(k), size=6), f"y, {name}")
        for k, name in enumerate(names(system))
        if in_vapour(y[..., 0], y[..., 1])[k]
    ]
    return [
        *_parity("T", "°C", "K", levels[False]),
        *_parity("P", "kPa", "kPa", levels[True]),
        *_parity("y", "", "", fractions),
    ]


def _vapours(results: list[SeriesResult]) -> Array:
    return np.vstack([result.y for result in results])


def _model_marks(rows: list[vapours.Row], results: list[SeriesResult]) -> list[Mark]:
    """Each of the model's vapours is joined to the measured one, or with none to its liquid."""
    y = _vapours(results)
    links = [
        np.stack([r.x if np.isnan(r.y[0]) else r.y, own]) for r, own in zip(rows, y, strict=True)
    ]
    pairs = [
        result.splits.phases(k)
        for result in results
        if result.splits is not None
        for k in np.flatnonzero(result.splits.converged & (result.splits.phase_counts > 1)).tolist()
    ]
    return [
        Trace(
            joined((np.vstack([x, x[: len(x) > 2]]) for x in pairs), 3),
            replace(styles.MODEL, width=0.8, size=6),
            "Model: liquids that split",
        ),
        Trace(joined(links, 3), Style("purple", 1)),
        Trace(y, Style("purple", marker="cross", size=5), "Model: vapour"),
    ]


def compose(system: System, options: Options) -> Figure:
    shown = bubble_points(system)
    if not shown:
        raise NothingToDraw(" ".join(model_notes(system)) or "No bubble point was measured.")
    if options.point is not None and options.point < len(shown):
        shown = [shown[options.point]]
    rows = [row for series in shown for row in vapours.rows_of(series)]
    notes = [*model_notes(system), *filter(None, [missing_vapour_pressures(system)])]
    drawn, charts = vapours.measured_marks(rows), list[Chart]()
    if is_computable(system) and not notes:
        results = [compare_series(series, system) for series in shown]
        drawn, charts = [*_model_marks(rows, results), *drawn], _charts(system, rows, results)
        failed = sum(int(np.isnan(r.model + r.temperature_K).sum()) for r in results)
        notes += [f"The model's bubble point was not found for {failed} of the rows."] * (
            failed > 0
        )
        notes += vapours.boiling_notes(system, [row.temperature_K for row in rows])
    panels: list[Panel] = [floor(system, options, drawn + marks.finding_marks(system, options))]
    panels += charts
    return Figure(
        panels,
        "The model's vapours should meet the measured ones, and the points lie on the diagonals.",
        min(len(panels), 2),
        title=system_title(system, ""),
        notes=notes,
        leads=len(panels) == 3,
    )


VIEW = View(
    "boiling",
    "Bubble points",
    "The measured bubble points and their vapours against the model's",
    121,
    compose,
    lambda system: None if system.size == 3 else "This view is for three components.",
    lambda system: system.size == 3 and bool(bubble_points(system)),
    points=lambda system: [short(series.name) for series in bubble_points(system)],
    group="Vapour",
    boils=True,
)
