"""Lists a ThermoML file's systems, to open or to save as workbooks."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QPlainTextEdit, QTableView, QWidget

from gmcal.errors import InputError
from gmcal.files import Found, Imported, ThermoML
from gmcal.files.thermoml.importing import write_workbooks
from gmcal.gui.dialogs.choose_file import FileChooser
from gmcal.gui.dialogs.form import Dialog
from gmcal.gui.dialogs.messages import tell
from gmcal.gui.state.jobs import Lane
from gmcal.gui.state.preferences import Preferences
from gmcal.gui.widgets.controls import button, column, row
from gmcal.gui.widgets.table import Column, Table, TableView
from gmcal.gui.widgets.text import label, problem_label, say
from gmcal.system import System
from gmcal.system.isotherms import join_isotherms


class ThermoMLDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        path: Path,
        contents: ThermoML,
        preferences: Preferences,
        take: Callable[[System], object],
    ) -> None:
        super().__init__(parent, "Import from ThermoML")
        self._contents, self._take = contents, take
        self._lane = Lane(self)
        found = contents.systems
        self.systems = TableView(Table(), "Systems")
        columns = [
            Column("System", lambda k: found[k].title, is_text=True),
            Column("Measurements", lambda k: found[k].summary, is_text=True),
        ]
        self.systems.table.fill(columns, len(found))
        self.systems.fit_columns(0)
        self.systems.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.systems.selectRow(0)
        self.systems.doubleClicked.connect(self._open)
        remarks = [*(f"Skipped or mended: {line}" for line in contents.skipped), *contents.notes]
        self.remarks = QPlainTextEdit("\n".join(remarks) or "Nothing was skipped.", readOnly=True)
        self.remarks.setAccessibleName("What was skipped or assumed")
        self.problem = problem_label()
        choose = partial(
            FileChooser(self, preferences).folder, "Folder for the workbooks", self.write
        )
        self.save_all = button("&Save all as workbooks…", choose)
        self.open_chosen = button(
            "&Open", self._open, "Several isotherms of one mixture open together"
        )
        self.open_chosen.setDefault(True)
        for command in (self.save_all, self.open_chosen):
            command.setEnabled(bool(found))
        buttons = row(self.save_all, 1, self.open_chosen, button("Close", self.reject))
        citation = label(contents.citation or path.name, wrap=True)
        box = column(citation, self.systems, self.remarks, self.problem, buttons, margin=12)
        box.setStretch(1, 2)
        box.setStretch(2, 1)
        self.setLayout(box)
        self.resize_within_screen(860, 540)

    def _chosen(self) -> list[Found]:
        return [self._contents.systems[k] for k in self.systems.selected_rows]

    def _open(self) -> None:
        try:
            if not self._chosen():
                raise InputError("Choose a system in the list.")
            system = join_isotherms([found.system for found in self._chosen()])
        except InputError as error:
            say(self.problem, str(error))
        else:
            self.accept()
            self._take(system)

    def write(self, folder: Path) -> None:
        contents = self._contents
        self.save_all.setEnabled(False)
        self._lane.run("", lambda _: write_workbooks(contents, folder), self._written, self._failed)

    def _written(self, imported: Imported) -> None:
        self.save_all.setEnabled(True)
        unwritten = [line for line in imported.skipped if line not in self._contents.skipped]
        names = [*unwritten, *(str(path) for path in imported.written)]
        tell(self, f"{len(imported.written)} workbooks were written.", "\n".join(names))

    def _failed(self, message: str) -> None:
        self.save_all.setEnabled(True)
        say(self.problem, message)
