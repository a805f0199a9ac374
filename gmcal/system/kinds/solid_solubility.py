"""Liquids that are saturated with a solid. One that two saturate is in the series of each."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

from gmcal.system.measurements import Composition
from gmcal.system.series import FRACTIONS, TEMPERATURE, X1, Series


@dataclass(frozen=True)
class SolidSolubility(Series):
    """`solid` is the name of one of the system's solids."""

    view = "solids"
    poor_percent, wrong_percent = 25.0, 100.0

    solid: str

    def with_solid(self, solid: str) -> Self:
        """A name that only told its solid follows the change."""
        name = _name(solid) if self.name == _name(self.solid) else self.name
        return replace(self, name=name, solid=solid)


@dataclass(frozen=True)
class Liquidus(SolidSolubility):
    kind = "liquidus points"
    columns = TEMPERATURE, X1

    x1: tuple[float, ...]


@dataclass(frozen=True)
class SaturationPoints(SolidSolubility):
    kind = "saturation points"
    columns = (TEMPERATURE, *FRACTIONS)
    size = 3

    x1: tuple[float, ...]
    x2: tuple[float, ...]
    x3: tuple[float, ...]


def solubility_of(
    solid: str,
    temperatures_K: Iterable[float],
    liquids: Iterable[Composition],
    by_mass: bool = False,
) -> SolidSolubility:
    name, t, x = _name(solid), tuple(temperatures_K), list(zip(*liquids, strict=True))
    if len(x) == 2:
        return Liquidus(name, t, solid, x[0], by_mass=by_mass)
    return SaturationPoints(name, t, solid, *x, by_mass=by_mass)


def _name(solid: str) -> str:
    return f"solubility of {solid}"
