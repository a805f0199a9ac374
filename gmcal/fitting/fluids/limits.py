"""The values of k that keep each pair as it is known to be.

A pair's liquids split when its k is above one value, so a belief is simply a limit on k.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gmcal.equilibrium.gaps import curvature_dips
from gmcal.fitting.plan import PairPlan
from gmcal.models.equation import suffix
from gmcal.models.fluid import DENSE, Fluid
from gmcal.numerics.arrays import Array, quietly
from gmcal.system import Pair, System
from gmcal.validation.beliefs import Belief
from gmcal.validation.fluids.evidence import as_liquids
from gmcal.validation.fluids.rules import PLAUSIBLE_K

_MARGIN = 0.001


@dataclass(frozen=True)
class Limit:
    """`side` × (k − `k`) must be above 0 at this temperature. A `belief` may be its cause."""

    pair: Pair
    temperature_K: float
    k: float
    side: int
    belief: Belief | None = None


def plausible(system: System) -> list[Limit]:
    return [
        Limit(pair, t, k + side * _MARGIN, side)
        for pair in system.all_pairs
        for t in set(system.judged_range_K)
        for k, side in zip(PLAUSIBLE_K, (1, -1), strict=True)
    ]


def believed(system: System, beliefs: Sequence[Mapping[Pair, Belief]]) -> list[Limit]:
    """`beliefs` are each isotherm's. A pair that is believed to split need do so only somewhere."""
    limits = []
    for part, own in zip(system.isotherms(), beliefs, strict=True):
        for pair, belief in own.items():
            is_firm = belief.severity != "note" and belief.state != "unknown"
            if is_firm and (fluid := as_liquids(part, pair, belief.range_K)):
                side = -1 if belief.state == "miscible" else 1
                found = [
                    Limit(pair, t, k + side * _MARGIN, side, belief)
                    for t, k in zip(
                        fluid.temperature_K.tolist(), _splitting_k(fluid, pair), strict=True
                    )
                ]
                limits += found if side < 0 else [min(found, key=lambda limit: limit.k)]
    return limits


@quietly
def _splitting_k(fluid: Fluid, pair: Pair) -> list[float]:
    names = [parameter.name for parameter in fluid.structure.parameters]
    low, high = np.full((*fluid.batch_shape, 2), PLAUSIBLE_K).T
    for _ in range(14):
        middle: Array = (low + high) / 2
        changes = {"k" + suffix(*pair): middle, "kT" + suffix(*pair): 0 * middle}
        numbers = [changes.get(name, old) for name, old in zip(names, fluid.numbers, strict=True)]
        trial = Fluid(fluid.structure, fluid.temperature_K, numbers, fluid.present).held_to(DENSE)
        splits = curvature_dips(trial)[0].min(axis=0) < 0
        low, high = np.where(splits, low, middle), np.where(splits, middle, high)
    return list(middle.tolist())


def plans(system: System, limits: Sequence[Limit]) -> dict[Pair, PairPlan]:
    free = PairPlan("either", "nothing firm is known of it as two liquids", True)
    return dict.fromkeys(system.all_pairs, free) | {
        limit.pair: PairPlan(
            "partially miscible" if limit.side > 0 else "miscible", b.reason, not b.is_sure
        )
        for limit in limits
        if (b := limit.belief)
    }
