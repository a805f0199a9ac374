"""The series of measurements against the model."""

from dataclasses import dataclass, field
from functools import singledispatch

import numpy as np

from gmcal.equilibrium.binary import BinaryDiagram
from gmcal.equilibrium.boiling import bubble_pressures, bubble_temperatures
from gmcal.equilibrium.diagram import phase_diagram
from gmcal.equilibrium.gaps import pair_states
from gmcal.equilibrium.properties import ln_gamma_infinite, mixing_enthalpy
from gmcal.equilibrium.ternary import ternary_diagram
from gmcal.numerics.arrays import Array
from gmcal.system import (
    BinodalPoints,
    CloudPoints,
    CriticalTemperatures,
    ExcessEnthalpy,
    InfiniteDilution,
    Series,
    Solubility,
    System,
    VapourLiquid,
)
from gmcal.system.phases import has_vapour_pressures
from gmcal.validation.binodal import SPAN_K, from_binary_binodal, from_each_region

# An enthalpy's error is relative to its value, but to no less than this share of the largest,
# since H^E can pass through 0.
_ENTHALPY_FLOOR = 0.05
# The model's binodal and critical points are looked for this far from the measured ones.
_FAR_K = 40.0


@dataclass(frozen=True, eq=False)
class SeriesResult:
    """`model` is the predicted x, γ, H^E, bubble pressure or critical temperature in each row, or
    the distance to the binodal; NaN where there is none.

    `errors` are relative, but for those distances.
    For VLE, `y1` and `temperature_K` are the bubble point at the measured
    x1 and, respectively, the measured T and P.
    """

    series: Series
    model: Array
    errors: Array
    y1: Array = field(default_factory=lambda: np.zeros(0))
    temperature_K: Array = field(default_factory=lambda: np.zeros(0))

    @property
    def mean_error_percent(self) -> float | None:
        mean = 100 * float(self.errors.mean())
        return mean if np.isfinite(mean) else None


def enthalpy_scale(series: ExcessEnthalpy) -> Array:
    size = np.abs(series.enthalpy_J_mol)
    return np.asarray(np.maximum(size, max(_ENTHALPY_FLOOR * size.max(), 1e-9)))


def measured_y1(series: VapourLiquid) -> Array:
    """NaN where the vapour was not analysed."""
    return np.array(series.y1, dtype=float)


def solubility_logits(series: Solubility) -> Array:
    """ln(x1/x2) of each saturated liquid."""
    x = np.array(series.x)
    return np.asarray(np.log(x / (1 - x)) * (1 - 2 * series.solute))


@singledispatch
def compare_series(series: Series, system: System) -> SeriesResult:
    """Each kind of series registers what the model predicts for its rows."""
    raise NotImplementedError(series.kind)


@compare_series.register
def _dilution(series: InfiniteDilution, system: System) -> SeriesResult:
    ln_gamma = ln_gamma_infinite(system.liquid(np.array(series.temperature_K)))
    gamma = np.exp(ln_gamma[series.solute, 1 - series.solute])
    return SeriesResult(series, gamma, np.abs(gamma / series.gamma - 1))


@compare_series.register
def _enthalpy(series: ExcessEnthalpy, system: System) -> SeriesResult:
    liquid = system.liquid(np.array(series.temperature_K))
    heat = mixing_enthalpy(liquid, np.stack([series.x1, 1 - np.array(series.x1)]))
    return SeriesResult(series, heat, np.abs(heat - series.enthalpy_J_mol) / enthalpy_scale(series))


def _with_errors(series: Series, model: Array, errors: Array) -> SeriesResult:
    """With no gap nothing saturates, which counts as wholly wrong."""
    return SeriesResult(series, model, np.nan_to_num(np.abs(errors), nan=1.0))


@compare_series.register
def _solubility(series: Solubility, system: System) -> SeriesResult:
    states = pair_states(system.liquid(np.array(series.temperature_K)))
    nearest = np.full(series.count, np.nan)
    for row, (state, u) in enumerate(zip(states, solubility_logits(series), strict=True)):
        if len(ends := state.gap_ends.reshape(-1, 2)):
            nearest[row] = ends[np.abs(np.log(ends[:, 0] / ends[:, 1]) - u).argmin(), series.solute]
    return _with_errors(series, nearest, nearest / series.x - 1)


def _wide_diagram(system: System) -> BinaryDiagram:
    diagram = phase_diagram(system.replace(search_margin_K=_FAR_K))
    assert isinstance(diagram, BinaryDiagram)
    return diagram


@compare_series.register
def _clouds(series: CloudPoints, system: System) -> SeriesResult:
    x1, temperatures = np.array(series.x1), np.array(series.temperature_K)
    apart = from_binary_binodal(_wide_diagram(system), x1, temperatures)
    return _with_errors(series, apart, apart)


@compare_series.register
def _binodal(series: BinodalPoints, system: System) -> SeriesResult:
    apart, temperatures = np.full(series.count, np.nan), np.array(series.temperature_K)
    for temperature in set(series.temperature_K):
        rows = temperatures == temperature
        each = from_each_region(ternary_diagram(system.liquid(temperature)), series.saturated[rows])
        apart[rows] = each.min(axis=0) if len(each) else np.nan
    return _with_errors(series, apart, apart)


@compare_series.register
def _critical(series: CriticalTemperatures, system: System) -> SeriesResult:
    points = _wide_diagram(system).critical_points
    own = np.array(
        [point.temperature_K for point in points if point.kind == series.kind] or [np.nan]
    )
    measured = np.array(series.temperature_K)
    nearest = own[np.abs(own - measured[:, None]).argmin(axis=1)]
    return _with_errors(series, nearest, (nearest - measured) / SPAN_K)


@compare_series.register
def _vapour(series: VapourLiquid, system: System) -> SeriesResult:
    t, p = np.array(series.temperature_K), np.array(series.pressure_kPa)
    if not has_vapour_pressures(system):
        return SeriesResult(series, *np.full((4, len(t)), np.nan))
    boiling, y1 = bubble_pressures(system, series.fractions().T, t), measured_y1(series)
    partial = boiling.y * boiling.pressure_kPa
    total = partial.sum(axis=0)
    # Where y is known the error is that of both partial pressures, which treats the two
    # components alike and comes down to |ΔP|/P when y is right.
    both = np.abs(partial / p - np.stack([y1, 1 - y1])).sum(axis=0)
    errors = np.where(np.isnan(y1), np.abs(total / p - 1), both)
    return SeriesResult(
        series,
        total,
        errors,
        partial[0] / total,
        bubble_temperatures(system, boiling.x, p, t).temperature_K,
    )
