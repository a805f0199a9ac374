"""Taking results away: a view as a file or on the clipboard, and the report."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from gmcal.errors import InputError
from gmcal.files import safe_file_name
from gmcal.gui.dialogs.choose_file import FileChooser
from gmcal.gui.dialogs.export import ExportDialog
from gmcal.gui.dialogs.messages import warn
from gmcal.gui.panels.view_pane import ViewPane
from gmcal.gui.render.export import to_image
from gmcal.gui.report import Contents, compose, write_report
from gmcal.gui.state.preferences import Preferences
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.fields import finish_typing
from gmcal.validation.check import check


class Exporting:
    def __init__(self, parent: QWidget, session: Session, preferences: Preferences) -> None:
        self._parent, self._session, self._document = parent, session, session.document
        self._preferences = preferences
        self._lane = session.new_lane()

    @property
    def _name(self) -> str:
        document = self._document
        return document.path.stem if document.path else safe_file_name(document.title)

    def copy_view(self, pane: ViewPane) -> None:
        if figure := pane.figure.figure:
            QGuiApplication.clipboard().setImage(to_image(figure, pane.figure.viewpoints))
            self._session.announced.emit("The view is on the clipboard.")

    def export_view(self, pane: ViewPane) -> None:
        if drawing := pane.drawing:
            name, views = f"{self._name}_{drawing.view.name}", dict(pane.figure.viewpoints)
            parent = pane.window()
            ExportDialog(parent, self._session, self._preferences, drawing, views, name).open()
        else:
            self._session.announced.emit("There is no figure to export.")

    def export_report(self) -> None:
        finish_typing()
        chooser = FileChooser(self._parent, self._preferences)
        chooser.new("Save the report", ["PDF (*.pdf)"], f"{self._name}_report", self._report)

    def _report(self, path: Path) -> None:
        system, report = self._document.system, self._session.analysis.report
        lookup = self._session.analysis.lookup

        def done(contents: Contents) -> None:
            self._write(path, lambda: write_report([contents], path))

        self._lane.run(
            "Writing the report",
            lambda _: compose(report or check(system, lookup)),
            done,
            lambda message: warn(self._parent, "The report was not written.", message),
        )

    def _write(self, path: Path, write: Callable[[], None]) -> None:
        try:
            write()
        except InputError as error:
            warn(self._parent, "Nothing was written.", str(error))
        else:
            self._session.announced.emit(f"Wrote {path}")
