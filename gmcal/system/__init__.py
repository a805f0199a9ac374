"""The immutable `System`: components, model and measurements. An edit makes a new one."""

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
from gmcal.system.system import FitRecord, FitSettings, Miscibility, Pair, System, pair_key
from gmcal.system.vapour_pressure import VapourPressure

__all__ = [
    "Composition",
    "ExcessEnthalpy",
    "FitRecord",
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
