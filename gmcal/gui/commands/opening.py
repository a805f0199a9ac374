"""Every way in which a system comes into the window. A failure leaves the open one as it was."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from gmcal.errors import InputError
from gmcal.files import ModelFileNeeded, read_thermoml
from gmcal.files.opening import open_file
from gmcal.files.tables import Grid
from gmcal.gui.commands.saving import Saving, Then
from gmcal.gui.dialogs.choose_file import ANY_FILE, WORKBOOKS, FileChooser
from gmcal.gui.dialogs.combine import CombineDialog
from gmcal.gui.dialogs.messages import ask, warn
from gmcal.gui.dialogs.table import TableDialog
from gmcal.gui.dialogs.thermoml import ThermoMLDialog
from gmcal.gui.state import edits
from gmcal.gui.state.document import is_example
from gmcal.gui.state.preferences import Preferences
from gmcal.gui.state.recovery import Autosave, Leftover, leftovers
from gmcal.gui.state.session import Session
from gmcal.models import load_user_equation
from gmcal.system import System

_RUNS_CODE = "The file is run as a program, so choose only one that you wrote or trust."
_PYTHON = ("Python files (*.py)", ANY_FILE)


def _load(path: Path, model_file: Path | None, lookup: bool) -> System | list[Grid] | None:
    """None if the workbook needs a model file."""
    try:
        return open_file(path, model_file, lookup)
    except ModelFileNeeded:
        return None


class Opening:
    def __init__(
        self, parent: QWidget, session: Session, preferences: Preferences, saving: Saving
    ) -> None:
        self._parent, self._session, self._document = parent, session, session.document
        self._preferences, self._saving = preferences, saving
        self._chooser = FileChooser(parent, preferences)
        self._lane = session.new_lane()
        self.autosave = Autosave(session.document, preferences.folder)
        self.autosave.failed.connect(session.announced)

    def choose(self) -> None:
        self._chooser.existing("Open a workbook", WORKBOOKS, self.open)

    def open(self, path: Path, model_file: Path | None = None, then: Then = None) -> None:
        if path.suffix.lower() in (".xml", ".json"):
            self.import_thermoml(path)
        else:
            self._saving.before_discarding(partial(self._read, path, model_file, then))

    def new(self, size: int) -> None:
        self._saving.before_discarding(partial(self._show, edits.blank(size)))

    def close(self) -> None:
        self._saving.before_discarding(partial(self._show, None))

    def reload(self) -> None:
        if path := self._document.path:
            model_file = self._document.system.model.equation.path
            read = partial(self._read, path, Path(model_file) if model_file else None)
            if self._document.is_modified:
                question = f"Reload {path.name}?"
                ask(self._parent, question, "Your unsaved edits will be lost.", {"&Reload": read})
            else:
                read()

    def take(self, system: System) -> None:
        """A system that is in no file yet."""
        self._saving.before_discarding(partial(self._show, system, is_unsaved=True))

    def _show(self, system: System | None, *, is_unsaved: bool = False) -> None:
        self._lane.cancel()
        self._document.open(system, is_unsaved=is_unsaved)

    def _read(self, path: Path, model_file: Path | None, then: Then = None) -> None:
        document = self._document
        given_up = document.system if document.is_open else None

        def opened(table: System) -> None:
            done(table.replace(path=str(path.absolute())))

        def done(system: System | list[Grid] | None) -> None:
            if system is None:
                self._ask_for_model(path)
            elif isinstance(system, list):
                TableDialog(self._parent, path.name, system, {"&Open": opened}).open()
            elif document.is_modified and document.system is not given_up:
                # It was edited while the file was being read.
                self.open(path, model_file, then)
            else:
                self._show(system)
                if not is_example(path):
                    self._preferences.add_recent(path.absolute())
                if then:
                    then()

        def failed(message: str) -> None:
            if not path.exists():
                self._preferences.drop_recent(path)
            warn(self._parent, f"{path.name} could not be opened.", message)

        self._lane.cancel()
        lookup = self._session.analysis.lookup
        self._lane.run(
            f"Opening {path.name}", lambda _: _load(path, model_file, lookup), done, failed
        )

    def _ask_for_model(self, path: Path) -> None:
        choose = partial(
            self._chooser.existing,
            "The model's file",
            _PYTHON,
            partial(self._read, path),
            path.parent,
        )
        headline = f"{path.name} uses a model of your own, which is in a Python file."
        ask(self._parent, headline, _RUNS_CODE, {"&Choose the file…": choose})

    def choose_model_file(self) -> None:
        choose = partial(self._chooser.existing, "The model's file", _PYTHON, self._use_model)
        detail = f"It defines one function, excess_gibbs(x, T, p). {_RUNS_CODE}"
        ask(self._parent, "Use a model from a Python file?", detail, {"&Choose the file…": choose})

    def _use_model(self, file: Path) -> None:
        try:
            system = edits.with_equation(self._document.system, load_user_equation(file))
        except InputError as error:
            warn(self._parent, f"{file.name} cannot be used as a model.", str(error))
        else:
            self._document.edit("model", system)

    def choose_thermoml(self) -> None:
        kinds = ("ThermoML files (*.xml *.json)", ANY_FILE)
        self._chooser.existing("Import from ThermoML", kinds, self.import_thermoml)

    def import_thermoml(self, path: Path) -> None:
        self._lane.run(
            f"Reading {path.name}",
            lambda _: read_thermoml(path),
            lambda contents: ThermoMLDialog(
                self._parent, path, contents, self._preferences, self.take
            ).open(),
            partial(warn, self._parent, f"{path.name} could not be imported."),
        )

    def combine(self) -> None:
        CombineDialog(self._parent, self._preferences, self.take).open()

    def offer_recovery(self) -> None:
        """The edits of a window that ended in a crash."""
        for leftover in leftovers(self._preferences.folder)[:1]:
            answers: dict[str, Callable[[], object]] = {
                "&Recover": partial(
                    self._saving.before_discarding, partial(self._recover, leftover)
                ),
                "&Discard": leftover.discard,
            }
            headline = f"gmcal closed with unsaved edits to {leftover.title}."
            detail = f"A copy from {leftover.time:%d %B, %H:%M} was kept."
            ask(self._parent, headline, detail, answers, otherwise="&Later")

    def _recover(self, leftover: Leftover) -> None:
        try:
            self._show(leftover.load(), is_unsaved=True)
        except InputError as error:
            warn(
                self._parent,
                "The edits could not be recovered.",
                f"{error}\nSee {leftover.folder}.",
            )
        else:
            self.autosave.take_over(leftover)
