"""One block of a table, or its parameters, with what gmcal took each thing for."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTableWidget, QTableWidgetItem, QWidget

from gmcal.files.tables import Guess
from gmcal.files.tables.guess import Part
from gmcal.files.tables.headings import AMOUNTS, FRACTION, LABEL, SOLID, VAPOUR
from gmcal.files.tables.parameters import MEANINGS
from gmcal.files.tables.parameters.table import READABLE
from gmcal.files.tables.roles import LIQUIDS, Role
from gmcal.files.tables.sorting import KINDS, LEFT_OUT, PAIRED
from gmcal.gui.widgets.controls import Chooser, column, named, row
from gmcal.gui.widgets.flow import Flow
from gmcal.gui.widgets.text import label, say, tip
from gmcal.models import Model
from gmcal.system.kinds import SERIES
from gmcal.views.account import parameter_rows
from gmcal.views.words import short

_MOST_ROWS, _ROWS_IN_SIGHT = 200, 7
_USUAL_WIDTH = 780
_MOST_SOLIDS = 12
_NAMING = "A component's name or number, or a hydrate's formula, such as Na2SO4·10H2O"
_KINDS = {"": "Choose what they are…", PAIRED: "Tie-lines, a liquid to a row", LEFT_OUT: "Left out"}
_AMOUNTS = {"temperature_K": "Temperature", "pressure_kPa": "Pressure", "enthalpy_J_mol": "Hᴱ"}


def _roles(names: Sequence[str]) -> list[tuple[str, Role]]:
    known = [short(name) or str(k + 1) for k, name in enumerate(names)]
    return [
        ("Not used", Role()),
        *(
            (f"{phase.replace('calculated', 'calc.')}: {name}", Role(FRACTION, k, phase))
            for phase in (*LIQUIDS, VAPOUR)
            for k, name in enumerate(known)
        ),
        *((_AMOUNTS.get(k, q.heading), Role(k)) for k, q in AMOUNTS.items() if k != "gamma"),
        *((f"γ∞ of {name}", Role("gamma", k)) for k, name in enumerate(known) if len(known) == 2),
        ("Solid or region", Role(SOLID)),
        ("Label of the row", Role(LABEL)),
    ]


class PartPreview(QWidget):
    def __init__(self, part: Part, names: Sequence[str], changed: Callable[[], object]) -> None:
        super().__init__()
        self._part, self._names, self._changed = part, names, changed
        block = part.block
        self.kind = Chooser(f"What {block.title} hold", self._take_for)
        kinds = [
            k for k in KINDS if k not in SERIES or SERIES[k].size == len(names) or k == part.kind
        ]
        choices = [
            (_KINDS.get(k, k[:1].upper() + k[1:]), k) for k in [""] * (not part.kind) + kinds
        ]
        self.kind.offer(choices, part.kind)
        self.kind.setMinimumContentsLength(24)
        rows, columns = block.rows[:_MOST_ROWS], block.columns
        self.cells = cells = named(QTableWidget(len(rows) + 1, len(columns)), block.title)
        cells.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        cells.setTabKeyNavigation(False)
        at = block.temperatures_K
        cells.setVerticalHeaderLabels(
            ["Taken for", *(f"{r}  {at[r]:g} K" if r in at else str(r) for r in rows)]
        )
        headings = [block.headings[c].text if c in block.headings else "" for c in columns]
        cells.setHorizontalHeaderLabels(
            [short(text) or str(c) for text, c in zip(headings, columns, strict=True)]
        )
        self.roles: dict[int, Chooser] = {}
        for place, number in enumerate(columns):
            self.roles[number] = Chooser(f"Column {number}", partial(self._set_role, number))
            cells.setCellWidget(0, place, self.roles[number])
            for line, source in enumerate(rows, 1):
                value = block.grid.rows[source].get(number, "")
                item = QTableWidgetItem(f"{value:.10g}" if isinstance(value, float) else str(value))
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                cells.setItem(line, place, item)
        self._show_roles()
        height = self.fontMetrics().height() + 6
        cells.verticalHeader().setMinimumSectionSize(0)
        cells.verticalHeader().setDefaultSectionSize(height)
        cells.setRowHeight(0, height + 8)
        cells.setFixedHeight((min(len(rows), _ROWS_IN_SIGHT) + 3) * height + 16)
        header, advance = cells.horizontalHeader(), self.fontMetrics().horizontalAdvance
        widths = [min(advance(one.currentText()) + 32, 190) for one in self.roles.values()]
        for place, width in enumerate(widths):
            header.resizeSection(place, width)
        if max(widths) * len(widths) < _USUAL_WIDTH:
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.solids: dict[str, QLineEdit] = {}
        self._naming: QWidget = QWidget()
        self._box = column(row(label(block.title, "strong"), self.kind, 1), self._naming, cells)
        self.setLayout(self._box)
        self._offer_solids()

    def _offer_solids(self) -> None:
        labels, old = self._part.solid_labels[:_MOST_SOLIDS], self._naming
        self.solids = {text: named(QLineEdit(), f"Solid {text}") for text in labels}
        fields = []
        for text, line in self.solids.items():
            line.setText(self._part.solids.get(text, ""))
            line.setToolTip(tip(_NAMING))
            line.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 26))
            line.textEdited.connect(partial(self._name_solid, text))
            fields.append(QWidget())
            fields[-1].setLayout(row(label(f"The solid {short(text)} is"), line))
        self._naming = QWidget()
        self._naming.setLayout(Flow(*fields))
        self._box.replaceWidget(old, self._naming)
        old.hide()
        old.deleteLater()
        self._naming.setVisible(bool(fields))
        self.show_solids()

    def show_solids(self) -> None:
        for text, line in self.solids.items():
            line.setPlaceholderText(self._part.solids_read.get(text, "a component or its hydrate"))

    def _name_solid(self, text: str, name: str) -> None:
        self._part.solids[text] = name.strip()
        self._changed()

    def _show_roles(self) -> None:
        for number, chooser in self.roles.items():
            chooser.offer(_roles(self._names), self._part.layout.roles[number])

    def _take_for(self, kind: str) -> None:
        self._part.take_for(kind)
        self._show_roles()
        self._offer_solids()
        self._changed()

    def _set_role(self, number: int, role: Role) -> None:
        self._part.layout.roles[number] = role
        self._offer_solids()
        self._changed()


class ParameterPreview(QWidget):
    def __init__(self, guess: Guess, changed: Callable[[], object]) -> None:
        super().__init__()
        self._guess, self._changed = guess, changed
        self.table = Chooser("Table of parameters", self._choose)
        tables = [
            (f"From row {min(table.rows)}: {table.description}", index)
            for index, (_, table) in enumerate(guess.parameter_tables)
        ]
        self.table.offer([*tables, ("Left out", None)], guess.parameters)
        self.equation = Chooser("Model of the parameters", lambda _: changed())
        self.meaning = Chooser("What the numbers are", lambda _: changed())
        for chooser, length in ((self.table, 28), (self.equation, 12), (self.meaning, 24)):
            chooser.setMinimumContentsLength(length)
        self._explanation, self._values = label("", "muted", wrap=True), label("", wrap=True)
        choosers = row(label("Parameters", "strong"), self.table, self.equation, self.meaning, 1)
        self.setLayout(column(choosers, self._explanation, self._values))
        self._offer()

    def show_model(self, model: Model | None) -> None:
        meaning = MEANINGS.get(self.meaning.value)
        say(self._explanation, meaning.explanation if meaning else "")
        rows = parameter_rows(model) if model and not model.is_blank else []
        given = zip(rows, model.parameters, strict=True) if model and rows else ()
        cells = (" = ".join(r) for r, p in given if model and p not in model.unset_sizes)
        say(self._values, ",   ".join(cell.replace(" ", "\N{NO-BREAK SPACE}") for cell in cells))

    def _choose(self, index: int | None) -> None:
        self._guess.parameters = index
        self._offer()
        self._changed()

    def _offer(self) -> None:
        index = self._guess.parameters
        _, table = self._guess.parameter_tables[index or 0]
        models = [(name, name) for name in READABLE]
        self.equation.offer([("Which model?", None), *models], table.equation)
        meanings = [(meaning.label, key) for key, meaning in MEANINGS.items()]
        self.meaning.offer([("What are the numbers?", None), *meanings], table.meaning)
        for place, meaning in enumerate(MEANINGS.values(), 1):
            self.meaning.setItemData(place, tip(meaning.explanation), Qt.ItemDataRole.ToolTipRole)
        for chooser in (self.equation, self.meaning):
            chooser.setEnabled(index is not None)
