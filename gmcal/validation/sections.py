"""Tests of a tie-line: g^M against its chord, and against a plane that holds it or touches it."""

from dataclasses import dataclass

import numpy as np

from gmcal.equilibrium.steps import log_fractions
from gmcal.equilibrium.tangent import deepest, mesh_gibbs, tangent_plane
from gmcal.models import Liquid
from gmcal.numerics.arrays import ABSENT, Array, quietly
from gmcal.numerics.simplex import graded_mesh, lattice

_CUT_POINTS = 101
_PLANE_DIVISIONS = 100
# Differences smaller than this are rounding.
_NOISE = 1e-12
_TILTINGS = 12
_STEEPEST = 300.0
# The tilt is found no more finely than this, which is the proof's tolerance.
_RESTING = 1e-6
_ZOOM = np.linspace(-1, 1, 17)[:, None]


@dataclass(frozen=True, eq=False)
class Dip:
    """The sum of the negative differences on a grid, and the deepest one, found off the grid.

    Both are 0 where there is none, and NaN where the model is not finite. `at` is where the
    deepest lies.
    """

    sum: float
    largest: float
    at: Array


@dataclass(frozen=True, eq=False)
class PlaneDip(Dip):
    """`plane` is its heights at the corners, about −230 for a component that is absent where it
    touches. It is tangent at `end`, or with None passes through both ends."""

    end: int | None
    plane: Array


def cut_extent(ends: Array) -> tuple[Array, Array]:
    """Where the line through (F, 2, n) ends leaves the simplex, the ends being at 0 and 1."""
    start, direction = ends[:, 0], ends[:, 1] - ends[:, 0]
    exits = -start / np.where(direction == 0, 1, direction)
    low = np.where(direction > 0, exits, -np.inf).max(axis=1)
    return low, np.where(direction < 0, exits, np.inf).min(axis=1)


@quietly
def cut_profile(liquid: Liquid, ends: Array, position: Array) -> tuple[Array, Array, Array]:
    """At (points, F) positions on the lines through (F, 2, n) ends: x, g^M and the chord."""
    first, second = ends.transpose(1, 2, 0)
    x = np.maximum(first[:, None] + position * (second - first)[:, None], 0)
    heights = liquid.gibbs(ends.T)
    return x, liquid.gibbs(x), heights[0] + position * (heights[1] - heights[0])


@quietly
def cut_dips(liquid: Liquid, ends: Array) -> list[Dip]:
    """g^M minus the chord, along each of the (F, 2, n) tie-lines from side to side."""
    low, high = cut_extent(ends)
    lines = np.arange(len(ends))

    def difference(position: Array) -> tuple[Array, Array]:
        x, gibbs, chord = cut_profile(liquid, ends, position)
        return x, gibbs - chord

    even, spacing = np.linspace(low, high, _CUT_POINTS, retstep=True)
    on_grid = difference(even)[1]
    # A dip beside an end can be narrower than the grid, so the zoom starts there too.
    centres = np.stack([even[on_grid.argmin(axis=0), lines], 0 * low, 0 * low + 1])[:, None]
    for level in range(8):
        position = np.clip(centres + _ZOOM * spacing / 8**level, low, high)
        x, values = difference(position.reshape(-1, len(ends)))
        best = values.reshape(position.shape).argmin(axis=1, keepdims=True)
        centres = np.take_along_axis(position, best, axis=1)
    lowest = values.argmin(axis=0)
    return [
        Dip(_negative_sum(on_grid[:, k]), _negative_sum(values[lowest[k], k]), x[:, lowest[k], k])
        for k in lines
    ]


@quietly
def plane_dips(liquid: Liquid, ends: Array) -> list[PlaneDip]:
    """g^M minus the tangent plane at the worse end of each of the (F, 2, n) tie-lines."""
    count, _, size = ends.shape
    touching = ends.reshape(-1, size).T
    each = liquid.take(np.repeat(np.arange(count), 2))
    planes = tangent_plane(each, touching)
    depth, ln_x = deepest(each, planes, touching[:, None])
    grid = lattice(size, _PLANE_DIVISIONS) / _PLANE_DIVISIONS
    gibbs = np.broadcast_to(liquid.gibbs(grid[:, :, None]).T, (count, grid.shape[1]))
    dips = []
    for line in range(count):
        end = int(depth[2 * line + 1] < depth[2 * line])
        k = 2 * line + end
        present = touching[:, k] > 0
        on_face = ~grid[~present].any(axis=0)
        total = _negative_sum((gibbs[line] - planes[:, k] @ grid)[on_face])
        at = np.exp(ln_x[:, k] if depth[k] < -_NOISE else log_fractions(touching[:, k])) * present
        dips.append(PlaneDip(total, _negative_sum(depth[k]), at, end, planes[:, k]))
    return dips


@quietly
def resting_dips(liquid: Liquid, ends: Array) -> list[PlaneDip]:
    """g^M minus the plane through both ends of each of a ternary's (F, 2, 3) tie-lines, tilted
    about their chord to dip least.

    A tangent at a dilute end magnifies its scatter, since ln x is steep there. This plane does not.
    """
    count = len(ends)
    through = (np.linalg.pinv(ends) @ liquid.gibbs(ends.T).T[..., None])[..., 0].T
    normal = np.cross(ends[:, 0], ends[:, 1]).T
    normal /= np.abs(normal).max(axis=0)
    absent = (ends.max(axis=1) <= 0).T
    mesh = graded_mesh(3).x
    heights, arms = mesh_gibbs(liquid)[0] - through.T @ mesh, normal.T @ mesh
    # The mesh misses a narrow dip, so the deepest points found so far are added to it.
    for _ in range(_TILTINGS):
        planes = through + _best_tilt(heights, arms) * normal
        planes = np.where(absent, np.log(ABSENT), np.where(absent.any(axis=0), through, planes))
        depth, ln_x = deepest(liquid, planes, ends.T)
        x = np.nan_to_num(np.exp(ln_x)) * ~absent
        heights = np.column_stack([heights, liquid.gibbs(x) - (through * x).sum(axis=0)])
        arms = np.column_stack([arms, (normal * x).sum(axis=0)])
    grid = lattice(3, _PLANE_DIVISIONS) / _PLANE_DIVISIONS
    gibbs, dips = liquid.gibbs(grid), []
    for k in range(count):
        total = _negative_sum((gibbs - planes[:, k] @ grid)[~grid[absent[:, k]].any(axis=0)])
        at = x[:, k] if depth[k] < -_RESTING else ends[k, 0]
        largest = _negative_sum(np.where(depth[k] > -_RESTING, 0.0, depth[k]))
        dips.append(PlaneDip(total if largest else 0.0, largest, at, None, planes[:, k]))
    return dips


def _best_tilt(heights: Array, arms: Array) -> Array:
    """For each row, the t that makes the least of heights − t × arms greatest. That is concave."""
    rows = np.arange(len(heights))
    low, high = np.full(len(rows), -_STEEPEST), np.full(len(rows), _STEEPEST)
    for _ in range(40):
        tilt = (low + high) / 2
        is_too_high = arms[rows, (heights - tilt[:, None] * arms).argmin(axis=1)] > 0
        low, high = np.where(is_too_high, low, tilt), np.where(is_too_high, tilt, high)
    return np.asarray(tilt)


def _negative_sum(differences: Array) -> float:
    return float(np.where(differences > -_NOISE, 0.0, differences).sum())
