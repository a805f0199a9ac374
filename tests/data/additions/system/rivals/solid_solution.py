import numpy as np

from gmcal.models.forms import GAS_CONSTANT
from gmcal.models.ideal_vapour import IdealVapour

# The melting point in K and the heat of fusion in J/mol.
_METALS = {"copper": (1358, 13260), "nickel": (1728, 17480)}


class SolidSolution(IdealVapour):
    """Ideal too, with each pure solid's g as its lift."""

    kind = "solid"


def rivals(system, liquid, pressure_kPa):
    if not set(system.components) <= set(_METALS):
        return []
    constants, t = map(_METALS.get, system.components), liquid.temperature_K
    return [SolidSolution(np.array([h / GAS_CONSTANT * (1 / m - 1 / t) for m, h in constants]))]
