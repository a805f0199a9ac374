"""The nearest minimum of the Gibbs energy of a feed shared among phases.

The state is ln n, of shape (components, places, batch), with −inf in a place that is empty, and
`which`, of shape (places, batch), the index of each place's phase. One place at least holds a
fluid. Every step keeps the mass balance and lowers the energy, so none leads to a trivial solution.
"""

from itertools import combinations

import numpy as np

from gmcal.equilibrium.steps import FINAL_STEP, advance, rounding, stride
from gmcal.models import Liquid
from gmcal.models.phases import Phases, solid_places
from gmcal.numerics.arrays import Array, log_sum, normalise_logs, quietly
from gmcal.numerics.solvers import identities, solve_definite

_ITERATIONS = 200
_LONGEST_STRIDE = 0.7
# A phase keeps at least this share of its amount in a step.
_LEAST_KEPT = 0.003
# A shrinking phase is gone once it holds no more than this share of any component.
_LN_VANISHED = np.log(1e-7)
_SAME_LIQUID = 1e-5
_SCALINGS, _BALANCED = 40, 1e-15


def share_out(ln_n: Array, ln_feed: Array, solid: Array | None = None) -> Array:
    """Scale each component's moles so that they add up to the feed's.

    The places marked `solid` keep their compositions, so each is scaled by the mean of its
    components' factors, and the factors are found by Newton's method.
    """
    shift = ln_feed - log_sum(ln_n, axis=1)
    if solid is None:
        return np.asarray(ln_n + shift[:, None])
    x, diagonal = np.where(solid, np.exp(normalise_logs(ln_n)), 0), np.arange(len(ln_n))
    for _ in range(_SCALINGS):
        ln_n = ln_n + np.where(solid, (x * shift[:, None]).sum(axis=0), shift[:, None])
        ln_total = log_sum(ln_n, axis=1)
        miss = ln_feed - ln_total
        if not np.any(np.abs(miss) > _BALANCED * (1 - ln_feed)):
            break
        shares = np.exp(ln_n - ln_total[:, None])
        response = (shares[:, None] * x).sum(axis=2)
        response[diagonal, diagonal] += (shares * ~solid).sum(axis=1)
        shift = solve_definite(response, miss[:, None], repair=True)[:, 0]
        largest = np.abs(shift).max(axis=0) + 1e-300
        shift *= np.log1p(largest) / largest
    return ln_n


def count_phases(ln_n: Array) -> Array:
    return np.asarray((ln_n[0] > -np.inf).sum(axis=0))


def relax(
    liquid: Liquid,
    ln_feed: Array,
    ln_n: Array,
    iterations: int = _ITERATIONS,
    final_step: float = FINAL_STEP,
) -> tuple[Array, Array]:
    """`relax_among` for liquids alone."""
    which = np.zeros(ln_n.shape[1:], dtype=int)
    ln_n, _, converged = relax_among(Phases(liquid), ln_feed, ln_n, which, iterations, final_step)
    return ln_n, converged


@quietly
def relax_among(
    phases: Phases,
    ln_feed: Array,
    ln_n: Array,
    which: Array,
    iterations: int = _ITERATIONS,
    final_step: float = FINAL_STEP,
) -> tuple[Array, Array, Array]:
    """The relaxed state, with the phases that remain first, and which members converged."""
    ln_n, which, converged = ln_n.copy(), which.copy(), np.ones(ln_n.shape[2], dtype=bool)
    for places in range(ln_n.shape[1], 1, -1):
        rows = np.flatnonzero(count_phases(ln_n) == places)
        if rows.size:
            state = fluids_first(phases, ln_n[:, :places, rows], which[:places, rows])
            ln_n[:, :places, rows], which[:places, rows], converged[rows] = _relax_fixed(
                phases.take(rows), ln_feed[:, rows], *state, iterations, final_step
            )
    alone = count_phases(ln_n) == 1
    ln_n[:, 0, alone] = ln_feed[:, alone]
    return ln_n, which, converged | alone


