"""Where a ternary boils as two liquids or three, at one pressure.

Each such tie-line has a temperature of its own, so no isothermal diagram holds them. They come
from the bubble points of feeds, and are linked into chains, each with its nearest. More feeds are
then boiled in the gaps of a chain and beyond its ends, until it stops at an edge, at three liquids
or at a plait point.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from gmcal.equilibrium.boiling import bubble_temperatures
from gmcal.numerics.arrays import Array, quietly
from gmcal.system import System

# Distances between tie-lines count the moves of both liquids and of the vapour.
_SAME, _SPACING, _LONGEST_STEP = 0.004, 0.025, 0.04
# Of a link in each round. A long link is a guess, which feeds boiled along it confirm.
_REACHES = (0.3, 0.3, *[0.1] * 8)
# A tie-line this short has its middle at the plait point, to the square of its length.
_CLOSED = 0.06
_BEYOND = np.geomspace(1e-4, 0.1, 6)


@dataclass(frozen=True, eq=False)
class BoilingLiquids:
    """`liquids` is (rows, liquids, 3), and each row has one of the `vapours`."""

    liquids: Array
    vapours: Array
    temperatures_K: Array


@dataclass(frozen=True, eq=False)
class BoilingGaps:
    """Each of the `regions` has close tie-lines in order, with one of no length at a plait point.
    If it has not `converged`, a part may be missing."""

    regions: tuple[BoilingLiquids, ...]
    triangles: BoilingLiquids
    converged: bool


@dataclass(frozen=True, eq=False)
class _Line:
    """`phases` has both liquids and the vapour. It may be a side of the `triangle` so numbered."""

    phases: Array
    temperature_K: float
    triangle: int = -1

    @property
    def is_last(self) -> bool:
        return self.triangle >= 0 or not self.phases.any(axis=0).all()

    @property
    def middle(self) -> Array:
        return np.asarray(self.phases[:2].mean(axis=0))

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.phases[0] - self.phases[1]))


@quietly
def boiling_gaps(system: System, pressure_kPa: float, feeds: Array, start_K: Array) -> BoilingGaps:
    """Every region that holds one of the (3, F) feeds."""
    lines: list[_Line] = []
    triangles: list[tuple[Array, Array, float]] = []
    chains: list[list[_Line]] = []
    boiled = True
    for reach in _REACHES:
        found, known = bubble_temperatures(system, feeds, pressure_kPa, start_K), len(lines)
        boiled &= bool(np.isfinite(found.y).all())
        for k in np.flatnonzero(np.isfinite(found.y[0]) & (found.splits.phase_counts > 1)).tolist():
            x, y, t = found.splits.phases(k), found.y[:, k], float(found.temperature_K[k])
            if len(x) == 2:
                lines.append(_Line(np.vstack([x, y]), t))
            elif not any(np.allclose(y, other, atol=1e-7) for _, other, _ in triangles):
                sides = combinations(x, 2)
                lines += [_Line(np.vstack([*side, y]), t, len(triangles)) for side in sides]
                triangles.append((x, y, t))
        lines = _thinned(lines)
        chains = _linked(lines, reach)
        wanted = [one for chain in chains for one in _more_feeds(chain)]
        if not wanted or (len(lines) == known and reach == _REACHES[-1]):
            break
        feeds = np.maximum(np.vstack([x for x, _ in wanted]), 0).T
        feeds /= feeds.sum(axis=0)
        start_K = np.concatenate([np.full(len(x), t) for x, t in wanted])
    three = BoilingLiquids(
        np.reshape([x for x, _, _ in triangles], (-1, 3, 3)),
        np.reshape([y for _, y, _ in triangles], (-1, 3)),
        np.array([t for _, _, t in triangles]),
    )
    return BoilingGaps(
        tuple(map(_region, chains)), three, boiled and not any(map(_more_feeds, chains))
    )


def _distances(lines: list[_Line]) -> Array:
    phases = np.reshape([line.phases for line in lines], (-1, 3, 3))
    either_way = np.stack([phases, phases[:, [1, 0, 2]]])[:, :, None]
    return np.asarray(np.sqrt(((either_way - phases) ** 2).sum(axis=(3, 4)).min(axis=0)))


def _thinned(lines: list[_Line]) -> list[_Line]:
    """Those that end a region stay, however close together, and so does the shortest."""
    lines = sorted(lines, key=lambda line: (not line.is_last, line.length))
    apart, kept = _distances(lines), list[int]()
    for k, line in enumerate(lines):
        if not kept or apart[k, kept].min() > (1e-7 if line.is_last else _SAME):
            kept.append(k)
    return [lines[k] for k in kept]


def _linked(lines: list[_Line], reach: float) -> list[list[_Line]]:
    """The closest are joined first, end to end."""
    apart = _distances(lines)
    first, second = np.nonzero(np.triu(apart < reach, 1))
    order = np.argsort(apart[first, second])
    room = [1 if line.is_last else 2 for line in lines]
    chain_of = [[k] for k in range(len(lines))]
    for a, b in zip(first[order].tolist(), second[order].tolist(), strict=True):
        if not (room[a] and room[b]) or chain_of[a] is chain_of[b]:
            continue
        if lines[a].triangle == lines[b].triangle >= 0:
            continue
        before, after = chain_of[a], chain_of[b]
        chain = before[:: 1 if before[-1] == a else -1] + after[:: 1 if after[0] == b else -1]
        room[a], room[b] = room[a] - 1, room[b] - 1
        for k in chain:
            chain_of[k] = chain
    return [[lines[k] for k in chain] for own, chain in enumerate(chain_of) if chain[0] == own]


def _more_feeds(chain: list[_Line]) -> list[tuple[Array, float]]:
    """Rows of feeds that would complete it, with a temperature to start from."""
    wanted = []
    for a, b, step in zip(chain, chain[1:], np.diagonal(_distances(chain), 1), strict=False):
        if step > _LONGEST_STEP:
            between = np.linspace(a.middle, b.middle, int(step / _SPACING) + 2)[1:-1]
            wanted.append((between, (a.temperature_K + b.temperature_K) / 2))
    if len(chain) == 1:
        (line,) = chain
        across = np.cross(line.phases[0] - line.phases[1], np.ones(3)) / (3**0.5 * line.length)
        beside = line.middle + np.outer([*_BEYOND, *-_BEYOND], across)
        return [(beside, line.temperature_K)] if line.length > _CLOSED else []
    for end, before in (chain[:2], chain[:-3:-1]):
        if not end.is_last and end.length > _CLOSED:
            way = end.middle - before.middle
            steps = _BEYOND / np.linalg.norm(way)
            if before.length > end.length:
                # Towards a plait point, the square of the length falls in a straight line.
                to_plait = end.length**2 / (before.length**2 - end.length**2)
                lengths = np.linspace(end.length, 0.5 * _CLOSED, 9)[1:] / end.length
                steps = (1 - lengths**2) * to_plait if to_plait < steps[-1] else steps
            wanted.append((end.middle + np.outer(steps, way), end.temperature_K))
    return wanted


def _region(chain: list[_Line]) -> BoilingLiquids:
    phases, t = np.array([line.phases for line in chain]), [line.temperature_K for line in chain]
    for k in range(1, len(phases)):
        ends, before = phases[k, :2], phases[k - 1, :2]
        if (ends[0] - ends[1]) @ (before[0] - before[1]) < 0:
            phases[k] = phases[k, [1, 0, 2]]
    closed = [not line.is_last and line.length <= _CLOSED for line in (chain[0], chain[-1])]
    rows = [0] * closed[0] + list(range(len(chain))) + [-1] * closed[1]
    phases = phases[rows]
    for end in (end for end in (0, -1) if closed[end]):
        phases[end, :2] = chain[end].middle
    return BoilingLiquids(phases[:, :2], phases[:, 2], np.array(t)[rows])
