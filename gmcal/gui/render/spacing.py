"""Keeps the pieces of text in a picture clear of one another."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPolygonF

# Ever further from where the text belongs; up and down come first, since text is wide.
_SHIFTS = [QPointF()] + [
    QPointF(reach * right, reach * down)
    for reach in np.arange(3.0, 64, 3).tolist()
    for right, down in ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))
]


class Spacing:
    def __init__(self) -> None:
        self._taken: list[QPolygonF] = []

    def claim(self, outline: QPolygonF, within: QRectF | None, is_tick: bool) -> QPointF | None:
        """The least shift that frees the outline. A tick's label cannot move, and gets None."""
        reach = outline.boundingRect().adjusted(-64, -64, 64, 64)
        near = [other for other in self._taken if other.boundingRect().intersects(reach)]
        room = within and within.united(outline.boundingRect())
        for shift in _SHIFTS[: 1 if is_tick else None]:
            moved = outline.translated(shift)
            is_inside = not room or shift.isNull() or room.contains(moved.boundingRect())
            if is_inside and not any(moved.intersects(other) for other in near):
                self._taken.append(moved)
                return shift
        return None if is_tick else QPointF()
