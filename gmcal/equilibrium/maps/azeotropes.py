"""The plane (τ_ij, τ_ji) of a pair at one pressure, by the azeotropes that each point gives.

No bubble point is solved for. Component i would fill the vapour in its own proportion at the T_i
where γ_i P_i^sat = P. The liquid boils between T_i and T_j, and its vapour is the richer in i
exactly when T_i is the lower. So an azeotrope is a change in the sign of T_j − T_i.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property, lru_cache

import numpy as np

from gmcal.equilibrium.gaps import curvature_recipe
from gmcal.equilibrium.maps.family import Family
from gmcal.models.liquid import Liquid, Symbols, ln_gamma_recipe
from gmcal.numerics.arrays import Array, quietly, two_fractions
from gmcal.numerics.expression import Node
from gmcal.numerics.simplex import graded_logits
from gmcal.system.vapour_pressure import VapourPressure

_LOGITS = graded_logits(71, 24.0, 0.2)
_X = two_fractions(_LOGITS)
_TEMPERATURES_K = np.geomspace(30, 3000, 1500)
# A chord that rests on each end in turn settles in three or four turns.
_MOST_ROCKINGS = 12
# The map starts from a coarse grid, whose cells are halved wherever their corners differ.
_CELLS, _HALVINGS, _ROUGH_CELLS, _ROUGH_HALVINGS = 48, 3, 20, 2


class Behaviour(IntEnum):
    """A heterogeneous azeotrope always boils low. Low and high ones alternate along x."""

    NONE = 0
    LOW = 1
    HIGH = 2
    HETEROGENEOUS = 3
    LOW_AND_HIGH = 4
    HETEROGENEOUS_AND_HIGH = 5
    THREE_OR_MORE = 6
    NEVER_BOILS = 7


@dataclass(frozen=True)
class Boiling:
    """A pair's vapour pressures, under one total pressure."""

    pures: tuple[VapourPressure, ...]
    pressure_kPa: float

    @cached_property
    @quietly
    def _tables(self) -> list[tuple[Array, Array]]:
        """ln(P^sat/P) against T, over the longest stretch in which it rises."""
        tables = []
        for pure in self.pures:
            lift = np.log(pure.kPa(_TEMPERATURES_K) / self.pressure_kPa)
            rises = np.isfinite(np.diff(lift)) & (np.diff(lift) > 0)
            stretch = np.cumsum(~rises)
            kept = np.flatnonzero(rises & (stretch == np.bincount(stretch, rises).argmax()))
            tables.append((lift[kept], _TEMPERATURES_K[kept]) if kept.size else (np.zeros(1),) * 2)
        return tables

    def temperatures_K(self, ln_gamma: Array) -> Array:
        """Each component's T_i; infinite if its vapour pressure never gets there."""
        pairs = zip(ln_gamma, self._tables, strict=True)
        return np.array([np.interp(-ln, *table, left=0, right=np.inf) for ln, table in pairs])

    @property
    def boiling_points_K(self) -> Array:
        return self.temperatures_K(np.zeros(2))


@dataclass(frozen=True, eq=False)
class AzeotropeMap:
    """On the square grid `tau`, with τ_ij along the columns and τ_ji along the rows."""

    tau: Array
    behaviour: Array


def _state_recipe(symbols: Symbols) -> list[Node]:
    return [*ln_gamma_recipe(symbols), *curvature_recipe(symbols)]


@quietly
def behaviours(family: Family, boiling: Boiling, tau_ij: Array, tau_ji: Array) -> Array:
    """The `Behaviour` at each point."""
    liquids = family.liquids(tau_ij, tau_ji)
    state = liquids.evaluate(_state_recipe, _X[:, :, None])
    lead = _lead(boiling, state[:2])
    gibbs = ((np.log(_X)[:, :, None] + state[:2]) * _X[:, :, None]).sum(axis=0)
    index = np.arange(len(_LOGITS))[:, None]
    heterogeneous, concave = np.zeros(len(tau_ij), dtype=int), state[2] < 0
    concave[[0, -1]] = False
    # Each pass takes one gap of each liquid that has any left.
    while (cells := np.flatnonzero(concave.any(axis=0))).size:
        left, right = _bridge(gibbs[:, cells], concave[:, cells].argmax(axis=0))
        ends = _lead(boiling, _ln_gamma_at_ends(liquids.take(cells), _LOGITS[[left, right]]))
        heterogeneous[cells] += (ends[0] > 0) & (ends[1] < 0)
        inside = (index >= left) & (index <= right)
        lead[:, cells] = np.where(inside, np.where(index < right, *ends), lead[:, cells])
        concave[:, cells] &= ~inside
    is_richer = lead > 0
    low = (is_richer[:-1] & ~is_richer[1:]).sum(axis=0)
    high = (~is_richer[:-1] & is_richer[1:]).sum(axis=0)
    cases = {
        Behaviour.NEVER_BOILS: np.isnan(lead).any(axis=0),
        Behaviour.THREE_OR_MORE: low + high > 2,
        Behaviour.HETEROGENEOUS_AND_HIGH: heterogeneous * high > 0,
        Behaviour.LOW_AND_HIGH: low * high > 0,
        Behaviour.HETEROGENEOUS: heterogeneous > 0,
        Behaviour.HIGH: high > 0,
        Behaviour.LOW: low > 0,
    }
    return np.select(list(cases.values()), list(cases), Behaviour.NONE)


