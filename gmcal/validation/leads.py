"""Where a sequence of tie-lines leads: to a pair's edge, or to a plait point short of it.

The separation of two liquids is 1 − Σ √(x′ x″): 1 for liquids that share nothing, and near a plait
point the square of the tie-line's length, so that it falls to 0 in a straight line. It is
extrapolated to each edge from the tie-lines nearest to that edge.
"""

from dataclasses import dataclass
from itertools import combinations
from typing import Literal, TypeAlias, get_args

import numpy as np

from gmcal.numerics.arrays import Array
from gmcal.system import Pair
from gmcal.system.system import ON_EDGE
from gmcal.validation.triangles import measured_triangles

Trend: TypeAlias = Literal["long", "shrink", "close", "silent"]
TRENDS = get_args(Trend)

# Water + 1-butanol has about this separation. Mixtures that just fail to split, such as water +
# 1-propanol, seem to head for up to as much before their tie-lines collapse.
_WIDE = 0.2
# Tie-lines that head for less than this have closed, as far as extrapolation can tell.
_CLOSED = 0.03
# The trend is trusted for this many times the stretch that the data cover.
_REACH = 6.0


@dataclass(frozen=True)
class Lead:
    """What the tie-lines do towards one edge, and the `separation` that they head for there.

    They stay `long`; `shrink`, but may still reach it; `close` before it; or are `silent`.
    """

    trend: Trend
    separation: float = 0.0
    is_far: bool = False


def beyond_pair(ends: Array, pair: Pair) -> Array:
    """For (F, 2, n) tie-lines, the larger total of the other components in their two liquids."""
    return np.asarray(np.delete(ends, pair, axis=2).sum(axis=2).max(axis=1))


def has_line_on_edge(ends: Array, pair: Pair) -> bool:
    return bool(np.any(beyond_pair(ends, pair) < ON_EDGE))


def separations(ends: Array) -> Array:
    return np.asarray(1 - np.sqrt(ends[:, 0] * ends[:, 1]).sum(axis=1))


def leads(ends: Array) -> dict[Pair, Lead]:
    """For the (F, 2, n) tie-lines of one isotherm."""
    pairs = list(combinations(range(ends.shape[2]), 2))
    if len(ends) < 2:
        return dict.fromkeys(pairs, Lead("silent"))
    triangles = measured_triangles(ends)

    def towards(pair: Pair) -> Lead:
        found = [_from_triangle(triangle.liquids, pair) for triangle in triangles]
        return min([*found, _from_sequence(ends, pair)], key=lambda lead: TRENDS.index(lead.trend))

    found = {pair: towards(pair) for pair in pairs}
    in_reach = any(lead.trend == "long" or lead.separation > _WIDE / 2 for lead in found.values())
    if not (in_reach or any(has_line_on_edge(ends, pair) for pair in pairs)):
        # As in salting out, where both liquids are mostly water and the edge is far away.
        far = [_from_afar(ends, pair) if found[pair].trend == "silent" else None for pair in pairs]
        if growing := {pair: lead for pair, lead in zip(pairs, far, strict=True) if lead}:
            best = max(growing, key=lambda pair: growing[pair].separation)
            found[best] = growing[best]
    return found


def _from_triangle(liquids: Array, pair: Pair) -> Lead:
    """Two liquids lie beyond each side of a tie-triangle, and reach the edge that the side faces
    unless they are much alike."""
    side = liquids[np.argsort(np.delete(liquids, pair, axis=1).sum(axis=1))[:2]]
    separation = float(separations(side[None])[0])
    faces_edge = set(np.argsort(np.abs(side[0] - side[1]))[-2:].tolist()) == set(pair)
    return Lead("long" if faces_edge and separation >= _WIDE else "shrink", separation)


def _from_sequence(ends: Array, pair: Pair) -> Lead:
    distance = beyond_pair(ends, pair)
    order = np.argsort(distance, kind="stable")
    ends, distance = ends[order], distance[order]
    if distance[0] > _REACH * np.ptp(distance) + 0.01:
        return Lead("silent")
    others = np.delete(ends, pair, axis=2).max(axis=1)
    count = max(2 * others.shape[1] + 1, int((distance <= 2 * distance[0] + 0.05).sum()))
    separation = separations(ends)
    at_edge, error = _extrapolate(others[:count], separation[:count])
    nearest = float(separation[0])
    if at_edge + error < min(_CLOSED, nearest / 2):
        return Lead("close", at_edge)
    # Tie-lines that have begun to shrink mostly go on to shrink faster.
    least = at_edge - error - max(nearest - at_edge, 0)
    holds_up = least >= 0.9 * nearest and at_edge >= 0.9 * separation[:count].max()
    return Lead("long" if least >= _WIDE or holds_up else "shrink", at_edge)


def _from_afar(ends: Array, pair: Pair) -> Lead | None:
    """Beyond the reach of the trend, only tie-lines that plainly grow towards an edge count."""
    others, separation = np.delete(ends, pair, axis=2).mean(axis=1), separations(ends)
    if len(ends) < others.shape[1] + 2:
        return None
    at_edge, error = _extrapolate(others, separation)
    return Lead("long", min(at_edge, 1.0), True) if at_edge - 3 * error > separation.max() else None


def _extrapolate(others: Array, separation: Array) -> tuple[float, float]:
    """The value of a straight-line fit where the other components are 0, and its standard error."""
    design = np.column_stack([np.ones(len(others)), others])
    weights = np.linalg.pinv(design)
    scatter = separation - design @ (weights @ separation)
    spare = max(len(others) - design.shape[1], 1)
    error = np.sqrt((scatter**2).sum() / spare * (weights[0] ** 2).sum())
    return float(weights[0] @ separation), float(error)
