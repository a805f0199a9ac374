"""The immutable `System`: components, model and measurements. An edit makes a new one."""

from gmcal.system.component import Component, Constant
from gmcal.system.kinds import (
    BinodalPoints,
    BubblePoints,
    CloudPoints,
    CriticalTemperatures,
    ExcessEnthalpy,
    InfiniteDilution,
    Liquidus,
    LowerCritical,
    SaturationPoints,
    SolidSolubility,
    Solubility,
    TernaryVapourLiquid,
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
from gmcal.system.solid import Solid
from gmcal.system.system import FitSettings, Miscibility, Pair, System, pair_key
from gmcal.system.vapour_pressure import VapourPressure

__all__ = [
    "BinodalPoints",
    "BubblePoints",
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
    "Liquidus",
    "LowerCritical",
    "Miscibility",
    "Pair",
    "SaturationPoints",
    "Series",
    "Solid",
    "SolidSolubility",
    "Solubility",
    "System",
    "TernaryVapourLiquid",
    "TieLine",
    "TieLines",
    "UpperCritical",
    "VapourLiquid",
    "VapourPressure",
    "mass_to_mole",
    "mole_to_mass",
    "pair_key",
]
