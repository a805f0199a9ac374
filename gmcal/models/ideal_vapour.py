"""The ideal vapour: g = Σ y ln y + Σ y ln(P / P^sat), where each pure liquid has 0."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from gmcal.models.phase import Phase, Rows
from gmcal.numerics.arrays import Array, log_sum


class IdealVapour(Phase):
    """`lift` is each component's ln(P / P^sat): shape (n,), or (n, batch)."""

    kind = "vapour"

    def __init__(self, lift: Array) -> None:
        super().__init__()
        self.lift, self.size, self.batch_shape = lift, len(lift), lift.shape[1:]

    def face(self, components: Sequence[int]) -> Self:
        return type(self)(self.lift[list(components)])

    def take(self, rows: Rows) -> Self:
        return type(self)(self.lift[:, rows]) if self.batch_shape else self

    def ln_gamma(self, x: ArrayLike) -> Array:
        nothing = np.zeros(np.shape(x)[1:])
        return np.stack([lift + nothing for lift in self.lift])

    def lowest(self, planes: Array) -> tuple[Array, Array]:
        pressures = planes - self.ln_gamma(planes)
        total = log_sum(pressures)
        return -total, pressures - total
