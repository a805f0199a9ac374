"""Fields that hand over what was typed, and sliders that hand over a gesture."""

import math
from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QApplication, QCompleter, QLineEdit, QSlider

from gmcal.errors import InputError
from gmcal.gui.widgets.text import tip

_STEPS = 1000
# Keys pressed closer together than this are one gesture.
_KEYS_APART_MS = 600


def finish_typing() -> None:
    """A shortcut moves no focus, so the field in use has not yet handed over its text."""
    if focused := QApplication.focusWidget():
        focused.clearFocus()
        if focused.isVisible():
            focused.setFocus()


class Field(QLineEdit):
    """Calls `typed` on Enter or on leaving. If that raises `InputError`, the text stays, marked."""

    refused = Signal(str)
    nudged = Signal(int)

    def __init__(self, name: str, typed: Callable[[str], object], hint: str = "") -> None:
        super().__init__()
        self._typed, self._hint, self._shown = typed, hint, ""
        self.problem = ""
        self.setAccessibleName(name)
        self.setToolTip(tip(hint))
        self.setAcceptDrops(False)
        self.editingFinished.connect(self._hand_over)

    def display(self, value: str | float | None) -> None:
        text = value if isinstance(value, str) else "" if value is None else f"{value:.10g}"
        if text != self._shown or not (self.isModified() or self.property("refused")):
            self._shown = text
            self._restore()

    def _restore(self) -> None:
        if self.text() != self._shown:
            self.setText(self._shown)
            self.setCursorPosition(0)
            if self.hasFocus():
                self.selectAll()
        self._mark("")

    def _hand_over(self) -> None:
        if self.text() != self._shown:
            self.setModified(False)
            try:
                self._typed(self.text().strip())
            except InputError as error:
                self._mark(f"{self.accessibleName()} was not changed. {error}")
                return
        self.setModified(False)
        self._restore()

    def _mark(self, problem: str) -> None:
        self.problem = problem
        if problem or self.property("refused"):
            self.setProperty("refused", bool(problem))
            self.setToolTip(tip(problem or self._hint))
            self.style().unpolish(self)
            self.style().polish(self)
            self.refused.emit(problem)

    def _is_for_window(self, event: QKeyEvent) -> bool:
        """Undo belongs to the whole system, except in the middle of typing."""
        keys = QKeySequence.StandardKey
        return not self.isModified() and (event.matches(keys.Undo) or event.matches(keys.Redo))

    def event(self, event: QEvent) -> bool:
        is_override = event.type() == QEvent.Type.ShortcutOverride
        if is_override and isinstance(event, QKeyEvent) and self._is_for_window(event):
            event.ignore()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1, Qt.Key.Key_PageUp: 10}
        steps[Qt.Key.Key_PageDown] = -10
        if event.key() in steps and not self.findChild(QCompleter):
            self._hand_over()
            self.nudged.emit(steps[Qt.Key(event.key())])
        elif event.key() == Qt.Key.Key_Escape and self.text() != self._shown:
            self._restore()
        else:
            super().keyPressEvent(event)


class Slider(QSlider):
    """A slider over real numbers. Tab passes it by: the arrow keys of its field move it."""

    moved = Signal(float)
    rested = Signal()

    def __init__(self, field: Field) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._low, self._high = 0.0, 1.0
        self.setRange(0, _STEPS)
        self.setSingleStep(_STEPS // 200)
        self.setPageStep(_STEPS // 20)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAccessibleName(f"{field.accessibleName()} slider")
        self._keys = QTimer(self, singleShot=True, interval=_KEYS_APART_MS)
        self._keys.timeout.connect(self._rest)
        self.valueChanged.connect(self._move)
        self.sliderReleased.connect(self._release)
        field.nudged.connect(self._nudge)

    def display(self, value: float, limits: tuple[float, float]) -> None:
        """The scale holds still under the hand."""
        if not (self.isSliderDown() or self._keys.isActive()):
            self._low, self._high = limits
            self.setToolTip(f"{self._low:.4g} to {self._high:.4g}")
        if not self.isSliderDown():
            self.blockSignals(True)
            self.setValue(self.position_of(value))
            self.blockSignals(False)

    def position_of(self, value: float) -> int:
        share = (value - self._low) / (self._high - self._low or 1)
        return round(_STEPS * min(max(share, 0), 1)) if math.isfinite(share) else 0

    def _move(self, position: int) -> None:
        if not self.isSliderDown():
            self._keys.start()
        step = (self._high - self._low) / _STEPS
        if 0 < step < math.inf:
            digits = -math.floor(math.log10(step))
            self.moved.emit(round(self._low + position * step, digits))

    def _nudge(self, steps: int) -> None:
        self.setValue(self.value() + steps * self.singleStep())

    def _rest(self) -> None:
        if not self.isSliderDown():
            self.rested.emit()

    def hideEvent(self, event: QHideEvent) -> None:
        """Hidden under the hand, it would never hear of the release."""
        self.setSliderDown(False)
        super().hideEvent(event)

    def _release(self) -> None:
        self._keys.stop()
        self.rested.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
