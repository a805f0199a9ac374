"""A ternary's diagram from a grid, for the eye alone, in a time that its regions do not affect.

A liquid splits if g^M dips below its tangent plane, so the binodal is a contour of that dip. Where
the dip lies is a start for the liquid's tie-line; where that place jumps, for a tie-triangle.
"""

from dataclasses import dataclass

import numpy as np

from gmcal.equilibrium.coexistence import equalise
from gmcal.equilibrium.spinodal import scaled_sigma
from gmcal.equilibrium.tangent import mesh_gibbs, tangent_plane
from gmcal.models import Liquid
from gmcal.numerics.arrays import Array, distinct, quietly
from gmcal.numerics.simplex import graded_mesh

_SHARES = np.clip(np.sin(np.linspace(0, np.pi / 2, 56)) ** 2, 1e-9, 1 - 1e-9)
_FIRST, _SHARE = np.meshgrid(_SHARES, _SHARES, indexing="ij")
GRID = np.stack([_FIRST, (1 - _FIRST) * _SHARE, (1 - _FIRST) * (1 - _SHARE)], axis=-1)
_X = GRID.reshape(-1, 3).T
_INDEX = np.arange(_FIRST.size).reshape(_FIRST.shape)
# Every two points side by side, in both orders.
_SIDES = np.hstack([[g[:-1].ravel(), g[1:].ravel()] for g in (_INDEX, _INDEX.T)])
_SIDES = np.hstack([_SIDES, _SIDES[::-1]])

_BELOW = -1e-9
# Stands for the dip where it is not measured: inside the spinodal, or far from any.
_NOMINAL_DIP = 1e-3
# Distances in √x: that of a jump, and the least between two liquids.
_JUMP, _APART = 0.15, 0.03
_TIE_LINE_SPACING = 0.04
_PLANES_AT_ONCE = 64


@dataclass(frozen=True, eq=False)
class Sketch:
    """On `GRID`, the liquid splits where `dip` is negative, and `sigma` is the scaled σ.

    `tie_lines` is (lines, 2, 3) and `three_phase` (triangles, 3, 3). A thin region may be missing.
    """

    dip: Array
    sigma: Array
    tie_lines: Array
    three_phase: Array


@quietly
def sketch(liquid: Liquid) -> Sketch:
    mesh, gibbs = graded_mesh(3).x, mesh_gibbs(liquid)[0]
    sigma, planes = scaled_sigma(liquid, _X), tangent_plane(liquid, _X)
    dip, partner = np.full(len(sigma), -_NOMINAL_DIP), np.full(len(sigma), -1)
    dip[sigma > 0], partner[sigma > 0] = _deepest(liquid, planes[:, sigma > 0])
    is_stable = dip > _BELOW
    partner[is_stable], dip[is_stable] = -1, _NOMINAL_DIP

    # A stable liquid's own dip is 0. Its height over its neighbour's dip places the contour.
    inside, outside = _SIDES[:, (partner[_SIDES[0]] >= 0) & is_stable[_SIDES[1]]]
    other = partner[inside]
    heights = gibbs[other] - (planes[:, outside] * mesh[:, other]).sum(axis=0)
    dip[outside] = np.inf
    np.minimum.at(dip, outside, np.maximum(heights, 1e-9))

    starts = _thinned(np.stack([_X[:, inside], mesh[:, other]], axis=1), _TIE_LINE_SPACING / 2)
    # Each may move only so that its midpoint stays on the line through its two starts.
    across = np.cross(starts[:, 0], starts[:, 1], axis=0)[:, None] * np.sqrt(starts)
    lines = _settled(liquid, starts, (across / np.abs(across).max(axis=(0, 1)))[None])
    lines = lines[distinct(lines.mean(axis=1), _TIE_LINE_SPACING)]

    one, two = _SIDES[:, (partner[_SIDES] >= 0).all(axis=0) & np.isin(_SIDES[0], inside)]
    starts = np.stack([_X[:, one], mesh[:, partner[one]], mesh[:, partner[two]]], axis=1)
    jumps = np.linalg.norm(np.sqrt(starts[:, 1]) - np.sqrt(starts[:, 2]), axis=0) > _JUMP
    triangles = _settled(liquid, _thinned(starts[:, :, jumps], _TIE_LINE_SPACING))
    triangles = triangles[distinct(triangles.mean(axis=1), 1e-4)]
    return Sketch(dip.reshape(_INDEX.shape), sigma.reshape(_INDEX.shape), lines, triangles)


def _deepest(liquid: Liquid, planes: Array) -> tuple[Array, Array]:
    """For (3, F) planes, the least height of the mesh over each, and the point that has it."""
    mesh = np.vstack([-graded_mesh(3).x, mesh_gibbs(liquid)[0]])
    planes = np.column_stack([planes.T, np.ones(planes.shape[1])])
    points = np.zeros(len(planes), dtype=int)
    for k in range(0, len(planes), _PLANES_AT_ONCE):
        points[k : k + _PLANES_AT_ONCE] = (planes[k : k + _PLANES_AT_ONCE] @ mesh).argmin(axis=1)
    return (planes * mesh.T[points]).sum(axis=1), points


def _thinned(starts: Array, spacing: float) -> Array:
    """Of (3, liquids, F) starts, one for each small square that has a centre of theirs."""
    squares = np.round(starts.mean(axis=1)[:2].T / spacing) @ [1, 1000]
    return np.asarray(starts[:, :, np.unique(squares, return_index=True)[1]])


def _settled(liquid: Liquid, starts: Array, across: Array | None = None) -> Array:
    """The (F, liquids, 3) equilibria that these starts lead to, less the false and the trivial."""
    if not starts.size:
        return starts.T
    ln_x, converged = equalise(liquid, np.log(starts), across, 10)
    x = np.exp(ln_x[:, :, converged])
    apart = np.linalg.norm(np.sqrt(x) - np.roll(np.sqrt(x), 1, axis=1), axis=0).min(axis=0) > _APART
    return np.asarray(
        x[:, :, apart & (_deepest(liquid, tangent_plane(liquid, x[:, 0]))[0] > _BELOW)].T
    )
