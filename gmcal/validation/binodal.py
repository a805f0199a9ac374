"""How far measured liquids lie from the model's binodal, as a mole fraction."""

from collections.abc import Sequence

import numpy as np

from gmcal.equilibrium.binary import BinaryDiagram
from gmcal.equilibrium.ternary import TernaryDiagram
from gmcal.numerics.arrays import Array

# On a binary's diagram this many kelvins count as much as the whole range of x, so that the flat
# top of a gap is judged by temperature and its steep sides by composition.
SPAN_K = 100.0


def distances(points: Array, curves: Sequence[Array]) -> Array:
    """From each of (n, d) points to the nearest of the broken lines; NaN if there is none."""
    nearest = np.full(len(points), np.nan)
    for curve in (curve for curve in curves if len(curve) > 1):
        steps, offsets = np.diff(curve, axis=0), points[:, None] - curve[:-1]
        shares = (offsets * steps).sum(axis=2) / np.maximum((steps**2).sum(axis=1), 1e-300)
        misses = offsets - np.clip(shares, 0, 1)[..., None] * steps
        nearest = np.fmin(nearest, np.linalg.norm(misses, axis=2).min(axis=1))
    return nearest


def from_binary_binodal(diagram: BinaryDiagram, x1: Array, temperatures_K: Array) -> Array:
    curves = [
        np.column_stack([side, band.temperature_K / SPAN_K])
        for band in diagram.regions
        for side in (band.low, band.high)
    ]
    return distances(np.column_stack([x1, temperatures_K / SPAN_K]), curves)


def from_each_region(diagram: TernaryDiagram, x: Array) -> Array:
    """As (regions, points), measured in the triangle of side 1."""
    each = [distances(x, list(region.binodal.swapaxes(0, 1))) for region in diagram.regions]
    return np.asarray(np.reshape(each, (-1, len(x))) / np.sqrt(2))
