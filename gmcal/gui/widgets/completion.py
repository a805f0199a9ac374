"""Offers the names of compounds while one is typed."""

from PySide6.QtCore import QStringListModel
from PySide6.QtWidgets import QCompleter, QLineEdit

from gmcal.gui.state.jobs import Lane
from gmcal.knowledge.names import completions


class NameCompleter(QCompleter):
    """The list is searched off the interface thread, since its first use loads it."""

    def __init__(self, field: QLineEdit) -> None:
        super().__init__(field)
        self._field, self._lane, self.names = field, Lane(self), QStringListModel(self)
        self.setModel(self.names)
        self.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.setMaxVisibleItems(12)
        self.setWidget(field)
        field.textEdited.connect(self._search)
        field.editingFinished.connect(self._lane.cancel)
        self.activated.connect(self._take)

    def _search(self, text: str) -> None:
        self._lane.run("", lambda _: completions(text), self._offer, lambda _: None)

    def _offer(self, names: list[str]) -> None:
        field, popup = self._field, self.popup()
        assert popup is not None
        self.names.setStringList(names)
        if not names or names == [field.text()] or not (field.hasFocus() and field.isModified()):
            popup.hide()
            return
        place = field.rect()
        place.setWidth(max(place.width(), popup.sizeHintForColumn(0) + 24))
        self.complete(place)
        # Enter keeps what was typed, unless a name was chosen from the list.
        popup.setCurrentIndex(self.names.index(-1))

    def _take(self, name: str) -> None:
        self._field.setText(name)
        self._field.editingFinished.emit()
