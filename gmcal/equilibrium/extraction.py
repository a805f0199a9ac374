"""Extraction in equilibrium stages: what is asked, one stage, and stages in cross-current.

A stream is its three molar flows, for one mole of feed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from gmcal.equilibrium.flash import split_feeds
from gmcal.errors import ConvergenceError, InputError
from gmcal.models import Liquid
from gmcal.numerics.arrays import Array, quietly

Scheme: TypeAlias = Literal["single", "cross", "counter"]
MOST_STAGES = 30
# The moles of solvent for a mole of feed that can be asked for, and that are searched.
RATIOS = (1e-4, 1e4)
_LEAST_FRACTION = 1e-9


class Infeasible(Exception):
    """The extraction cannot be run as asked. The message says why."""


@dataclass(frozen=True)
class Design:
    """The feed is `carrier` with the mole fraction `in_feed` of `solute`, and the solvent has
    `in_solvent` of it. `ratio` is all the solvent over the feed, in moles. `target` is the solute's
    fraction in the wanted raffinate, once that is freed of solvent."""

    solute: int
    carrier: int
    solvent: int
    in_feed: float
    ratio: float
    target: float
    scheme: Scheme = "counter"
    stages: int = 3
    in_solvent: float = 0.0

    def __post_init__(self) -> None:
        if sorted(self.roles) != [0, 1, 2]:
            raise InputError("The solute, the carrier and the solvent are three components.")
        if not (_LEAST_FRACTION <= self.in_feed < 1 and _LEAST_FRACTION <= self.target < 1):
            raise InputError(f"Give a mole fraction from {_LEAST_FRACTION:.0e} to below 1.")
        if not 0 <= self.in_solvent < 1:
            raise InputError("Give a mole fraction from 0 to below 1.")
        if not RATIOS[0] <= self.ratio <= RATIOS[1]:
            raise InputError(f"Give a ratio from {RATIOS[0]:g} to {RATIOS[1]:g}.")
        if self.stages not in range(1, MOST_STAGES + 1):
            raise InputError(f"Give a whole number of stages from 1 to {MOST_STAGES}.")

    @property
    def roles(self) -> list[int]:
        return [self.solute, self.carrier, self.solvent]

    @property
    def count(self) -> int:
        """`stages` is kept while one stage is shown, for when the scheme changes back."""
        return 1 if self.scheme == "single" else self.stages

    @property
    def feed_x(self) -> Array:
        return self._mixed(self.carrier, self.in_feed)

    @property
    def solvent_x(self) -> Array:
        return self._mixed(self.solvent, self.in_solvent)

    def _mixed(self, main: int, solute: float) -> Array:
        x = np.zeros(3)
        x[[self.solute, main]] = solute, 1 - solute
        return x

    def solvent_free(self, streams: Array) -> Array:
        solute = streams[..., self.solute]
        return np.asarray(solute / (solute + streams[..., self.carrier]))

    def richness(self, x: Array) -> Array:
        """Of two liquids, the extract is the one in which this is greater."""
        return np.asarray(x[..., self.solvent] - x[..., self.carrier])

    def exchanged(self, first: int, second: int) -> "Design":
        """With the roles of two components swapped."""
        solute, carrier, solvent = ({first: second, second: first}.get(k, k) for k in self.roles)
        return replace(self, solute=solute, carrier=carrier, solvent=solvent)


@dataclass(frozen=True, eq=False)
class Stages:
    """The (stages, 3) streams that leave, counted from the feed's end.

    `liquids` is 0 where the flash failed. The streams are NaN wherever it is not 2.
    """

    raffinates: Array
    extracts: Array
    liquids: Array


def fractions(streams: Array) -> Array:
    return np.asarray(streams / streams.sum(axis=-1, keepdims=True))


@quietly
def settle(liquid: Liquid, design: Design, mixtures: Array) -> Stages:
    """Flash each of the (count, 3) mixtures."""
    splits = split_feeds(liquid, fractions(mixtures).T)
    liquids = np.where(splits.converged, splits.phase_counts, 0)
    x = splits.x[:, :2]
    flows = x * splits.amounts[:, :2, None] * mixtures.sum(axis=1)[:, None, None]
    is_reversed = design.richness(x[:, 0]) > design.richness(x[:, 1])
    flows = np.where(is_reversed[:, None, None], flows[:, ::-1], flows)
    flows[liquids != 2] = np.nan
    return Stages(flows[:, 0], flows[:, 1], liquids)


def cross_current(liquid: Liquid, design: Design) -> Stages:
    """Each stage gets an equal share of fresh solvent."""
    count = design.count
    share, incoming = design.ratio / count, design.feed_x
    done: list[Stages] = []
    for index in range(count):
        stage = settle(liquid, design, (incoming + share * design.solvent_x)[None])
        where = f"Stage {index + 1}" if count > 1 else "The mixture of feed and solvent"
        if stage.liquids[0] == 1:
            reason = _why_one_liquid(liquid, design, incoming, count, is_first=not index)
            raise Infeasible(f"{where} is one liquid: {reason}")
        if stage.liquids[0] == 3:
            raise Infeasible(
                f"{where} splits into three liquids, so there is no one raffinate and extract."
            )
        if not stage.liquids[0]:
            raise ConvergenceError(f"The flash of stage {index + 1} did not converge.")
        done.append(stage)
        incoming = stage.raffinates[0]
    return _stacked(done)


def _stacked(parts: Sequence[Stages]) -> Stages:
    return Stages(
        np.concatenate([part.raffinates for part in parts]),
        np.concatenate([part.extracts for part in parts]),
        np.concatenate([part.liquids for part in parts]),
    )


def splitting(liquid: Liquid, design: Design, incoming: Array, amounts: Array) -> Array:
    """How many liquids the incoming stream makes with each amount of solvent."""
    return settle(liquid, design, incoming + amounts[:, None] * design.solvent_x).liquids


def _why_one_liquid(
    liquid: Liquid, design: Design, incoming: Array, count: int, *, is_first: bool
) -> str:
    def edge(ratios: Array) -> float:
        """The first ratio that splits, on the way from one that does not to one that does."""
        fine = np.geomspace(ratios[0], ratios[1], 80)
        return float(fine[(splitting(liquid, design, incoming, fine / count) > 1).argmax()])

    ratios = np.sort(np.append(np.geomspace(*RATIOS, 240), design.ratio))
    split = np.flatnonzero(splitting(liquid, design, incoming, ratios / count) > 1)
    below, above = split[ratios[split] < design.ratio], split[ratios[split] > design.ratio]
    if not is_first:
        # Another ratio would change what comes in, so no limit can be quoted.
        return "the solvent dissolves all the raffinate of the stage before. Use less solvent."
    if not split.size:
        return "no amount of this solvent splits this feed. Try a leaner feed or another solvent."
    low = edge(ratios[[below[-1] + 1, below[-1]]]) if below.size else None
    high = edge(ratios[[above[0] - 1, above[0]]]) if above.size else None
    if low is None:
        return f"too little solvent, which all dissolves. It splits from S/F = {high:.3g}."
    if high is None:
        return f"too much solvent, which dissolves all the feed. It splits up to S/F = {low:.3g}."
    return f"it falls between two regions that split, below S/F = {low:.3g} and above {high:.3g}."


def product(design: Design, stages: Stages) -> Array:
    """All the extract that leaves the plant."""
    extracts = stages.extracts
    return np.asarray(extracts[0] if design.scheme == "counter" else extracts.sum(axis=0))


def recovery(design: Design, stages: Stages) -> Array:
    """The share of the feed's solute that is gone from each stage's raffinate."""
    return np.asarray(1 - stages.raffinates[:, design.solute] / design.in_feed)
