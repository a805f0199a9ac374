"""The point test of a binary's bubble points (Van Ness, Byer and Gibbs, AIChE J. 19 (1973) 238).

A flexible g^E is fitted to P, T and x alone. By the Gibbs-Duhem equation it fixes y, which the
measured y must then match. The series is Legendre's, as in Fredenslund, Gmehling and Rasmussen's
form of the test.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from gmcal.numerics.arrays import Array, quietly
from gmcal.system import System, VapourLiquid
from gmcal.system.phases import saturation_pressures

# The usual limit of the mean |Δy|.
CONSISTENT = 0.01
# If the series misses the pressures by more than this, the test has not been made.
FOLLOWED_PERCENT = 1.5
_FEWEST_POINTS, _MOST_TERMS = 6, 6


@dataclass(frozen=True)
class PointTest:
    """The mean misses of the flexible g^E."""

    y: float
    pressure_percent: float
    terms: int


@quietly
def point_test(system: System, series: VapourLiquid) -> PointTest | None:
    """None where there are too few points with a y."""
    x, y = series.fractions().T, series.vapours.T
    rows = np.isfinite(y[0]) & (x.min(axis=0) > 0)
    if rows.sum() < _FEWEST_POINTS:
        return None
    x, y, t = x[:, rows], y[0, rows], np.array(series.temperature_K)[rows]
    ideal = x * saturation_pressures(system, t) / np.array(series.pressure_kPa)[rows]
    tried = []
    for terms in range(2, min(_MOST_TERMS, len(t) - 3) + 1):
        partial = _fitted(x, ideal, terms)
        miss = np.log(partial.sum(axis=0))
        off = np.abs(partial[0] / partial.sum(axis=0) - y).mean()
        test = PointTest(float(off), float(100 * np.abs(miss).mean()), terms)
        if np.isfinite(test.y):
            # Schwarz's criterion, on the pressures alone.
            tried.append((len(t) * np.log((miss**2).sum() + 1e-12) + terms * np.log(len(t)), test))
    return min(tried, key=lambda entry: entry[0])[1] if tried else None


def _fitted(x: Array, ideal: Array, terms: int) -> Array:
    """The partial pressures over the measured total, by Gauss and Newton's method."""
    u = x[0] - x[1]
    values = legendre.legvander(u, terms - 1)
    slopes = 2 * legendre.legval(u, legendre.legder(np.eye(terms))).T
    first, second = x[:, :, None]
    ln_gamma = np.stack(
        [second**2 * (values + first * slopes), first**2 * (values - second * slopes)]
    )
    constants = np.zeros(terms)
    for _ in range(60):
        partial = ideal * np.exp(ln_gamma @ constants)
        jacobian = (partial[..., None] * ln_gamma).sum(axis=0) / partial.sum(axis=0)[:, None]
        if not np.isfinite(jacobian).all():
            break
        step = np.linalg.lstsq(jacobian, -np.log(partial.sum(axis=0)))[0]
        constants += step / max(1, 2 * np.abs(step).max())
        if np.abs(step).max() < 1e-8:
            break
    return np.asarray(partial)
