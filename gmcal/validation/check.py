"""The verdict on a system's parameters."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gmcal.knowledge.filling import filled
from gmcal.system import System
from gmcal.validation import rules
from gmcal.validation.comparison import root_mean_square
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import (
    Finding,
    Remedy,
    celsius,
    celsius_span,
    missing_masses,
    missing_sizes,
)
from gmcal.validation.fluids.judging import check_fluid
from gmcal.validation.leniency import weighed
from gmcal.validation.report import Report, TieLineResult, gravest_first, verdict_of
from gmcal.validation.rules.chemicals import doubtful_name, suspect_labels, unusual_constant
from gmcal.validation.rules.inputs import suspect_input
from gmcal.validation.rules.pressure import high_pressure
from gmcal.validation.sections import cut_dips, plane_dips


def check(system: System, lookup: bool = True) -> Report:
    """Compute what the parameters predict, prove it, and judge it against what is known.

    Without `lookup`, nothing is known but what the system itself holds.
    """
    system = filled(system, lookup)
    if not system.has_parameters or system.awaits_molar_masses:
        return _without_parameters(system, lookup)
    if system.model.equation.is_of_state:
        return check_fluid(system, lookup)
    return report_on(system, [Evidence(part, lookup) for part in system.isotherms()])


def report_on(system: System, isotherms: Sequence[Evidence]) -> Report:
    """`check`, for a caller that has already looked at some of the evidence."""
    whole = Evidence(system, isotherms[0].lookup)
    each, excuses = weighed(system, isotherms)
    main, *others = map(_check_isotherm, isotherms, each)
    findings = list(main.findings)
    if others:
        findings = [_at_isotherm(system, main, finding, None) for finding in findings]
    seen = {finding.message for finding in main.findings}
    for index, other in enumerate(others):
        findings += [
            _at_isotherm(system, other, finding, index)
            for finding in other.findings
            if finding.message not in seen
        ]
    findings = [*excuses, *findings, *rules.findings(whole, once=True)]
    deviations = [line.deviation for part in (main, *others) for line in part.tie_lines]
    return replace(
        main,
        system=system,
        verdict=verdict_of(system, findings),
        findings=gravest_first(findings),
        rmsd=root_mean_square(np.array(deviations, dtype=float)),
        other_isotherms=tuple(others),
        type_range=whole.type_range,
    )


def _check_isotherm(evidence: Evidence, findings: Sequence[Finding]) -> Report:
    system = evidence.system
    return Report(
        system,
        verdict_of(system, findings),
        gravest_first(findings),
        evidence.comparison.rmsd if evidence.comparison else None,
        _tie_line_results(evidence),
        evidence.diagram,
        {pair: found.gaps for pair, found in evidence.pair_gaps.items()},
        evidence.beliefs,
        evidence.lookup,
        tuple(evidence.series),
    )


def _bare_results(system: System) -> list[TieLineResult]:
    return [
        TieLineResult(ends, float(temperature), np.zeros((0, system.size)))
        for ends, temperature in zip(
            system.measured_ends, system.tie_line_temperatures_K, strict=True
        )
    ]


def _tie_line_results(evidence: Evidence) -> tuple[TieLineResult, ...]:
    results = _bare_results(evidence.system)
    if not results or not evidence.is_finite:
        return tuple(results)
    liquid, rows, comparison = evidence.liquid, evidence.calculated_rows, evidence.comparison
    tangent_at = evidence.measured.copy()
    tangent_at[rows] = evidence.calculated
    dips = zip(cut_dips(liquid, evidence.measured), plane_dips(liquid, tangent_at), strict=True)
    for row, (cut, plane) in enumerate(dips):
        results[row] = replace(results[row], cut=cut, plane=plane)
    # Authors print a feed that did not split as a tie-line of no length, which has no cut.
    rows = rows[np.ptp(evidence.calculated, axis=1).max(axis=1, initial=0) > 0]
    if rows.size:
        for row, cut in zip(rows, cut_dips(liquid.take(rows), tangent_at[rows]), strict=True):
            results[row] = replace(results[row], calculated_cut=cut)
    if comparison is not None:
        deviations = comparison.deviations
        for row in np.flatnonzero(comparison.splits.converged).tolist():
            results[row] = replace(
                results[row],
                model=comparison.model_phases(row),
                deviation=float(deviations[row]),
                proof=evidence.proofs[row],
            )
    return tuple(results)


def _at_isotherm(system: System, part: Report, finding: Finding, index: int | None) -> Finding:
    """A finding of one isotherm, restated for the system that has several."""
    if finding.code == "suspect-input" and not finding.message.startswith("Tie-line"):
        return finding
    # Only an edit that holds for all the isotherms can be offered.
    remedies = tuple(
        Remedy(
            remedy.label,
            system.replace(
                pairs=remedy.system.pairs,
                model=remedy.system.model,
                substances=remedy.system.substances,
            ),
        )
        for remedy in finding.remedies
        if remedy.system.tie_lines == part.system.tie_lines
    )
    finding = replace(finding, remedies=remedies, isotherm=index)
    what, where = "Isotherm", celsius(part.system.temperature_K or 0)
    for series in (one.series for one in part.series if f"“{one.series.name}”" in finding.message):
        if not series.ends:
            # A series has its own temperatures, and goes with whichever isotherm is on show.
            return finding
        what, where = "Tie-lines", celsius_span(series.temperature_K)
    return replace(
        finding, title=f"{finding.title} ({where})", message=f"{what} at {where}: {finding.message}"
    )


def _without_parameters(system: System, lookup: bool) -> Report:
    lack = Finding(
        "no-parameters",
        "note",
        "There are no parameters yet",
        "This system has no parameters, so there is nothing to judge. Type them in, or fit them.",
    )
    if system.awaits_molar_masses:
        title = "Mass fractions need molar masses"
        lack = Finding("no-molar-masses", "warning", title, missing_masses(system))
    elif not system.model.is_blank:
        title = f"{system.model.name} needs {system.model.equation.constants}"
        lack = Finding("no-sizes", "warning", title, missing_sizes(system))
    evidence = Evidence(system, lookup)
    of_input = suspect_labels, suspect_input, doubtful_name, unusual_constant, high_pressure
    findings = gravest_first([lack, *(f for apply in of_input for f in apply(evidence))])
    others = tuple(_without_parameters(other, lookup) for other in system.isotherms()[1:])
    results = tuple(_bare_results(system))
    return Report(
        system, "unchecked", findings, None, results, None, {}, evidence.beliefs, lookup, (), others
    )
