"""The solids as a verdict sees them."""

import math

from gmcal.models.liquid import Liquid
from gmcal.models.phases import Phases
from gmcal.system.system import System


def beside_known_solids(system: System, liquid: Liquid) -> Phases:
    """With no vapour, and without a solid that still waits for its g."""
    return Phases(liquid, *(solid.beside(liquid) for solid in system.solids if solid.is_known))


def frozen_components(system: System) -> set[int]:
    """Those that are solid when pure at the system's temperature, as a hydrate's salt is too."""
    return {
        solid.key
        for solid in system.solids
        if system.typical_temperature_K < (solid.melting_K or math.inf)
        and (max(solid.composition) == 1 or (solid.is_fitted and max(solid.composition) > 0.5))
    }
