"""Residue curves, dx/dξ = x − y: the path of the liquid left in an open still.

x is the overall liquid, which may be two. They are followed in ln x, where a component that is
stripped fast does not make the equation stiff, by Bogacki and Shampine's pair of order 3 and 2.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gmcal.equilibrium.azeotropes import Azeotrope, FixedPoints
from gmcal.equilibrium.boiling_surface import BoilingSurface
from gmcal.numerics.arrays import ABSENT, Array, normalise_logs, quietly
from gmcal.numerics.simplex import lattice
from gmcal.system import System

# The error of a step, in √x; and its greatest length, in x.
_TOLERANCE, _LONGEST_STEP = 2e-5, 0.025
_MOST_STEPS = 600
# A curve has arrived this near to a node; a boundary starts this far from its saddle.
_ARRIVED, _OFF_SADDLE = 3e-3, 1e-3
# Each curve of the map is somewhere this far from all that were chosen before it.
_APART = 0.065
_LN_ABSENT = float(np.log(ABSENT))


@dataclass(frozen=True, eq=False)
class ResidueCurve:
    """Rows of `x` in the order of rising temperature. An end that was not reached is None."""

    x: Array
    start: Azeotrope | None
    end: Azeotrope | None

    @property
    def is_whole(self) -> bool:
        return self.start is not None and self.end is not None


class ResidueMap:
    """A ternary's boiling at one pressure. The curves are computed when first asked for."""

    def __init__(self, system: System, fixed: FixedPoints, pressure_kPa: float) -> None:
        self.fixed = fixed
        self.points = (*self.fixed.pure, *self.fixed.azeotropes)
        self._places = np.array([point.x for point in self.points])
        typical = float(np.median([point.temperature_K for point in self.points]))
        # Curves are slow beside an azeotrope, so there the tie-lines must lie close together.
        seeds = [
            (1 - shares) * point.x + shares * corner
            for point in self.fixed.azeotropes
            for shares in [np.array([[0.004], [0.012]])]
            for corner in np.eye(3)
            if point.is_heterogeneous
        ]
        every = np.vstack([self._places, *seeds]).T
        self.surface = BoilingSurface(system, pressure_kPa, every, typical)
        apart = np.abs(self._places[:, None] - self._places).max(axis=2)
        # Beside a node there may be a saddle, which a curve must not be taken to have passed.
        self._room = np.minimum(1, np.sort(apart, axis=1)[:, 1] / (4 * _ARRIVED))

    @cached_property
    def boundaries(self) -> list[ResidueCurve]:
        """The curves that enter or leave a saddle through the inside of the triangle."""
        starts = [
            (point, point.x + _OFF_SADDLE * room * way, sense)
            for point, room in zip(self.points, self._room, strict=True)
            if point.kind == "saddle"
            for way, sense in self._ways_out(point)
        ]
        x, senses = np.reshape([s[1] for s in starts], (-1, 3)), np.array([s[2] for s in starts])
        return [
            ResidueCurve(np.vstack([saddle.x, path]), saddle, node)
            if sense > 0
            else ResidueCurve(np.vstack([path[::-1], saddle.x]), node, saddle)
            for (saddle, _, sense), (path, node) in zip(
                starts, self._follow(x.T, senses), strict=True
            )
        ]

    @cached_property
    def curves(self) -> list[ResidueCurve]:
        """A selection that fills the triangle about evenly."""
        starts = (lattice(3, 8) + 0.35) ** 1.3
        waiting = self.through((starts / starts.sum(axis=0)).T)
        taken = np.vstack([self._places, *(curve.x for curve in self.boundaries)])
        # A curve that hugs an edge shows little.
        room = [np.minimum(_distances(c.x, taken), 2.5 * c.x.min(axis=1)) for c in waiting]
        chosen = []
        while max(widest := [one.max() for one in room]) >= _APART:
            chosen.append(new := waiting[int(np.argmax(widest))])
            room = [
                np.minimum(old, _distances(curve.x, new.x)) if old.max() >= _APART else old
                for old, curve in zip(room, waiting, strict=True)
            ]
        return chosen

    def through(self, x: Array) -> list[ResidueCurve]:
        """The whole curve through each row. One that starts on an edge stays on it."""
        halves = self._follow(np.vstack([x, x]).T, np.repeat([-1.0, 1.0], len(x)))
        return [
            ResidueCurve(np.vstack([back[:0:-1], on]), start, end)
            for (back, start), (on, end) in zip(halves, halves[len(x) :], strict=False)
        ]

    @quietly
    def _ways_out(self, saddle: Azeotrope) -> list[tuple[Array, float]]:
        """Each direction, with 1 if curves leave along it and −1 if they arrive."""
        x = saddle.x
        if len(saddle.components) == 1:
            return []
        if len(saddle.components) == 2:
            # Whatever error the direction has along the edge dies away.
            absent = int(x.argmin())
            return [(np.eye(3)[absent] - x, float(np.sign(saddle.rates[1][absent])))]
        basis = np.array([[1.0, 0], [0, 1], [-1, -1]])
        nudge = min(1e-4, x.min() / 10)
        beside = x[:, None] + nudge * np.hstack([basis, -basis])
        flow = (beside * (1 - self.surface.k_values(beside)))[:2]
        rates, vectors = np.linalg.eig(flow[:, :2] - flow[:, 2:])
        ways = (basis @ vectors.real).T * min(1, x.min() / (3 * _OFF_SADDLE))
        senses = np.where(rates.real == rates.real.max(), 1.0, -1.0).tolist()
        return [(s * way, sense) for way, sense in zip(ways, senses, strict=True) for s in (1, -1)]

    def _attracting(self, present: Array, senses: Array) -> Array:
        """(points, curves): which fixed points draw in a curve of these components."""
        draws = []
        for point in self.points:
            within = (point.rates[0][:, None] * senses < 0).all(axis=0)
            across = (point.rates[1][:, None] * senses < 0) | ~present | (point.x > 0)[:, None]
            draws.append(within & across.all(axis=0) & present[point.x > 0].all(axis=0))
        return np.array(draws)

    @quietly
    def _follow(self, x: Array, senses: Array) -> list[tuple[Array, Azeotrope | None]]:
        """From each of the (3, F) liquids to a node: up in T with a sense of 1, down with −1."""
        if not (count := len(senses)):
            return []
        present, rows = x > 0, np.arange(count)
        reach = np.where(self._attracting(present, senses), _ARRIVED * self._room[:, None], 1e-9)

        def moved(ln_x: Array) -> Array:
            return np.maximum(normalise_logs(ln_x), _LN_ABSENT)

        def slope(ln_x: Array) -> Array:
            k = self.surface.k_values(np.exp(ln_x))
            return np.where(present[:, rows], senses[rows] * (1 - k), 0)

        here = moved(np.log(np.maximum(x, ABSENT)))
        first = slope(here)
        step = 0.1 / np.maximum(np.abs(first).max(axis=0), 1)
        paths, ends = [[row] for row in x.T], np.full(count, -1)
        for _ in range(_MOST_STEPS):
            near = np.abs(self._places[:, :, None] - np.exp(here)).max(axis=1) < reach[:, rows]
            ends[rows] = np.where(near.any(axis=0), near.argmax(axis=0), -1)
            going = (ends[rows] < 0) & np.isfinite(first).all(axis=0)
            rows, here, first, step = rows[going], here[:, going], first[:, going], step[going]
            if not rows.size:
                break
            step = np.minimum(step, _LONGEST_STEP / np.abs(np.exp(here) * first).max(axis=0))
            second = slope(moved(here + step / 2 * first))
            third = slope(moved(here + 0.75 * step * second))
            there = moved(here + step * (2 * first + 3 * second + 4 * third) / 9)
            last = slope(there)
            miss = step * (-5 * first + 6 * second + 8 * third - 9 * last) / 72
            error = np.abs(miss * np.exp(np.maximum(here, there) / 2)).max(axis=0) / _TOLERANCE
            stride = np.abs(np.exp(there) - np.exp(here)).max(axis=0) / (1.5 * _LONGEST_STEP)
            error = np.nan_to_num(np.maximum(error, stride**3), nan=1e3)
            good = error <= 1
            for row, point in zip(rows[good].tolist(), np.exp(there[:, good]).T, strict=True):
                paths[row].append(point)
            here, first = np.where(good, there, here), np.where(good, last, first)
            step = step * np.clip(0.85 * error ** (-1 / 3), 0.1, 4)
        nodes = [self.points[end] if end >= 0 else None for end in ends.tolist()]
        return [
            (np.array(path + ([node.x] if node else [])) * present[:, k], node)
            for k, (path, node) in enumerate(zip(paths, nodes, strict=True))
        ]


def _distances(points: Array, others: Array) -> Array:
    """From each row to the nearest of the others."""
    squares = (points**2).sum(axis=1)[:, None] + (others**2).sum(axis=1) - 2 * points @ others.T
    return np.asarray(np.sqrt(np.maximum(squares.min(axis=1), 0)))
