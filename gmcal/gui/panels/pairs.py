"""A row for each pair: what the model gives, what is believed, and why."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFrame, QGridLayout, QWidget

from gmcal.gui.commands.chemistry import Chemistry
from gmcal.gui.state.session import Session
from gmcal.gui.widgets import controls
from gmcal.gui.widgets.card import set_tone
from gmcal.gui.widgets.controls import Scrolled, button, column
from gmcal.gui.widgets.text import label, tip
from gmcal.knowledge.starting import SOURCES
from gmcal.system import pair_key
from gmcal.validation.report import Report
from gmcal.views.account import PairRow, pair_rows

_HINTS = {
    "UNIFAC": "A prediction from the molecules' groups, at this temperature. Undo takes it back.",
    "ChemSep": "ChemSep's bank, mostly fitted to vapour-liquid data. Undo takes it back.",
}
_LOOKUP_HINT = "Untick this to judge and fit by the workbook alone, whatever the names say."
_SIGNS = {"good": "✓", "error": "✗", "warning": "?", "note": "?", "": "–"}


class PairCard(QFrame):
    def __init__(self, row: PairRow, chemistry: Chemistry) -> None:
        super().__init__()
        self.row = row
        self.setObjectName("card")
        set_tone(self, row.tone)
        heading = label(f"{_SIGNS[row.tone]} {row.name}", "strong", wrap=True)
        facts = QGridLayout()
        facts.setVerticalSpacing(0)
        facts.setHorizontalSpacing(8)
        facts.setColumnStretch(1, 1)
        lines = ("Model", row.model), ("In fact", row.believed), ("Why", row.reason)
        for place, (name, text) in enumerate(lines):
            facts.addWidget(label(name, "muted"), place, 0, Qt.AlignmentFlag.AlignTop)
            facts.addWidget(label(text, wrap=True), place, 1)
        fill = [
            button(source, partial(chemistry.fill_pair, source, row.pair), _HINTS[source])
            for source in SOURCES
        ]
        for one in fill:
            one.setObjectName("small")
            one.setAccessibleName(f"{one.text()} for pair {pair_key(row.pair)}")
        sources = controls.row(label("Fill its parameters from", "muted"), *fill, 1)
        box = column(heading, facts, sources, margin=4)
        box.setSpacing(1)
        self.setLayout(box)


class PairsPanel(QWidget):
    def __init__(self, session: Session, chemistry: Chemistry) -> None:
        super().__init__()
        self._session, self._chemistry = session, chemistry
        self._shown: Report | None = None
        self.cards: list[PairCard] = []
        self._list, self.lookup = Scrolled(), QCheckBox("Look up the chemicals")
        self.lookup.setToolTip(tip(_LOOKUP_HINT))
        self.lookup.clicked.connect(session.analysis.set_lookup)
        published = button(
            "Published data…", chemistry.show_published, "Other papers on this system"
        )
        self.setLayout(column(controls.row(self.lookup, 1, published, margin=4), self._list))
        session.analysis.changed.connect(self._refresh)

    def _refresh(self) -> None:
        analysis = self._session.analysis
        self.lookup.setChecked(analysis.lookup)
        if analysis.last is not self._shown:
            self._shown = analysis.last
            rows = pair_rows(analysis.last) if analysis.last else []
            self.cards = [PairCard(row, self._chemistry) for row in rows]
            hint = label("Declare in System what you know of a pair.", "muted", wrap=True)
            self._list.fill(column(*self.cards, hint, 1, margin=4))
        self._list.setEnabled(analysis.report is not None)
