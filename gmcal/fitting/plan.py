"""The shapes that a fit tries: which pairs it makes split, and which it keeps miscible."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from gmcal.numerics.arrays import Array
from gmcal.system import Pair, System
from gmcal.system.beside import shows_two_liquids
from gmcal.validation.beliefs import Belief
from gmcal.validation.leads import TRENDS
from gmcal.validation.type_range import HELD_K, stations

State: TypeAlias = Literal["miscible", "partially miscible", "either"]
Beliefs: TypeAlias = Mapping[Pair, Belief]

_MOST_OTHER_SHAPES = 3


@dataclass(frozen=True)
class PairPlan:
    """`state` is "either" for a pair that may have one gap or none. It holds at every temperature
    but the `exceptions`. A plan that `is_assumed` may give way to the data."""

    state: State
    reason: str
    is_assumed: bool = False
    exceptions: tuple[tuple[float, State], ...] = ()

    def states_at(self, temperatures_K: Array) -> Array:
        exceptions = dict(self.exceptions)
        return np.array([exceptions.get(t, self.state) for t in temperatures_K.tolist()])

    @property
    def held(self) -> State:
        """A split that was only assumed is the data's choice among the shapes."""
        return "either" if self.is_assumed and self.state != "miscible" else self.state

    def sentence(self, name: str) -> str:
        verb = {"miscible": "was kept miscible", "partially miscible": "was made to split"}
        return f"{name} {verb.get(self.state, 'was free to split')}, because {self.reason}."


Shape: TypeAlias = dict[Pair, PairPlan]


def held_temperatures(system: System) -> Array:
    """Where a fit holds its shape."""
    if system.size == 2:
        low, high = system.judged_range_K
        return np.unique(np.linspace(low, high, 25))
    return stations(system) if system.other_isotherms else np.array([system.temperature_K])


def shapes(system: System, beliefs: Sequence[Beliefs]) -> list[Shape]:
    """Those that the data make plausible, the simplest first. `beliefs` are each isotherm's."""
    plain = {pair: _plan(system, [each[pair] for each in beliefs]) for pair in system.all_pairs}
    if system.size == 2:
        return [plain]
    leads = {
        pair: min((TRENDS.index(b[pair].lead.trend), -b[pair].lead.separation) for b in beliefs)
        for pair in plain
        if all(each[pair].severity == "note" and each[pair].origin != "solid" for each in beliefs)
    }
    unknown = sorted(leads, key=leads.__getitem__)
    if all(plan.state == "miscible" for plan in plain.values()):
        split = PairPlan("partially miscible", "the tie-lines fit best so", True)
        # With no pair split, the two liquids are an island.
        singles = [plain | {pair: split} for pair in unknown[:_MOST_OTHER_SHAPES]]
        if not shows_two_liquids(system):
            return [plain]
        return [plain, *singles] if system.solids else [*singles, plain]
    split = PairPlan("partially miscible", "the tie-lines fit far better so", True)
    # Near its critical temperature, a pair may go either way whatever the tie-lines do.
    shrinking = [
        pair
        for pair in unknown
        if TRENDS[leads[pair][0]] == "shrink" or any(b[pair].origin != "none" for b in beliefs)
    ]
    if system.size == 4:
        # Too many combinations to try, and a few tie-lines say little of six edges.
        return [plain, plain | dict.fromkeys(unknown, replace(split, state="either"))][
            : 1 + bool(unknown)
        ]
    return [plain, *(plain | {pair: split} for pair in shrinking)]


def without_assumptions(shape: Shape) -> Shape:
    free = PairPlan("either", "no good set was found with what had been assumed", True)
    return {pair: free if plan.is_assumed else plan for pair, plan in shape.items()}


def _plan(system: System, beliefs: Sequence[Belief]) -> PairPlan:
    """For one pair, from its belief at each isotherm."""
    known = [belief for belief in beliefs if belief.severity != "note"]
    if not known:
        if system.size == 2 and beliefs[0].origin != "none":
            return PairPlan("either", beliefs[0].reason, True)
        is_open = beliefs[0].state == "partially miscible"
        return PairPlan(
            "miscible", "the tie-lines fit best so" if is_open else beliefs[0].reason, True
        )
    main = min(known, key=lambda belief: (belief.state == "miscible", not belief.is_sure))
    if main.state == "miscible":
        return PairPlan("miscible", main.reason, not main.is_sure)
    exceptions = _exceptions(system, beliefs) if system.other_isotherms else ()
    return PairPlan("partially miscible", main.reason, not main.is_sure, exceptions)


def _exceptions(system: System, beliefs: Sequence[Belief]) -> tuple[tuple[float, State], ...]:
    """Where a pair that splits at some isotherm need not, because its gap is closing."""
    measured = np.array([part.typical_temperature_K for part in system.isotherms()])
    is_closed = np.array(
        [
            b.state == "miscible"
            or (b.severity == "note" and (b.lead.trend == "close" or b.origin != "none"))
            for b in beliefs
        ]
    )
    separations = np.array([belief.lead.separation for belief in beliefs])
    found: list[tuple[float, State]] = []
    for t in stations(system).tolist():
        nearest = np.argsort(np.abs(measured - t))[:2]
        (here, there), (width, other) = measured[nearest], separations[nearest]
        if t == here:
            if is_closed[nearest[0]]:
                found.append(
                    (t, "either" if beliefs[nearest[0]].severity == "note" else "miscible")
                )
        elif measured.min() < t < measured.max():
            found += [(t, "either")] * bool(is_closed[nearest].any())
        # A separation falls to 0 at the critical temperature, in about a straight line.
        elif is_closed[nearest[0]] or width + (width - other) * 2 * HELD_K / abs(here - there) < 0:
            found.append((t, "either"))
    return tuple(found)
