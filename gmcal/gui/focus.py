"""Keeps the keyboard on what can be seen. To Qt, a dock behind another's tab is still visible."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QWidget


def is_in_sight(widget: QWidget) -> bool:
    dock: QWidget | None = widget
    while dock is not None and not isinstance(dock, QDockWidget):
        dock = dock.parentWidget()
    # A covered dock is moved out of the window.
    is_covered = dock is not None and not dock.isFloating() and dock.geometry().right() < 0
    return widget.isVisible() and not is_covered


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
