"""Liquids on the verge of splitting, whose second liquid is not known."""

from dataclasses import dataclass

import numpy as np

from gmcal.errors import InputError
from gmcal.numerics.arrays import Array
from gmcal.system.measurements import composition
from gmcal.system.series import TEMPERATURE, X1, Quantity, Series

_FRACTIONS = tuple(Quantity(f"x{k}", f"x{k}", f"[xw]{k}", phase="liquid") for k in (1, 2, 3))


@dataclass(frozen=True)
class CloudPoints(Series):
    """A binary's, on either branch."""

    kind = "cloud points"
    columns = TEMPERATURE, X1
    poor_percent = 3.0

    x1: tuple[float, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        if {0, 1}.intersection(self.x1):
            raise InputError(f"In {self.name!r}, a pure liquid is given a cloud point.")

    @property
    def saturated(self) -> Array:
        return np.column_stack([self.x1, 1 - np.array(self.x1)])


@dataclass(frozen=True)
class BinodalPoints(Series):
    """A ternary's, as found by titration."""

    kind = "binodal points"
    columns = (TEMPERATURE, *_FRACTIONS)
    size = 3
    poor_percent = 3.0

    x1: tuple[float, ...]
    x2: tuple[float, ...]
    x3: tuple[float, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        for row in zip(self.x1, self.x2, self.x3, strict=True):
            composition(row)

    @property
    def saturated(self) -> Array:
        x = np.column_stack([self.x1, self.x2, self.x3])
        return np.asarray(x / x.sum(axis=1, keepdims=True))
