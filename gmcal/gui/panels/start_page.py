"""What the window shows while no system is open."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QGridLayout, QWidget

from gmcal.files import examples
from gmcal.gui.commands.opening import Opening
from gmcal.gui.state.preferences import Preferences
from gmcal.gui.theme import icon
from gmcal.gui.widgets.card import card
from gmcal.gui.widgets.controls import Scrolled, button, column, holding, row
from gmcal.gui.widgets.text import ElidedLabel, label

_COLUMNS = 3
_PURPOSE = "Do these NRTL or UNIQUAC parameters really describe your liquid-liquid system?"


class StartPage(QWidget):
    def __init__(
        self,
        opening: Opening,
        preferences: Preferences,
        paste: Callable[[], object],
        library: Callable[[], object],
    ) -> None:
        super().__init__()
        self._opening, self._preferences = opening, preferences
        picture = label()
        picture.setPixmap(icon().pixmap(48))
        choose = button(
            "Open a workbook or table…", opening.choose, "Excel, OpenDocument, CSV or text"
        )
        choose.setObjectName("primary")
        self._recent = Scrolled()
        side = column(
            row(picture, label("gmcal", "title"), 1),
            label(_PURPOSE, wrap=True),
            choose,
            label("or drop a file on this window", "muted"),
            button(
                "Paste a table…", paste, "Measurements, parameters or both, from Excel or a PDF"
            ),
            button(
                "New ternary system", partial(opening.new, 3), "Type parameters, paste tie-lines"
            ),
            button("New binary system", partial(opening.new, 2), "Two liquids over temperature"),
            button("Import ThermoML…", opening.choose_thermoml, "Data from the NIST archive"),
            button("Library of published data…", library, "Search the archive by component"),
            label("Recent files", "heading"),
            self._recent,
        )
        side.setSpacing(9)
        left = holding(side)
        left.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 38))
        hint = label("New to the method? The Help menu has short guided labs.", "muted")
        right = column(row(label("Examples", "heading"), 1, hint), self._gallery())
        page = row(left, right, margin=18, grow=right)
        page.setSpacing(24)
        self.setLayout(page)
        preferences.recent_changed.connect(self._list_recent)
        self._list_recent()

    def _gallery(self) -> Scrolled:
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 4, 0)
        for place, example in enumerate(examples()):
            chosen = partial(self._opening.open, example.path, example.model_file)
            grid.addWidget(card(example.title, example.summary, chosen), *divmod(place, _COLUMNS))
            grid.setColumnStretch(place % _COLUMNS, 1)
        gallery = Scrolled()
        gallery.fill(column(grid, 1))
        return gallery

    def _list_recent(self) -> None:
        cards: list[QWidget] = [
            card(
                path.name, ElidedLabel(str(path.parent), "muted"), partial(self._opening.open, path)
            )
            for path in self._preferences.recent
        ]
        self._recent.fill(column(*cards or [label("None yet.", "muted")], 1))
