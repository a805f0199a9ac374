"""Array conventions.

Solvers keep the batch on the last axis, so that a matrix entry or one mole fraction is a
contiguous vector. Results meant for people put the composition last.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np
import numpy.typing as npt

Array: TypeAlias = npt.NDArray[Any]
# An absent component is carried as this trace: one code then serves the edges too.
ABSENT = 1e-100

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def quietly(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Silence numpy's floating-point warnings, for code that checks for inf and NaN itself."""

    @wraps(function)
    def quiet(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        with np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return quiet


def x_log_x(x: Array) -> Array:
    """x ln x, with its limit of 0 at x = 0."""
    product: Array = x * np.log(np.where(x > 0, x, 1.0))
    return product


def log_sum(logs: Array, axis: int = 0) -> Array:
    """ln Σ exp(logs), with no overflow."""
    top = logs.max(axis=axis, keepdims=True)
    total: Array = np.log(np.exp(logs - top).sum(axis=axis)) + top.squeeze(axis)
    return total


def normalise_logs(logs: Array) -> Array:
    """Shift logarithms so that their exponentials add up to 1 along the first axis."""
    normalised: Array = logs - log_sum(logs)
    return normalised


def two_fractions(logit: Array) -> Array:
    """The pair (x, 1 − x) from ln(x / (1 − x)), each to full relative precision."""
    return np.stack([1 / (1 + np.exp(-logit)), 1 / (1 + np.exp(logit))])


def spread(count: int, most: int) -> Array:
    """At most `most` evenly spread indices, the first and the last among them."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def distinct(points: Array, tolerance: float) -> list[int]:
    """Indices of the rows that differ from every earlier kept row by more than the tolerance."""
    kept: list[int] = []
    flat = points.reshape(len(points), -1) if len(points) else points
    for index, point in enumerate(flat):
        if not kept or np.abs(flat[kept] - point).max(axis=1).min() > tolerance:
            kept.append(index)
    return kept
