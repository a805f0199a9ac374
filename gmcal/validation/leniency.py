"""Errors that, on a second look, are no ground to accuse a set."""

from collections.abc import Sequence
from dataclasses import replace

from gmcal.system import System
from gmcal.validation import rules
from gmcal.validation.digits import sound_neighbour
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding, Remedy


def weighed(
    system: System, isotherms: Sequence[Evidence]
) -> tuple[list[list[Finding]], list[Finding]]:
    """The findings of each isotherm, and any further one that excuses their errors."""
    each = [_with_harmless_extremes(evidence, rules.findings(evidence)) for evidence in isotherms]
    errors = [[f for f in findings if f.severity == "error"] for findings in each]
    if not any(errors) or not (other := sound_neighbour(list(zip(isotherms, errors, strict=True)))):
        return each, []
    excuse = Finding(
        "more-digits",
        "warning",
        "More digits are needed to judge these parameters",
        "Taken exactly as printed, the parameters are incoherent. But a set that rounds to the "
        "same digits has no error, so rounding alone may be to blame, and the faults count as "
        "warnings. Do not use the set as it stands: ask for more digits, or refit.",
        remedies=(Remedy("Try such a set", system.replace(model=other)),),
    )
    return [list(map(_as_warning, findings)) for findings in each], [excuse]


def _as_warning(finding: Finding) -> Finding:
    return replace(finding, severity="warning") if finding.severity == "error" else finding


def _with_harmless_extremes(evidence: Evidence, findings: list[Finding]) -> list[Finding]:
    """An absurd γ at infinite dilution does no harm where the set is stable and fits."""
    errors = {finding.code for finding in findings if finding.severity == "error"}
    fits = evidence.has_data and evidence.is_computable
    fits &= not any(finding.code in ("poor-fit", "not-converged") for finding in findings)
    if errors != {"implausible-parameters"} or not fits:
        return findings
    remark = " The set is stable and fits its data, so use it only where they lie."
    return [
        replace(_as_warning(f), message=f.message + remark) if f.severity == "error" else f
        for f in findings
    ]
