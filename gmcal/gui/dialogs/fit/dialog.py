"""Runs a fit, shows the diagram improving, and makes the result one edit if it is accepted."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QSplitter, QTabWidget, QTextBrowser, QWidget

from gmcal.errors import InputError
from gmcal.fitting import Fit, FitProgress, fit
from gmcal.gui.dialogs.fit import results
from gmcal.gui.dialogs.fit.compare import CompareDialog
from gmcal.gui.dialogs.fit.picture import figure_of, titled
from gmcal.gui.dialogs.fit.settings import SettingsPage
from gmcal.gui.dialogs.form import Dialog
from gmcal.gui.panels.banner import Banner
from gmcal.gui.render.widget import FigureWidget
from gmcal.gui.state.document import Document
from gmcal.gui.state.jobs import Lane
from gmcal.gui.widgets.controls import Chooser, button, column, holding, named, row
from gmcal.gui.widgets.table import Table, TableView
from gmcal.system import System
from gmcal.views import Figure, Options

_STEPS = 1000


class FitDialog(Dialog):
    """`fit` is the finished fit, if there is one."""

    def __init__(self, parent: QWidget, document: Document, lookup: bool) -> None:
        super().__init__(parent, "Fit parameters")
        self._document, self._lookup = document, lookup
        self.fit: Fit | None = None
        self._work = Lane(self)
        self._work.progressed.connect(self._progress)
        self.before, self.after = FigureWidget(), FigureWidget()
        self._drawing = {self.before: Lane(self), self.after: Lane(self)}
        self.banner, self.settings = Banner(), SettingsPage(document.system)
        self.summary = named(QTextBrowser(), "Result")
        self.parameters = TableView(Table(), "Parameters")
        self.residuals = TableView(Table(), "Residuals")
        self.tabs = QTabWidget()
        for page, name in (
            (self.settings, "Settings"),
            (self.summary, "Result"),
            (self.parameters, "Parameters"),
            (self.residuals, "Residuals"),
        ):
            self.tabs.addTab(page, name)
        self.bar = QProgressBar(maximum=_STEPS, textVisible=False)
        self.optimum = Chooser("Optimum", self._preview)
        self.optimum.setMinimumContentsLength(26)
        self.start = button("&Start", self._start, "Search for parameters that pass the check")
        self.stop = button("S&top", self._stop, "Stop the search, and keep this dialog open")
        self.use = button("&Accept", self._accept, "Use these parameters. Undo takes them back.")
        self.compare = button("&Compare models…", self._compare, "Fit every model that applies")
        halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        halves.addWidget(holding(row(self.before, self.after)))
        halves.addWidget(self.tabs)
        halves.setSizes([400, 220])
        commands = self.start, self.stop, self.use, button("Cancel", self.reject)
        buttons = row(self.compare, self.optimum, self.bar, 1, *commands)
        self.setLayout(column(self.banner, halves, buttons, margin=8, grow=halves))
        self.resize_within_screen(1260, 720)
        self.finished.connect(self._abandon)
        document.opened.connect(self.reject)
        self._draw(self.before, document.system, "Before")
        self._rest("Ready", "Press Start. The result is held to the same check as any other set.")

    def _draw(self, widget: FigureWidget, system: System, title: str, quick: bool = False) -> None:
        self._drawing[widget].run(
            "",
            lambda _: figure_of(system, title, Options(quick=quick)),
            widget.show_figure,
            lambda _: None,
        )

    def _enable(self) -> None:
        is_running, is_done = self._work.is_busy, self.fit is not None
        self.settings.setEnabled(not is_running)
        self.start.setEnabled(not is_running)
        self.compare.setEnabled(not is_running)
        self.stop.setEnabled(is_running)
        self.use.setEnabled(is_done)
        (self.use if self.fit and self.fit.coherent else self.start).setDefault(True)
        self.bar.setVisible(is_running)
        self.optimum.setVisible(bool(self.fit and self.fit.alternatives))
        for index in range(1, self.tabs.count()):
            self.tabs.setTabEnabled(index, is_done)

    def _rest(self, word: str, reason: str, tone: str = "note") -> None:
        self._drawing[self.after].cancel()
        self.after.show_figure(Figure((), "", title="After", notes=["The fit will appear here."]))
        self.banner.show_words(word, reason, tone)
        self.fit = None
        self._enable()

    def _start(self) -> None:
        try:
            system, seed = self.settings.system(), self.settings.seed.value()
        except InputError as error:
            self._fail(str(error))
            return
        lookup = self._lookup
        self._work.run(
            "", lambda job: fit(system, seed, None, job.tell, lookup), self._finish, self._fail
        )
        self.bar.setValue(0)
        self.tabs.setCurrentWidget(self.settings)
        self._rest("Fitting…", "Starting")

    def _compare(self) -> None:
        try:
            system, seed = self.settings.system(), self.settings.seed.value()
        except InputError as error:
            self._fail(str(error))
            return
        dialog = CompareDialog(self, self._document, self._lookup, system, seed)
        dialog.accepted.connect(self.accept)
        dialog.open()

    def _progress(self, progress: FitProgress) -> None:
        self.bar.setValue(round(_STEPS * progress.fraction))
        self.banner.show_words("Fitting…", progress.stage)
        if progress.system and progress.fraction < 1:
            rmsd = "" if progress.rmsd is None else f", RMSD about {progress.rmsd:.3g}"
            self._draw(self.after, progress.system, f"Best so far{rmsd}", quick=True)

    def _stop(self) -> None:
        self._work.cancel()
        self._rest("Stopped", "Nothing was changed.")

    def _fail(self, message: str) -> None:
        self._rest("No fit", message, "error")

    def _finish(self, result: Fit) -> None:
        self.fit = result
        self.summary.setHtml(results.summary_html(result))
        self.parameters.table.fill(*results.parameter_table(result))
        self.residuals.table.fill(*results.residual_table(result))
        others = [
            f"Other optimum {k}" + f": {other.difference}" * bool(other.difference)
            for k, other in enumerate(result.alternatives, 1)
        ]
        self.optimum.offer([(name, k) for k, name in enumerate(["The best fit", *others])], 0)
        if before := result.before:
            self._draw(self.before, before.system, titled("Before", before.verdict, before.rmsd))
        self._preview(0)
        self._enable()
        self.tabs.setCurrentWidget(self.summary)

    def _preview(self, index: int) -> None:
        assert self.fit is not None
        report = self.fit.report
        if index:
            other = self.fit.alternatives[index - 1]
            how = f", but in it {other.difference}" * bool(other.difference)
            word = "Another shape" if other.difference else "Another optimum"
            self.banner.show_words(word, f"It has no error, and fits about as well{how}.")
            self._draw(self.after, other.system, titled("After", "no error", other.rmsd))
        else:
            self.banner.show_verdict(
                report, report.reason if self.fit.coherent else self.fit.warnings[0]
            )
            self._draw(self.after, report.system, titled("After", report.verdict, report.rmsd))

    def _accept(self) -> None:
        assert self.fit is not None
        systems = [self.fit.system, *(other.system for other in self.fit.alternatives)]
        chosen = systems[self.optimum.value].replace(comparison=self._document.system.comparison)
        self._document.edit("fit", chosen)
        self.accept()

    def _abandon(self) -> None:
        for lane in (self._work, *self._drawing.values()):
            lane.cancel()
