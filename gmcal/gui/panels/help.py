"""The panel that explains the open view, or leads through a lab."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QUrl
from PySide6.QtWidgets import QCheckBox, QTextBrowser, QWidget

from gmcal.bundled import EXAMPLES, RESOURCES
from gmcal.errors import InputError
from gmcal.gui.dialogs.choose_file import FileChooser
from gmcal.gui.dialogs.messages import warn
from gmcal.gui.report.sheet import write_sheet
from gmcal.gui.state.labs import ANSWER_LINK, answer_count, labs, on_paper, on_screen
from gmcal.gui.state.preferences import Preferences
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.controls import Chooser, button, column, holding, row
from gmcal.views import view_named


class HelpPanel(QWidget):
    def __init__(
        self, session: Session, preferences: Preferences, open_example: Callable[[Path], object]
    ) -> None:
        super().__init__()
        self._selection, self._open_example = session.selection, open_example
        self._document = session.document
        self._lab: Path | None = None
        self._shown, self._page, self._unfolded = "", "", set[int]()
        self._chooser, self._announce = FileChooser(self, preferences), session.announced.emit
        self.answers = QCheckBox("All answers")
        self.answers.clicked.connect(self._unfold_all)
        sheet = button("Sheet to print…", self._print, "A PDF, with the answers if all are shown")
        self._lab_controls = holding(row(self.answers, 1, sheet))
        self.topic = Chooser("Topic", self.show_topic)
        self.text = QTextBrowser(openLinks=False)
        self.text.setAccessibleName("Help")
        self.text.anchorClicked.connect(self._follow)
        self.setLayout(column(self.topic, self.text, self._lab_controls, margin=4))
        self.setMinimumWidth(250)
        self.text.document().setIndentWidth(22)
        session.selection.changed.connect(self._refresh)
        session.document.changed.connect(self._refresh)
        self.show_topic(None)

    def show_topic(self, lab: Path | None) -> None:
        """None stands for the open view."""
        self._lab = lab
        self.topic.offer([("About the open view", None), *labs().items()], lab)
        self._lab_controls.setVisible(lab is not None)
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        # Links keep the colour that the palette had when the page was read.
        if event.type() == QEvent.Type.PaletteChange and self._page:
            self._show_page()
        super().changeEvent(event)

    def _refresh(self) -> None:
        view = view_named(self._selection.view)
        is_of_state = self._document.is_open and self._document.system.model.equation.is_of_state
        file = (
            self._lab or RESOURCES / "help" / f"{'peng-robinson' if is_of_state else view.name}.md"
        )
        if str(file) != self._shown:
            self._shown = str(file)
            fallback = f"# {view.label}\n\n{view.summary}."
            self._page = file.read_text(encoding="utf-8") if file.exists() else fallback
            self._unfolded = set()
            self._show_page(0)

    def _show_page(self, scrolled: int | None = None) -> None:
        bar = self.text.verticalScrollBar()
        scrolled = bar.value() if scrolled is None else scrolled
        # A dock is too narrow for headings of the first two ranks.
        self.text.setMarkdown(f"\n{on_screen(self._page, self._unfolded)}".replace("\n#", "\n###"))
        bar.setValue(scrolled)
        self.answers.setChecked(len(self._unfolded) == answer_count(self._page))

    def _unfold_all(self, is_on: bool) -> None:
        self._unfolded = set(range(answer_count(self._page) * is_on))
        self._show_page()

    def _follow(self, link: QUrl) -> None:
        if link.scheme() == ANSWER_LINK:
            self._unfolded ^= {int(link.path())}
            self._show_page()
        elif link.fileName().endswith(".xlsx"):
            self._open_example(EXAMPLES / link.fileName())

    def _print(self) -> None:
        with_answers = self.answers.isChecked()
        page = on_paper(self._page, with_answers=with_answers)

        def chosen(path: Path) -> None:
            try:
                write_sheet(page, path)
            except InputError as error:
                warn(self, "Nothing was written.", str(error))
            else:
                self._announce(f"Wrote {path}")

        name = f"lab_{Path(self._shown).stem}{'_answers' * with_answers}"
        self._chooser.new("Save the sheet", ["PDF (*.pdf)"], name, chosen)
