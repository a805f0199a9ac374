"""Bubble and dew points under an ideal vapour, where the liquid may be two or more.

The liquid's composition x is the overall one. Solids are left out.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from gmcal.equilibrium.flash import Splits, split_feeds
from gmcal.equilibrium.split import relax
from gmcal.equilibrium.steps import log_fractions
from gmcal.equilibrium.tangent import deepest, descend
from gmcal.models import Liquid
from gmcal.numerics.arrays import Array, log_sum, normalise_logs, quietly
from gmcal.system import System
from gmcal.system.phases import saturation_pressures

# d ln P / d ln T of most liquids near their boiling point (Trouton's rule), for a first step.
TROUTON_SLOPE = 12.0
_LN_P_TOLERANCE = 1e-10

# The miss in ln P of some rows, at these temperatures.
_Miss: TypeAlias = Callable[[Array, Array], Array]


@dataclass(frozen=True, eq=False)
class Boiling:
    """Liquids x and vapours y, as (n, F). All but the given is NaN where a point was not found.

    `ln_k` is ln(y/x), finite for an absent component too. `splits` has the liquids that x forms.
    """

    x: Array
    y: Array
    ln_k: Array
    temperature_K: Array
    pressure_kPa: Array
    splits: Splits


@quietly
def overall_ln_gamma(liquid: Liquid, x: Array) -> tuple[Array, Splits]:
    """ln(activity / x) of each (n, F) overall liquid, and its flash. NaN where that failed."""
    splits = split_feeds(liquid, x)
    is_used = splits.which.T >= 0
    ln_gamma = liquid.ln_gamma(np.where(is_used, splits.x.T, x[:, None]))
    # x = Σ amount × activity / γ over the liquids, which holds at infinite dilution too.
    overall = -log_sum(np.where(is_used, np.log(splits.amounts.T) - ln_gamma, -np.inf), axis=1)
    return np.where(splits.converged, overall, np.nan), splits


@quietly
def bubble_pressures(system: System, x: Array, temperature_K: ArrayLike) -> Boiling:
    t = np.asarray(temperature_K, dtype=float)
    ln_gamma, splits = overall_ln_gamma(system.liquid(t), x)
    t = np.broadcast_to(t, x.shape[1:])
    volatility = ln_gamma + np.log(saturation_pressures(system, t))
    ln_p = _ln_total(x, volatility)
    y = np.where(x > 0, x * np.exp(volatility - ln_p), 0 * ln_p)
    return Boiling(x, y, volatility - ln_p, t, np.exp(ln_p), splits)


def _ln_total(x: Array, volatility: Array) -> Array:
    return log_sum(np.where(x > 0, np.log(x) + volatility, -np.inf))


@quietly
def bubble_temperatures(
    system: System, x: Array, pressure_kPa: ArrayLike, start_K: ArrayLike | None = None
) -> Boiling:
    """Each is first boiled as one liquid, which costs little and is right for most. One that
    splits there is boiled as those liquids. Only a flash at the temperature found accepts it."""
    ln_p = np.broadcast_to(np.log(pressure_kPa), x.shape[1:])
    start = np.broadcast_to(
        system.typical_temperature_K if start_K is None else start_K, ln_p.shape
    )
    t, slope = boil_unsplit(system, x, ln_p, start)
    t, slope = np.where(np.isfinite(t), t, start), np.where(np.isfinite(t), slope, -4e3)
    found = bubble_pressures(system, x, t)
    for miss_of in (_miss_as_split, _miss_as_split, _miss_by_flash):
        rows = np.flatnonzero(~(np.abs(np.log(found.pressure_kPa) - ln_p) < 10 * _LN_P_TOLERANCE))
        if not rows.size:
            break
        heated, _ = _heat(miss_of(system, found, rows, ln_p[rows]), t[rows], slope[rows])
        found = _with_rows(found, rows, bubble_pressures(system, x[:, rows], heated))
        t = np.where(np.isfinite(found.temperature_K), found.temperature_K, t)
    return found


def _miss_by_flash(system: System, found: Boiling, rows: Array, ln_p: Array) -> _Miss:
    x = found.x[:, rows]
    return lambda some, t: np.log(bubble_pressures(system, x[:, some], t).pressure_kPa) - ln_p[some]


def _miss_as_split(system: System, found: Boiling, rows: Array, ln_p: Array) -> _Miss:
    """The liquids that were found follow the temperature, and no others are looked for."""
    ln_feed, splits = log_fractions(found.x[:, rows]), found.splits
    ln_n = log_fractions(splits.x[rows].T) + np.log(splits.amounts[rows].T)
    ln_n = np.where(splits.which[rows].T >= 0, ln_n, -np.inf)

    def miss(some: Array, t: Array) -> Array:
        relaxed, _ = relax(system.liquid(t), ln_feed[:, some], ln_n[:, :, some])
        ln_n[:, :, some] = relaxed
        first = np.exp(normalise_logs(relaxed[:, 0])) * (found.x[:, rows[some]] > 0)
        return np.asarray(_ln_total(first, unsplit_volatility(system, first, t)) - ln_p[some])

    return miss


def _with_rows(whole: Boiling, rows: Array, part: Boiling) -> Boiling:
    def merged(old: object, new: object, index: Any) -> list[Array]:
        arrays = []
        for name, values in vars(old).items():
            if name != "splits":
                arrays.append(np.array(values))
                arrays[-1][index] = getattr(new, name)
        return arrays

    x, y, ln_k, t, p = merged(whole, part, (..., rows))
    return Boiling(x, y, ln_k, t, p, Splits(*merged(whole.splits, part.splits, rows)))


def unsplit_volatility(system: System, x: Array, t: Array) -> Array:
    """ln(γ P^sat) of liquids that are not allowed to split."""
    return np.asarray(system.liquid(t).ln_gamma(x) + np.log(saturation_pressures(system, t)))


@quietly
def boil_unsplit(system: System, x: Array, ln_p: Array, start_K: Array) -> tuple[Array, Array]:
    """Their bubble temperatures, and d ln P / d(1/T) there."""

    def miss(rows: Array, t: Array) -> Array:
        some = x[:, rows]
        return np.asarray(_ln_total(some, unsplit_volatility(system, some, t)) - ln_p[rows])

    return _heat(miss, start_K, -TROUTON_SLOPE * start_K)


def _heat(miss: _Miss, start_K: Array, slope: Array) -> tuple[Array, Array]:
    """Where a miss in ln P is 0, by the secant method, and its slope there. NaN if not found.

    ln P is almost straight in 1/T, which is therefore the variable.
    """
    t, slope = np.array(start_K, dtype=float), slope.copy()
    old, step, rows = np.zeros_like(t), np.zeros_like(t), np.arange(len(t))
    for _ in range(40):
        new = miss(rows, t[rows])
        secant = (new - old[rows]) / step[rows]
        slope[rows] = np.where(np.isfinite(secant) & (secant < 0), secant, slope[rows])
        old[rows] = new
        step[rows] = np.clip(-new / slope[rows], -0.15 / t[rows], 0.15 / t[rows])
        t[rows] = 1 / (1 / t[rows] + step[rows])
        rows = rows[np.abs(new) > _LN_P_TOLERANCE]
        if not rows.size:
            break
    t[rows] = np.nan
    return t, slope


def bubble_points(
    system: System, x: Array, temperature_K: float | Array | None, pressure_kPa: ArrayLike | None
) -> Boiling:
    """At the pressure if there is one, with the temperature as a start; else at that."""
    if pressure_kPa is not None:
        return bubble_temperatures(system, x, pressure_kPa, temperature_K)
    return bubble_pressures(system, x, system.liquid(temperature_K).temperature_K)


@quietly
def dew_pressures(system: System, y: Array, temperature_K: ArrayLike) -> Boiling:
    """The first drop is the liquid that lies deepest below the vapour's tangent plane."""
    t = np.broadcast_to(np.asarray(temperature_K, dtype=float), y.shape[1:])
    planes = log_fractions(y) - np.log(saturation_pressures(system, t))
    _, ln_x = deepest(system.liquid(t), planes - log_sum(planes))
    return bubble_pressures(system, np.where(y > 0, np.exp(ln_x), 0), t)


