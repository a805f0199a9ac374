"""The phases with equal fugacities that lie nearest to measured ones, under an equation of state.

A flash at the measured pressure finds no split beside an azeotrope if the model is a little off,
and a bubble pressure does not exist beside a critical point. The nearest solution, with the
compositions and the pressure all free to move, has neither fault. It may be metastable.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from gmcal.equilibrium.steps import advance, log_fractions, stride
from gmcal.equilibrium.tangent import deepest
from gmcal.models.fluid import LEAST, PRESSURE, Fluid
from gmcal.models.liquid import Symbols, response_recipe
from gmcal.numerics.arrays import Array, normalise_logs, quietly
from gmcal.numerics.expression import Node
from gmcal.numerics.solvers import solve

_Changes = Callable[[Fluid, Array], Array]

# The first steps go towards the measurement; the rest only make the fugacities equal.
_APPROACHES, _STEPS = 5, 20
_LONGEST_STRIDE = 0.3
_EQUAL = 1e-10
# How far in ln x a second guess lies from the measured phase.
_ASIDE = 1.2
# Fixes what nothing else does, such as the level of an absent component.
_RIDGE = 1e-12
# Phases this close, in x and in ln v together, are one.
_ONE_PHASE = 0.01


@dataclass(frozen=True, eq=False)
class Nearest:
    """`ln_x` is (n, p, F), and `shift` is ln of the pressure over the one given. `fluid` is at that
    pressure, on the same roots. The rest means nothing where it was not `found`."""

    ln_x: Array
    shift: Array
    fluid: Fluid
    found: Array
    conditions: Array

    def moves(self, changes: Array) -> tuple[Array, Array]:
        """From (n, m, p, F) changes in ln φ, those in ln x and the (m, F) ones in `shift`."""
        size, places, count = self.ln_x.shape
        unknowns = size * places + 1
        right = np.zeros((count, self.conditions.shape[1], changes.shape[1]))
        imbalance = (changes[:, :, 1:] - changes[:, :, :1]).transpose(3, 2, 0, 1)
        right[:, unknowns:-places] = -imbalance.reshape(count, -1, changes.shape[1])
        moved = solve(self.conditions, right)
        ln_x = moved[:, : unknowns - 1].reshape(count, places, size, -1)
        return ln_x.transpose(2, 3, 1, 0), moved[:, unknowns - 1].T

    @quietly
    def instability(
        self, changes_at: _Changes, by_ln_x: Array, by_shift: Array
    ) -> tuple[Array, Array]:
        """How far the stable surface dips below the phases' plane, and the (m, F) changes in that.

        `changes_at` gives those in a fluid's ln φ at any x. The others are from `moves`.
        """
        x, size, fluid = np.exp(self.ln_x), len(self.ln_x), self.fluid.held_to(LEAST)
        ln_phi, response, squeeze = np.split(self.fluid.evaluate(_recipe, x)[:, 0], [size, -size])
        depth, ln_at = deepest(fluid, np.nan_to_num(self.ln_x[:, 0] + ln_phi), np.nan_to_num(x))
        at = np.exp(ln_at)[:, None]
        plane = (response.reshape(size, size, 1, -1) * by_ln_x[:, :, 0]).sum(axis=1)
        plane += changes_at(self.fluid, x)[:, :, 0] + squeeze[:, None] * by_shift
        there = changes_at(fluid, at)[:, :, 0] + fluid.evaluate(_recipe, at)[-size:] * by_shift
        return depth, (at * (there - plane)).sum(axis=0)


def _recipe(symbols: Symbols) -> list[Node]:
    """ln φ, its response to ln x, and its slope by ln P."""
    outputs, pressure = response_recipe(symbols), symbols.parameters[PRESSURE]
    by_pressure = symbols.by(pressure)
    return [*outputs, *(pressure * by_pressure(one) for one in outputs[: len(symbols.x)])]


@quietly
def completed(fluid: Fluid, measured: Array) -> Array:
    """ln x of (n, p, F) phases, with a guess for each that is NaN, made from the first one."""
    ln_x, is_unknown = log_fractions(measured), np.isnan(measured[0])
    if not is_unknown.any():
        return ln_x
    first = np.broadcast_to(ln_x[:, :1], ln_x.shape)
    plane = (first + fluid.ln_gamma(np.exp(first)))[:, :1]
    # A vapour starts as an ideal gas, and a liquid as the component that the first one lacks.
    guess = np.where(fluid.root > 0, plane, -20 * np.exp(first))
    for _ in range(4):
        ln_x = np.where(is_unknown, normalise_logs(guess), ln_x)
        guess = plane - fluid.ln_gamma(np.exp(ln_x))
    return ln_x


@quietly
def nearest(
    fluid: Fluid, measured: Array, pressure_weight: float | None, start: Array | None = None
) -> Nearest:
    """The least of Σ (x − measured)² + (weight × shift)². With no weight the pressure stays.

    `fluid` holds each place to its root. A phase that is NaN in `measured` was not analysed.
    """
    if start is not None:
        return _from(start, fluid, measured, pressure_weight)
    start = completed(fluid, measured)
    near, is_unknown = _from(start, fluid, measured, pressure_weight), np.isnan(measured[0])
    # Near a critical point the guess falls on the measured phase, and the true one may lie on
    # either side of it.
    for side in (_ASIDE, -_ASIDE):
        if (is_lost := is_unknown & ~near.found).any():
            first = np.broadcast_to(start[:, :1], start.shape)
            volatility = fluid.ln_gamma(np.exp(first))
            aside = normalise_logs(first + side * volatility / np.ptp(volatility, axis=0))
            start = np.where(is_lost, aside, start)
            near = _from(start, fluid, measured, pressure_weight)
    return near


def _from(ln_x: Array, fluid: Fluid, measured: Array, pressure_weight: float | None) -> Nearest:
    size, places, count = measured.shape
    fractions, given = size * places, fluid.pressure_kPa
    shift, diagonal = np.zeros(count), np.arange(fractions + 1)
    slopes = np.zeros((count, fractions - size + places, fractions + 1))
    matrix = np.zeros((count, *[sum(slopes.shape[1:])] * 2))
    for iteration in range(_STEPS + 1):
        x, fluid = np.exp(ln_x), fluid.under(given * np.exp(shift))
        ln_phi, response, squeeze = np.split(fluid.evaluate(_recipe, x), [size, -size])
        blocks = response.reshape(size, size, places, count).transpose(2, 3, 0, 1)
        potentials = (ln_x + ln_phi).T
        imbalance = (potentials[:, 1:] - potentials[:, :1]).reshape(count, -1)
        for k in range(places):
            own = slice(size * k, size * (k + 1))
            slopes[:, k - places, own] = x[:, k].T
            if k:
                rows = slice(size * (k - 1), size * k)
                slopes[:, rows, :size], slopes[:, rows, own] = -blocks[0], blocks[k]
                slopes[:, rows, -1] = (squeeze[:, k] - squeeze[:, 0]).T * bool(pressure_weight)
        weight = np.full(count, pressure_weight or 1.0)
        scales = np.column_stack([(x * np.isfinite(measured)).T.reshape(count, -1), weight])
        misses = np.column_stack([np.nan_to_num(x - measured).T.reshape(count, -1), weight * shift])
        matrix[:, diagonal, diagonal] = scales**2 + _RIDGE
        matrix[:, fractions + 1 :, : fractions + 1] = slopes
        matrix[:, : fractions + 1, fractions + 1 :] = slopes.mT
        largest = np.abs(imbalance).max(axis=1)
        if iteration == _STEPS or (iteration >= _APPROACHES and not np.any(largest > _EQUAL)):
            break
        pull = scales * misses * (iteration < _APPROACHES)
        step = -solve(
            np.nan_to_num(matrix), np.hstack([pull, imbalance, np.zeros((count, places))])
        )
        moves, squeezed = step[:, :fractions].reshape(count, places, size).T, step[:, fractions]
        longest = np.maximum(stride(x, moves).max(axis=0), np.abs(squeezed) / 3)
        length = np.minimum(1, _LONGEST_STRIDE / longest)
        ln_x, shift = normalise_logs(advance(ln_x, moves * length)), shift + squeezed * length
    found, ln_v = largest <= _EQUAL, np.log(fluid.volume(x))
    for a, b in combinations(range(places), 2):
        found &= np.abs(x[:, a] - x[:, b]).max(axis=0) + np.abs(ln_v[a] - ln_v[b]) > _ONE_PHASE
    return Nearest(ln_x, shift, fluid, found, np.nan_to_num(matrix))
