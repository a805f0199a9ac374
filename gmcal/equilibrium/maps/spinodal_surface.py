"""The surface g″ = 0 in the space (τ_ij, τ_ji, x_i)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from gmcal.equilibrium.gaps import curvature_recipe
from gmcal.equilibrium.maps.family import Family, curvature_gradient_recipe
from gmcal.numerics.arrays import Array, quietly, two_fractions
from gmcal.numerics.contours import zero_curves
from gmcal.numerics.isosurface import zero_surface
from gmcal.numerics.simplex import graded_logits

# Points along each τ, and along x.
_FINE, _ROUGH = (82, 71), (31, 31)
# Beyond this ln(x/(1 − x)) the surface cannot be told from the floor or the ceiling.
_MOST_DILUTE = 16.0


@dataclass(frozen=True, eq=False)
class SpinodalSurface:
    """Rows (τ_ij, τ_ji, x_i), and the triangles that join them."""

    points: Array
    triangles: Array


def curvatures(family: Family, tau: Array, x: Array) -> Array:
    """x (1 − x) g″ on the grid (τ_ij, τ_ji, x), from a term for each τ, since g^E is their sum."""
    first, second = (
        family.liquids(*taus).evaluate(curvature_recipe, x[:, :, None])[0].T
        for taus in ((tau, 0 * tau), (0 * tau, tau))
    )
    return np.asarray(first[:, None] + second[None] - 1)


@lru_cache(maxsize=4)
@quietly
def spinodal_surface(
    family: Family, limits: tuple[float, float], rough: bool = False
) -> SpinodalSurface:
    across, up = _ROUGH if rough else _FINE
    tau, logits = np.linspace(*limits, across), graded_logits(up, _MOST_DILUTE, 9 / up)
    places, triangles = zero_surface(curvatures(family, tau, two_fractions(logits)))
    axes = tau, tau, logits

    def on_axes(scales: tuple[Array, ...]) -> Array:
        pairs = zip(places.T, scales, strict=True)
        return np.array([np.interp(at, np.arange(len(scale)), scale) for at, scale in pairs])

    # Newton's method takes each vertex onto the surface by the shortest way, counted in cells.
    points, cell = on_axes(axes), on_axes(tuple(np.gradient(axis) for axis in axes))
    is_free = ((places > 0) & (places < [across - 1, across - 1, up - 1])).T
    for _ in range(3):
        liquids = family.liquids(points[0], points[1])
        found = liquids.evaluate(curvature_gradient_recipe, two_fractions(points[2]))
        slopes = found[1:] * cell * is_free
        step = np.nan_to_num(found[0] * slopes / (slopes**2).sum(axis=0))
        points -= cell * np.clip(step, -0.5, 0.5)
    points[2] = two_fractions(points[2])[0]
    return SpinodalSurface(points.T, triangles)


@quietly
def level_curves(family: Family, limits: tuple[float, float], x: float) -> list[Array]:
    """Where the surface has this height."""
    tau = np.linspace(*limits, 150)
    return zero_curves(tau, tau, curvatures(family, tau, np.array([[x], [1 - x]]))[..., 0].T)
