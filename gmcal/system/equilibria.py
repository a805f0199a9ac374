"""The measurements as an equation of state sees them: phases at a temperature and a pressure."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gmcal.models.phase import Kind
from gmcal.numerics.arrays import Array
from gmcal.system.kinds import TIE_LINES, BubblePoints, Solubility
from gmcal.system.system import System
from gmcal.system.vapour_pressure import KILOPASCALS

# Above this an ideal vapour is commonly over 10 % off in its fugacities.
HIGH_KPA = 1000.0
_ABOVE_BOILING = 1.3


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """`phases` has a row of mole fractions for each of the `kinds`; NaN if it was not analysed.

    It is `row` of the data set at `place` in `System.data`, whose kind is `kind`.
    """

    phases: Array
    kinds: tuple[Kind, ...]
    temperature_K: float
    pressure_kPa: float
    kind: str
    place: int
    row: int

    @property
    def is_tie_line(self) -> bool:
        return self.kind == TIE_LINES

    @property
    def is_at_free_pressure(self) -> bool:
        """A bubble point's pressure is a result, and so is that of a binary's three phases."""
        return "vapour" in self.kinds and not (self.is_tie_line and self.phases.shape[1] > 2)


def stated_pressure_kPa(system: System) -> float:
    """For whatever has no pressure of its own: the system's, or else 1 atm."""
    return (system.pressure_atm or 1.0) * KILOPASCALS["atm"]


def liquid_pressure_kPa(system: System) -> float:
    """For liquids that have no pressure of their own. Tables say 1 atm even where they were kept
    from boiling in a closed cell, so that is raised, by Wilson's estimate of vapour pressures."""
    stated, model = stated_pressure_kPa(system), system.model
    if system.pressure_atm not in (None, 1) or not model.equation.is_of_state or model.unsized:
        return stated
    hottest, values, total = system.judged_range_K[1], model.values, 0.0
    for number in range(1, system.size + 1):
        tc, pc, omega = (values[f"{stem}{number}"] for stem in ("Tc", "Pc", "omega"))
        if hottest < tc and omega > -1:
            total += pc * math.exp(5.373 * (1 + omega) * (1 - tc / hottest))
    return max(stated, float(f"{_ABOVE_BOILING * total:.2g}"))


def equilibria(system: System) -> list[Equilibrium]:
    """Every tie-line, bubble point and solubility, in the order of the data."""
    return list(_equilibria(system))


def _equilibria(system: System) -> Iterator[Equilibrium]:
    usual, masses, tables = liquid_pressure_kPa(system), system.molar_masses, system.tables
    for place, table in enumerate(() if system.awaits_molar_masses else tables):
        for row, (given, line) in enumerate(zip(table.rows, table.by_mole(masses), strict=True)):
            vapour = given.vapour_by_mole(masses)
            phases = np.array([*line.ends, *filter(None, [vapour])])
            kinds: tuple[Kind, ...] = ("liquid", "liquid", "vapour")
            t = line.temperature_K or table.temperature_K or system.typical_temperature_K
            p = given.pressure_kPa or (stated_pressure_kPa(system) if vapour else usual)
            yield Equilibrium(phases, kinds[: len(phases)], t, p, TIE_LINES, place, row)
    for place, series in enumerate(system.series, len(tables)):
        pressures: Sequence[float]
        if isinstance(series, BubblePoints):
            kinds, pressures = ("liquid", "vapour"), series.pressure_kPa
            every = np.stack([series.fractions(), series.vapours], axis=1)
        elif isinstance(series, Solubility):
            kinds, pressures = ("liquid", "liquid"), [usual] * series.count
            every = np.stack([series.saturated, np.nan * series.saturated], axis=1)
        else:
            continue
        for row, (x, t, p) in enumerate(zip(every, series.temperature_K, pressures, strict=True)):
            yield Equilibrium(x, kinds, t, p, series.kind, place, row)


def highest_vapour_kPa(system: System) -> float:
    """The highest pressure at which a vapour was measured, or 0."""
    return max((one.pressure_kPa for one in equilibria(system) if "vapour" in one.kinds), default=0)


def beyond_ideal(pressure_kPa: float) -> list[str]:
    """A sentence, if an activity model's vapour is not to be trusted at this pressure."""
    doubt = f"The vapour is taken to be ideal, which fails above about {HIGH_KPA:g} kPa."
    return [doubt] * bool(pressure_kPa > HIGH_KPA)
