"""The vapour pressure of a pure component, in the units that its source prints."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gmcal.errors import InputError
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array, quietly

# Each equation's formula and its number of constants.
EQUATIONS = {
    "Antoine": ("log10 P = A − B/(T + C)", 3),
    "Antoine ln": ("ln P = A − B/(T + C)", 3),
    "DIPPR 101": ("ln P = A + B/T + C ln T + D T^E", 5),
}
KILOPASCALS = {"Pa": 1e-3, "kPa": 1.0, "MPa": 1e3, "bar": 100.0, "atm": 101.325}
KILOPASCALS["mmHg"] = KILOPASCALS["atm"] / 760
TEMPERATURE_UNITS = ("K", "°C")


@dataclass(frozen=True)
class VapourPressure:
    """`range_K` is where it holds, if that is known. With no `source`, it is the user's own."""

    equation: str
    constants: tuple[float, ...]
    pressure_unit: str
    temperature_unit: str = "K"
    range_K: tuple[float, float] | None = None
    source: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "constants", tuple(map(float, self.constants)))
        for given, known in (
            (self.equation, EQUATIONS),
            (self.pressure_unit, KILOPASCALS),
            (self.temperature_unit, TEMPERATURE_UNITS),
        ):
            if given not in known:
                raise InputError(f"{given!r} must be one of {', '.join(known)}.")
        formula, count = EQUATIONS[self.equation]
        if len(self.constants) != count:
            raise InputError(f"{self.equation} ({formula}) takes {count} constants.")
        if self.equation == "DIPPR 101" and self.temperature_unit != "K":
            raise InputError("DIPPR 101 takes its temperature in K.")

    @quietly
    def kPa(self, temperature_K: ArrayLike) -> Array:
        t = np.asarray(temperature_K, dtype=float)
        if self.temperature_unit != "K":
            t = t - ZERO_CELSIUS
        a, b, c, *rest = self.constants
        if self.equation == "DIPPR 101":
            logarithm = a + b / t + c * np.log(t) + rest[0] * t ** rest[1]
        else:
            # Below its pole, Antoine's equation would turn back up.
            logarithm = a - b / np.maximum(t + c, 1e-9)
            logarithm *= np.log(10) if self.equation == "Antoine" else 1
        return np.asarray(np.exp(logarithm) * KILOPASCALS[self.pressure_unit])
