"""Bubble points. A y is None in each row whose vapour was not analysed."""

import math
from dataclasses import dataclass, replace

from gmcal.errors import InputError
from gmcal.numerics.arrays import Array
from gmcal.system.measurements import composition
from gmcal.system.series import FRACTIONS, TEMPERATURE, X1, Quantity, Series
from gmcal.system.vapour_pressure import KILOPASCALS

PRESSURE = Quantity("pressure_kPa", "P (kPa)", "p(ressure)?([km]?pa|bar|atm|mmhg)?", KILOPASCALS)
_Y1 = Quantity("y1", "y1", "y1?|[xw]1vapou?r", phase="vapour", is_optional=True)
_VAPOUR = tuple(
    replace(_Y1, field=f"y{k}", heading=f"y{k}", pattern=f"y{k}|[xw]{k}vapou?r") for k in (1, 2, 3)
)


@dataclass(frozen=True)
class BubblePoints(Series):
    poor_percent, wrong_percent = 12.0, 40.0

    pressure_kPa: tuple[float, ...]

    @property
    def is_isothermal(self) -> bool:
        """True where the pressure varies more than the temperature does."""
        heating = max(self.temperature_K) - min(self.temperature_K)
        return heating < 10 * math.log(max(self.pressure_kPa) / min(self.pressure_kPa))

    @property
    def is_at_one_condition(self) -> bool:
        """Whether it is one isotherm or one isobar."""
        if self.is_isothermal:
            return max(self.temperature_K) - min(self.temperature_K) < 1
        return max(self.pressure_kPa) < 1.05 * min(self.pressure_kPa)

    @property
    def vapours(self) -> Array:
        """(rows, components), with NaN where the vapour was not analysed."""
        return self.fractions("vapour")


@dataclass(frozen=True)
class VapourLiquid(BubblePoints):
    kind = "VLE"
    columns = TEMPERATURE, PRESSURE, X1, _Y1
    view = "vle"

    x1: tuple[float, ...]
    y1: tuple[float | None, ...]


@dataclass(frozen=True)
class TernaryVapourLiquid(BubblePoints):
    kind = "ternary VLE"
    columns = (TEMPERATURE, PRESSURE, *FRACTIONS, *_VAPOUR)
    size = 3
    view = "boiling"

    x1: tuple[float, ...]
    x2: tuple[float, ...]
    x3: tuple[float, ...]
    y1: tuple[float | None, ...]
    y2: tuple[float | None, ...]
    y3: tuple[float | None, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        for vapour in zip(self.y1, self.y2, self.y3, strict=True):
            given = [y for y in vapour if y is not None]
            if 0 < len(given) < 3:
                raise InputError(f"In {self.name!r}, a vapour has only some of its fractions.")
            if given:
                composition(given)
