"""What is believed of each pair, whatever the parameters say, and why."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from gmcal.system import Miscibility, Pair, Solubility, System
from gmcal.validation.finding import Severity
from gmcal.validation.leads import Lead, has_line_on_edge, leads

Origin: TypeAlias = Literal["declared", "measured", "tie-lines", "none"]

_UNKNOWN = {
    "shrink": "the tie-lines shrink towards its edge, and may or may not reach it",
    "close": "the tie-lines shrink to a plait point before they reach its edge",
    "silent": "no measurement here speaks of it",
}


@dataclass(frozen=True)
class Belief:
    """`reason` completes "This is believed because ...". A model that contradicts the belief gets
    a finding of this `severity`. `lead` is what the tie-lines alone suggest."""

    state: Miscibility
    origin: Origin
    reason: str
    severity: Severity
    lead: Lead

    @property
    def is_sure(self) -> bool:
        return self.severity == "error"


def measured_to_split(system: System, pair: Pair) -> bool:
    saturated = any(isinstance(series, Solubility) for series in system.series)
    return saturated or has_line_on_edge(system.measured_ends, pair)


def beliefs(system: System) -> dict[Pair, Belief]:
    """At the system's main isotherm, each from the strongest source that speaks."""

    def believe(pair: Pair, lead: Lead) -> Belief:
        if system.declared(pair) != "unknown":
            return Belief(system.declared(pair), "declared", "it is declared so", "error", lead)
        if measured_to_split(system, pair):
            reason = "the data have two liquids of this pair alone"
            return Belief("partially miscible", "measured", reason, "error", lead)
        if lead.trend == "long":
            reason = "the tie-lines stay long towards its edge"
            return Belief("partially miscible", "tie-lines", reason, "warning", lead)
        return Belief("unknown", "none", _UNKNOWN[lead.trend], "note", lead)

    return {pair: believe(pair, lead) for pair, lead in leads(system.measured_ends).items()}
