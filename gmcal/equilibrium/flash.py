"""The split of a feed with the least Gibbs energy, from no guess.

Michelsen's scheme (Fluid Phase Equilib. 9 (1982) 1-40): while some phase lies below the common
tangent plane, add a little of it and relax. The energy falls at every step.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gmcal.equilibrium.freezing import among_solids
from gmcal.equilibrium.split import count_phases, fluids_first, relax_among, share_out
from gmcal.equilibrium.steps import log_fractions, rounding
from gmcal.equilibrium.tangent import PLAINLY_BELOW, UNSTABLE, deepest_among
from gmcal.errors import ConvergenceError, InputError
from gmcal.models import Liquid
from gmcal.models.phase import Kind
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import ABSENT, Array, log_sum, quietly
from gmcal.system import System
from gmcal.system.measurements import composition, require_temperature
from gmcal.system.phases import phases_of, require_pressure

_ROUNDS = 12
_FURTHER_OUT = 1e-3
# Phases whose energy is further than this above their plane are not in equilibrium.
_TOUCHING = 1e-8
# The amounts of a new phase to try, as shares of the most that the feed could supply.
_FIRST_AMOUNTS = np.array([1e-6, 1e-3, 0.03, 0.2, 0.5, 0.8, 0.95, 0.995])


@dataclass(frozen=True, eq=False)
class Flash:
    """`phases` has a row of mole fractions for each phase, in rising order of x1, and `amounts`
    the share of the feed's moles in each. `names` are those of solids, and else empty."""

    feed: Array
    phases: Array
    amounts: Array
    kinds: tuple[Kind, ...]
    names: tuple[str, ...]

    def to_dict(self) -> dict[str, object]:
        numbers = {name: getattr(self, name).tolist() for name in ("feed", "phases", "amounts")}
        return numbers | {"kinds": list(self.kinds)}


@dataclass(frozen=True, eq=False)
class Splits:
    """Many flashes: `x` is (feeds, most phases, components), padded with NaN.

    `which` has the indices of each feed's phases, padded with −1.
    `plane` is (feeds, components), with −inf for a component that is absent.
    """

    x: Array
    amounts: Array
    phase_counts: Array
    converged: Array
    which: Array
    plane: Array

    def phases(self, index: int) -> Array:
        return np.asarray(self.x[index, : self.phase_counts[index]])

    def take_over(self, rows: Array, again: "Splits", holds: Array) -> None:
        """In place of these rows, a second try at each, where that holds."""
        for name, values in vars(again).items():
            getattr(self, name)[rows[holds]] = values[holds]


def flash(
    system: System,
    feed: ArrayLike,
    temperature_K: float | None = None,
    pressure_kPa: float | None = None,
) -> Flash:
    """The phases into which the feed splits. A binary needs `temperature_K`, and with no
    `pressure_kPa` there is no vapour."""
    return flash_many(system, [feed], temperature_K, pressure_kPa)[0]


def flash_many(
    system: System,
    feeds: ArrayLike | Sequence[ArrayLike],
    temperature_K: ArrayLike | None = None,
    pressure_kPa: ArrayLike | None = None,
) -> list[Flash]:
    """`flash` for each feed, computed together. The conditions may differ from feed to feed."""
    z = read_compositions(system, feeds)
    if not len(z):
        return []
    phases = phases_for(system, temperature_K, pressure_kPa, len(z))
    splits = split_feeds(phases, z.T)
    if not splits.converged.all():
        failed = ", ".join(f"{value:.6g}" for value in z[splits.converged.argmin()])
        raise ConvergenceError(
            f"The flash of the feed ({failed}) did not converge. "
            "Check that the parameters are plausible and in the right units."
        )
    rows = zip(z, splits.x, splits.amounts, _labels(phases, splits), strict=True)
    return [
        Flash(feed, x[:count], amounts[:count], kinds, names)
        for feed, x, amounts, (count, kinds, names) in rows
    ]


def _labels(phases: Phases, splits: Splits) -> list[tuple[int, tuple[Kind, ...], tuple[str, ...]]]:
    """Each flash's number of phases, kinds and names. Few differ, so each is made once."""
    kinds = phases.kinds(splits.x.T, splits.which.T).T
    digits = 2 * (splits.which + 1) + (kinds == "vapour")
    codes = digits @ (digits.max() + 1) ** np.arange(digits.shape[1])
    _, first, each = np.unique(codes, return_index=True, return_inverse=True)
    labels = [
        (count, tuple(kinds[k, :count]), phases.names(splits.which[k, :count]))
        for k, count in zip(first, splits.phase_counts[first].tolist(), strict=True)
    ]
    return [labels[k] for k in each.tolist()]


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


