"""How far a liquid is from being saturated with a solid."""

import numpy as np

from gmcal.equilibrium.flash import Splits, split_feeds
from gmcal.models import Liquid
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import ABSENT, Array
from gmcal.system import Solid, SolidSolubility, System

# A feed this near the solid holds some of it, whatever the model's solubility.
_MOSTLY_SOLID = 1 - 1e-6


def solid_of(system: System, series: SolidSolubility) -> Solid:
    return next(solid for solid in system.solids if solid.name == series.solid)


def plane_at(solid: Solid, splits: Splits) -> Array:
    """The height of each flash's plane at the solid's composition: the g that would saturate it."""
    heights = np.maximum(splits.plane, np.log(ABSENT)) @ solid.composition
    return np.where(splits.converged, heights, np.nan)


def supersaturation(solid: Solid, liquid: Liquid, splits: Splits) -> Array:
    """The logarithm of the saturation ratio, for each mole of the solid's key component. For a
    dilute solution, it is that of the fraction over the solubility."""
    return np.asarray(
        (plane_at(solid, splits) - solid.level(liquid)) / solid.composition[solid.key]
    )


def saturated_liquids(solid: Solid, liquid: Liquid, x: Array) -> Array:
    """On the line from the solid through each (n, F) liquid, the overall liquid that it saturates.

    NaN where the solid melts or does not leave a liquid.
    """
    feeds = x + _MOSTLY_SOLID * (np.array(solid.composition)[:, None] - x)
    splits = split_feeds(Phases(liquid, solid.beside(liquid)), feeds)
    is_liquid = (splits.which == 0)[..., None]
    moles = np.where(is_liquid, splits.x * splits.amounts[..., None], 0).sum(axis=1).T
    is_saturated = splits.converged & (splits.which > 0).any(axis=1)
    return np.where(is_saturated, moles / moles.sum(axis=0), np.nan)


def listed_component(system: System, series: SolidSolubility) -> int:
    """The one by which a table compares the model with the series. A binary lists only x1."""
    return 0 if system.size == 2 else solid_of(system, series).key
