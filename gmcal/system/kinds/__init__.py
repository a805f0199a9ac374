"""The kinds of series. Reading, pasting, saving and the window's table follow their `columns`."""

from gmcal.system.kinds.binodal import BinodalPoints, CloudPoints
from gmcal.system.kinds.critical import CriticalTemperatures, LowerCritical, UpperCritical
from gmcal.system.kinds.dilution import InfiniteDilution
from gmcal.system.kinds.enthalpy import ExcessEnthalpy
from gmcal.system.kinds.solid_solubility import Liquidus, SaturationPoints, SolidSolubility
from gmcal.system.kinds.solubility import Solubility
from gmcal.system.kinds.vapour_liquid import BubblePoints, TernaryVapourLiquid, VapourLiquid
from gmcal.system.series import Series

TIE_LINES = "tie-lines"
SERIES: dict[str, type[Series]] = {
    kind.kind: kind
    for kind in (
        Solubility,
        CloudPoints,
        BinodalPoints,
        UpperCritical,
        LowerCritical,
        InfiniteDilution,
        ExcessEnthalpy,
        VapourLiquid,
        TernaryVapourLiquid,
        Liquidus,
        SaturationPoints,
    )
}

__all__ = [
    "SERIES",
    "TIE_LINES",
    "BinodalPoints",
    "BubblePoints",
    "CloudPoints",
    "CriticalTemperatures",
    "ExcessEnthalpy",
    "InfiniteDilution",
    "Liquidus",
    "LowerCritical",
    "SaturationPoints",
    "SolidSolubility",
    "Solubility",
    "TernaryVapourLiquid",
    "UpperCritical",
    "VapourLiquid",
]
