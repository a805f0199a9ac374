"""Works the real window as a person would. Shared by the tests, the scripts and the benchmarks."""

import time

from PySide6.QtCore import QCoreApplication, QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QWidget,
)
from shiboken6 import isValid

from gmcal.bundled import EXAMPLES
from gmcal.gui.dialogs.table import TableDialog
from gmcal.gui.state.jobs import Lane, threads_running
from gmcal.gui.state.preferences import Preferences
from gmcal.gui.theme import apply_theme
from gmcal.gui.window import MainWindow

LEFT = Qt.MouseButton.LeftButton


def wait_until(condition, seconds=150):
    """QTest.qWait holds the interpreter's lock, which would starve the workers."""
    deadline = time.monotonic() + seconds
    while True:
        QApplication.processEvents()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if condition():
            return
        assert time.monotonic() < deadline, "the window never got there"
        time.sleep(0.002)


def click(widget):
    assert widget.isVisible() and widget.isEnabled()
    QTest.mouseClick(widget, LEFT)


def button(parent, text):
    found = [
        one
        for one in parent.findChildren(QAbstractButton)
        if text in (one.text().replace("&", ""), one.accessibleName()) and one.isVisible()
    ]
    assert found, f"there is no button {text!r}"
    return found[0]


def _can_have_keyboard(window):
    if not isValid(window) or not window.isVisible():
        return False
    return QApplication.activeModalWidget() in (None, window)


def activate(window):
    """With no window manager, as under Xvfb, nothing else gives a window the keyboard.

    False if it closes meanwhile, or if a modal dialog opens over it, as a finished job may cause.
    """

    def is_decided():
        if not _can_have_keyboard(window) or window.isActiveWindow():
            return True
        # A request is lost if it comes before the window is mapped, so it is repeated.
        window.activateWindow()
        return False

    if not is_decided():
        wait_until(is_decided, 20)
    return _can_have_keyboard(window) and window.isActiveWindow()


def let_preview_finish(widget):
    """It may be searching for a name."""
    if isValid(widget) and isinstance(dialog := widget.window(), TableDialog):
        wait_until(lambda: not (isValid(dialog) and dialog.lane.is_busy))


def type_into(field, text):
    assert activate(field.window()), "the field's window is closed or covered"
    field.setFocus()
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    QTest.keyClicks(field, text)
    QTest.keyClick(field, Qt.Key.Key_Tab)
    let_preview_finish(field)


def choose(chooser, text):
    """Through its list, with the keys."""
    index = chooser.findText(text, Qt.MatchFlag.MatchStartsWith)
    assert index >= 0, f"{text!r} is not offered"
    chooser.showPopup()
    chooser.view().setCurrentIndex(chooser.model().index(index, 0))
    QTest.keyClick(chooser.view(), Qt.Key.Key_Return)
    let_preview_finish(chooser)


def hover(widget, place):
    """QTest.mouseMove warps the real pointer, whose events come late or not at all."""
    at = QPointF(place)
    no_button = Qt.MouseButton.NoButton
    state = no_button, no_button, Qt.KeyboardModifier.NoModifier
    move = QMouseEvent(QEvent.Type.MouseMove, at, widget.mapToGlobal(at), *state)
    QApplication.sendEvent(widget, move)


def drag(widget, start, end, steps=6, between=lambda: None):
    QTest.mousePress(widget, LEFT, pos=start)
    for step in range(1, steps + 1):
        QTest.mouseMove(widget, start + (end - start) * (step / steps))
        QApplication.processEvents()
        between()
        if not isValid(widget):
            return
    QTest.mouseRelease(widget, LEFT, pos=end)


class Driver:
    def __init__(self, folder, theme="light"):
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
        apply_theme(theme)
        self.window = window = MainWindow(Preferences(folder))
        self.document, self.pane = window.session.document, window.pane
        window.resize(1366, 768)
        window.show()
        QTest.qWaitForWindowExposed(window)

    @property
    def system(self):
        return self.document.system

    @property
    def report(self):
        self.settle()
        return self.window.session.analysis.report

    @property
    def legend(self):
        self.settle()
        return list(self.pane.figure.figure.legend())

    def settle(self, *, abandoned_too=True):
        """Until nothing is being computed, and what was has been painted. A job that was cancelled
        runs on until it next reports."""
        session = self.window.session
        for _ in range(2):
            wait_until(
                lambda: (
                    not (session.busy_lanes or self.document.is_moving)
                    and not (abandoned_too and threads_running())
                    # A dialog's result can still be on its way when its thread has ended.
                    and not any(lane.is_busy for lane in self.window.findChildren(Lane))
                    and self.pane.is_current
                )
            )

    def open(self, name, model_file=None):
        path = EXAMPLES / f"{name}.xlsx" if isinstance(name, str) else name
        self.window.opening.open(path, model_file)
        self.settle()
        return self

    def press(self, text, parent=None):
        click(button(parent or self.window, text))
        self.settle()

    def view_button(self, name):
        """A view's own button, for which its group is opened if that is needed and possible."""
        row = self.window.view_buttons
        place, member = row.places[name], row.members.get(name)
        if member and place.isVisible() and place.isEnabled() and not place.isChecked():
            click(place)
            self.settle()
        return member if member and member.isVisible() else place

    def view(self, name):
        click(self.view_button(name))
        assert self.window.session.selection.view == name, f"{name} is not offered"
        self.settle()
        return self.pane.figure.figure

    def menu(self, text):
        action = self.window.menus.actions[text]
        assert action.isEnabled(), f"{text} is disabled"
        action.trigger()
        self.settle()

    def keys(self, key, modifier=Qt.KeyboardModifier.ControlModifier):
        activate(self.window)
        QTest.keyClick(QApplication.focusWidget() or self.window, key, modifier)
        self.settle()

    def named(self, name):
        widgets = self.window.findChildren(QWidget)
        return next(w for w in widgets if w.accessibleName() == name and w.isVisible())

    def dialog(self, kind):
        def shown():
            return [one for one in self.window.findChildren(kind) if one.isVisible()]

        wait_until(shown, 20)
        let_preview_finish(shown()[-1])
        return shown()[-1]

    def answer(self, text):
        """Presses a button of the message on show, and returns what it said."""
        box = self.dialog(QMessageBox)
        said = box.text()
        self.press(text, box)
        return said

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.menu("Paste a table")
        return self.dialog(TableDialog)

    def pick_file(self, path):
        dialog = self.dialog(QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.settle()

    def close(self):
        self.document.open(None)
        self.window.close()
        self.window.deleteLater()
        wait_until(lambda: not threads_running())
