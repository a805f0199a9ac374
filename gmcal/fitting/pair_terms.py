"""The margins that keep each pair as its plan has it, and its γ at infinite dilution plausible."""

import numpy as np

from gmcal.fitting.pair_shape import PairShape
from gmcal.fitting.plan import Shape
from gmcal.fitting.population import Population, Sloped, Terms, either
from gmcal.fitting.solid_terms import SolidTerms
from gmcal.models.liquid import Liquid, ln_gamma_recipe
from gmcal.numerics.arrays import ABSENT, Array
from gmcal.system import System
from gmcal.validation.rules.inputs import PLAUSIBLE_LN_GAMMA

_LN_GAMMA_ROOM = 2.0
# A miscible pair is drawn towards this least curvature (an ideal one has 1). On the very verge of
# splitting, it raises the cost by the second share.
_CLEAR_OF_VERGE, _VERGE_COST = 0.15, 0.25


def pair_terms(
    population: Population,
    system: System,
    plans: Shape,
    temperatures_K: Array,
    margin: float,
    solids: SolidTerms,
) -> Terms:
    liquid = population.liquid(temperatures_K)
    terms = Terms(margins=[_plausibility(population, liquid)])
    if not system.model.equation.can_split:
        return terms

    def require(where: Array, room: Sloped) -> None:
        met = population.constant(np.ones_like(room.values))
        terms.margins.append(room if where.all() else either(where, room, met))

    for pair, plan in plans.items():
        shape = PairShape(population, liquid.face(pair))
        states = population.spread(plan.states_at(temperatures_K))
        mixes, splits = states == "miscible", states == "partially miscible"
        if mixes.any() and solids.on(pair):
            # A gap may stay if a solid forms first.
            room = shape.least().scaled(1.0, margin)
            for depth in solids.hiding(pair, shape.plane(), temperatures_K):
                hidden = depth.scaled(0.1, 10 * margin)
                room = either(hidden.values > room.values, hidden, room)
            require(mixes, room)
        elif mixes.any():
            least = shape.least_on_each_side()
            require(np.stack([mixes] * 2), least.scaled(1.0, margin))
            # A binary's own data fix its curvature.
            if plan.state == "miscible" and system.size > 2:
                weight = np.sqrt(_VERGE_COST / len(temperatures_K)) / _CLEAR_OF_VERGE
                terms.pulls.append(
                    least.scaled(weight * (least.values < _CLEAR_OF_VERGE), _CLEAR_OF_VERGE)
                )
        if not mixes.all():
            terms.margins.append(shape.single_gap(margin))
        if splits.any():
            depth = shape.least().scaled(-1.0, -margin)
            if system.size == 2:
                by_temperature = depth.values.reshape(-1, population.count)
                splits = (by_temperature == by_temperature.max(axis=0)).ravel()
            require(splits, depth)
    return terms


def _plausibility(population: Population, liquid: Liquid) -> Sloped:
    corners = np.maximum(np.eye(liquid.size), ABSENT)[:, :, None]
    ln_gamma = population.differentiate(liquid, ln_gamma_recipe, corners)
    low, high = PLAUSIBLE_LN_GAMMA
    return either(
        ln_gamma.values > 0,
        ln_gamma.scaled(-0.02, high - _LN_GAMMA_ROOM),
        ln_gamma.scaled(0.02, low + _LN_GAMMA_ROOM),
    )
