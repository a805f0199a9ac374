"""A panel with two axes."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QMarginsF, QRectF

from gmcal.gui.render.canvas import SMALL, Canvas
from gmcal.gui.render.frame import (
    Frame,
    Viewpoint,
    corner_and_size,
    paint_field,
    paint_marks,
    with_value,
)
from gmcal.numerics.arrays import Array, quietly
from gmcal.views.figure import Chart

_TICK = 4.0


def _zoomed(chart: Chart, viewpoint: Viewpoint) -> Chart:
    if viewpoint.zoom <= 1:
        return chart
    across, up = viewpoint.window.T
    return replace(chart, x=chart.x.part(*across), y=chart.y.part(*up))


def _upright_ticks(chart: Chart, height: float) -> tuple[Array, list[str]]:
    return chart.y.ticks(int(np.clip(height / 30, 4 if height > 50 else 3, 9)))


def margins(canvas: Canvas, chart: Chart, cell: QRectF, viewpoint: Viewpoint) -> QMarginsF:
    """The room that the ticks and labels need round the plot."""
    bottom = 42 if chart.x.labelled else 9
    _, labels = _upright_ticks(_zoomed(chart, viewpoint), cell.height() - bottom - 6)
    return QMarginsF(29 + max(canvas.width_of(label, SMALL) for label in labels), 6, 12, bottom)


@quietly
def paint_chart(canvas: Canvas, whole: Chart, area: QRectF, left: float, view: Viewpoint) -> Frame:
    """`left` is the margin in which the upright axis is labelled."""
    chart = _zoomed(whole, view)
    corner, size = corner_and_size(area)

    @quietly
    def project(points: Array) -> Array:
        return np.asarray(corner + chart.to_plane(points) * size)

    if chart.field:
        with canvas.clipped(area):
            paint_field(canvas, chart.field, project)
    for most in range(int(np.clip(area.width() / 42, 2, 10)), 1, -1):
        across, across_labels = chart.x.ticks(most)
        widest = max(canvas.width_of(label, SMALL) for label in across_labels)
        if np.diff(across).min() * area.width() > widest + 8:
            break
    up, up_labels = _upright_ticks(chart, area.height())
    on_bottom, on_left = (
        corner + np.outer(across, [size[0], 0]),
        corner + np.outer(up, [0, size[1]]),
    )
    if not chart.field:
        canvas.segments(on_bottom, on_bottom + size * [0, 1], "grid", 0.7)
        canvas.segments(on_left, on_left + size * [1, 0], "grid", 0.7)
    canvas.line(corner + chart.corners[[0, 1, 2, 3, 0]] * size)
    canvas.segments(on_bottom, on_bottom + np.array([0, _TICK]))
    canvas.segments(on_left, on_left - np.array([_TICK, 0]))
    for place, label in zip(on_left, up_labels, strict=True):
        canvas.text(place - [_TICK + 3, 0], label, (-1, 0), size=SMALL, is_tick=True)
    heading = canvas.elided(chart.y.label, area.height() + 30)
    canvas.text((area.left() - left + 10, area.center().y()), heading, angle=-90)
    if chart.x.labelled:
        room = area.adjusted(-left, 0, 12, 60)
        for place, label in zip(on_bottom, across_labels, strict=True):
            canvas.text(
                place + np.array([0, _TICK + 2]),
                label,
                (0, 1),
                size=SMALL,
                within=room,
                is_tick=True,
            )
        heading = canvas.elided(chart.x.label, area.width() + left)
        canvas.text((area.center().x(), area.bottom() + 31), heading, within=room)
    paint_marks(canvas, chart.marks, project, area)
    return Frame(
        whole,
        area,
        project,
        lambda place: chart.from_plane((place - corner) / size),
        with_value(chart.describe, chart.field),
    )
