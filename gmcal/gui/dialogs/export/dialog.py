"""Draws the view again for each choice, and writes the one on show."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QLocale, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QWidget

from gmcal.errors import InputError
from gmcal.gui.dialogs.choose_file import FileChooser
from gmcal.gui.dialogs.export.choices import LookChoices
from gmcal.gui.dialogs.export.preview import Preview
from gmcal.gui.dialogs.form import Dialog
from gmcal.gui.render.export import FORMATS, Viewpoints, export, pixels_of, to_image
from gmcal.gui.render.paper import lay_out
from gmcal.gui.state.preferences import Preferences
from gmcal.gui.state.remembered_look import last_look, remember_look
from gmcal.gui.state.selection import Drawing
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.controls import Scrolled, column, row
from gmcal.gui.widgets.text import ElidedLabel, problem_label, say
from gmcal.views import Figure, Options
from gmcal.views.dressing import dressed
from gmcal.views.look import Look


class ExportDialog(Dialog):
    """`name` is the one to offer for the file. `shown` is what the preview holds."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        preferences: Preferences,
        drawing: Drawing,
        viewpoints: Viewpoints,
        name: str,
    ) -> None:
        super().__init__(parent, f"Export {drawing.view.label}")
        self._session, self._preferences, self._name = session, preferences, name
        self._drawing, self._viewpoints = drawing, viewpoints
        self._lane = session.new_lane(can_stop=False)
        self.shown: tuple[Figure, Look] | None = None
        system, options = drawing.system, drawing.options
        self.by_mass = QCheckBox("By mass")
        self.by_mass.setChecked(drawing.figure.is_by_mass)
        self.by_mass.setEnabled(drawing.figure.can_be_by_mass and bool(system.molar_masses))
        self.isotherms = QCheckBox("All isotherms")
        self.isotherms.setChecked(options.all_isotherms)
        self.isotherms.setEnabled(len(system.tables) > 1)
        self.comparison = QCheckBox("Comparison")
        self.comparison.setChecked(options.comparison is not None)
        self.comparison.setEnabled(options.comparison is not None)
        more = [self.by_mass, self.isotherms, self.comparison]
        self.choices = LookChoices(system, last_look(preferences, system), more)
        self.preview, self.problem = Preview(), problem_label()
        self.measures = ElidedLabel("", "muted")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.save = buttons.addButton("Save…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.copy = buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole)
        side = Scrolled()
        side.setWidget(self.choices)
        side.setFixedWidth(self.choices.minimumSizeHint().width() + 50)
        body = row(side, self.preview, grow=self.preview)
        foot = row(self.measures, buttons, grow=self.measures)
        self.setLayout(column(body, self.problem, foot, margin=10, grow=body))
        self.save.setDefault(True)
        self.resize_within_screen(960, 540)

        # A word is drawn once, and not for each of its letters.
        self._soon = QTimer(self, singleShot=True, interval=120)
        self._soon.timeout.connect(self._request)
        self.choices.changed.connect(self._outdate)
        buttons.accepted.connect(self._choose_file)
        buttons.rejected.connect(self.reject)
        self.copy.clicked.connect(self._copy)
        self.finished.connect(self._release)
        self._request()

    @property
    def is_current(self) -> bool:
        return not (self._soon.isActive() or self._lane.is_busy)

    def _options(self) -> Options:
        options = self._drawing.options
        return replace(
            options,
            quick=False,
            by_mass=self.by_mass.isChecked(),
            all_isotherms=self.isotherms.isChecked(),
            comparison=options.comparison if self.comparison.isChecked() else None,
        )

    def _allow(self, is_ready: bool) -> None:
        self.save.setEnabled(is_ready)
        self.copy.setEnabled(is_ready)

    def _outdate(self) -> None:
        self._lane.cancel()
        self._allow(False)
        self._soon.start()

    def _request(self) -> None:
        self._allow(False)
        view, system, options = self._drawing.view, self._drawing.system, self._options()
        try:
            look = self.choices.look()
        except InputError as error:
            self._complain(str(error))
            return
        self._lane.run(
            "Drawing",
            lambda _: dressed(view, system, options, look),
            lambda figure: self._show(figure, look),
            self._complain,
        )

    def _show(self, figure: Figure, look: Look) -> None:
        self.shown, paper = (figure, look), lay_out(figure, look)
        self.preview.show_paper(paper, look, self._viewpoints)
        size, pixels = paper.size_mm, pixels_of(paper, look.dpi)
        self.measures.setText(
            f"{size.width():.0f} × {size.height():.0f} mm; "
            f"as a picture, {pixels.width()} × {pixels.height()} pixels"
        )
        self._complain("")
        self._allow(True)

    def _complain(self, text: str) -> None:
        say(self.problem, text)

    def _choose_file(self) -> None:
        kinds = [f"{name} (*{suffix})" for suffix, name in FORMATS.items()]
        FileChooser(self, self._preferences).new("Export the view", kinds, self._name, self._write)

    def _write(self, path: Path) -> None:
        assert self.shown is not None
        (figure, look), mark = self.shown, QLocale().decimalPoint()
        try:
            export(figure, path, self._viewpoints, decimal_mark=mark, look=look)
        except InputError as error:
            self._complain(f"Nothing was written. {error}")
        else:
            self._finish(look, f"Wrote {path}")

    def _copy(self) -> None:
        assert self.shown is not None
        figure, look = self.shown
        try:
            QGuiApplication.clipboard().setImage(to_image(figure, self._viewpoints, look=look))
        except InputError as error:
            self._complain(str(error))
        else:
            self._finish(look, "The view is on the clipboard.")

    def _finish(self, look: Look, news: str) -> None:
        remember_look(self._preferences, look, self._drawing.system)
        self._session.announced.emit(news)
        self.accept()

    def _release(self) -> None:
        self.choices.changed.disconnect()
        self._soon.stop()
        self._session.drop_lane(self._lane)
