"""Where NRTL and F-NRTL can put the minimum of a binary's g^M, and how deep.

g^E is the sum of a term in τ_ij and a term in τ_ji, which F-NRTL multiplies by F_j and F_i. With
the minimum at x, NRTL's two τ lie on a curve, along which the depth varies. F-NRTL's may be any
two, and its factors are then linear in the depth, so every condition on them bounds the depth.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from gmcal.equilibrium.gaps import LOGITS, curvature_recipe
from gmcal.equilibrium.maps.family import Family
from gmcal.models.liquid import Liquid, Symbols
from gmcal.numerics.arrays import Array, quietly, two_fractions, x_log_x
from gmcal.numerics.contours import zero_curves
from gmcal.numerics.expression import Node
from gmcal.numerics.simplex import graded_logits
from gmcal.numerics.solvers import root_between

DEEPEST = -9.0
LARGEST_TAU = 40.0
_FACTORS = next(p.bounds for p in Family(0.2).model().parameters if p.stem == "F" and p.bounds)
# Where a curve is tested for a split, and for a lower minimum.
_X = two_fractions(graded_logits(61, 24.0, 0.22))
_IDEAL = x_log_x(_X).sum(axis=0)
# Places of the minimum up to x = 0.5, then values of each τ for NRTL and for F-NRTL. These
# are even, since at τ = 0 a term vanishes and its factor has no value.
_FINE, _ROUGH = (46, 160, 36), (16, 70, 18)


@dataclass(frozen=True, eq=False)
class Reach:
    """For each `x`, rows (lowest, highest) of the depths that `one_liquid` can have there, and of
    those that `any_curve` can, whether or not it splits."""

    x: Array
    one_liquid: list[Array]
    any_curve: list[Array]


def _shape_recipe(symbols: Symbols) -> list[Node]:
    (curvature,) = curvature_recipe(symbols)
    return [symbols.excess, symbols.slopes[0](symbols.excess), curvature - 1]


@quietly
def lowest_point(liquid: Liquid) -> tuple[float, float]:
    """x and g^M at the deepest minimum of one binary."""

    def slopes(u: Array) -> tuple[Array, Array]:
        _, slope, curvature = liquid.evaluate(_shape_recipe, two_fractions(u))
        return u + slope, 1 + curvature

    k = 1 + int(liquid.gibbs(two_fractions(LOGITS[1:-1])).argmin())
    x = two_fractions(root_between(slopes, LOGITS[[k - 1]], LOGITS[[k + 1]]))
    return float(x[0, 0]), float(liquid.gibbs(x)[0])


def _terms(alpha: float, tau_ij: Array, tau_ji: Array, x: Array) -> Array:
    """(2 terms, 3, ...): each term's value, its slope, and its share of x (1 − x) g″."""
    both = (tau_ij, 0.0), (0.0, tau_ji)
    return np.array([Family(alpha).liquids(*taus).evaluate(_shape_recipe, x) for taus in both])


def _taus(steps: Array) -> Array:
    """The whole range for steps from −1 to 1, closer together near 0."""
    return np.asarray(LARGEST_TAU * np.sinh(2.5 * np.clip(steps, -1, 1)) / np.sinh(2.5))


@lru_cache(maxsize=8)
@quietly
def reaches(alpha: float, rough: bool = False) -> tuple[Reach, Reach]:
    """NRTL's, then F-NRTL's."""
    columns, plain_count, factored_count = _ROUGH if rough else _FINE
    half = 0.5 * np.sin(np.linspace(0.03, 1, columns) * np.pi / 2) ** 2
    # At 0.5 itself the curves of τ cross, and the contours would join them wrongly.
    half[-1] -= 1e-4
    x = np.stack([half, 1 - half])
    plain = _nrtl(alpha, _taus(np.linspace(-1, 1, plain_count)), x)
    factored = _with_factors(alpha, np.linspace(-1, 1, factored_count), x, 1 if rough else 5)

    def reach(*parts: list[list[Array]]) -> Reach:
        one, every = (
            [_merged(np.vstack([part[kind][k] for part in parts])) for k in range(columns)]
            for kind in range(2)
        )
        return Reach(np.append(half, 1 - half[::-1]), one + one[::-1], every + every[::-1])

    return reach(plain), reach(plain, factored)


