"""The user's library of papers: getting it, searching it, and opening what is found."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QProgressBar, QTableView, QWidget

from gmcal.errors import InputError
from gmcal.files import library
from gmcal.gui.browser import open_page
from gmcal.gui.dialogs.choose_file import ANY_FILE, FileChooser
from gmcal.gui.dialogs.form import Dialog
from gmcal.gui.dialogs.messages import ask, tell
from gmcal.gui.state.jobs import Lane
from gmcal.gui.state.preferences import Preferences
from gmcal.gui.widgets.completion import NameCompleter
from gmcal.gui.widgets.controls import button, column, named, row
from gmcal.gui.widgets.table import Column, Table, TableView
from gmcal.gui.widgets.text import label, problem_label, say
from gmcal.knowledge.library import ARCHIVE_LINK, DamagedLibrary, index_file
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.system import System
from gmcal.system.isotherms import join_isotherms
from gmcal.views.published import short_citation

_ARCHIVES = ("ThermoML archives and files (*.tgz *.gz *.tar *.zip *.xml *.json)", ANY_FILE)
_STEPS = 1000
_HOW = (
    f"The library is empty. Download the NIST ThermoML archive once, from {ARCHIVE_LINK} (the .tgz "
    "file), and add it here. gmcal downloads nothing itself."
)


def _count() -> int | str:
    """Or what is wrong with the index."""
    try:
        return library.paper_count()
    except DamagedLibrary as error:
        return str(error)


class Shelf(QWidget):
    """Says what the library holds, and adds to it. `changed` gives the number of papers."""

    changed = Signal(int)
    grown = Signal()

    def __init__(self, dialog: Dialog, preferences: Preferences) -> None:
        super().__init__()
        self._dialog, self._lane = dialog, Lane(self)
        self._lane.progressed.connect(self._progress)
        self.state, self.bar = label("", wrap=True), QProgressBar(maximum=_STEPS, textVisible=False)
        choose = partial(
            FileChooser(dialog, preferences).existing, "Add to the library", _ARCHIVES, self.add
        )
        self.link = button("Open NIST's &page", lambda: open_page(ARCHIVE_LINK))
        self.choose = button("&Add the archive…", choose)
        self.cancel = button("Cancel adding", self._cancel)
        self.discard = button("&Delete the index…", self._ask_to_discard)
        commands = self.bar, self.cancel, self.discard, self.link, self.choose
        self.setLayout(row(self.state, *commands, grow=self.state))
        dialog.finished.connect(self._abandon)
        self._is_adding = False

    def refresh(self) -> None:
        self._show_adding(False)
        self._lane.run("", lambda _: _count(), self._show, self.state.setText)

    def add(self, path: Path) -> None:
        self._show_adding(True)
        self.state.setText(f"Reading {path.name}…")
        self._lane.run("", lambda job: library.add(path, job.tell), self._added, self._failed)

    def _show_adding(self, is_adding: bool) -> None:
        self._is_adding = is_adding
        self.bar.setValue(0)
        self.discard.hide()
        for widget in (self.bar, self.cancel, self.link, self.choose):
            widget.setVisible(is_adding == (widget in (self.bar, self.cancel)))

    def _show(self, count: int | str) -> None:
        self.discard.setVisible(isinstance(count, str))
        if isinstance(count, str):
            self.state.setText(count)
        else:
            self.state.setText(
                f"The library has {count:,} paper{'s' * (count > 1)}." if count else _HOW
            )
            self.changed.emit(count)

    def _progress(self, progress: library.Progress) -> None:
        self.bar.setValue(round(_STEPS * progress.fraction))
        self.state.setText(f"{progress.papers:,} papers so far. If you cancel, they stay.")

    def _added(self, added: library.Added) -> None:
        self._stop()
        if added.skipped:
            tell(self._dialog, added.sentence, "\n".join(added.skipped))

    def _failed(self, message: str) -> None:
        self._stop()
        tell(self._dialog, "The archive could not be added whole.", message)

    def _cancel(self) -> None:
        self._stop()
        detail = "The papers that were read stay. Add the archive again to have the rest."
        tell(self._dialog, "The library holds only a part of this archive.", detail)

    def _stop(self) -> None:
        self._abandon()
        self.refresh()

    def _abandon(self) -> None:
        self._lane.cancel()
        if self._is_adding:
            self.grown.emit()

    def _ask_to_discard(self) -> None:
        def discard() -> None:
            try:
                index_file().unlink(missing_ok=True)
            except OSError as error:
                tell(self._dialog, "The index could not be deleted.", error.strerror or "")
            self.grown.emit()
            self.refresh()

        detail = (
            "Your archive and your workbooks are not touched. Add the archive again afterwards."
        )
        ask(self._dialog, "Delete the damaged index?", detail, {"&Delete": discard})


class HitTable(TableView):
    def __init__(self) -> None:
        super().__init__(Table(), "Published systems")
        self.hits: Sequence[library.Hit] = ()
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.show_hits(())

    @property
    def chosen(self) -> list[library.Hit]:
        return [self.hits[k] for k in self.selected_rows]

    def show_hits(self, hits: Sequence[library.Hit]) -> None:
        def temperatures(k: int) -> str:
            ends = (f"{t - ZERO_CELSIUS:.4g}" for t in (hits[k].low_K, hits[k].high_K))
            return " to ".join(dict.fromkeys(ends))

        self.hits = hits
        self.clearSelection()
        columns = [
            Column(
                "System",
                lambda k: " + ".join(hits[k].components),
                is_text=True,
                remark=lambda k: hits[k].title,
            ),
            Column("T, °C", temperatures, is_text=True),
            Column(
                "Measurements",
                lambda k: hits[k].summary.split(",")[0] + ", …" * ("," in hits[k].summary),
                is_text=True,
                remark=lambda k: hits[k].summary,
            ),
            Column(
                "Paper",
                lambda k: short_citation(hits[k]),
                is_text=True,
                remark=lambda k: hits[k].citation,
            ),
            Column("DOI", lambda k: hits[k].doi, is_text=True),
        ]
        self.table.fill(columns, len(hits))
        self.fit_columns(0)


class LibraryDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        preferences: Preferences,
        grown: Callable[[], object],
        take: Callable[[System], object],
    ) -> None:
        super().__init__(parent, "Library of published data")
        self._take, self._lane = take, Lane(self)
        self.shelf, self.found, self.problem = Shelf(self, preferences), HitTable(), problem_label()
        self.names = [named(QLineEdit(), f"Search for component {k}") for k in (1, 2, 3)]
        for field, example in zip(
            self.names, ("a component", "another, or none", "a third, or none"), strict=True
        ):
            field.setPlaceholderText(example)
            NameCompleter(field)
        self.search = button("&Search", self._search)
        self.search.setDefault(True)
        self.open_chosen = button(
            "&Open", self._open, "Several isotherms of one mixture open together"
        )
        self.count = label("", "muted")
        self.found.doubleClicked.connect(self._open)
        self.shelf.grown.connect(grown)
        self.shelf.changed.connect(lambda count: self.search.setEnabled(count > 0))
        self.shelf.grown.connect(self._search_again)
        for field in self.names:
            field.returnPressed.connect(self.search.click)
        buttons = row(self.count, 1, self.open_chosen, button("Close", self.reject))
        parts = self.shelf, row(*self.names, self.search), self.found, self.problem, buttons
        self.setLayout(column(*parts, margin=12, grow=self.found))
        self.resize_within_screen(980, 540)
        self.finished.connect(self._lane.cancel)
        self.open_chosen.setEnabled(False)
        self.names[0].setFocus()
        self.shelf.refresh()

    def _search_again(self) -> None:
        if self.count.text() and self.isVisible():
            self._search()

    def _search(self) -> None:
        names = [field.text() for field in self.names if field.text().strip()]
        self._lane.run("", lambda _: library.search(names), self._list, self._refuse)

    def _refuse(self, message: str) -> None:
        self._list([])
        say(self.problem, message)

    def _list(self, hits: list[library.Hit]) -> None:
        say(self.problem, "")
        self.found.show_hits(hits)
        self.found.selectRow(0)
        self.open_chosen.setEnabled(bool(hits))
        self.count.setText(f"{len(hits) or 'No'} system{'s' * (len(hits) != 1)} found.")

    def _open(self) -> None:
        hits = self.found.chosen

        def read(_: object) -> System:
            if not hits:
                raise InputError("Choose a system in the list.")
            return join_isotherms([library.open_hit(hit).system for hit in hits])

        def done(system: System) -> None:
            self.accept()
            self._take(system)

        self._lane.run("", read, done, partial(say, self.problem))
