"""What one source says of a pair at one temperature."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from gmcal.system import Miscibility

# A `marginal` statement is made near a critical temperature, or against another source.
Certainty: TypeAlias = Literal["sure", "likely", "marginal"]
Source: TypeAlias = Literal["library", "table", "UNIFAC"]


@dataclass(frozen=True)
class Statement:
    """`reason` completes "This is believed because ..."."""

    state: Miscibility
    certainty: Certainty
    source: Source
    reason: str
