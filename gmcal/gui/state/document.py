"""The open system, its history of edits, and the file that it belongs to."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from gmcal.bundled import EXAMPLES
from gmcal.models import Model
from gmcal.system import System
from gmcal.views.view import Published

# A hand that has not moved for this long has stopped.
_REST_MS = 250


class _Edit(QUndoCommand):
    def __init__(
        self, label: str, before: System, after: System, show: Callable[[System], None]
    ) -> None:
        super().__init__(label)
        self._before, self._after, self._show = before, after, show

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)


class Document(QObject):
    """`opened` comes before the `changed` of another system; `changed` follows every edit.

    A gesture is any number of `preview`s and one `settle`, and makes one step of undo.
    """

    opened = Signal()
    changed = Signal()
    saved = Signal()
    comparison_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.published: tuple[Published, ...] = ()
        self.is_moving = False
        # Counts the systems opened, so that late news of an earlier one can be told apart.
        self.serial = 0
        self._system: System | None = None
        self._on_disk: System | None = None
        self._path: str | None = None
        self._gesture: tuple[str, System] | None = None
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._come_to_rest)

    @property
    def is_open(self) -> bool:
        return self._system is not None

    @property
    def system(self) -> System:
        assert self._system is not None
        return self._system

    @property
    def comparison(self) -> System | None:
        return self._system.compared if self._system else None

    @property
    def path(self) -> Path | None:
        return Path(self._path) if self._path else None

    @property
    def own_path(self) -> Path | None:
        """Where Save writes. An example is never written over."""
        return None if self.path is None or is_example(self.path) else self.path

    @property
    def title(self) -> str:
        if self.path:
            return self.path.name
        return " + ".join(filter(None, self.system.components)) or f"New {self.system.kind}"

    @property
    def is_modified(self) -> bool:
        if self._system is None or self._on_disk is None:
            return self._system is not None
        return _coldest_first(self._system) != _coldest_first(self._on_disk)

    @property
    def can_undo(self) -> bool:
        return self._gesture is not None or self.history.canUndo()

    def open(self, system: System | None, *, is_unsaved: bool = False) -> None:
        """Start again with another system, or with none."""
        self._rest.stop()
        self.serial += 1
        # Kept for the next file if it can be drawn there, so that two papers can be compared.
        old = self._system
        if (
            system
            and old
            and old.comparison
            and not system.comparison
            and _same_mixture(system, old)
        ):
            system = system.replace(comparison=old.comparison)
        self._gesture, self.is_moving = None, False
        self._system, self._on_disk = system, None if is_unsaved else system
        self._path = system.path if system else None
        self.published = ()
        self.history.clear()
        self.opened.emit()
        if system:
            self.changed.emit()

    def edit(self, label: str, system: System) -> None:
        self.settle()
        if _as_seen(system) != _as_seen(self.system):
            self.history.push(_Edit(label, self.system, system, self._show))

    def amend(self, system: System) -> None:
        """A change that follows from the last edit: no step of undo, and no reason to save."""
        if not self.is_modified and system is not self._system:
            self._on_disk = system
        self._show(system)

    def preview(self, label: str, system: System) -> None:
        self._gesture = self._gesture or (label, self.system)
        self.is_moving = True
        self._rest.start()
        self._show(system)

    def settle(self) -> None:
        if self._gesture:
            (label, before), self._gesture = self._gesture, None
            self._come_to_rest()
            if before != self.system:
                self.history.push(_Edit(label, before, self.system, self._show))

    def undo(self) -> None:
        self.settle()
        self.history.undo()

    def redo(self) -> None:
        self.settle()
        self.history.redo()

    def mark_saved(self, system: System, path: Path | None) -> None:
        """`system` is what the file now holds; edits made since then stay unsaved."""
        self._on_disk, self._path = system, str(path.absolute()) if path else None
        self._show(self.system)
        self.saved.emit()

    def compare_with(self, model: Model | None) -> None:
        self.edit("the comparison", self.system.replace(comparison=model))

    def lay_over(self, published: Sequence[Published]) -> None:
        self.published = tuple(published)
        self.comparison_changed.emit()

    def _show(self, system: System) -> None:
        if system.path != self._path:
            system = system.replace(path=self._path)
        if system is not self._system:
            # Published data belong to the compounds for which they were found.
            if self._system and _identities(system) != _identities(self._system):
                self.published = ()
            self._system = system
            self.changed.emit()

    def _come_to_rest(self) -> None:
        self._rest.stop()
        if self.is_moving:
            self.is_moving = False
            self.changed.emit()


def is_example(path: Path) -> bool:
    return path.resolve().parent == EXAMPLES.resolve()


def _as_seen(system: System) -> tuple[object, ...]:
    return system, system.data, system.comparison, system.assumptions, system.suspicions


def _identities(system: System) -> list[tuple[str, str]]:
    return [(component.name, component.identity) for component in system.substances]


def _same_mixture(one: System, other: System) -> bool:
    return all(one.components) and one.components == other.components


def _coldest_first(system: System) -> tuple[object, ...]:
    """Which isotherm is on show is nothing to save."""
    parts = sorted(system.with_series(()).isotherms(), key=lambda part: part.temperature_K or 0)
    return *((part, part.data) for part in parts), *system.given_series, system.comparison
