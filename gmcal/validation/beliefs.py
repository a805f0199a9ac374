"""What is believed of each pair, whatever the parameters say, and why."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import permutations
from typing import Literal, TypeAlias

import numpy as np

from gmcal.knowledge.miscibility import known_of
from gmcal.knowledge.statement import Certainty, Source, Statement
from gmcal.system import Miscibility, Pair, System
from gmcal.system.known_solids import frozen_components
from gmcal.system.system import ON_EDGE
from gmcal.validation.finding import Severity
from gmcal.validation.leads import Lead, has_line_on_edge, leads

Origin: TypeAlias = Literal["declared", "measured", "tie-lines", "solid", "none"] | Source

_SEVERITIES: dict[Certainty, Severity] = {"sure": "error", "likely": "warning", "marginal": "note"}
# At how many temperatures of its range a binary is looked up.
_BINARY_SAMPLES = 7
_UNKNOWN = {
    "shrink": "the tie-lines shrink towards its edge, and may or may not reach it",
    "close": "the tie-lines shrink to a plait point before they reach its edge",
    "silent": "no measurement here speaks of it",
}


@dataclass(frozen=True)
class Belief:
    """`reason` completes "This is believed because ...". A model that contradicts the belief gets
    a finding of this `severity`. `lead` is what the tie-lines alone suggest.

    For a binary, it may hold over only a `range_K` of those judged.
    """

    state: Miscibility
    origin: Origin
    reason: str
    severity: Severity
    lead: Lead
    range_K: tuple[float, float] | None = None

    @property
    def is_sure(self) -> bool:
        return self.severity == "error"


def measured_to_split(system: System, pair: Pair) -> bool:
    saturated = system.size == 2 and any(series.is_liquid_liquid for series in system.series)
    points = system.saturated_here()[:, list(pair)]
    saturated |= bool(((points.sum(axis=1) > 1 - ON_EDGE) & (points.min(axis=1) > ON_EDGE)).any())
    return saturated or has_line_on_edge(system.measured_ends, pair)


def beliefs(system: System, lookup: bool) -> dict[Pair, Belief]:
    """At the system's main isotherm, each from the strongest source that speaks."""
    own = _from_workbook(system)
    # If the names are on the wrong columns, all that is known of them is misapplied.
    if not lookup or suspected_labels(system, own):
        return own
    return {pair: _informed(system, pair, belief) for pair, belief in own.items()}


def _from_workbook(system: System) -> dict[Pair, Belief]:
    def believe(pair: Pair, lead: Lead) -> Belief:
        if system.declared(pair) != "unknown":
            return Belief(system.declared(pair), "declared", "it is declared so", "error", lead)
        if measured_to_split(system, pair):
            reason = "the data have two liquids of this pair alone"
            return Belief("partially miscible", "measured", reason, "error", lead)
        if frozen := sorted(
            frozen_components(system).intersection(pair) if system.size > 2 else ()
        ):
            reason = f"{system.name_of(frozen[0])} is a solid, which dissolves only so far"
            return Belief("unknown", "solid", reason, "note", lead)
        if lead.trend == "long":
            reason = "the tie-lines stay long towards its edge"
            return Belief("partially miscible", "tie-lines", reason, "warning", lead)
        return Belief("unknown", "none", _UNKNOWN[lead.trend], "note", lead)

    return {pair: believe(pair, lead) for pair, lead in leads(system.measured_ends).items()}


def _looked_up(system: System, pair: Pair) -> tuple[Statement, tuple[float, float] | None] | None:
    """For a binary, the surest statement over its temperatures, and where it holds."""
    first, second = (system.substances[index] for index in pair)
    if system.size > 2:
        (statement,) = known_of(first, second, [system.typical_temperature_K])
        return (statement, None) if statement and statement.state != "unknown" else None
    temperatures = np.linspace(*system.judged_range_K, _BINARY_SAMPLES)
    statements = known_of(first, second, temperatures.tolist())
    known = [s for s in statements if s and s.state != "unknown"]
    if not known:
        return None
    splits = [s for s in known if s.state != "miscible"]
    best = min(splits or known, key=lambda s: list(_SEVERITIES).index(s.certainty))
    alike = [bool(s and (s.state, s.certainty) == (best.state, best.certainty)) for s in statements]
    start = alike.index(True)
    stop = start + [*alike[start:], False].index(False) - 1
    return best, (float(temperatures[start]), float(temperatures[stop]))


def _informed(system: System, pair: Pair, own: Belief) -> Belief:
    if own.origin in ("measured", "solid") or not (found := _looked_up(system, pair)):
        return own
    statement, range_K = found
    if own.origin == "declared":
        disagrees = statement.state != own.state and statement.certainty == "sure"
        return replace(own, reason=f"{own.reason}, though {statement.reason}") if disagrees else own
    # Where the tie-lines lead is surer than a prediction, or than the habit of a family.
    is_weaker = statement.certainty == "marginal" or statement.source == "UNIFAC"
    is_weaker |= statement.certainty == "likely" and statement.state != own.state
    if own.origin == "tie-lines" and is_weaker:
        return own
    severity = _SEVERITIES[statement.certainty]
    return Belief(statement.state, statement.source, statement.reason, severity, own.lead, range_K)


@dataclass(frozen=True)
class SuspectLabels:
    """The data split a `pair` that is known to mix, for this `reason`. With the components'
    names in this `order` they would make sense; it is None if no order does."""

    pair: Pair
    reason: str
    order: tuple[int, ...] | None


def suspected_labels(
    system: System, own: Mapping[Pair, Belief] | None = None
) -> SuspectLabels | None:
    own = own or _from_workbook(system)
    shown = [
        pair
        for pair, belief in own.items()
        if belief.origin == "measured" or (belief.origin == "tie-lines" and not belief.lead.is_far)
    ]
    found = {pair: _looked_up(system, pair) for pair in (own if shown else ())}
    known = {pair: entry[0] for pair, entry in found.items() if entry}
    mix = {p for p, s in known.items() if s.state == "miscible" and s.certainty == "sure"}
    # A binary's two liquids may lie outside the range in which it is known to mix.
    mix -= {
        p for p, entry in found.items() if entry and entry[1] not in (None, system.judged_range_K)
    }
    split = {pair for pair, statement in known.items() if statement.state != "miscible"}
    conflicts = sorted(mix.intersection(shown), key=lambda pair: own[pair].origin != "measured")
    if not conflicts:
        return None

    def renamed(order: tuple[int, ...]) -> set[Pair]:
        return {(min(order[i], order[j]), max(order[i], order[j])) for i, j in shown}

    def merit(order: tuple[int, ...]) -> tuple[int, int]:
        return len(renamed(order) & split), sum(k == index for k, index in enumerate(order))

    orders = [order for order in permutations(range(system.size)) if not renamed(order) & mix]
    order = max(orders, key=merit, default=None)
    is_better = order is not None and merit(order)[0] > len(split.intersection(shown))
    # Tie-lines that merely seem to lead to an edge may yet close just short of it.
    if own[conflicts[0]].origin != "measured" and not is_better:
        return None
    return SuspectLabels(conflicts[0], known[conflicts[0]].reason, order)
