"""Bubble points: whether they can be judged, and whether their liquids are one."""

from collections.abc import Iterator

import numpy as np

from gmcal.numerics.arrays import Array
from gmcal.system import BubblePoints, VapourLiquid
from gmcal.system.beside import boiling_tie_lines, bubble_points
from gmcal.system.phases import (
    extrapolations,
    has_vapour_pressures,
    missing_vapour_pressures,
    saturation_pressures,
)
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding, Severity, celsius, point
from gmcal.validation.point_test import CONSISTENT, FOLLOWED_PERCENT, point_test
from gmcal.validation.rules import rule
from gmcal.validation.single_liquids import SPLIT_DEEP, SPLIT_SHALLOW, rows_named, split_depths

# A pure liquid's measured pressure may differ by this share: about 0.6 K in its boiling point.
_PURE_ENDS, _PURE = 0.02, 0.9999
_FAR_OUT_OF_RANGE_K = 20.0
# With room for a vapour that is not ideal, and for the rounding of y.
_MOST_ACTIVITY, _LEAST_GAMMA, _PRINTED_Y = 1.5, 0.1, 0.003


def _is_level(series: BubblePoints, rows: Array) -> bool:
    """Across a binary's gap, the vapour and the boiling point stay as they are."""
    y = series.vapours[rows, 0]
    if np.isfinite(y).sum() > 1:
        return bool(np.nanmax(y) - np.nanmin(y) < 0.03)
    t, p = np.take(series.temperature_K, rows), np.take(series.pressure_kPa, rows)
    return bool(np.ptp(t) < 1 and np.ptp(p) < 0.03 * p.max())


@rule(17, can_be_error=True)
def split_while_boiling(evidence: Evidence) -> Iterator[Finding]:
    may_split = any(belief.state == "partially miscible" for belief in evidence.beliefs.values())
    for result in evidence.series:
        series = result.series
        if not isinstance(series, BubblePoints) or result.splits is None or series.ends:
            continue
        depths = split_depths(series, result.splits)
        rows, worst = np.flatnonzero(depths > SPLIT_SHALLOW), int(depths.argmax())
        if not rows.size or (series.size == 2 and (may_split or _is_level(series, rows))):
            continue
        is_doubtful = may_split or bool(evidence.system.tie_lines)
        first, second, *_ = map(point, result.splits.phases(worst))
        yield Finding(
            "split-while-boiling",
            "error" if depths[worst] > SPLIT_DEEP and not is_doubtful else "warning",
            "The model splits a liquid that was measured boiling as one",
            f"One liquid was measured in {rows_named(rows, series)}, but the model splits it: row "
            f"{worst + 1} into {first} and {second}, at {celsius(series.temperature_K[worst])}. "
            + "Unless those rows give the overall composition of two liquids, refit" * is_doubtful
            + "Refit" * (not is_doubtful)
            + " with these bubble points included.",
            series.view,
            marks=series.fractions()[rows],
        )


@rule(36)
def unused_vapour_data(evidence: Evidence) -> Iterator[Finding]:
    if bubble_points(evidence.system) and (lack := missing_vapour_pressures(evidence.system)):
        yield Finding(
            "no-vapour-pressure",
            "warning",
            "The vapour-liquid data could not be checked",
            f"The vapour-liquid data were not compared with the model. {lack} A name that gmcal "
            "knows brings them.",
        )


