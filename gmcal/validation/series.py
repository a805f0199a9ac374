"""The series of measurements against the model."""

from dataclasses import dataclass, field
from functools import cached_property, singledispatch

import numpy as np

from gmcal.equilibrium.binary import BinaryDiagram
from gmcal.equilibrium.boiling import bubble_pressures, bubble_temperatures
from gmcal.equilibrium.diagram import phase_diagram
from gmcal.equilibrium.flash import Splits, split_feeds
from gmcal.equilibrium.gaps import pair_states
from gmcal.equilibrium.properties import ln_gamma_infinite, overall_property
from gmcal.equilibrium.ternary import ternary_diagram
from gmcal.numerics.arrays import Array
from gmcal.system import (
    BinodalPoints,
    BubblePoints,
    CloudPoints,
    CriticalTemperatures,
    InfiniteDilution,
    Series,
    SolidSolubility,
    Solubility,
    System,
)
from gmcal.system.kinds import LiquidProperty
from gmcal.system.phases import has_vapour_pressures
from gmcal.validation.binodal import SPAN_K, from_binary_binodal, from_each_region
from gmcal.validation.saturation import saturated_liquids, solid_of, supersaturation

# The model's binodal and critical points are looked for this far from the measured ones.
_FAR_K = 40.0


@dataclass(frozen=True, eq=False)
class SeriesResult:
    """`model` is the predicted x, γ, H^E, bubble pressure or critical temperature in each row, or
    the distance to the binodal; NaN where there is none.

    `errors` are relative, but for those distances; with a solid they are those of the saturation
    ratio. `deviations` has their signed parts, if a row has several.

    For bubble points, `y` is the vapour at the measured x and T, as (rows, components), and
    `temperature_K` the bubble point at the measured x and P. With a solid, `model` is the fraction
    of its key component in the `saturated` liquid. `splits` has the liquids that each x forms.
    """

    series: Series
    model: Array
    errors: Array
    y: Array = field(default_factory=lambda: np.zeros((0, 0)))
    saturated: Array = field(default_factory=lambda: np.zeros((0, 0)))
    deviations: Array | None = None
    splits: Splits | None = None
    boiled: System | None = None

    @cached_property
    def temperature_K(self) -> Array:
        """Worked out only when asked for, which a fit does not do."""
        series = self.series
        if self.boiled is None or not isinstance(series, BubblePoints):
            return np.full(series.count, np.nan)
        x, start = series.fractions().T, series.temperature_K
        return bubble_temperatures(self.boiled, x, series.pressure_kPa, start).temperature_K

    @property
    def boiling_errors(self) -> dict[str, float]:
        """The means of |ΔT| in K, of |ΔP|/P in % and of |Δy|, for bubble points. NaN if unknown."""
        series = self.series
        assert isinstance(series, BubblePoints)
        misses = np.abs(self.y - series.vapours)[np.isfinite(series.vapours[:, 0])]
        misses = misses[:, in_vapour(series.vapours, self.y)]
        return {
            "temperature_K": float(np.abs(self.temperature_K - series.temperature_K).mean()),
            "pressure_percent": float(100 * np.abs(self.model / series.pressure_kPa - 1).mean()),
            "y": float(misses.mean()) if misses.size else np.nan,
        }

    @property
    def mean_error_percent(self) -> float | None:
        mean = 100 * float(self.errors.mean())
        return mean if np.isfinite(mean) else None


def in_vapour(measured: Array, model: Array) -> Array:
    """Which components either has. A salt's zeros would only flatter a mean |Δy|."""
    return np.asarray((np.vstack([measured, model]) > 1e-9).any(axis=0))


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
def _property(series: LiquidProperty, system: System) -> SeriesResult:
    liquid = system.liquid(np.array(series.temperature_K))
    model = overall_property(liquid, series.recipe, series.fractions().T)
    return SeriesResult(series, model, np.abs(model - series.measured) / series.scale)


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
def _vapour(series: BubblePoints, system: System) -> SeriesResult:
    t, p, y = np.array(series.temperature_K), np.array(series.pressure_kPa), series.vapours
    if not has_vapour_pressures(system):
        return SeriesResult(series, np.nan * t, np.nan * t, np.nan * y)
    found = bubble_pressures(system, series.fractions().T, t)
    ratio = (found.pressure_kPa / p)[:, None]
    # Where y is known the error is that of every partial pressure, which treats the components
    # alike and comes down to |ΔP|/P when y is right.
    parts = np.where(np.isnan(y), (ratio - 1) * np.eye(system.size)[0], found.y.T * ratio - y)
    errors, y = np.abs(parts).sum(axis=1), found.y.T
    return SeriesResult(
        series, found.pressure_kPa, errors, y, deviations=parts, splits=found.splits, boiled=system
    )


@compare_series.register
def _solid(series: SolidSolubility, system: System) -> SeriesResult:
    solid, x = solid_of(system, series), series.fractions().T
    liquid = system.liquid(np.array(series.temperature_K))
    splits = split_feeds(liquid, x)
    if not solid.is_known:
        return SeriesResult(series, np.nan * x[0], np.nan * x[0], saturated=np.nan * x.T)
    excess = supersaturation(solid, liquid, splits)
    saturated = saturated_liquids(solid, liquid, x).T
    return SeriesResult(
        series,
        saturated[:, solid.key],
        np.abs(excess),
        saturated=saturated,
        deviations=excess[:, None],
        splits=splits,
    )
