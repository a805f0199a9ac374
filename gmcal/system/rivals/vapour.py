"""The ideal vapour, wherever a pressure is given."""

from numpy.typing import ArrayLike

from gmcal.models.liquid import Liquid
from gmcal.models.phase import Phase
from gmcal.system.phases import vapour_of
from gmcal.system.system import System


def rivals(system: System, liquid: Liquid, pressure_kPa: ArrayLike | None) -> list[Phase]:
    return [] if pressure_kPa is None else [vapour_of(system, liquid.temperature_K, pressure_kPa)]
