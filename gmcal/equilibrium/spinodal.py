"""A ternary's Hessian determinant σ, its zero curve, and the plait points on that curve.

σ and the determinants δ and δ* diverge at the edges. The solvers use x1 x2 x3 σ, a polynomial in
x and the derivatives of g^E, which is 1 for an ideal liquid and x (1 − x) g″ on an edge.
"""

from dataclasses import dataclass

import numpy as np

from gmcal.equilibrium.steps import log_fractions
from gmcal.equilibrium.tangent import METASTABLE, deepest, tangent_plane
from gmcal.models.liquid import Liquid, Symbols
from gmcal.numerics.arrays import Array, distinct, normalise_logs, quietly, two_fractions
from gmcal.numerics.contours import grid_minima, zero_curves
from gmcal.numerics.expression import Node
from gmcal.numerics.simplex import graded_logits

_GRID = graded_logits(111, 24.0, 0.1)
# A dip of the scaled σ that comes this near to zero is looked at more closely.
_SHALLOW = 0.03


@dataclass(frozen=True, eq=False)
class PlaitPoint:
    """A root of σ = δ = δ* = 0. It is `stable` if its tangent plane is nowhere above g^M."""

    x: Array
    stable: bool


def _excess_hessian(symbols: Symbols) -> tuple[Node, Node, Node]:
    first, second = symbols.slopes
    slope1, slope2 = first(symbols.excess), second(symbols.excess)
    return first(slope1), second(slope1), second(slope2)


def _sigma_recipe(symbols: Symbols) -> list[Node]:
    x1, x2, x3 = symbols.x
    e11, e12, e22 = _excess_hessian(symbols)
    mixed = x1 * x2 * (x3 * (e11 * e22 - e12 * e12) - 2 * e12)
    return [1 + x1 * (x2 + x3) * e11 + x2 * (x1 + x3) * e22 + mixed]


def _adjugate(symbols: Symbols) -> tuple[Node, Node, Node]:
    """x1 x2 x3 times g22, −g12 and g11. On the spinodal its rows lie along the flat direction."""
    x1, x2, x3 = symbols.x
    e11, e12, e22 = _excess_hessian(symbols)
    return (
        x1 * (x3 + x2 * (1 + x3 * e22)),
        -(x1 * x2 * (1 + x3 * e12)),
        x2 * (x3 + x1 * (1 + x3 * e11)),
    )


def _slope_recipe(symbols: Symbols) -> list[Node]:
    """The scaled σ, its two slopes, and the adjugate."""
    (sigma,) = _sigma_recipe(symbols)
    return [sigma, *(slope(sigma) for slope in symbols.slopes), *_adjugate(symbols)]


def _plait_recipe(symbols: Symbols) -> list[Node]:
    """The scaled σ, δ and δ*, each followed by its two slopes."""
    sigma, s1, s2, m11, m12, m22 = _slope_recipe(symbols)
    rows = (sigma, m11 * s1 + m12 * s2, m12 * s1 + m22 * s2)
    return [term for row in rows for term in (row, *(slope(row) for slope in symbols.slopes))]


def scaled_sigma(liquid: Liquid, x: Array) -> Array:
    """x1 x2 x3 σ, for x of shape (3, ...). It has the sign of σ and is finite everywhere."""
    return np.asarray(liquid.evaluate(_sigma_recipe, x)[0])


@quietly
def scaled_determinants(liquid: Liquid, x: Array) -> Array:
    """σ, δ and δ* times positive factors that keep them finite inside the triangle."""
    x1, x2, x3 = x = np.asarray(x, dtype=float)
    sigma, s1, s2, m11, m12, m22 = liquid.evaluate(_slope_recipe, x)
    s1, s2 = s1 - sigma * (1 / x1 - 1 / x3), s2 - sigma * (1 / x2 - 1 / x3)
    return np.stack([sigma, m11 * s1 + m12 * s2, m12 * s1 + m22 * s2])


@quietly
def determinants(liquid: Liquid, x: Array) -> Array:
    """σ = g11 g22 − g12², δ = σ1 g22 − σ2 g12 and δ* = σ2 g11 − σ1 g12. Infinite on an edge."""
    product = np.prod(x, axis=0)
    return np.asarray(scaled_determinants(liquid, x) / np.stack([product, product**2, product**2]))


def _from_logits(across: Array, up: Array) -> Array:
    """The triangle as a square: x1/x2 = exp(across), and x3/(x1 + x2) = exp(up)."""
    (first, second), (third, rest) = two_fractions(across), two_fractions(up)
    return np.stack(np.broadcast_arrays(first * rest, second * rest, third))


@quietly
def determinant_curves(liquid: Liquid) -> tuple[list[Array], list[Array]]:
    """The curves δ = 0 and δ* = 0 for drawing, each a list of (points, 3) lines."""
    grid = graded_logits(241, 9.0, 0.045)
    fields = scaled_determinants(liquid, _from_logits(grid, grid[:, None]))
    delta, delta_star = (
        [_from_logits(*line.T).T for line in zero_curves(grid, grid, field)] for field in fields[1:]
    )
    return delta, delta_star


