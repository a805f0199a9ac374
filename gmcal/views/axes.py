"""Axes: a range, a scale that may bend it, and round ticks."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count

import numpy as np
from numpy.typing import ArrayLike

from gmcal.numerics.arrays import Array, quietly

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float, digits: int = 4) -> str:
    """As a paper prints it: a true minus sign, and powers of ten raised."""
    if not math.isfinite(value):
        return "not finite"
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    if exponent and 0 < int(exponent) < 5:
        mantissa = f"{float(f'{mantissa}e{exponent}'):.0f}"
    elif exponent:
        power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
        mantissa = mantissa[:-1] + power if mantissa in ("1", "-1") else f"{mantissa}×{power}"
    return mantissa.replace("-", "−")


def round_step(span: float, most: int) -> float:
    """The least of 1, 2 or 5 times a power of ten that cuts the span into at most `most` parts."""
    power = 10.0 ** math.floor(math.log10(span / most))
    return next(m * power for m in (1, 2, 5, 10) if m * power * most >= span * (1 - 1e-9))


class Scale:
    """The linear scale. Others override all three of `bend`, `unbend` and `ticks`."""

    def bend(self, values: Array) -> Array:
        return values

    def unbend(self, bent: Array) -> Array:
        return bent

    def ticks(self, low: float, high: float, most: int) -> Array:
        step = round_step(high - low, most)
        return step * np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)

    def labels(self, ticks: Array) -> list[str]:
        steps = np.diff(ticks)
        if len(steps) and np.allclose(steps, steps[0], atol=0) and 9e-6 < steps[0] < 1e4:
            decimals = max(0, -math.floor(math.log10(steps[0]) + 1e-6))
            # Any two ticks are evenly spaced, even 0.001 and 1.
            if np.allclose(ticks.round(decimals), ticks, rtol=1e-9, atol=0):
                return [f"{tick + 0.0:.{decimals}f}".replace("-", "−") for tick in ticks]
        return [number(tick, 9) for tick in ticks]

    def _sparse(self, candidates: Iterable[Array], low: float, high: float, most: int) -> Array:
        """The first set of candidates whose ticks in the range stand far enough apart."""
        room = np.ptp(self.bend(np.array([low, high]))) / most
        for ticks in candidates:
            ticks = ticks[(ticks >= low - 1e-9 * abs(low)) & (ticks <= high + 1e-9 * abs(high))]
            if len(ticks) >= 2 and np.diff(self.bend(ticks)).min() >= 0.8 * room:
                return ticks
        return Scale.ticks(self, low, high, min(most, 4))


def _decades(least: float, greatest: float, origin: int = 0) -> list[Array]:
    """Round numbers that cover the range, in ever sparser sets that all hold 10^origin."""
    return _between(math.floor(math.log10(least)), math.ceil(math.log10(greatest)), origin)


@lru_cache(maxsize=256)
def _between(first_power: int, last_power: int, origin: int) -> list[Array]:
    powers = np.arange(first_power, last_power + 1)
    sets = [np.outer(10.0**powers, parts).ravel() for parts in ((1, 2, 5), (1, 3))]
    return sets + [10.0 ** powers[(powers - origin) % k == 0] for k in (1, 2, 3, 5, 10, 25, 100)]


class Logarithmic(Scale):
    def bend(self, values: Array) -> Array:
        return np.asarray(np.log(values))

    def unbend(self, bent: Array) -> Array:
        return np.asarray(np.exp(bent))

    def ticks(self, low: float, high: float, most: int) -> Array:
        if high < 4 * low:
            return super().ticks(low, high, max(most - 2, 3))
        return self._sparse(_decades(low, high), low, high, most)


class BothEnds(Scale):
    """ln(x/(1 − x)), which spreads out both dilute ends of a mole fraction."""

    def bend(self, values: Array) -> Array:
        return np.asarray(np.log(values / (1 - values)))

    def unbend(self, bent: Array) -> Array:
        return np.asarray(1 / (1 + np.exp(-bent)))

    def ticks(self, low: float, high: float, most: int) -> Array:
        dilute = [ticks[ticks < 0.15] for ticks in _decades(min(low, 1 - high, 0.1), 0.1)]
        sets = [np.concatenate([ticks, [0.5], 1 - ticks[::-1]]) for ticks in dilute]
        ticks = self._sparse(sets, low, high, most)
        return ticks[(ticks > 0) & (ticks < 1)]

    def labels(self, ticks: Array) -> list[str]:
        return [f"1−{number(1 - x, 2)}" if x > 0.99995 else number(x, 6) for x in ticks]


@dataclass(frozen=True)
class Magnified(Scale):
    """Linear within ±`knee`, a power of ten, and logarithmic beyond: zero and its sign show."""

    knee: float

    def bend(self, values: Array) -> Array:
        return np.asarray(np.arcsinh(3 * values / self.knee))

    def unbend(self, bent: Array) -> Array:
        return np.asarray(np.sinh(bent) * self.knee / 3)

    def ticks(self, low: float, high: float, most: int) -> Array:
        reach, first = max(-low, high), round(math.log10(self.knee))
        if reach < 3 * self.knee:
            return super().ticks(low, high, max(most - 2, 2))
        sets = (
            np.concatenate([-ticks[::-1], [0], ticks])
            for kind in range(1, 9)
            for origin in range(first, first + max(kind - 1, 1))
            for ticks in _decades(10.0**origin, max(reach, 10.0**origin), origin)[kind : kind + 1]
        )
        return self._sparse(sets, low, high, most)


LINEAR, LOGARITHMIC, BOTH_ENDS = Scale(), Logarithmic(), BothEnds()


@dataclass(frozen=True)
class Axis:
    """`about` completes the label. An axis that repeats its neighbour's is not `labelled`.

    One that `is_binary_fraction` is a binary's x₁, and can be turned into w₁.
    """

    symbol: str
    low: float
    high: float
    scale: Scale = LINEAR
    unit: str = ""
    about: str = ""
    labelled: bool = True
    is_binary_fraction: bool = False

    @classmethod
    @quietly
    def around(
        cls,
        symbol: str,
        *values: ArrayLike,
        scale: Scale = LINEAR,
        unit: str = "",
        about: str = "",
        margin: float = 0.06,
    ) -> Axis:
        """An axis that holds every value which the scale can show."""
        bent = scale.bend(np.concatenate([[], *(np.ravel(part) for part in values)]))
        bent = bent[np.abs(bent) < (1e300 if scale is LINEAR else 600)]
        low, high = (bent.min(), bent.max()) if bent.size else (0.0, 1.0)
        if high - low <= 1e-9 * max(abs(low), 1e-3):
            half = max(0.05 * abs(low), 0.5)
            low, high = low - half, high + half
        ends = scale.unbend(np.array([low, high]) + np.array([-margin, margin]) * (high - low))
        return cls(symbol, float(ends[0]), float(ends[1]), scale, unit, about)

    @property
    def heading(self) -> str:
        return f"{self.symbol} / {self.unit}" if self.unit else self.symbol

    @property
    def label(self) -> str:
        return f"{self.heading}, {self.about}" if self.about else self.heading

    @quietly
    def position(self, values: ArrayLike) -> Array:
        """0 at the low end and 1 at the high end."""
        low, high = self.scale.bend(np.array([self.low, self.high]))
        return np.asarray((self.scale.bend(np.asarray(values, dtype=float)) - low) / (high - low))

    @quietly
    def value(self, position: ArrayLike) -> Array:
        low, high = self.scale.bend(np.array([self.low, self.high]))
        return self.scale.unbend(low + np.asarray(position) * (high - low))

    def part(self, start: float, stop: float) -> Axis:
        """The stretch between two positions, unless rounding leaves nothing of it."""
        low, high = self.value([start, stop]).tolist()
        return replace(self, low=low, high=high) if low < high else self

    def ticks(self, most: int) -> tuple[Array, list[str]]:
        """Positions and labels of about `most` ticks at most, and two at least."""
        attempts = (self.scale.ticks(self.low, self.high, n) for n in count(max(most, 2)))
        values = next(ticks for ticks in attempts if len(ticks) >= 2)
        return self.position(values), self.scale.labels(values)

    def reading(self, value: float) -> str:
        digits = 8 if self.scale is BOTH_ENDS and value > 0.99 else 4 + bool(self.unit)
        return f"{self.symbol} = {number(value, digits)} {self.unit}".rstrip()


def magnified_around(symbol: str, values: Array, largest_knee: float, margin: float = 0.06) -> Axis:
    """An axis on which the most negative value, however small, stands well clear of zero."""
    values = values[np.abs(values) < 1e100]
    depth, height = -values.min(initial=0.0), values.max(initial=0.0)
    # A dip of under 1e-6 is within the proof's tolerance, and should not look alarming.
    size = depth / 2 if depth > 1e-7 else height / 30
    knee = min(10.0 ** math.floor(math.log10(max(size, 1e-6))), largest_knee)
    ends = -max(depth, knee / 3), max(min(height, 1e7 * knee), knee)
    return Axis.around(symbol, ends, scale=Magnified(knee), margin=margin)
