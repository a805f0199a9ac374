"""The system's solids, a line for each. It takes no room while there is none."""

from functools import partial

from PySide6.QtWidgets import QPushButton, QWidget

from gmcal.errors import InputError
from gmcal.gui.dialogs.messages import warn
from gmcal.gui.dialogs.solid import SolidDialog
from gmcal.gui.state.document import Document
from gmcal.gui.widgets.controls import button, column, holding, row
from gmcal.gui.widgets.fields import finish_typing
from gmcal.gui.widgets.text import ElidedLabel, label, tip
from gmcal.system import Solid
from gmcal.system.solid_edits import without_solid
from gmcal.views.fields import solid_symbols
from gmcal.views.solid_words import constants_of, solid_sentences


def edit_solid(parent: QWidget, document: Document, solid: Solid | None = None) -> None:
    """With none, it adds one."""
    finish_typing()
    SolidDialog(parent.window(), document, solid).open()


def _small(made: QPushButton, name: str) -> QPushButton:
    made.setObjectName("small")
    made.setAccessibleName(name)
    return made


class SolidList(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._shown = document, list[str]()
        self._lines: list[QWidget] = []
        add = _small(button("Add…", partial(edit_solid, self, document)), "Add a solid")
        self._box = column(row(label("Solids", "strong"), 1, add))
        self._box.setSpacing(2)
        self.setLayout(self._box)

    def refresh(self) -> None:
        system = self._document.system
        if (sentences := solid_sentences(system)) == self._shown:
            return
        for old in self._lines:
            # It may hold the very button whose click is being handled.
            old.hide()
            old.deleteLater()
        self._shown, self._lines, symbols = sentences, [], solid_symbols(system.solids)
        for index, (solid, sentence) in enumerate(zip(system.solids, sentences, strict=True)):
            words = ElidedLabel(f"{symbols[solid.name]}: {solid.name}, {constants_of(solid)}")
            words.setToolTip(tip(sentence))
            edit = _small(button("Edit…", partial(self._edit, index)), f"Edit {solid.name}")
            remove = _small(button("Remove", partial(self._remove, index)), f"Remove {solid.name}")
            self._lines.append(holding(row(words, edit, remove, grow=words)))
            self._box.addWidget(self._lines[-1])

    def _edit(self, index: int) -> None:
        edit_solid(self, self._document, self._document.system.solids[index])

    def _remove(self, index: int) -> None:
        system = self._document.system
        try:
            self._document.edit(
                "removing a solid", without_solid(system, system.solids[index].name)
            )
        except InputError as error:
            warn(self.window(), "The solid was not removed.", str(error))
