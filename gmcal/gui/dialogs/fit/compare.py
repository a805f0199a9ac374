"""Fits every model that applies, and lets any of them be accepted or laid over the diagram."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QProgressBar, QSplitter, QTextBrowser, QWidget

from gmcal.fitting.contest import compare_models
from gmcal.fitting.ranking import Entry, Ranking
from gmcal.gui.dialogs.fit.picture import figure_of, titled
from gmcal.gui.dialogs.form import Dialog
from gmcal.gui.dialogs.guide import GuideDialog
from gmcal.gui.panels.banner import Banner
from gmcal.gui.render.widget import FigureWidget
from gmcal.gui.state.document import Document
from gmcal.gui.state.jobs import Lane
from gmcal.gui.widgets.controls import button, column, holding, named, row
from gmcal.gui.widgets.table import Cell, Column, Table, TableView
from gmcal.gui.widgets.text import escaped
from gmcal.system import System
from gmcal.views import Figure, Options
from gmcal.views.ranking import figures, ranking_table

_WAIT = "Each model appears as soon as it is fitted, and can be used at once."


class CompareDialog(Dialog):
    """It starts at once. `ranking` holds the models that are done."""

    def __init__(
        self, parent: QWidget, document: Document, lookup: bool, system: System, seed: int = 0
    ) -> None:
        super().__init__(parent, "Compare models")
        self._document, self._system = document, system
        self.ranking = Ranking((), {}, {})
        self._picked: str | None = None
        self._work, self._drawing = Lane(self), Lane(self)
        self._work.progressed.connect(self._show)
        self.banner, self.picture = Banner(), FigureWidget()
        self.models = TableView(Table(), "Models")
        self.models.verticalHeader().hide()
        self.models.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.models.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.details = named(QTextBrowser(), "About this model")
        self.bar = QProgressBar(maximum=0, textVisible=False)
        self.stop = button("S&top", self._stop, "Keep the models that are done")
        self.overlay = button("&Overlay", self._overlay, "Draw this model beside any other")
        self.use = button("&Accept", self._accept, "Use this model. Undo takes it back.")
        explain = button("&Explain", lambda: GuideDialog(self, "models.md").open())
        halves = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        halves.addWidget(holding(column(self.models, self.details, grow=self.details)))
        halves.addWidget(self.picture)
        halves.setSizes([720, 520])
        commands = self.stop, self.overlay, self.use, button("Close", self.reject)
        buttons = row(explain, self.bar, 1, *commands)
        self.setLayout(column(self.banner, halves, buttons, margin=8, grow=halves))
        self.resize_within_screen(1260, 620)
        self.finished.connect(self._abandon)
        document.opened.connect(self.reject)
        self._work.run(
            "",
            lambda job: compare_models(system, seed, None, job.tell, lookup),
            self._finish,
            self._fail,
        )
        self.banner.show_words("Fitting…", _WAIT)
        self._fill()
        self.models.selectionModel().selectionChanged.connect(self._pick)

    @property
    def entry(self) -> Entry | None:
        """That of the chosen row, if its model was fitted."""
        rows, entries = self.models.selected_rows, self.ranking.entries
        return entries[rows[0]] if rows and rows[0] < len(entries) else None

    def _show(self, ranking: Ranking) -> None:
        if ranking is not self.ranking:
            self.ranking, finished = ranking, len(ranking.entries) + len(ranking.failed)
            self.bar.setRange(0, (finished + len(ranking.pending)) * bool(finished))
            self.bar.setValue(finished)
            self._fill()

    def _fill(self) -> None:
        """The user's choice stays chosen as the rows move. Until there is one, the best is."""
        table, picked = ranking_table(self.ranking, self._system), self._picked

        def cells(place: int) -> Callable[[int], Cell]:
            return lambda line: table.rows[line][place]

        last = len(table.headings) - 1
        columns = [
            Column(heading, cells(k), hint, written=figures, is_text=k in (0, 1, last))
            for k, (heading, hint) in enumerate(zip(table.headings, table.hints, strict=True))
        ]
        self.models.table.fill(columns, len(table.rows))
        self.models.fit_columns(last)
        lines = self.models.verticalHeader().defaultSectionSize() * max(len(table.rows), 8)
        self.models.setFixedHeight(self.models.horizontalHeader().sizeHint().height() + lines + 4)
        names, best = [line[0] for line in table.rows], self.ranking.recommended
        if wanted := picked or (best and best.name):
            self.models.selectRow(names.index(wanted))
        self._picked = picked
        self._follow()

    def _pick(self) -> None:
        if rows := self.models.selected_rows:
            self._picked = str(self.models.table.value(rows[0], 0))
        self._follow()

    def _follow(self) -> None:
        entry, kept = self.entry, self._document.system.comparison
        self.bar.setVisible(self._work.is_busy)
        self.stop.setEnabled(self._work.is_busy)
        self.use.setEnabled(entry is not None)
        self.overlay.setEnabled(entry is not None and entry.system.model != kept)
        self.details.setHtml(self._about(entry))
        if entry is None:
            self._drawing.cancel()
            self.picture.show_figure(Figure((), "", notes=["Choose a model that has been fitted."]))
            return
        other = self._document.comparison if entry.system.model != kept else None
        title, system = titled(entry.name, entry.verdict, entry.rmsd), entry.system
        self._drawing.run(
            "",
            lambda _: figure_of(system, title, Options(comparison=other)),
            self.picture.show_figure,
            lambda problem: self.picture.show_figure(Figure((), "", notes=[problem])),
        )

    def _about(self, entry: Entry | None) -> str:
        ranking, parts = self.ranking, {}
        if ranking.entries and not self._work.is_busy:
            parts["Advice"] = [ranking.advice]
        if entry:
            summary = entry.system.model.equation.summary
            parts[entry.name] = [f"{summary}. " * bool(summary) + entry.reason]
            parts["Cautions"] = list(entry.system.fit_warnings)
        elif reason := (ranking.failed | ranking.skipped).get(self._picked or ""):
            parts[self._picked or ""] = [reason]
        return "".join(
            f"<p><b>{escaped(heading)}:</b> {escaped(' '.join(lines))}</p>"
            for heading, lines in parts.items()
            if lines
        )

    def _finish(self, ranking: Ranking) -> None:
        self.ranking = ranking
        if best := ranking.recommended:
            tone = "good" if best.verdict == "coherent" else "warning"
            self.banner.show_words(best.name, "is the simplest that no other clearly beats.", tone)
        else:
            self.banner.show_words("No model will do", ranking.advice, "error")
        self._fill()

    def _stop(self) -> None:
        self._work.cancel()
        stopped = dict.fromkeys(self.ranking.pending, "It was stopped.")
        self.ranking = replace(self.ranking, pending=(), skipped=stopped | self.ranking.skipped)
        self.banner.show_words("Stopped", "Only the models that were done are compared.")
        self._fill()

    def _fail(self, message: str) -> None:
        self._stop()
        self.banner.show_words("No comparison", message, "error")

    def _overlay(self) -> None:
        assert self.entry is not None
        self._document.compare_with(self.entry.system.model)
        text = f"{self.entry.name} is drawn beside any other model, here and in the window."
        self.banner.show_words("Overlaid", text)
        self._follow()

    def _accept(self) -> None:
        assert self.entry is not None
        comparison = self._document.system.comparison
        self._document.edit("fit", self.entry.system.replace(comparison=comparison))
        self.accept()

    def _abandon(self) -> None:
        self._work.cancel()
        self._drawing.cancel()