def spinodal(liquid: Liquid) -> list[Array]:
    """The curves σ = 0, each of shape (points, 3)."""
    return list(liquid.remember(spinodal, lambda: _trace_spinodal(liquid)))


@quietly
def _trace_spinodal(liquid: Liquid) -> list[Array]:
    across = up = _GRID
    field = scaled_sigma(liquid, _from_logits(across, up[:, None]))
    for _ in range(2):
        rows, columns = grid_minima(np.where(np.abs(field) < _SHALLOW, field, np.nan), field)
        if not rows.size:
            break
        across, up = _finer(across, columns[:4]), _finer(up, rows[:4])
        field = scaled_sigma(liquid, _from_logits(across, up[:, None]))
    lines = zero_curves(across, up, field)
    if not lines:
        return []
    x = _from_logits(*np.concatenate(lines).T)
    for _ in range(3):
        sigma, s1, s2, *_ = liquid.evaluate(_slope_recipe, x)
        slopes = np.stack([s1, s2, 0 * s1])
        slopes -= (x * slopes).sum(axis=0)
        step = np.nan_to_num(-sigma * slopes / (x * slopes**2).sum(axis=0))
        x = x * np.exp(step / np.maximum(1, 5 * np.abs(step).max(axis=0)))
        x /= x.sum(axis=0)
    return np.split(x.T, np.cumsum([len(line) for line in lines])[:-1])


def _finer(nodes: Array, around: Array) -> Array:
    last = len(nodes) - 1
    extra = [np.linspace(nodes[max(k - 2, 0)], nodes[min(k + 2, last)], 22)[1:-1] for k in around]
    return np.unique(np.concatenate([nodes, *extra]))


@quietly
def tested_plaits(liquid: Liquid, x: Array) -> list[PlaitPoint]:
    if not x.size:
        return []
    stable = deepest(liquid, tangent_plane(liquid, x), x[:, None])[0] > METASTABLE
    return [PlaitPoint(point, bool(flag)) for point, flag in zip(x.T, stable, strict=True)]


@quietly
def plait_roots(liquid: Liquid) -> Array:
    """Shape (3, F), in rising order of x1."""
    seeds = [np.zeros((3, 0))]
    for line in spinodal(liquid):
        _, s1, s2, *adjugate = liquid.evaluate(_slope_recipe, line.T)
        flat = _flat_direction(line.T, *adjugate)
        cubic = flat[0] * s1 + flat[1] * s2
        # The flat direction has no sign of its own, so compare each with its neighbour's.
        aligned = (flat[:, 1:] * flat[:, :-1] / line.T[:, 1:]).sum(axis=0)
        crossing = np.flatnonzero(cubic[1:] * cubic[:-1] * aligned < 0)
        seeds.append(np.sqrt(line[crossing] * line[crossing + 1]).T)
    x = solve_plait_points(liquid, np.hstack(seeds))
    x = x[:, distinct(np.log(x.T), 1e-5)]
    return np.asarray(x[:, np.argsort(x[0])])


def _flat_direction(x: Array, m11: Array, m12: Array, m22: Array) -> Array:
    """The change in x along which g^M has no curvature: the weightiest row of the adjugate."""
    m13, m23 = -m11 - m12, -m12 - m22
    rows = np.array([[m11, m12, m13], [m12, m22, m23], [m13, m23, -m13 - m23]])
    best = np.abs(np.einsum("iif->if", rows) / x).argmax(axis=0)
    return np.asarray(rows[best, :, np.arange(x.shape[1])].T)


@quietly
def solve_plait_points(liquid: Liquid, starts: Array) -> Array:
    """The roots that Newton's method reaches from (3, F) starts. Starts that fail are left out."""
    if not starts.size:
        return starts
    ln_x = normalise_logs(log_fractions(starts))
    for _ in range(30):
        x = np.exp(ln_x)
        sigma, delta, delta_star = liquid.evaluate(_plait_recipe, x).reshape(3, 3, -1)
        # δ and δ* are one quantity times the flat direction's components. This sum is that
        # quantity times a square, so it has none of their false roots.
        flat = _flat_direction(x, *liquid.evaluate(_slope_recipe, x)[3:]) / x
        cubic = (flat[0] - flat[2]) * delta + (flat[1] - flat[2]) * delta_star
        determinant = sigma[1] * cubic[2] - sigma[2] * cubic[1]
        d1 = (sigma[2] * cubic[0] - cubic[2] * sigma[0]) / determinant
        d2 = (cubic[1] * sigma[0] - sigma[1] * cubic[0]) / determinant
        step = np.stack([d1, d2, -d1 - d2]) / x
        size = np.abs(step).max(axis=0)
        ln_x = normalise_logs(ln_x + step / np.maximum(1, 2 * size))
        if not np.any(size > 1e-9):
            break
    return np.asarray(np.exp(ln_x[:, size < 1e-6]))
