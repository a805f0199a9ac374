"""What was measured beside a vapour or a solid, whether in a series or with a tie-line."""

from dataclasses import dataclass

import numpy as np

from gmcal.numerics.arrays import Array
from gmcal.system.kinds import BubblePoints, SolidSolubility, TernaryVapourLiquid, VapourLiquid
from gmcal.system.kinds.solid_solubility import Liquidus, SaturationPoints
from gmcal.system.measurements import GivenLine, TieLine
from gmcal.system.system import System
from gmcal.system.vapour_pressure import KILOPASCALS

BOILING_TIE_LINES = "VLLE"


@dataclass(frozen=True, eq=False)
class _Row:
    given: GivenLine
    line: TieLine
    temperature_K: float


def _rows(system: System) -> list[_Row]:
    """Of the system's own isotherm."""
    return [
        _Row(*row)
        for row in zip(
            system.tables[0].rows,
            system.tie_lines,
            system.tie_line_temperatures_K.tolist(),
            strict=False,
        )
    ]


def boiling_tie_lines(system: System) -> tuple[BubblePoints, Array] | None:
    """The tie-lines that have a vapour, as the bubble points of their midpoints; and their rows."""
    usual = system.pressure_atm and system.pressure_atm * KILOPASCALS["atm"]
    rows = {
        k: row
        for k, row in enumerate(_rows(system))
        if row.given.vapour and (row.given.pressure_kPa or usual)
    }
    if not rows or system.size == 4:
        return None
    free = slice(1 if system.size == 2 else None)
    t = tuple(row.temperature_K for row in rows.values())
    p = tuple(row.given.pressure_kPa or usual or 0 for row in rows.values())
    x = np.transpose([row.line.midpoint for row in rows.values()])[free]
    y = np.transpose([row.given.vapour_by_mole(system.molar_masses) or () for row in rows.values()])
    kind = VapourLiquid if system.size == 2 else TernaryVapourLiquid
    return kind(BOILING_TIE_LINES, t, p, *x, *y[free]), np.array(list(rows))


def saturated_tie_lines(system: System) -> list[SolidSolubility]:
    """Both liquids of each tie-line that a solid saturates, in a series for each solid."""
    found: list[SolidSolubility] = []
    for solid in system.solids if system.size < 4 else ():
        if rows := [row for row in _rows(system) if row.given.solid == solid.name]:
            t = tuple(row.temperature_K for row in rows for _ in range(2))
            x = np.concatenate([row.line.ends for row in rows]).T
            name = f"two liquids with {solid.name}"
            found.append(
                Liquidus(name, t, solid.name, x[0])
                if system.size == 2
                else SaturationPoints(name, t, solid.name, *x)
            )
    return found


def bubble_points(system: System) -> list[BubblePoints]:
    boiling = boiling_tie_lines(system)
    series = [one for one in system.series if isinstance(one, BubblePoints)]
    return [*series, boiling[0]] if boiling else series


def solubilities(system: System) -> list[SolidSolubility]:
    series = [one for one in system.series if isinstance(one, SolidSolubility)]
    return series + saturated_tie_lines(system)


def usual_pressure_kPa(system: System) -> float:
    """That of its isobaric measurements, or else the one that it states, or else 1 atm."""
    isobars = [
        p for one in bubble_points(system) if not one.is_isothermal for p in one.pressure_kPa
    ]
    if isobars:
        return sorted(isobars)[len(isobars) // 2]
    return (system.pressure_atm or 1.0) * KILOPASCALS["atm"]
