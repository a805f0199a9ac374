"""Proved bounds on the least tangent-plane distance, by interval branch and bound.

The simplex is covered with boxes. On each, g^E lies above a linear function: its Taylor form
less a remainder from the interval Hessian, or else its plain interval value. x ln x lies above
each of its tangents. The sum is linear, so its least value on the box is known. A box whose
bound is within the tolerance of the best point is closed, and the rest are divided. An ideal
vapour and a solid need no boxes, as their least distances have closed forms. An equation of
state gets its linear function from `fluid_bound`.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from gmcal.equilibrium.flash import faces, phases_for, read_compositions, split_feeds
from gmcal.equilibrium.fluid_bound import under_fluid
from gmcal.equilibrium.steps import log_fractions
from gmcal.equilibrium.tangent import deepest_among, descend, tangent_plane
from gmcal.errors import ConvergenceError
from gmcal.models.fluid import Fluid
from gmcal.models.liquid import Liquid, Symbols
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array, quietly
from gmcal.numerics.expression import Node
from gmcal.numerics.interval import Interval
from gmcal.system import System

# The promised width of the enclosure, and the depth below which a liquid counts as unstable.
TOLERANCE = 1e-6

_CLOSING_GAP = 0.9 * TOLERANCE
# Halvings of each side at the start and at each later level, by number of components.
_FIRST_HALVINGS = {2: 6, 3: 4, 4: 3}
_HALVINGS = {2: 3, 3: 1, 4: 1}
# Up to here the corners of a box, and its centre, are exact in floating point.
_MOST_HALVINGS = 48
_MOST_BOXES = 60_000
_PLANES_AT_ONCE = 24
_BOXES_AT_ONCE = 4096
# Far more than the rounding of the few dozen operations that add up a bound.
_ROUNDING = 1e-13
_BALANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Stability:
    """The least of g^M − plane lies between `lower_bound` and `distance`, its value `at` a point.

    `proved` says that the two are within 1e-6. If they are not, `reason` says why; the lower
    bound still holds, but may be far below, or −inf.
    """

    distance: float
    at: Array
    lower_bound: float
    reason: str = ""

    @property
    def proved(self) -> bool:
        return self.distance - self.lower_bound <= TOLERANCE

    @property
    def stable(self) -> bool:
        """Proved: nowhere is the surface more than 1e-6 below the plane."""
        return self.lower_bound >= -TOLERANCE


@dataclass(frozen=True, eq=False)
class SplitProof:
    """How far some liquids can be from their feed's equilibrium.

    No split of the feed lies below their `plane` by more than its lower bound, and these liquids
    lie `slack` above it. `slack` is infinite if no amounts of them add up to the feed.
    """

    plane: Stability
    slack: float

    @property
    def holds(self) -> bool:
        """No split of the feed has a Gibbs energy lower than theirs by more than 1e-6 RT."""
        return self.slack - self.plane.lower_bound <= TOLERANCE

    @property
    def is_refuted(self) -> bool:
        return self.plane.distance < -TOLERANCE or TOLERANCE < self.slack < np.inf

    @property
    def reason(self) -> str:
        """Why it does not hold."""
        if self.holds:
            return ""
        if np.isinf(self.slack):
            return "the midpoint lies outside the model's liquids with which it is compared"
        return self.plane.reason or "the model's liquids do not share one tangent plane"


def stability(
    system: System,
    x: ArrayLike,
    temperature_K: float | None = None,
    pressure_kPa: float | None = None,
) -> Stability:
    """Test x, as the one phase that has the least g there, against all that its components can
    form. With no `pressure_kPa` there is no vapour."""
    point = read_compositions(system, [x]).T
    phases = phases_for(system, temperature_K, pressure_kPa, 1)
    which, planes = phases.least_fluid(point)[0][None], None
    if phases.solids:
        split = split_feeds(phases, point)
        # A solid has no tangent plane of its own, so the flash finds one that nothing is below.
        if split.converged[0] and split.phase_counts[0] == 1 and phases.is_solid(split.which)[0, 0]:
            which, planes = split.which[:, :1], split.plane.T
    result = prove_splits(phases, point, point[:, None], which, planes)[0].plane
    if not np.isfinite(result.distance):
        raise ConvergenceError("The model is not finite, so stability has no meaning for it.")
    return result


@quietly
def prove_splits(
    given: Liquid | Phases,
    feeds: Array,
    phases_x: Array,
    which: Array | None = None,
    planes: Array | None = None,
) -> list[SplitProof]:
    """For (n, F) feeds and their (n, p, F) phases, among which one may be repeated.

    They are liquids unless `which` says otherwise. Solids alone need their `planes` given.
    """
    proofs: dict[int, SplitProof] = {}
    which = np.zeros(phases_x.shape[1:], dtype=int) if which is None else which
    for face, rows in faces(feeds):
        part, x = Phases.of(given).take(rows).face(face.tolist()), phases_x[face][:, :, rows]
        together = part.side_by_side(which[:, rows])
        plane = tangent_plane(together, x).min(1) if planes is None else planes[np.ix_(face, rows)]
        heights = together.gibbs(x) - (plane[:, None] * x).sum(axis=0)
        for row, height, bound in zip(rows, heights.T, prove(part, plane, x), strict=True):
            at = np.zeros(len(feeds))
            at[face] = bound.at
            slack = _slack(feeds[:, row], phases_x[:, :, row], height, face)
            proofs[row] = SplitProof(replace(bound, at=at), slack)
    return [proofs[row] for row in range(feeds.shape[1])]


def _slack(feed: Array, liquids: Array, heights: Array, face: Array) -> float:
    """The liquids' heights above their plane, weighted by the lever rule."""
    if not np.isfinite([*liquids.ravel(), *heights]).all() or np.delete(liquids, face, 0).any():
        return np.inf
    amounts = np.linalg.lstsq(liquids, feed)[0]
    if amounts.min() < -_BALANCE or np.abs(liquids @ amounts - feed).max() > _BALANCE:
        return np.inf
    return float(np.abs(amounts) @ np.abs(heights))


