"""The map of NRTL's (τ_ij, τ_ji) plane: where a pair has no gap, one, or two."""

from dataclasses import dataclass

import numpy as np

from gmcal.equilibrium.gaps import curvature_recipe, curvature_slopes_recipe
from gmcal.equilibrium.maps.family import Alpha, Family, curvature_gradient_recipe
from gmcal.models import Liquid
from gmcal.numerics.arrays import Array, quietly, two_fractions
from gmcal.numerics.contours import zero_curves
from gmcal.numerics.simplex import graded_logits

_CELLS, _ROUGH_CELLS = 73, 37
_MOST_KEPT = 24


@dataclass(frozen=True, eq=False)
class MiscibilityMap:
    """Fields on the square grid `tau`, with τ_ij along the columns and τ_ji along the rows.

    The pair splits where `least_curvature` is negative, and has two gaps where `second_gap` is.
    `boundary` and `two_gap_boundary` are their zero curves, each a (points, 2) array.
    """

    tau: Array
    least_curvature: Array
    second_gap: Array
    boundary: tuple[Array, ...]
    two_gap_boundary: tuple[Array, ...]


_FINE_MAPS: dict[object, MiscibilityMap] = {}


def published_boundary(tau_ij: Array) -> Array:
    """τ_ji on the boundary for α = 0.2, by Marcilla et al., Open Thermodyn. J. 5 (2011) 48-62."""
    middle = np.polyval([-4.191e-3, 9.089e-2, -1.206, 2.481], tau_ij)
    outer = np.where(tau_ij < -3, -1.833 * tau_ij + 1.423, -0.545 * tau_ij + 0.7758)
    return np.where((tau_ij < -3) | (tau_ij > 7), outer, middle)


def miscibility_map(
    alpha: Alpha,
    limits: tuple[float, float] = (-6.0, 12.0),
    factors: tuple[float, float] = (1.0, 1.0),
    *,
    rough: bool = False,
) -> MiscibilityMap:
    """The map for τ within the limits. `factors` are F-NRTL's F_i and F_j.

    A `rough` map will do while α moves, but a fine one that is already known is returned instead.
    """
    key = alpha, limits, factors
    if (found := _FINE_MAPS.get(key)) is not None:
        return found
    found = _compute_map(*key, _ROUGH_CELLS if rough else _CELLS)
    if not rough:
        if len(_FINE_MAPS) >= _MOST_KEPT:
            _FINE_MAPS.clear()
        _FINE_MAPS[key] = found
    return found


@quietly
def _compute_map(
    alpha: Alpha, limits: tuple[float, float], factors: tuple[float, float], cells: int
) -> MiscibilityMap:
    tau = np.linspace(*limits, cells)
    liquid = Family(alpha, factors).liquids(np.tile(tau, cells), np.repeat(tau, cells))
    logits = _logits(alpha, limits)
    x = two_fractions(logits)[:, :, None]
    curvature = liquid.evaluate(curvature_recipe, x)[0]
    least = _floor(liquid, logits[curvature.argmin(axis=0)])[1].reshape(cells, cells)
    second = _second_gap(liquid, x, curvature).reshape(cells, cells)
    boundary = [
        np.stack(onto_boundary(line[:, 0], line[:, 1], alpha, factors), axis=1)
        for line in zero_curves(tau, tau, least)
    ]
    two_gaps = zero_curves(tau, tau, second)
    return MiscibilityMap(tau, least, second, tuple(boundary), tuple(two_gaps))


def _logits(alpha: Alpha, taus: Array | tuple[float, float]) -> Array:
    """Wide enough for the bend in g^E near x = exp(−α τ)."""
    return graded_logits(81, min(30.0, 10 + float(np.abs(alpha).max() * np.abs(taus).max())), 0.22)


def _floor(liquid: Liquid, u: Array) -> tuple[Array, Array]:
    """The place and value of the least curvature near each u."""
    for _ in range(5):
        value, first, second = liquid.evaluate(curvature_slopes_recipe, two_fractions(u))
        u = u - np.where(second > 0, np.clip(first / second, -0.3, 0.3), 0)
    return u, value


@quietly
def onto_boundary(
    tau_ij: Array,
    tau_ji: Array,
    alpha: Alpha,
    factors: tuple[float, float] = (1.0, 1.0),
) -> tuple[Array, Array]:
    """The points with min g″ = 0 that are closest to these nearby ones."""
    logits = _logits(alpha, np.concatenate([tau_ij, tau_ji]))
    for _ in range(4):
        liquid = Family(alpha, factors).liquids(tau_ij, tau_ji)
        grid = liquid.evaluate(curvature_recipe, two_fractions(logits)[:, :, None])[0]
        u, _ = _floor(liquid, logits[grid.argmin(axis=0)])
        value, across, up, _ = liquid.evaluate(curvature_gradient_recipe, two_fractions(u))
        length = np.nan_to_num(value / (across**2 + up**2))
        tau_ij, tau_ji = tau_ij - length * across, tau_ji - length * up
    return tau_ij, tau_ji


def _second_gap(liquid: Liquid, x: Array, curvature: Array) -> Array:
    """Negative where there are two concave stretches, and g^M between them dips below the outer
    common tangent. Either can fail first, so this is the larger of the two measures."""
    concave, inner = curvature < 0, curvature[1:-1]
    dips = np.where((inner < curvature[:-2]) & (inner <= curvature[2:]), inner, 1.0)
    second_dip = np.partition(dips, 1, axis=0)[1]
    before, after = np.maximum.accumulate(concave), np.maximum.accumulate(concave[::-1])[::-1]
    middle = before & after & ~concave
    margin = np.where(second_dip < 0, 0.05, -np.inf)
    cells = np.flatnonzero(middle.any(axis=0))
    gibbs, x1, columns = liquid.take(cells).gibbs(x), x[0], np.arange(len(cells))
    slope = np.zeros(len(cells))
    for _ in range(5):
        tilted = gibbs - slope * x1
        left, right = (
            np.where(side[:, cells], np.inf, tilted).argmin(axis=0) for side in (before, after)
        )
        slope = (gibbs[right, columns] - gibbs[left, columns]) / (x1[right, 0] - x1[left, 0])
    height = gibbs - gibbs[left, columns] - slope * (x1 - x1[left, 0])
    margin[cells] = np.where(middle[:, cells], height, np.inf).min(axis=0)
    return np.asarray(np.maximum(second_dip, 20 * margin))
