"""A pair's g^M on a coarse grid: enough to steer a fit, which `check` then judges exactly."""

from functools import cached_property

import numpy as np

from gmcal.equilibrium.gaps import curvature_recipe
from gmcal.fitting.population import LocalSplit, Population, Sloped, either
from gmcal.models.liquid import Liquid, excess_recipe, ln_gamma_recipe
from gmcal.numerics.arrays import Array, two_fractions
from gmcal.numerics.simplex import graded_logits

_LOGITS = graded_logits(81, 22.0, 0.22)
_X = two_fractions(_LOGITS)
_INDEX = np.arange(len(_LOGITS))[:, None]
_MIDDLE = len(_LOGITS) // 2


class PairShape:
    """For a batched liquid of two components."""

    def __init__(self, population: Population, liquid: Liquid) -> None:
        self._population, self._liquid = population, liquid
        self._curvature = np.nan_to_num(liquid.evaluate(curvature_recipe, _X[:, :, None])[0])
        self._members = np.arange(self._curvature.shape[1])

    def _least_between(self, first: Array | int, last: Array | int) -> Sloped:
        """The least scaled curvature between two places on the grid, refined by a parabola."""
        inside = (_INDEX >= first) & (_INDEX <= last)
        index = np.clip(
            np.where(inside, self._curvature, np.inf).argmin(axis=-2), 1, len(_INDEX) - 2
        )
        before, at, after = (self._curvature[index + k, self._members] for k in (-1, 0, 1))
        bend = before + after - 2 * at
        shift = np.clip(np.where(bend > 0, (before - after) / (2 * bend), 0), -1, 1)
        u = np.interp(index + shift, _INDEX[:, 0], _LOGITS)
        return self._population.differentiate(self._liquid, curvature_recipe, two_fractions(u))[0]

    def least_on_each_side(self) -> Sloped:
        """A pair can have a dip on each side, and one minimum of both would have a kink."""
        halves = np.array([[0, _MIDDLE], [_MIDDLE, len(_INDEX)]])[:, :, None, None]
        return self._least_between(*halves)

    def least(self) -> Sloped:
        return self._least_between(0, len(_INDEX))

    @cached_property
    def _gibbs(self) -> Array:
        return np.nan_to_num(self._liquid.gibbs(_X[:, :, None]))

    def _bridge(self, concave: Array) -> tuple[Array, Array]:
        """The grid points of the common tangent that spans all the concave stretches."""
        first, last = concave.argmax(axis=0), len(_INDEX) - 1 - concave[::-1].argmax(axis=0)
        left, right = np.maximum(first - 1, 0), np.minimum(last + 1, len(_INDEX) - 1)
        sides = [np.where(_INDEX <= left, 0, np.inf), np.where(_INDEX >= right, 0, np.inf)]
        for _ in range(5):
            rise = self._gibbs[right, self._members] - self._gibbs[left, self._members]
            heights = self._gibbs - _X[0][:, None] * (rise / (_X[0, right] - _X[0, left]))
            left, right = ((heights + side).argmin(axis=0) for side in sides)
        return left, right

    def gap(self) -> LocalSplit:
        """The pair's two saturated liquids, the one poorer in the first component first."""
        concave = self._curvature < 0
        ends = np.where(concave.any(axis=0), self._bridge(concave), _MIDDLE)
        return self._population.split(self._liquid, np.log(_X[:, ends]))

    def plane(self) -> Sloped:
        """The gap's common tangent; with no gap, the tangent where one is nearest to opening."""
        gap, x = self.gap(), _X[:, self._curvature.argmin(axis=0)]
        ln_gamma = self._population.differentiate(self._liquid, ln_gamma_recipe, x)
        return either(np.stack([gap.is_split] * 2), gap.plane, ln_gamma.scaled(1.0, -np.log(x)))

    def single_gap(self, margin: float) -> Sloped:
        """Positive if one of two dips stays convex, or else if one gap spans them both."""
        population, low = self._population, self._curvature < margin
        stretch = np.cumsum(low & ~np.roll(low, 1, axis=0), axis=0)
        twice = stretch[-1] > 1
        safe = population.constant(np.ones(len(twice)))
        if not twice.any():
            return safe
        between = (stretch == 1) & ~low
        cut = between.argmax(axis=0)
        one, other = self._least_between(0, cut), self._least_between(cut, len(_INDEX))
        shallower = either(one.values > other.values, one, other).scaled(1.0, margin)

        ends = np.array(self._bridge(low))
        share = (_X[0][:, None] - _X[0, ends[0]]) / (_X[0, ends[1]] - _X[0, ends[0]])
        left, right = self._gibbs[ends, self._members]
        above = self._gibbs - left - share * (right - left)
        valley = between & (above <= np.roll(above, 1, axis=0)) & (above <= np.roll(above, -1, 0))
        lowest = np.where(valley, above, np.inf).argmin(axis=0)
        at = share[lowest, self._members]
        excess = population.differentiate(self._liquid, excess_recipe, _X[:, [lowest, *ends]])[0]
        slopes = (np.stack([1 + 0 * at, at - 1, -at])[:, None] * excess.slopes).sum(axis=0)
        clearance = Sloped(above[lowest, self._members], slopes).scaled(1.0, margin)
        best = either(clearance.values > shallower.values, clearance, shallower)
        return either(twice & valley.any(axis=0), best, safe)
