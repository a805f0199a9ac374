"""The split of a feed with the least Gibbs energy, from no guess.

Michelsen's scheme (Fluid Phase Equilib. 9 (1982) 1-40): while some liquid lies below the common
tangent plane, add a little of it and relax. The energy falls at every step.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gmcal.equilibrium.split import count_liquids, relax
from gmcal.equilibrium.steps import ABSENT, log_fractions, rounding
from gmcal.equilibrium.tangent import UNSTABLE, deepest
from gmcal.errors import ConvergenceError, InputError
from gmcal.models import Liquid
from gmcal.numerics.arrays import Array, log_sum, quietly
from gmcal.system import System
from gmcal.system.measurements import composition, require_temperature

_ROUNDS = 12
# Liquids whose energy is further than this above their plane are not in equilibrium.
_TOUCHING = 1e-8
# The amounts of a new liquid to try, as shares of the most that the feed could supply.
_FIRST_AMOUNTS = np.array([1e-6, 1e-3, 0.03, 0.2, 0.5, 0.8, 0.95, 0.995])


@dataclass(frozen=True, eq=False)
class Flash:
    """`phases` has a row of mole fractions for each liquid, in rising order of x1, and
    `amounts` the share of the feed's moles in each."""

    feed: Array
    phases: Array
    amounts: Array

    def to_dict(self) -> dict[str, object]:
        return {name: getattr(self, name).tolist() for name in ("feed", "phases", "amounts")}


@dataclass(frozen=True, eq=False)
class Splits:
    """Many flashes: `x` is (feeds, most liquids, components), padded with NaN."""

    x: Array
    amounts: Array
    liquids: Array
    converged: Array

    def phases(self, index: int) -> Array:
        return np.asarray(self.x[index, : self.liquids[index]])


def flash(system: System, feed: ArrayLike, temperature_K: float | None = None) -> Flash:
    """The liquids into which the feed splits. A binary needs `temperature_K`."""
    return flash_many(system, [feed], temperature_K)[0]


def flash_many(
    system: System, feeds: ArrayLike | Sequence[ArrayLike], temperature_K: ArrayLike | None = None
) -> list[Flash]:
    """`flash` for each feed, computed together. The temperature may differ from feed to feed."""
    z = read_compositions(system, feeds)
    if not len(z):
        return []
    splits = split_feeds(liquid_for(system, temperature_K, len(z)), z.T)
    if not splits.converged.all():
        failed = ", ".join(f"{value:.6g}" for value in z[splits.converged.argmin()])
        raise ConvergenceError(
            f"The flash of the feed ({failed}) did not converge. "
            "Check that the parameters are plausible and in the right units."
        )
    return [
        Flash(feed, x[:liquids], amounts[:liquids])
        for feed, x, amounts, liquids in zip(
            z, splits.x, splits.amounts, splits.liquids.tolist(), strict=True
        )
    ]


def read_compositions(system: System, rows: ArrayLike | Sequence[ArrayLike]) -> Array:
    """Checked and normalised, as (rows, components). A binary may carry a third fraction of 0."""
    try:
        x = np.array(rows, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"Each composition must be {system.size} numbers.") from None
    if not x.size and x.ndim == 1:
        return np.zeros((0, system.size))
    if system.size == 2 and x.ndim == 2 and x.shape[1] == 3 and not x[:, 2].any():
        x = x[:, :2]
    if x.ndim != 2 or x.shape[1] != system.size:
        raise InputError(f"A composition of a {system.kind} system is {system.size} fractions.")
    for row in x[~((np.abs(x.sum(axis=1) - 1) < 1e-3) & (x.min(axis=1) >= 0))]:
        composition(row)
    return np.asarray(x / x.sum(axis=1, keepdims=True))


def liquid_for(system: System, temperature_K: ArrayLike | None, count: int) -> Liquid:
    """The system's liquid at the temperatures that a caller gave for `count` compositions."""
    if temperature_K is None:
        return system.liquid()
    temperatures = np.asarray(temperature_K, dtype=float)
    if temperatures.shape not in ((), (count,)):
        raise InputError("Give one temperature, or one for each composition.")
    require_temperature(float(temperatures.min()))
    require_temperature(float(temperatures.max()))
    return system.liquid(temperatures)


def faces(feeds: Array) -> Iterator[tuple[Array, Array]]:
    """For (components, F) feeds, each set of components that some consist of, and which those are.

    A pure feed is given a partner, since a liquid has two components at least.
    """
    present = feeds > ABSENT
    pure = np.flatnonzero(present.sum(axis=0) < 2)
    present[present[0, pure].astype(int), pure] = True
    codes = 2 ** np.arange(len(feeds)) @ present
    for code in np.unique(codes):
        rows = np.flatnonzero(codes == code)
        yield np.flatnonzero(present[:, rows[0]]), rows


