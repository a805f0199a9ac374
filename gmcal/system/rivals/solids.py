"""Each solid whose g is known."""

from numpy.typing import ArrayLike

from gmcal.models.liquid import Liquid
from gmcal.models.phase import Phase
from gmcal.system.system import System


def rivals(system: System, liquid: Liquid, pressure_kPa: ArrayLike | None) -> list[Phase]:
    return [solid.beside(liquid) for solid in system.solids if solid.is_known]
