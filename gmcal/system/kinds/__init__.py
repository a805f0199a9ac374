"""The kinds of series. Reading, pasting, saving and the window's table follow their `columns`."""

from gmcal.scanning import modules_in
from gmcal.system.kinds.binodal import BinodalPoints, CloudPoints
from gmcal.system.kinds.critical import CriticalTemperatures, LowerCritical, UpperCritical
from gmcal.system.kinds.dilution import InfiniteDilution
from gmcal.system.kinds.enthalpy import ExcessEnthalpy
from gmcal.system.kinds.liquid_property import LiquidProperty
from gmcal.system.kinds.solid_solubility import Liquidus, SaturationPoints, SolidSolubility
from gmcal.system.kinds.solubility import Solubility
from gmcal.system.kinds.vapour_liquid import BubblePoints, TernaryVapourLiquid, VapourLiquid
from gmcal.system.series import Series

TIE_LINES = "tie-lines"


def _found() -> list[type[Series]]:
    """Every class here that names its `kind`: those of two liquids first, those of solids last."""
    classes = (one for module in modules_in(__name__) for one in vars(module).values())
    kinds = [c for c in classes if isinstance(c, type) and issubclass(c, Series)]
    named = [kind for kind in kinds if "kind" in vars(kind)]
    return sorted(named, key=lambda kind: (kind.view != "diagram", kind.has_solid()))


SERIES = {kind.kind: kind for kind in _found()}

__all__ = [
    "SERIES",
    "TIE_LINES",
    "BinodalPoints",
    "BubblePoints",
    "CloudPoints",
    "CriticalTemperatures",
    "ExcessEnthalpy",
    "InfiniteDilution",
    "LiquidProperty",
    "Liquidus",
    "LowerCritical",
    "SaturationPoints",
    "SolidSolubility",
    "Solubility",
    "TernaryVapourLiquid",
    "UpperCritical",
    "VapourLiquid",
]
