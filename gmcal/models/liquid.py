"""A model at given temperatures: g^E and everything that follows from it.

Compositions have the components on the first axis. The temperature and the parameters may be
arrays, which then broadcast against the last axis: that is the batch.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from math import prod
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from gmcal.models.equation import Equation, Parameter
from gmcal.models.forms import Form
from gmcal.models.phase import Phase, Rows
from gmcal.numerics.arrays import Array, quietly
from gmcal.numerics.expression import Derivative, Graph, Node, Number
from gmcal.numerics.interval import Interval
from gmcal.numerics.kernel import Kernel

# Longer arrays are cut into pieces, so that the intermediate values stay in the cache.
_CHUNK = 8192
# For so few points, numpy's cost for each operation outweighs Python's for each point.
_FEW = 8


@dataclass(frozen=True, eq=False)
class Structure:
    """A model without its numbers. Derivatives are worked out once for each."""

    equation: Equation
    form: Form
    size: int
    parameters: tuple[Parameter, ...]
    recorder: type[Symbols] | None = None


class Symbols:
    """The recorded g^E of the components present, for a recipe to build on."""

    def __init__(self, structure: Structure, present: tuple[int, ...]) -> None:
        graph = self.graph = Graph()
        self.x = [graph.variable() for _ in present]
        self.temperature = graph.variable()
        self.parameters = [graph.variable() for _ in structure.parameters]
        fractions = dict(zip(present, self.x, strict=True))
        names = [parameter.name for parameter in structure.parameters]
        self.variables = self.x
        self.excess = self.record(
            structure,
            [fractions.get(index, graph.zero) for index in range(structure.size)],
            dict(zip(names, self.parameters, strict=True)),
        )
        # slopes[i] differentiates by x_i, the last fraction making up the difference.
        self.slopes = [self.along({x: graph.one, self.x[-1]: -graph.one}) for x in self.x[:-1]]

    def record(self, structure: Structure, x: list[Node], values: dict[str, Node]) -> Node:
        excess = structure.equation.excess(x, self.temperature, values, structure.form)
        return self.graph.lift(excess)

    @property
    def smooth(self) -> Node:
        """What the proof bounds by its Taylor form."""
        return self.excess

    def along(self, direction: dict[Node, Node]) -> Derivative:
        return Derivative(direction)

    def by(self, variable: Node) -> Derivative:
        return self.along({variable: self.graph.one})

    def weighted(self, terms: Sequence[Node]) -> Node:
        """Σ x_i terms_i."""
        return sum((x * term for x, term in zip(self.x, terms, strict=False)), self.graph.zero)


Recipe: TypeAlias = Callable[[Symbols], Sequence[Node]]


def excess_recipe(symbols: Symbols) -> list[Node]:
    return [symbols.excess]


def ln_gamma_recipe(symbols: Symbols) -> list[Node]:
    gradient = [slope(symbols.excess) for slope in symbols.slopes]
    last = symbols.excess - symbols.weighted(gradient)
    return [*(last + slope for slope in gradient), last]


def response_recipe(symbols: Symbols) -> list[Node]:
    """ln γ, then the rows of I + Φ diag(x), where Φ_ij = n ∂ln γ_i/∂n_j."""
    size, slopes = len(symbols.x), symbols.slopes
    hessian = [[symbols.graph.zero] * size for _ in range(size)]
    for i in range(size - 1):
        for j in range(i + 1):
            hessian[i][j] = hessian[j][i] = slopes[i](slopes[j](symbols.excess))
    row_means = [symbols.weighted(row) for row in hessian]
    mean = symbols.weighted(row_means)
    response = [
        (hessian[i][j] + (mean - (row_means[i] + row_means[j]))) * symbols.x[j] + int(i == j)
        for i in range(size)
        for j in range(size)
    ]
    return [*ln_gamma_recipe(symbols), *response]


@lru_cache(maxsize=512)
def _kernel(structure: Structure, present: tuple[int, ...], recipe: Recipe) -> Kernel:
    symbols = (structure.recorder or Symbols)(structure, present)
    return Kernel(symbols.variables, [symbols.temperature, *symbols.parameters], recipe(symbols))


class Liquid(Phase):
    """Made by `Model.at`. Energies are in units of RT."""

    kind = "liquid"

    def __init__(
        self,
        structure: Structure,
        temperature_K: ArrayLike,
        numbers: Sequence[ArrayLike],
        present: tuple[int, ...] | None = None,
    ) -> None:
        super().__init__()
        self.structure = structure
        self.temperature_K = np.asarray(temperature_K, dtype=float)
        self.numbers = [np.asarray(number, dtype=float) for number in numbers]
        self.present = tuple(range(structure.size)) if present is None else present
        self.size = len(self.present)
        self._settings = [self.temperature_K, *self.numbers]
        self.batch_shape = np.broadcast_shapes(*{setting.shape for setting in self._settings})

    def face(self, components: Sequence[int]) -> Self:
        present = tuple(self.present[index] for index in components)
        if present == self.present:
            return self
        face: Self = self.remember(
            (Liquid, present),
            lambda: type(self)(self.structure, self.temperature_K, self.numbers, present),
        )
        return face

    def take(self, rows: Rows) -> Self:
        if not self.batch_shape:
            return self
        temperature, *numbers = (s[rows] if s.ndim else s for s in self._settings)
        return type(self)(self.structure, temperature, numbers, self.present)

    @property
    def varies_in_temperature_alone(self) -> bool:
        return self.temperature_K.ndim == 1 and not any(number.ndim for number in self.numbers)

    def at(self, temperature_K: ArrayLike) -> Self:
        return type(self)(self.structure, temperature_K, self.numbers, self.present)

    @quietly
    def evaluate(self, recipe: Recipe, x: ArrayLike) -> Array:
        """The recipe's outputs along the first axis."""
        x = np.asarray(x, dtype=float)
        kernel = _kernel(self.structure, self.present, recipe)
        fixed = self.remember(
            recipe, lambda: [np.asarray(v) for v in kernel.prepare.on_arrays(*self._settings)]
        )
        shape = x.shape[1:]
        if self.batch_shape:
            shape = np.broadcast_shapes(shape, self.batch_shape)
        elif 0 < prod(shape) <= _FEW:
            with suppress(ArithmeticError, ValueError):
                floats = [float(value) for value in fixed]
                points = x.reshape(len(x), -1).T.tolist()
                values = np.array([kernel.run.on_floats(*point, *floats) for point in points])
                return values.T.reshape(kernel.size, *shape)
        outputs = np.empty((kernel.size, *shape))
        if prod(shape) <= _CHUNK:
            for index, value in enumerate(kernel.run.on_arrays(*x, *fixed)):
                outputs[index] = value
            return outputs
        step = max(1, _CHUNK // prod(shape[1:]))
        inputs = [np.broadcast_to(v, shape) if v.ndim else v for v in (*x, *fixed)]
        for start in range(0, shape[0], step):
            piece = slice(start, start + step)
            some = kernel.run.on_arrays(*(v[piece] if v.ndim else v for v in inputs))
            for index, value in enumerate(some):
                outputs[index, piece] = value
        return outputs

    @quietly
    def enclose(self, recipe: Recipe, x: Sequence[Interval]) -> tuple[Number, ...]:
        """Intervals that hold the recipe's outputs for every x in these, rounding included."""
        kernel = _kernel(self.structure, self.present, recipe)
        fixed = self.remember(
            (recipe, Interval), lambda: kernel.prepare.on_intervals(*map(Interval, self._settings))
        )
        return kernel.run.on_intervals(*x, *fixed)

    def excess(self, x: ArrayLike) -> Array:
        return np.asarray(self.evaluate(excess_recipe, x)[0])

    def ln_gamma(self, x: ArrayLike) -> Array:
        return self.evaluate(ln_gamma_recipe, x)

    def response(self, x: Array) -> tuple[Array, Array]:
        outputs = self.evaluate(response_recipe, x)
        return outputs[: self.size], outputs[self.size :].reshape(
            self.size, *outputs[: self.size].shape
        )
