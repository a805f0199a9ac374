"""A figure's numbers as CSV."""

import csv
import io
from collections.abc import Iterator

import numpy as np

from gmcal.files.exports.typesetting import as_text
from gmcal.numerics.arrays import Array
from gmcal.views.figure import Chart, Figure, Panel, Scene, Tetrahedron, Trace, Triangle


def as_csv(figure: Figure, *, decimal_comma: bool = False) -> str:
    """One row for each point. `part` numbers the separate lines of a series, such as tie-lines.

    Where the comma is the decimal mark, a spreadsheet expects semicolons between the cells.
    """
    panels = [p for p in figure.panels if not (isinstance(p, Scene) and _is_mapped(p))]
    blocks = [(panel.title, *block) for panel in panels for block in _blocks(panel)]
    headings = list(dict.fromkeys(name for _, _, names, _ in blocks for name in names))
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal_comma else ",")
    writer.writerow(["panel", "series", "part", *map(as_text, headings)])
    for title, label, names, points in blocks:
        start, places = [as_text(title), as_text(label)], [headings.index(n) for n in names]
        drawn = np.isfinite(points).all(axis=1)
        parts = 1 + np.cumsum(np.isnan(points).all(axis=1))
        for part, point in zip(parts[drawn].tolist(), points[drawn].tolist(), strict=True):
            numbers = [repr(x).replace(".", ",") for x in point] if decimal_comma else point
            cells = dict(zip(places, numbers, strict=True))
            writer.writerow([*start, part, *(cells.get(k, "") for k in range(len(headings)))])
    return text.getvalue()


def _is_mapped(scene: Scene) -> bool:
    return scene.beside_map and not (scene.shells or scene.veils)


def _blocks(panel: Panel) -> Iterator[tuple[str, list[str], Array]]:
    """The label, the column names and the points of everything that has a name."""
    traces = [mark for mark in panel.marks if isinstance(mark, Trace) and mark.label]
    yield from ((trace.label, panel.columns, trace.points) for trace in traces)
    if isinstance(panel, Tetrahedron):
        return
    floor: Chart | Triangle = panel.floor if isinstance(panel, Scene) else panel
    if isinstance(panel, Scene):
        raised = {trace.label for trace in traces}
        yield from (block for block in _blocks(floor) if block[0] not in raised)
        yield from ((shell.label, panel.columns, shell.points) for shell in panel.shells)
    for field in panel.surfaces if isinstance(panel, Scene) else filter(None, [panel.field]):
        points = np.dstack([field.grid, field.values])
        names = [*floor.columns, field.colours.axis.label]
        yield field.label, names, points.reshape(-1, len(names))
