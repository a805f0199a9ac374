"""Keeps the keyboard on what can be seen. To Qt, a dock behind another's tab is still visible."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget


def is_in_sight(widget: QWidget) -> bool:
    # Qt moves a covered dock, and the tab bars that it has to spare, out of the window.
    return widget.isVisible() and widget.mapTo(widget.window(), widget.rect().topRight()).x() >= 0


def focus_first(parent: QWidget) -> None:
    """The first of its children that Tab would stop at, a table before anything else."""
    stops = [
        child
        for child in parent.findChildren(QWidget)
        if child.focusPolicy() & Qt.FocusPolicy.TabFocus and child.isEnabled()
        if child.isVisibleTo(parent) and child.window() is parent.window()
    ]

    def rank(child: QWidget) -> tuple[bool, int, int]:
        corner = child.mapTo(parent, child.rect().topLeft())
        return not child.inherits("QTableView"), corner.y(), corner.x()

    min(stops, key=rank, default=parent).setFocus(Qt.FocusReason.TabFocusReason)
