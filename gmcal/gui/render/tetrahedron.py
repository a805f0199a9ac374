"""Four components. There is no surface to light, so this needs no OpenGL."""

from itertools import combinations

import numpy as np
from PySide6.QtCore import QMarginsF, QRectF

from gmcal.gui.render.camera import Camera
from gmcal.gui.render.canvas import SMALL, Canvas
from gmcal.gui.render.floor import corner_name
from gmcal.gui.render.frame import Frame, Viewpoint, paint_marks, unit
from gmcal.numerics.arrays import Array
from gmcal.views.figure import Tetrahedron, Trace, subscript
from gmcal.views.styles import Style

_CORNERS = np.array([[0.5, 12**-0.5, (2 / 3) ** 0.5], [1, 0, 0], [0, 0, 0], [0.5, 0.75**0.5, 0]])
_SHARES = np.array([0.2, 0.4, 0.6, 0.8])
_REACH, _ROOMY = 8.0, 520.0


def paint_tetrahedron(canvas: Canvas, solid: Tetrahedron, area: QRectF, view: Viewpoint) -> Frame:
    # Where there is no room beside the corners, the names go under them.
    is_narrow = area.width() < _ROOMY
    beside = 30 if is_narrow else 110
    camera = Camera(_CORNERS, (48.0, 14.0), area, QMarginsF(beside, 28, beside, 44), view)
    corners = camera.place(_CORNERS[np.argsort(solid.order)])
    flat, centre = corners[:, :2], corners[:, :2].mean(axis=0)

    def project(points: Array) -> Array:
        return np.asarray(points @ flat)

    with canvas.clipped(area):
        for a, b in combinations(range(4), 2):
            along = unit(flat[a] - flat[b])
            normal = np.array([along[1], -along[0]])
            sides = (np.delete(flat, [a, b], axis=0) - flat[a]) @ normal
            is_outline = sides.prod() > 0
            is_behind = not is_outline and corners[[a, b], 2].mean() > corners[:, 2].mean()
            canvas.trace(
                flat[[a, b]], Style("grey", 1, "dashed") if is_behind else Style("ink", 1.2)
            )
            outward = normal * np.sign((flat[a] - centre) @ normal)
            places = flat[b] + np.outer(_SHARES, flat[a] - flat[b])
            canvas.segments(places, places + 4 * outward)
            if is_outline and np.hypot(*(flat[a] - flat[b])) > 140:
                for place, share in zip(places, _SHARES, strict=True):
                    canvas.text(
                        place + 6 * outward, f"{share:.1f}", outward, size=SMALL, is_tick=True
                    )
                canvas.text(
                    places.mean(axis=0) + 27 * outward, solid.symbol + subscript(a), outward
                )
        paint_marks(canvas, solid.marks, project, area)
        for index, (name, corner) in enumerate(zip(solid.names, flat, strict=True)):
            if area.contains(*corner):
                away = unit(corner - centre)
                place = corner + 9 * away
                if is_narrow and away[1] > -0.5:
                    is_front = corner[1] == flat[:, 1].max()
                    place = np.array([corner[0], flat[:, 1].max() + (6 if is_front else 26)])
                    away = np.array([0.0, 1.0])
                    if not is_front:
                        canvas.trace(np.array([corner, place]), Style("grey", 0.8, "dotted"))
                room = area.width() / (2 if is_narrow else 3)
                text = canvas.elided(corner_name(name, index), room, bold=True)
                canvas.text(place, text, away * abs(away), bold=True, within=area)

    def locate(place: Array) -> Array | None:
        """A place alone has no depth, so this is the nearest point that is drawn."""
        points = np.vstack([np.eye(4), *(m.points for m in solid.marks if isinstance(m, Trace))])
        distances = np.hypot(*(project(points) - place).T)
        return points[np.nanargmin(distances)] if np.nanmin(distances) < _REACH else None

    return Frame(solid, area, project, locate, solid.describe)
