"""Interval arithmetic on arrays, rounded outwards.

An end is NaN where nothing is known. NaN spreads through every operation and fails every
comparison, so a bound built from it proves nothing, as it should.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gmcal.numerics.arrays import Array

# The four operations and sqrt are correctly rounded (IEEE 754); exp and log are trusted to
# 4 units in the last place, the bound that numpy's vectorised versions are tested to.
_ARITHMETIC_ERROR = 2 * float(np.finfo(float).eps)
_LIBRARY_ERROR = 8 * float(np.finfo(float).eps)
# Covers underflow, and is large enough that its square is no slow subnormal number.
_UNDERFLOW = 1e-150


class Interval:
    """The sets [low, high], one for each element of the arrays."""

    __slots__ = ("high", "low")

    def __init__(self, low: ArrayLike, high: ArrayLike | None = None) -> None:
        self.low: Array = np.asarray(low)
        self.high: Array = self.low if high is None else np.asarray(high)

    def __getitem__(self, index: Any) -> Interval:
        return Interval(self.low[index], self.high[index])

    @property
    def magnitude(self) -> Array:
        largest: Array = np.maximum(-self.low, self.high)
        return largest

    def __neg__(self) -> Interval:
        return Interval(-self.high, -self.low)

    def __add__(self, other: Interval) -> Interval:
        return _outwards(self.low + other.low, self.high + other.high)

    def __sub__(self, other: Interval) -> Interval:
        return _outwards(self.low - other.high, self.high - other.low)

    def __mul__(self, other: Interval) -> Interval:
        for factor, rest in ((self, other), (other, self)):
            if factor.low.ndim == 0 and factor.low > 0:
                return _outwards(
                    np.minimum(factor.low * rest.low, factor.high * rest.low),
                    np.maximum(factor.low * rest.high, factor.high * rest.high),
                )
        a, b = self.low * other.low, self.low * other.high
        c, d = self.high * other.low, self.high * other.high
        return _outwards(
            np.minimum(np.minimum(a, b), np.minimum(c, d)),
            np.maximum(np.maximum(a, b), np.maximum(c, d)),
        )

    def __truediv__(self, other: Interval) -> Interval:
        unknown = np.where((other.low > 0) | (other.high < 0), 1.0, np.nan)
        return self * _outwards(unknown / other.high, unknown / other.low)

    def square(self) -> Interval:
        nearest = np.maximum(np.maximum(self.low, -self.high), 0.0)
        return _outwards(nearest**2, self.magnitude**2)

    def exp(self) -> Interval:
        return _outwards(np.exp(self.low), np.exp(self.high), _LIBRARY_ERROR)

    def log(self) -> Interval:
        return _outwards(np.log(self.low), np.log(self.high), _LIBRARY_ERROR)

    def sqrt(self) -> Interval:
        return _outwards(np.sqrt(self.low), np.sqrt(self.high))

    def fraction(self) -> Interval:
        """For a value that is known to lie between 0 and 1."""
        return Interval(np.fmax(self.low, 0.0), np.fmin(self.high, 1.0))

    def provided(self, positive: Interval) -> Interval:
        unknown = np.where(positive.low > 0, 0.0, np.nan)
        return Interval(self.low + unknown, self.high + unknown)


def _outwards(low: Array, high: Array, error: float = _ARITHMETIC_ERROR) -> Interval:
    return Interval(
        low - (np.abs(low) * error + _UNDERFLOW), high + (np.abs(high) * error + _UNDERFLOW)
    )