def phases_for(
    system: System, temperature_K: ArrayLike | None, pressure_kPa: ArrayLike | None, count: int
) -> Phases:
    """The system's phases at the conditions that a caller gave for `count` compositions."""
    conditions = []
    for name, given, require in (
        ("temperature", temperature_K, require_temperature),
        ("pressure", pressure_kPa, require_pressure),
    ):
        values = None if given is None else np.asarray(given, dtype=float)
        if values is not None:
            if values.shape not in ((), (count,)):
                raise InputError(f"Give one {name}, or one for each composition.")
            require(float(values.min()))
            require(float(values.max()))
        conditions.append(values)
    return phases_of(system, *conditions)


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


def split_feeds(given: Liquid | Phases, feeds: Array) -> Splits:
    """Flash (components, F) feeds. A batched phase has one member for each.

    Each is flashed on its own face, where the parameters of an absent component have no say.
    """
    phases, (size, count) = Phases.of(given), feeds.shape
    x, amounts = np.full((count, size, size), np.nan), np.full((count, size), np.nan)
    counts, converged = np.ones(count, dtype=int), np.ones(count, dtype=bool)
    which, plane = np.full((count, size), -1), np.full((count, size), -np.inf)
    for face, rows in faces(feeds):
        part = phases if len(rows) == count else phases.take(rows)
        found = _split_with_care(part.face(face.tolist()), feeds[np.ix_(face, rows)])
        x[rows, : len(face)] = 0 * found.x[:, :, :1]
        x[np.ix_(rows, np.arange(len(face)), face)] = found.x
        amounts[rows, : len(face)], which[rows, : len(face)] = found.amounts, found.which
        counts[rows], converged[rows] = found.phase_counts, found.converged
        plane[np.ix_(rows, face)] = found.plane
    return Splits(x, amounts, counts, converged, which, plane)


def _split_with_care(phases: Phases, feeds: Array) -> Splits:
    """A feed that is almost a compound leaves so little else that rounding would hide what it is.

    Along a line from a solid its partners stay the same, so the feed is flashed further out.
    """
    found = _split_inside(phases, feeds)
    for index, solid in phases.solids.items():
        offset = feeds - solid.composition[:, None]
        apart = np.abs(offset).max(axis=0)
        rows = np.flatnonzero(~found.converged & (apart > 0) & (apart < _FURTHER_OUT))
        if not rows.size:
            continue
        scale = _FURTHER_OUT / apart[rows]
        again = _split_inside(
            phases.take(rows), solid.composition[:, None] + offset[:, rows] * scale
        )
        is_own = again.which == index
        again.amounts[:] = (again.amounts - is_own) / scale[:, None] + is_own
        found.take_over(rows, again, is_own.any(axis=1) & again.converged)
    return found


@quietly
def _split_inside(phases: Phases, feeds: Array) -> Splits:
    size, count = feeds.shape
    ln_feed = log_fractions(feeds)
    ln_n, which = np.full((size, size + 1, count), -np.inf), np.zeros((size + 1, count), dtype=int)
    ln_n[:, 0], plane = ln_feed, np.full((size, count), np.nan)
    relaxed, stable = np.ones(count, dtype=bool), np.zeros(count, dtype=bool)
    rows = np.arange(count)
    if phases.rivals:
        which[0], energy = phases.least_fluid(feeds)
    if phases.solids:
        start = among_solids(phases, feeds)
        plane, stable = start.plane, start.frozen & start.converged
        lower = np.flatnonzero(start.frozen | ((plane * feeds).sum(axis=0) < energy + UNSTABLE))
        moles = log_fractions(start.x) + np.log(start.amounts)
        ln_n[:, :size, lower], which[:size, lower] = fluids_first(
            phases, moles[:, :, lower], start.which[:, lower]
        )
        rows, wet = np.flatnonzero(~start.frozen), lower[~start.frozen[lower]]
        solid = phases.is_solid(which[:, wet]) & (ln_n[0][:, wet] > -np.inf)
        balanced = share_out(ln_n[:, :, wet], ln_feed[:, wet], solid)
        ln_n[:, :, wet], which[:, wet], relaxed[wet] = relax_among(
            phases.take(wet), ln_feed[:, wet], balanced, which[:, wet]
        )
    for _ in range(_ROUNDS if rows.size else 0):
        part, state = phases.take(rows), ln_n[:, :, rows]
        plane[:, rows], slack, (depth, ln_new, new) = _test(part, state, which[:, rows])
        stable[rows] = (depth >= UNSTABLE) & (slack < _TOUCHING)
        unstable = np.flatnonzero((depth < UNSTABLE) & (count_phases(state) <= size))
        if not unstable.size:
            break
        rows, part, state = rows[unstable], part.take(unstable), state[:, :, unstable]
        which[count_phases(state), rows] = new[unstable]
        state = _add_phase(part, ln_feed[:, rows], state, which[:, rows], ln_new[:, unstable])
        ln_n[:, :, rows], which[:, rows], relaxed[rows] = relax_among(
            part, ln_feed[:, rows], state, which[:, rows]
        )
    return _tabulate(phases, feeds, ln_n[:, :size], which[:size], plane, relaxed & stable)


