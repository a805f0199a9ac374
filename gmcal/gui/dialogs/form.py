"""A dialog that stays open, with the reason, until what was entered can be used."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QWidget,
)

from gmcal.errors import InputError
from gmcal.gui.widgets.controls import column
from gmcal.gui.widgets.text import label, problem_label, say

_MOST_PROBLEMS = 4


def first_lines(text: str) -> str:
    lines = text.splitlines()
    more = len(lines) - _MOST_PROBLEMS
    return "\n".join(lines[:_MOST_PROBLEMS] + [f"… and {more} more."] * (more > 0))


class Dialog(QDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)

    def resize_within_screen(self, width: int, height: int) -> None:
        room = self.screen().availableGeometry()
        self.resize(min(width, room.width() - 20), min(height, room.height() - 50))


class FormDialog(Dialog):
    def __init__(self, parent: QWidget, title: str, introduction: str, action: str) -> None:
        super().__init__(parent, title)
        self.form = QFormLayout()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.problem = problem_label()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.action = self.buttons.addButton(action, QDialogButtonBox.ButtonRole.AcceptRole)
        self.buttons.accepted.connect(self._try)
        self.buttons.rejected.connect(self.reject)
        parts = label(introduction, wrap=True), self.form, self.problem, self.buttons
        box = column(*parts, margin=12, grow=self.form)
        box.setSpacing(10)
        self.setLayout(box)
        # Only a button that is already in the dialog keeps Enter once Cancel has had the focus.
        self.action.setDefault(True)
        self.setMinimumWidth(540)

    def apply(self) -> None:
        """Do what the dialog is for, or raise `InputError`."""
        raise NotImplementedError

    def add_line(self, name: str, example: str = "", text: str = "") -> QLineEdit:
        line = QLineEdit(text)
        line.setPlaceholderText(example)
        line.setAccessibleName(name.replace("&", ""))
        self.form.addRow(name, line)
        return line

    def complain(self, text: str) -> None:
        say(self.problem, first_lines(text))
        # Wrapped text does not make its window grow.
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def showEvent(self, event: QShowEvent) -> None:
        """A complaint is about what was entered, and goes when that changes."""
        for line in () if event.spontaneous() else self.findChildren(QLineEdit):
            line.textEdited.connect(lambda _: self.complain(""))
        super().showEvent(event)

    def _try(self) -> None:
        try:
            self.apply()
        except InputError as error:
            self.complain(str(error))
        else:
            self.accept()
