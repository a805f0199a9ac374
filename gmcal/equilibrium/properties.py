"""Properties that follow from g^E: γ at infinite dilution, excess enthalpy, distribution."""

import numpy as np

from gmcal.equilibrium.flash import split_feeds
from gmcal.models.forms import GAS_CONSTANT
from gmcal.models.liquid import Liquid, Symbols
from gmcal.numerics.arrays import ABSENT, Array, quietly
from gmcal.numerics.expression import Node


def ln_gamma_infinite(liquid: Liquid) -> Array:
    """Shape (solute, solvent, batch): ln γ of a trace of each component in each other one."""
    corners = np.maximum(np.eye(liquid.size), ABSENT)
    return liquid.ln_gamma(corners[:, :, None])


def enthalpy_recipe(symbols: Symbols) -> list[Node]:
    temperature = symbols.temperature
    return [-GAS_CONSTANT * temperature**2 * symbols.by(temperature)(symbols.excess)]


def excess_enthalpy(liquid: Liquid, x: Array) -> Array:
    """H^E = −R T² ∂g^E/∂T of one liquid, in J/mol."""
    return np.asarray(liquid.evaluate(enthalpy_recipe, x)[0])


def mixing_enthalpy(liquid: Liquid, feeds: Array) -> Array:
    """H^E of (n, F) feeds as a calorimeter sees it: a feed that splits is its liquids together."""
    splits = split_feeds(liquid, feeds)
    total = np.nansum(splits.amounts.T * excess_enthalpy(liquid, splits.x.T), axis=0)
    return np.where(splits.converged, total, np.nan)


@quietly
def distribution_coefficients(liquid: Liquid, tie_lines: Array) -> Array:
    """x in the second liquid over x in the first, for (F, 2, n) tie-lines of the model.

    As a ratio of activity coefficients it also holds for a solute at infinite dilution between
    two mutually saturated solvents.
    """
    ln_gamma = liquid.ln_gamma(tie_lines.T)
    return np.asarray(np.exp(ln_gamma[:, 0] - ln_gamma[:, 1]).T)