@quietly
def prove(given: Liquid | Phases, planes: Array, touching: Array | None = None) -> list[Stability]:
    """Bound the distance to each of the (n, F) planes; `touching` is as for `deepest`."""
    phases = Phases.of(given)
    liquid, (depth, ln_x, _) = phases.liquid, deepest_among(phases, planes, touching)
    if touching is not None:
        level = depth > -1e-14
        depth[level], ln_x[:, level] = 0.0, log_fractions(touching[:, 0, level])
    results = []
    for start in range(0, planes.shape[1], _PLANES_AT_ONCE):
        piece = slice(start, start + _PLANES_AT_ONCE)
        results += _search(liquid.take(piece), planes[:, piece], depth[piece], ln_x[:, piece])
    exact = [one.lowest(planes) for one in phases.rivals]
    if not exact:
        return results
    reason = "" if all(exact) else "one kind of phase is searched, but cannot be bounded"
    floors = np.min([one[0] if one else depth - np.inf for one in exact], axis=0)
    floors -= _ROUNDING * (1 + np.abs(planes).max(axis=0))
    return [
        replace(one, lower_bound=min(one.lower_bound, floor), reason=one.reason or reason)
        for one, floor in zip(results, floors.tolist(), strict=True)
    ]


def _search(liquid: Liquid, planes: Array, depth: Array, ln_x: Array) -> list[Stability]:
    size, count = planes.shape
    lower = np.where(np.isfinite(depth), np.inf, -np.inf)
    reasons = np.where(np.isfinite(depth), "", "the model is not finite").astype(object)
    # Each task is a box and a plane. Planes at one temperature share their boxes' enclosures.
    plane = np.flatnonzero(np.isfinite(depth))
    member = np.arange(count if liquid.batch_shape else 1)
    corners, box = np.zeros((size - 1, len(member))), plane % len(member)
    halvings = 0
    while plane.size:
        more = _HALVINGS[size] if halvings else _FIRST_HALVINGS[size]
        halvings += more
        width = 2.0**-halvings
        corners, member, box, plane = _divide(corners, member, box, plane, width, more)
        low, high, offset, gradient = _underestimate(liquid, corners, member, width)
        bound, point = _least_on_box(low[:, box], high[:, box], gradient[:, box] - planes[:, plane])
        bound = np.nan_to_num(bound + offset[box], nan=-np.inf, neginf=-np.inf, posinf=-np.inf)

        hopeful = np.flatnonzero(bound < depth[plane] - _CLOSING_GAP)
        _deepen(liquid, planes, depth, ln_x, plane[hopeful], point[:, hopeful])
        still_open = bound < depth[plane] - _CLOSING_GAP
        crowded = np.bincount(plane[still_open], minlength=count) > _MOST_BOXES
        abandoned = still_open & (crowded[plane] | (halvings >= _MOST_HALVINGS))
        reasons[plane[abandoned]] = "the surface bends too sharply for the bound to close"
        reasons[plane[abandoned & np.isinf(bound)]] = "the model has no finite bound near an edge"
        still_open &= ~abandoned
        np.minimum.at(lower, plane[~still_open], bound[~still_open])
        box, plane = box[still_open], plane[still_open]
    at = np.where(ln_x > np.log(1e-70), np.exp(ln_x), ln_x * 0 + 0.0)
    return [
        Stability(float(depth[k]), at[:, k], float(np.fmin(lower[k], depth[k])), reasons[k])
        for k in range(count)
    ]


def _divide(
    corners: Array, member: Array, box: Array, plane: Array, width: float, halvings: int
) -> tuple[Array, Array, Array, Array]:
    """Replace the boxes in use by their parts, leaving out the parts beyond the simplex."""
    used, box = np.unique(box, return_inverse=True)
    shifts = np.indices((2**halvings,) * len(corners)).reshape(len(corners), -1) * width
    parts = shifts.shape[1]
    corners = (corners[:, used, None] + shifts[:, None]).reshape(len(corners), -1)
    inside = corners.sum(axis=0) < 1
    box = (box[:, None] * parts + np.arange(parts)).ravel()
    kept = inside[box]
    return (
        corners[:, inside],
        np.repeat(member[used], parts)[inside],
        (np.cumsum(inside) - 1)[box[kept]],
        np.repeat(plane, parts)[kept],
    )


