"""Solids in a fit. The g of each is linear in the deviations, so it is not searched for: every
candidate gets the g that suits it best (Golub and Pereyra's variable projection)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gmcal.equilibrium.flash import split_feeds
from gmcal.fitting.population import Population, Sloped
from gmcal.fitting.series_terms import SeriesTerms
from gmcal.models.forms import GAS_CONSTANT
from gmcal.models.liquid import excess_recipe
from gmcal.numerics.arrays import Array, quietly
from gmcal.system import Series, Solid, SolidSolubility, System
from gmcal.validation.saturation import plane_at, solid_of

# Solubilities that span this much also fix the slope of g in temperature.
SLOPE_SPAN_K = 5.0
# A liquid may be this much supersaturated, and is pushed back with this force.
_ALLOWED, _FORCE = 0.01, 0.1


def is_free(system: System, solid: Solid) -> bool:
    """Settings that name the free parameters hold a g that is given."""
    return solid.is_fitted and not (solid.is_known and system.fit_settings.free is not None)


class _Line:
    """The weighted straight line in 1/T through values at some temperatures."""

    def __init__(self, solid: Solid, temperatures_K: Array, weights: Array) -> None:
        weights = weights / weights.sum()
        self.at_K = 1 / float(weights @ (1 / temperatures_K))
        cooling = self.cooling(temperatures_K)
        self.has_slope = np.ptp(temperatures_K) >= SLOPE_SPAN_K
        slope = weights * cooling / (weights @ cooling**2) if self.has_slope else 0 * weights
        # Its rows turn the values into the level at `at_K`, and into the slope.
        self.projection = np.stack([weights, slope])
        self.given_slope = 0.0 if self.has_slope else -(solid.fusion_J_mol or 0) / GAS_CONSTANT

    def cooling(self, temperatures_K: Array) -> Array:
        return np.asarray(1 / temperatures_K - 1 / self.at_K)


def _rows_of(
    solid: Solid, every: Sequence[Series], shares: Sequence[float]
) -> tuple[list[int], _Line | None]:
    """Which series are this solid's, and the line through their rows."""
    own = [
        k
        for k, one in enumerate(every)
        if isinstance(one, SolidSolubility) and one.solid == solid.name
    ]
    if not own:
        return own, None
    temperatures = np.concatenate([every[k].temperature_K for k in own])
    weights = np.concatenate([np.full(every[k].count, shares[k]) for k in own])
    return own, _Line(solid, temperatures, weights)


@quietly
def with_fitted_solids(system: System, series: Sequence[tuple[Series, float]]) -> System:
    """With the g that suits its model for each free solid, from exact flashes."""
    solids, every = list(system.solids), [one for one, _ in series]
    for index, solid in enumerate(solids):
        own, line = _rows_of(solid, every, [share for _, share in series])
        if line is None or not is_free(system, solid):
            continue
        temperatures = np.concatenate([every[k].temperature_K for k in own])
        x = np.vstack([every[k].fractions() for k in own]).T
        heights = plane_at(solid, split_feeds(system.liquid(temperatures), x))
        level, slope = (line.projection @ heights).tolist()
        if np.isfinite(level):
            heat = round(-GAS_CONSTANT * slope, 2) if line.has_slope else solid.fusion_J_mol
            at_K = None if heat is None else round(line.at_K, 6)
            solids[index] = replace(solid, gibbs=round(level, 7), fusion_J_mol=heat, at_K=at_K)
    return system.replace(solids=solids) if system.solids else system


class SolidTerms:
    def __init__(
        self,
        population: Population,
        system: System,
        each: Sequence[SeriesTerms],
        shares: Sequence[float],
    ) -> None:
        self._population, self._system = population, system
        self._lines: dict[str, tuple[_Line, Sloped]] = {}
        for solid in (one for one in system.solids if is_free(system, one)):
            own, line = _rows_of(solid, [terms.series for terms in each], shares)
            if line is not None:
                heights = [_under(solid, each[k].plane) for k in own]
                values = np.concatenate([one.values for one in heights])
                slopes = np.concatenate([one.slopes for one in heights], axis=1)
                values = line.projection @ values.reshape(-1, population.count)
                slopes = line.projection @ slopes.reshape(len(slopes), -1, population.count)
                self._lines[solid.name] = line, Sloped(values, slopes.swapaxes(0, 1))
        self.known = [one for one in system.solids if one.is_known or one.name in self._lines]

    def _level(self, solid: Solid, temperatures_K: Array) -> Sloped:
        population, rows = self._population, len(temperatures_K)
        if solid.name in self._lines:
            line, both = self._lines[solid.name]
            cooling = population.spread(line.cooling(temperatures_K))
            values, slopes = np.tile(both.values, rows), np.tile(both.slopes, rows)
            level = values[0] + (values[1] + line.given_slope) * cooling
            return Sloped(level, slopes[0] + slopes[1] * cooling)
        liquid = population.liquid(temperatures_K)
        level = population.constant(solid.level(liquid))
        if solid.is_fitted:
            return level
        melt = population.differentiate(liquid, excess_recipe, np.array(solid.composition)[:, None])
        return Sloped(level.values, melt.slopes[0])

    def supersaturation(self, solid: Solid, plane: Sloped, temperatures_K: Array) -> Sloped:
        """As `validation.saturation` defines it."""
        height, level = _under(solid, plane), self._level(solid, temperatures_K)
        excess = Sloped(height.values - level.values, height.slopes - level.slopes)
        return excess.scaled(1 / solid.composition[solid.key])

    def margins(self, plane: Sloped, temperatures_K: Array, present: Sequence[str]) -> list[Sloped]:
        """By which each solid stays above these planes, but in the rows that have it `present`."""
        return [
            self.supersaturation(solid, plane, temperatures_K).scaled(
                -_FORCE * self._population.spread(np.not_equal(present, solid.name)), _ALLOWED
            )
            for solid in self.known
        ]

    def deviations(
        self, series: SolidSolubility, terms: SeriesTerms
    ) -> tuple[Sloped, list[Sloped]]:
        """With the margins that the series adds."""
        solid, temperatures = solid_of(self._system, series), np.array(series.temperature_K)
        others = self.margins(terms.plane, temperatures, [solid.name] * series.count)
        margins = [*terms.kept_whole(), *(margin.scaled(_FORCE) for margin in others)]
        return self.supersaturation(solid, terms.plane, temperatures), margins

    def hiding(self, pair: tuple[int, int], plane: Sloped, temperatures_K: Array) -> list[Sloped]:
        """How far each solid of a pair lies below its (2, members) planes."""
        placing = np.eye(self._system.size)[:, pair]
        whole = Sloped(placing @ plane.values, np.tensordot(placing, plane.slopes, 1))
        return [self.supersaturation(solid, whole, temperatures_K) for solid in self.on(pair)]

    def on(self, pair: tuple[int, int]) -> list[Solid]:
        return [solid for solid in self.known if solid.lies_on(pair)]


def _under(solid: Solid, plane: Sloped) -> Sloped:
    x = np.array(solid.composition)
    return Sloped(x @ plane.values, np.tensordot(x, plane.slopes, 1))
