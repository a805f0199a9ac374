"""Under each component's name, the compound that it was taken for."""

from functools import partial

from PySide6.QtWidgets import QWidget

from gmcal.gui.dialogs.chemical import ChemicalDialog
from gmcal.gui.state.jobs import Lane
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.card import LabelledButton
from gmcal.gui.widgets.controls import column, row
from gmcal.gui.widgets.fields import finish_typing
from gmcal.gui.widgets.text import ElidedLabel, tip
from gmcal.knowledge.handbook import kind_of
from gmcal.knowledge.names import match_of
from gmcal.system import Component


def _words(component: Component) -> tuple[str, str]:
    """A few, and the whole sentence."""
    match = match_of(component)
    if match and match.doubt:
        return f"{match.chemical.name}?", f"Perhaps {match.chemical.description}; not used."
    if match:
        chemical = match.chemical
        brief = chemical.description.removeprefix(f"{chemical.name}, ").removesuffix(" g/mol")
        return brief, f"Taken to be {chemical.description}."
    if kind_of(component):
        return "an ionic liquid", "Taken to be an ionic liquid, from its name."
    return "no match" * bool(component.name), "No compound is taken for this name."


class Matches(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document, self._lane = session, session.document, Lane(self)
        self._shown: object = None
        self.labels = [ElidedLabel("", "link") for _ in range(self._document.system.size)]
        self.buttons = [
            LabelledButton(
                f"Match {k + 1}", "finding", column(text, margin=1), partial(self._ask, k)
            )
            for k, text in enumerate(self.labels)
        ]
        self.setLayout(row(*self.buttons))
        session.analysis.changed.connect(self.refresh)

    def refresh(self) -> None:
        if not self._document.is_open or self._document.system.size != len(self.labels):
            return
        substances, lookup = self._document.system.substances, self._session.analysis.lookup
        wanted = [(component.name, component.identity) for component in substances]
        self.setEnabled(lookup)
        if wanted != self._shown:
            self._shown = wanted
            self._lane.run("", lambda _: list(map(_words, substances)), self._show, lambda _: None)

    def _show(self, words: list[tuple[str, str]]) -> None:
        for text, button, (brief, whole) in zip(self.labels, self.buttons, words, strict=True):
            text.setText(brief)
            for widget in (text, button):
                widget.setToolTip(tip(f"{whole} Click to change that, or to see its constants."))

    def _ask(self, index: int) -> None:
        finish_typing()
        ChemicalDialog(self.window(), self._document, index).open()
