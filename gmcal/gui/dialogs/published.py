"""Other papers on the open system and its pairs, with their points over its diagram."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QItemSelectionModel, Qt
from PySide6.QtWidgets import QSplitter, QTableView, QWidget

from gmcal.files import library
from gmcal.files.library.searching import kelvins_apart
from gmcal.gui.dialogs.form import Dialog
from gmcal.gui.dialogs.library import HitTable, Shelf
from gmcal.gui.render.widget import FigureWidget
from gmcal.gui.state.jobs import Lane
from gmcal.gui.state.preferences import Preferences
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.controls import button, column, row
from gmcal.gui.widgets.text import label, problem_label, say
from gmcal.system import System
from gmcal.views import Figure, Options, view_named
from gmcal.views.published import NEAR_K, published_from, published_marks
from gmcal.views.view import Published

_CHOSEN_AT_FIRST = 5


def _with_two_liquids(system: System) -> list[library.Hit]:
    """Other than the paper that the system itself came from."""
    return [
        hit
        for hit in library.published_on(system)
        if any(word in hit.summary for word in ("tie-line", "solubility", "cloud", "binodal"))
        and f"doi {hit.doi}." not in system.source
    ]


def _drawn(system: System, hits: list[library.Hit]) -> tuple[list[Published], Figure]:
    published = [published_from(system, hit) for hit in hits]
    figure = view_named("diagram").draw(system, Options(published=tuple(published)))
    return published, replace(figure, title="")


class PublishedDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, preferences: Preferences) -> None:
        super().__init__(parent, "Published data")
        self._session, self._system = session, session.document.system
        self._lane, self._published = Lane(self), list[Published]()
        self.shelf, self.found, self.figure = Shelf(self, preferences), HitTable(), FigureWidget()
        self.found.setSelectionMode(QTableView.SelectionMode.MultiSelection)
        self.count, self.problem = label("", "muted"), problem_label()
        self.use = button("&Show in the window", self._use, "Lay the chosen ones over Diagram")
        self.use.setDefault(True)
        halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        halves.addWidget(self.figure)
        halves.addWidget(self.found)
        halves.setSizes([440, 170])
        buttons = row(self.count, 1, self.use, button("Close", self.reject))
        self.setLayout(column(self.shelf, halves, self.problem, buttons, margin=10, grow=halves))
        self.resize_within_screen(1000, 740)
        self.found.selectionModel().selectionChanged.connect(self._draw)
        self.shelf.grown.connect(session.analysis.recheck)
        self.shelf.changed.connect(self._search)
        self.finished.connect(self._lane.cancel)
        session.document.opened.connect(self.reject)
        self.use.setEnabled(False)
        self.shelf.refresh()

    def _search(self, papers: int) -> None:
        system = self._system
        if papers:
            self._lane.run(
                "", lambda _: _with_two_liquids(system), self._list, partial(say, self.problem)
            )
        else:
            self._draw()

    def _list(self, hits: list[library.Hit]) -> None:
        self.found.show_hits(hits)
        near = [k for k, hit in enumerate(hits) if kelvins_apart(hit, self._system) <= NEAR_K]
        flags = QItemSelectionModel.SelectionFlag
        # A pair's range may span this temperature and yet have no point near it.
        near.sort(key=lambda k: hits[k].high_K - hits[k].low_K > 2 * NEAR_K)
        for k in near[:_CHOSEN_AT_FIRST]:
            self.found.selectionModel().select(
                self.found.table.index(k, 0), flags.Select | flags.Rows
            )
        self.count.setText(
            f"{len(hits)} found, {len(near)} near this temperature. Click one to draw or hide it."
            if hits
            else "No other paper in the library has two liquids of these components."
        )
        self._draw()

    def _draw(self) -> None:
        system, hits = self._system, self.found.chosen
        self.use.setEnabled(False)
        self._lane.run("", lambda _: _drawn(system, hits), self._show, partial(say, self.problem))

    def _show(self, result: tuple[list[Published], Figure]) -> None:
        self._published, figure = result
        self.figure.show_figure(figure)
        self.use.setEnabled(bool(self.found.hits))

    def _use(self) -> None:
        self._session.document.lay_over(
            [one for one in self._published if not published_marks(self._system, [one])[1]]
        )
        self._session.selection.show_view("diagram")
        self.accept()
