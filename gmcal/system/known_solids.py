"""The solids as a verdict sees them."""

import math

from gmcal.system.system import System


def frozen_components(system: System) -> set[int]:
    """Those that are solid when pure at the system's temperature, as a hydrate's salt is too."""
    return {
        solid.key
        for solid in system.solids
        if system.typical_temperature_K < (solid.melting_K or math.inf)
        and (max(solid.composition) == 1 or (solid.is_fitted and max(solid.composition) > 0.5))
    }
