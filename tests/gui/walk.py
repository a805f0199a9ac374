"""A seeded random walk through the real window. scripts/random_walk.py takes a long one."""

import random

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QSlider,
    QTableView,
)

from gmcal.files import examples
from gmcal.gui.render.widget import FigureWidget
from tests.gui.driver import LEFT, activate, drag, hover, type_into, wait_until

TEXTS = (
    "0",
    "1",
    "-1",
    "0.3",
    "2,5",
    "7",
    "45",
    "900",
    "-9000",
    "1e300",
    "1e-12",
    "",
    "abc",
    "water",
    "butanol",
    "hexane",
    "=<b>&",
)
TABLES = (
    "0.036 0.039 0.925 0.059 0.938 0.003\n0.2 0.1 0.7 0.3 0.65 0.05",
    "25 0.1 0.9\n40 0.15 0.85",
    "1 0 0 0 1 0",
    "0.8 0.1 0.05 0.05 0.05 0.1 0.05 0.8",
    "nothing",
    "water (1) + oil (2) + salt (3), mass fractions\nw1 w2 w1 w2\n0.1 0.8 0.9 0.05",
    "x1 T/K\n0.2 300\n0.5 310\n0.7 305",
    "0.8 0.1 0.1\n0.5 0.3 0.2\n0.1 0.8 0.1",
    "NRTL\ni-j Aij/K Aji/K alpha\n1-2 300 400 0.2\n1-3 900 700 0.2\n2-3 -50 100 0.3",
)


class Walk:
    """It does not wait for the window, so that edits and switches overtake running work."""

    def __init__(self, user, seed, folder):
        self.user, self.random, self.folder = user, random.Random(seed), folder
        self.log = []

    def take(self, steps):
        moves = {self.click: 30, self.type: 14, self.choose: 10, self.slide: 6, self.point: 10}
        moves |= {self.key: 6, self.row: 4, self.menu: 12, self.switch: 5, self.rest: 9}
        for _ in range(steps):
            (move,) = self.random.choices(list(moves), list(moves.values()))
            if isinstance(top := self.top, QFileDialog):
                self.answer_file_dialog(top)
            else:
                move()
            wait_until(lambda: True)
            self.check()
        while (top := self.top) is not self.user.window:
            top.reject()
            wait_until(lambda: True)
        self.rest()

    @property
    def top(self):
        dialogs = [one for one in self.user.window.findChildren(QDialog) if one.isVisible()]
        # A dialog that is not modal, as the guide is, cannot take the keyboard from one that is.
        modal = QApplication.activeModalWidget()
        return modal if modal in dialogs else dialogs[-1] if dialogs else self.user.window

    def pick(self, kind):
        found = [w for w in self.top.findChildren(kind) if self._is_seen(w) and w.isEnabled()]
        if not found:
            return None
        widget = self.random.choice(found)
        self.log.append(widget.accessibleName() or getattr(widget, "text", str)() or kind.__name__)
        return widget

    def check(self):
        """Whatever is on show belongs to the open file, and a verdict to its very numbers."""
        user, analysis = self.user, self.user.window.session.analysis
        focused = QApplication.focusWidget()
        if focused and focused.window() is user.window and not self._is_seen(focused):
            wait_until(lambda: not (now := QApplication.focusWidget()) or self._is_seen(now), 20)
        if not user.document.is_open:
            return
        word = user.window.banner.word.text().lower()
        if word[2:] in ("coherent", "doubtful", "incoherent", "unchecked"):
            assert analysis.report.system is user.system and word[2:] == analysis.report.verdict
        if user.pane.shown:
            assert user.pane.shown[0].size == user.system.size

    def _is_seen(self, widget):
        """By where it is on the screen. A field that is scrolled away is scrolled back by Qt."""
        window = widget.window()
        left = widget.mapTo(window, widget.rect().topRight()).x()
        return widget.isVisible() and left >= 0

    def take_keyboard(self):
        """False if another window came to the top meanwhile."""
        top = self.top
        return activate(top) and self.top is top

    def key(self):
        keys = Qt.Key.Key_F2, Qt.Key.Key_F3, Qt.Key.Key_F4, Qt.Key.Key_Tab, Qt.Key.Key_Backtab
        self.take_keyboard()
        for key in self.random.choices(keys, [1, 1, 1, 6, 3], k=6):
            self.log.append(key.name)
            QTest.keyClick(QApplication.focusWidget() or self.top, key)
            self.check()

    def answer_file_dialog(self, dialog):
        if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            name = (
                self.folder / f"{len(self.log)}-{self.random.random():.9f}.{dialog.defaultSuffix()}"
            )
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(name))
            dialog.accept()
        else:
            dialog.reject()

    def click(self):
        QGuiApplication.clipboard().setText(self.random.choice(TABLES))
        # That one would start a browser.
        if (widget := self.pick(QAbstractButton)) and "NIST" not in widget.text():
            QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))

    def type(self):
        widget = self.pick(QLineEdit) if self.take_keyboard() else None
        if widget and widget.window() is self.top:
            self.log.append(self.random.choice(TEXTS))
            type_into(widget, self.log[-1])

    def choose(self):
        if widget := self.pick(QComboBox):
            QTest.keyClick(widget, self.random.choice([Qt.Key.Key_Down, Qt.Key.Key_Up]))

    def somewhere(self, widget):
        return QPoint(self.random.randrange(widget.width()), self.random.randrange(widget.height()))

    def slide(self):
        if widget := self.pick(QSlider):
            grip = QPoint(widget.width() * widget.value() // widget.maximum(), widget.height() // 2)
            drag(widget, grip, self.somewhere(widget), 3)

    def point(self):
        if widget := self.pick(FigureWidget):
            start = self.somewhere(widget)
            hover(widget, start)
            QTest.keyClicks(widget, self.random.choice(["", "", "+++", "-"]))
            drag(widget, start, self.random.choice([start, self.somewhere(widget)]), 2)

    def row(self):
        if view := self.pick(QTableView):
            QTest.mouseClick(view.viewport(), LEFT, pos=self.somewhere(view.viewport()))
            if view.currentIndex().isValid() and self.random.random() < 0.5:
                view.model().setData(view.currentIndex(), self.random.choice(TEXTS))

    def menu(self):
        actions, titles = self.user.window.menus.actions, [one.title for one in examples()]
        names = [n for n, a in actions.items() if a.isEnabled() and n not in (*titles, "Quit")]
        if self.top is self.user.window:
            self.log.append(
                self.random.choice(names + [n for n in ("Undo", "Redo") if n in names] * 4)
            )
            actions[self.log[-1]].trigger()

    def switch(self):
        if self.top is self.user.window:
            example = self.random.choice(examples())
            self.log.append(example.title)
            self.user.window.opening.open(example.path, example.model_file)
        else:
            self.top.reject()

    def rest(self):
        user = self.user
        if self.top is user.window:
            user.settle()
            if user.document.is_open and user.pane.shown:
                assert user.pane.shown == (user.system, user.window.session.selection.view)
        for popup in filter(None, [QApplication.activePopupWidget()]):
            popup.close()
