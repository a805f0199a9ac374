"""Liquids on the verge of splitting, whose second liquid is not known."""

from dataclasses import dataclass

from gmcal.errors import InputError
from gmcal.numerics.arrays import Array
from gmcal.system.series import FRACTIONS, TEMPERATURE, X1, Series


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
        return self.fractions()


@dataclass(frozen=True)
class BinodalPoints(Series):
    """A ternary's, as found by titration."""

    kind = "binodal points"
    columns = (TEMPERATURE, *FRACTIONS)
    size = 3
    poor_percent = 3.0

    x1: tuple[float, ...]
    x2: tuple[float, ...]
    x3: tuple[float, ...]

    @property
    def saturated(self) -> Array:
        return self.fractions()
