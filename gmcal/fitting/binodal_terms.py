"""Smooth estimates of how far a point lies from the binodal, or a critical point from its own.

Each is a quantity that is 0 there, divided by its gradient (Sampson's distance). Unlike a flash,
that shows the way even while the model has no gap at all.
"""

from collections.abc import Sequence

import numpy as np

from gmcal.fitting.pair_shape import PairShape
from gmcal.fitting.population import Population, Sloped
from gmcal.fitting.restraints import height_ratio, rival_liquids
from gmcal.numerics.arrays import Array
from gmcal.system import CriticalTemperatures
from gmcal.validation.binodal import SPAN_K

_STEP, _STEP_K = 1e-4, 0.05
_ABSENT = 1e-12
# A gradient counts as at least the first and at most the second. The second keeps a point beside a
# pure liquid from seeming near the binodal, wherever that is.
_GENTLEST, _STEEPEST = 0.05, 200.0
# Before the gradient can be trusted, this stands for it.
_USUAL = 5.0
_CRITICAL_STEP_K = 3.0


def _difference(one: Sloped, other: Sloped, step: Array | float) -> Sloped:
    return Sloped(one.values - other.values, one.slopes - other.slopes).scaled(1 / step)


def _over_gradient(level: Sloped, gradient: Sequence[Sloped]) -> Sloped:
    square = _GENTLEST**2 + sum(part.values**2 for part in gradient)
    factor = np.sqrt(1 / square + _STEEPEST**-2)
    change = -sum(part.values * part.slopes for part in gradient) / (square**2 * factor)
    return Sloped(level.values * factor, level.slopes * factor + level.values * change)


def binodal_distances(
    population: Population, x: Array, temperatures_K: Array, rough: bool
) -> Sloped:
    """For (components, rows) liquids. On the binodal, their tangent plane touches g^M again."""
    liquid, x = population.liquid(temperatures_K), population.spread(np.maximum(x, _ABSENT))
    plane = np.log(x) + liquid.ln_gamma(x)
    other = rival_liquids(population, liquid, temperatures_K, x, plane)
    level = height_ratio(population, liquid, x, other)
    if rough:
        return level.scaled(1 / _USUAL)
    towards = []
    for corner, fraction in zip(np.eye(len(x)), x, strict=True):
        step = _STEP * np.minimum(100 * fraction + _STEP, 1)
        moved = height_ratio(population, liquid, x + step * (corner[:, None] - x), other)
        towards.append(_difference(moved, level, step).scaled(fraction > _ABSENT))
    mean = Sloped(np.mean([t.values for t in towards], 0), np.mean([t.slopes for t in towards], 0))
    gradient = [_difference(part, mean, np.sqrt(0.5)) for part in towards]
    if len(x) == 2:
        warmer = height_ratio(population, population.liquid(temperatures_K + _STEP_K), x, other)
        gradient.append(_difference(warmer, level, _STEP_K / SPAN_K))
    return _over_gradient(level, gradient)


def critical_misses(
    population: Population, series: CriticalTemperatures, rough: bool
) -> tuple[Sloped, list[Sloped]]:
    """There the least curvature of g^M is 0. The margin has the gap open on the right side."""
    outside, at, inside = (
        PairShape(population, population.liquid(np.add(series.temperature_K, shift))).least()
        for shift in series.side * _CRITICAL_STEP_K * np.array([-1, 0, 1])
    )
    slope = _difference(outside, inside, 2 * _CRITICAL_STEP_K / SPAN_K)
    return at if rough else _over_gradient(at, [slope]), [slope.scaled(0.1, _GENTLEST)]
