"""The roots of Peng and Robinson's cubic, and the Gibbs energy on them.

With A = aP/(RT)², B = bP/RT and the free volume Y = Z − B, `energy` is the residual Gibbs energy
at any volume. The equation of state says that it is stationary in Y, so the stable root is simply
its least value.
"""

import math

import numpy as np

from gmcal.numerics.arrays import Array, quietly
from gmcal.numerics.expression import Number, log
from gmcal.numerics.interval import Interval

_ROOT_2 = math.sqrt(2)
# v/b at the critical point. Where there are three roots, it lies between the outer two.
CRITICAL_VOLUME = 1 + math.cbrt(4 - 2 * _ROOT_2) + math.cbrt(4 + 2 * _ROOT_2)
# A and B there: the paper rounds them to 0.45724 and 0.07780.
OMEGA_B = 1 / (3 * CRITICAL_VOLUME + 1)
OMEGA_A = (1 - OMEGA_B) ** 2 / 3 + 3 * OMEGA_B**2 + 2 * OMEGA_B
# A computed root is proved to lie within this share of a true one.
_ROOT_ERROR = 1e-11


def energy(ratio: Number, b: Number, y: Number) -> Number:
    """g − g(ideal gas) over RT, where `ratio` is A/B."""
    spread = (y + (2 + _ROOT_2) * b) / (y + (2 - _ROOT_2) * b)
    return y + b - 1 - log(y) - ratio * log(spread) / (2 * _ROOT_2)


@quietly
def free_volumes(ratio: Array, b: Array) -> tuple[Array, Array]:
    """The least and the greatest positive root of Y³ + (4B − 1) Y² + (A − 4B + 2B²) Y − 2B²."""
    c2, c1, c0 = 4 * b - 1, b * (ratio - 4 + 2 * b), -2 * b * b
    p, r = (c2 * c2 - 3 * c1) / 9, (c2 * (2 * c2 * c2 - 9 * c1) + 27 * c0) / 54
    excess, size = r * r - p * p * p, np.sqrt(p)
    one = -np.copysign(np.cbrt(np.abs(r) + np.sqrt(excess)), r)
    three = 2 * size * np.cos(np.arccos(np.clip(-r / (p * size), -1, 1)) / 3)
    light = np.where(excess > 0, one + p / one, three) - c2 / 3
    for _ in range(2):
        step = (((light + c2) * light + c1) * light + c0) / ((3 * light + 2 * c2) * light + c1)
        light = np.where(np.abs(step) < 1e-3 * light, light - step, light)
    # The other two follow from their product and sum, each in the form that cancels no digits.
    product = -c0 / light
    total = np.where(light * light > product, (c1 - product) / light, -c2 - light)
    dense = 2 * product / (total + np.sqrt(total * total - 4 * product))
    return np.where((dense > 0) & (dense < light), dense, light), light


@quietly
def least_energy(ratio: Array, b: Array) -> Array:
    """A proved lower bound of `energy` over all volumes, rounding included; NaN if there is none.

    A change of sign encloses one root, and dividing it out encloses the other two.
    """
    one, two, four = Interval(1.0), Interval(2.0), Interval(4.0)
    q, size, root = Interval(ratio), Interval(b), two.sqrt()
    c2, c1, c0 = four * size - one, size * (q - four + two * size), -two * size.square()

    def cubic(y: Interval) -> Interval:
        return ((y + c2) * y + c1) * y + c0

    def level(y: Interval) -> Array:
        spread = (y + (two + root) * size) / (y + (two - root) * size)
        return (y + size - one - y.log() - q * spread.log() / (two * root)).low

    light = free_volumes(ratio, b)[1]
    first = Interval(light * (1 - _ROOT_ERROR), light * (1 + _ROOT_ERROR))
    is_held = (cubic(Interval(first.low)).high < 0) & (cubic(Interval(first.high)).low > 0)
    product = -c0 / first
    sums = (c1 - product) / first, -c2 - first
    total = Interval(np.maximum(sums[0].low, sums[1].low), np.minimum(sums[0].high, sums[1].high))
    square = total.square() - four * product
    larger = (total + Interval(np.maximum(square.low, 0), square.high).sqrt()) / two
    others = np.minimum(level(larger), level(product / larger))
    is_alone = (square.high < 0) | (total.high < 0)
    least = np.where(is_alone, level(first), np.minimum(level(first), others))
    return np.where(is_held & (b > 0), least, np.nan)
