"""The search for the point of g^M that lies deepest below a plane.

A plane is its heights at the corners: the chemical potentials ln(x γ). A mesh finds the
basins and Newton's method their floors. This is a search; `proof` is what bounds it.
"""

import numpy as np
from numpy.polynomial import chebyshev

from gmcal.equilibrium.steps import advance, log_fractions, rounding, stride
from gmcal.models import Liquid
from gmcal.models.phase import Phase
from gmcal.models.phases import Coexisting, Phases
from gmcal.numerics.arrays import Array, normalise_logs, quietly
from gmcal.numerics.simplex import graded_mesh
from gmcal.numerics.solvers import determinants, solve_definite

# A surface this far below a plane is really below it.
UNSTABLE = -1e-12
# The same for a plane from a solver, which is less exact.
METASTABLE = -1e-10
PLAINLY_BELOW = -1e-3

_MESH_VALUES_AT_ONCE = 100_000
_SKETCH_TERMS, _SKETCH_ERROR = 6, 1e-5
_LONGEST_STRIDE = 0.25
_SETTLED_STEP = 1e-5
_NO_GAIN, _LEVEL_STEP = 2e-14, 1e-2
_ITERATIONS = 80
# A liquid whose least curvature is below this (an ideal one has 1) may have a second basin
# too close for the mesh. It is looked for at these distances along the soft direction.
_SOFT = 0.25
_PROBES = np.array([-1.4, -0.5, -0.12, 0.12, 0.5, 1.4])


@quietly
def tangent_plane(phase: Phase | Coexisting, x: Array) -> Array:
    return np.asarray(log_fractions(x) + phase.ln_gamma(x))


@quietly
def deepest_among(
    phases: Phases, planes: Array, touching: Array | None = None, *, enough: float = -np.inf
) -> tuple[Array, Array, Array]:
    """`deepest` over every phase, and the index of the one that has it."""
    found = [one.lowest(planes) or deepest(one, planes, touching, enough) for one in phases.members]
    depths, points = zip(*found, strict=True)
    which = np.argmin(depths, axis=0)
    return np.choose(which, depths), np.choose(which, points), which


@quietly
def is_plainly_unstable(phases: Phases, plane: Array) -> bool:
    """A quick look, on the mesh alone, for anything below one plane."""
    for one in phases.members:
        exact = one.lowest(plane[:, None])
        heights = exact[0] if exact else mesh_gibbs(one)[0] - plane @ graded_mesh(one.size).x
        if heights.min() < -1e-9:
            return True
    return False


@quietly
def deepest(
    phase: Phase, planes: Array, touching: Array | None = None, enough: float = -np.inf
) -> tuple[Array, Array]:
    """For (n, F) planes, the least of g^M − plane, and ln x there. NaN if g^M is not finite.

    `touching` gives the (n, p, F) compositions at which each plane is known to be tangent. Where
    the mesh is already below `enough`, its lowest point is returned as it is.
    """
    first, *others = (_deepest_on(sheet, planes, touching, enough) for sheet in phase.sheets)
    depth, ln_x = first
    # Beside a crease a basin can be far narrower than the mesh, but on its own sheet it is wide.
    for other, point in others:
        depth, ln_x = np.minimum(depth, other), np.where(other < depth, point, ln_x)
    return depth, ln_x


def _deepest_on(
    phase: Phase, planes: Array, touching: Array | None, enough: float
) -> tuple[Array, Array]:
    count = planes.shape[1]
    depth, ln_x = np.full(count, np.nan), np.full(planes.shape, np.nan)

    rows, starts, heights, least_on_mesh = _basins(phase, planes)
    is_plain = least_on_mesh[rows] < enough
    lowest = is_plain & (heights == least_on_mesh[rows])
    depth[rows[lowest]], ln_x[:, rows[lowest]] = heights[lowest], starts[:, lowest]
    rows, starts = rows[~is_plain], starts[:, ~is_plain]
    if touching is not None:
        level = np.flatnonzero(least_on_mesh > PLAINLY_BELOW)
        soft, beside = _probes(phase.take(level), touching[:, :, level])
        rows, starts = np.concatenate([rows, level[soft]]), np.hstack([starts, beside])
    values, floors = descend(phase.take(rows), planes[:, rows], starts)
    order = np.lexsort((values, rows))
    best = order[np.diff(rows[order], prepend=-1) > 0]
    best = best[np.isfinite(values[best])]
    depth[rows[best]], ln_x[:, rows[best]] = values[best], floors[:, best]
    return depth, ln_x


