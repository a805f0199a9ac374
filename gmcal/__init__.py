"""Tells whether a set of NRTL or UNIQUAC parameters really describes a liquid-liquid system.

The names in `__all__` are public, and described in docs/python.md. All else may change.
"""

from gmcal.equilibrium.azeotropes import azeotropes
from gmcal.equilibrium.diagram import phase_diagram
from gmcal.equilibrium.flash import flash, flash_many
from gmcal.equilibrium.proof import stability
from gmcal.errors import ConvergenceError, InputError
from gmcal.files import load, save
from gmcal.fitting import fit
from gmcal.models import Model
from gmcal.system import FitSettings, Solid, System, TieLine, VapourPressure
from gmcal.validation.check import check
from gmcal.version import __version__

__all__ = [
    "ConvergenceError",
    "FitSettings",
    "InputError",
    "Model",
    "Solid",
    "System",
    "TieLine",
    "VapourPressure",
    "__version__",
    "azeotropes",
    "check",
    "fit",
    "flash",
    "flash_many",
    "load",
    "phase_diagram",
    "save",
    "stability",
]
