"""The global search: many random starts improved together, the worse ones dropped in rounds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from gmcal.fitting.problem import Problem, Stage
from gmcal.models import Model
from gmcal.numerics.arrays import Array, distinct
from gmcal.numerics.least_squares import minimise

# Points closer than this in every coordinate are on their way to the same minimum.
_SAME_BASIN = 0.25
_MOST_ROWS = 16
_LARGEST_LEVEL = 14.0
_CORRECTION_SPREAD = 0.6


@dataclass(frozen=True)
class Round:
    """The best `kept` distinct points get this many iterations."""

    stage: Stage
    kept: int
    iterations: int
    tolerance: float = 1e-3


_STARTS = 192
_ROUGH = Round(Stage(True, 1.0), _STARTS, 16, 1e-2)
_ROUNDS = (Round(Stage(False, 3.0), 48, 10), Round(Stage(False, 15.0), 16, 15))
POLISH = Round(Stage(False, 100.0), 6, 80, 1e-5)

# Is told the share of a step that is done, and the best point so far if there is one.
Watcher = Callable[[float, Array | None], None]


class Search:
    """`found` holds the distinct minima so far, the best first, and `costs` their costs."""

    def __init__(self, problem: Problem, seed: int, given: Sequence[Model]) -> None:
        self.problem, self._space = problem, problem.space
        self._thinned = problem.thinned(_MOST_ROWS)
        self._random = np.random.default_rng(seed)
        points = np.array([self._space.point_of(model) for model in given])
        points = points.reshape(len(given), len(self._space.indices))
        self._given = points[np.isfinite(points).all(axis=1)]
        self.found, self.costs = points[:0], np.zeros(0)

    def explore(self, watcher: Watcher) -> None:
        """One more generation of starts. The first includes the given points."""
        fresh = self._random_points(_STARTS)
        points = self._crossed(self.found, fresh.copy())
        points = np.where(points == fresh, self._with_factors(points), points)
        points = self._improve(self._thinned, points, _ROUGH, lambda s, _: watcher(s / 3, None))
        points = points[distinct(points, _SAME_BASIN / 2)]
        given, self._given = self._given, self._given[:0]
        for step, each in enumerate(_ROUNDS, 1):

            def watch(share: float, best: Array | None, step: int = step) -> None:
                watcher((step + share) / 3, None if len(self.found) else best)

            points = np.vstack([self._best(self._thinned, points, each)[0], given])
            points = self._improve(self._thinned, points, each, watch)
            given = points[len(points) - len(given) :]
        self._keep(self._thinned, points, _ROUNDS[-1])
        watcher(1.0, self.found[0] if len(self.found) else None)

    def refine(self, watcher: Watcher) -> None:
        """In place of `explore`: only the minima beside the given points."""
        each = replace(_ROUNDS[-1], iterations=40)
        self._keep(self._thinned, self._improve(self._thinned, self._given, each, watcher), each)

    def polish(self, watcher: Watcher) -> None:
        """Converge the best few, on all the data."""
        best, rest = self.found[: POLISH.kept], self.found[POLISH.kept :]
        self.found = rest
        self._keep(self.problem, self._improve(self.problem, best, POLISH, watcher), POLISH)

    def tighten(self, point: Array, stage: Stage, watcher: Watcher) -> Array:
        """The minimum near this point that keeps further inside the conditions of coherence."""
        each = replace(POLISH, stage=stage, iterations=30)
        return np.asarray(self._improve(self.problem, point[None], each, watcher)[0])

    def _keep(self, problem: Problem, points: Array, each: Round) -> None:
        every = replace(each, kept=_ROUNDS[-1].kept)
        self.found, self.costs = self._best(problem, np.vstack([self.found, points]), every)

    def _improve(self, problem: Problem, points: Array, each: Round, watcher: Watcher) -> Array:
        def watch(iteration: int, points: Array, costs: Array) -> None:
            watcher(iteration / each.iterations, points[costs.argmin()])

        if not len(points):
            return points
        expand = partial(problem.expand, stage=each.stage)
        bounds = self._space.bounds
        return minimise(expand, points, bounds, each.iterations, each.tolerance, watch)[0]

    def _best(self, problem: Problem, points: Array, each: Round) -> tuple[Array, Array]:
        if not len(points):
            return points, np.zeros(0)
        costs = problem.expand(points, each.stage).cost
        order = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
        kept = order[distinct(points[order], _SAME_BASIN)][: each.kept]
        return points[kept], costs[kept]

    def _random_points(self, count: int) -> Array:
        space, random = self._space, self._random
        low, high = space.bounds
        points = random.uniform(0, 1, (count, len(low)))
        boxed = np.isfinite(low) & np.isfinite(high)
        points[:, boxed] = low[boxed] + points[:, boxed] * (high - low)[boxed]
        points[:, ~boxed] = random.normal(0, 0.2, (count, (~boxed).sum()))
        reach = np.exp(random.uniform(-0.9, 0.7, count))
        for k, parameter in enumerate(space.parameters):
            if parameter.role == "correction":
                points[:, k] = random.normal(0, _CORRECTION_SPREAD, count).clip(low[k], high[k])
        drawn: dict[tuple[int, ...], Array] = {}
        for k, components in space.levels.items():
            levels = reach * random.uniform(*_usual_range(self.problem, components), count)
            if len(components) == 3 and components[:2] in drawn:
                # The two ends of one τ seldom lie far apart.
                levels = drawn[components[:2]] + random.normal(0, 1, count)
            elif space.model.equation.has_like_signs and components[::-1] in drawn:
                levels = np.copysign(levels, drawn[components[::-1]])
            drawn[components[:2]] = levels
            outside = boxed[k] & ((levels < low[k]) | (levels > high[k]))
            points[:, k] = np.where(outside, points[:, k], levels)
        return points

    def _with_factors(self, points: Array) -> Array:
        """F-NRTL's F_i multiplies each τ_ji, and it is their product that has the usual size."""
        space, scaled = self._space, points.copy()
        factors = {p.components: k for k, p in enumerate(space.parameters) if p.role == "factor"}
        for k, components in space.levels.items():
            if components[1:] in factors:
                level = points[:, k] / np.exp(points[:, factors[components[1:]]])
                scaled[:, k] = _LARGEST_LEVEL * np.tanh(level / _LARGEST_LEVEL)
        return scaled

    def _crossed(self, parents: Array, fresh: Array) -> Array:
        """Half of the fresh points take all but one pair's coordinates from a good one."""
        pairs = self.problem.system.all_pairs
        if len(parents) and len(pairs) > 1:
            for k in range(len(fresh) // 2):
                parent = parents[k // len(pairs) % min(len(parents), 4)]
                renewed = self._space.involves(pairs[k % len(pairs)])
                fresh[k] = np.where(renewed | ~renewed.any(), fresh[k], parent)
        return fresh


def _usual_range(problem: Problem, components: tuple[int, ...]) -> tuple[float, float]:
    """Where an interaction's level mostly lies: τ for NRTL, else the exponent of τ or Λ."""
    if not components:
        return -4.0, 6.0
    mixes = problem.plans[min(components), max(components)].state == "miscible"
    model = problem.space.model
    if model.equation.has_coefficients:
        return (-2.0, 2.5) if mixes else (1.5, 7.0)
    if not model.equation.exponential:
        return (-4.0, 5.0) if mixes else (-1.5, 6.0)
    low, high = (-1.5, 2.0) if mixes else (-0.7, 2.5)
    return (low, high) if model.form.is_energy else (-high, -low)
