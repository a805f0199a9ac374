"""The grid, ticks and names of a triangle or a rectangle, seen from above or at a slant."""

import math

import numpy as np
from PySide6.QtCore import QRectF

from gmcal.gui.render.canvas import NORMAL, SMALL, Canvas
from gmcal.gui.render.frame import Projection, unit
from gmcal.numerics.arrays import Array
from gmcal.views.axes import Axis
from gmcal.views.figure import Chart, Triangle, subscript

_TICK = 5.0


def _edge(
    canvas: Canvas, axis: Axis, start: Array, end: Array, outward: Array, heading: str, area: QRectF
) -> None:
    """An axis from `start` to `end`, whose ticks point `outward`."""
    along, outward, length = unit(end - start), unit(outward), float(np.hypot(*(end - start)))
    is_side = axis.symbol in ("x", "w")
    if length < 50:
        return
    normal = unit(outward - along * (outward @ along))
    most = int(length / (24 + 22 * abs(along[0])))
    positions, labels = axis.ticks(max(most, 5) if is_side and length > 140 else most)
    places = start + np.outer(positions, end - start)
    shown = [k for k, place in enumerate(places) if area.contains(*place)]
    if is_side:
        # The corners carry the components' names.
        shown = [k for k in shown if 1e-9 < positions[k] < 1 - 1e-9]
    canvas.segments(places[shown], places[shown] + _TICK * outward)
    for k in shown:
        canvas.text(
            places[k] + (_TICK + 2) * outward + normal, labels[k], normal, size=SMALL, is_tick=True
        )
    widest = max(canvas.width_of(label, SMALL) for label in labels)
    distance = 19 + abs(normal[0]) * widest + abs(normal[1]) * 12
    angle = math.degrees(math.atan2(along[1], along[0]))
    angle = 0 if is_side else angle + 180 * (not -90 <= angle < 89.9)
    place = (start + end) / 2 + distance * normal
    canvas.text(place, heading if canvas.width_of(heading) < length else axis.heading, angle=angle)


def paint_grid(
    canvas: Canvas, floor: Chart | Triangle, project: Projection, lines: int = 10
) -> None:
    """`project` takes the floor's own coordinates."""
    if isinstance(floor, Chart):
        across = floor.x.value(floor.x.ticks(5)[0])[:, None] * [1, 0]
        up = floor.y.value(floor.y.ticks(5)[0])[:, None] * [0, 1]
        starts = np.vstack([across + np.array([0, floor.y.low]), up + np.array([floor.x.low, 0])])
        ends = np.vstack([across + np.array([0, floor.y.high]), up + np.array([floor.x.high, 0])])
    else:
        share = np.arange(1, lines)[:, None] / lines
        corners = np.eye(3)
        starts, ends = (
            np.vstack([share * corners[k] + (1 - share) * corners[k - step] for k in range(3)])
            for step in (1, 2)
        )
    canvas.segments(project(starts), project(ends), "grid", 0.7)


def paint_edges(
    canvas: Canvas, floor: Chart | Triangle, corners: Array, area: QRectF, *, slanted: bool = False
) -> None:
    """`corners` are the places of the floor's own. At a slant, the far edges have no ticks."""
    canvas.line(np.vstack([corners, corners[:1]]), width=1.2)
    if isinstance(floor, Chart):
        for axis, edges in ((floor.x, ((0, 1, 3), (3, 2, 0))), (floor.y, ((0, 3, 1), (1, 2, 0)))):
            start, end, across = corners[list(max(edges, key=lambda e: corners[[*e[:2]], 1].sum()))]
            _edge(canvas, axis, start, end, start - across, axis.label, area)
        return
    # Each fraction grows along the edge that runs to its corner from the next component's.
    sides = [(0, 2, 1), (1, 2, 0)] if floor.right_angled else [(0, 1, 2), (1, 2, 0), (2, 0, 1)]
    for own, start, opposite in np.array(floor.order)[np.array(sides)].tolist():
        along, outward = corners[own] - corners[start], corners[start] - corners[opposite]
        normal = outward - along * (outward @ along) / (along @ along or 1)
        # On paper nobody can turn the surface to see the numbers that it hides, and over a bare
        # floor it hangs so low that it would cut through them.
        is_hidden = canvas.is_print or not floor.marks
        if not slanted or unit(normal)[1] > (-0.2 if is_hidden else -0.96):
            heading = floor.symbol + subscript(own)
            _edge(
                canvas,
                Axis(floor.symbol, 0, 1),
                corners[start],
                corners[own],
                outward,
                heading,
                area,
            )


def corner_name(name: str, index: int) -> str:
    return name if name == f"component {index + 1}" else f"{name} ({index + 1})"


def paint_names(canvas: Canvas, names: list[str], corners: Array, area: QRectF) -> None:
    """Each component's name, beyond its corner."""
    centre = corners.mean(axis=0)
    placed = []
    for index, (name, corner) in enumerate(zip(names, corners, strict=True)):
        if area.adjusted(-1, -1, 1, 1).contains(*corner):
            is_above, text = corner[1] < centre[1] - 1, corner_name(name, index)
            room = area.width() * (0.9 if is_above else 0.48)
            size = NORMAL if canvas.width_of(text, bold=True) < room else SMALL
            placed.append((corner, is_above, canvas.elided(text, room, size, bold=True), size))
    # If a name would reach under the ticks or up to the axis's own name, all go below that.
    is_pushed = any(
        min(corner[0] - area.left(), area.right() - corner[0]) < 0.4 * width
        or width > area.width() / 2 - 30
        for corner, is_above, text, size in placed
        if not is_above
        for width in [canvas.width_of(text, size, bold=True)]
    )
    for corner, is_above, text, size in placed:
        place = corner + np.array([0, -8 if is_above else 40 if is_pushed else 23])
        towards = (0.0, -1) if is_above else (0.25 * np.sign(corner[0] - centre[0]), 1)
        # The margin keeps it from running into the name of the next panel's corner.
        canvas.text(place, text, towards, size=size, bold=True, within=area.adjusted(5, 0, -5, 0))
