"""A figure on the screen: zoom, pan, orbit, read out, click and drag."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap, QWheelEvent
from PySide6.QtWidgets import QWidget

from gmcal.gui.render.frame import Frame, Viewpoint, corner_and_size
from gmcal.gui.render.page import paint_figure
from gmcal.gui.render.palette import DARK, LIGHT
from gmcal.numerics.arrays import Array, quietly
from gmcal.views import Figure
from gmcal.views.figure import Chart, Handle, Panel, Scene, Tetrahedron, Triangle

_MOST_ZOOM, _MOST_ZOOM_IN_3D = 40.0, 5.0
_DEGREES_PER_PIXEL = 0.45
_GRIP, _CLICK = 11.0, 4.0
_SHARPEN_MS = 160
_ARROWS = {
    Qt.Key.Key_Left: (-20, 0),
    Qt.Key.Key_Right: (20, 0),
    Qt.Key.Key_Up: (0, -20),
    Qt.Key.Key_Down: (0, 20),
}
# Below this size the figure is drawn smaller, text and all, so that nothing collides.
_ROOMY = (620, 420)


def _is_3d(frame: Frame) -> bool:
    return isinstance(frame.panel, Scene | Tetrahedron)


class FigureWidget(QWidget):
    """`viewpoints` last from one figure to the next, until `reset_view`."""

    pointed = Signal(str)
    # A feed's mole fractions, and for a binary its temperature in K.
    clicked = Signal(object, object)
    # A pair, or None for a probe, and the two values to which its handle was dragged.
    dragged = Signal(object, float, float)
    dropped = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.figure: Figure | None = None
        self.frames: list[Frame] = []
        self.viewpoints: dict[int, Viewpoint] = {}
        self._picture: QPixmap | None = None
        self._held: tuple[int, Handle | None, Array] | None = None
        self._last, self._scale = np.zeros(2), 1.0
        self._has_moved = False
        self._moving = QTimer(self, singleShot=True, interval=_SHARPEN_MS)
        self._moving.timeout.connect(self._sharpen)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(320, 240)
        self.setAccessibleName("Figure")

    def show_figure(self, figure: Figure | None) -> None:
        self.figure, self.frames = figure, []
        self.setAccessibleDescription(figure.caption if figure else "")
        self._redraw()

    def reset_view(self) -> None:
        self.viewpoints = {}
        self._redraw()

    def place_of(self, panel: int, point: Array) -> QPointF:
        """Where in the widget a point of a panel is."""
        self._draw()
        return QPointF(*(self.frames[panel].project(np.array([point]))[0] * self._scale))

    def _redraw(self) -> None:
        self._picture = None
        self.update()

    def _sharpen(self) -> None:
        if self.figure and self.figure.needs_opengl:
            self._redraw()

    def _draw(self) -> QPixmap:
        ratio = self.devicePixelRatioF()
        if self._picture is None or self._picture.size() != self.size() * ratio:
            palette = DARK if self.palette().base().color().lightness() < 128 else LIGHT
            picture = self._picture = QPixmap(self.size() * ratio)
            picture.setDevicePixelRatio(ratio)
            picture.fill(palette.colour("paper"))
            if figure := self.figure:
                self._scale = min(1.0, self.width() / _ROOMY[0], self.height() / _ROOMY[1])
                page = QRectF(0, 0, self.width() / self._scale, self.height() / self._scale)
                is_moving = self._moving.isActive() or figure.quick
                sharpness = self._scale * (1.0 if is_moving else max(2.0, ratio))
                with QPainter(picture) as painter:
                    painter.scale(self._scale, self._scale)
                    self.frames = paint_figure(
                        painter, figure, page, palette, self.viewpoints, sharpness
                    )
        return self._picture

    def paintEvent(self, event: QPaintEvent) -> None:
        picture = self._draw()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, picture)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._redraw()

    def _under(self, position: QPointF) -> tuple[int | None, Array]:
        self._draw()
        place = np.array([position.x(), position.y()]) / self._scale
        areas = (frame.area.adjusted(-6, -6, 6, 6) for frame in self.frames)
        return next((k for k, area in enumerate(areas) if area.contains(*place)), None), place

    def _handle_at(self, frame: Frame, place: Array) -> Handle | None:
        def distance(handle: Handle) -> float:
            return float(np.hypot(*(frame.project(np.array([handle.point]))[0] - place)))

        handles = frame.panel.handles if isinstance(frame.panel, Chart) else ()
        return min((h for h in handles if distance(h) < _GRIP), key=distance, default=None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index, self._last = self._under(event.position())
        if index is not None and event.button() == Qt.MouseButton.LeftButton:
            self._held = index, self._handle_at(self.frames[index], self._last), self._last
            self._has_moved = False

    @quietly
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        index, place = self._under(event.position())
        if self._held is None or self._held[0] >= len(self.frames):
            self._point_at(None if index is None else self.frames[index], place)
            return
        index, handle, start = self._held
        frame = self.frames[index]
        self._has_moved |= bool(np.hypot(*(place - start)) > _CLICK)
        if handle and self._has_moved:
            area = frame.area.adjusted(1, 1, -1, -1)
            inside = np.clip(place, [area.left(), area.top()], [area.right(), area.bottom()])
            if (point := frame.locate(inside)) is not None:
                self.dragged.emit(handle.pair, *point.round(2).tolist())
        elif self._has_moved:
            pans = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._move(index, place - self._last, pans)
            self._last = place

    def _point_at(self, frame: Frame | None, place: Array) -> None:
        point = frame.locate(place) if frame else None
        self.pointed.emit(frame.describe(point) if frame and point is not None else "")
        shape = Qt.CursorShape.ArrowCursor
        if frame and (_is_3d(frame) or self._handle_at(frame, place)):
            shape = Qt.CursorShape.OpenHandCursor
        elif point is not None:
            shape = Qt.CursorShape.CrossCursor
        self.setCursor(shape)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, self._held = self._held, None
        self._draw()
        if held and held[1]:
            self.dropped.emit()
        elif held and not self._has_moved and held[0] < len(self.frames):
            frame = self.frames[held[0]]
            if (point := frame.locate(held[2])) is not None:
                self._click(frame.panel, point)

    def _click(self, panel: Panel, point: Array) -> None:
        if isinstance(panel, Chart | Triangle) and panel.feed_at:
            self.clicked.emit(*panel.feed_at(point))
        elif isinstance(panel, Chart) and any(handle.pair is None for handle in panel.handles):
            self.dragged.emit(None, *point.round(2).tolist())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_view()

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit("")

    def wheelEvent(self, event: QWheelEvent) -> None:
        index, place = self._under(event.position())
        if index is not None:
            self._zoom(index, 1.2 ** (event.angleDelta().y() / 120), place)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._draw()
        zoom = {"+": 1.3, "=": 1.3, "-": 1 / 1.3}.get(event.text())
        if event.key() == Qt.Key.Key_Home:
            self.reset_view()
        elif zoom or event.key() in _ARROWS:
            for index, frame in enumerate(self.frames):
                if zoom:
                    self._zoom(index, zoom, np.array(frame.area.center().toTuple()))
                else:
                    pans = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
                    self._move(index, np.array(_ARROWS[Qt.Key(event.key())]), pans)
        else:
            super().keyPressEvent(event)

    def _move(self, index: int, shift: Array, pans: bool) -> None:
        frame, view = self.frames[index], self.viewpoints.get(index, Viewpoint())
        if _is_3d(frame) and not pans:
            turn, tilt = shift * _DEGREES_PER_PIXEL
            tilt = float(np.clip(view.tilt + tilt, -105, 75))
            self._look(index, replace(view, turn=view.turn - turn, tilt=tilt))
        elif view.zoom > 1:
            centre = view.window.mean(axis=0) - shift / corner_and_size(frame.area)[1] / view.zoom
            self._look(index, replace(view, pan=(centre[0] - 0.5, centre[1] - 0.5)))

    def _zoom(self, index: int, factor: float, place: Array) -> None:
        """What is under the pointer stays there."""
        frame, view = self.frames[index], self.viewpoints.get(index, Viewpoint())
        zoom = min(max(view.zoom * factor, 1.0), _MOST_ZOOM_IN_3D if _is_3d(frame) else _MOST_ZOOM)
        corner, size = corner_and_size(frame.area)
        share = (place - corner) / size
        centre = view.window[0] + share / view.zoom + (0.5 - share) / zoom
        self._look(index, replace(view, zoom=zoom, pan=(centre[0] - 0.5, centre[1] - 0.5)))

    def _look(self, index: int, view: Viewpoint) -> None:
        self.viewpoints[index] = view
        self._moving.start()
        self._redraw()
