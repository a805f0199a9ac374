"""A seeded random walk through the real window. scripts/random_walk.py takes a long one."""

import random
import time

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
    QPushButton,
    QSlider,
    QTableView,
)
from shiboken6 import isValid

from gmcal.files import examples
from gmcal.gui.dialogs.table import TableDialog
from gmcal.gui.render.widget import FigureWidget
from gmcal.gui.state.jobs import Lane
from gmcal.views import views_for
from tests.gui.driver import (
    LEFT,
    activate,
    choose,
    drag,
    hover,
    let_preview_finish,
    type_into,
    wait_until,
)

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
    "101.325",
    "350 K",
    "Na2SO4.10H2O",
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
# With a vapour or a solid, by the number of components. {0} is the name of the first.
PHASE_TABLES = {
    2: (
        "VLE at 101.3 kPa\nT/K x1 y1\n385 0.1 0.4\n370 0.4 0.68\n366 0.8 0.75",
        "T/K x1 y1 P/MPa\n344 0.1 0.998 1.4\n344 0.5 0.995 7.1\n344 0.85 0.97 12",
        "T/K\tx1\tSolid\n268\t0.95\t{0}\n262\t0.9\t{0}\n250\t0.2\t{1}",
        "x1 T/K HE (J/mol)\n0.2 300 450\n0.6 300 -20",
    ),
    3: (
        "VLE at 101.3 kPa\nT/K x1 x2 y1 y2\n330.5 0.2 0.3 0.25 0.35\n331.2 0.5 0.3 0.5 0.23",
        "VLE\nT/K P/bar x1 x2\n323 0.7 0.2 0.3\n323 0.8 0.5 0.3\n323 0.6 0 1",
        "T/K\tP/kPa\tx1 I\tx2 I\tx1 II\tx2 II\ty1\ty2\n338\t101.3\t0.8\t0.19\t0.1\t0.25\t0.2\t0.27",
        "Solubility at 298.15 K\nx1\tx2\tSolid\n0.9\t0\t{2}\n0.6\t0.37\t{2}\n0\t0.99\t{2}",
        "Solubility at 298.15 K\nw2\tw3\tSolid\n0\t0.2\t{2}\n0.4\t0.05\t{2} + {0}",
        "Region x1 x2 x3 x1 x2 x3\nLL 0.93 0.04 0.03 0.8 0.195 0.005\n"
        "LLS 0.92 0.02 0.06 0.7 0.298 0.002\nLS 0.93 0 0.07",
    ),
}
# Each is offered only for some systems, and among all the commands would seldom be chosen.
PHASE_COMMANDS = ("Add a solid", "Add a vapour", "Vapour pressures")


class Walk:
    """It does not wait for the window, so that edits and switches overtake running work.

    A dialog's work, such as a fit, is given `patience_s` to end, and is otherwise never waited for.
    """

    def __init__(self, user, seed, folder, among=(), patience_s=0):
        """`among` names the examples to switch to, if not all."""
        self.user, self.random, self.folder = user, random.Random(seed), folder
        self.examples = [one for one in examples() if not among or one.path.stem in among]
        self.patience_s, self.log = patience_s, []

    def take(self, steps):
        moves = {self.click: 30, self.type: 14, self.choose: 10, self.slide: 6, self.point: 10}
        moves |= {self.key: 6, self.row: 4, self.menu: 12, self.switch: 5, self.rest: 9}
        moves |= {self.view: 16, self.condition: 6, self.paste: 5, self.confirm: 10}
        moves |= {self.phase_command: 3, self.change_model: 2}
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
            self._type_into(widget)

    def _type_into(self, field):
        self.log.append(self.random.choice(TEXTS))
        type_into(field, self.log[-1])

    def choose(self):
        if widget := self.pick(QComboBox):
            QTest.keyClick(widget, self.random.choice([Qt.Key.Key_Down, Qt.Key.Key_Up]))

    def somewhere(self, widget):
        return QPoint(self.random.randrange(widget.width()), self.random.randrange(widget.height()))

    def slide(self):
        if widget := self.pick(QSlider):
            self._slide(widget)

    def _slide(self, widget):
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
            example = self.random.choice(self.examples)
            self.log.append(example.title)
            self.user.window.opening.open(example.path, example.model_file)
        else:
            self.top.reject()

    @property
    def is_at_a_system(self):
        return self.top is self.user.window and self.user.document.is_open

    def view(self):
        """The one seen least, through its group's button; and then at other conditions."""
        if self.is_at_a_system:
            system = self.user.system
            names = [view.name for view in views_for(system) if not view.why_not(system)]
            name = min(self.random.sample(names, len(names)), key=self.log.count, default="diagram")
            self.log.append(name)
            row = self.user.window.view_buttons
            for choice in filter(None, (row.places[name], row.members.get(name))):
                if choice.isVisible():
                    QTest.mouseClick(choice, LEFT)
            for move in self.random.sample([self.rest, self.condition, self.point], 2):
                move()

    def condition(self):
        """The pressure or temperature of a view of the vapour, or a map's α."""
        pane = self.user.pane
        shown = [one for one in (pane.pressure, pane.temperature, pane.alpha) if one.isVisible()]
        if shown and self.is_at_a_system:
            control = self.random.choice(shown)
            self.log.append(control.field.accessibleName())
            if self.random.random() < 0.5:
                self._slide(control.slider)
            elif self.take_keyboard() and self.is_at_a_system:
                self._type_into(control.field)

    def paste(self):
        if self.is_at_a_system:
            system = self.user.system
            text = self.random.choice(PHASE_TABLES[min(system.size, 3)])
            self.log.append(text.format(*map(system.name_of, range(system.size))))
            QGuiApplication.clipboard().setText(self.log[-1])
            self.user.window.menus.actions["Paste a table"].trigger()
            if isinstance(dialog := self.top, TableDialog) and self.random.random() < 0.7:
                let_preview_finish(dialog)
                self.confirm()

    def confirm(self):
        """Most of a dialog's buttons do not carry it out."""
        if (top := self.top) is not self.user.window:
            for button in [one for one in top.findChildren(QPushButton) if one.isDefault()][:1]:
                self.log.append(button.text())
                QTest.mouseClick(button, LEFT)

    def phase_command(self):
        if self.is_at_a_system:
            self.log.append(self.random.choice(PHASE_COMMANDS))
            self.user.window.menus.actions[self.log[-1]].trigger()

    def change_model(self):
        """The arrow keys would seldom get as far as Peng-Robinson."""
        chooser = self.user.window.system_panel.model
        if self.is_at_a_system and chooser.isVisible() and chooser.isEnabled():
            names = [chooser.itemText(index) for index in range(chooser.count())]
            self.log.append(self.random.choice(names + ["Peng-Robinson", "NRTL"] * 4))
            choose(chooser, self.log[-1])

    def rest(self):
        user = self.user
        if (top := self.top) is not user.window:
            end = time.monotonic() + self.patience_s
            wait_until(lambda: time.monotonic() >= end or not _is_working(top))
        else:
            user.settle(abandoned_too=False)
            if user.document.is_open and user.pane.shown:
                assert user.pane.shown == (user.system, user.window.session.selection.view)
        for popup in filter(None, [QApplication.activePopupWidget()]):
            popup.close()


def _is_working(dialog):
    return isValid(dialog) and any(lane.is_busy for lane in dialog.findChildren(Lane))
