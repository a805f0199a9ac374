"""A ternary diagram, equilateral or right-angled."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF

from gmcal.gui.render.canvas import SMALL, Canvas
from gmcal.gui.render.floor import paint_edges, paint_grid, paint_names
from gmcal.gui.render.frame import Frame, Viewpoint, paint_field, paint_marks, with_value
from gmcal.numerics.arrays import Array
from gmcal.numerics.contours import are_inside
from gmcal.views.figure import Text, Triangle

_ABOVE, _BELOW = 26.0, 46.0
_ROOMY_SIDE = 340.0
# Between a text and the edges, or the point that it names.
_CLEARANCE = 6.0


def _moved_inside(canvas: Canvas, triangle: Triangle, text: Text, side: float) -> Text:
    """To the nearest place that is clear of the edges and of its point, by choice on its side."""
    if not (text.keeps_inside and len(text.points) and np.isfinite(text.points[0]).all()):
        return text
    half = (np.array([canvas.width_of(text.text, SMALL), SMALL]) / 2 + _CLEARANCE) / side
    angles = np.arctan2(*text.towards[::-1]) + np.radians([0, 180, 90, -90, 45, -45, 135, -135])
    sides = np.column_stack([np.cos(angles), np.sin(angles)])
    beside = sides / np.abs(sides).max(axis=1, keepdims=True) * (half + 2 / side)
    point = triangle.to_plane(text.points[0])
    inward = point + np.linspace(0, 1, 25)[:, None] * (triangle.corners.mean(axis=0) - point)
    box = half * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    for centre in (inward[:, None] + beside).reshape(-1, 2):
        is_clear = (np.abs(centre - point) >= half).any()
        if is_clear and are_inside(triangle.corners, centre + box).all():
            return replace(text, points=np.array([triangle.from_plane(centre)]), towards=(0, 0))
    return text


def paint_triangle(canvas: Canvas, triangle: Triangle, area: QRectF, view: Viewpoint) -> Frame:
    tallness = triangle.corners[:, 1].max()
    beside = 62.0 if triangle.right_angled else 28.0
    side = min(area.width() - beside - 28, (area.height() - _ABOVE - _BELOW) / tallness)
    side = max(side, 20.0)
    left = area.center().x() + (beside - 28 - side) / 2
    bottom = area.center().y() + (_ABOVE - _BELOW + side * tallness) / 2
    origin = view.magnify(np.array([left, bottom]), area)
    scale = side * view.zoom * np.array([1, -1])

    def project(points: Array) -> Array:
        return np.asarray(origin + triangle.to_plane(points) * scale)

    corners = project(np.eye(3))
    with canvas.clipped(area):
        if triangle.field:
            paint_field(canvas, triangle.field, project)
        else:
            paint_grid(canvas, triangle, project, 10 if view.zoom < 4 else 100)
        paint_edges(canvas, triangle, corners, area)
        paint_names(canvas, list(triangle.names), corners, area)
    marks = [
        _moved_inside(canvas, triangle, mark, side * view.zoom) if isinstance(mark, Text) else mark
        for mark in triangle.marks
        if not (isinstance(mark, Text) and mark.is_spare and side * view.zoom < _ROOMY_SIDE)
    ]
    paint_marks(canvas, marks, project, area)
    return Frame(
        triangle,
        area,
        project,
        lambda place: triangle.from_plane((place - origin) / scale),
        with_value(triangle.describe, triangle.field),
    )
