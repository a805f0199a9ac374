"""Compositions and tie-lines. Components count from 0."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, reduce
from typing import TypeAlias

from gmcal.errors import InputError

Composition: TypeAlias = tuple[float, ...]

# Rounding in a printed table explains a sum this far from 1; a larger miss is a mistake.
SUM_TOLERANCE = 0.02


def _total(values: Sequence[float]) -> float:
    """Python's `sum` rounds differently from 3.12 on, and a file must read the same in each."""
    return reduce(operator.add, values, 0.0)


def composition(fractions: Iterable[float]) -> Composition:
    """Check the fractions, and scale them to add up to 1."""
    try:
        values = tuple(float(fraction) for fraction in fractions)
    except (TypeError, ValueError):
        raise InputError(f"A composition is a list of numbers, not {fractions!r}.") from None
    total = _total(values)
    if not abs(total - 1) <= SUM_TOLERANCE + 1e-12 or min(values) < 0:
        shown = ", ".join(f"{value:g}" for value in values)
        raise InputError(f"Mole fractions must be 0 or more and add up to 1; these are {shown}.")
    # Leaving a sum that is right to rounding alone lets a saved file read back exactly.
    return values if abs(total - 1) < 1e-14 else tuple(value / total for value in values)


def completed(fraction: float) -> Composition:
    """A binary's composition from its first fraction, with no digits that were not typed."""
    return fraction, float(1 - Decimal(repr(float(fraction))))


def mass_to_mole(fractions: Sequence[float], molar_masses: Sequence[float]) -> Composition:
    return mole_to_mass(fractions, [1 / mass for mass in molar_masses])


def mole_to_mass(fractions: Sequence[float], molar_masses: Sequence[float]) -> Composition:
    weights = [x * mass for x, mass in zip(fractions, molar_masses, strict=True)]
    return tuple(weight / _total(weights) for weight in weights)


def require_temperature(temperature_K: float) -> None:
    if not 0 < temperature_K < math.inf:
        raise InputError(f"A temperature must be above 0 K, not {temperature_K:g} K.")


@dataclass(frozen=True)
class TieLine:
    """Two liquids in equilibrium, as mole fractions. With no temperature, it has its isotherm's.

    `calculated` is the tie-line that the parameters' authors computed for this one.
    """

    first: Composition
    second: Composition
    temperature_K: float | None = None
    calculated: tuple[Composition, Composition] | None = None
    # The row that it is a view of, so that handing it back to a system loses nothing.
    given: GivenLine | None = field(default=None, init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "first", composition(self.first))
        object.__setattr__(self, "second", composition(self.second))
        if self.calculated is not None:
            object.__setattr__(self, "calculated", tuple(map(composition, self.calculated)))
        if len({len(end) for end in (*self.ends, *(self.calculated or ()))}) > 1:
            raise InputError("The ends of a tie-line must have the same number of components.")
        if self.first == self.second:
            raise InputError("The two ends of a tie-line coincide, so it shows no split.")
        if self.temperature_K is not None:
            require_temperature(self.temperature_K)

    @property
    def ends(self) -> tuple[Composition, Composition]:
        return self.first, self.second

    @property
    def midpoint(self) -> Composition:
        return tuple((a + b) / 2 for a, b in zip(self.first, self.second, strict=True))


@dataclass(frozen=True)
class Isotherm:
    """The tie-lines of three or four components at one more temperature."""

    temperature_K: float
    tie_lines: tuple[TieLine, ...]


@dataclass(frozen=True)
class GivenLine:
    """A tie-line as its table has it: the two `liquids`, then any calculated two, by mole or by
    mass, and not scaled to add up to 1. Its `vapour` is on the same basis. `solid` names one that
    saturates both liquids. `place` names its cells."""

    liquids: tuple[Composition, ...]
    temperature_K: float | None = None
    by_mass: bool = False
    pressure_kPa: float | None = None
    vapour: Composition | None = None
    place: str = field(default="", compare=False)
    solid: str = ""

    def __post_init__(self) -> None:
        if len(self.scaled.first) != len(composition(self.vapour or self.liquids[0])):
            raise InputError("A tie-line's vapour must have as many components as its liquids.")

    @classmethod
    def of(cls, line: TieLine, molar_masses: Sequence[float] | None) -> GivenLine:
        if line.given and line.given.by_mole(molar_masses) == line:
            return line.given
        return cls((*line.ends, *(line.calculated or ())), line.temperature_K)

    @cached_property
    def scaled(self) -> TieLine:
        """Still on its own basis."""
        return self._line(self.liquids)

    def by_mole(self, molar_masses: Sequence[float] | None) -> TieLine | None:
        if not self.by_mass:
            return self.scaled
        if not molar_masses or len(molar_masses) != len(self.liquids[0]):
            return None
        return self._line([mass_to_mole(composition(w), molar_masses) for w in self.liquids])

    def vapour_by_mole(self, molar_masses: Sequence[float] | None) -> Composition | None:
        if self.vapour is None or (self.by_mass and not molar_masses):
            return None
        y = composition(self.vapour)
        return mass_to_mole(y, molar_masses or ()) if self.by_mass else y

    def with_calculated(self, liquids: Sequence[Composition]) -> GivenLine:
        return replace(self, liquids=(*self.liquids[:2], *liquids))

    def _line(self, liquids: Sequence[Composition]) -> TieLine:
        first, second, *rest = liquids
        line = TieLine(first, second, self.temperature_K, (rest[0], rest[1]) if rest else None)
        object.__setattr__(line, "given", self)
        return line


@dataclass(frozen=True)
class TieLines:
    """A data set. With no temperature, it is at the system's own."""

    temperature_K: float | None = None
    rows: tuple[GivenLine, ...] = ()

    @property
    def by_mass(self) -> bool:
        return any(row.by_mass for row in self.rows)

    def by_mole(self, molar_masses: Sequence[float] | None) -> tuple[TieLine, ...]:
        return tuple(line for row in self.rows if (line := row.by_mole(molar_masses)))

    def at(self, temperature_K: float | None) -> TieLines:
        """Rows that are all at this temperature take it from their isotherm."""
        own = {row.temperature_K for row in self.rows} - {None}
        if not own or own != {temperature_K}:
            return self
        return replace(self, rows=tuple(replace(row, temperature_K=None) for row in self.rows))
