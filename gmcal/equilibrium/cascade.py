"""Counter-current stages, by Newton's method on what enters each of them.

Every iterate is flashed globally, so the answer holds no metastable tie-line. The cascade grows
from one stage, each length starting from the last.
"""

from dataclasses import replace

import numpy as np

from gmcal.equilibrium.extraction import (
    Design,
    Infeasible,
    Stages,
    cross_current,
    fractions,
    settle,
)
from gmcal.errors import ConvergenceError
from gmcal.models import Liquid
from gmcal.numerics.arrays import Array, quietly
from gmcal.numerics.solvers import solve

# Each component's balance on each stage closes to this share of its own flow.
_BALANCED = 1e-9
# Beside a plait point the flash itself is less precise, and the misses stop falling short of that.
_NEARLY_BALANCED = 1e-6
_ITERATIONS = 25
# The most that one step may add to a flow or take from it, as a share of its stage's total.
_LONGEST_STEP = 0.5
_MOST_SETBACKS = 8


def extract(liquid: Liquid, design: Design) -> Stages:
    """The stages of any scheme. Raises `Infeasible` or `ConvergenceError` where there are none."""
    if design.scheme != "counter":
        return cross_current(liquid, design)
    stages = cross_current(liquid, replace(design, scheme="single"))
    more = 1
    while (count := len(stages.liquids)) < design.stages:
        more = min(more, design.stages - count)
        trial, is_balanced = _balance(liquid, design, _lengthened(stages, more))
        if is_balanced:
            stages, more = trial, 2 * more
        elif more > 1:
            more //= 2
        else:
            raise _failure(trial)
    return stages


def _lengthened(stages: Stages, more: int) -> Array:
    """Copies of the stage that does least disturb the others least."""
    changes = np.abs(np.diff(fractions(stages.raffinates), axis=0)).max(axis=1)
    copies = np.ones(len(stages.liquids), dtype=int)
    copies[changes.argmin() + 1 if changes.size else 0] += more
    return np.repeat(stages.raffinates + stages.extracts, copies, axis=0)


@quietly
def _balance(liquid: Liquid, design: Design, mixtures: Array) -> tuple[Stages, bool]:
    """The balanced stages; or, failing that, the attempt that shows what stood in the way."""
    stages = settle(liquid, design, mixtures)
    setbacks, before = 0, np.inf
    for _ in range(_ITERATIONS):
        from_above = np.vstack([design.feed_x, stages.raffinates[:-1]])
        from_below = np.vstack([stages.extracts[1:], design.ratio * design.solvent_x])
        miss = (from_above + from_below) / mixtures - 1
        worst = np.abs(miss).max()
        if worst < _BALANCED or before / 2 < worst < _NEARLY_BALANCED:
            return stages, True
        before = worst
        step = solve(_jacobian(liquid, stages)[None], miss.reshape(1, -1)).reshape(-1, 3)
        if not np.isfinite(step).all():
            break
        step *= min(1, _LONGEST_STEP / np.abs(step * fractions(mixtures)).max())
        while True:
            # A trace may fall by decades in one step, but must stay above 0.
            moved = mixtures * np.maximum(1 + step, np.where(fractions(mixtures) < 1e-3, 1e-3, 0.1))
            trial = settle(liquid, design, moved)
            if (trial.liquids == 2).all():
                break
            setbacks += 1
            if setbacks > _MOST_SETBACKS:
                return trial, False
            step /= 3
        mixtures, stages = moved, trial
    return stages, False


def _jacobian(liquid: Liquid, stages: Stages) -> Array:
    """Of the balances, each over its own flow, by the logarithms of the flows that enter."""
    raffinates, extracts = stages.raffinates, stages.extracts
    mixtures, count = raffinates + extracts, len(extracts)
    # How ln(x γ) follows the logarithms of a liquid's flows, and the share of each that it holds.
    slope_r, slope_e = (
        liquid.response(x.T)[1].transpose(2, 0, 1) - x[:, None]
        for x in (fractions(raffinates), fractions(extracts))
    )
    share_r, share_e = (np.eye(3) * (n / mixtures)[:, None] for n in (raffinates, extracts))
    equations = np.block([[slope_r, -slope_e], [share_r, share_e]])
    follows = solve(equations, np.broadcast_to(np.eye(6)[:, 3:], (count, 6, 3)))
    matrix = np.eye(3 * count).reshape(count, 3, count, 3)
    for k in range(count - 1):
        matrix[k + 1, :, k] = -(raffinates[k] / mixtures[k + 1])[:, None] * follows[k, :3]
        matrix[k, :, k + 1] = -(extracts[k + 1] / mixtures[k])[:, None] * follows[k + 1, 3:]
    return matrix.reshape(3 * count, 3 * count)


def _failure(attempt: Stages) -> Exception:
    count = len(attempt.liquids)
    for liquids, what in ((3, "splits into three liquids"), (1, "becomes one liquid")):
        if (where := np.flatnonzero(attempt.liquids == liquids)).size:
            return Infeasible(
                f"No cascade with two liquids throughout was found: with {count} stages, stage "
                f"{where[0] + 1} {what}. Try fewer stages, or another amount of solvent."
            )
    return ConvergenceError(f"The balances of a cascade of {count} stages did not converge.")
