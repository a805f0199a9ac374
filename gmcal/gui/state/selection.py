"""What the user is looking at: the view, the tie-line, the feed and the finding."""

from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from gmcal.gui.state.document import Document
from gmcal.system import System
from gmcal.system.beside import bubble_points, shows_two_liquids
from gmcal.views import Figure, Options, View, views_for

FIRST_VIEW = "diagram"


@dataclass(frozen=True)
class Drawing:
    """A figure, with all that it was drawn from."""

    view: View
    system: System
    options: Options
    figure: Figure


def _first_view(system: System) -> str:
    """The diagram, unless none of a ternary's measurements would be on it."""
    only_boils = bubble_points(system) and not (shows_two_liquids(system) or system.solids)
    is_ternary = system.size == 3 and not system.model.equation.is_of_state
    return "boiling" if only_boils and is_ternary else FIRST_VIEW


class Selection(QObject):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.view, self.options = FIRST_VIEW, Options()
        document.opened.connect(self._start)
        document.changed.connect(self._keep_valid)

    def show_view(self, name: str, **changes: Any) -> None:
        """A view that the system does not offer gives way to the first."""
        offered = [view.name for view in views_for(self._document.system)]
        self.view = name if name in offered else FIRST_VIEW
        self.set(**{"point": None, "finding": None, "probe": None} | changes)

    def set(self, **changes: Any) -> None:
        self.options = replace(self.options, **changes)
        self.changed.emit()

    def choose_tie_line(self, row: int | None, *, is_models: bool | None = None) -> None:
        by_model = self.options.model_tie_lines if is_models is None else is_models
        self.set(tie_line=row, model_tie_lines=by_model, finding=None)

    def _start(self) -> None:
        self.view = _first_view(self._document.system) if self._document.is_open else FIRST_VIEW
        old = self.options
        self.options = Options(
            right_triangle=old.right_triangle, flat=old.flat, by_mass=old.by_mass
        )

    def _keep_valid(self) -> None:
        """This runs before any panel hears of the edit. A finding was about the old numbers."""
        system, options = self._document.system, self.options
        is_gone = system.tie_lines and (options.tie_line or 0) >= len(system.tie_lines)
        is_at_data = not system.has_data or options.explored_K == system.temperature_K
        options = replace(options, explored_K=None) if is_at_data else options
        self.options = replace(
            options, finding=None, tie_line=None if is_gone else options.tie_line
        )
        if self.view not in [view.name for view in views_for(system)]:
            self.view = FIRST_VIEW
