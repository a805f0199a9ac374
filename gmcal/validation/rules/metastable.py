"""Tie-lines with equal activities that are nevertheless not the equilibrium."""

from collections.abc import Iterator

import numpy as np

from gmcal.equilibrium.proof import TOLERANCE
from gmcal.equilibrium.split import equal_activities
from gmcal.equilibrium.steps import log_fractions
from gmcal.equilibrium.tangent import deepest, tangent_plane
from gmcal.models import Liquid
from gmcal.numerics.arrays import Array
from gmcal.validation.comparison import Comparison, match_liquids
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding, point, tie_lines
from gmcal.validation.rules import rule

_NEAR = 0.03
_DISTINCT = 1e-3


@rule(14, can_be_error=True)
def metastable_tie_line(evidence: Evidence) -> Iterator[Finding]:
    comparison = evidence.comparison
    if comparison is None:
        return
    rows = np.concatenate([np.arange(len(evidence.measured)), evidence.calculated_rows])
    given = np.concatenate([evidence.measured, evidence.calculated])
    solved, miss = _nearest_solutions(evidence.liquid.take(rows), given)
    suspect = (miss <= _NEAR) & ~_at_a_confirmed_triangle(comparison, rows, solved)
    rows, solved = rows[suspect], solved[suspect]
    liquid = evidence.liquid.take(rows)
    depth, ln_x = deepest(liquid, tangent_plane(liquid, solved.T).min(axis=1), solved.T)
    if np.any(depth < -TOLERANCE):
        worst, named = np.nanargmin(depth), tie_lines(set(rows[depth < -TOLERANCE]))
        below = np.exp(ln_x[:, worst])
        yield Finding(
            "metastable-tie-line",
            "error",
            f"The model's match for {named} is metastable",
            f"Beside {named} the model has two liquids with equal activities, but they are not "
            f"its equilibrium: the Gibbs surface dips below their tangent plane, by "
            f"{-depth[worst]:.2g} RT at {point(below.round(12))} for tie-line {rows[worst] + 1}. "
            "A flash finds another split. Refit with a stability test.",
            "distance" if evidence.system.size == 3 else "cut",
            tie_line=int(rows[worst]),
            temperature_K=float(evidence.system.tie_line_temperatures_K[rows[worst]]),
            marks=below[None],
        )


def _solutions(liquid: Liquid, given: Array, feeds: Array) -> tuple[Array, Array]:
    ln_x, converged = equal_activities(liquid, log_fractions(feeds.T), log_fractions(given.T))
    solved = np.exp(ln_x).T
    converged &= np.abs(solved[:, 0] - solved[:, 1]).max(axis=1) > _DISTINCT
    return solved, np.where(converged, np.abs(solved - given).max(axis=(1, 2)), np.inf)


def _nearest_solutions(liquid: Liquid, given: Array) -> tuple[Array, Array]:
    """The solution through each midpoint or, where that just misses, a closer one beside it."""
    solved, miss = _solutions(liquid, given, given.mean(axis=1))
    rows, size = np.flatnonzero((miss > _NEAR) & (miss < 3 * _NEAR)), given.shape[2]
    if rows.size and size > 2:
        shifts = np.concatenate([step * np.eye(size) for step in (-0.025, -0.01, 0.01, 0.025)])
        each = np.repeat(rows, len(shifts))
        feeds = np.maximum(given[each].mean(axis=1) + np.tile(shifts, (len(rows), 1)), 0)
        beside, misses = _solutions(
            liquid.take(each), given[each], feeds / feeds.sum(axis=1)[:, None]
        )
        best = misses.reshape(len(rows), -1).argmin(axis=1) + np.arange(len(rows)) * len(shifts)
        solved[rows], miss[rows] = beside[best], misses[best]
    return solved, miss


def _at_a_confirmed_triangle(comparison: Comparison, rows: Array, solved: Array) -> Array:
    """Scatter alone carries a tie-line across the side of a triangle that the data also have."""
    triangles = [model for model in comparison.model_triangles if model is not None]
    excused = (comparison.splits.phase_counts[rows] > 2) & bool(triangles)
    for triangle in triangles:
        side = match_liquids(solved, np.repeat(triangle[None], len(rows), axis=0))
        excused |= np.abs(side - solved).max(axis=(1, 2)) <= _NEAR
    return np.asarray(excused)
