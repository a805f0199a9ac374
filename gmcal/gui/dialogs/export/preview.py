"""The page that an export will make, scaled to the room."""

from dataclasses import replace

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from gmcal.gui.render.export import Viewpoints, paint_paper
from gmcal.gui.render.paper import Paper
from gmcal.gui.widgets.controls import named
from gmcal.views.look import Look

# Pixels to a unit of the page. A stack of panels scrolls rather than become too small to read.
_LEAST_SCALE, _MOST_SCALE = 0.75, 1.5


class _Page(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.shown: tuple[Paper, Look, Viewpoints] | None = None
        self.picture: QImage | None = None

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.shown is None:
            return
        size = self.size() * self.devicePixelRatioF()
        if self.picture is None or self.picture.size() != size:
            self.picture = QImage(size, QImage.Format.Format_RGB32)
            self.picture.fill("white")
            with QPainter(self.picture) as painter:
                paint_paper(painter, *self.shown, size.width() / self.shown[0].size.width())
        with QPainter(self) as painter:
            painter.drawImage(QRectF(self.rect()), self.picture)


class Preview(QScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self._page = _Page()
        self.setWidget(self._page)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setBackgroundRole(QPalette.ColorRole.Mid)
        self.setMinimumSize(280, 240)
        named(self, "Preview")

    def show_paper(self, paper: Paper, look: Look, viewpoints: Viewpoints) -> None:
        # The screen has no use for surfaces at the printer's resolution.
        self._page.shown = paper, replace(look, dpi=min(look.dpi, 200)), viewpoints
        self._page.picture = None
        self._fit()
        self._page.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        if self._page.shown:
            size = self._page.shown[0].size
            # Room for the scroll bar is always left, so that its coming changes nothing.
            room = self.size() - QSize(self.verticalScrollBar().sizeHint().width() + 12, 12)
            scale = max(room.height() / size.height(), _LEAST_SCALE)
            self._page.resize(
                (size * min(scale, room.width() / size.width(), _MOST_SCALE)).toSize()
            )
