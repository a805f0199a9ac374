"""An equation of state at given temperatures and pressures: g = Σ x ln(x φ), on the least root.

To the solvers it is one liquid whose surface has a crease where it boils, so `ln_gamma` is ln φ.
The root is an input of the recorded g, with the slopes that keep it a root.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from gmcal.models import cubic
from gmcal.models.equation import Parameter
from gmcal.models.liquid import Liquid, Recipe, Structure, Symbols
from gmcal.numerics.arrays import Array, quietly
from gmcal.numerics.expression import Derivative, Node, Number
from gmcal.numerics.interval import Interval

# Which root a fluid is held to, where it has a choice.
DENSE, LEAST, LIGHT = -1.0, 0.0, 1.0
# These follow the model's own numbers, so a batch may differ in them too.
_CONDITIONS = Parameter("P", (), "structure"), Parameter("root", (), "structure")
PRESSURE = -2


class _Symbols(Symbols):
    def record(self, structure: Structure, x: list[Node], values: dict[str, Node]) -> Node:
        assert structure.equation.mixing
        self.root = values["Y"] = self.graph.variable()
        self.ratio, self.b = structure.equation.mixing(x, self.temperature, values, structure.form)
        self.variables = [*self.x, self.root]
        return super().record(structure, x, values)

    @property
    def smooth(self) -> Node:
        return -self.graph.lift(self.ratio)

    def along(self, direction: dict[Node, Node]) -> Derivative:
        at_fixed_volume, by_root = Derivative(direction), Derivative({self.root: self.graph.one})
        balance = by_root(self.excess)
        rate = -at_fixed_volume(balance) / by_root(balance)
        # g is stationary in the root, so its own first slope does not feel the root move.
        return Derivative({**direction, self.root: rate, self.excess: at_fixed_volume(self.excess)})


def mixing_recipe(symbols: Symbols) -> list[Node]:
    """A/B and B."""
    assert isinstance(symbols, _Symbols)
    return [symbols.ratio, symbols.b]


@lru_cache(maxsize=32)
def _with_conditions(own: Structure) -> Structure:
    return Structure(own.equation, own.form, own.size, own.parameters + _CONDITIONS, _Symbols)


class Fluid(Liquid):
    """Made by `Model.fluid`."""

    @classmethod
    def of(
        cls,
        structure: Structure,
        numbers: Sequence[ArrayLike],
        temperature_K: ArrayLike,
        pressure_kPa: ArrayLike,
    ) -> Self:
        return cls(_with_conditions(structure), temperature_K, [*numbers, pressure_kPa, LEAST])

    @property
    def pressure_kPa(self) -> Array:
        return self.numbers[PRESSURE]

    @property
    def root(self) -> Array:
        return self.numbers[-1]

    @property
    def varies_in_temperature_alone(self) -> bool:
        """Even so, a crease that moves is no polynomial in 1/T."""
        return False

    def under(self, pressure_kPa: ArrayLike) -> Self:
        return self._with(pressure_kPa, self.root)

    def held_to(self, root: ArrayLike) -> Self:
        return self._with(self.pressure_kPa, root)

    def _with(self, pressure_kPa: ArrayLike, root: ArrayLike) -> Self:
        numbers = [*self.numbers[:PRESSURE], pressure_kPa, root]
        return type(self)(self.structure, self.temperature_K, numbers, self.present)

    @property
    def sheets(self) -> tuple[Self, ...]:
        both: tuple[Self, ...] = self.remember(
            Fluid, lambda: (self.held_to(DENSE), self.held_to(LIGHT))
        )
        return both

    def held_at(self, x: Array) -> Self:
        return self.held_to(np.where(self.volume(x) > cubic.CRITICAL_VOLUME, LIGHT, DENSE))

    def contrast(self, x: Array) -> float:
        return float(np.ptp(np.log(self.volume(x))))

    def evaluate(self, recipe: Recipe, x: ArrayLike) -> Array:
        root = self._root(*self._mixing(x))
        return super().evaluate(recipe, np.broadcast_arrays(*np.asarray(x, dtype=float), root))

    def enclose(self, recipe: Recipe, x: Sequence[Interval]) -> tuple[Number, ...]:
        """Nothing is known of an output that depends on the root."""
        return super().enclose(recipe, [*x, Interval(np.nan)])

    def _mixing(self, x: ArrayLike) -> Array:
        x = np.asarray(x, dtype=float)
        return super().evaluate(mixing_recipe, np.concatenate([x, x[:1]]))

    @quietly
    def _root(self, ratio: Array, b: Array) -> Array:
        (dense, light), side = cubic.free_volumes(ratio, b), self.root
        if not side.all():
            boils = cubic.energy(ratio, b, dense) - cubic.energy(ratio, b, light)
            side = np.where(side == LEAST, boils, side)
        return np.where(side > 0, light, dense)

    @quietly
    def volume(self, x: Array) -> Array:
        """v/b."""
        ratio, b = self._mixing(x)
        return np.asarray(1 + self._root(ratio, b) / b)

    @quietly
    def superheat(self, x: Array) -> Array:
        """g of the dense root less g of the light: 0 on the crease. Infinite where there is one
        root, with the sign that its volume gives it."""
        ratio, b = self._mixing(x)
        dense, light = cubic.free_volumes(ratio, b)
        alone = np.copysign(np.inf, 1 + light / b - cubic.CRITICAL_VOLUME)
        both = cubic.energy(ratio, b, dense) - cubic.energy(ratio, b, light)
        return np.asarray(np.where(dense < light, both, alone))

    def is_supercritical(self, x: Array) -> Array:
        """Where a pure fluid with the same a and b could not boil at any pressure."""
        return np.asarray(self._mixing(x)[0] < cubic.OMEGA_A / cubic.OMEGA_B)

    def kinds_at(self, x: Array) -> Array:
        """The second axis has phases that coexist. The least closely packed is the vapour, if it
        is less dense than at a critical point, or is above its critical temperature."""
        volume = np.nan_to_num(self.volume(x))
        is_gas = (volume > cubic.CRITICAL_VOLUME) | self.is_supercritical(x)
        return np.where(is_gas & (volume == volume.max(axis=0)), "vapour", "liquid").astype(object)

    def pure_gibbs(self) -> Array:
        """g at each corner, from which g^M is counted."""
        corners = np.eye(self.size).reshape(self.size, self.size, *[1] * len(self.batch_shape))
        return self.gibbs(corners)
