"""What the Newton solvers share. They all work on ln x, so that traces keep their digits."""

import numpy as np

from gmcal.numerics.arrays import ABSENT, Array

# Below this a Newton step is taken untested, as what it leaves is about its square.
FINAL_STEP = 1e-7

_LN_MINOR = np.log(0.01)
_LARGEST_GROWTH = 1.5


def log_fractions(x: Array) -> Array:
    logs: Array = np.log(np.maximum(x, ABSENT))
    return logs


def rounding(ln_gamma: Array) -> Array:
    """The noise in an energy or a potential, for each member of the batch on the last axis."""
    largest = np.abs(ln_gamma).max(axis=tuple(range(ln_gamma.ndim - 1)))
    return np.asarray(np.minimum(1e-14 * (1 + largest), 1e-10))


def advance(ln_x: Array, step: Array) -> Array:
    """Take the step, except that a trace grows at most to a minor fraction at one go."""
    moved: Array = np.minimum(ln_x + step, np.maximum(ln_x + _LARGEST_GROWTH, _LN_MINOR))
    return moved


def stride(x: Array, step: Array) -> Array:
    """The length of a step in ln x, in the metric in which x ln x has unit curvature."""
    length: Array = np.sqrt((x * step * step).sum(axis=0))
    return length
