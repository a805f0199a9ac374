"""The bubble point of any ternary liquid at one pressure, cheap enough to integrate along.

All the feeds on a boiling tie-line share its vapour and its temperature, so these are interpolated
between tie-lines. Elsewhere the liquid is one: its temperature is read from a grid, and its K
values are computed there. Their ratios hardly depend on temperature, so little error is left.
"""

from functools import cached_property

import numpy as np

from gmcal.equilibrium.boiling import boil_unsplit, nearest_dew_temperatures, unsplit_volatility
from gmcal.equilibrium.boiling_gaps import BoilingGaps, boiling_gaps
from gmcal.equilibrium.spinodal import scaled_sigma
from gmcal.errors import ConvergenceError
from gmcal.numerics.arrays import ABSENT, Array, quietly, spread
from gmcal.numerics.simplex import even_mesh
from gmcal.system import System

_NODES = 61
_SHARES = np.sin(np.linspace(0, np.pi / 2, _NODES)) ** 2
_MOST_SEEDS = 24
_SEARCHES = 3


class BoilingSurface:
    """`grid` is (rows, columns, 3) compositions, and `bubble_K` their temperatures.

    The tie-line of each of the (3, F) `seeds`, such as the azeotropes, is met exactly.
    """

    @quietly
    def __init__(self, system: System, pressure_kPa: float, seeds: Array, start_K: float) -> None:
        self.system, self.pressure_kPa = system, pressure_kPa
        first, share = _SHARES[:, None], _SHARES
        parts = np.broadcast_arrays(first, (1 - first) * share, (1 - first) * (1 - share))
        self.grid = np.stack(parts, axis=-1)
        x = self.grid.reshape(-1, 3).T
        everywhere = np.ones(x.shape[1])
        t, _ = boil_unsplit(system, x, np.log(pressure_kPa) * everywhere, start_K * everywhere)
        # Every tie-line crosses the spinodal, so these liquids lead to regions that a mesh misses.
        must_split = ~(scaled_sigma(system.liquid(np.nan_to_num(t, nan=start_K)), x) > 0)
        missed, seeds = np.flatnonzero(must_split), np.hstack([seeds, even_mesh(3, 6).x])
        for _ in range(_SEARCHES):
            on_edge = ~x[:, missed].all(axis=0)
            chosen = [
                part[spread(len(part), _MOST_SEEDS)] for part in (missed[on_edge], missed[~on_edge])
            ]
            seeds = np.hstack([seeds, x[:, np.concatenate(chosen)]])
            self._keep(boiling_gaps(system, pressure_kPa, seeds, np.full(seeds.shape[1], start_K)))
            inside, split = self._split(x)
            missed = np.setdiff1d(np.flatnonzero(must_split), inside)
            missed = missed[~self._is_at_plait(x[:, missed])]
            if not missed.size:
                break
        t[inside] = split[3]
        if not np.isfinite(t).all():
            raise ConvergenceError(
                "The bubble points could not be computed. Check the parameters, and the constants "
                "and units of the vapour pressures."
            )
        self.bubble_K = t.reshape(_NODES, _NODES)
        self.converged = self.gaps.converged and not missed.size

    def _keep(self, gaps: BoilingGaps) -> None:
        """As strips between neighbouring tie-lines, each side a row of liquids, vapour and T."""
        self.gaps = gaps
        strips = [np.zeros((0, 2, 10))]
        for region in gaps.regions:
            table = np.column_stack(
                [region.liquids.reshape(-1, 6), region.vapours, region.temperatures_K]
            )
            table = table[(table[:, :3] != table[:, 3:6]).any(axis=1)]
            strips.append(np.stack([table[:-1], table[1:]], axis=1))
        self._strips = np.concatenate(strips)
        first, second = self._strips[..., :3], self._strips[..., 3:6]
        mixed = np.cross(first, second[:, ::-1]).sum(axis=1, keepdims=True)
        self._normals = np.concatenate([np.cross(first, second), mixed], axis=1)
        ends = self._strips.sum(axis=1) + ABSENT
        # Whether a feed lies beyond an end shows best in the component that is scarcest there.
        ratios = ends[:, :3] / ends[:, 3:6]
        self._scarce = np.stack([ratios.argmin(axis=1), ratios.argmax(axis=1)])
        self._to_amounts = np.linalg.pinv(gaps.triangles.liquids.mT)

    def _is_at_plait(self, x: Array) -> Array:
        """There the spinodal touches the binodal, which is drawn with straight steps."""
        lines = np.concatenate([np.zeros((0, 2, 3)), *(r.liquids for r in self.gaps.regions)])
        short = lines[np.abs(lines[:, 0] - lines[:, 1]).max(axis=1) < 0.1].reshape(-1, 3)
        return np.asarray((np.abs(short[:, :, None] - x).max(axis=1) < 0.03).any(axis=0))

    def _split(self, x: Array) -> tuple[Array, Array]:
        """Which of the (3, F) feeds boil as several liquids; and y and T of those, as 4 rows."""
        # A feed on an edge is judged just inside it, where no component's test is 0 against 0.
        x = np.maximum(x, ABSENT)
        sides = self._normals @ x
        strips, feeds = np.nonzero((sides[:, 0] * sides[:, 1] <= 0) & (sides[:, 0] != sides[:, 1]))
        # Between the two tie-lines, the side on which a feed lies is a quadratic with one root.
        before, after, mixed = sides[strips, :, feeds].T
        before, after, mixed = np.abs(before), np.abs(after), mixed * np.sign(before - after)
        root = np.sqrt(mixed**2 + 4 * before * after) + np.abs(mixed)
        weights = np.where(mixed >= 0, [2 * after, root], [root, 2 * before]).T
        lines = (self._strips[strips] * weights[..., None]).sum(axis=1).T / weights.sum(axis=1)
        (first, second), each = self._scarce[:, strips], np.arange(len(feeds))
        on = (x[first, feeds] >= lines[first, each]) & (x[second, feeds] >= lines[3 + second, each])
        feeds, found = feeds[on], lines[6:, on]
        if len(self._to_amounts):
            three = self.gaps.triangles
            which, inside = np.nonzero((self._to_amounts @ x >= 0).all(axis=1))
            own = np.vstack([three.vapours.T, three.temperatures_K])[:, which]
            feeds, found = np.concatenate([feeds, inside]), np.hstack([found, own])
        return feeds, found

    def _read(self, values: Array, x: Array) -> Array:
        """Between the nodes of the grid, linearly in x, as a trace acts."""
        shares = np.nan_to_num(np.stack([x[0], x[1] / (x[1] + x[2] + ABSENT**2)]))
        places = np.interp(shares, _SHARES, np.arange(_NODES))
        nodes = np.minimum(places.astype(int), _NODES - 2)
        (row, column), (down, right) = nodes, places - nodes
        near, far = (
            values[r, column] * (1 - right) + values[r, column + 1] * right for r in (row, row + 1)
        )
        return np.asarray(near + down * (far - near))

    def k_values(self, x: Array) -> Array:
        """y/x of (3, F) overall liquids, in which no fraction is quite 0."""
        k = np.exp(unsplit_volatility(self.system, x, self._read(self.bubble_K, x)))
        k /= (k * x).sum(axis=0)
        if self.gaps.regions:
            inside, split = self._split(x)
            k[:, inside] = split[:3] / x[:, inside]
        return np.asarray(k)

    @quietly
    def bubble_temperatures(self, x: Array) -> Array:
        ln_p = np.full(x.shape[1], np.log(self.pressure_kPa))
        t, _ = boil_unsplit(self.system, x, ln_p, self._read(self.bubble_K, x))
        inside, split = self._split(x)
        t[inside] = split[3]
        return t

    @quietly
    def dew_temperatures(self, y: Array) -> Array:
        """A drop starts from each pure liquid. If no liquid splits, one start finds the same."""
        starts = np.eye(3)[:, :, None] * 50 + y[:, None] if self.gaps.regions else y[:, None]
        starts = starts * (y > 0)[:, None]
        count = starts.shape[1]
        drops, t = (starts / starts.sum(axis=0)).reshape(3, -1), self._read(self.bubble_K, y)
        found = nearest_dew_temperatures(
            self.system, np.tile(y, count), self.pressure_kPa, drops, np.tile(t, count)
        )
        return np.asarray(np.fmax.reduce(found.reshape(count, -1)))

    @cached_property
    def dew_K(self) -> Array:
        """On the grid; NaN where none was found."""
        return self.dew_temperatures(self.grid.reshape(-1, 3).T).reshape(_NODES, _NODES)
