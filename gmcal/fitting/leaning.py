"""Tie-lines hardly fix the miscible pairs, so a fit leans them towards UNIFAC."""

import numpy as np

from gmcal.fitting.plan import Shape
from gmcal.fitting.population import Population, Sloped
from gmcal.knowledge import unifac
from gmcal.knowledge.names import chemical_of
from gmcal.models.liquid import ln_gamma_recipe
from gmcal.numerics.arrays import ABSENT, Array
from gmcal.system import Pair, System

# A miss of 1 in one ln γ at infinite dilution raises the cost by about this share.
_COST = 0.01


def leanings(system: System, plans: Shape) -> dict[Pair, Array]:
    """UNIFAC's two ln γ at infinite dilution, for each pair that is held miscible and has them."""
    found = {}
    for pair, plan in plans.items() if system.size > 2 else ():
        first, second = (chemical_of(system.substances[index]) for index in pair)
        if plan.state == "miscible" and first and second:
            found[pair] = unifac.ln_gamma_infinite(first, second, system.typical_temperature_K)
    return {pair: target for pair, target in found.items() if target is not None}


def leaning_pulls(
    population: Population, system: System, targets: dict[Pair, Array]
) -> list[Sloped]:
    liquid = population.liquid(np.array([system.typical_temperature_K]))
    corners = np.maximum(np.eye(system.size), ABSENT)[:, :, None]
    ln_gamma = population.differentiate(liquid, ln_gamma_recipe, corners)
    solutes, solvents = np.array([ordered for pair in targets for ordered in (pair, pair[::-1])]).T
    miss = ln_gamma.values[solutes, solvents] - np.concatenate([*targets.values()])[:, None]
    # Growing only as a logarithm, a prediction that is far out cannot overrule the data.
    slopes = ln_gamma.slopes[solutes, solvents] / np.hypot(1, miss)[:, None]
    return [Sloped(np.arcsinh(miss), slopes).scaled(np.sqrt(_COST))]
