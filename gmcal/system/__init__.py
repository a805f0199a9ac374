"""The immutable `System`: components, model and measurements. An edit makes a new one."""

from gmcal.system.component import Component, Constant
from gmcal.system.kinds import (
    BinodalPoints,
    CloudPoints,
    CriticalTemperatures,
    ExcessEnthalpy,
    InfiniteDilution,
    LowerCritical,
    Solubility,
    UpperCritical,
    VapourLiquid,
)
from gmcal.system.measurements import (
    Composition,
    GivenLine,
    Isotherm,
    TieLine,
    TieLines,
    mass_to_mole,
    mole_to_mass,
)
from gmcal.system.series import Series
from gmcal.system.system import FitSettings, Miscibility, Pair, System, pair_key
from gmcal.system.vapour_pressure import VapourPressure

__all__ = [
    "BinodalPoints",
    "CloudPoints",
    "Component",
    "Composition",
    "Constant",
    "CriticalTemperatures",
    "ExcessEnthalpy",
    "FitSettings",
    "GivenLine",
    "InfiniteDilution",
    "Isotherm",
    "LowerCritical",
    "Miscibility",
    "Pair",
    "Series",
    "Solubility",
    "System",
    "TieLine",
    "TieLines",
    "UpperCritical",
    "VapourLiquid",
    "VapourPressure",
    "mass_to_mole",
    "mole_to_mass",
    "pair_key",
]
