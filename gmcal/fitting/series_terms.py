"""The deviations of the series of measurements, as `validation.series` defines them."""

from functools import cache, cached_property

import numpy as np

from gmcal.equilibrium.steps import log_fractions
from gmcal.fitting.binodal_terms import binodal_distances, critical_misses
from gmcal.fitting.objective import Objective
from gmcal.fitting.pair_shape import PairShape
from gmcal.fitting.population import LocalSplit, Population, Sloped, either
from gmcal.fitting.restraints import least_height
from gmcal.models.liquid import Liquid, Recipe, Symbols, ln_gamma_recipe
from gmcal.numerics.arrays import Array
from gmcal.numerics.expression import Node
from gmcal.system import (
    BinodalPoints,
    BubblePoints,
    CloudPoints,
    CriticalTemperatures,
    InfiniteDilution,
    Series,
    Solubility,
    System,
)
from gmcal.system.kinds import LiquidProperty
from gmcal.system.phases import saturation_pressures
from gmcal.validation.series import solubility_logits

# A surface may sink this far below a single liquid's plane, and is then pushed back this gently.
_SHALLOW, _LOOSELY = 0.002, 0.1


class SeriesTerms:
    """`rough` compares logarithms, which from a poor start lead on better than ratios do."""

    def __init__(
        self, population: Population, system: System, series: Series, may_split: bool, rough: bool
    ) -> None:
        self._population, self._system, self.series = population, system, series
        self._liquid: Liquid = population.liquid(np.array(series.temperature_K))
        self._may_split, self._rough = may_split, rough

    def deviations(self, objective: Objective, margin: float) -> tuple[Sloped, list[Sloped]]:
        """With the margins that the series adds."""
        series = self.series
        if isinstance(series, Solubility):
            return self._saturation(series, objective, margin)
        if isinstance(series, CloudPoints | BinodalPoints):
            temperatures = np.array(series.temperature_K)
            return binodal_distances(
                self._population, series.saturated.T, temperatures, self._rough
            ), []
        if isinstance(series, CriticalTemperatures):
            return critical_misses(self._population, series, self._rough)
        if isinstance(series, InfiniteDilution):
            solvent = np.eye(2)[1 - series.solute][:, None]
            ln_gamma = self._ln_gamma(np.exp(log_fractions(solvent)))[series.solute]
            return self._relative(ln_gamma, self._column(series.gamma)), []
        if isinstance(series, LiquidProperty):
            return self._property(series), []
        assert isinstance(series, BubblePoints)
        return self._bubble_points(series), self.kept_whole()

    @cached_property
    def plane(self) -> Sloped:
        """The tangent plane of each row's overall liquid."""
        series, x = self.series, self._column(self.series.fractions().T)
        if series.ends:
            ln_ends = log_fractions(self._column(np.transpose(series.ends)))
            if not self._rough:
                return self._population.split(self._liquid, ln_ends).plane
            # Each activity is taken from the liquid that has more of that component.
            both = self._ln_gamma(np.exp(ln_ends)).scaled(1.0, -ln_ends)
            first, second = (Sloped(both.values[:, k], both.slopes[:, k]) for k in (0, 1))
            return either(ln_ends[:, 0] > ln_ends[:, 1], first, second)
        plane = self._ln_gamma(x).scaled(1.0, -log_fractions(x))
        if series.size == 2 and (found := self._gap_around(x[0])):
            return either(np.stack([found[1]] * 2), found[0].plane, plane)
        return plane

    def kept_whole(self) -> list[Sloped]:
        """The margin by which liquids that were measured as one do not split. A binary's are held
        by its plan."""
        series = self.series
        if self._rough or series.ends or series.size == 2:
            return []
        temperatures = np.array(series.temperature_K)
        height = least_height(self._population, self._liquid, temperatures, self.plane)
        # They may lie on the binodal, or even be overall compositions.
        is_loose = self._may_split or bool(self._system.tie_lines)
        return [height.scaled(_LOOSELY, -_SHALLOW) if is_loose else height]

    def _column(self, values: object) -> Array:
        return self._population.spread(np.array(values, dtype=float))

    def _ln_gamma(self, x: Array) -> Sloped:
        return self._population.differentiate(self._liquid, ln_gamma_recipe, x)

    def _relative(self, logarithm: Sloped, measured: Array) -> Sloped:
        miss = logarithm.scaled(1.0, np.log(measured))
        if self._rough:
            return miss
        return Sloped(np.expm1(miss.values), miss.slopes * np.exp(miss.values))

    def _saturation(
        self, series: Solubility, objective: Objective, margin: float
    ) -> tuple[Sloped, list[Sloped]]:
        shape = PairShape(self._population, self._liquid)
        gap, measured = shape.gap(), self._column(series.x)
        misses = np.abs(
            -np.diff(gap.ln_x.values, axis=0)[0] - self._column(solubility_logits(series))
        )
        ends = gap.ln_x[series.solute]
        deviation = self._relative(either(misses[0] < misses[1], ends[0], ends[1]), measured)
        # With no gap nothing saturates, which counts as wholly wrong.
        deviation = either(gap.is_split, deviation, self._population.constant(1 + 0 * measured))
        if objective.name != "relative" and not self._rough:
            deviation = deviation.scaled(measured)
        return deviation, [shape.least().scaled(-1.0, -margin)]

    def _gap_around(self, x1: Array) -> tuple[LocalSplit, Array] | None:
        """The gap, and which of the overall x1 lie inside it."""
        if not self._may_split:
            return None
        gap = PairShape(self._population, self._liquid).gap()
        low, high = np.exp(gap.ln_x.values[0])
        return gap, gap.is_split & (low < x1) & (x1 < high)

    def _property(self, series: LiquidProperty) -> Sloped:
        x1 = self._column(series.x1)
        population, liquid = self._population, self._liquid
        model = population.differentiate(liquid, series.recipe, np.stack([x1, 1 - x1]))[0]
        if found := self._gap_around(x1):
            gap, inside = found
            ends = gap.x[0]
            at_ends = population.differentiate(liquid, _with_slope(series.recipe), gap.x.values)
            share = (x1 - ends.values[0]) / (ends.values[1] - ends.values[0])
            lever, (value, slope) = np.stack([1 - share, share]), at_ends.values
            chord = (value[1] - value[0]) / (ends.values[1] - ends.values[0])
            moved = at_ends.slopes[0] + (slope - chord)[:, None] * ends.slopes
            mixed = Sloped((lever * value).sum(axis=0), (lever[:, None] * moved).sum(axis=0))
            model = either(inside, mixed, model)
        return model.scaled(1 / self._column(series.scale), self._column(series.measured))

    def _bubble_points(self, series: BubblePoints) -> Sloped:
        """For each component the error of its partial pressure; or else the total's, and zeros."""
        y, ln_activity = self._column(series.vapours.T), self.plane
        saturated = saturation_pressures(self._system, np.array(series.temperature_K))
        partial = np.exp(ln_activity.values) * self._column(saturated / series.pressure_kPa)
        slopes = ln_activity.slopes * partial[:, None]
        total = Sloped(partial.sum(axis=0) - 1, slopes.sum(axis=0))
        return either(np.isnan(y), total.scaled(np.eye(len(y), 1)), Sloped(partial - y, slopes))


@cache
def _with_slope(recipe: Recipe) -> Recipe:
    def extended(symbols: Symbols) -> list[Node]:
        (value,) = recipe(symbols)
        return [value, symbols.slopes[0](value)]

    return extended
