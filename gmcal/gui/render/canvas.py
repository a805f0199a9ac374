"""Lines, markers and plain text on a painter, in a palette's shades."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QGuiApplication,
    QPainter,
    QPen,
    QPolygonF,
    QTransform,
)

from gmcal.gui.render.palette import Palette
from gmcal.gui.render.shapes import FAR, arrowheads, line_path, marker_path, spaced
from gmcal.gui.render.spacing import Spacing
from gmcal.numerics.arrays import Array
from gmcal.views.lettering import isolated
from gmcal.views.look import Look
from gmcal.views.styles import Style

# Font sizes, in pixels at 100 %.
SMALL, NORMAL, LARGE = 12, 13, 14
_DASHES = {
    "dashed": [5.0, 3.0],
    "dotted": [1.2, 2.4],
    "dash-dot": [7.0, 2.5, 1.2, 2.5],
    "long": [12.0, 3.0],
    "dash-dot-dot": [6.0, 2.0, 1.2, 2.0, 1.2, 2.0],
}


class Canvas:
    """Points are (N, 2) arrays of the painter's coordinates, in which NaN lifts the pen.

    A canvas with a `look` is for print, where all text makes way for what is already written.
    """

    def __init__(self, painter: QPainter, palette: Palette, look: Look | None = None) -> None:
        self.painter, self.palette, self.look = painter, palette, look or Look()
        self.is_print, self._spacing = look is not None, Spacing()
        self._fonts: dict[tuple[int, bool], tuple[QFont, QFontMetricsF]] = {}
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing
            | QPainter.RenderHint.TextAntialiasing
            | QPainter.RenderHint.SmoothPixmapTransform
        )

    @contextmanager
    def clipped(self, area: QRectF) -> Iterator[None]:
        self.painter.save()
        self.painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
        try:
            yield
        finally:
            self.painter.restore()

    def line(self, points: Array, colour: str = "ink", width: float = 1.0) -> None:
        if colour != "grid" or "grid" not in self.look.hidden:
            self.painter.strokePath(line_path(points), QPen(self.palette.colour(colour), width))

    def segments(self, starts: Array, ends: Array, colour: str = "ink", width: float = 1.0) -> None:
        lifted = np.stack([starts, ends, np.full(np.shape(starts), np.nan)], axis=1)
        self.line(lifted.reshape(-1, 2), colour, width)

    def fill(self, rings: Array, colour: QColor) -> None:
        self.painter.fillPath(line_path(rings), colour)

    def trace(self, points: Array, style: Style, within: QRectF | None = None) -> None:
        """Lines stop at the border of `within`; a marker on that border is drawn whole."""
        drawn = np.isfinite(points).all(axis=1)
        if not drawn.any():
            return
        points = np.where(np.isnan(points).any(axis=1, keepdims=True), np.nan, points)
        with self.clipped(within or QRectF(-FAR, -FAR, 2 * FAR, 2 * FAR)):
            if style.fill:
                self.fill(points, self.palette.colour(style.colour, style.fill * style.opacity))
            if style.width:
                self.painter.strokePath(line_path(points), self._pen(style))
            if style.arrow and len(heads := arrowheads(points, 6 + 2.5 * style.width)):
                self.fill(heads, self.palette.colour(style.colour, style.opacity))
        if style.marker:
            inside = within and within.adjusted(-1, -1, 1, 1)
            marked = spaced(points[drawn], style.marker) if style.spaced else points[drawn]
            places = map(QPointF, *marked.T.tolist())
            self._markers([p for p in places if not inside or inside.contains(p)], style)

    def _pen(self, style: Style) -> QPen:
        pen = QPen(self.palette.colour(style.colour, style.opacity), style.width)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        pen.setCapStyle(Qt.PenCapStyle.RoundCap if style.width > 4 else Qt.PenCapStyle.FlatCap)
        if style.dash != "solid":
            stretch = max(1.0, 1.2 / style.width)
            pen.setDashPattern([length * stretch for length in _DASHES[style.dash]])
        return pen

    def _markers(self, places: list[QPointF], style: Style) -> None:
        assert style.marker is not None
        shape, colour = marker_path(style.marker, style.size), self.palette.colour(style.colour)
        colour.setAlphaF(style.opacity)
        is_outline = style.hollow or style.marker == "cross"
        rim = QPen(colour, 1.3 if style.size < 15 else 2.0)
        if not is_outline:
            rim = QPen(self.palette.colour("paper", style.opacity), 0.6)
        for place in places:
            moved = shape.translated(place)
            if not is_outline:
                self.painter.fillPath(moved, colour)
            self.painter.strokePath(moved, rim)

    def _font(self, size: int, bold: bool) -> tuple[QFont, QFontMetricsF]:
        if (size, bold) not in self._fonts:
            font = QFont(self.look.font) if self.look.font else QFont(QGuiApplication.font())
            font.setPixelSize(size)
            font.setBold(bold)
            # Text then has the same width at every scale.
            font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
            self._fonts[size, bold] = font, QFontMetricsF(font)
        return self._fonts[size, bold]

    def width_of(self, text: str, size: int = NORMAL, bold: bool = False) -> float:
        return self._font(size, bold)[1].horizontalAdvance(text)

    def wrapped(self, text: str, width: float, size: int = NORMAL, bold: bool = False) -> list[str]:
        lines: list[str] = []
        for paragraph in text.splitlines():
            lines.append("")
            # A component keeps its number beside it.
            for word in re.split(r" (?!\(\d\))", paragraph):
                if lines[-1] and self.width_of(f"{lines[-1]} {word}", size, bold) > width:
                    lines.append("")
                lines[-1] = f"{lines[-1]} {word}".lstrip()
        return [self.elided(line, width, size, bold) for line in lines]

    def elided(self, text: str, width: float, size: int = NORMAL, bold: bool = False) -> str:
        metrics = self._font(size, bold)[1]
        return metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, width + 1)

    def paragraph(
        self, text: str, area: QRectF, size: int = NORMAL, colour: str = "ink", bold: bool = False
    ) -> float:
        """Centred lines from the top of the area. Returns the height that they take."""
        lines = self.wrapped(text, area.width(), size, bold)
        for index, line in enumerate(lines):
            place = area.center().x(), area.top() + (index + 0.5) * (size + 4)
            self.text(place, line, size=size, colour=colour, bold=bold)
        return len(lines) * (size + 4)

    def text(
        self,
        place: Array | tuple[float, float],
        text: str,
        towards: Array | tuple[float, float] = (0.0, 0.0),
        *,
        size: int = NORMAL,
        colour: str = "ink",
        bold: bool = False,
        angle: float = 0.0,
        within: QRectF | None = None,
        backed: bool = False,
        is_tick: bool = False,
    ) -> None:
        """The text touches the place, and lies on its side `towards` (right, down)."""
        if not math.isfinite(place[0] + place[1]):
            return
        text, (font, metrics) = isolated(text), self._font(size, bold)
        box = QRectF(0, 0, metrics.horizontalAdvance(text), size + 2)
        right, down = (min(max(1.6 * k / (math.hypot(*towards) or 1), -1), 1) for k in towards)
        x, y = place[0] + right * box.width() / 2, place[1] + down * box.height() / 2
        if within:
            x = max(min(x, within.right() - box.width() / 2), within.left() + box.width() / 2)
            y = max(min(y, within.bottom() - box.height() / 2), within.top() + box.height() / 2)
        box.moveCenter(QPointF())
        # On screen, only the labels of marks give way: their backing would hide one another.
        if (self.is_print or backed) and text:
            outline = (
                QTransform()
                .translate(x, y)
                .rotate(angle)
                .map(QPolygonF(box.adjusted(-1, 0.5, 1, -0.5)))
            )
            if (shift := self._spacing.claim(outline, within, is_tick)) is None:
                return
            x, y = x + shift.x(), y + shift.y()
        self.painter.save()
        self.painter.translate(x, y)
        self.painter.rotate(angle)
        if backed:
            self.painter.fillRect(box.adjusted(-2, 0, 2, 0), self.palette.colour("paper", 0.8))
        self.painter.setFont(font)
        self.painter.setPen(self.palette.colour(colour))
        self.painter.drawText(QPointF(box.left(), metrics.capHeight() / 2), text)
        self.painter.restore()
