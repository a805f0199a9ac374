"""A solid of fixed composition: one point, with g for each mole of its components."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from gmcal.models.phase import Phase, Rows
from gmcal.numerics.arrays import ABSENT, Array


class Crystal(Phase):
    """On a face that lacks one of its components it cannot form, and its `level` is infinite."""

    kind = "solid"
    composition: Array

    def __init__(self, name: str, composition: ArrayLike, level: ArrayLike) -> None:
        super().__init__()
        self.name, self.composition = name, np.asarray(composition, dtype=float)
        self.level = np.asarray(level, dtype=float)
        self.size, self.batch_shape = len(self.composition), self.level.shape
        self.ln_x = np.log(np.maximum(self.composition, ABSENT))

    def face(self, components: Sequence[int]) -> Self:
        if np.delete(self.composition, components).any():
            return type(self)(self.name, np.full(len(components), 1 / len(components)), np.inf)
        return type(self)(self.name, self.composition[list(components)], self.level)

    def take(self, rows: Rows) -> Self:
        return (
            type(self)(self.name, self.composition, self.level[rows]) if self.batch_shape else self
        )

    def ln_gamma(self, x: ArrayLike) -> Array:
        """A point has no tangent plane of its own. This is the level one."""
        nothing = np.zeros(np.shape(x)[1:])
        return np.stack([self.level - ln_x + nothing for ln_x in self.ln_x])

    def lowest(self, planes: Array) -> tuple[Array, Array]:
        ln_x = np.repeat(self.ln_x[:, None], planes.shape[1], axis=1)
        return self.level - self.composition @ planes, ln_x
