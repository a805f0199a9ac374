"""The outlines of lines and markers."""

import math
from functools import cache
from typing import get_args

import numpy as np
from pyqtgraph.functions import arrayToQPath
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainterPath, QPolygonF

from gmcal.numerics.arrays import Array
from gmcal.views.styles import Marker

# Qt's rasteriser gives up on coordinates much beyond this.
FAR = 2e4
_SPACING = 56.0


def _ring(radii: list[float], count: int, turn: float = 0.0) -> QPolygonF:
    angles = turn + 2 * math.pi * np.arange(count + 1) / count
    reach = np.resize(radii, count + 1)
    return QPolygonF(list(map(QPointF, reach * np.sin(angles), -reach * np.cos(angles))))


@cache
def marker_path(marker: Marker, size: float) -> QPainterPath:
    path, half = QPainterPath(), size / 2
    if marker == "circle":
        path.addEllipse(QPointF(), half, half)
    elif marker == "cross":
        for sign in (1, -1):
            path.moveTo(-half, -half * sign)
            path.lineTo(half, half * sign)
    else:
        radii, count, turn = {
            "square": ([1.25], 4, math.pi / 4),
            "diamond": ([1.15], 4, 0.0),
            "triangle": ([1.25], 3, 0.0),
            "down": ([1.25], 3, math.pi),
            "star": ([1.15, 0.48], 10, 0.0),
        }[marker]
        path.addPolygon(_ring([half * radius for radius in radii], count, turn))
    return path


def line_path(points: Array) -> QPainterPath:
    x, y = np.clip(points, -FAR, FAR).T
    path: QPainterPath = arrayToQPath(np.ascontiguousarray(x), np.ascontiguousarray(y), "finite")
    return path


def spaced(points: Array, marker: Marker) -> Array:
    """Each shape starts at a place of its own, so that curves which run together show all."""
    along = np.cumsum([0, *np.hypot(*np.diff(np.clip(points, -FAR, FAR), axis=0).T)])
    start = _SPACING * (get_args(Marker).index(marker) + 1) / 8
    return np.asarray(points[np.searchsorted(along, np.arange(start, along[-1], _SPACING))])


def arrowheads(points: Array, size: float) -> Array:
    """The outline of one at the middle of each line that is long enough, as rings."""
    rings = [np.zeros((0, 2))]
    for part in np.split(points, np.flatnonzero(np.isnan(points[:, 0]))):
        line = np.clip(part[np.isfinite(part).all(axis=1)], -FAR, FAR)
        along = np.cumsum([0, *np.hypot(*np.diff(line, axis=0).T)])
        if along[-1] > 2 * size:
            places = (along[-1] + np.array([-size, size])) / 2
            tail, tip = np.column_stack([np.interp(places, along, axis) for axis in line.T])
            wing = 0.36 * (tip - tail)[::-1] * [1, -1]
            rings.append(np.array([tip, tail + wing, tail - wing, tip, [np.nan, np.nan]]))
    return np.concatenate(rings)
