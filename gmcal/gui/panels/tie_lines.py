"""The dock of the tie-line table. Choosing a row selects that tie-line in every view."""

from functools import partial

from PySide6.QtCore import QItemSelectionModel
from PySide6.QtWidgets import QButtonGroup, QCheckBox, QHeaderView, QPushButton, QWidget

from gmcal.gui.commands.data import Data
from gmcal.gui.panels.tie_line_table import GROUPS, TieLineTable
from gmcal.gui.state import edits
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.controls import Chooser, button, column, row
from gmcal.gui.widgets.editable_table import EditableView
from gmcal.gui.widgets.text import label, problem_label, say, tip
from gmcal.system.isotherms import temperatures_of
from gmcal.validation.finding import celsius

_ALL = "All"
_EMPTY = "Copy a table of tie-lines from Excel or from a PDF, and press Paste. Or type them above."


class TieLinePanel(QWidget):
    def __init__(self, session: Session, data: Data) -> None:
        super().__init__()
        self._session, self._document, self._data = session, session.document, data
        self._group, self._is_following, self._basis = "Measured", False, ""
        self.table = TieLineTable(session)
        self.view = EditableView(self.table, "Tie-lines", self.paste, self._delete)
        self.groups: dict[str, QPushButton] = {}
        exclusive = QButtonGroup(self)
        for name, hint in (GROUPS | {_ALL: "Every column, for a dock that is wide"}).items():
            choice = self.groups[name] = button(name, partial(self._show_group, name), hint)
            choice.setObjectName("choice")
            choice.setCheckable(True)
            exclusive.addButton(choice)
        self.by_mass = QCheckBox("By mass")
        self.by_mass.clicked.connect(self._refresh)
        self.problem, self._hint = problem_label(), label("", "muted", wrap=True)
        commands = row(
            button("Paste", self.paste, "Read a table of tie-lines from the clipboard"),
            button("Copy", self.view.copy_all, "Copy the whole table, with its results"),
            button("Delete", self.view.delete_rows, "Delete the selected rows"),
            1,
            self.by_mass,
        )
        self.isotherm = Chooser("Isotherm", self._show_isotherm)
        parts = (
            self.isotherm,
            row(*self.groups.values()),
            self.view,
            self.problem,
            self._hint,
            commands,
        )
        self.setLayout(column(*parts, margin=4))
        self.table.complained.connect(partial(say, self.problem))
        self.view.selectionModel().selectionChanged.connect(self._select)
        self._document.changed.connect(self.table.restate)
        self._document.opened.connect(self._start)
        session.analysis.changed.connect(self._refresh)
        session.selection.changed.connect(self._follow)

    def paste(self) -> None:
        self._data.paste(by_mass=self.by_mass.isChecked(), as_calculated=self._group == "Paper's")

    def _start(self) -> None:
        self.table.drop_drafts()
        self.view.reset()
        self._group, self._basis = "Measured", ""

    def _refresh(self) -> None:
        if not self._document.is_open:
            return
        system = self._document.system
        isotherms = sorted((t, index - 1) for index, t in enumerate(temperatures_of(system)))
        self.isotherm.offer([(f"Isotherm at {celsius(t)}", index) for t, index in isotherms], -1)
        self.isotherm.setVisible(len(isotherms) > 1)
        # Without molar masses, the table can show only the basis on which it was given.
        is_fixed = system.molar_masses is None and bool(system.tables[0].rows)
        self.by_mass.setEnabled(not is_fixed)
        if is_fixed or system.basis != self._basis:
            self._basis = system.basis
            self.by_mass.setChecked(system.basis == "mass")
        needs = " It needs known names, or molar masses in System." * is_fixed
        self.by_mass.setToolTip(tip(f"Show, type and paste mass fractions.{needs}"))
        self._is_following = True
        self.table.refresh(self.by_mass.isChecked())
        self._is_following = False
        say(self._hint, "" if system.tables[0].rows else _EMPTY)
        self._show_group(self._group)

    def _show_isotherm(self, index: int) -> None:
        if index >= 0:
            self._document.edit("isotherm", self._document.system.showing_isotherm(index))

    def _show_group(self, group: str) -> None:
        self._group = group
        self.groups[group].setChecked(True)
        lines = self._document.system.tables[0].rows
        has_calculated = any(line.liquids[2:] for line in lines)
        for place, one in enumerate(self.table.columns):
            is_shown = group in (one.group, _ALL) or (not one.group and group != "Sums")
            is_empty = one.heading.startswith("Calc.") or (group == _ALL and one.group == "Paper's")
            self.view.setColumnHidden(place, not is_shown or (is_empty and not has_calculated))
            modes = QHeaderView.ResizeMode
            mode = modes.ResizeToContents if one.choices else modes.Stretch
            self.view.horizontalHeader().setSectionResizeMode(place, mode)
        hidden = {len(lines): group not in ("Measured", _ALL)}
        hidden[len(lines) + 1] = group not in ("Sums", _ALL) or not lines
        for place in range(self.table.rowCount()):
            self.view.setRowHidden(place, hidden.get(place, False))

    def _select(self) -> None:
        rows = self.view.selected_rows
        if len(rows) == 1 and not self._is_following:
            self._session.selection.choose_tie_line(rows[0], is_models=False)

    def _follow(self) -> None:
        options = self._session.selection.options
        chosen = None if options.model_tie_lines else options.tie_line
        rows = self.view.selected_rows
        self._is_following = True
        if chosen is None and len(rows) == 1:
            self.view.clearSelection()
        elif chosen is not None and chosen not in rows and chosen < self.table.count:
            flags = QItemSelectionModel.SelectionFlag
            shown = (c for c in range(len(self.table.columns)) if not self.view.isColumnHidden(c))
            index = self.table.index(chosen, next(shown))
            self.view.selectionModel().setCurrentIndex(index, flags.ClearAndSelect | flags.Rows)
        self._is_following = False

    def _delete(self, rows: list[int]) -> None:
        system = self._document.system
        self.view.clearSelection()
        self._session.selection.choose_tie_line(None, is_models=False)
        lines = edits.without_items(system.tables[0].rows, rows)
        self._document.edit("deleting tie-lines", system.with_rows(lines))
