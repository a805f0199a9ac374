"""Points on one branch of a binary's binodal: the solute's fraction in a saturated liquid."""

from dataclasses import dataclass

import numpy as np

from gmcal.errors import InputError
from gmcal.numerics.arrays import Array
from gmcal.system.series import TEMPERATURE, Quantity, Series

_FRACTION = Quantity("x", "x of the solute", "[xw]((of)?(the)?solute)?", phase="liquid")


@dataclass(frozen=True)
class Solubility(Series):
    kind = "solubility"
    columns = TEMPERATURE, _FRACTION

    solute: int
    x: tuple[float, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        for pure in {0, 1}.intersection(self.x):
            raise InputError(f"In {self.name!r}, {pure:g} is not a possible x.")

    @property
    def saturated(self) -> Array:
        both = np.column_stack([self.x, 1 - np.array(self.x)])
        return both[:, ::-1] if self.solute else both
