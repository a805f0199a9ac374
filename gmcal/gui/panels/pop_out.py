"""A view in a window of its own, to sit beside another. It follows every edit."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QWidget

from gmcal.gui.commands.exporting import Exporting
from gmcal.gui.panels.view_pane import ViewPane
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.controls import column
from gmcal.gui.widgets.text import window_title


class PopOut(QWidget):
    def __init__(self, parent: QWidget, session: Session, exporting: Exporting) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.pane = pane = ViewPane(session, session.selection.view)
        self._is_released = False
        pane.add_command("Copy", lambda: exporting.copy_view(pane))
        pane.add_command("Export…", lambda: exporting.export_view(pane))
        self.setLayout(column(pane, margin=6))
        self.setWindowTitle(window_title(f"{pane.view.label} – {session.document.title}"))
        self.resize(720, 620)
        session.document.opened.connect(self.close)
        pane.redraw()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._is_released:
            self._is_released = True
            self.pane.release()
