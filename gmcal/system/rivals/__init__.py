"""The phases that compete with the liquid. Each file's `rivals` gives those that a system has."""

from numpy.typing import ArrayLike

from gmcal.models.liquid import Liquid
from gmcal.models.phases import Phases
from gmcal.scanning import modules_in
from gmcal.system.system import System


def with_rivals(system: System, liquid: Liquid, pressure_kPa: ArrayLike | None = None) -> Phases:
    """Those of fixed composition come last. A solid that still waits for its g is left out."""
    found = (one for m in modules_in(__name__) for one in m.rivals(system, liquid, pressure_kPa))
    return Phases(liquid, *sorted(found, key=lambda one: one.composition is not None))
