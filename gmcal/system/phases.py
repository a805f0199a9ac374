"""The phases that a system can form at a temperature and a pressure."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from gmcal.errors import InputError
from gmcal.models.ideal_vapour import IdealVapour
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array
from gmcal.system.rivals import with_rivals
from gmcal.system.system import System

# Vapour pressures are held above this, so that a salt, which has none, simply stays behind.
_LEAST_KPA = 1e-60
_RANGE_MARGIN_K = 2.0


def require_pressure(pressure_kPa: float) -> None:
    if not 0 < pressure_kPa < np.inf:
        raise InputError(f"A pressure must be above 0, not {pressure_kPa:g} kPa.")


def has_vapour_pressures(system: System) -> bool:
    return bool(system.vapour_pressures) and None not in system.vapour_pressures


def missing_vapour_pressures(system: System) -> str | None:
    lacking = [system.name_of(k) for k, c in enumerate(system.substances) if not c.vapour_pressure]
    if not lacking:
        return None
    return (
        f"A vapour needs the vapour pressure of {' and of '.join(lacking)}. Give its Antoine or "
        "DIPPR 101 constants."
    )


def extrapolations(system: System, temperatures_K: Sequence[float]) -> dict[str, float]:
    """A sentence for each vapour pressure that is used outside its range, and by how many K."""
    found = {}
    for index, pure in enumerate(system.vapour_pressures):
        if pure and pure.range_K and len(temperatures_K):
            low, high = pure.range_K
            beyond, worst = max((max(low - t, t - high), t) for t in temperatures_K)
            if beyond > _RANGE_MARGIN_K:
                found[
                    f"The vapour pressure of {system.name_of(index)} holds from {low:.0f} to "
                    f"{high:.0f} K, and is used at {worst:.0f} K."
                ] = beyond
    return found


def saturation_pressures(system: System, temperature_K: ArrayLike) -> Array:
    """In kPa, with the components on the first axis."""
    if reason := missing_vapour_pressures(system):
        raise InputError(reason)
    pressures = np.stack([pure.kPa(temperature_K) for pure in system.vapour_pressures if pure])
    return np.asarray(np.maximum(pressures, _LEAST_KPA))


def vapour_of(system: System, temperature_K: ArrayLike, pressure_kPa: ArrayLike) -> IdealVapour:
    temperature, pressure = np.broadcast_arrays(temperature_K, pressure_kPa)
    return IdealVapour(np.log(pressure) - np.log(saturation_pressures(system, temperature)))


def phases_of(
    system: System,
    temperature_K: float | Array | None = None,
    pressure_kPa: ArrayLike | None = None,
) -> Phases:
    """The liquid, each solid, and, given a pressure, the vapour. Or an equation of state."""
    if system.model.equation.is_of_state and pressure_kPa is not None:
        if system.solids:
            raise InputError(
                f"{system.model.name} cannot be set beside a solid. Remove the solids, or choose "
                "an activity model."
            )
        return Phases(system.model.fluid(system.own_or(temperature_K), pressure_kPa))
    liquid = system.liquid(temperature_K)
    for solid in system.solids:
        solid.require_known()
    return with_rivals(system, liquid, pressure_kPa)