def split_feeds(liquid: Liquid, feeds: Array) -> Splits:
    """Flash (components, F) feeds. A batched liquid has one member for each.

    Each is flashed on its own face, where the parameters of an absent component have no say.
    """
    size, count = feeds.shape
    x, amounts = np.full((count, size, size), np.nan), np.full((count, size), np.nan)
    liquids, converged = np.ones(count, dtype=int), np.ones(count, dtype=bool)
    for face, rows in faces(feeds):
        part = liquid if len(rows) == count else liquid.take(rows)
        found = _split_inside(part.face(face.tolist()), feeds[np.ix_(face, rows)])
        x[rows, : len(face)] = 0 * found.x[:, :, :1]
        x[np.ix_(rows, np.arange(len(face)), face)] = found.x
        amounts[rows, : len(face)] = found.amounts
        liquids[rows], converged[rows] = found.liquids, found.converged
    return Splits(x, amounts, liquids, converged)


@quietly
def _split_inside(liquid: Liquid, feeds: Array) -> Splits:
    size, count = feeds.shape
    ln_feed = log_fractions(feeds)
    ln_n = np.full((size, size + 1, count), -np.inf)
    ln_n[:, 0] = ln_feed
    relaxed, stable = np.ones(count, dtype=bool), np.zeros(count, dtype=bool)
    rows = np.arange(count)
    for _ in range(_ROUNDS):
        part, state = liquid.take(rows), ln_n[:, :, rows]
        depth, ln_new, slack = _test(part, state)
        stable[rows] = (depth >= UNSTABLE) & (slack < _TOUCHING)
        unstable = np.flatnonzero((depth < UNSTABLE) & (count_liquids(state) <= size))
        if not unstable.size:
            break
        rows, part = rows[unstable], part.take(unstable)
        state = _add_liquid(part, ln_feed[:, rows], state[:, :, unstable], ln_new[:, unstable])
        ln_n[:, :, rows], relaxed[rows] = relax(part, ln_feed[:, rows], state)
    return _tabulate(feeds, ln_n[:, :size], relaxed & stable)


def _test(liquid: Liquid, ln_n: Array) -> tuple[Array, Array, Array]:
    """The deepest point below the plane of each member's liquids, as its depth and ln x, and how
    far the liquids together lie above that plane."""
    liquids = count_liquids(ln_n)
    ln_n = ln_n[:, : liquids.max()]
    moles = np.exp(ln_n)
    ln_n = np.where(ln_n[0] > -np.inf, ln_n, ln_n[:, :1])
    ln_x = ln_n - log_sum(ln_n)
    x = np.exp(ln_x)
    ln_gamma = liquid.ln_gamma(x)
    # Taking the least of each potential keeps rounding from putting a liquid below its own plane.
    potentials = ln_x + ln_gamma
    plane = potentials.min(axis=1)
    depth, ln_new = deepest(liquid, plane, x)
    slack = (moles * (potentials - plane[:, None])).sum(axis=(0, 1))
    return depth + rounding(ln_gamma), ln_new, slack


def _add_liquid(liquid: Liquid, ln_feed: Array, ln_n: Array, ln_new: Array) -> Array:
    """Draw the new liquid out of the others, in whichever trial amount costs least."""
    liquids, members = count_liquids(ln_n), np.arange(ln_n.shape[2])
    ln_most = (ln_feed - ln_new).min(axis=0)
    ln_drawn = (ln_new + ln_most)[:, None] + np.log(_FIRST_AMOUNTS)[:, None]
    ln_left = np.log1p(-np.exp(ln_drawn - ln_feed[:, None]))
    energy = np.exp(ln_most) * _FIRST_AMOUNTS[:, None] * liquid.gibbs(np.exp(ln_new))
    for index in range(liquids.max()):
        moles = np.exp(ln_n[:, index, None] + ln_left)
        amount = moles.sum(axis=0)
        energy += np.where(index < liquids, amount * liquid.gibbs(moles / amount), 0)
    best = np.nan_to_num(energy, nan=np.inf).argmin(axis=0)
    ln_n += ln_left[:, best, members][:, None]
    ln_n[:, liquids, members] = ln_drawn[:, best, members]
    return ln_n


def _tabulate(feeds: Array, ln_n: Array, converged: Array) -> Splits:
    liquids = count_liquids(ln_n)
    ln_amounts = log_sum(ln_n)
    x = np.where(feeds[:, None] > ABSENT, np.exp(ln_n - ln_amounts), np.abs(ln_amounts) * 0)
    x[:, 0, liquids == 1] = feeds[:, liquids == 1]
    ln_amounts[0, liquids == 1] = 0
    order = np.lexsort(x[::-1], axis=0)
    return Splits(
        np.take_along_axis(x, order[None], axis=1).T,
        np.exp(np.take_along_axis(ln_amounts, order, axis=0)).T,
        liquids,
        converged,
    )