def fluids_first(phases: Phases, ln_n: Array, which: Array) -> tuple[Array, Array]:
    """Then the solids, then the empty places. The first place is the origin of all differences."""
    if not phases.solids:
        return ln_n, which
    rank = np.where(ln_n[0] > -np.inf, phases.is_solid(which), 2)
    order = np.argsort(rank, axis=0, kind="stable")
    return np.take_along_axis(ln_n, order[None], axis=1), np.take_along_axis(which, order, axis=0)


def _relax_fixed(
    phases: Phases, ln_feed: Array, ln_n: Array, which: Array, iterations: int, final_step: float
) -> tuple[Array, Array, Array]:
    """Stops for each member when it converges, or when one of its phases has gone."""
    count, together = ln_n.shape[2], phases.side_by_side(which.copy())
    result, converged = ln_n.copy(), np.zeros(count, dtype=bool)
    rows: Array = np.arange(count)
    energy: Array = np.full(count, np.inf)
    trial = ln_n
    step, growth = np.zeros_like(ln_n), np.zeros(ln_n.shape[1:])
    for _ in range(iterations):
        ln_x, solid = trial - log_sum(trial), solid_places(together)
        x, moles = np.exp(ln_x), np.exp(trial)
        ln_gamma, response = together.response(x)
        potentials = ln_x + ln_gamma
        new_energy = (moles * potentials).sum(axis=(0, 1))
        noise = rounding(ln_gamma)
        better = new_energy <= energy + noise
        newton, rate, imbalance = newton_step(
            ln_x, trial, ln_feed, response, potentials, downhill=True, solid=solid
        )
        length = _safe_length(x, newton, rate)
        ln_n, energy = np.where(better, trial, ln_n), np.where(better, new_energy, energy)
        step = np.where(better, newton * length, step / 3)
        growth = np.where(better, rate * length, growth / 3)
        gone, heir = _redundant(ln_x, trial - ln_feed[:, None], rate, which[:, rows], solid)
        trial = _move(ln_n, step, growth, ln_feed, solid)

        # Beside a compound, a scarce fluid's amount is lost in the rounding of the mass balance.
        rate = rate if solid is None else rate * np.minimum(1, 1e6 * moles.sum(axis=0))
        small = np.abs(newton).max(axis=(0, 1)) + np.abs(rate).max(axis=0) < final_step
        level = (np.abs(imbalance) < noise * (1 - ln_x)).all(axis=(0, 1))
        leaving = better & (gone >= 0)
        done = better & (small | level) & ~leaving
        stuck = ~(np.abs(step).max(axis=(0, 1)) + np.abs(growth).max(axis=0) > 1e-15)
        result[:, :, rows] = np.where(done & small, trial, ln_n)
        converged[rows] = done
        if leaving.any():
            left = rows[leaving]
            result[:, :, left] = _absorb(ln_n[:, :, leaving], gone[leaving], heir[leaving])
            which[gone[leaving], left] = which[-1, left]
        going = np.flatnonzero(~(done | leaving | stuck))
        if going.size < rows.size:
            if not going.size:
                break
            together = together.take(going)
            rows, energy, ln_feed, ln_n, trial, step, growth = (
                a[..., going] for a in (rows, energy, ln_feed, ln_n, trial, step, growth)
            )
    return result, which, converged


def _safe_length(x: Array, step: Array, rate: Array) -> Array:
    limit = np.minimum(
        _LONGEST_STRIDE / stride(x, step), (1 - _LEAST_KEPT) / np.maximum(-rate, 1e-30)
    )
    return np.asarray(np.minimum(1, limit.min(axis=0)))


def _move(
    ln_n: Array, step: Array, growth: Array, ln_feed: Array, solid: Array | None = None
) -> Array:
    ln_amounts = log_sum(ln_n)
    moved = advance(ln_n - ln_amounts, step) + ln_amounts + np.log1p(growth)
    return share_out(moved, ln_feed, solid)


