"""What was measured beside a vapour or a solid, whether in a series or with a tie-line."""

from dataclasses import dataclass

import numpy as np

from gmcal.numerics.arrays import Array
from gmcal.system.kinds import BubblePoints, SolidSolubility, TernaryVapourLiquid, VapourLiquid
from gmcal.system.kinds.solid_solubility import Liquidus, SaturationPoints
from gmcal.system.measurements import GivenLine, TieLine
from gmcal.system.series import Series
from gmcal.system.system import System
from gmcal.system.vapour_pressure import KILOPASCALS

BOILING_TIE_LINES = "VLLE"
_APART_K = 5.0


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
    ends = tuple(row.line.ends for row in rows.values())
    return kind(BOILING_TIE_LINES, t, p, *x, *y[free], ends=ends), np.array(list(rows))


def saturated_tie_lines(system: System) -> list[SolidSolubility]:
    """The midpoint of each tie-line that a solid saturates, in a series for each solid."""
    found: list[SolidSolubility] = []
    for solid in system.solids if system.size < 4 else ():
        if rows := [row for row in _rows(system) if row.given.solid == solid.name]:
            t, ends = tuple(row.temperature_K for row in rows), tuple(r.line.ends for r in rows)
            x = np.transpose([row.line.midpoint for row in rows])
            name = f"two liquids with {solid.name}"
            found.append(
                Liquidus(name, t, solid.name, x[0], ends=ends)
                if system.size == 2
                else SaturationPoints(name, t, solid.name, *x, ends=ends)
            )
    return found


def judged_series(system: System) -> list[Series]:
    """The system's series, and then what its own isotherm's tie-lines were measured beside."""
    boiling = boiling_tie_lines(system)
    return [*system.series, *(boiling[:1] if boiling else ()), *saturated_tie_lines(system)]


def all_judged_series(system: System) -> list[Series]:
    """Those of every isotherm, in turn."""
    return [series for part in system.isotherms() for series in judged_series(part)]


def shows_two_liquids(system: System) -> bool:
    has_lines = any(table.rows for table in system.tables)
    return has_lines or any(series.is_liquid_liquid for series in system.series)


def spans_temperatures(system: System) -> bool:
    """Whether three or four components were measured at temperatures too far apart for one τ."""
    beside = [one for one in judged_series(system) if not one.is_liquid_liquid]
    temperatures = [t for one in beside for t in one.temperature_K]
    temperatures += system.tie_line_temperatures_K.tolist() if beside else [0.0]
    return bool(system.other_isotherms) or (system.size > 2 and np.ptp(temperatures) > _APART_K)


def bubble_points(system: System) -> list[BubblePoints]:
    """The series, and then the boiling tie-lines of each isotherm."""
    others_boil = any(row.vapour for table in system.tables[1:] for row in table.rows)
    boiling = map(boiling_tie_lines, system.isotherms() if others_boil else [system])
    series = [one for one in system.series if isinstance(one, BubblePoints)]
    return series + [found[0] for found in boiling if found]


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


def has_vapour(system: System) -> bool:
    """Whether the user has said anything of one."""
    return bool(system.vapour_pressures or bubble_points(system))
