"""Small linear systems and scalar roots, many at once. A member that fails gives NaN."""

from collections.abc import Callable

import numpy as np

from gmcal.numerics.arrays import Array

# What a pivot is raised to, when it is positive and when it is not.
_LEAST_PIVOT = 1e-12
_LEAST_MIRRORED_PIVOT = 1e-7
_ROOT_ITERATIONS = 60


def solve_definite(matrix: Array, right: Array, *, repair: bool = False) -> Array:
    """Solve (n, n, ...) systems, similar to positive definite ones, for (n, k, ...) right sides.

    No rows are exchanged, so a row of tiny entries keeps its relative precision. With `repair`,
    negative pivots change sign, which turns a Newton step into one that leads downhill.
    """
    size = len(matrix)
    work = np.concatenate([matrix, right], axis=1)
    for k in range(size):
        pivot = work[k, k]
        if repair:
            floor = np.where(pivot > 0, _LEAST_PIVOT, _LEAST_MIRRORED_PIVOT)
            pivot = np.maximum(np.abs(pivot), floor)
        row = work[k, k + 1 :] / pivot
        work[:, k + 1 :] -= work[:, k, None] * row
        work[k, k + 1 :] = row
    return work[:, size:]


def determinants(matrix: Array) -> Array:
    """Of (n, n, batch) matrices. For three rows the formula is far quicker than LAPACK."""
    if len(matrix) != 3:
        return np.asarray(np.linalg.det(matrix.T))
    (a, b, c), (d, e, f), (g, h, i) = matrix
    return np.asarray(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g))


def identities(size: int, batch_shape: tuple[int, ...]) -> Array:
    eye = np.eye(size).reshape(size, size, *(1 for _ in batch_shape))
    return np.broadcast_to(eye, (size, size, *batch_shape))


def solve(matrices: Array, right: Array) -> Array:
    """Solve (batch, n, n) systems for (batch, n) or (batch, n, k) right sides."""
    if right.ndim == 2:
        return solve(matrices, right[..., None])[..., 0]
    try:
        return np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:
        singular = np.linalg.slogdet(matrices).sign == 0
        safe = np.where(singular[:, None, None], np.eye(matrices.shape[1]), matrices)
        return np.where(singular[:, None, None], np.nan, np.linalg.solve(safe, right))


def root_between(
    function: Callable[[Array], tuple[Array, Array]],
    negative: Array,
    positive: Array,
    tolerance: float = 1e-11,
) -> Array:
    """A root between two ends where the function has those signs. It returns value and slope."""
    point: Array = (negative + positive) / 2
    for _ in range(_ROOT_ITERATIONS):
        value, slope = function(point)
        negative = np.where(value < 0, point, negative)
        positive = np.where(value < 0, positive, point)
        newton = point - value / slope
        inside = (newton - negative) * (newton - positive) <= 0
        previous, point = point, np.where(inside, newton, (negative + positive) / 2)
        if not np.any(np.abs(point - previous) > tolerance):
            break
    return point
