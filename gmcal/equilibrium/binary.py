"""A binary over temperature: binodal, spinodal, critical points and closed loops."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Literal

import numpy as np

from gmcal.equilibrium.gaps import PairState, curvature_dips, curvature_slopes_recipe, pair_states
from gmcal.equilibrium.tangent import METASTABLE, deepest, tangent_plane
from gmcal.models import Model
from gmcal.models.liquid import Symbols
from gmcal.numerics.arrays import Array, distinct, quietly, two_fractions
from gmcal.numerics.expression import Node

if TYPE_CHECKING:
    from gmcal.equilibrium.melting import MeltingDiagram

_SCAN_TEMPERATURES = 161
_DIAGRAM_TEMPERATURES = 81
# Where the binodal is sampled beside a critical point, in steps of the even grid. Its width goes
# as the root of the distance, so these give even steps in x.
_APPROACH = 3 * (np.arange(1, 13) / 12) ** 2


@dataclass(frozen=True)
class CriticalPoint:
    kind: Literal["UCST", "LCST"]
    temperature_K: float
    x1: float


@dataclass(frozen=True, eq=False)
class Band:
    """The stretch from x1 = `low` to `high` at each rising temperature.

    It has no width at a critical point. Where two gaps join, their bands end and a new one starts.
    """

    temperature_K: Array
    low: Array
    high: Array


@dataclass(frozen=True, eq=False)
class BinaryDiagram:
    """`regions` are bounded by the binodal, `spinodal` by g″ = 0. Both are of the liquid alone."""

    range_K: tuple[float, float]
    temperatures_K: Array
    regions: tuple[Band, ...]
    spinodal: tuple[Band, ...]
    critical_points: tuple[CriticalPoint, ...]
    closed_loop: bool
    converged: bool
    add_solids: "Callable[[], MeltingDiagram] | None" = field(default=None, repr=False)

    @cached_property
    def with_solids(self) -> "MeltingDiagram | None":
        """None with no solid. It is computed on demand, since a fit draws many diagrams."""
        return self.add_solids() if self.add_solids else None

    def gaps_at(self, temperature_K: float) -> Array:
        """Rows (low, high) at one of the sampled `temperatures_K`."""
        rows = [
            (band.low[k], band.high[k])
            for band in self.regions
            for k in np.flatnonzero((band.temperature_K == temperature_K) & (band.high > band.low))
        ]
        return np.array(sorted(rows)).reshape(-1, 2)

    def gap_counts(self) -> tuple[Array, Array]:
        """Every sampled temperature that has a gap, and how many it has."""
        wide = [band.temperature_K[band.high > band.low] for band in self.regions]
        temperatures, counts = np.unique(np.concatenate([[], *wide]), return_counts=True)
        return temperatures, counts


def _critical_recipe(symbols: Symbols) -> list[Node]:
    value, first, second = curvature_slopes_recipe(symbols)
    heating = symbols.by(symbols.temperature)
    return [value, first, second, heating(value), heating(first)]


@quietly
def critical_points(model: Model, low_K: float, high_K: float) -> tuple[CriticalPoint, ...]:
    """Every stable point with g″ = g‴ = 0 in the range, in rising order of temperature."""
    temperatures, spacing = np.linspace(low_K, high_K, _SCAN_TEMPERATURES, retstep=True)
    _, member, u, least = curvature_dips(model.at(temperatures))
    t = temperatures[member]
    rate = model.at(t).evaluate(_critical_recipe, two_fractions(u))[3]
    # Newton's method starts from every dip that could reach zero within two steps of the scan.
    near = np.abs(least) <= 2 * spacing * np.abs(rate)
    t, u = t[near], u[near]
    for _ in range(40):
        value, first, second, rate, twist = model.at(t).evaluate(_critical_recipe, two_fractions(u))
        determinant = first * twist - rate * second
        du, dt = (
            (rate * first - value * twist) / determinant,
            (second * value - first**2) / determinant,
        )
        u, t = u + np.clip(du, -0.5, 0.5), t + np.clip(dt, -2 * spacing, 2 * spacing)
        if not np.any(np.abs(du) + np.abs(dt) > 1e-9):
            break
    found = (np.abs(du) + np.abs(dt) < 1e-6) & (second > 0) & (low_K <= t) & (t <= high_K)
    keep = np.flatnonzero(found)[distinct(np.stack([t, u], axis=1)[found], 1e-4)]
    liquid, x = model.at(t[keep]), two_fractions(u[keep])
    stable = deepest(liquid, tangent_plane(liquid, x))[0] > METASTABLE
    points = [
        CriticalPoint("UCST" if rate[k] > 0 else "LCST", float(t[k]), float(x1))
        for k, x1 in zip(keep[stable], x[0, stable], strict=True)
    ]
    return tuple(sorted(points, key=lambda point: point.temperature_K))


def binary_diagram(
    model: Model, range_K: tuple[float, float], also_at: Array | tuple[float, ...] = ()
) -> BinaryDiagram:
    """The diagram over the range, sampled at the temperatures `also_at` among others."""
    low, high = range_K
    critical = critical_points(model, low, high)
    even, spacing = np.linspace(low, high, _DIAGRAM_TEMPERATURES, retstep=True)
    beside = [
        point.temperature_K + side * spacing * offsets
        for point in critical
        for side, offsets in ((_inwards(point), _APPROACH), (-_inwards(point), _APPROACH[:1]))
    ]
    wanted = np.unique(np.concatenate([even, also_at, *beside]))
    states = _states(model, wanted[(wanted >= low) & (wanted <= high)])
    for _ in range(2):
        states |= _states(model, _where_gaps_join(states, critical))
    regions, loop = _link({t: state.gaps for t, state in states.items()}, critical)
    spinodal, _ = _link({t: state.concave for t, state in states.items()}, critical)
    converged = all(state.converged for state in states.values())
    return BinaryDiagram(
        range_K, np.array(sorted(states)), regions, spinodal, critical, loop, converged
    )


def _inwards(point: CriticalPoint) -> int:
    return -1 if point.kind == "UCST" else 1


def _states(model: Model, temperatures: Array) -> dict[float, PairState]:
    if not temperatures.size:
        return {}
    return dict(zip(temperatures.tolist(), pair_states(model.at(temperatures)), strict=True))


def _where_gaps_join(states: dict[float, PairState], critical: tuple[CriticalPoint, ...]) -> Array:
    """More temperatures wherever the number of gaps changes away from a critical point."""
    extra = [
        np.linspace(cold, warm, 10)[1:-1]
        for cold, warm in pairwise(sorted(states))
        if len(states[cold].gaps) != len(states[warm].gaps)
        and states[cold].converged
        and states[warm].converged
        and not any(cold <= point.temperature_K <= warm for point in critical)
    ]
    return np.concatenate([[], *extra])


def _link(
    stretches: dict[float, Array], critical: tuple[CriticalPoint, ...]
) -> tuple[tuple[Band, ...], bool]:
    """Join overlapping stretches into bands, and tell whether an LCST is joined to a UCST above."""
    bands: list[list[tuple[float, float, float]]] = []
    above_lcst: list[bool] = []
    loop, open_bands, cold = False, list[int](), -np.inf
    for warm in sorted(stretches):
        rows = stretches[warm]
        passed = [point for point in critical if cold <= point.temperature_K <= warm]
        previous = np.array([bands[band][-1][1:] for band in open_bands]).reshape(-1, 2)
        overlap = (previous[:, :1] < rows[:, 1]) & (rows[:, 0] < previous[:, 1:])
        for index in np.flatnonzero(~overlap.any(axis=1)):
            for tip in _tips(passed, "UCST", previous[index]):
                bands[open_bands[index]].append(tip)
                loop |= above_lcst[open_bands[index]]
        continued = []
        for column, (low, high) in zip(overlap.T, rows, strict=True):
            parents = [open_bands[index] for index in np.flatnonzero(column)]
            if len(parents) == 1 and overlap[column].sum() == 1:
                continued.append(parents[0])
            else:
                continued.append(len(bands))
                bands.append([] if parents else _tips(passed, "LCST", np.array([low, high])))
                above_lcst.append(bool(bands[-1]) or any(above_lcst[band] for band in parents))
            bands[continued[-1]].append((warm, low, high))
        open_bands, cold = continued, warm
    return tuple(Band(*np.array(band).T) for band in bands), loop


def _tips(
    points: list[CriticalPoint], kind: str, stretch: Array
) -> list[tuple[float, float, float]]:
    """The critical point, if there is one, at which this narrow stretch closes."""
    margin = stretch[1] - stretch[0]
    return [
        (point.temperature_K, point.x1, point.x1)
        for point in points
        if point.kind == kind and stretch[0] - margin <= point.x1 <= stretch[1] + margin
    ][:1]
