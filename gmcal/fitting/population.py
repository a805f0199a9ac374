"""Many candidate parameter sets, evaluated together.

A batch has a member for each row of data and each candidate, the candidates varying fastest.
"""

from dataclasses import dataclass, field

import numpy as np

from gmcal.equilibrium.split import count_phases, relax, share_out
from gmcal.fitting.derivatives import with_parameter_slopes
from gmcal.fitting.space import Space
from gmcal.models.liquid import Liquid, Recipe, ln_gamma_recipe
from gmcal.numerics.arrays import Array, log_sum
from gmcal.numerics.solvers import solve

_RELAXATIONS = 12
# The last Newton step leaves about its square, which is fine enough to steer by.
_FINAL_STEP = 1e-3
# Liquids that differ by less than this in every ln x are about to become one.
_APART = 5e-3


@dataclass(frozen=True, eq=False)
class Sloped:
    """(..., members) values, and their (..., parameters, members) derivatives."""

    values: Array
    slopes: Array

    def scaled(self, factor: Array | float, shift: Array | float = 0.0) -> "Sloped":
        """(values − shift) × factor."""
        spread = factor[..., None, :] if isinstance(factor, np.ndarray) and factor.ndim else factor
        return Sloped((self.values - shift) * factor, self.slopes * spread)

    def __getitem__(self, index: int) -> "Sloped":
        return Sloped(self.values[index], self.slopes[index])


@dataclass(eq=False)
class Terms:
    """What a cost is made of. `deviations` come with their weights. `margins` are positive where
    coherence holds. The squares of `pulls` are shares by which the cost is raised."""

    deviations: list[tuple[Sloped, float]] = field(default_factory=list)
    margins: list[Sloped] = field(default_factory=list)
    pulls: list[Sloped] = field(default_factory=list)


def either(condition: Array, first: Sloped, second: Sloped) -> Sloped:
    return Sloped(
        np.where(condition, first.values, second.values),
        np.where(condition[..., None, :], first.slopes, second.slopes),
    )


@dataclass(frozen=True, eq=False)
class LocalSplit:
    """(components, liquids, members) `ln_x` and (liquids, members) `amounts`.

    Where `is_split` is False, every liquid is the feed. `plane` is the common tangent plane.
    """

    ln_x: Sloped
    amounts: Sloped
    plane: Sloped
    is_split: Array

    @property
    def x(self) -> Sloped:
        x = np.exp(self.ln_x.values)
        return Sloped(x, self.ln_x.slopes * x[:, :, None])


