"""A row for each pair: what the model gives, what is believed, and why."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout

from gmcal.gui.state.session import Session
from gmcal.gui.widgets.card import set_tone
from gmcal.gui.widgets.controls import Scrolled, column
from gmcal.gui.widgets.text import label
from gmcal.validation.report import Report
from gmcal.views.account import PairRow, pair_rows

_SIGNS = {"good": "✓", "error": "✗", "warning": "?", "note": "?", "": "–"}


class PairCard(QFrame):
    def __init__(self, row: PairRow) -> None:
        super().__init__()
        self.row = row
        self.setObjectName("card")
        set_tone(self, row.tone)
        heading = label(f"{_SIGNS[row.tone]} {row.name}", "strong", wrap=True)
        facts = QGridLayout()
        facts.setVerticalSpacing(0)
        facts.setColumnStretch(1, 1)
        lines = ("Model", row.model), ("In fact", row.believed), ("Why", row.reason)
        for place, (name, text) in enumerate(lines):
            facts.addWidget(label(name, "muted"), place, 0, Qt.AlignmentFlag.AlignTop)
            facts.addWidget(label(text, wrap=True), place, 1)
        self.box = column(heading, facts, margin=4)
        self.box.setSpacing(1)
        self.setLayout(self.box)


class PairsPanel(Scrolled):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: Report | None = None
        self.cards: list[PairCard] = []
        session.analysis.changed.connect(self._refresh)

    def _refresh(self) -> None:
        analysis = self._session.analysis
        if analysis.last is not self._shown:
            self._shown = analysis.last
            self.cards = list(map(PairCard, pair_rows(analysis.last))) if analysis.last else []
            hint = label("Declare in System what you know of a pair.", "muted", wrap=True)
            self.fill(column(*self.cards, hint, 1, margin=4))
        if content := self.widget():
            content.setEnabled(analysis.report is not None)
