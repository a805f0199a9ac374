"""Lays out a figure: its title and notes, the panels in their rows, and the keys."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QMarginsF, QRectF
from PySide6.QtGui import QPainter

from gmcal.gui.render.canvas import LARGE, NORMAL, SMALL, Canvas
from gmcal.gui.render.chart import margins, paint_chart
from gmcal.gui.render.frame import Frame, Viewpoint
from gmcal.gui.render.keys import paint_colour_bar, paint_colour_strip, paint_legend
from gmcal.gui.render.palette import LIGHT, Palette
from gmcal.gui.render.tetrahedron import paint_tetrahedron
from gmcal.gui.render.triangle import paint_triangle
from gmcal.numerics.arrays import quietly
from gmcal.views.figure import Chart, Figure, Scene, Tetrahedron, Triangle
from gmcal.views.look import Look

_SMALLEST, _NARROW = 12.0, 480.0
# Under each row of panels, in print.
ROW_GAP = 5.0


@quietly
def paint_figure(
    painter: QPainter,
    figure: Figure,
    page: QRectF,
    palette: Palette = LIGHT,
    viewpoints: Mapping[int, Viewpoint] | None = None,
    sharpness: float = 2.0,
    look: Look | None = None,
) -> list[Frame]:
    """`viewpoints` are by panel. `sharpness` is OpenGL's pixels for each unit of the page."""
    canvas = Canvas(painter, palette, look)
    painter.fillRect(page, palette.colour("paper"))
    area = paint_surround(canvas, figure, page)
    if not figure.panels:
        return []
    views = [(viewpoints or {}).get(index, Viewpoint()) for index in range(len(figure.panels))]
    cells = [cell.adjusted(0, 0, 0, -ROW_GAP * bool(look)) for cell in _cells(figure, area)]
    needed = {
        index: margins(canvas, panel, cells[index], views[index])
        for index, panel in enumerate(figure.panels)
        if isinstance(panel, Chart)
    }
    frames, places = [], _places(figure)
    for index, (panel, cell, view) in enumerate(zip(figure.panels, cells, views, strict=True)):
        row, column = places[index]
        beside = [one for one, place in zip(figure.panels, places, strict=True) if place[0] == row]
        lines = max(len(canvas.wrapped(other.title, cell.width() - 14)) for other in beside)
        inner = cell.adjusted(0, lines * (NORMAL + 4), 0, 0)
        if isinstance(panel, Chart):
            # Charts above one another line up.
            left = max(room.left() for k, room in needed.items() if places[k][1] == column)
            room = QMarginsF(needed[index])
            room.setLeft(left)
            inner = inner.marginsRemoved(room)
        inner.setSize(inner.size().expandedTo(QRectF(0, 0, _SMALLEST, _SMALLEST).size()))
        if isinstance(panel, Chart) and panel.square:
            side, centre = min(inner.width(), inner.height()), inner.center()
            inner = QRectF(centre.x() - side / 2, centre.y() - side / 2, side, side)
        _paint_title(canvas, panel.title, cell, inner)
        if isinstance(panel, Chart):
            frames.append(paint_chart(canvas, panel, inner, left, view))
        elif isinstance(panel, Triangle):
            frames.append(paint_triangle(canvas, panel, inner, view))
        elif isinstance(panel, Tetrahedron):
            frames.append(paint_tetrahedron(canvas, panel, inner, view))
        else:
            frames.append(_paint_scene(canvas, panel, inner, view, sharpness))
    return frames


def paint_surround(canvas: Canvas, figure: Figure, page: QRectF) -> QRectF:
    """The title, the notes and the keys. Returns the room that they leave for the panels."""
    area = page.adjusted(8, 6, -8, -4)
    area.setTop(area.top() + canvas.paragraph(figure.title, area, LARGE, bold=True) + 2)
    if not figure.panels:
        area.adjust(area.width() / 8, area.height() / 3, -area.width() / 8, 0)
        canvas.paragraph("\n".join(figure.notes), area, LARGE, "grey")
        return area
    area.setTop(area.top() + canvas.paragraph("\n".join(figure.notes), area, SMALL, "red"))
    if "legend" not in canvas.look.hidden:
        area.setBottom(area.bottom() - paint_legend(canvas, figure.legend(), area) - 2)
    if figure.colours and page.width() < _NARROW:
        area.setBottom(area.bottom() - paint_colour_strip(canvas, figure.colours, area))
    elif figure.colours:
        area.setRight(area.right() - paint_colour_bar(canvas, figure.colours, area))
    return area


def _paint_scene(
    canvas: Canvas, scene: Scene, area: QRectF, view: Viewpoint, sharpness: float
) -> Frame:
    # Importing OpenGL fails on a machine that has none, where no figure has a scene.
    from gmcal.gui.render.scene import paint_scene

    return paint_scene(canvas, scene, area, view, sharpness)


def _paint_title(canvas: Canvas, title: str, cell: QRectF, panel: QRectF) -> None:
    """Over the middle of the panel, as far as its cell allows."""
    lines = canvas.wrapped(title, cell.width() - 14)
    foot = max(panel.top() - 4, cell.top() + len(lines) * (NORMAL + 4) - 1)
    for above, line in enumerate(reversed(lines)):
        place = panel.center().x(), foot - (above + 0.5) * (NORMAL + 4)
        canvas.text(place, line, within=cell)


def _places(figure: Figure) -> list[tuple[int, int]]:
    """Each panel's row and column."""
    if figure.leads:
        return [(0, 0), *((row, 1) for row in range(len(figure.panels) - 1))]
    return [divmod(index, figure.columns) for index in range(len(figure.panels))]


def _cells(figure: Figure, area: QRectF) -> list[QRectF]:
    places = _places(figure)
    rows = places[-1][0] + 1
    edges = np.cumsum([0, *(figure.row_heights or [1] * rows)])
    tops, width = area.top() + area.height() * edges / edges[-1], area.width() / figure.columns
    cells = [
        QRectF(area.left() + column * width, tops[row], width, tops[row + 1] - tops[row])
        for row, column in places
    ]
    if figure.leads:
        cells[0].setBottom(area.bottom())
    return cells