def mesh_gibbs(phase: Phase) -> Array:
    """g^M on the graded mesh: shape (1, points), or (batch, points)."""

    def compute() -> Array:
        return np.ascontiguousarray(phase.gibbs(graded_mesh(phase.size).x[:, :, None]).T)

    return np.asarray(phase.remember(mesh_gibbs, compute))


def _hidden_depth(phase: Phase) -> Array:
    """How far the surface may sink, near each mesh point, below its value there."""

    def compute() -> Array:
        mesh = graded_mesh(phase.size)
        potentials = np.ascontiguousarray(tangent_plane(phase, mesh.x[:, :, None]).mT)
        bend = np.zeros(potentials.shape[1:])
        for other, move in zip(mesh.neighbours.T, mesh.moves, strict=True):
            change = (potentials.take(other, axis=2) - potentials) * move[:, None]
            bend = np.maximum(bend, np.abs(change.sum(axis=0)))
        return bend

    return np.asarray(phase.remember(_hidden_depth, compute))


def _over_temperature(phase: Phase) -> tuple[Array, Array, Array] | None:
    """For many members that differ in T alone, the mesh's g as a Chebyshev series in 1/T.

    The first two arrays multiply to each member's g, and the third is the hidden depth. None if
    the series is not accurate. It serves only to find basins, whose floors are then found exactly.
    """
    if not isinstance(phase, Liquid) or not phase.varies_in_temperature_alone:
        return None
    cold = 1 / phase.temperature_K
    if cold.size < 2 * _SKETCH_TERMS:
        return None
    middle, half = (cold.max() + cold.min()) / 2, np.ptp(cold) / 2 + 1e-12
    nodes = chebyshev.chebpts1(_SKETCH_TERMS)
    sampled = phase.at(1 / (middle + half * nodes))
    terms = np.linalg.solve(chebyshev.chebvander(nodes, _SKETCH_TERMS - 1), mesh_gibbs(sampled))
    error = np.abs(terms[-1])
    if not error.max() < _SKETCH_ERROR:
        return None
    hidden = _hidden_depth(sampled.take(slice(None, None, _SKETCH_TERMS - 1))).max(axis=0)
    weights = chebyshev.chebvander((cold - middle) / half, _SKETCH_TERMS - 1)
    return weights, terms, 1.5 * hidden + error.max()


