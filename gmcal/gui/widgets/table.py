"""A table of numbers that can be copied into a spreadsheet."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from PySide6.QtCore import QAbstractTableModel, QLocale, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableView

from gmcal.files.exports.typesetting import as_text
from gmcal.gui.widgets.text import tip

Cell: TypeAlias = float | str | None
Index: TypeAlias = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
NO_PARENT = QModelIndex()


def short(value: float) -> str:
    """Four decimals, or the figures that a very small or large number needs."""
    if value == 0:
        return "0"
    if abs(value) < 1e-3:
        return f"{value:.1e}".replace("e-0", "e-")
    return f"{value:.4f}" if abs(value) < 10 else f"{value:.6g}"


@dataclass(frozen=True)
class Column:
    """`cell` gives the value in a row, and `total` that under the last."""

    heading: str
    cell: Callable[[int], Cell]
    hint: str = ""
    group: str = ""
    total: Cell = None
    written: Callable[[float], str] = short
    is_text: bool = False
    is_editable: bool = False
    remark: Callable[[int], str] | None = None
    # The texts from which one is chosen, in place of typing.
    choices: Sequence[str] = ()


class Table(QAbstractTableModel):
    """`count` rows of data, then one row for each of the `footers`."""

    def __init__(self, footers: Sequence[str] = ()) -> None:
        super().__init__()
        self.columns: Sequence[Column] = ()
        self.count = 0
        self.footers = footers

    def fill(self, columns: Sequence[Column], count: int) -> None:
        """Without a reset where that is possible, since a reset closes the cell being typed in."""
        if len(columns) != len(self.columns):
            self.beginResetModel()
            self.columns, self.count = columns, count
            self.endResetModel()
            return
        if count < self.count:
            self.beginRemoveRows(NO_PARENT, count, self.count - 1)
            self.columns, self.count = columns, count
            self.endRemoveRows()
        elif count > self.count:
            first = self.count + bool(self.footers)
            self.beginInsertRows(NO_PARENT, first, first + count - self.count - 1)
            self.columns, self.count = columns, count
            self.endInsertRows()
        self.columns = columns
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(columns) - 1)
        self.repaint()

    def repaint(self) -> None:
        if last := self.rowCount():
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, last - 1)
            self.dataChanged.emit(self.index(0, 0), self.index(last - 1, len(self.columns) - 1))

    def value(self, row: int, column: int) -> Cell:
        if row < self.count:
            value = self.columns[column].cell(row)
        else:
            value = self.columns[column].total if self.row_name(row) == "Total" else None
        return None if isinstance(value, float) and not math.isfinite(value) else value

    def row_name(self, row: int) -> str:
        return str(row + 1) if row < self.count else self.footers[row - self.count]

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() or not self.columns else self.count + len(self.footers)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        column = self.columns[index.column()]
        if role == Role.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignLeft if column.is_text else Qt.AlignmentFlag.AlignRight
            return side | Qt.AlignmentFlag.AlignVCenter
        if role not in (Role.DisplayRole, Role.EditRole, Role.ToolTipRole):
            return None
        if role == Role.ToolTipRole and column.remark and index.row() < self.count:
            return tip(column.remark(index.row()))
        value = self.value(index.row(), index.column())
        if value is None or isinstance(value, str):
            return tip(value or "") if role == Role.ToolTipRole else value or ""
        return column.written(value) if role == Role.DisplayRole else f"{value:.10g}"

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            is_named = role == Role.DisplayRole and section < self.rowCount()
            return self.row_name(section) if is_named else None
        if role == Role.ToolTipRole:
            return tip(self.columns[section].hint)
        return self.columns[section].heading if role == Role.DisplayRole else None


class TableView(QTableView):
    def __init__(self, table: Table, name: str) -> None:
        super().__init__()
        self.table = table
        table.setParent(self)
        self.setModel(table)
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setMinimumSectionSize(self.fontMetrics().horizontalAdvance("0" * 7))
        self.horizontalHeader().setHighlightSections(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.add_command("Copy", self.copy_selection, QKeySequence.StandardKey.Copy)
        self.add_command("Copy the whole table", self.copy_all)

    def add_command(
        self,
        text: str,
        command: Callable[[], object],
        key: QKeySequence.StandardKey | None = None,
        *others: Qt.Key,
    ) -> None:
        action = QAction(text, self)
        if key is not None:
            # A key that is given twice would be ambiguous, and do nothing.
            usual = QKeySequence.keyBindings(key)
            action.setShortcuts(usual + [k for k in map(QKeySequence, others) if k not in usual])
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: command())
        self.addAction(action)

    def fit_columns(self, stretching: int) -> None:
        """One column takes what the others do not need."""
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(stretching, QHeaderView.ResizeMode.Stretch)

    @property
    def selected_rows(self) -> list[int]:
        rows = {index.row() for index in self.selectedIndexes()}
        return sorted(row for row in rows if row < self.table.count)

    def copy_selection(self) -> None:
        if not (cells := self.selectedIndexes()):
            self.copy_all()
            return
        rows, columns = {cell.row() for cell in cells}, {cell.column() for cell in cells}
        _copy([[self.table.value(r, c) for c in sorted(columns)] for r in sorted(rows)])

    def copy_all(self) -> None:
        """Every column that holds something, on show or not, with headings."""
        table = self.table
        rows = [r for r in range(table.rowCount()) if table.row_name(r) != "new"]
        cells = [
            [column.heading, *(table.value(row, place) for row in rows)]
            for place, column in enumerate(table.columns)
        ]
        filled = [line for line in cells if any(cell is not None for cell in line[1:])]
        _copy(list(zip(["", *map(table.row_name, rows)], *filled, strict=True)))


def _copy(rows: Sequence[Sequence[Cell]]) -> None:
    lines = ("\t".join(map(_for_spreadsheet, row)) + "\n" for row in rows)
    QGuiApplication.clipboard().setText("".join(lines))


def _for_spreadsheet(cell: Cell) -> str:
    if cell is None or isinstance(cell, str):
        text = " ".join((cell or "").split())
        # A leading quotation mark would join this cell to the next ones.
        return "'" + text if text.startswith('"') else as_text(text)
    # Excel reads a pasted number by the user's own decimal mark.
    return repr(float(cell)).replace(".", QLocale().decimalPoint())
