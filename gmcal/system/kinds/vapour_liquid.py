"""A binary's bubble points. `y1` is None in each row whose vapour was not analysed."""

import math
from dataclasses import dataclass

from gmcal.system.series import TEMPERATURE, X1, Quantity, Series
from gmcal.system.vapour_pressure import KILOPASCALS

PRESSURE = Quantity("pressure_kPa", "P (kPa)", "p(ressure)?([km]?pa|bar|atm|mmhg)?", KILOPASCALS)
_VAPOUR = Quantity("y1", "y1", "y1?", phase="vapour", is_optional=True)


@dataclass(frozen=True)
class VapourLiquid(Series):
    kind = "VLE"
    columns = TEMPERATURE, PRESSURE, X1, _VAPOUR
    view = "vle"

    pressure_kPa: tuple[float, ...]
    x1: tuple[float, ...]
    y1: tuple[float | None, ...]

    @property
    def is_isothermal(self) -> bool:
        """True where the pressure varies more than the temperature does."""
        heating = max(self.temperature_K) - min(self.temperature_K)
        return heating < 10 * math.log(max(self.pressure_kPa) / min(self.pressure_kPa))
