"""What the model makes of each measured and calculated tie-line."""

from collections.abc import Iterator

import numpy as np

from gmcal.equilibrium.binary import BinaryDiagram
from gmcal.numerics.arrays import Array
from gmcal.system import Solubility
from gmcal.validation.comparison import POOR_RMSD, WRONG_RMSD, are_short, compare
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding, Severity, celsius, fraction, point, tie_lines
from gmcal.validation.rules import rule
from gmcal.validation.traces import FOLD, missed_traces

_REPRODUCED = 0.02
_PREFERENCE = 0.005
# A one-branch point this close to the model's critical temperature counts as near-critical.
_NEAR_CRITICAL_K = 10.0

_NEAR_CRITICAL = (
    "Short tie-lines lie near a critical point, which these models seldom place well, so this "
    "alone does not condemn the parameters."
)


def _by_gravity(faulty: Array, grave: Array) -> Iterator[tuple[Severity, Array]]:
    """The faulty rows: the grave ones as an error, the others as a warning."""
    if np.any(faulty & grave):
        yield "error", np.flatnonzero(faulty & grave)
    if np.any(faulty & ~grave):
        yield "warning", np.flatnonzero(faulty & ~grave)


def _temperature(evidence: Evidence, row: int) -> float:
    return float(evidence.system.tie_line_temperatures_K[row])


@rule(13, can_be_error=True)
def no_split(evidence: Evidence) -> Iterator[Finding]:
    comparison = evidence.comparison
    if comparison is None:
        return
    for severity, rows in _by_gravity(comparison.unsplit, comparison.fails_to_split):
        advice = "The parameters do not describe these data: check their convention, or refit."
        yield Finding(
            "no-split",
            severity,
            f"The model gives one liquid for {tie_lines(rows)}",
            f"Two liquids were measured for {tie_lines(rows)}, but at the midpoint the model is "
            f"one stable liquid, for example at {point(evidence.measured[rows[0]].mean(axis=0))}. "
            + (advice if severity == "error" else _NEAR_CRITICAL),
            tie_line=int(rows[0]),
            temperature_K=_temperature(evidence, rows[0]),
            marks=evidence.measured[rows].mean(axis=1),
        )


@rule(13, can_be_error=True)
def no_saturation(evidence: Evidence) -> Iterator[Finding]:
    """`no-split` for a point with one branch."""
    diagram = evidence.diagram
    if not isinstance(diagram, BinaryDiagram):
        return
    critical = np.array([np.inf, *(point.temperature_K for point in diagram.critical_points)])
    for result in evidence.series:
        if isinstance(result.series, Solubility) and np.isnan(result.model).any():
            temperatures = np.array(result.series.temperature_K)[np.isnan(result.model)]
            distance = np.abs(temperatures[:, None] - critical).min(axis=1)
            worst, near = float(temperatures[distance.argmax()]), distance.max() < _NEAR_CRITICAL_K
            yield Finding(
                "no-split",
                "warning" if near else "error",
                f"The model gives one liquid where {result.series.name} was saturated",
                f"The model has no gap for {len(temperatures)} of the points of the series "
                f"“{result.series.name}”, for example at {celsius(worst)}. "
                + (
                    "They lie near its critical point, which these models seldom place well."
                    if near
                    else "The parameters do not describe these data: check them, or refit."
                ),
                temperature_K=worst,
            )


@rule(17, can_be_error=True)
def not_reproduced(evidence: Evidence) -> Iterator[Finding]:
    rows, calculated = evidence.calculated_rows, evidence.calculated
    if not rows.size or not evidence.is_computable:
        return
    misses = np.abs(compare(evidence.liquid.take(rows), calculated).matched - calculated)
    misses = misses.max(axis=(1, 2))
    long = ~are_short(calculated, evidence.measured)
    for severity, faulty in _by_gravity(misses > _REPRODUCED, long):
        worst = faulty[misses[faulty].argmax()]
        advice = (
            "They are false solutions of the equal-activity equations, or come from other "
            "parameters: look for a misprint, or for another convention."
        )
        yield Finding(
            "not-reproduced",
            severity,
            f"The parameters do not give the calculated {tie_lines(rows[faulty])}",
            f"The workbook's calculated values for {tie_lines(rows[faulty])} differ from the "
            f"equilibrium of these parameters by up to {misses[worst]:.3f} in mole fraction "
            f"(the limit is {_REPRODUCED}). " + (advice if severity == "error" else _NEAR_CRITICAL),
            tie_line=int(rows[worst]),
            temperature_K=_temperature(evidence, rows[worst]),
            marks=calculated[worst],
        )


