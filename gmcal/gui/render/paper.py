"""The page for a figure of a given width: its panels stack, and it is as tall as they need."""

from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QImage, QPainter

from gmcal.gui.render.canvas import NORMAL, SMALL, Canvas
from gmcal.gui.render.page import ROW_GAP, paint_surround
from gmcal.gui.render.palette import LIGHT
from gmcal.views.figure import Chart, Figure, Panel, Scene, Triangle
from gmcal.views.look import MM_PER_POINT, Look

# With no width chosen, in mm: 860 by 620 units at 96 to the inch.
_WINDOW = QSizeF(860, 620) * (25.4 / 96)
# The least width of a chart and of any other panel, and the least height of a plot, in units.
_CHART, _DIAGRAM, _LOWEST = 225.0, 290.0, 56.0
# The heights to keep within: a stack may fill a journal's column, and the rest should fit a slide.
_STACK_MM, _PAGE_MM, _ROW_MM = 230.0, 165.0, 120.0
_ENDLESS = 1e4


@dataclass(frozen=True)
class Paper:
    """`size` is in the painter's units. `order` has each panel's index in the figure as given."""

    figure: Figure
    size: QSizeF
    mm_per_unit: float
    order: list[int]

    @property
    def size_mm(self) -> QSizeF:
        return self.size * self.mm_per_unit


def lay_out(figure: Figure, look: Look) -> Paper:
    scale = look.points * MM_PER_POINT / SMALL
    order = list(range(len(figure.panels)))
    if look.width_mm is None and look.size_pt is None:
        return Paper(figure, _WINDOW / scale, scale, order)
    width = (look.width_mm or _WINDOW.width()) / scale
    if not figure.panels:
        return Paper(figure, QSizeF(width, max(0.4 * width, 260)), scale, order)
    # The title and the keys are measured by painting them, so that the two cannot disagree.
    scrap = QImage(1, 1, QImage.Format.Format_RGB32)
    with QPainter(scrap) as painter:
        canvas = Canvas(painter, LIGHT, look)
        area = paint_surround(canvas, figure, QRectF(0, 0, width, _ENDLESS))
        columns, order = _stacked(figure, area.width())
        panels = [figure.panels[index] for index in order]
        rows = [panels[k : k + columns] for k in range(0, len(panels), columns)]
        if leads := figure.leads and columns > 1:
            rows = [[panel] for panel in panels[1:]]
        needs = [[_heights(canvas, p, area.width() / columns) for p in row] for row in rows]
    fixed, plots = np.array([np.max(row, axis=0) for row in needs]).T
    around = _ENDLESS - area.height()
    plots = np.minimum(plots, np.maximum(_ROW_MM / scale - fixed, 3 * _LOWEST))
    if len(figure.row_heights) > 1:
        weights = np.array(figure.row_heights)[np.array(order[::columns]) // figure.columns]
        plots = 0.8 * plots * weights / weights.max()
    is_stack = columns < figure.columns
    room = (_STACK_MM if is_stack else _PAGE_MM) / scale - around - fixed.sum()
    heights = fixed + np.maximum(plots * min(room / plots.sum(), 1), _LOWEST)
    figure = replace(
        figure, panels=panels, columns=columns, row_heights=heights.tolist(), leads=leads
    )
    return Paper(figure, QSizeF(width, around + heights.sum()), scale, order)


def _stacked(figure: Figure, width: float) -> tuple[int, list[int]]:
    """How many columns there is room for, and the order in which the panels fill them."""
    order = list(range(len(figure.panels)))
    charts = [panel for panel in figure.panels if isinstance(panel, Chart)]
    is_plain = len(charts) == len(order) and not figure.colours
    fit = max(int(width / (_CHART if is_plain else _DIAGRAM)), 1)
    if fit >= figure.columns:
        return figure.columns, order
    if all(chart.x.labelled for chart in charts):
        return fit, order
    # A chart that borrows its axis from the one below must stay above it.
    return 1, sorted(order, key=lambda index: index % figure.columns)


def _heights(canvas: Canvas, panel: Panel, width: float) -> tuple[float, float]:
    """That of the lettering above and below a panel, and that which suits its plot."""
    title = len(canvas.wrapped(panel.title, width - 14)) * (NORMAL + 4) + ROW_GAP
    if isinstance(panel, Chart):
        shape = 1.0 if panel.square else 0.78
        return title + (48 if panel.x.labelled else 15), shape * (width - 66)
    if isinstance(panel, Triangle):
        return title + 84, (width - 90 if panel.right_angled else 0.866 * (width - 56))
    return title + 74, (1.1 * (width - 70) if isinstance(panel, Scene) else 0.85 * (width - 70))
