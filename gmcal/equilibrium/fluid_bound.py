"""A linear function under a cubic fluid's residual g on a box, whichever root it takes there.

At a fixed v/b, the residual g plus ln B is linear in B and A/B, rising with the first and falling
with the second. Its least value over v/b is therefore concave in them. B is linear in x; so with a
linear function above A/B, and −ln B replaced by a tangent, a concave function of x is left. A plane
that is under that at the corners of the box is under it everywhere.
"""

import numpy as np

from gmcal.models.cubic import least_energy
from gmcal.models.fluid import Fluid, mixing_recipe
from gmcal.numerics.arrays import Array
from gmcal.numerics.interval import Interval

# Far more than the rounding of the few operations that are not done on intervals.
_ROUNDING = 1e-13


def under_fluid(
    fluid: Fluid, corners: Array, width: float, offset: Array, gradient: Array
) -> tuple[Array, Array]:
    """From the offset + gradient · x that is under −A/B on each box, the one under g − Σ x ln x."""
    free = len(corners)
    steps = np.indices((2,) * free).reshape(free, -1, 1)
    x = corners[:, None] + width * steps
    b = fluid.enclose(mixing_recipe, list(map(Interval, (*x, 1 - x.sum(axis=0)))))[1]
    ratio = -offset - (gradient[:free, None] * x).sum(axis=0)
    ratio += _ROUNDING * (np.abs(offset) + np.abs(gradient).sum(axis=0))
    middle = b.high.mean(axis=0)
    heights = least_energy(ratio, b.low) + np.log(b.low / middle) + 1 - b.high / middle
    slopes = (heights * (2 * steps - 1)).mean(axis=1) * 2 / width
    lowest = (heights - (slopes[:, None] * x).sum(axis=0)).min(axis=0)
    size = 1 + np.abs(heights).max(axis=0) + np.abs(slopes).sum(axis=0)
    return lowest - _ROUNDING * size, np.vstack([np.nan_to_num(slopes), np.zeros_like(lowest)])
