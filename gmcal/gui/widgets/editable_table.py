"""A table whose rows are typed cell by cell, and count only once they make sense."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QComboBox,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from gmcal.errors import InputError
from gmcal.files import parse_number
from gmcal.files.cells.numbers import decimal
from gmcal.gui.widgets.table import Cell, Index, Role, Table, TableView

# The values of a row's editable columns, which come first.
Draft: TypeAlias = list[float | None]
_UNFINISHED = QColor(230, 159, 0, 70)


class EditableTable(Table):
    """Its first footer is the empty row in which a new one is typed."""

    # What is wrong with the rows being typed; empty when nothing is.
    complained = Signal(str)

    def __init__(self, footers: Sequence[str] = ()) -> None:
        super().__init__(("new", *footers))
        self._drafts: dict[int, tuple[Draft, str]] = {}

    def store(self, row: int, values: Draft, column: int) -> None:
        """Make the edit, or raise `InputError`. `column` was typed last; `values` may be mended."""
        raise NotImplementedError

    def choose(self, row: int, text: str) -> None:
        """Make the edit in a column of `choices`."""
        raise NotImplementedError

    def drop_drafts(self) -> None:
        if self._drafts:
            self._drafts = {}
            self.restate()

    def value(self, row: int, column: int) -> Cell:
        if row in self._drafts and self.columns[column].is_editable:
            return self._drafts[row][0][column]
        return super().value(row, column)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.BackgroundRole and index.row() in self._drafts:
            return _UNFINISHED
        return super().data(index, role)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if index.isValid() and index.row() < self.count and self.columns[index.column()].choices:
            return super().flags(index) | Qt.ItemFlag.ItemIsEditable
        if (
            index.isValid()
            and index.row() <= self.count
            and self.columns[index.column()].is_editable
        ):
            return super().flags(index) | Qt.ItemFlag.ItemIsEditable
        return super().flags(index)

    def setData(self, index: Index, text: Any, role: int = Role.EditRole) -> bool:
        row, column = index.row(), index.column()
        if not self.flags(index) & Qt.ItemFlag.ItemIsEditable or text == self.data(index, role):
            return False
        if self.columns[column].choices:
            if text in self.columns[column].choices:
                self.choose(row, text)
            return True
        cells = [self.value(row, c) for c, one in enumerate(self.columns) if one.is_editable]
        values = [None if isinstance(cell, str) else cell for cell in cells]
        try:
            # A fraction cannot run to thousands, so its comma is a decimal mark.
            is_fraction = self.columns[column].heading[0] in "xyw"
            typed = text.strip()
            values[column] = (
                parse_number(typed, may_be_thousands=not is_fraction) if typed else None
            )
        except InputError as error:
            self.complained.emit(str(error))
            return False
        others = {other: draft for other, draft in self._drafts.items() if other != row}
        self._drafts = {}
        try:
            self.store(row, values, column)
        except InputError as error:
            if row < self.count or any(value is not None for value in values):
                others[row] = values, str(error)
        self._drafts = others
        self.restate()
        return True

    def restate(self) -> None:
        """A complaint about one entry gives way to those about the unfinished rows, if any."""
        lines = [
            f"Row {row + 1} {'keeps its old values' if row < self.count else 'does not count yet'}."
            f" {problem}"
            for row, (_, problem) in sorted(self._drafts.items())
        ]
        self.complained.emit("\n".join(lines[:2]))
        self.repaint()


def complete_phase(values: Draft, start: int, size: int, typed: int) -> None:
    """The last fraction follows by difference, so that one number can be changed alone."""
    last = start + size - 1
    by_difference = start if size == 2 and typed == last else last
    others = [values[place] for place in range(start, last + 1) if place != by_difference]
    if typed != by_difference and None not in others:
        rest = float(1 - sum(decimal(value or 0) for value in others))
        values[by_difference] = rest if rest >= 0 else None


class _Typing(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        table = index.model()
        if not (isinstance(table, Table) and (choices := table.columns[index.column()].choices)):
            return super().createEditor(parent, option, index)
        box = QComboBox(parent)
        box.addItems(choices)
        box.view().setMinimumWidth(box.sizeHint().width())
        box.activated.connect(lambda: self.commitData.emit(box))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # A result that arrives from a worker must not wipe what is being typed.
        if not (isinstance(editor, QLineEdit) and editor.isModified()):
            super().setEditorData(editor, index)


class EditableView(TableView):
    """`paste` is given a whole table's text; a lone number goes into the current cell."""

    def __init__(
        self,
        table: EditableTable,
        name: str,
        paste: Callable[[], object],
        delete: Callable[[list[int]], object],
    ) -> None:
        super().__init__(table, name)
        self._editable, self._paste, self._delete = table, paste, delete
        self.setItemDelegate(_Typing(self))
        self.pressed.connect(table.restate)
        self.add_command("Paste", self._paste_here, QKeySequence.StandardKey.Paste)
        # The key that a Mac labels "delete" is Backspace.
        keys = QKeySequence.StandardKey.Delete, Qt.Key.Key_Backspace
        self.add_command("Delete the selected rows", self.delete_rows, *keys)

    def delete_rows(self) -> None:
        self._editable.drop_drafts()
        if rows := self.selected_rows:
            self._delete(rows)

    def _paste_here(self) -> None:
        words = QGuiApplication.clipboard().text().split()
        if len(words) == 1 and self.currentIndex().isValid():
            self._editable.setData(self.currentIndex(), words[0])
        else:
            self._paste()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Tab goes on to the next cell that can be typed in, as in a spreadsheet."""
        hints = QAbstractItemDelegate.EndEditHint
        if hint != hints.EditNextItem:
            super().closeEditor(editor, hint)
            return
        super().closeEditor(editor, hints.NoHint)
        row, column = self.currentIndex().row(), self.currentIndex().column()
        open_to_typing = [
            place
            for place, one in enumerate(self.table.columns)
            if one.is_editable and not self.isColumnHidden(place)
        ]
        later = [place for place in open_to_typing if place > column]
        row, column = (row, later[0]) if later else (row + 1, open_to_typing[0])
        if row <= self.table.count:
            self.setCurrentIndex(self.table.index(row, column))
            self.edit(self.currentIndex())