def _lead(boiling: Boiling, ln_gamma: Array) -> Array:
    """T_j − T_i, which has the sign of y_i − x_i."""
    first, second = boiling.temperatures_K(ln_gamma)
    return np.asarray(second - first)


def _bridge(gibbs: Array, inside: Array) -> tuple[Array, Array]:
    """The ends of the lowest chord that passes under the point `inside` of each column."""
    index = np.arange(len(gibbs))[:, None]
    left, right, cells = inside - 1, inside + 1, np.arange(len(inside))
    for _ in range(_MOST_ROCKINGS):
        part, middle, before = gibbs[:, cells], inside[cells], left[cells]
        right[cells] = np.where(index > middle, _chords(part, before), np.inf).argmin(axis=0)
        left[cells] = np.where(index < middle, _chords(part, right[cells]), -np.inf).argmax(axis=0)
        if not (cells := cells[left[cells] != before]).size:
            break
    return left, np.maximum(right, inside + 1)


def _chords(gibbs: Array, start: Array) -> Array:
    """The slope from one point of each column to all the others."""
    rise = gibbs - np.take_along_axis(gibbs, start[None], axis=0)
    return np.asarray(rise / (_X[0][:, None] - _X[0][start]))


def _ln_gamma_at_ends(liquids: Liquid, logits: Array) -> Array:
    """Newton's method turns a chord between points of the grid into the common tangent."""
    for _ in range(4):
        x = two_fractions(logits)
        state = liquids.evaluate(_state_recipe, x)
        potentials = np.log(x) + state[:2]
        gibbs = (x * potentials).sum(axis=0)
        miss = potentials[0] - potentials[1] - (gibbs[1] - gibbs[0]) / (x[0, 1] - x[0, 0])
        logits = logits - np.where(state[2] > 0, np.clip(miss / state[2], -0.5, 0.5), 0)
    return state[:2]


@lru_cache(maxsize=8)
def azeotrope_map(
    family: Family, boiling: Boiling, limits: tuple[float, float], rough: bool = False
) -> AzeotropeMap:
    cells, halvings = (_ROUGH_CELLS, _ROUGH_HALVINGS) if rough else (_CELLS, _HALVINGS)
    tau = np.linspace(*limits, cells * 2**halvings + 1)
    found = _refined(lambda i, j: behaviours(family, boiling, tau[j], tau[i]), cells, halvings)
    return AzeotropeMap(tau, found)


def _refined(classify: Callable[[Array, Array], Array], cells: int, halvings: int) -> Array:
    """`classify` takes rows and columns of the finest grid, and is asked only near borders."""
    stride = 2**halvings
    kinds = classify(*stride * np.indices((cells + 1, cells + 1)).reshape(2, -1))
    kinds = kinds.reshape(cells + 1, cells + 1)
    while stride := stride // 2:
        corners = np.array([kinds[:-1, :-1], kinds[1:, :-1], kinds[:-1, 1:], kinds[1:, 1:]])
        rows, columns = 2 * np.argwhere(np.ptp(corners, axis=0)).T
        kinds = kinds.repeat(2, axis=0).repeat(2, axis=1)[:-1, :-1]
        is_open = np.zeros(kinds.shape, dtype=bool)
        for down, along in ((0, 1), (1, 0), (1, 1), (1, 2), (2, 1)):
            is_open[rows + down, columns + along] = True
        kinds[is_open] = classify(*stride * np.argwhere(is_open).T)
    return kinds
