"""Each measured equilibrium against an equation of state's own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from gmcal.equilibrium.flash import split_feeds
from gmcal.equilibrium.nearest import Nearest, completed, nearest
from gmcal.equilibrium.tangent import deepest, tangent_plane
from gmcal.models import Model
from gmcal.models.fluid import DENSE, LIGHT, Fluid
from gmcal.models.phase import Kind
from gmcal.numerics.arrays import Array, quietly
from gmcal.system.equilibria import Equilibrium
from gmcal.validation.comparison import match_liquids

# An error in ln P counts as this much in each mole fraction of one more phase.
PRESSURE_AS_FRACTION = 0.5
BELOW = -1e-8
_ABSENT = 1e-60


class Batch:
    """Equilibria of one shape, as arrays with the rows last. `rows` says where each stood."""

    def __init__(self, every: Sequence[Equilibrium], rows: Sequence[int]) -> None:
        self.rows, self.members = rows, [every[row] for row in rows]
        first = self.members[0]
        self.measured = np.array([one.phases for one in self.members]).T
        self.temperature_K = np.array([one.temperature_K for one in self.members])
        self.pressure_kPa = np.array([one.pressure_kPa for one in self.members])
        self.roots = np.array([[LIGHT if kind == "vapour" else DENSE] for kind in first.kinds])
        weight = PRESSURE_AS_FRACTION * len(self.measured) ** 0.5
        self.pressure_weight = weight if first.is_at_free_pressure else None

    def fluid(self, model: Model, numbers: Sequence[ArrayLike], copies: int = 1) -> Fluid:
        """With each place held to its root, for so many copies of the rows, one after another."""
        conditions = np.tile([self.temperature_K, self.pressure_kPa], copies)
        return Fluid.of(model.structure, numbers, *conditions).held_to(self.roots)


def batches(every: Sequence[Equilibrium]) -> list[Batch]:
    alike: dict[object, list[int]] = {}
    for row, one in enumerate(every):
        alike.setdefault((one.kinds, one.is_at_free_pressure), []).append(row)
    return [Batch(every, rows) for rows in alike.values()]


@dataclass(frozen=True, eq=False)
class Match:
    """The model's stable `phases` at `pressure_kPa`, which are those of the `feed`, with the one
    that is `matched` to each measured phase. They are NaN if the flash failed.

    `metastable` has the phases with equal fugacities that lie nearest, if they are not stable.
    """

    measured: Equilibrium
    pressure_kPa: float
    feed: Array
    phases: Array
    kinds: tuple[Kind, ...]
    matched: Array
    metastable: Array | None = None

    @property
    def converged(self) -> bool:
        return bool(np.isfinite(self.matched).all())

    @property
    def lacks_a_phase(self) -> bool:
        return self.converged and len(self.phases) < len(self.measured.phases)

    @cached_property
    def misses(self) -> Array:
        """In each measured fraction, and then what the pressure's counts as."""
        given = self.measured
        fractions = (self.matched - given.phases)[np.isfinite(given.phases)]
        shift = PRESSURE_AS_FRACTION * np.log(self.pressure_kPa / given.pressure_kPa)
        return np.append(fractions, [shift] * len(self.feed) * given.is_at_free_pressure)

    @property
    def deviation(self) -> float:
        return rmsd_of([self])


def rmsd_of(matches: Sequence[Match]) -> float:
    return float(np.sqrt((np.concatenate([one.misses for one in matches]) ** 2).mean()))


@quietly
def match(model: Model, every: Sequence[Equilibrium]) -> list[Match]:
    found: dict[int, Match] = {}
    for batch in batches(every):
        found.update(zip(batch.rows, _match(model, batch), strict=True))
    return [found[row] for row in range(len(every))]


def _match(model: Model, batch: Batch) -> list[Match]:
    """A tie-line's midpoint is flashed, as under any model. Where that gives too few phases, or
    the pressure is free, the nearest solution serves if it is stable."""
    held = batch.fluid(model, model.numbers)
    near = nearest(held, batch.measured, batch.pressure_weight)
    x = np.exp(np.where(near.found, near.ln_x, completed(held, batch.measured)))
    x[x < _ABSENT] = 0
    pressures = np.where(near.found, near.fluid.pressure_kPa, batch.pressure_kPa)
    fluid = model.fluid(batch.temperature_K, pressures)
    is_stable = near.found & _is_stable(fluid, near, x)
    is_flashed = batch.pressure_weight is None and np.isfinite(batch.measured).all()
    feeds = np.nan_to_num((batch.measured if is_flashed else x).mean(axis=1), nan=1 / len(x))
    splits, matches = split_feeds(fluid, feeds), []
    for k, given in enumerate(batch.members):
        feed, phases, own = feeds[:, k], splits.phases(k), x[:, :, k].T
        is_whole = splits.converged[k] and len(phases) >= len(own)
        if is_stable[k] and not (is_flashed and is_whole):
            kinds = tuple(near.fluid.kinds_at(x)[:, k])
            matches.append(Match(given, float(pressures[k]), own.mean(axis=0), own, kinds, own))
            continue
        phases = phases if splits.converged[k] else np.nan * phases
        wanted = np.where(np.isnan(given.phases), own, given.phases)
        matched = phases[((wanted[:, None] - phases) ** 2).sum(axis=2).argmin(axis=1)]
        if is_whole:
            matched = match_liquids(wanted[None], phases[None])[0]
        kinds = tuple(fluid.take(k).kinds_at(phases.T))
        one = Match(given, float(pressures[k]), feed, phases, kinds, matched)
        matches.append(replace(one, metastable=own) if near.found[k] > is_stable[k] else one)
    return matches


def _is_stable(fluid: Fluid, near: Nearest, x: Array) -> Array:
    planes = np.nan_to_num(tangent_plane(near.fluid, x).min(axis=1))
    return np.asarray(deepest(fluid, planes, np.nan_to_num(x))[0] > BELOW)


@quietly
def bubble_points(model: Model, matches: Sequence[Match]) -> tuple[Array, Array]:
    """The pressure and the (rows, n) vapour at each measured liquid itself, or NaN if none."""
    batch = Batch([one.measured for one in matches], range(len(matches)))
    start = np.log(np.maximum([one.matched for one in matches], _ABSENT)).T
    liquids = batch.measured * np.array([[1], [np.nan]])
    fluid = batch.fluid(model, model.numbers).under([one.pressure_kPa for one in matches])
    # With hardly any weight on the pressure, the liquid stays as it was measured.
    start[:, 0] = np.log(np.maximum(liquids[:, 0], _ABSENT))
    near = nearest(fluid, liquids, 1e-9, start)
    x = np.exp(near.ln_x)
    is_there = near.found & (np.abs(x[:, 0] - liquids[:, 0]) <= 1e-3 * x[:, 0] + _ABSENT).all(
        axis=0
    )
    return np.where(is_there, near.fluid.pressure_kPa, np.nan), np.where(
        is_there, x[:, 1], np.nan
    ).T
