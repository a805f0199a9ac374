"""Whether a feed is all solid, by the simplex method.

A state is n points under one plane. The pure fluids start it, and each solid that lies below the
plane takes the place of one. While no fluid has any share of the feed, a fluid below the plane may
enter too. A state in which one does have a share lies below every state of solids alone, so a
flash that starts there always keeps a fluid.
"""

from dataclasses import dataclass

import numpy as np

from gmcal.equilibrium.tangent import deepest_among
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array, quietly
from gmcal.numerics.solvers import solve

_PIVOTS = 80
_NO_AMOUNT = 1e-13
_BELOW = -1e-11


@dataclass(frozen=True, eq=False)
class Corners:
    """`x` is (n, n places, F), and `amounts` may be 0. A member is `frozen` if it is all solid."""

    x: Array
    which: Array
    amounts: Array
    plane: Array
    frozen: Array
    converged: Array


@quietly
def among_solids(phases: Phases, feeds: Array) -> Corners:
    size, count = feeds.shape
    x = np.repeat(np.eye(size)[:, :, None], count, axis=2)
    which, levels = phases.least_fluid(x)
    amounts, plane = feeds.copy(), levels.copy()
    frozen, converged = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool)
    rows = np.arange(count)
    for _ in range(_PIVOTS):
        frozen[rows] = ~(amounts[:, rows] * ~phases.is_solid(which[:, rows])).any(axis=0)
        depth, point, new = _entering(phases.take(rows), plane[:, rows], frozen[rows])
        converged[rows], below = depth >= _BELOW, depth < _BELOW
        rows, depth, point, new = rows[below], depth[below], point[:, below], new[below]
        if not rows.size:
            break
        used = solve(x[:, :, rows].transpose(2, 0, 1), point.T).T
        leaving = np.where(used > 1e-12, amounts[:, rows] / used, np.inf).argmin(axis=0)
        levels[leaving, rows] = depth + (plane[:, rows] * point).sum(axis=0)
        x[:, leaving, rows], which[leaving, rows] = point, new
        basis = x[:, :, rows].transpose(2, 0, 1)
        shares = solve(basis, feeds[:, rows].T).T
        amounts[:, rows] = np.where(shares > _NO_AMOUNT, shares, 0)
        plane[:, rows] = solve(basis.mT, levels[:, rows].T).T
    return Corners(x, which, amounts, plane, frozen, converged)


def _entering(phases: Phases, planes: Array, frozen: Array) -> tuple[Array, Array, Array]:
    """The depth, composition and index of the lowest solid, or else of the lowest fluid."""
    depths = np.array([solid.lowest(planes)[0] for solid in phases.solids.values()])
    points = np.transpose([solid.composition for solid in phases.solids.values()])
    best = depths.argmin(axis=0)
    depth, point, which = depths.min(axis=0), points[:, best], np.array(list(phases.solids))[best]
    if (rows := np.flatnonzero(frozen & (depth >= _BELOW))).size:
        depth[rows], ln_x, which[rows] = deepest_among(phases.take(rows), planes[:, rows])
        point[:, rows] = np.exp(ln_x)
    return depth, point, which