def _nrtl(alpha: float, tau: Array, x: Array) -> list[list[Array]]:
    """The spans of depth at each x, for one liquid and for any curve."""
    slopes, family = _terms(alpha, tau, tau, x[:, :, None])[:, 1], Family(alpha)
    one_liquid, any_curve = [], []
    for at, first, second in zip(x.T, *slopes, strict=True):
        curves = zero_curves(tau, tau, np.log(at[0] / at[1]) + first + second[:, None])
        path = np.vstack([np.zeros((0, 2)), *(np.vstack([c, [np.nan] * 2]) for c in curves)])
        liquids = family.liquids(*path.T)
        depth, slope, bend = liquids.evaluate(_shape_recipe, at[:, None])
        depth += x_log_x(at).sum()
        excess, _, curvature = liquids.evaluate(_shape_recipe, _X[:, :, None])
        # The contour leaves a slight slope, which is taken out before the heights are compared.
        away = _X[0][:, None] - at[0]
        height = _IDEAL[:, None] + excess - depth - (slope + np.log(at[0] / at[1])) * away
        lowest = np.minimum((height / np.maximum(away**2, 1e-8)).min(axis=0), 1 + bend)
        one_liquid.append(_spans(depth, 1 + _least(curvature)))
        any_curve.append(np.vstack([one_liquid[-1], _spans(depth, lowest)]))
    return [one_liquid, any_curve]


def _least(values: Array) -> Array:
    """Of each column, by a parabola through its three lowest points."""
    k = np.clip(values.argmin(axis=0), 1, len(values) - 2)
    before, at, after = np.take_along_axis(values, k + np.array([[-1], [0], [1]]), axis=0)
    is_dip = (at < before) & (at < after)
    vertex = at - (after - before) ** 2 / (8 * (before + after - 2 * at))
    return np.asarray(np.where(is_dip, vertex, values.min(axis=0)))


def _spans(depth: Array, margin: Array) -> Array:
    """The depths along each step of a path, as far as the margin is positive."""
    steps = np.stack([depth[:-1], depth[1:]])
    margins = np.stack([margin[:-1], margin[1:]])
    crossing = steps[0] + (steps[1] - steps[0]) * margins[0] / (margins[0] - margins[1])
    spans = np.sort(np.where(margins > 0, steps, crossing), axis=0)
    return np.asarray(spans[:, (margins.max(axis=0) > 0) & np.isfinite(spans).all(axis=0)].T)


@dataclass(frozen=True, eq=False)
class _Factors:
    """For each pair of τ, the two factors that put a minimum at x are base + rate × depth."""

    base: Array
    rate: Array

    @classmethod
    def at(cls, x: Array, terms: Array) -> "_Factors":
        (first, first_slope, _), (second, second_slope, _) = terms
        determinant = first * second_slope - second * first_slope
        # With τ_ij = −τ_ji the two terms have one shape, and rounding alone would set the factors.
        is_clear = np.abs(determinant) > 1e-7 * np.abs(first * second_slope)
        determinant = np.where(is_clear, determinant, np.nan)
        rate = np.array([second_slope, -first_slope]) / determinant
        base = np.array([second, -first]) * np.log(x[0] / x[1]) / determinant
        return cls(base - x_log_x(x).sum(axis=0) * rate, rate)

    def allowed(self) -> Array:
        """The span of depths in which both keep to the bounds of a fit."""
        values = np.vstack([self.base - _FACTORS[0], _FACTORS[1] - self.base])
        return _narrowed(np.array([[DEEPEST], [0]]), values, np.vstack([self.rate, -self.rate]))

    def combined(self, terms: Array) -> tuple[Array, Array]:
        """The base and the rate of the sum of two terms, each times its factor."""
        base, rate = (part[0] * terms[0] + part[1] * terms[1] for part in (self.base, self.rate))
        return base, rate

    def convex(self, curvatures: Array) -> Array:
        base, rate = self.combined(curvatures)
        return _narrowed(self.allowed(), 1 + base, rate)

    def lowest(self, excesses: Array) -> Array:
        base, rate = self.combined(excesses)
        return _narrowed(self.allowed(), _IDEAL[:, None] + base + 1e-9, rate - 1)