def _first_order(symbols: Symbols) -> list[Node]:
    return [symbols.smooth, *(slope(symbols.smooth) for slope in symbols.slopes)]


def _second_order(symbols: Symbols) -> list[Node]:
    slopes = symbols.slopes
    lower_half = [(i, j) for i in range(len(slopes)) for j in range(i + 1)]
    return [symbols.smooth, *(slopes[i](slopes[j](symbols.smooth)) for i, j in lower_half)]


def _underestimate(
    liquid: Liquid, corners: Array, member: Array, width: float
) -> tuple[Array, Array, Array, Array]:
    """Each box's extent in all n fractions, and the offset + gradient · x that is under g^E."""
    free, count = corners.shape
    room = 1 - corners.sum(axis=0)
    low = np.vstack([corners, np.maximum(room - free * width, 0)])
    high = np.vstack([corners + width, room])
    # The centre must lie inside the simplex, also for a box that its far face cuts.
    shift = np.where(room >= free * width, width / 2, width / 4)
    centre, reach = np.vstack([corners + shift, room - free * shift]), width - shift
    offset, gradient = np.empty(count), np.zeros((free + 1, count))
    for start in range(0, count, _BOXES_AT_ONCE):
        piece = slice(start, start + _BOXES_AT_ONCE)
        part, radius = liquid.take(member[piece]), reach[piece]
        value, *slopes = part.enclose(_first_order, [Interval(c) for c in centre[:, piece]])
        plain, *hessian = part.enclose(
            _second_order, list(map(Interval, low[:, piece], high[:, piece]))
        )
        entries = iter(hessian)
        bend = sum(
            np.maximum(-next(entries).low, 0) / 2 if i == j else next(entries).magnitude
            for i in range(free)
            for j in range(i + 1)
        )
        loss = (bend * radius + sum(slope.high - slope.low for slope in slopes)) * radius
        taylor = ~(value.low - loss < plain.low) & np.isfinite(loss)
        for index, slope in enumerate(slopes):
            gradient[index, piece] = np.where(taylor, slope.low, 0)
        level = np.where(taylor, value.low - loss, plain.low)
        size = np.abs(level) + np.abs(value.low) + np.abs(gradient[:, piece]).sum(axis=0)
        offset[piece] = level - (gradient * centre)[:, piece].sum(axis=0) - _ROUNDING * size
        if isinstance(part, Fluid):
            offset[piece], gradient[:, piece] = under_fluid(
                part, corners[:, piece], width, offset[piece], gradient[:, piece]
            )
    return low, high, offset, gradient


def _least_on_box(low: Array, high: Array, slope: Array) -> tuple[Array, Array]:
    """A lower bound of Σ x ln x + slope · x on each box with Σ x = 1, and a point close to it.

    For any y > 0 and any ν, x ln x ≥ x ln y + x − y and ν (1 − Σ x) = 0, so the bound holds
    whatever they are. They are chosen to make it tight: y = exp(ν − slope − 1), clipped to the box.
    """
    ln_low, ln_high = np.log(np.maximum(low, 1e-300)), np.log(high)
    kinks = np.sort(np.vstack([ln_low + slope, ln_high + slope]), axis=0)
    totals = np.exp(np.clip(kinks[:, None] - slope, ln_low, ln_high)).sum(axis=1)
    after, boxes = np.clip((totals < 1).sum(axis=0), 1, len(kinks) - 1), np.arange(low.shape[1])
    # Between two kinks the total is linear in exp(ν).
    below, above = totals[after - 1, boxes], totals[after, boxes]
    share = np.clip(np.nan_to_num((1 - below) / (above - below)), 0, 1)
    shift = np.logaddexp(
        kinks[after - 1, boxes] + np.log1p(-share), kinks[after, boxes] + np.log(share)
    )
    ln_y = np.clip(shift - slope, ln_low, ln_high)
    y, rate = np.exp(ln_y), ln_y + slope - shift
    bound = (np.minimum(rate * low, rate * high) - y).sum(axis=0) + shift + 1
    size = 2 + np.abs(shift) + (np.abs(ln_y) + np.abs(slope)).sum(axis=0)
    return bound - _ROUNDING * size, y / y.sum(axis=0)


def _deepen(
    liquid: Liquid, planes: Array, depth: Array, ln_x: Array, plane: Array, points: Array
) -> None:
    """Where one of these points beats the best so far, go down from it and keep the result."""
    values = liquid.take(plane).gibbs(points) - (planes[:, plane] * points).sum(axis=0)
    for k in np.unique(plane[values < depth[plane] - 1e-9]):
        best = np.where(plane == k, np.nan_to_num(values, nan=np.inf), np.inf).argmin()
        depth[[k]], ln_x[:, [k]] = descend(
            liquid.take(k), planes[:, [k]], log_fractions(points[:, [best]])
        )
