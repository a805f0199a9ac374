"""The immutable `System`: components, model and measurements. An edit makes a new one."""

from gmcal.system.component import Component, Constant
from gmcal.system.measurements import (
    Composition,
    ExcessEnthalpy,
    InfiniteDilution,
    Isotherm,
    Series,
    Solubility,
    TieLine,
    VapourLiquid,
    mass_to_mole,
    mole_to_mass,
)
from gmcal.system.system import FitSettings, Miscibility, Pair, System, pair_key
from gmcal.system.vapour_pressure import VapourPressure

__all__ = [
    "Component",
    "Composition",
    "Constant",
    "ExcessEnthalpy",
    "FitSettings",
    "InfiniteDilution",
    "Isotherm",
    "Miscibility",
    "Pair",
    "Series",
    "Solubility",
    "System",
    "TieLine",
    "VapourLiquid",
    "VapourPressure",
    "mass_to_mole",
    "mole_to_mass",
    "pair_key",
]
