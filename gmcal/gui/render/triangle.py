"""A ternary diagram, equilateral or right-angled."""

import numpy as np
from PySide6.QtCore import QRectF

from gmcal.gui.render.canvas import Canvas
from gmcal.gui.render.floor import paint_edges, paint_grid, paint_names
from gmcal.gui.render.frame import Frame, Viewpoint, paint_field, paint_marks, with_value
from gmcal.numerics.arrays import Array
from gmcal.views.figure import Triangle

_ABOVE, _BELOW = 26.0, 46.0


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
    paint_marks(canvas, triangle.marks, project, area)
    return Frame(
        triangle,
        area,
        project,
        lambda place: triangle.from_plane((place - origin) / scale),
        with_value(triangle.describe, triangle.field),
    )