def _basins(phase: Phase, planes: Array) -> tuple[Array, Array, Array, Array]:
    """The mesh points lower than their neighbours, and low enough to hide the deepest point, with
    their planes before them and their heights after; then each plane's least height on the mesh."""
    mesh = graded_mesh(phase.size)
    at_once = max(1, _MESH_VALUES_AT_ONCE // mesh.x.shape[1])
    found_rows, found_points, found_heights = [np.zeros(0, int)], [np.zeros(0, int)], [np.zeros(0)]
    least, sketch = np.empty(planes.shape[1]), _over_temperature(phase)
    work = np.empty((2, min(at_once, planes.shape[1]), mesh.x.shape[1]))
    for start in range(0, planes.shape[1], at_once):
        piece = slice(start, start + at_once)
        if sketch:
            surface, hidden = sketch[0][piece] @ sketch[1], sketch[2]
        else:
            part = phase.take(piece)
            surface, hidden = mesh_gibbs(part), _hidden_depth(part)
        # In place, since making arrays of this size costs more than the arithmetic.
        heights, floors = work[:, : len(least[piece])]
        np.subtract(surface, np.matmul(planes[:, piece].T, mesh.x, out=heights), out=heights)
        least[piece] = heights.min(axis=1)
        low = np.flatnonzero(np.subtract(heights, hidden, out=floors) <= least[piece, None])
        rows, points = np.divmod(low, mesh.x.shape[1])
        around = heights.take(mesh.neighbours.T[:, points] + (low - points)).min(axis=0)
        lowest = heights.take(low) <= around
        found_rows.append(rows[lowest] + start)
        found_points.append(points[lowest])
        found_heights.append(heights.take(low[lowest]))
    starts = np.log(mesh.x[:, np.concatenate(found_points)])
    return np.concatenate(found_rows), starts, np.concatenate(found_heights), least


def softest(x: Array, response: Array) -> tuple[Array, Array]:
    """The least curvature of each (n, F) liquid, and the step in ln x that has it."""
    root = np.sqrt(np.maximum(x, 1e-24)).T
    symmetric = root[:, :, None] * response.transpose(2, 0, 1) / root[:, None, :]
    # Averaging with the transpose would undo the precision of the rows that hold traces.
    symmetric = np.where(root[:, :, None] <= root[:, None, :], symmetric, symmetric.mT)
    symmetric += 1e3 * root[:, :, None] * root[:, None, :]  # rules out the step that adds liquid
    values, vectors = np.linalg.eigh(np.nan_to_num(symmetric, posinf=0, neginf=0))
    share = vectors[:, :, 0]
    step = np.where(root > 1e-10, share / root, 0)
    return values[:, 0], (step / (share**2 * np.abs(step)).sum(axis=1, keepdims=True)).T


def _probes(phase: Phase, touching: Array) -> tuple[Array, Array]:
    size, phases, count = touching.shape
    x = touching.reshape(size, -1)
    response = phase.response(touching)[1].reshape(size, size, -1)
    # The determinant is the product of the curvatures, and the trace 1 more than their sum.
    bound = determinants(response) / np.maximum(np.trace(response) - 1, 1e-9) ** (size - 2)
    suspect = np.flatnonzero(~(bound > _SOFT))
    if not suspect.size:
        return suspect, x[:, :0]
    curvature, step = softest(x[:, suspect], response[:, :, suspect])
    soft = suspect[curvature < _SOFT]
    starts = log_fractions(x[:, soft, None])
    starts = advance(starts, step[:, curvature < _SOFT, None] * _PROBES)
    rows = np.tile(np.arange(count), phases)[soft]
    return np.repeat(rows, len(_PROBES)), normalise_logs(starts.reshape(size, -1))


@quietly
def descend(phase: Phase, planes: Array, ln_x: Array) -> tuple[Array, Array]:
    """Go downhill on g^M − plane from each start, to the floor of its basin."""
    count = planes.shape[1]
    depth, floors = np.full(count, np.inf), ln_x.copy()
    rows, trial = np.arange(count), ln_x
    value, step = depth.copy(), np.zeros_like(ln_x)
    for _ in range(_ITERATIONS):
        if not rows.size:
            break
        x = np.exp(trial)
        ln_gamma, response = phase.response(x)
        excess = trial + ln_gamma - planes
        height = (x * excess).sum(axis=0)
        newton = solve_definite(response, (height - excess)[:, None], repair=True)[:, 0]
        better = height <= value + rounding(ln_gamma)
        shortened = newton * np.minimum(1, _LONGEST_STRIDE / stride(x, newton))
        ln_x, value = np.where(better, trial, ln_x), np.where(better, height, value)
        step = np.where(better, shortened, step / 3)
        trial = normalise_logs(advance(ln_x, step))

        gain = (x * (excess - height) * step).sum(axis=0) / 2
        # Beside a plait point the floor is so flat that the steps shrink only slowly.
        is_level = better & (np.abs(gain) < _NO_GAIN)
        settled = ~(np.abs(step).max(axis=0) > np.where(is_level, _LEVEL_STEP, _SETTLED_STEP))
        last = settled & better & np.isfinite(step).all(axis=0)
        depth[rows] = np.where(last, value + gain, value)
        floors[:, rows] = np.where(last, trial, ln_x)
        if settled.any():
            going = np.flatnonzero(~settled)
            rows, value, phase = rows[going], value[going], phase.take(going)
            ln_x, trial, step, planes = (a[:, going] for a in (ln_x, trial, step, planes))
    return depth, floors
