"""The legend, under the panels, and the colour bar beside them."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from gmcal.gui.render.canvas import SMALL, Canvas
from gmcal.views.field import ColourScale
from gmcal.views.styles import Style

_SAMPLE, _BETWEEN, _ROW, _LINE = 26.0, 16.0, 19.0, 15.0
_BAR = 13.0


def paint_legend(canvas: Canvas, entries: dict[str, Style], area: QRectF) -> float:
    """Centred rows at the foot of the area. Returns their height."""
    rows: list[list[tuple[list[str], Style, float]]] = []
    for label, style in entries.items():
        lines = canvas.wrapped(label, area.width() - _SAMPLE - 6, SMALL)
        width = _SAMPLE + 6 + max(canvas.width_of(line, SMALL) for line in lines) + _BETWEEN
        if not rows or sum(entry[2] for entry in rows[-1]) + width > area.width() + _BETWEEN:
            rows.append([])
        rows[-1].append((lines, style, width))
    heights = [_ROW + _LINE * (max(len(entry[0]) for entry in row) - 1) for row in rows]
    for index, row in enumerate(rows):
        x = area.center().x() - (sum(entry[2] for entry in row) - _BETWEEN) / 2
        y = area.bottom() - sum(heights[index:]) + _ROW / 2
        for lines, style, width in row:
            _sample(canvas, style, x, y)
            for below, line in enumerate(lines):
                canvas.text((x + _SAMPLE + 6, y + below * _LINE), line, (1, 0), size=SMALL)
            x += width
    return sum(heights)


def _sample(canvas: Canvas, style: Style, x: float, y: float) -> None:
    if style.fill:
        box = np.array([[4, -6], [_SAMPLE, -6], [_SAMPLE, 6], [4, 6], [4, -6]])
        canvas.trace(box + np.array([x, y]), style)
        return
    # A broad line's dashes are as long as it is wide, and would outrun the sample.
    width = style.width if style.dash == "solid" else min(style.width, 1.4)
    line = Style(style.colour, width, style.dash, opacity=style.opacity)
    cap = width / 2 if width > 4 else 0
    canvas.trace(np.array([[x + cap, y], [x + _SAMPLE - cap, y]]), line)
    place = x + _SAMPLE / 2 if style.width else x + _SAMPLE - 6
    marker = Style(style.colour, marker=style.marker, size=min(style.size, 14), hollow=style.hollow)
    canvas.trace(np.array([[place, y]]), marker)


def paint_colour_bar(canvas: Canvas, colours: ColourScale, area: QRectF) -> float:
    """At the right of the area. Returns its width."""
    axis, height = colours.axis, min(0.62 * area.height(), 320)
    positions, labels = axis.ticks(int(np.clip(height / 30, 3, 9)))
    width = _BAR + 32 + max(canvas.width_of(label, SMALL) for label in labels)
    left, bottom = area.right() - width + 4, area.center().y() + height / 2
    edges = bottom - height * axis.position(colours.levels)
    for edge, shade in zip(edges, canvas.palette.bands(colours), strict=False):
        canvas.painter.fillRect(
            QRectF(left, edges[-1], _BAR, edge - edges[-1]), QColor.fromRgbF(*shade)
        )
    outline = np.array([[0, 0], [_BAR, 0], [_BAR, -height], [0, -height], [0, 0]])
    canvas.line(outline + np.array([left, bottom]), "grey", 0.8)
    places = np.column_stack([np.full(len(positions), left + _BAR), bottom - height * positions])
    canvas.segments(places, places + np.array([3, 0]), "grey", 0.8)
    for place, label in zip(places, labels, strict=True):
        canvas.text(place + np.array([6, 0]), label, (1, 0), size=SMALL, is_tick=True)
    canvas.text((area.right() - 8, area.center().y()), axis.label, angle=-90)
    return width


def paint_colour_strip(canvas: Canvas, colours: ColourScale, area: QRectF) -> float:
    """The colour bar of a narrow page, at the foot of the area. Returns its height."""
    axis, top = colours.axis, area.bottom() - 32
    label = canvas.width_of(axis.label) + 16
    width = min(area.width() - label - 24, 280)
    left = area.center().x() - (width - label) / 2 - 6
    for most in range(7, 1, -1):
        positions, labels = axis.ticks(most)
        if np.diff(positions).min() * width > max(canvas.width_of(x, SMALL) for x in labels) + 5:
            break
    edges = left + width * axis.position(colours.levels)
    for edge, shade in zip(edges, canvas.palette.bands(colours), strict=False):
        canvas.painter.fillRect(QRectF(edge, top, edges[-1] - edge, 10), QColor.fromRgbF(*shade))
    outline = np.array([[0, 0], [width, 0], [width, 10], [0, 10], [0, 0]])
    canvas.line(outline + np.array([left, top]), "grey", 0.8)
    places = np.column_stack([left + width * positions, np.full(len(positions), top + 10)])
    canvas.segments(places, places + np.array([0, 3]), "grey", 0.8)
    canvas.text((left - 12, top + 3), axis.label, (-1, 0))
    for place, text in zip(places, labels, strict=True):
        canvas.text(place + np.array([0, 4]), text, (0, 1), size=SMALL, within=area, is_tick=True)
    return 38.0
