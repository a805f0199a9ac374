"""Previews a table for a paper or the parameters for a simulator, and copies or saves it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLocale, QMimeData
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QTextBrowser, QWidget

from gmcal.errors import InputError
from gmcal.files import exports, safe_file_name
from gmcal.files.exports.simulators.common import Listing
from gmcal.files.exports.typesetting import as_csv, as_html
from gmcal.gui.dialogs.choose_file import FileChooser
from gmcal.gui.dialogs.form import Dialog
from gmcal.gui.dialogs.messages import warn
from gmcal.gui.state.jobs import Lane
from gmcal.gui.state.preferences import Preferences
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.controls import Chooser, button, column, named, row
from gmcal.gui.widgets.fields import finish_typing
from gmcal.gui.widgets.text import escaped, label, problem_label, say
from gmcal.system import System
from gmcal.validation.check import check

_TABLES = {"parameters": "Table of parameters", "tie-lines": "Table of tie-lines"}
_Made = tuple[exports.Table | Listing, list[str]]


def _made(system: System, lookup: bool, name: str) -> _Made:
    """With what the user should be warned of."""
    if name in exports.TABLES:
        report = exports.judged(system, lookup)
        return exports.TABLES[name](report), exports.cautions(report)
    report = check(system, lookup)
    return exports.for_simulator(report.system, name), exports.cautions(report)


def _monospaced(text: str) -> str:
    """Tab-separated cells are lined up, whatever their lengths."""
    family = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
    parts = []
    for paragraph in text.split("\n\n"):
        rows = [line.split("\t") for line in paragraph.splitlines()]
        cells = [own for own in rows if len(own) > 1]
        widths = [max(map(len, own)) + 2 for own in zip(*cells, strict=False)]
        lines = ("".join(map(str.ljust, own, widths)) if own in cells else own[0] for own in rows)
        parts.append("\n".join(lines))
    body = escaped("\n\n".join(parts))
    return f"<pre style=\"font-family:'{family}',monospace\">{body}</pre>"


class ExportTableDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, preferences: Preferences) -> None:
        super().__init__(parent, "Export a table or the parameters")
        finish_typing()
        document = session.document
        self._system, self._lookup = document.system, session.analysis.lookup
        self._stem = document.path.stem if document.path else safe_file_name(document.title)
        self._preferences, self._lane = preferences, Lane(self)
        self._shown: exports.Table | Listing | None = None
        self.what, self.format = Chooser("What to export", self._choose), Chooser("Format")
        programs = [(f"Parameters for {f.title}", k) for k, f in exports.SIMULATORS.items()]
        tables = [(title, name) for name, title in _TABLES.items()]
        self.what.offer([*tables, *programs], preferences.text("export table"))
        self.what.setMinimumContentsLength(24)
        formats = [(form.title, name) for name, form in exports.TABLE_FORMATS.items()]
        self.format.offer(formats, preferences.text("export table format"))
        self.preview = named(QTextBrowser(), "Preview")
        self.problem, self.remarks = problem_label(), label("", "muted", wrap=True)
        self.done_label = label("", "muted")
        self.copy = button("&Copy", self._copy, "A table pastes into Word or Excel as a table")
        self.save = button("&Save…", self._ask_where)
        buttons = row(self.copy, self.save, self.format, self.done_label, 1)
        buttons.addWidget(button("Close", self.reject))
        parts = row(self.what, 1), self.preview, self.problem, self.remarks, buttons
        self.setLayout(column(*parts, margin=10, grow=self.preview))
        self.resize_within_screen(900, 540)
        self.finished.connect(self._lane.cancel)
        document.opened.connect(self.reject)
        self._choose(self.what.value)

    def _choose(self, name: str) -> None:
        self._preferences.remember("export table", name)
        self._lane.cancel()
        self._offer(None, "", "Working…")
        self.format.setVisible(name in exports.TABLES)
        system, lookup = self._system, self._lookup
        self._lane.run(
            "",
            lambda _: _made(system, lookup, name),
            lambda made: self._offer(made[0], " ".join(made[1]), " ".join(made[0].remarks)),
            lambda problem: self._offer(None, problem, ""),
        )

    def _offer(self, shown: exports.Table | Listing | None, problem: str, remarks: str) -> None:
        self._shown = shown
        if isinstance(shown, Listing):
            self.preview.setHtml(_monospaced(shown.text))
        else:
            self.preview.setHtml(as_html(shown) if shown else "")
        say(self.problem, problem)
        say(self.remarks, remarks)
        self.done_label.clear()
        for control in (self.copy, self.save, self.format):
            control.setEnabled(shown is not None)

    def _copy(self) -> None:
        content = QMimeData()
        if isinstance(self._shown, Listing):
            content.setText(self._shown.text)
        elif self._shown:
            content.setHtml(as_html(self._shown))
            content.setText(as_csv(self._shown, "\t", QLocale().decimalPoint()))
        QGuiApplication.clipboard().setMimeData(content)
        self.done_label.setText("Copied.")

    def _ask_where(self) -> None:
        name, shown = self.what.value, self._shown
        if isinstance(shown, Listing):
            form, text = exports.format_of(name), shown.text
        elif shown:
            self._preferences.remember("export table format", self.format.value)
            form = exports.TABLE_FORMATS[self.format.value]
            text = exports.typeset(shown, self.format.value, QLocale().decimalPoint())
        else:
            return
        FileChooser(self, self._preferences).new(
            "Save",
            [f"{form.title} (*{form.suffix})"],
            f"{self._stem}_{name}",
            self._saver(text, form),
        )

    def _saver(self, text: str, form: exports.Format) -> Callable[[Path], None]:
        def save(path: Path) -> None:
            try:
                exports.save_text(text, form, path, self._system)
            except InputError as error:
                warn(self, "Nothing was written.", str(error))
            else:
                self.done_label.setText("Saved.")

        return save
