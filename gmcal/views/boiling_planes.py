"""The tangent plane at each bubble point, and how far either phase dips below it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from gmcal.equilibrium.boiling import bubble_pressures
from gmcal.equilibrium.tangent import deepest_among, tangent_plane
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import ABSENT, Array, quietly
from gmcal.numerics.simplex import lattice
from gmcal.system import System
from gmcal.system.phases import vapour_of
from gmcal.views.axes import number
from gmcal.views.vapours import Row, measured_rows
from gmcal.views.view import NothingToDraw
from gmcal.views.words import NOT_FINITE

# The negative differences are added up on this grid, as those of a tie-line's plane are.
_DIVISIONS = 100
_NOISE = 1e-9


@dataclass(frozen=True, eq=False)
class BoilingPlane:
    """`plane` is tangent to the liquid at the row's composition; where two liquids were measured,
    to those into which the model splits their midpoint. `y` is the vapour that comes nearest to it,
    at the height `gap`. `largest` is the deepest dip of either phase, `at` its place."""

    row: Row
    phases: Phases
    plane: Array
    y: Array
    gap: float
    largest: float
    at: Array
    dips_in_vapour: bool

    @property
    def miss(self) -> float:
        """A vapour that stays above the plane is as wrong as one that dips below it."""
        return max(-self.largest, self.gap)

    def distance(self, phase: int, x: Array) -> Array:
        """Of the liquid, 0, or of the vapour, 1, at (n, F) compositions."""
        return np.asarray(self.phases.members[phase].gibbs(x) - self.plane @ x)

    def lower(self, x: Array) -> Array:
        return np.minimum(self.distance(0, x), self.distance(1, x))

    @property
    def sums(self) -> str:
        grid = lattice(len(self.y), _DIVISIONS) / _DIVISIONS
        values = self.lower(grid[:, ~grid[self.row.x == 0].any(axis=0)])
        total = float(values[values < -_NOISE].sum())
        return f"sum of negative differences {number(total, 3)}, largest {number(self.largest, 3)}"


def mixture_rows(system: System) -> list[Row]:
    """A pure liquid has no tangent."""
    return [row for row in measured_rows(system) if row.x.max() < 1]


@lru_cache(maxsize=4)
def measured_planes(system: System) -> list[BoilingPlane]:
    return planes_at(system, mixture_rows(system))


@quietly
def planes_at(system: System, rows: list[Row]) -> list[BoilingPlane]:
    x = np.transpose([row.x for row in rows])
    t, p = np.transpose([(row.temperature_K, row.pressure_kPa) for row in rows])
    phases = Phases(system.liquid(t), vapour_of(system, t, p))
    planes = tangent_plane(phases.liquid, x)
    if (two := np.flatnonzero([len(row.liquids) > 1 for row in rows])).size:
        splits = bubble_pressures(system, x[:, two], t[two]).splits
        planes[:, two] = np.where(splits.converged, splits.plane.T, np.nan)
    planes = np.where(x > 0, planes, np.log(ABSENT))
    if not np.isfinite(planes).all():
        raise NothingToDraw(NOT_FINITE)
    depth, ln_at, which = deepest_among(phases, planes, x[:, None])
    gap, ln_y = phases.rivals[0].lowest(planes) or (depth, ln_at)
    depth, gap = (np.where(np.abs(values) < _NOISE, 0.0, values) for values in (depth, gap))
    y, at = (np.exp(ln) * (x > 0) for ln in (ln_y, ln_at))
    return [
        BoilingPlane(
            row,
            Phases(system.liquid(float(t[k])), vapour_of(system, t[k], p[k])),
            planes[:, k],
            y[:, k],
            float(gap[k]),
            min(float(depth[k]), 0.0),
            at[:, k],
            bool(which[k]),
        )
        for k, row in enumerate(rows)
    ]