def _narrowed(span: Array, base: Array, rate: Array) -> Array:
    """The part of each (2, ...) span in which all rows of base + rate × depth are positive.
    It is NaN if there is none."""
    root = -base / rate
    low = np.maximum(span[0], np.where(rate >= 0, root, -np.inf).max(axis=0))
    high = np.minimum(span[1], np.where(rate < 0, root, np.inf).min(axis=0))
    return np.where((low < high) & np.isfinite(rate[0]), [low, high], np.nan)


def _with_factors(alpha: float, steps: Array, x: Array, rounds: int) -> list[list[Array]]:
    """As `_nrtl`. A grid of τ finds the spans, and a search round it pushes their ends out."""
    tau, count = _taus(steps), len(steps)
    pairs = np.indices((count, count)).reshape(2, -1)
    grid, here = (_terms(alpha, tau, tau, at[:, :, None]) for at in (_X, x))
    one_liquid, any_curve, ends = [], [], []
    for column, at in enumerate(x.T):
        factors = _Factors.at(at, np.array([here[k, :, column][:, pairs[k]] for k in range(2)]))
        kept = np.flatnonzero(np.isfinite(factors.allowed()[0]))
        factors = _Factors(factors.base[:, kept], factors.rate[:, kept])
        terms = np.array([grid[k, ::2][:, :, pairs[k, kept]] for k in range(2)])
        convex, lowest = np.full((2, 2, count**2), np.nan)
        convex[:, kept], lowest[:, kept] = factors.convex(terms[:, 1]), factors.lowest(terms[:, 0])
        one_liquid.append(_linked(convex.reshape(2, count, count)))
        any_curve.append(_linked(lowest.reshape(2, count, count)))
        for span, side in product(one_liquid[-1], range(2)):
            if span[side] > DEEPEST:
                best = pairs[:, np.flatnonzero(convex[side] == span[side])[0]]
                ends.append((column, side, span[side], *steps[best]))
    columns, sides, depths, *starts = np.reshape(ends, (-1, 5)).T
    columns, width = columns.astype(int), steps[1] - steps[0]
    pushed = _pushed(alpha, x[:, columns], np.array(starts), sides.astype(int), width, rounds)
    gained = np.sort([depths, pushed], axis=0).T
    one_liquid = [np.vstack([spans, gained[columns == k]]) for k, spans in enumerate(one_liquid)]
    return [one_liquid, [np.vstack(both) for both in zip(one_liquid, any_curve, strict=True)]]


def _linked(spans: Array) -> Array:
    """Between two neighbours on the grid of τ lie the depths between theirs."""
    neighbours = [(spans, spans), (spans[:, 1:], spans[:, :-1]), (spans[..., 1:], spans[..., :-1])]
    rows = np.hstack(
        [[np.minimum(a[0], b[0]).ravel(), np.maximum(a[1], b[1]).ravel()] for a, b in neighbours]
    )
    return _merged(rows[:, np.isfinite(rows[0])].T)


def _pushed(alpha: float, x: Array, steps: Array, sides: Array, width: float, rounds: int) -> Array:
    """The lower or upper end of each one-liquid span, by a pattern search from these two τ."""
    pattern = (np.indices((5, 5)).reshape(2, 1, -1) - 2) / 2
    x, each = x.repeat(pattern.shape[2], axis=1), np.arange(len(sides))
    for _ in range(rounds):
        tried = steps[:, :, None] + width * pattern
        taus = _taus(tried.reshape(2, -1))
        curvatures = _terms(alpha, taus[0], taus[1], _X[:, :, None])[:, 2]
        spans = _Factors.at(x, _terms(alpha, taus[0], taus[1], x)).convex(curvatures)
        depths = spans.reshape(tried.shape)[sides, each]
        best = np.nan_to_num(depths * (2 * sides[:, None] - 1), nan=-np.inf).argmax(axis=1)
        steps, width = tried[:, each, best], 0.6 * width
    return np.asarray(depths[each, best])


def _merged(spans: Array) -> Array:
    if not len(spans := spans[np.isfinite(spans).all(axis=1)]):
        return spans
    low, high = spans[spans[:, 0].argsort()].T
    high = np.maximum.accumulate(high)
    is_first = np.append(True, low[1:] > high[:-1])
    return np.column_stack([low[is_first], high[np.roll(is_first, -1)]])
