"""What the maps of NRTL share: the plane of τ, and the open system's pairs on it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gmcal.equilibrium.maps.family import Family
from gmcal.equilibrium.miscibility import miscibility_map
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.validation.finding import celsius
from gmcal.views import styles
from gmcal.views.axes import Axis, number
from gmcal.views.field import joined
from gmcal.views.figure import Trace, subscript
from gmcal.views.styles import Style
from gmcal.views.view import NothingToDraw, Options
from gmcal.views.words import numbered

GROUP = "Boundary"
_USUAL = (-6.0, 12.0)
_WIDEST = (-18.0, 30.0)
_STEP = 6.0
# With a larger α, exp(−α τ) changes too fast for the maps' grids.
LARGEST_ALPHA = 1.0


@dataclass(frozen=True, eq=False)
class PlacedPair:
    """One of the system's pairs, at the temperature at which it is shown."""

    pair: tuple[int, int]
    taus: Array
    family: Family
    name: str
    style: Style

    def mark(self, point: Array, family: Family) -> Trace:
        """Hollow on the map of another family than its own, which says nothing of it."""
        if family == self.family:
            return Trace(point[None], self.style, self.name)
        label = f"{self.name}, whose {family_title(self.family).replace(' = ', ' is ')}"
        return Trace(point[None], replace(self.style, hollow=True), label)

    def notes(self, limits: tuple[float, float]) -> list[str]:
        if limits[0] <= self.taus.min() and self.taus.max() <= limits[1]:
            return []
        return [f"{self.name} lies off the map, at ({', '.join(map(number, self.taus))})."]


def pair_taus(system: System, pair: tuple[int, int], temperature_K: Array | float) -> Array:
    i, j = pair
    taus = np.stack([system.model.tau(*both, temperature_K) for both in ((i, j), (j, i))], -1)
    if not np.isfinite(taus).all():
        raise NothingToDraw("τ overflows with these parameters. Check their units and signs.")
    return taus


def placed(system: System, pair: tuple[int, int], temperature_K: float | None = None) -> PlacedPair:
    model, (i, j), at = system.model, pair, temperature_K or system.typical_temperature_K
    factors = model.values.get(f"F{i + 1}", 1.0), model.values.get(f"F{j + 1}", 1.0)
    first, second = float(model.alpha(i, j, at)), float(model.alpha(j, i, at))
    return PlacedPair(
        pair,
        pair_taus(system, pair, at),
        Family(first if first == second else (first, second), factors),
        numbered(system, pair) if system.size > 2 else f"τ at {celsius(at)}",
        replace(styles.nth_points(system.all_pairs.index(pair) + 1), size=11),
    )


def pair_labels(system: System) -> list[str]:
    return [numbered(system, pair) for pair in system.all_pairs] if system.size > 2 else []


def chosen_pair(system: System, options: Options) -> tuple[int, int]:
    index = options.point or 0
    return system.all_pairs[index if index < len(system.all_pairs) else 0]


def family_shown(own: Family, options: Options) -> Family:
    family = own if options.alpha is None else replace(own, alpha=options.alpha)
    if not np.abs(family.alpha).max() <= LARGEST_ALPHA:
        raise NothingToDraw(
            f"This map is drawn for α from −{LARGEST_ALPHA:g} to {LARGEST_ALPHA:g}, "
            f"not for {family_title(family)}."
        )
    return family


def family_title(family: Family) -> str:
    title = f"α = {' and '.join(map(number, np.atleast_1d(family.alpha)))}"
    if family.factors != (1.0, 1.0):
        title += f", F = {number(family.factors[0], 3)} and {number(family.factors[1], 3)}"
    return title


def tau_limits(taus: Array) -> tuple[float, float]:
    """In coarse steps, so that the map holds still while a point moves."""
    low = min(_USUAL[0], _STEP * math.floor(max(taus.min(), _WIDEST[0]) / _STEP))
    return low, max(_USUAL[1], _STEP * math.ceil(min(taus.max(), _WIDEST[1]) / _STEP))


def tau_axes(pairs: list[tuple[int, int]], limits: tuple[float, float]) -> tuple[Axis, Axis]:
    (i, j), *others = pairs
    across, up = ("ij", "ji") if others else (subscript(i, j), subscript(j, i))
    return Axis("τ" + across, *limits), Axis("τ" + up, *limits)


def gap_lines(family: Family, limits: tuple[float, float], rough: bool) -> tuple[Array, Array]:
    """Where a first gap opens, and a second."""
    found = miscibility_map(family.alpha, limits, family.factors, rough=rough)
    return joined(found.boundary), joined(found.two_gap_boundary)
