"""What the solvers know of a phase: its Gibbs energy and its potentials.

Every phase is on one scale, in units of RT, and is written as g = Σ x ln x + `excess`. Compositions
have the components on the first axis, and the batch on the last.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from gmcal.numerics.arrays import Array, x_log_x
from gmcal.numerics.solvers import identities

Kind: TypeAlias = Literal["liquid", "vapour", "solid"]
Rows: TypeAlias = Array | int | slice


class Remembering:
    def __init__(self) -> None:
        self._memory: dict[object, Any] = {}

    def remember(self, key: object, compute: Callable[[], Any]) -> Any:
        """Keep a result for as long as this object lives."""
        if key not in self._memory:
            self._memory[key] = compute()
        return self._memory[key]


class Phase(Remembering, ABC):
    """A file in `system/rivals` says when a system has one."""

    kind: Kind
    size: int
    batch_shape: tuple[int, ...]
    name = ""
    # Set where it cannot vary.
    composition: Array | None = None

    @abstractmethod
    def face(self, components: Sequence[int]) -> Self:
        """The phase among these components alone, in this order."""

    @abstractmethod
    def take(self, rows: Rows) -> Self:
        """These members of the batch."""

    @abstractmethod
    def ln_gamma(self, x: ArrayLike) -> Array:
        """The potentials, less ln x."""

    def excess(self, x: ArrayLike) -> Array:
        return np.asarray((np.asarray(x) * self.ln_gamma(x)).sum(axis=0))

    def ideal(self, x: ArrayLike) -> Array:
        return np.asarray(x_log_x(np.asarray(x, dtype=float)).sum(axis=0))

    def gibbs(self, x: ArrayLike) -> Array:
        """g^M."""
        return np.asarray(self.ideal(x) + self.excess(x))

    def response(self, x: Array) -> tuple[Array, Array]:
        """ln γ, and the matrix that turns a change in ln x into the change in ln(x γ).

        The matrix is the identity for an ideal phase, stays finite on the edges, and is singular
        on the spinodal.
        """
        ln_gamma = self.ln_gamma(x)
        return ln_gamma, identities(self.size, ln_gamma.shape[1:])

    def lowest(self, planes: Array) -> tuple[Array, Array] | None:
        """For (n, F) planes, the least of g − plane and ln x there, if they have a closed form."""
        return None

    @property
    def sheets(self) -> tuple[Self, ...]:
        """Surfaces with no crease, of which g is the lowest."""
        return (self,)

    def held_at(self, x: Array) -> Self:
        """The phase with each place kept on the sheet that it has at these compositions."""
        return self

    def contrast(self, x: Array) -> float:
        """How far these compositions of one phase differ in anything else, such as ln v."""
        return 0.0

    def kinds_at(self, x: Array) -> Array:
        """What the phase is called at each composition."""
        return np.full(x.shape[1:], self.kind, dtype=object)
