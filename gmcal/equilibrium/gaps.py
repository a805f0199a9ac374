"""Two components at one temperature, or at many: curves, inflections and miscibility gaps.

Every gap holds a concave stretch of g^M, and every concave stretch lies in a gap. So the gaps
are found from the sign of g″, which shows one that is narrower than any mesh.
Here x is the fraction of the liquid's first component, and u is ln(x/(1 − x)).
"""

from dataclasses import dataclass

import numpy as np

from gmcal.equilibrium.flash import split_feeds
from gmcal.equilibrium.split import count_phases, relax
from gmcal.errors import ConvergenceError
from gmcal.models.liquid import Liquid, Symbols
from gmcal.numerics.arrays import Array, distinct, quietly, two_fractions
from gmcal.numerics.expression import Node
from gmcal.numerics.simplex import graded_logits
from gmcal.numerics.solvers import root_between

LOGITS = graded_logits(201, 32.0, 0.1)
# Only a dip in the curvature that comes this low on the grid can reach 0 between its points.
_LOW_CURVATURE = 0.5
# Up to this half-width in u, a gap is √3 times its concave stretch to better than 1e-5.
_NEAR_CRITICAL = 0.01


def curvature_recipe(symbols: Symbols) -> list[Node]:
    """x (1 − x) g″: the sign of g″, 1 for an ideal liquid, and finite at the ends."""
    slope = symbols.slopes[0]
    return [1 + symbols.x[0] * symbols.x[1] * slope(slope(symbols.excess))]


def curvature_slopes_recipe(symbols: Symbols) -> list[Node]:
    """The curvature with its first two derivatives in u."""
    series = curvature_recipe(symbols)
    for _ in range(2):
        series.append(symbols.x[0] * symbols.x[1] * symbols.slopes[0](series[-1]))
    return series


def _derivatives_recipe(symbols: Symbols) -> list[Node]:
    series = [symbols.excess]
    for _ in range(3):
        series.append(symbols.slopes[0](series[-1]))
    return series[1:]


@quietly
def gibbs_derivatives(liquid: Liquid, x: Array) -> Array:
    """g^M, g′, g″ and g‴ along the first axis. The derivatives are infinite at x = 0 and 1."""
    both = np.stack([x, 1 - x])
    ideal = (np.log(x / both[1]), 1 / x + 1 / both[1], 1 / both[1] ** 2 - 1 / x**2)
    excess = liquid.evaluate(_derivatives_recipe, both)
    return np.stack([liquid.gibbs(both), *(a + b for a, b in zip(ideal, excess, strict=True))])


def scaled_curvature(liquid: Liquid, x: Array) -> Array:
    return np.asarray(liquid.evaluate(curvature_recipe, np.stack([x, 1 - x]))[0])


@dataclass(frozen=True, eq=False)
class PairState:
    """A pair at one temperature.

    `gap_ends` has shape (gaps, 2 liquids, 2 components), each gap's lower x first. `concave` has
    a row for each stretch between two inflection points. If `converged` is False, the gaps may be
    incomplete.
    """

    gap_ends: Array
    concave: Array
    converged: bool

    @property
    def gaps(self) -> Array:
        """A row (low x, high x) for each gap."""
        return self.gap_ends[:, :, 0]


def pair_state(liquid: Liquid) -> PairState:
    """For a liquid of two components at one temperature."""
    state: PairState = liquid.remember(pair_state, lambda: pair_states(liquid)[0])
    if not state.converged:
        raise ConvergenceError(
            "The miscibility gaps could not be computed. Check that the parameters are plausible."
        )
    return state


@quietly
def curvature_dips(liquid: Liquid) -> tuple[Array, Array, Array, Array]:
    """The curvature on (LOGITS, batch); then the member, u and curvature of each low dip."""
    grid = liquid.evaluate(curvature_recipe, two_fractions(LOGITS)[:, :, None])[0]
    inner = grid[1:-1]
    index, member = np.nonzero((inner < grid[:-2]) & (inner <= grid[2:]) & (inner < _LOW_CURVATURE))
    part = liquid.take(member)

    def slopes(u: Array) -> tuple[Array, Array]:
        _, first, second = part.evaluate(curvature_slopes_recipe, two_fractions(u))
        return first, second

    u = root_between(slopes, LOGITS[index], LOGITS[index + 2], 1e-8)
    return grid, member, u, part.evaluate(curvature_recipe, two_fractions(u))[0]


@quietly
def pair_states(liquid: Liquid) -> list[PairState]:
    """One for each member of the batch."""
    grid, member, u, least = curvature_dips(liquid)
    member, u = member[least < 0], u[least < 0]
    converged = np.isfinite(grid).all(axis=0) & (grid[0] > 0) & (grid[-1] > 0)
    part = liquid.take(member)
    inflections = _inflections(part, grid[:, member], u)
    ends, solved = _gaps_around(part, u, inflections)
    converged[member[~solved]] = False

    states = []
    for index, sound in enumerate(converged):
        own = np.flatnonzero((member == index) & solved)
        own = own[np.argsort(u[own])]
        gaps, concave = ends[own], inflections[:, own].T
        states.append(
            PairState(
                gaps[distinct(np.log(np.maximum(gaps, 1e-300)), 1e-4)],
                two_fractions(concave[distinct(concave, 1e-6)])[0],
                bool(sound),
            )
        )
    return states


def _inflections(liquid: Liquid, grid: Array, u: Array) -> Array:
    """The nearest zero of the curvature on each side of each dip."""
    convex, logits = grid > 0, LOGITS[:, None]
    left = np.where(convex & (logits < u), logits, LOGITS[0]).max(axis=0)
    right = np.where(convex & (logits > u), logits, LOGITS[-1]).min(axis=0)
    inner_left = np.where(logits > left, logits, u).min(axis=0, initial=np.inf)
    inner_right = np.where(logits < right, logits, u).max(axis=0, initial=-np.inf)

    def curvature(at: Array) -> tuple[Array, Array]:
        value, slope, _ = liquid.evaluate(curvature_slopes_recipe, two_fractions(at))
        return value, slope

    return root_between(curvature, np.stack([inner_left, inner_right]), np.stack([left, right]))


def _gaps_around(liquid: Liquid, u: Array, inflections: Array) -> tuple[Array, Array]:
    if not u.size:
        return np.zeros((0, 2, 2)), np.zeros(0, dtype=bool)
    splits = split_feeds(liquid, two_fractions(u))
    ends, solved = splits.x, splits.converged & (splits.phase_counts == 2)
    # A gap with less energy than rounding is invisible to the flash. It is either almost closed,
    # or lies at an extreme dilution; the inflections give a start in both cases.
    faint = np.flatnonzero(splits.converged & (splits.phase_counts == 1))
    if faint.size:
        centre, half = (
            inflections[:, faint].mean(axis=0),
            np.diff(inflections[:, faint], axis=0) / 2,
        )
        x = two_fractions(centre + np.sqrt(3) * np.vstack([-half, half]))
        ln_n, relaxed = relax(liquid.take(faint), np.log(x.mean(axis=1)), np.log(x / 2))
        relaxed &= count_phases(ln_n) == 2
        closing = half[0] < _NEAR_CRITICAL
        x = np.where(relaxed & ~closing, np.exp(ln_n) / np.exp(ln_n).sum(axis=0), x)
        ends[faint], solved[faint] = x.T, relaxed | closing
    return ends, solved
