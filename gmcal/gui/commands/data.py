"""Putting measurements into the open system."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from gmcal.errors import InputError
from gmcal.files.opening import open_file
from gmcal.files.tables import Grid, merged
from gmcal.gui.dialogs.choose_file import WORKBOOKS, FileChooser
from gmcal.gui.dialogs.messages import warn
from gmcal.gui.dialogs.table import Action, TableDialog
from gmcal.gui.dialogs.vapour_pressures import VapourPressureDialog
from gmcal.gui.state import edits
from gmcal.gui.state.preferences import Preferences
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.fields import finish_typing
from gmcal.system import System
from gmcal.system.isotherms import without_main_isotherm
from gmcal.system.reordering import reordered
from gmcal.system.summary import summary


class Data:
    """`take` opens a system that is in no file."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        preferences: Preferences,
        take: Callable[[System], object],
    ) -> None:
        self._parent, self._session, self._document = parent, session, session.document
        self._chooser, self._take = FileChooser(parent, preferences), take
        self._lane = session.new_lane()

    def paste(self, *, by_mass: bool = False, as_calculated: bool = False) -> None:
        text = QGuiApplication.clipboard().text()
        self._preview("Paste a table", text, by_mass, as_calculated)

    def add_from_file(self) -> None:
        def done(path: Path, found: System | list[Grid]) -> None:
            if not isinstance(found, System):
                self._preview(path.name, found)
            elif self._document.is_open:
                try:
                    self._merge(found.replace(model=found.model.blanked()), replacing=False)
                except InputError as error:
                    warn(self._parent, "Nothing was added.", str(error))

        def read(path: Path) -> None:
            failed = partial(warn, self._parent, f"{path.name} could not be read.")
            self._lane.run(
                f"Reading {path.name}",
                lambda _: open_file(path, None, True),
                partial(done, path),
                failed,
            )

        self._chooser.existing("Add measurements from a file", WORKBOOKS, read)

    def _preview(
        self,
        title: str,
        source: str | Sequence[Grid],
        by_mass: bool = False,
        as_calculated: bool = False,
    ) -> None:
        finish_typing()
        system = self._document.system if self._document.is_open else None
        actions: dict[str, Action] = {"&Open": self._take}
        if as_calculated:
            actions = {"&Take as the paper's": self._take_as_calculated}
        elif system:
            actions = {"&Add": partial(self._merge, replacing=False)}
            if system.has_data:
                actions["&Replace the data"] = partial(self._merge, replacing=True)
            actions["Open as &new"] = self._take
        dialog = TableDialog(self._parent, title, source, actions, system, by_mass)
        self._document.opened.connect(dialog.reject)
        dialog.open()

    def _merge(self, table: System, *, replacing: bool) -> None:
        system = self._document.system
        if system == edits.blank(system.size) and table.size != system.size:
            system = edits.blank(table.size)
        self._document.edit("adding a table", merged(system, table, replacing=replacing))
        assumed = " See Findings for what was assumed." * bool(table.assumptions)
        self._session.announced.emit(f"Took {summary(table, with_conditions=True)}.{assumed}")

    def _take_as_calculated(self, table: System) -> None:
        system = self._document.system
        given = merged(system, table, replacing=True)
        self._document.edit("pasting calculated tie-lines", edits.with_calculated(system, given))

    def exchange(self, first: int, second: int) -> None:
        order = list(range(self._document.system.size))
        order[first], order[second] = second, first
        system = reordered(self._document.system, order)
        self._session.selection.set(feed=None)
        self._document.edit("order of the components", system)

    def fill_calculated(self) -> None:
        if report := self._session.analysis.report:
            self._document.edit("the model's tie-lines", report.with_model_tie_lines())
            self._session.announced.emit("The model's tie-lines will be saved in columns G to L.")

    def edit_vapour_pressures(self) -> None:
        VapourPressureDialog(self._parent, self._document).open()

    def remove_isotherm(self) -> None:
        self._document.edit("removing an isotherm", without_main_isotherm(self._document.system))
