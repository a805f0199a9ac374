"""A molar property of a binary liquid that follows from g^E, against T and x."""

from dataclasses import dataclass

import numpy as np

from gmcal.models.liquid import Symbols
from gmcal.numerics.arrays import Array
from gmcal.numerics.expression import Node
from gmcal.system.series import Series

# An error is relative to its value, but to no less than this share of the largest, since the
# property can pass through 0.
_FLOOR = 0.05


@dataclass(frozen=True)
class LiquidProperty(Series):
    """The last column is the property, and `recipe` gives it for one liquid. A mixture that splits
    counts as its liquids together. The verdict and the fit need to be told nothing else."""

    view = "binaries"

    x1: tuple[float, ...]

    @staticmethod
    def recipe(symbols: Symbols) -> list[Node]:
        raise NotImplementedError

    @property
    def measured(self) -> Array:
        return np.array(getattr(self, self.columns[-1].field))

    @property
    def scale(self) -> Array:
        """What each row's error is relative to."""
        size = np.abs(self.measured)
        return np.asarray(np.maximum(size, max(_FLOOR * size.max(), 1e-9)))
