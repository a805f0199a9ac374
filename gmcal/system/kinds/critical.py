"""A binary's critical solution temperatures. The composition is drawn, and not judged."""

from dataclasses import dataclass, replace
from typing import ClassVar

from gmcal.system.series import TEMPERATURE, X1, Series

# A critical temperature says that the pair splits at least this far from it.
_OPEN_K = 15.0


@dataclass(frozen=True)
class CriticalTemperatures(Series):
    columns = TEMPERATURE, replace(X1, is_optional=True)
    poor_percent = 10.0
    # The way in which the gap opens: −1 towards the cold.
    side: ClassVar[int]

    x1: tuple[float | None, ...]

    @property
    def span_K(self) -> tuple[float, ...]:
        inside = (max(t + self.side * _OPEN_K, t / 2) for t in self.temperature_K)
        return (*self.temperature_K, *inside)


@dataclass(frozen=True)
class UpperCritical(CriticalTemperatures):
    kind, side = "UCST", -1


@dataclass(frozen=True)
class LowerCritical(CriticalTemperatures):
    kind, side = "LCST", 1
