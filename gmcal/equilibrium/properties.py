"""Properties that follow from g^E: γ at infinite dilution, molar properties, distribution."""

import numpy as np

from gmcal.equilibrium.flash import split_feeds
from gmcal.models.liquid import Liquid, Recipe
from gmcal.numerics.arrays import ABSENT, Array, quietly


def ln_gamma_infinite(liquid: Liquid) -> Array:
    """Shape (solute, solvent, batch): ln γ of a trace of each component in each other one."""
    corners = np.maximum(np.eye(liquid.size), ABSENT)
    return liquid.ln_gamma(corners[:, :, None])


def overall_property(liquid: Liquid, recipe: Recipe, feeds: Array) -> Array:
    """A molar property of (n, F) feeds. One that splits is its liquids together, as a calorimeter
    sees it."""
    splits = split_feeds(liquid, feeds)
    total = np.nansum(splits.amounts.T * liquid.evaluate(recipe, splits.x.T)[0], axis=0)
    return np.where(splits.converged, total, np.nan)


@quietly
def distribution_coefficients(liquid: Liquid, tie_lines: Array) -> Array:
    """x in the second liquid over x in the first, for (F, 2, n) tie-lines of the model.

    As a ratio of activity coefficients it also holds for a solute at infinite dilution between
    two mutually saturated solvents.
    """
    ln_gamma = liquid.ln_gamma(tie_lines.T)
    return np.asarray(np.exp(ln_gamma[:, 0] - ln_gamma[:, 1]).T)
