"""Shows what a table was taken for, and lets that be changed before anything is accepted."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import TypeAlias, TypeVar

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QPushButton, QTabWidget, QWidget

from gmcal.errors import InputError
from gmcal.files import parse_number
from gmcal.files.tables import Answers, Grid, Guess, Unsettled, grid_of_text, guess, system_from
from gmcal.files.tables.guess import names_typed
from gmcal.gui.dialogs.form import Dialog, first_lines
from gmcal.gui.dialogs.table.parts import ParameterPreview, PartPreview
from gmcal.gui.state.jobs import Lane
from gmcal.gui.state.notation import in_celsius, read_temperature
from gmcal.gui.widgets.controls import Chooser, Scrolled, button, column, named, row
from gmcal.gui.widgets.text import label, problem_label, say
from gmcal.knowledge.names import NeedsSearch, from_memory
from gmcal.system import System
from gmcal.system.summary import summary

# It takes the table's system, or raises `InputError`.
Action: TypeAlias = Callable[[System], object]

_Result = TypeVar("_Result")
_MOST_PARTS = 30
_BASES = [("as the table says", None), ("by mole", "mole"), ("by mass", "mass")]
_ADVICE = {
    "components": "Name them above, as in water + ethanol + toluene.",
    "temperature_K": "Type it above.",
    "pressure_kPa": "Type it above.",
    "basis": "Choose the basis above.",
    "kind": "Choose what the rows and columns are.",
    "solids": "Name it above: a component, or a hydrate such as Na2SO4·10H2O.",
    "meaning": "Choose that beside Parameters.",
}


class TableDialog(Dialog):
    """`source` is text, which can be edited here, or a file's cells. `beside` is the system that
    the table may go into. The first of the `actions` is the default."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        source: str | Sequence[Grid],
        actions: Mapping[str, Action],
        beside: System | None = None,
        by_mass: bool = False,
    ) -> None:
        super().__init__(parent, title)
        if not isinstance(source, str) and len(source) == 1 and source[0].source:
            source = source[0].source
        self._source, self._usual = source, beside.components if beside else ()
        self._guess: Guess | None = None
        self._by_mass, self._is_new, self.lane = by_mass, True, Lane(self)
        self.system: System | None = None
        self.parts: list[PartPreview] = []
        self.parameters: ParameterPreview | None = None
        self.names = self._line("Components", "water + ethanol + toluene", self._rename)
        self.temperature = self._line("Temperature", "25, or 298.15 K", self._read)
        self.pressure = self._line("Pressure", "101.325", self._read)
        if beside and beside.size > 2:
            self.temperature.setText(f"{in_celsius(beside.typical_temperature_K):g}")
        self.basis = Chooser("Basis", lambda _: self._read())
        self.basis.offer(_BASES, None)
        self.basis.setMinimumContentsLength(15)
        self._blocks, self._tabs = Scrolled(), QTabWidget()
        self.text = named(QPlainTextEdit(source if isinstance(source, str) else ""), "Text")
        self.text.setPlaceholderText("Paste or type a table here, with its caption if it has one.")
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setTabChangesFocus(True)
        self.text.textChanged.connect(self._start)
        self._tabs.addTab(self._blocks, "Co&lumns")
        self._tabs.addTab(self.text, "Te&xt")
        self._tabs.setTabVisible(1, isinstance(source, str))
        self.summary, self.problem = label("", "strong", wrap=True), problem_label()
        self.buttons: dict[str, QPushButton] = {
            text.replace("&", ""): button(text, partial(self._accept, action))
            for text, action in actions.items()
        }
        self._first = next(iter(self.buttons.values()))
        self._first.setDefault(True)
        conditions = row(
            *(label("Fractions"), self.basis, 1, label("For rows that state none:", "muted")),
            *(self.temperature, label("°C"), self.pressure, label("kPa")),
        )
        buttons = row(
            self.summary, *self.buttons.values(), button("Cancel", self.reject), grow=self.summary
        )
        parts = row(label("Components"), self.names), conditions, self._tabs, self.problem, buttons
        self.setLayout(column(*parts, margin=12, grow=self._tabs))
        self.resize_within_screen(980, 600)
        self.finished.connect(self.lane.cancel)
        self._start()

    def _line(self, name: str, example: str, edited: Callable[[], object]) -> QLineEdit:
        line = named(QLineEdit(), name)
        line.setPlaceholderText(example)
        line.textEdited.connect(lambda _: edited())
        return line

    def _answers(self) -> Answers:
        temperature, pressure = self.temperature.text().strip(), self.pressure.text().strip()
        return Answers(
            temperature_K=read_temperature(temperature) if temperature else None,
            pressure_kPa=parse_number(pressure, may_be_thousands=False) if pressure else None,
            basis=self.basis.value,
            equation=self.parameters.equation.value if self.parameters else None,
            meaning=self.parameters.meaning.value if self.parameters else None,
        )

    def _work_out(self, work: Callable[[], _Result], done: Callable[[_Result], object]) -> None:
        """At once, unless a new name must be searched for. Till then nothing can be accepted."""

        def attempt() -> _Result | InputError:
            try:
                return work()
            except InputError as error:
                return error

        def finish(outcome: _Result | InputError) -> None:
            if isinstance(outcome, InputError):
                self._refuse(outcome)
            else:
                done(outcome)
            if self._is_new and not self.lane.is_busy:
                self._place_focus()

        self.lane.cancel()
        try:
            with from_memory():
                outcome = attempt()
        except NeedsSearch:
            self.system = None
            self.lane.run("", lambda _: attempt(), finish, partial(self._show, None))
        else:
            finish(outcome)

    def _place_focus(self) -> None:
        self._is_new = False
        wants_text = self._guess is None and isinstance(self._source, str)
        self._tabs.setCurrentIndex(int(wants_text))
        (self._first if self.system else self.text if wants_text else self.names).setFocus()

    def _refuse(self, error: InputError) -> None:
        if self._guess is None:
            if self._is_new and self._by_mass:
                self.basis.offer(_BASES, "mass")
            self.parts, self.parameters = [], None
            self._blocks.fill(column(1))
        advice = f" {_ADVICE[error.answer]}" if isinstance(error, Unsettled) and self._guess else ""
        self._show(None, f"{error}{advice}")

    def _start(self, names: tuple[str, ...] = ()) -> None:
        """Guess afresh."""
        source = self.text.toPlainText() if isinstance(self._source, str) else self._source
        usual, self._guess = self._usual, None

        def work() -> Guess:
            # Guessing moves and rescales cells.
            grids = [grid_of_text(source)] if isinstance(source, str) else deepcopy(list(source))
            return guess(grids, Answers(names), usual)

        def done(found: Guess) -> None:
            self._guess = replace(found, names=names) if names else found
            if not names:
                self.names.setText(" + ".join(found.names) if any(found.names) else "")
            # The basis on show in the window is only a default, for a table that states none.
            if self._is_new and self._by_mass and not any(part.bases for part in found.parts):
                self.basis.offer(_BASES, "mass")
            self._lay_out()

        self._work_out(work, done)

    def _rename(self) -> None:
        names = names_typed(self.names.text())
        if self._guess and len(names) == len(self._guess.names):
            self._guess.names = names
            self._lay_out(keep_parameters=True)
        elif 2 <= len(names) <= 4:
            self._start(names)

    def _lay_out(self, *, keep_parameters: bool = False) -> None:
        assert self._guess is not None
        found = self._guess
        self.parts = [PartPreview(p, found.names, self._read) for p in found.parts[:_MOST_PARTS]]
        if not keep_parameters:
            self.parameters = (
                ParameterPreview(found, self._read) if found.parameter_tables else None
            )
        box = column(*self.parts, *filter(None, [self.parameters]), 1, margin=8)
        box.setSpacing(14)
        self._blocks.fill(box)
        self._read()

    def _read(self) -> None:
        if self._guess is None:
            return
        try:
            work = partial(system_from, self._guess, self._answers())
        except InputError as error:
            self.lane.cancel()
            self._refuse(error)
        else:
            self._work_out(work, partial(self._show, problem=""))

    def _show(self, system: System | None, problem: str) -> None:
        self.system = system
        say(self.problem, first_lines(problem))
        self.summary.setText(summary(system, with_conditions=True) if system else "")
        for part in self.parts:
            part.show_solids()
        if self.parameters:
            self.parameters.show_model(system.model if system else None)
        for one in self.buttons.values():
            one.setEnabled(system is not None)

    def _accept(self, action: Action) -> None:
        if self.system is None:
            return
        try:
            action(self.system)
        except InputError as error:
            say(self.problem, first_lines(str(error)))
        else:
            self.accept()