@quietly
def equal_activities(liquid: Liquid, ln_feed: Array, ln_n: Array) -> tuple[Array, Array]:
    """ln x of nearby liquids with equal activities, and which members converged.

    Unlike `relax` this also finds saddle points, as the solver of a paper's authors may have.
    """
    ln_n = share_out(ln_n, ln_feed)
    for _ in range(15):
        ln_x = normalise_logs(ln_n)
        ln_gamma, response = liquid.response(np.exp(ln_x))
        step, rate, _ = newton_step(ln_x, ln_n, ln_feed, response, ln_x + ln_gamma, downhill=False)
        length = _safe_length(np.exp(ln_x), step, rate)
        ln_n = _move(ln_n, step * length, rate * length, ln_feed)
        size = np.abs(step).max(axis=(0, 1)) + np.abs(rate).max(axis=0)
        if not np.any(size > FINAL_STEP):
            break
    return normalise_logs(ln_n), size <= FINAL_STEP


def newton_step(
    ln_x: Array,
    ln_n: Array,
    ln_feed: Array,
    response: Array,
    potentials: Array,
    *,
    downhill: bool,
    solid: Array | None = None,
) -> tuple[Array, Array, Array]:
    """The change in ln x and the relative change in amounts that would level the potentials,
    and the imbalance of the potentials now.

    Each fluid answers a shift of the common plane through its own response matrix, and a solid
    not at all, which leaves a small system for the plane and the amounts.
    """
    size, places = ln_x.shape[:2]
    x, shares = np.exp(ln_x), np.exp(ln_n - ln_feed[:, None])
    imbalance = potentials - (shares * potentials).sum(axis=1, keepdims=True)
    inverse = solve_definite(response, identities(size, x.shape[1:]), repair=downhill)
    if solid is not None:
        inverse *= ~solid
    drift = (inverse * imbalance).sum(axis=1)
    uptake = (shares[:, None] * inverse).sum(axis=2)

    # Differences between the phases, not the phases, keep the digits near a plait point.
    enrichment = np.exp(ln_x - ln_feed[:, None])
    spans, heights = x.copy(), (x * imbalance).sum(axis=0)
    enrichment[:, 1:] -= enrichment[:, :1]
    spans[:, 1:] -= x[:, :1]
    heights[1:] -= heights[0]

    supply = (shares * drift).sum(axis=1, keepdims=True)
    solved = solve_definite(uptake, np.concatenate([enrichment, supply], axis=1))
    reduced = (spans[:, :, None] * solved[:, None]).sum(axis=0)
    # With more phases than the phase rule allows this is singular, and the step is then the
    # exchange that removes one of them.
    diagonal = np.arange(places)
    reduced[diagonal, diagonal] *= 1 + 1e-13
    change = solve_definite(reduced[:, :-1], reduced[:, -1:] - heights[:, None])[:, 0]
    plane = solved[:, -1] - (solved[:, :-1] * change).sum(axis=1)
    change[0] -= change[1:].sum(axis=0)
    step = (inverse * plane[:, None]).sum(axis=1) - drift
    return step, change / np.exp(ln_n).sum(axis=0), imbalance


def _redundant(
    ln_x: Array, ln_shares: Array, rate: Array, which: Array, solid: Array | None
) -> tuple[Array, Array]:
    """For each member, the place that should go (or −1), and the fluid that takes its moles."""
    largest_share = ln_shares.max(axis=0)
    vanishing = (largest_share < _LN_VANISHED) & (rate < -1)
    heir = (largest_share if solid is None else np.where(solid, -np.inf, largest_share)).argmax(0)
    vanishing[heir, np.arange(len(heir))] = False
    gone = np.where(vanishing.any(axis=0), vanishing.argmax(axis=0), -1)
    for first, second in combinations(range(ln_x.shape[1]), 2):
        twins = np.abs(ln_x[:, first] - ln_x[:, second]).max(axis=0) < _SAME_LIQUID
        twins &= which[first] == which[second]
        gone[twins], heir[twins] = second, first
    return gone, heir


def _absorb(ln_n: Array, gone: Array, heir: Array) -> Array:
    members = np.arange(len(gone))
    ln_n[:, heir, members] = np.logaddexp(ln_n[:, heir, members], ln_n[:, gone, members])
    ln_n[:, gone, members] = ln_n[:, -1]
    ln_n[:, -1] = -np.inf
    return ln_n
