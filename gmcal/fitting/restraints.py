"""The conditions of coherence, as smooth margins that are positive where they hold."""

from collections.abc import Iterable
from functools import cache
from itertools import permutations

import numpy as np

from gmcal.fitting.population import LocalSplit, Population, Sloped, either
from gmcal.models.liquid import Liquid, excess_recipe, ln_gamma_recipe
from gmcal.numerics.arrays import Array
from gmcal.numerics.simplex import lattice

_MESH_DIVISIONS = {2: 50, 3: 20, 4: 10}
# Only a surface that comes this near to a plane is looked at between the points of the mesh.
_NEAR_PLANE = 0.1
_LEAST_AMOUNT = 0.02
# Nearer than this, by the squared distance in √x, a liquid is not another one.
_OTHER_LIQUID = 2e-3


@cache
def _mesh_roots(size: int) -> Array:
    """√x of a mesh that is even in √x."""
    counts = lattice(size, _MESH_DIVISIONS[size])
    return np.asarray(counts / np.linalg.norm(counts, axis=0))


def _heights(population: Population, temperatures_K: Array, plane: Array) -> Array:
    """g^M above each member's plane, as (members, mesh points)."""
    x = _mesh_roots(len(plane)) ** 2
    distinct, which = np.unique(temperatures_K, return_inverse=True)
    gibbs = population.liquid(distinct).gibbs(x[:, :, None]).T
    gibbs = gibbs.reshape(len(distinct), population.count, -1)
    lift = (plane.T @ x).reshape(len(temperatures_K), population.count, -1)
    return np.asarray((gibbs if len(distinct) == 1 else gibbs[which]) - lift).reshape(
        -1, x.shape[1]
    )


def _height_at(population: Population, liquid: Liquid, plane: Sloped, x: Array) -> Sloped:
    excess = population.differentiate(liquid, excess_recipe, x)[0]
    return Sloped(
        excess.values + liquid.ideal(x) - (x * plane.values).sum(axis=0),
        excess.slopes - (x[:, None] * plane.slopes).sum(axis=0),
    )


def least_height(
    population: Population, liquid: Liquid, temperatures_K: Array, plane: Sloped
) -> Sloped:
    """How far g^M lies above each plane where it is lowest."""
    lowest = _heights(population, temperatures_K, plane.values).argmin(axis=1)
    return _height_at(population, liquid, plane, _mesh_roots(liquid.size)[:, lowest] ** 2)


def clearance(
    population: Population, liquid: Liquid, temperatures_K: Array, split: LocalSplit
) -> Sloped:
    """The least height of g^M above the plane of a split, over the squared distances to its
    liquids. That ratio stays positive at the liquids, so it sees only a further one."""
    ends, mesh = np.exp(split.ln_x.values / 2), _mesh_roots(liquid.size)
    remoteness = _remoteness(ends.T @ mesh, axis=1)
    ratio = _heights(population, temperatures_K, split.plane.values) / remoteness
    ratio[remoteness < 1e-7] = np.inf
    roots, least = mesh[:, ratio.argmin(axis=1)], ratio.min(axis=1)
    rows = np.flatnonzero((np.abs(least) < _NEAR_PLANE) & split.is_split)
    if rows.size:
        roots[:, rows] = _zoom(
            liquid.take(rows), split.plane.values[:, rows], ends[:, :, rows], roots[:, rows]
        )
    height = _height_at(population, liquid, split.plane, roots**2)
    ratio_there = height.scaled(1 / _remoteness((ends * roots[:, None]).sum(axis=0), axis=0))
    return either(split.is_split, ratio_there, population.constant(np.ones(len(least))))


def _remoteness(overlaps: Array, axis: int) -> Array:
    return np.asarray(np.maximum(2 - 2 * overlaps, 1e-12).prod(axis=axis))


def rival_liquids(
    population: Population, liquid: Liquid, temperatures_K: Array, x: Array, plane: Array
) -> Array:
    """For each liquid x and its tangent plane, the other that comes nearest to forming."""
    ends, mesh = np.sqrt(x)[:, None], _mesh_roots(liquid.size)
    remoteness = _remoteness(ends.T @ mesh, axis=1)
    ratio = np.nan_to_num(_heights(population, temperatures_K, plane) / remoteness, nan=np.inf)
    ratio[remoteness < _OTHER_LIQUID] = np.inf
    levels = 0.6 / 2.0 ** np.arange(7)
    return _zoom(liquid, plane, ends, mesh[:, ratio.argmin(axis=1)], levels, _OTHER_LIQUID) ** 2


def height_ratio(population: Population, liquid: Liquid, x: Array, other: Array) -> Sloped:
    """g^M at the other liquid above the tangent plane at x, over their squared distance."""
    plane = population.differentiate(liquid, ln_gamma_recipe, x).scaled(1.0, -np.log(x))
    remoteness = _remoteness(np.sqrt(x * other).sum(axis=0)[None], axis=0)
    return _height_at(population, liquid, plane, other).scaled(1 / remoteness)


def _zoom(
    liquid: Liquid,
    plane: Array,
    ends: Array,
    roots: Array,
    levels: Iterable[float] = (0.6, 0.3, 0.12),
    nearest: float = 1e-7,
) -> Array:
    size, members = len(roots), np.arange(roots.shape[1])
    eye = np.eye(size)
    moves = np.stack([0 * eye[0], *(eye[i] - eye[j] for i, j in permutations(range(size), 2))]).T
    for level in levels:
        tried = np.abs(roots[:, None] + moves[:, :, None] * level / _MESH_DIVISIONS[size])
        tried /= np.linalg.norm(tried, axis=0)
        remoteness = _remoteness((ends[:, :, None] * tried[:, None]).sum(axis=0), axis=0)
        heights = liquid.gibbs(tried**2) - (plane[:, None] * tried**2).sum(axis=0)
        best = np.where(remoteness < nearest, np.inf, heights / remoteness).argmin(axis=0)
        roots = tried[:, best, members]
    return roots


def splitting(population: Population, liquid: Liquid, measured: Array, split: LocalSplit) -> Sloped:
    """Where the feed splits, its least amount. Elsewhere, how far g^M sags below the chords of
    the (n, liquids, members) measured ends, which shows the way to a split."""
    scarcest, members = split.amounts.values.argmin(axis=0), np.arange(len(split.is_split))
    amount = Sloped(
        split.amounts.values[scarcest, members], split.amounts.slopes[scarcest, :, members].T
    )
    if split.is_split.all():
        return amount.scaled(1.0, _LEAST_AMOUNT)
    sag = bulge(population, liquid, measured)
    return either(split.is_split, amount, sag).scaled(1.0, _LEAST_AMOUNT)


def bulge(population: Population, liquid: Liquid, measured: Array) -> Sloped:
    """g^M above the middle of the lowest chord between the liquids; −1 for an ideal mixture."""
    others = np.roll(measured, 1, axis=1)
    x = np.stack([(measured + others) / 2, measured, others], axis=1)
    weights = np.array([1, -0.5, -0.5])
    excess = population.differentiate(liquid, excess_recipe, x)[0]
    ideal = -np.tensordot(weights, liquid.ideal(x), 1)
    values = np.tensordot(weights, excess.values, 1) / ideal - 1
    slopes = np.tensordot(weights, excess.slopes, 1) / ideal[:, None]
    side, members = values.argmin(axis=0), np.arange(values.shape[1])
    return Sloped(values[side, members], slopes[side, :, members].T)