@rule(33)
def slope_reversed(evidence: Evidence) -> Iterator[Finding]:
    if evidence.comparison is None:
        return
    measured = np.diff(evidence.measured, axis=1)[:, 0]
    model = np.diff(evidence.comparison.matched, axis=1)[:, 0]
    reversed_in = (np.abs(measured) > _PREFERENCE) & (measured * model < 0)
    for component in np.flatnonzero(reversed_in.mean(axis=0) > 0.5).tolist():
        rows, name = np.flatnonzero(reversed_in[:, component]), evidence.system.name_of(component)
        worst = rows[np.abs(measured - model)[rows, component].argmax()]
        yield Finding(
            "slope-reversed",
            "warning",
            f"The model sends {name} to the wrong liquid",
            f"In {len(rows)} of {len(measured)} tie-lines {name} favours one liquid in the data "
            f"and the other in the model (in tie-line {worst + 1}, by "
            f"{abs(measured[worst, component]):.3f} against {abs(model[worst, component]):.3f}). "
            "The tie-lines slope the wrong way, so do not design an extraction with this set.",
            tie_line=int(worst),
            marks=evidence.measured[worst],
        )


@rule(18, can_be_error=True)
def wrong_fit(evidence: Evidence) -> Iterator[Finding]:
    return _misfit(evidence, "error", WRONG_RMSD, np.inf, "The model misses the data")


@rule(34)
def poor_fit(evidence: Evidence) -> Iterator[Finding]:
    return _misfit(evidence, "warning", POOR_RMSD, WRONG_RMSD, "The fit is poor")


def _misfit(
    evidence: Evidence, severity: Severity, above: float, up_to: float, title: str
) -> Iterator[Finding]:
    comparison = evidence.comparison
    if comparison is not None and comparison.rmsd is not None and above < comparison.rmsd <= up_to:
        worst = int(comparison.deviations.argmax())
        yield Finding(
            "poor-fit",
            severity,
            f"{title}, with an RMSD of {comparison.rmsd:.3f}",
            f"The model's tie-lines miss the measured ones by {comparison.rmsd:.4f} in mole "
            f"fraction (RMSD; over {POOR_RMSD} is poor, and over {WRONG_RMSD} wrong), and tie-line "
            f"{worst + 1} by most, {comparison.deviations[worst]:.3f}. Check the data and their "
            "basis, refit, or compare models.",
            tie_line=worst,
            temperature_K=_temperature(evidence, worst),
            marks=evidence.measured[worst],
        )


@rule(34)
def missed_trace(evidence: Evidence) -> Iterator[Finding]:
    system, seen = evidence.system, set[int]()
    for miss in missed_traces(evidence.comparison) if evidence.comparison else ():
        if miss.component in seen:
            continue
        seen.add(miss.component)
        name, typical = system.name_of(miss.component), np.argsort(miss.folds)[len(miss.rows) // 2]
        fold = f"{miss.fold:,.0f}" if 10 <= miss.fold < 1e6 else f"{miss.fold:.2g}"
        row = int(miss.rows[typical])
        # Beside a solid, "solubility" would be taken for that of the solid.
        what = f"fraction of {name} in one liquid" if system.solids else f"solubility of {name}"
        yield Finding(
            "missed-trace",
            "warning",
            f"The model has the {what} {fold} times off",
            f"In the liquid that is {'poorer' if miss.dilute else 'richer'} in {name}, the model's "
            f"fraction of it is off by a factor of {fold} in the median (the limit is {FOLD:g}). "
            f"In tie-line {row + 1} it is {fraction(miss.model[typical])}, against "
            f"{fraction(miss.measured[typical])} measured. The RMSD cannot see this, but an "
            "extraction is designed on it. Refit, with the relative objective if need be.",
            "distribution" if system.size == 3 else "diagram",
            tie_line=row,
            temperature_K=_temperature(evidence, row),
        )
