"""Liquids that are saturated with a solid. One that two saturate is in the series of each."""

from dataclasses import dataclass

from gmcal.system.measurements import composition
from gmcal.system.series import FRACTIONS, TEMPERATURE, X1, Series


@dataclass(frozen=True)
class SolidSolubility(Series):
    """`solid` is the name of one of the system's solids."""

    view = "solids"
    poor_percent = 3.0

    solid: str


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

    def __post_init__(self) -> None:
        super().__post_init__()
        for row in zip(self.x1, self.x2, self.x3, strict=True):
            composition(row)