class Population:
    def __init__(self, space: Space, points: Array) -> None:
        self.space, self.count = space, len(points)
        self._values, self._chain = space.values_at(points)

    def liquid(self, temperatures_K: Array) -> Liquid:
        """Every candidate at each of these temperatures."""
        numbers: list[Array | float] = list(self.space.model.numbers)
        for index, column in zip(self.space.indices, self._values.T, strict=True):
            numbers[index] = np.tile(column, len(temperatures_K))
        return Liquid(self.space.model.structure, self.spread(temperatures_K), numbers)

    def spread(self, data: Array) -> Array:
        """Data with their rows on the last axis, repeated for each candidate."""
        return np.repeat(data, self.count, axis=-1)

    def differentiate(self, liquid: Liquid, recipe: Recipe, x: Array) -> Sloped:
        free = len(self.space.indices)
        outputs = liquid.evaluate(with_parameter_slopes(recipe, self.space.indices), x)
        count = len(outputs) // (free + 1)
        slopes = outputs[count:].reshape(count, free, *outputs.shape[1:])
        return Sloped(outputs[:count], np.moveaxis(slopes, 1, -2))

    def constant(self, values: Array) -> Sloped:
        shape = (*values.shape[:-1], len(self.space.indices), values.shape[-1])
        return Sloped(values, np.zeros(shape))

    def by_candidate(self, blocks: list[Sloped]) -> tuple[Array, Array]:
        """All the values as (candidates, m), and their slopes as (candidates, m, coordinates)."""
        free = len(self.space.indices)
        values = [np.zeros((0, self.count))]
        values += [block.values.reshape(-1, self.count) for block in blocks]
        slopes = [np.zeros((free, 0, self.count))]
        slopes += [np.moveaxis(b.slopes, -2, 0).reshape(free, -1, self.count) for b in blocks]
        return np.concatenate(values).T, np.concatenate(slopes, axis=1).T @ self._chain

    def weighted(self, blocks: list[tuple[Sloped, float]]) -> tuple[Array, Array, Array]:
        """`by_candidate`, and the weight of each of the m values."""
        sizes = [block.values.size // self.count for block, _ in blocks]
        weights = np.repeat([weight for _, weight in blocks], sizes)
        return *self.by_candidate([block for block, _ in blocks]), weights

    def split(self, liquid: Liquid, ln_start: Array) -> LocalSplit:
        """The equilibrium nearest to (n, liquids, members) starts, for the feed at their centre."""
        liquids = ln_start.shape[1]
        ln_feed = log_sum(ln_start, axis=1) - np.log(liquids)
        ln_n, _ = relax(liquid, ln_feed, share_out(ln_start, ln_feed), _RELAXATIONS, _FINAL_STEP)
        ln_amounts = log_sum(ln_n)
        ln_x = ln_n - ln_amounts
        apart = np.abs(ln_x - np.roll(ln_x, 1, axis=1)).max(axis=0).min(axis=0) > _APART
        is_split = (count_phases(ln_n) == liquids) & apart
        ln_x = np.where(is_split, ln_x, ln_feed[:, None])
        amounts = np.where(is_split, np.exp(ln_amounts), 1 / liquids)

        ln_gamma = self.differentiate(liquid, ln_gamma_recipe, np.exp(ln_x))
        response = liquid.response(np.exp(ln_x))[1]
        moves, growth = _sensitivities(ln_x, amounts, ln_feed, response, ln_gamma.slopes, is_split)
        tilt = ln_gamma.slopes[:, 0] + (response[:, :, 0, None] * moves[:, 0]).sum(axis=1)
        plane = Sloped((ln_x + ln_gamma.values)[:, 0], tilt)
        return LocalSplit(Sloped(ln_x, moves), Sloped(amounts, growth), plane, is_split)


def _sensitivities(
    ln_x: Array, amounts: Array, ln_feed: Array, response: Array, forcing: Array, is_split: Array
) -> tuple[Array, Array]:
    """How ln x and the amounts answer a change of ln γ, by the implicit function theorem.

    The equations are equal activities, the mass balance, and Σ x = 1 in each liquid.
    """
    size, liquids, count = ln_x.shape
    unknowns, free = size * liquids, forcing.shape[2]
    matrix = np.zeros((unknowns + liquids, unknowns + liquids, count))
    right = np.zeros((unknowns + liquids, free, count))
    enrichment, diagonal = np.exp(ln_x - ln_feed[:, None]), np.arange(size)
    for k in range(liquids):
        own = slice(size * k, size * (k + 1))
        matrix[diagonal, size * k + diagonal] = amounts[k] * enrichment[:, k]
        matrix[:size, unknowns + k] = enrichment[:, k]
        matrix[unknowns + k, own] = np.exp(ln_x[:, k])
        if k:
            matrix[own, :size], matrix[own, own] = -response[:, :, 0], response[:, :, k]
            right[own] = forcing[:, 0] - forcing[:, k]
    change = np.zeros_like(right)
    solved = solve(matrix.transpose(2, 0, 1)[is_split], right.transpose(2, 0, 1)[is_split])
    change[:, :, is_split] = solved.transpose(1, 2, 0)
    moves = change[:unknowns].reshape(liquids, size, free, count).swapaxes(0, 1)
    return moves, change[unknowns:]