@quietly
def dew_temperatures(system: System, y: Array, pressure_kPa: ArrayLike) -> Boiling:
    ln_p = np.broadcast_to(np.log(pressure_kPa), y.shape[1:])

    def miss(rows: Array, t: Array) -> Array:
        return np.asarray(np.log(dew_pressures(system, y[:, rows], t).pressure_kPa) - ln_p[rows])

    start = np.full(ln_p.shape, system.typical_temperature_K)
    return dew_pressures(system, y, _heat(miss, start, -TROUTON_SLOPE * start)[0])


@quietly
def nearest_dew_temperatures(
    system: System, y: Array, pressure_kPa: float, drops: Array, start_K: Array
) -> Array:
    """At which each vapour would form a drop in the same basin of g as the given one.

    The highest over all basins is its dew point. This searches no mesh, and so suits many vapours.
    """
    ln_y, ln_x = log_fractions(y) + np.log(pressure_kPa), log_fractions(drops)

    def miss(rows: Array, t: Array) -> Array:
        planes = ln_y[:, rows] - np.log(saturation_pressures(system, t))
        height, ln_x[:, rows] = descend(system.liquid(t), planes, ln_x[:, rows])
        return height

    return _heat(miss, start_K, -TROUTON_SLOPE * start_K)[0]