@rule(37)
def unused_vapours(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    judged = boiling_tie_lines(system)
    if sum(bool(row.vapour) for row in system.tables[0].rows) > (len(judged[1]) if judged else 0):
        why = "with four components that is not done" if system.size == 4 else "it has no pressure"
        yield Finding(
            "vapour-not-judged",
            "note",
            "The vapour of the tie-lines was not judged",
            f"Each row's two liquids were compared with the model. A vapour was not, as {why}.",
        )


@rule(36)
def missed_pure_ends(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    for index, pure in enumerate(system.vapour_pressures):
        ends = [
            (t, p, float(pure.kPa(t)), series)
            for series in bubble_points(system)
            for t, p, x in zip(
                series.temperature_K, series.pressure_kPa, series.fractions(), strict=True
            )
            if pure and x[index] > _PURE
        ]
        # Low pressures are printed with few digits.
        if missed := [end for end in ends if abs(end[2] - end[1]) > _PURE_ENDS * end[1] + 0.02]:
            t, p, given, series = max(missed, key=lambda end: abs(end[2] / end[1] - 1))
            yield Finding(
                "pure-ends",
                "warning",
                f"The vapour pressure of {system.name_of(index)} misses the data's own",
                f"In “{series.name}”, pure {system.name_of(index)} boils at {celsius(t)} and "
                f"{p:.4g} kPa, but its vapour pressure there is given as {given:.4g} kPa. Every "
                "activity coefficient takes up that error. Check the constants and their units.",
                series.view,
            )


@rule(19)
def impossible_pressure(evidence: Evidence) -> Iterator[Finding]:
    """Whatever the model, y P / P^sat is an activity, which in a stable liquid is at most 1."""
    system = evidence.system
    for series in bubble_points(system) if has_vapour_pressures(system) else ():
        x, y = series.fractions(), series.vapours
        ratio = np.array(series.pressure_kPa) / saturation_pressures(system, series.temperature_K)
        too_high = ((y - _PRINTED_Y) * ratio.T > _MOST_ACTIVITY).any(axis=1)
        too_low = ((y + _PRINTED_Y) * ratio.T < _LEAST_GAMMA * x).all(axis=1)
        if (rows := np.flatnonzero(too_high | too_low)).size > series.count / 4:
            activities = ", ".join(f"{a:.2g}" for a in y[rows[0]] * ratio[:, rows[0]])
            yield Finding(
                "impossible-pressure",
                "warning",
                f"The pressures of {series.name} do not suit the vapour pressures",
                f"No model can fit {rows_named(rows, series)}: in row {rows[0] + 1}, y P / Pˢᵃᵗ "
                f"gives the activities {activities}, which no liquid has. Check the unit of the "
                "pressures, the order of the components, and the vapour pressures.",
                series.view,
            )


@rule(39)
def vapour_pressure_out_of_range(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    temperatures = [t for series in bubble_points(system) for t in series.temperature_K]
    if sentences := extrapolations(system, temperatures):
        yield Finding(
            "vapour-pressure-range",
            "warning" if max(sentences.values()) > _FAR_OUT_OF_RANGE_K else "note",
            "A vapour pressure is used outside its range",
            f"{' '.join(sentences)} Give constants that hold there.",
        )


@rule(48)
def consistency(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    for result in evidence.series:
        series, splits = result.series, result.splits
        # The test's g^E is that of one liquid.
        if (
            not isinstance(series, VapourLiquid)
            or splits is None
            or (splits.phase_counts > 1).any()
        ):
            continue
        if not series.is_at_one_condition or (test := point_test(system, series)) is None:
            continue
        severity: Severity = "note"
        ours = result.boiling_errors["y"]
        found = f"A flexible gᴱ, fitted to the pressures of “{series.name}”, misses its y by "
        found += f"{test.y:.2g} on average (the limit is {CONSISTENT:g})"
        if test.y <= CONSISTENT:
            title, verdict = f"{series.name} passes the point test", "so the data are consistent."
            if ours > CONSISTENT:
                title += ", so the model is at fault"
                verdict += f" {system.model.name} misses y by {ours:.2g}: refit, or try another."
        elif test.pressure_percent > FOLLOWED_PERCENT:
            title = f"The point test of {series.name} is inconclusive"
            verdict = (
                f"but it also misses the pressures, by {test.pressure_percent:.2g} %. The test's "
                "own model may be at fault, and not the data."
            )
        else:
            title = f"{series.name} fails the point test"
            severity = "warning" if test.y > 3 * CONSISTENT else "note"
            verdict = (
                "so no model of the liquid can fit both. The data may be at fault; but so may the "
                "vapour pressures, or the model of an ideal vapour, as with acids or at high "
                "pressure."
            )
        yield Finding("point-test", severity, title, f"{found}, {verdict}", series.view)
