"""Levenberg-Marquardt for many starts at once, with inequalities and bounds."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from gmcal.numerics.arrays import Array, quietly
from gmcal.numerics.solvers import solve

_LONGEST_STEP = 2.0
_ACTIVE_SET_ROUNDS = 5
_GIVE_UP_DAMPING = 1e7
# A start is left where it is if, in so many steps, it gains less than this share of its cost and
# less than half of its distance from the best.
_STALL_STEPS, _STALL_GAIN = 6, 0.02


@dataclass(eq=False)
class Expansion:
    """The cost at each start, and its model |r + J s|² + |min(0, c + A s)|² for a step s.

    The starts are on the first axis. The model may differ from the cost by a constant.
    """

    cost: Array
    residuals: Array
    jacobian: Array
    margins: Array
    margin_slopes: Array

    def take(self, rows: Array) -> "Expansion":
        return Expansion(*(getattr(self, field.name)[rows] for field in fields(self)))

    def put(self, rows: Array, other: "Expansion") -> None:
        for field in fields(self):
            getattr(self, field.name)[rows] = getattr(other, field.name)

    def predict(self, step: Array) -> Array:
        residuals = self.residuals + (self.jacobian @ step[..., None])[..., 0]
        shortfall = np.minimum(self.margins + (self.margin_slopes @ step[..., None])[..., 0], 0)
        return np.asarray((residuals**2).sum(axis=1) + (shortfall**2).sum(axis=1))


@quietly
def minimise(
    expand: Callable[[Array], Expansion],
    starts: Array,
    bounds: tuple[Array, Array],
    iterations: int,
    tolerance: float,
    watch: Callable[[int, Array, Array], None] | None = None,
) -> tuple[Array, Array]:
    """Improve (starts, variables) points until a step gains less than `tolerance` of the cost.

    Returns them with their costs. `watch` is given the iteration, the points and the costs.
    """
    points = np.clip(starts, *bounds)
    local = expand(points)
    damping = np.ones(len(points))
    rows = np.flatnonzero(np.isfinite(local.cost))
    # A long step leaves a narrow curved valley. It is given one more step, from where it landed,
    # to get back in (the watchdog technique); else the damping would have to make it short.
    is_astray = np.zeros(len(points), dtype=bool)
    origins, at_origin = points.copy(), local.take(np.arange(len(points)))
    past = deque([local.cost.copy()], maxlen=_STALL_STEPS)
    for iteration in range(iterations):
        if not rows.size:
            break
        here, cost, was_astray = at_origin.take(rows), local.cost[rows], is_astray[rows]
        step = _step(here, damping[rows] * cost, *(bound - origins[rows] for bound in bounds))
        promised = here.predict(0 * step) - here.predict(step)
        landed = origins[rows] + step
        trial = expand(landed)
        gain = cost - trial.cost
        better = gain > 0
        points[rows[better]] = landed[better]
        local.put(rows[better], trial.take(better))
        strays = ~better & ~was_astray & np.isfinite(trial.cost) & (promised > tolerance * cost)
        is_astray[rows] = strays
        origins[rows] = np.where(is_astray[rows, None], landed, points[rows])
        at_origin.put(rows, local.take(rows))
        at_origin.put(rows[is_astray[rows]], trial.take(is_astray[rows]))

        agreement = np.where(promised > 0, gain / promised, 0)
        settled = (np.abs(promised) < tolerance * cost) & (damping[rows] < 1e-2)
        settled |= better & (gain < tolerance * cost) & (agreement < 0.75)
        factor = np.where(was_astray, 0.6, np.clip(1 - (2 * agreement - 1) ** 3, 0.15, 2))
        damping[rows] *= np.where(better, factor, np.where(is_astray[rows], 1, 5))
        rows = rows[~(settled & ~was_astray) & (damping[rows] < _GIVE_UP_DAMPING)]
        if len(past) == _STALL_STEPS:
            cost = local.cost[rows]
            needed = np.minimum(_STALL_GAIN * cost, (cost - local.cost.min()) / 2)
            rows = rows[past[0][rows] - cost >= needed]
        past.append(local.cost.copy())
        if watch:
            watch(iteration, points, local.cost)
    return points, local.cost


def _step(local: Expansion, damping: Array, least: Array, most: Array) -> Array:
    """The damped model's minimum, found by guessing which inequalities hold it back."""
    eye = np.eye(least.shape[1])
    normal = local.jacobian.mT @ local.jacobian
    normal += (damping + 1e-15 * np.trace(normal, axis1=1, axis2=2))[:, None, None] * eye
    gradient = local.jacobian.mT @ local.residuals[..., None]
    active, pinned = local.margins < 0, np.zeros(least.shape, dtype=bool)
    step = np.zeros(least.shape)
    for _ in range(_ACTIVE_SET_ROUNDS):
        slopes = local.margin_slopes * active[..., None]
        matrix = normal + slopes.mT @ slopes
        right = -(gradient + slopes.mT @ local.margins[..., None])[..., 0]
        free = solve(np.where(pinned[..., None], eye, matrix), np.where(pinned, step, right))
        step = np.clip(np.nan_to_num(free), least, most)
        reached = local.margins + (local.margin_slopes @ step[..., None])[..., 0] < 0
        beyond = ~pinned & (np.abs(step - free) > 0)
        if np.array_equal(reached, active) and not beyond.any():
            break
        active, pinned = reached, pinned | beyond
    return np.asarray(step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP))
