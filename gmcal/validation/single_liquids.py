"""Liquids that were measured as one, boiling or saturated, and that the model may split."""

import numpy as np

from gmcal.equilibrium.flash import Splits
from gmcal.numerics.arrays import Array
from gmcal.system import Series
from gmcal.validation.finding import tie_lines

# How far inside the model's gap a liquid must lie for a warning, and for an error. One that was
# measured on the binodal lies as far inside as the fit is off.
SPLIT_SHALLOW, SPLIT_DEEP = 0.04, 0.1


def split_depths(series: Series, splits: Splits) -> Array:
    """The largest difference of a fraction between each row and the nearest of its liquids."""
    apart = np.abs(splits.x - series.fractions()[:, None]).max(axis=2)
    return np.where(splits.converged, np.nan_to_num(apart, nan=1.0).min(axis=1), 0)


def rows_named(rows: Array, series: Series) -> str:
    return f"{tie_lines(rows).replace('tie-line', 'row')} of “{series.name}”"
