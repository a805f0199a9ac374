"""A quantity sampled on a grid, and the bands of colour that show it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import contourpy
import numpy as np

from gmcal.numerics.arrays import Array
from gmcal.numerics.contours import zero_curves
from gmcal.views.axes import Axis

MOST_BANDS = 16


def joined(parts: Iterable[Array], width: int = 2) -> Array:
    """Lines of points as one array, with a row of NaN after each. `width` serves if none."""
    rows = [row for part in parts for row in (part, np.full((1, part.shape[1]), np.nan))]
    return np.concatenate(rows) if rows else np.zeros((0, width))


def region(grid: Array, values: Array, low: float, high: float) -> Array:
    """The rings that enclose low < value ≤ high on a (rows, columns, 2 or 3) grid of points."""
    generator = contourpy.contour_generator(
        grid[..., 0], grid[..., 1], values, fill_type=contourpy.FillType.ChunkCombinedOffset
    )
    (points,), (offsets,) = generator.filled(low, high)  # type: ignore[misc]
    if points is None or offsets is None:
        return np.zeros((0, grid.shape[2]))
    rings = np.insert(points, offsets[1:].astype(int), np.nan, axis=0)
    return rings if grid.shape[2] == 2 else np.column_stack([rings, 1 - rings.sum(axis=1)])


def zero_lines(grid: Array, values: Array) -> Array:
    """Where the values are 0 on a (rows, columns, 3) grid of compositions."""
    lines = joined(zero_curves(grid[..., 0], grid[..., 1], values))
    return np.column_stack([lines, 1 - lines.sum(axis=1)])


@dataclass(frozen=True, eq=False)
class ColourScale:
    """Bands between round values of an axis. If `signed`, those below zero are in alarm colours."""

    axis: Axis
    signed: bool = False

    @cached_property
    def levels(self) -> Array:
        """The edges of the bands, from one end of the axis to the other."""
        axis = self.axis
        for most in range(MOST_BANDS - 3, 1, -1):
            inner = axis.scale.ticks(axis.low, axis.high, most)
            if len(inner) < MOST_BANDS - 1:
                break
        inner = np.append(inner, [0.0] * self.signed)
        return np.unique([axis.low, *inner[(inner > axis.low) & (inner < axis.high)], axis.high])


@dataclass(frozen=True, eq=False)
class Field:
    """`values` on a (rows, columns, coordinates) grid. `at` gives the exact value at any point."""

    grid: Array
    values: Array
    colours: ColourScale
    label: str
    at: Callable[[Array], float]

    @cached_property
    def layers(self) -> list[Array]:
        """For each band, all that lies in it or above. Laid in order, they leave no seams."""
        floors = [-np.inf, *self.colours.levels[1:-1]]
        return [region(self.grid, self.values, floor, np.inf) for floor in floors]
