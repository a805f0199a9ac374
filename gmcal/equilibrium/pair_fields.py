"""Every stable tie-line of two components, whatever its phases, at one condition or at many.

Each has a feed that is known beforehand. Two liquids are a gap. Between two different fluids lies
a point at which their g are equal. And a tie-line to a solid holds the feeds just beside it.
"""

from dataclasses import dataclass

import numpy as np

from gmcal.equilibrium.flash import Splits, split_feeds
from gmcal.equilibrium.gaps import LOGITS, pair_states
from gmcal.equilibrium.steps import log_fractions
from gmcal.equilibrium.tangent import METASTABLE, tangent_plane
from gmcal.models.fluid import Fluid
from gmcal.models.phase import Phase
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array, distinct, quietly, two_fractions
from gmcal.numerics.solvers import root_between

# Beside a compound the liquid is a difference of large amounts, which rounding limits.
_BESIDE_PURE, _BESIDE_COMPOUND = 1e-8, 1e-5
_FURTHER = (1e-5, 1e-3, 0.03)


@dataclass(frozen=True, eq=False)
class PairFields:
    """`ends` is (tie-lines, 2 phases, 2 components), and `which` (tie-lines, 2), all in rising
    order of the first fraction. If `converged` is False, some may be missing."""

    ends: Array
    which: Array
    converged: bool

    @property
    def gaps(self) -> Array:
        """A row (low x, high x) for each tie-line between two liquids."""
        return np.asarray(self.ends[~self.which.any(axis=1), :, 0])


@quietly
def pair_fields(phases: Phases) -> list[PairFields]:
    """One for each member of the batch."""
    states = pair_states(phases.liquid)
    is_creased = isinstance(phases.liquid, Fluid)
    if not (phases.rivals or is_creased):
        return [
            PairFields(one.gap_ends, np.zeros((len(one.gaps), 2), dtype=int), one.converged)
            for one in states
        ]
    states *= phases.count // len(states)
    member, feeds = _feeds(phases)
    splits = _split(phases.take(member), feeds)
    is_mixed = (
        splits.converged & (splits.phase_counts == 2) & (splits.which.any(axis=1) | is_creased)
    )
    fields = []
    for index, state in enumerate(states):
        gaps, own = state.gap_ends, is_mixed & (member == index)
        if len(gaps):
            part = phases.take(index)
            rivals = part.least_rival(tangent_plane(part.liquid, gaps[:, 0].T))
            gaps = gaps[(rivals > METASTABLE).all(axis=0)]
        ends = np.concatenate([gaps, splits.x[own]])
        which = np.concatenate([np.zeros((len(gaps), 2), dtype=int), splits.which[own]])
        kept = np.array(distinct(log_fractions(ends), 1e-6), dtype=int)
        kept = kept[np.argsort(ends[kept, :, 0].sum(axis=1))]
        converged = state.converged and splits.converged[member == index].all()
        fields.append(PairFields(ends[kept], which[kept], bool(converged)))
    return fields


def _split(phases: Phases, feeds: Array) -> Splits:
    """So near a solid, the other phase's amount can be lost in rounding. Any tie-line that holds
    the feed is its split, and one is then looked for from further off."""
    splits = split_feeds(phases, feeds)
    for shift in np.outer(_FURTHER, [1, -1]).flat if phases.solids else ():
        if (
            rows := np.flatnonzero(~splits.converged & (np.abs(feeds[0] + shift - 0.5) < 0.5))
        ).size:
            again = split_feeds(phases.take(rows), feeds[:, rows] + [[shift], [-shift]])
            low, high = again.x[:, :, 0].T
            holds = again.converged & (low < feeds[0, rows]) & (feeds[0, rows] < high)
            splits.take_over(rows, again, holds)
    return splits


def _feeds(phases: Phases) -> tuple[Array, Array]:
    """The member of the batch that each is for, and the (2, F) feeds."""
    every, members, feeds = np.arange(phases.count), [np.zeros(0, dtype=int)], [np.zeros((2, 0))]
    for index, one in enumerate(phases.rivals, start=1):
        if index not in phases.solids:
            member, u = _crossings(phases.liquid, one, phases.count)
            members.append(member)
            feeds.append(two_fractions(u))
        elif np.isfinite(phases.solids[index].level).any():
            x = phases.solids[index].composition
            beside = _BESIDE_COMPOUND if x.all() else _BESIDE_PURE
            for corner in np.eye(2)[x < 1]:
                members.append(every)
                feeds.append(np.tile(x + beside * (corner - x), (len(every), 1)).T)
    if isinstance(phases.liquid, Fluid):
        dense, light = phases.liquid.sheets
        member, u = _crossings(dense, light, phases.count)
        members.append(member)
        feeds.append(two_fractions(u))
    return np.concatenate(members), np.hstack(feeds)


def _crossings(liquid: Phase, other: Phase, count: int) -> tuple[Array, Array]:
    """The members and logits at which the two have the same g."""

    def gap(member: Array, u: Array) -> tuple[Array, Array]:
        x, own = two_fractions(u), liquid.take(member)
        apart = own.ln_gamma(x) - other.take(member).ln_gamma(x)
        # Where a cubic's two sheets are one, the crease is carried on along the critical volume.
        value = own.superheat(x) if isinstance(own, Fluid) else (x * apart).sum(axis=0)
        return value, x[0] * x[1] * (apart[0] - apart[1])

    u = np.repeat(LOGITS[:, None], count, axis=1)
    value, slope = gap(np.arange(count), u)
    # Beside an azeotrope two crossings can share a cell, so a node moves to the extreme between.
    index, member = np.nonzero(slope[:-1] * slope[1:] < 0)
    share = slope[index, member] / (slope[index, member] - slope[index + 1, member])
    extreme, index = LOGITS[index] + share * np.diff(LOGITS)[index], index + (share > 0.5)
    u[index, member], value[index, member] = extreme, gap(member, extreme)[0]
    index, member = np.nonzero((value[:-1] < 0) != (value[1:] < 0))
    rising = value[index, member] < 0
    ends = u[index + ~rising, member], u[index + rising, member]
    return member, root_between(lambda at: gap(member, at), *ends)
