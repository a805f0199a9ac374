"""What the model, or the calculation, could not do."""

from collections.abc import Iterator

import numpy as np

from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding, listed, tie_lines
from gmcal.validation.rules import rule


def unconverged_parts(evidence: Evidence) -> list[str]:
    parts = []
    if evidence.diagram is not None and not evidence.diagram.converged:
        parts.append("the phase diagram")
    if not all(found.converged for found in evidence.pair_gaps.values()):
        parts.append("the gaps of the pairs")
    if evidence.comparison is not None and not evidence.comparison.splits.converged.all():
        rows = np.flatnonzero(~evidence.comparison.splits.converged)
        parts.append(f"the flash of {tie_lines(rows)}")
    return parts


@rule(20)
def not_converged(evidence: Evidence) -> Iterator[Finding]:
    parts = unconverged_parts(evidence)
    if refuted := [row for row, proof in enumerate(evidence.proofs) if proof.is_refuted]:
        parts.append(f"the flash of {tie_lines(refuted)}, which its proof contradicts")
    if parts:
        yield Finding(
            "not-converged",
            "warning",
            "Part of the calculation did not converge",
            f"The calculation did not converge for {listed(parts)}. A region may be missing, so "
            "the absence of other findings is no assurance.",
        )


@rule(51)
def not_proved(evidence: Evidence) -> Iterator[Finding]:
    unproved = {
        row: proof.reason
        for row, proof in enumerate(evidence.proofs)
        if not (proof.holds or proof.is_refuted) and np.isfinite(proof.plane.distance)
    }
    for reason in dict.fromkeys(unproved.values()):
        rows = [row for row in unproved if unproved[row] == reason]
        yield Finding(
            "not-proved",
            "note",
            f"Stability is not proved for {tie_lines(rows)}",
            f"A search found nothing below the model's plane for {tie_lines(rows)}, but the split "
            f"is not proved, because {reason}.",
            tie_line=rows[0],
        )


@rule(52)
def cannot_split(evidence: Evidence) -> Iterator[Finding]:
    model = evidence.system.model
    if not model.equation.can_split:
        yield Finding(
            "cannot-split",
            "note",
            f"{model.name} can never give two liquids",
            f"The {model.name} equation gives one liquid whatever its parameters, so its lack of "
            "a gap says nothing about the mixture. Use it only for liquids known to mix.",
            "binaries",
        )
