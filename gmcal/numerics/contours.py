"""Fields sampled on a rectangular grid, with rows along y and columns along x."""

import contourpy
import numpy as np

from gmcal.numerics.arrays import Array


def zero_curves(x: Array, y: Array, field: Array) -> list[Array]:
    """The curves field = 0, each a (points, 2) array. They stop where the field is not finite."""
    generator = contourpy.contour_generator(x, y, field, line_type=contourpy.LineType.Separate)
    return [np.asarray(line) for line in generator.lines(0.0)]


def grid_minima(candidates: Array, field: Array) -> tuple[Array, Array]:
    """Rows and columns of the finite candidates that are local minima of the field."""
    rows, columns = np.nonzero(np.isfinite(candidates))
    padded = np.pad(field, 1, constant_values=np.inf)
    lowest = np.ones(len(rows), dtype=bool)
    for down, right in np.ndindex(3, 3):
        lowest &= field[rows, columns] <= padded[rows + down, columns + right]
    return rows[lowest], columns[lowest]


def are_inside(polygon: Array, points: Array) -> Array:
    """Which of the (m, 2) points a ray crosses the (k, 2) polygon an odd number of times from."""
    start, end = polygon[:, None] - points, np.roll(polygon, -1, axis=0)[:, None] - points
    straddles = (start[..., 1] > 0) != (end[..., 1] > 0)
    turn = start[..., 0] * end[..., 1] - start[..., 1] * end[..., 0]
    crossings = straddles & ((turn > 0) == (end[..., 1] > start[..., 1]))
    return np.asarray(crossings.sum(axis=0) % 2 == 1)
