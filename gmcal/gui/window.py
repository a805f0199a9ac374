"""The main window: it lays out the panels, and ties them to the commands."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QDockWidget,
    QFrame,
    QMainWindow,
    QStackedWidget,
    QToolBar,
    QWidget,
)

from gmcal.errors import InputError
from gmcal.gui.commands.chemistry import Chemistry
from gmcal.gui.commands.data import Data
from gmcal.gui.commands.exporting import Exporting
from gmcal.gui.commands.opening import Opening
from gmcal.gui.commands.saving import Saving
from gmcal.gui.dialogs.fault import versions
from gmcal.gui.dialogs.fit import CompareDialog, FitDialog
from gmcal.gui.dialogs.messages import tell, warn
from gmcal.gui.focus import focus_first, is_in_sight
from gmcal.gui.menus import Menus
from gmcal.gui.panels.activity import Activity
from gmcal.gui.panels.banner import VerdictBanner
from gmcal.gui.panels.extraction import VIEW as EXTRACTION
from gmcal.gui.panels.extraction import ExtractionPanel
from gmcal.gui.panels.findings import FindingsPanel
from gmcal.gui.panels.help import HelpPanel
from gmcal.gui.panels.pairs import PairsPanel
from gmcal.gui.panels.pop_out import PopOut
from gmcal.gui.panels.series import SeriesPanel
from gmcal.gui.panels.start_page import StartPage
from gmcal.gui.panels.system import SystemPanel
from gmcal.gui.panels.tie_lines import TieLinePanel
from gmcal.gui.panels.view_buttons import ViewButtons
from gmcal.gui.panels.view_pane import ViewPane
from gmcal.gui.state.labs import example_of
from gmcal.gui.state.preferences import Preferences
from gmcal.gui.state.session import Session
from gmcal.gui.theme import apply_theme, icon
from gmcal.gui.widgets.controls import button, column, holding, named, row
from gmcal.gui.widgets.fields import finish_typing
from gmcal.gui.widgets.text import label, tip, window_title
from gmcal.views.account import CREDIT

_LEFT, _RIGHT = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
_MESSAGE_MS = 12_000
# Raised with each change to the list of docks, so that a layout of other docks is not restored.
_LAYOUT = 3


class MainWindow(QMainWindow):
    def __init__(self, preferences: Preferences, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.preferences = preferences
        self.session = session = Session(self)
        self._document = session.document
        self._may_close = False
        # The docks' layout is put away while the start page has the window to itself.
        self._layout: QByteArray | None = None
        self.saving = Saving(self, session, preferences)
        self.opening = Opening(self, session, preferences, self.saving)
        self.exporting = Exporting(self, session, preferences)
        self.data = Data(self, session, preferences, self.opening.take)
        self.chemistry = Chemistry(self, session, preferences, self.opening.take)
        self._build_centre()
        self._build_top()
        self._build_docks()
        self.menus = Menus(self)
        self.activity = Activity(session)
        self.statusBar().addPermanentWidget(self.activity)
        self.setWindowIcon(icon())
        self.setAcceptDrops(True)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._mind_focus)
        room = self.screen().availableGeometry()
        self.resize(min(1366, room.width()), min(768, room.height() - 30))
        self.restoreGeometry(preferences.data("geometry"))
        self.restoreState(preferences.data("layout"), _LAYOUT)
        session.announced.connect(self._announce)
        self._document.opened.connect(self._follow_document)
        self._document.changed.connect(self._follow_edit)
        self._document.changed.connect(self._follow_view)
        session.selection.changed.connect(self._follow_view)
        self._document.saved.connect(self._follow_edit)
        self._document.saved.connect(self.changed_on_disk.hide)
        self.saving.watcher.changed.connect(self.changed_on_disk.show)
        self._follow_document()

    def _build_centre(self) -> None:
        self.start_page = StartPage(
            self.opening, self.preferences, self.data.paste, self.chemistry.open_library
        )
        self.view_buttons, self.pane = ViewButtons(self.session), ViewPane(self.session)
        for text, command, hint in (
            ("Pop out", self.pop_out, "Keep this view in a window of its own"),
            ("Copy", lambda: self.exporting.copy_view(self.pane), "Copy this view as a picture"),
            ("Export…", lambda: self.exporting.export_view(self.pane), "As PNG, PDF, SVG or CSV"),
            ("Explain", self.explain, "What this view shows, and how to read it (F1)"),
        ):
            self.pane.add_command(text, command, hint)
        self.changed_on_disk = notice = named(QFrame(), "notice")
        answers = button("Reload", self.opening.reload), button("Keep mine", notice.hide)
        notice.setLayout(
            row(label("Another program has changed this workbook."), 1, *answers, margin=4)
        )
        self._desk = holding(column(notice, self.view_buttons, self.pane, margin=4, grow=self.pane))
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self._desk)
        # Or the start page would hold the window wider than a small screen, once docks show.
        self._pages.setMinimumWidth(400)
        self.setCentralWidget(self._pages)

    def _build_top(self) -> None:
        self.banner = VerdictBanner(self._document, self.session.analysis)
        self.fit_button = button("Fit…", self.fit)
        self.report_button = button(
            "Report…", self.exporting.export_report, "A referee's report, as PDF"
        )
        commands = button("Open…", self.opening.choose), self.fit_button, self.report_button
        self._top = named(QToolBar("Verdict", movable=False), "Verdict")
        self._top.toggleViewAction().setVisible(False)
        self._top.addWidget(holding(row(self.banner, *commands, margin=2, grow=self.banner)))
        self.addToolBar(self._top)

    def _build_docks(self) -> None:
        session = self.session
        self.findings, self.tie_lines = (
            FindingsPanel(session, self.compare_models),
            TieLinePanel(session, self.data),
        )
        self.system_panel = SystemPanel(
            session, self.opening.choose_model_file, self.chemistry.predict
        )
        self.series, self.help = (
            SeriesPanel(session, self.data),
            HelpPanel(session, self.preferences, self.opening.open),
        )
        self.pairs = PairsPanel(session, self.chemistry)
        self.extraction = ExtractionPanel(session)
        self.docks: dict[str, QDockWidget] = {}
        for name, panel in (
            ("Findings", self.findings),
            ("System", self.system_panel),
            ("Pairs", self.pairs),
            ("Tie-lines", self.tie_lines),
            ("Other data", self.series),
            ("Extraction", self.extraction),
            ("Help", self.help),
        ):
            self.docks[name] = named(QDockWidget(name, self), name)
            self.docks[name].setWidget(panel)
            self.docks[name].visibilityChanged.connect(self._mind_focus)
        # It comes and goes with its view.
        self.docks["Extraction"].setFeatures(QDockWidget.DockWidgetFeature.DockWidgetMovable)
        self.reset_layout()

    def reset_layout(self) -> None:
        docks = list(self.docks.values())
        findings, system, pairs, tie_lines, series, extraction, explanation = docks
        for dock in docks:
            dock.setFloating(False)
            self.removeDockWidget(dock)
            self.addDockWidget(_RIGHT if dock is explanation else _LEFT, dock)
            dock.setVisible(dock not in (extraction, explanation))
        self.tabifyDockWidget(system, pairs)
        self.tabifyDockWidget(pairs, tie_lines)
        self.tabifyDockWidget(tie_lines, series)
        self.tabifyDockWidget(series, extraction)
        series.setVisible(self._document.is_open and bool(self._document.system.given_series))
        system.raise_()
        width = self.fontMetrics().horizontalAdvance("0" * 54)
        self.resizeDocks([findings, system], [width, width], Qt.Orientation.Horizontal)
        self.resizeDocks([findings, system], [190, 470], Qt.Orientation.Vertical)
        self._follow_view()

    def _follow_document(self) -> None:
        is_open = self._document.is_open
        self._pages.setCurrentWidget(self._desk if is_open else self.start_page)
        self.changed_on_disk.hide()
        if is_open and self._layout is not None:
            self.restoreState(self._layout, _LAYOUT)
            self._layout = None
        elif not is_open and self._layout is None:
            self._layout = self.saveState(_LAYOUT)
            for dock in self.docks.values():
                dock.hide()
        self._top.setVisible(is_open)
        self.setWindowTitle("gmcal")
        self._had_series: bool | None = None

    def _follow_edit(self) -> None:
        system = self._document.system
        self.setWindowTitle(f"{window_title(self._document.title)}[*] – gmcal")
        self.setWindowModified(self._document.is_modified)
        self.fit_button.setEnabled(system.has_data)
        hint = "Find parameters that pass" if system.has_data else "A fit needs measurements."
        self.fit_button.setToolTip(tip(hint))
        if self._had_series != bool(system.given_series):
            self._had_series = bool(system.given_series)
            self.docks["Other data"].setVisible(self._had_series)

    def _follow_view(self) -> None:
        dock = self.docks["Extraction"]
        is_wanted = self._document.is_open and self.session.selection.view == EXTRACTION
        if is_wanted and dock.isHidden():
            dock.show()
            dock.raise_()
        elif not is_wanted and not dock.isHidden():
            if is_in_sight(dock) and self.docks["System"] in self.tabifiedDockWidgets(dock):
                self.docks["System"].raise_()
            dock.hide()

    def _announce(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MS)

    def show_dock(self, name: str) -> None:
        dock = self.docks[name]
        dock.show()
        dock.raise_()
        focus_first(dock)

    def _mind_focus(self) -> None:
        """Once the docks have settled, the keyboard leaves one that is now covered."""
        QTimer.singleShot(0, self, self._leave_covered_dock)

    def _leave_covered_dock(self) -> None:
        if (focused := self.focusWidget()) and focused.isVisible() and not is_in_sight(focused):
            docks = [
                d for d in self.docks.values() if is_in_sight(d) and self.tabifiedDockWidgets(d)
            ]
            focus_first(docks[0] if docks else self._pages)

    def focusNextPrevChild(self, forward: bool) -> bool:
        for _ in self.findChildren(QWidget):
            moved, focused = super().focusNextPrevChild(forward), self.focusWidget()
            if not (moved and focused) or is_in_sight(focused):
                return moved
        return False

    def fit(self) -> None:
        finish_typing()
        self._document.settle()
        FitDialog(self, self._document, self.session.analysis.lookup).open()

    def compare_models(self) -> None:
        finish_typing()
        self._document.settle()
        lookup = self.session.analysis.lookup
        CompareDialog(self, self._document, lookup, self._document.system).open()

    def pop_out(self) -> None:
        PopOut(self, self.session, self.exporting).show()

    def explain(self) -> None:
        self.help.show_topic(None)
        self.docks["Help"].show()

    def start_lab(self, lab: Path) -> None:
        def show() -> None:
            self.help.show_topic(lab)
            self.docks["Help"].show()

        self.opening.open(example_of(lab), then=show)

    def open_face(self, components: Sequence[int]) -> None:
        try:
            face = self._document.system.face(components)
        except InputError as error:
            warn(self, "This face cannot be opened.", str(error))
            return
        window = MainWindow(self.preferences, self)
        window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        window.session.document.open(face)
        window.move(self.x() + 40, self.y() + 40)
        window.show()

    def set_theme(self, name: str) -> None:
        self.preferences.remember("theme", name)
        apply_theme(name)

    def about(self) -> None:
        purpose = (
            "It tells whether NRTL or UNIQUAC parameters really describe a liquid-liquid system."
        )
        tell(self, "gmcal", "\n".join([purpose, CREDIT, versions(), "Free under the MIT licence."]))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Only a paste that no field or table has taken gets this far."""
        if event.matches(QKeySequence.StandardKey.Paste):
            self.data.paste()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if files := [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]:
            self.opening.open(Path(files[0]))

    def closeEvent(self, event: QCloseEvent) -> None:
        finish_typing()
        if not all(face.close() for face in self.findChildren(MainWindow) if face.isVisible()):
            event.ignore()
        elif self.saving.is_writing:
            event.ignore()
            self._announce("The workbook is still being saved.")
        elif self._document.is_modified and not self._may_close:
            event.ignore()
            self.saving.before_discarding(self._close_now)
        else:
            self.preferences.remember("geometry", self.saveGeometry())
            self.preferences.remember("layout", self._layout or self.saveState(_LAYOUT))
            self._document.open(None)
            for lane in self.session.busy_lanes:
                lane.cancel()

    def _close_now(self) -> None:
        self._may_close = True
        self.close()
