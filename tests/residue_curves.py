"""Residue curves by scipy's integrator on exact bubble points. The benchmarks use it too."""

import numpy as np
from scipy.integrate import solve_ivp

from gmcal.equilibrium.azeotropes import fixed_points
from gmcal.equilibrium.boiling import bubble_temperatures
from gmcal.equilibrium.residues import ResidueMap


def residue_map(system, pressure_kPa):
    return ResidueMap(system, fixed_points(system, pressure_kPa=pressure_kPa), pressure_kPa)


def exact_curves(system, pressure_kPa, starts, senses, span, tolerance):
    """(curves, points, 3), up in temperature with a sense of 1. In ln x, they are not stiff."""

    def fractions(state):
        x = np.exp(np.maximum(state.reshape(3, len(starts), -1), -60))
        return x / x.sum(axis=0)

    def slope(_, state):
        found = bubble_temperatures(system, fractions(state)[..., 0], pressure_kPa, 340.0)
        rates = -np.expm1(found.ln_k) * senses
        # A change of pace, the same for all components, leaves the path as it is.
        return (rates / np.sqrt(1 + (rates**2).sum(axis=0) / 25)).ravel()

    first = np.log(starts).T.ravel()
    solved = solve_ivp(slope, (0, span), first, rtol=tolerance, atol=tolerance)
    assert solved.success
    return fractions(solved.y).transpose(1, 2, 0)


def farthest(points, line):
    """The greatest distance from a point to the polyline."""
    along, offset = np.diff(line, axis=0), points[:, None] - line[:-1]
    share = (offset * along).sum(axis=2) / np.maximum((along**2).sum(axis=1), 1e-30)
    misses = offset - np.clip(share, 0, 1)[..., None] * along
    return np.linalg.norm(misses, axis=2).min(axis=1).max()


def worst_miss(system, pressure_kPa, found, starts, span=4.0, tolerance=1e-5):
    both, senses = np.vstack([starts, starts]), np.repeat([1, -1], len(starts))
    exact = exact_curves(system, pressure_kPa, both, senses, span, tolerance)
    return max(map(farthest, exact, [curve.x for curve in found.through(starts)] * 2))
