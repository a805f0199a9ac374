"""Three-liquid regions and islands, against the data."""

from collections.abc import Iterator

import numpy as np

from gmcal.equilibrium.ternary import TernaryDiagram
from gmcal.numerics.arrays import Array
from gmcal.numerics.contours import are_inside
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding, listed, point, tie_lines
from gmcal.validation.rules import rule


def _liquids(phases: Array) -> str:
    return listed([point(x) for x in phases])


@rule(15, can_be_error=True)
def false_three_phase(evidence: Evidence) -> Iterator[Finding]:
    comparison = evidence.comparison
    if comparison is None or comparison.triangles:
        return
    rows = np.flatnonzero((comparison.splits.phase_counts > 2) & comparison.splits.converged)
    if rows.size:
        phases = comparison.splits.phases(rows[0])
        yield Finding(
            "false-three-phase",
            "error",
            f"The model gives {len(phases)} liquids for {tie_lines(rows)}",
            f"Two liquids were measured for {tie_lines(rows)}, but at the midpoint the model "
            f"gives {len(phases)}: {_liquids(phases)} for tie-line {rows[0] + 1}. The data show no "
            "such region. Refit with a stability test.",
            tie_line=int(rows[0]),
            marks=phases,
        )


@rule(16, can_be_error=True)
def missing_three_phase(evidence: Evidence) -> Iterator[Finding]:
    comparison = evidence.comparison
    if comparison is None:
        return
    for triangle, model in zip(comparison.triangles, comparison.model_triangles, strict=True):
        if model is None:
            yield Finding(
                "missing-three-phase",
                "error",
                "The model lacks the measured three-liquid region",
                f"The data have three liquids together, {_liquids(triangle.liquids)} "
                f"({tie_lines(triangle.rows)}), but the model has no tie-triangle. Refit with the "
                "triangle included.",
                tie_line=triangle.rows[0],
                marks=triangle.liquids,
            )


@rule(32)
def unconfirmed_region(evidence: Evidence) -> Iterator[Finding]:
    diagram, comparison = evidence.diagram, evidence.comparison
    if not isinstance(diagram, TernaryDiagram) or comparison is None:
        return
    liquids = evidence.measured.reshape(-1, 3)

    def advice(outline: Array) -> str:
        inside = np.flatnonzero(are_inside(outline[:, :2], liquids[:, :2]))
        if not inside.size:
            return (
                "and no measurement touches it. Measure a mixture inside it, or refit without it."
            )
        return (
            f"which the data do not show. The liquid {point(liquids[inside[0]])} of tie-line "
            f"{inside[0] // 2 + 1} was measured as one liquid, and lies inside it. Refit."
        )

    for index, region in enumerate(diagram.regions):
        if region.is_island and index not in evidence.regions_with_data:
            widest = region.binodal[
                np.abs(np.diff(region.binodal, axis=1)).sum(axis=(1, 2)).argmax()
            ]
            yield Finding(
                "unconfirmed-region",
                "warning",
                "The model has an island that the data do not confirm",
                f"The model has a closed two-liquid island, widest between {_liquids(widest)}, "
                + advice(region.outline),
                marks=widest,
            )
    touched = [model for model in comparison.model_triangles if model is not None]
    touched += list(comparison.splits.x[comparison.splits.phase_counts == 3])
    for triangle in diagram.three_phase:
        if not any(np.allclose(triangle.mean(axis=0), x.mean(axis=0), atol=1e-5) for x in touched):
            yield Finding(
                "unconfirmed-region",
                "warning",
                "The model has a three-liquid region that the data do not confirm",
                f"The model has a three-liquid region with corners {_liquids(triangle)}, "
                + advice(triangle),
                marks=triangle,
            )
