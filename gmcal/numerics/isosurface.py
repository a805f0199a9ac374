"""The surface on which a function of three variables is zero, as a mesh of triangles."""

from itertools import product

import numpy as np

from gmcal.numerics.arrays import Array


def zero_surface(field: Array) -> tuple[Array, Array]:
    """(N, 3) vertices, in fractional indices of the field, and (M, 3) triangles of them.

    This is Gibson's surface net. Each cell that the surface crosses has a vertex, at the mean of
    the crossings of its edges, and the four cells round a crossed edge make two triangles.
    """
    # Cells of no thickness carry the surface out to the walls.
    field = np.pad(field, 1, mode="edge")
    cells = np.array(field.shape) - 1
    corners, crossings = [], []
    for axis, step in enumerate(np.eye(3, dtype=int)):
        start = np.argwhere(np.diff(field < 0, axis=axis))
        before, after = field[tuple(start.T)], field[tuple((start + step).T)]
        crossing = start + np.outer(before / (before - after), step)
        sideways = np.delete(np.eye(3, dtype=int), axis, axis=0)
        around = start[:, None] - np.array(list(product((0, 1), repeat=2))) @ sideways
        is_inside = ((around >= 0) & (around < cells)).all(axis=(1, 2))
        # All the triangles are wound one way, as seen from the negative side.
        is_turned = (before < 0) != (axis == 1)
        around[is_turned] = around[is_turned][:, [0, 2, 1, 3]]
        corners.append(np.ravel_multi_index(tuple(around[is_inside].T), tuple(cells)).T.ravel())
        crossings.append(np.repeat(crossing[is_inside], 4, axis=0))
    _, vertex = np.unique(np.concatenate(corners), return_inverse=True)
    sums = np.stack([np.bincount(vertex, column) for column in np.vstack(crossings).T], axis=1)
    vertices = np.clip(sums / np.bincount(vertex)[:, None] - 1, 0, cells - 2)
    return vertices, vertex.reshape(-1, 4)[:, [[0, 1, 2], [1, 3, 2]]].reshape(-1, 3)


def vertex_normals(points: Array, triangles: Array) -> Array:
    """The sum of those of the triangles round each point; not of unit length."""
    first, second, third = points[triangles.T]
    normals = np.cross(second - first, third - first).repeat(3, axis=0)
    return np.stack([np.bincount(triangles.ravel(), n, len(points)) for n in normals.T], axis=1)
