"""A binary's T-x-y or P-x-y diagram under an ideal vapour."""

from dataclasses import dataclass

import numpy as np

from gmcal.equilibrium.azeotropes import fixed_points
from gmcal.equilibrium.boiling import Boiling, bubble_points
from gmcal.equilibrium.gaps import pair_states
from gmcal.errors import ConvergenceError
from gmcal.numerics.arrays import Array, distinct, two_fractions
from gmcal.numerics.simplex import graded_logits
from gmcal.system import System

_COMPOSITIONS = np.concatenate([[0], two_fractions(graded_logits(141, 11.0, 0.05))[0], [1]])


@dataclass(frozen=True)
class BoilingPoint:
    """A vapour over one liquid or two, each given by its x1."""

    temperature_K: float
    pressure_kPa: float
    y1: float
    liquids: tuple[float, ...]

    @property
    def is_heterogeneous(self) -> bool:
        return len(self.liquids) == 2


@dataclass(frozen=True, eq=False)
class VapourDiagram:
    """Bubble points at each overall x1; y1 against the same T or P is the dew curve.

    A three-phase line is an azeotrope too if its vapour lies between its liquids. `doubt` is
    empty if the azeotropes passed their check.
    """

    x1: Array
    y1: Array
    temperature_K: Array
    pressure_kPa: Array
    azeotropes: tuple[BoilingPoint, ...]
    three_phase_lines: tuple[BoilingPoint, ...]
    doubt: str


def vapour_diagram(
    system: System, *, temperature_K: float | None = None, pressure_kPa: float | None = None
) -> VapourDiagram:
    """P-x-y at a temperature, or T-x-y at a pressure."""
    x1 = _COMPOSITIONS
    boiling = bubble_points(system, np.stack([x1, 1 - x1]), temperature_K, pressure_kPa)
    if not np.isfinite(boiling.y).all():
        raise ConvergenceError(
            "The bubble points could not be computed. Check the parameters, and the constants "
            "and units of the vapour pressures."
        )
    lines = _three_phase_lines(system, boiling)
    found = fixed_points(system, temperature_K=temperature_K, pressure_kPa=pressure_kPa)
    azeotropes = tuple(
        BoilingPoint(
            one.temperature_K, one.pressure_kPa, float(one.x[0]), tuple(one.liquids[:, 0].tolist())
        )
        for one in found.azeotropes
    )
    # The corners of the bubble curve, where it meets a three-phase line.
    corners = [
        (x, one.y1, one.temperature_K, one.pressure_kPa) for one in lines for x in one.liquids
    ]
    table = np.stack([x1, boiling.y[0], boiling.temperature_K, boiling.pressure_kPa], axis=1)
    table = np.vstack([table, np.reshape(corners, (-1, 4))])
    x1, y1, t, p = table[np.argsort(table[:, 0])].T
    return VapourDiagram(x1, y1, t, p, azeotropes, tuple(lines), found.doubt(system))


def _three_phase_lines(system: System, boiling: Boiling) -> list[BoilingPoint]:
    t, p, y1 = boiling.temperature_K, boiling.pressure_kPa, boiling.y[0]
    found = [
        BoilingPoint(float(t[k]), float(p[k]), float(y1[k]), (low, high))
        for k, state in enumerate(pair_states(system.liquid(t)))
        for low, high in state.gaps.tolist()
        if low < boiling.x[0, k] < high
    ]
    return [found[k] for k in distinct(np.array([line.liquids for line in found]), 1e-5)]
