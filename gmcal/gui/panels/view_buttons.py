"""A push button for each view or group of views, and a second row for the open view's group."""

from functools import partial

from PySide6.QtWidgets import QPushButton, QWidget

from gmcal.gui.state.session import Session
from gmcal.gui.widgets.controls import button, column, holding
from gmcal.gui.widgets.flow import Flow
from gmcal.gui.widgets.text import tip
from gmcal.views import all_views, views_for
from gmcal.views.view import grouped


class ViewButtons(QWidget):
    """`places` has, by each view's name, its button in the first row, which a group shares.
    `members` has the buttons of the second row."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._document, self._selection = session.document, session.selection
        self.places: dict[str, QPushButton] = {}
        self.members: dict[str, QPushButton] = {}
        for views in grouped(all_views()).values():
            names = [view.name for view in views]
            self.places |= dict.fromkeys(names, self._button("", names, "choice"))
            if len(views) > 1:
                self.members |= {v.name: self._button(v.label, [v.name], "member") for v in views}
        self._second_row = holding(Flow(*self.members.values()))
        box = column(holding(Flow(*dict.fromkeys(self.places.values()))), self._second_row)
        box.setSpacing(3)
        self.setLayout(box)
        self._document.changed.connect(self._refresh)
        self._selection.changed.connect(self._refresh)

    def _button(self, text: str, names: list[str], style: str) -> QPushButton:
        choice = button(text, partial(self._choose, names))
        choice.setObjectName(style)
        choice.setCheckable(True)
        return choice

    def _choose(self, names: list[str]) -> None:
        """The first of them that can be drawn."""
        system = self._document.system
        usable = (v.name for v in views_for(system) if v.name in names and not v.why_not(system))
        self._selection.show_view(next(usable, names[0]))

    def _refresh(self) -> None:
        system, current = self._document.system, self._selection.view
        shown = set()
        for label, views in grouped(views_for(system)).items():
            reasons = [view.why_not(system) for view in views]
            place, is_open = self.places[views[0].name], any(v.name == current for v in views)
            summary = ", ".join(view.label for view in views) if views[1:] else views[0].summary
            place.setText(label)
            _set_state(place, is_open, summary, reasons[0] if all(reasons) else None)
            shown.add(place)
            if is_open and views[1:]:
                for view, reason in zip(views, reasons, strict=True):
                    _set_state(self.members[view.name], view.name == current, view.summary, reason)
                    shown.add(self.members[view.name])
        for choice in (*self.places.values(), *self.members.values()):
            choice.setVisible(choice in shown)
        self._second_row.setVisible(not shown.isdisjoint(self.members.values()))


def _set_state(choice: QPushButton, is_open: bool, summary: str, why_not: str | None) -> None:
    choice.setEnabled(why_not is None)
    choice.setChecked(is_open)
    choice.setToolTip(tip(why_not or summary))
