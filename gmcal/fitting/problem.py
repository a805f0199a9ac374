"""The cost of many candidates at once: the objective, raised where coherence is at risk."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np

from gmcal.fitting.leaning import leaning_pulls, leanings
from gmcal.fitting.objective import Objective
from gmcal.fitting.pair_terms import pair_terms
from gmcal.fitting.plan import Beliefs, Shape, held_temperatures
from gmcal.fitting.population import Population, Terms
from gmcal.fitting.series_terms import SeriesTerms
from gmcal.fitting.solid_terms import SolidTerms
from gmcal.fitting.space import Space
from gmcal.fitting.tie_line_terms import between_isotherms, measured_equilibria
from gmcal.models import Model
from gmcal.numerics.arrays import Array, quietly, spread
from gmcal.numerics.least_squares import Expansion
from gmcal.system import Series, SolidSolubility, System, TernaryVapourLiquid
from gmcal.system.beside import all_judged_series, spans_temperatures
from gmcal.validation.comparison import root_mean_square

# How far inside each condition of coherence a fit stays, so that no rounding undoes it.
MARGIN = 0.004

# A coordinate of 10 costs 0.2 % in RMSD: among sets that fit alike, the moderate one wins.
_MODERATION = 4e-5
# Across isotherms, an interaction that changes by 1 for each 1 % of T costs this share.
_STEEP_TREND_COST = 0.5
# A breach costs something even for a candidate that fits perfectly.
_LEAST_STAKE = 1e-7
# Where a breach buys a far better fit it is worth its price, unless the price is this high.
STERN_STAKE = 1e-2
# |deviation| is rounded off below this, to be smooth.
_SMOOTHING = 2e-3


@dataclass(frozen=True)
class Stage:
    """`rough` asks only for equal activities. A margin of −1/`stiffness` doubles the cost."""

    rough: bool
    stiffness: float
    margin: float = MARGIN


class Problem:
    """`held` names parameters that stay as they are, though the settings would free them."""

    def __init__(
        self,
        system: System,
        objective: Objective,
        plans: Shape,
        beliefs: Sequence[Beliefs],
        lookup: bool = False,
        held: frozenset[str] = frozenset(),
        least_stake: float = _LEAST_STAKE,
    ) -> None:
        self.system, self.objective, self.plans = system, objective, plans
        self.beliefs, self.held, self.least_stake = beliefs, held, least_stake
        self.lookup = lookup
        self._leanings = leanings(system, plans) if lookup and objective.name == "balanced" else {}
        self.space = Space(system, held)
        self.equilibria = measured_equilibria(system) if objective.shares[0] else []
        self.series = _joined(zip(all_judged_series(system), objective.shares[1:], strict=True))
        self.temperatures_K = held_temperatures(system)
        self._unmeasured = []
        self._moderation = np.full(len(self.space.indices), _MODERATION)
        if spans_temperatures(system):
            self._moderation += _STEEP_TREND_COST * self.space.trend_steepness**2
            if system.other_isotherms and self.equilibria and self.equilibria[0].x.shape[1] == 2:
                self._unmeasured = between_isotherms(self.equilibria[0], self.temperatures_K)

    def but(self, **changes: Any) -> "Problem":
        names = "system", "objective", "plans", "beliefs", "lookup", "held", "least_stake"
        return Problem(**{name: getattr(self, name) for name in names} | changes)

    def with_model(self, model: Model) -> "Problem":
        return self.but(system=self.system.replace(model=model))

    def thinned(self, most_rows: int) -> "Problem":
        """With fewer rows in each table of data, for a search that need not be exact."""
        lighter = copy(self)
        lighter.equilibria = [group.thinned(most_rows) for group in self.equilibria]
        lighter.series = []
        for series, share in self.series:
            fewer = series.only(spread(series.count, max(most_rows, min(series.count // 8, 48))))
            lighter.series.append((fewer, share * series.count / fewer.count))
        if self.system.size == 2:
            lighter.temperatures_K = self.temperatures_K[::4]
        return lighter

    def terms(self, population: Population, stage: Stage) -> Terms:
        system, objective = self.system, self.objective
        may_split = system.model.equation.can_split and any(
            plan.state != "miscible" for plan in self.plans.values()
        )
        each = [
            SeriesTerms(population, system, one, may_split, stage.rough) for one, _ in self.series
        ]
        solids = SolidTerms(population, system, each, [share for _, share in self.series])
        terms = pair_terms(
            population, system, self.plans, self.temperatures_K, stage.margin, solids
        )
        if stage.rough:
            terms = Terms(margins=[margin.scaled(0.1) for margin in terms.margins])
        elif objective.name != "balanced":
            # The other objectives are minimised as they stand.
            terms.pulls = []
        elif self._leanings:
            terms.pulls += leaning_pulls(population, system, self._leanings)
        for group in self.equilibria:
            if stage.rough:
                more = group.unflashed(population, objective)
            else:
                more = group.flashed(population, objective, stage.margin, solids)
            terms.deviations += more.deviations
            terms.margins += more.margins
            terms.pulls += more.pulls
        for group in () if stage.rough else self._unmeasured:
            terms.margins.append(group.without_third_liquid(population, stage.margin))
        for of_series, (series, share) in zip(each, self.series, strict=True):
            if isinstance(series, SolidSolubility):
                block, margins = solids.deviations(series, of_series)
            else:
                block, margins = of_series.deviations(objective, stage.margin)
            terms.deviations.append((block, share))
            terms.margins += margins
        return terms

    @quietly
    def rmsd(self, point: Array) -> float | None:
        """Of the tie-lines, by local flashes: an estimate to show while the search runs."""
        population, plain = Population(self.space, point[None]), Objective("absolute", False, (1,))
        terms = [group.flashed(population, plain, 0.0) for group in self.equilibria]
        blocks = (each.deviations[0][0].values.ravel() for each in terms)
        return root_mean_square(np.concatenate([[], *blocks]))

    @quietly
    def expand(self, points: Array, stage: Stage) -> Expansion:
        population = Population(self.space, points)
        terms = self.terms(population, stage)
        deviations, jacobian, weights = population.weighted(terms.deviations)
        margins, margin_slopes = population.by_candidate(terms.margins)
        pulls, pull_slopes = population.by_candidate(terms.pulls)
        if self.objective.is_mixed and not stage.rough:
            # The square of a mean of |deviation|, as least squares with weights that follow it.
            sizes = np.hypot(deviations, _SMOOTHING)
            mean = (weights * sizes).sum(axis=1)
            misfit, weights = mean**2, weights * mean[:, None] / sizes
        else:
            misfit = (weights * deviations**2).sum(axis=1)

        # Breaches multiply the misfit, so that one stiffness suits data of any quality. Equal
        # activities can be met exactly by false solutions, so there they add to it.
        breach = ((stage.stiffness * np.minimum(margins, 0)) ** 2).sum(axis=1)
        moderation = np.sqrt(self._moderation)
        pulls = np.hstack([pulls, moderation * points])
        pull_slopes = np.hstack([pull_slopes, np.tile(np.diag(moderation), (len(points), 1, 1))])
        excess = (pulls**2).sum(axis=1)
        stake = np.ones_like(misfit) if stage.rough else misfit + self.least_stake
        cost = misfit * (1 + excess) + stake * breach
        roots = np.sqrt(weights * (1 + excess + breach * (not stage.rough))[:, None])
        pull = np.sqrt(misfit)[:, None]
        push = stage.stiffness * np.sqrt(stake)[:, None]
        parts = (
            np.hstack([roots * deviations, pull * pulls]),
            np.hstack([roots[..., None] * jacobian, pull[..., None] * pull_slopes]),
            push * margins,
            push[..., None] * margin_slopes,
        )
        sound = np.isfinite(cost + sum(p.reshape(len(points), -1).sum(axis=1) for p in parts))
        return Expansion(np.where(sound, cost, np.inf), *parts)


def _joined(weighed: Iterable[tuple[Series, float]]) -> list[tuple[Series, float]]:
    """Those that count. A paper may have thirty isotherms of bubble points, which cost far less
    as one series."""
    joined: list[tuple[Series, float]] = []
    for series, share in (entry for entry in weighed if entry[1]):
        last, its_share = joined[-1] if joined else (series, 0.0)
        is_alike = all(isinstance(s, TernaryVapourLiquid) and not s.ends for s in (last, series))
        if is_alike and its_share == share:
            fields = [column.field for column in series.columns]
            both = {name: getattr(last, name) + getattr(series, name) for name in fields}
            joined[-1] = last.with_columns(both), share
        else:
            joined.append((series, share))
    return joined