def _test(
    phases: Phases, ln_n: Array, which: Array
) -> tuple[Array, Array, tuple[Array, Array, Array]]:
    """The plane of each member's phases, how far they together lie above it, and the deepest
    point below it."""
    places = count_phases(ln_n).max(initial=1)
    ln_n, is_used = ln_n[:, :places], ln_n[0, :places] > -np.inf
    moles = np.exp(ln_n)
    ln_n = np.where(is_used, ln_n, ln_n[:, :1])
    ln_x = ln_n - log_sum(ln_n)
    x = np.exp(ln_x)
    ln_gamma = phases.side_by_side(np.where(is_used, which[:places], which[:1])).ln_gamma(x)
    # Taking the least of each potential keeps rounding from putting a phase below its own plane.
    potentials = ln_x + ln_gamma
    plane = potentials.min(axis=1)
    depth, ln_new, new = deepest_among(phases, plane, x, enough=PLAINLY_BELOW)
    slack = (moles * (potentials - plane[:, None])).sum(axis=(0, 1))
    return plane, slack, (depth + rounding(ln_gamma), ln_new, new)


def _add_phase(phases: Phases, ln_feed: Array, ln_n: Array, which: Array, ln_new: Array) -> Array:
    """Draw the new phase out of the others, in whichever trial amount costs least.

    `which` names it already, in the first empty place.
    """
    places, members = count_phases(ln_n), np.arange(ln_n.shape[2])
    ln_most = (ln_feed - ln_new).min(axis=0)
    ln_drawn = (ln_new + ln_most)[:, None] + np.log(_FIRST_AMOUNTS)[:, None]
    ln_rest = ln_feed[:, None] + np.log1p(-np.exp(ln_drawn - ln_feed[:, None]))
    old = ln_n[:, : places.max(), None]
    solid = phases.is_solid(which[: places.max(), None]) & (old[0] > -np.inf)
    left = share_out(old, ln_rest, solid if solid.any() else None)
    level = phases.side_by_side(which[places, members][None]).gibbs(np.exp(ln_new)[:, None])
    energy = np.exp(ln_most) * _FIRST_AMOUNTS[:, None] * level
    for index in range(places.max()):
        moles, phase = np.exp(left[:, index]), phases.side_by_side(which[index, None])
        amount = moles.sum(axis=0)
        energy += np.where(index < places, amount * phase.gibbs(moles / amount), 0)
    best = np.nan_to_num(energy, nan=np.inf).argmin(axis=0)
    ln_n[:, : places.max()] = left[:, :, best, members]
    ln_n[:, places, members] = ln_drawn[:, best, members]
    return ln_n


def _tabulate(
    phases: Phases, feeds: Array, ln_n: Array, which: Array, plane: Array, converged: Array
) -> Splits:
    places, which = count_phases(ln_n), np.where(ln_n[0] > -np.inf, which, -1)
    ln_amounts = log_sum(ln_n)
    x = np.where(feeds[:, None] > ABSENT, np.exp(ln_n - ln_amounts), np.abs(ln_amounts) * 0)
    x[:, 0, places == 1] = feeds[:, places == 1]
    ln_amounts[0, places == 1] = 0
    for index, solid in phases.solids.items():
        x[:, which == index] = solid.composition[:, None]
    order = np.lexsort(x[::-1], axis=0)
    return Splits(
        np.take_along_axis(x, order[None], axis=1).T,
        np.exp(np.take_along_axis(ln_amounts, order, axis=0)).T,
        places,
        converged,
        np.take_along_axis(which, order, axis=0).T,
        plane.T,
    )
