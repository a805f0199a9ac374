"""The row of views, and the groups that keep it short."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QPushButton

from gmcal.system import VapourLiquid
from tests.gui.driver import activate

PLAIN = Qt.KeyboardModifier.NoModifier


def labels(user):
    shown = [b for b in user.window.view_buttons.findChildren(QPushButton) if b.isVisible()]
    return [b.text() for b in sorted(shown, key=lambda b: (b.parent().y(), b.y(), b.x()))]


def test_tie_lines_alone_bring_one_short_row(user):
    assert ", ".join(labels(user.open("ternary_nrtl_coherent"))) == (
        "Surface, Ideal + excess, Binaries, Diagram, Hessian, Boundary, Cut, Plane, Distance, "
        "Distribution, Extraction"
    )


def test_a_group_opens_a_second_row_that_the_keyboard_reaches(user):
    user.open("water_butanol_boiling")
    boiling = VapourLiquid("boiling", [368.2], [101.3], [0.313], [0.696])
    user.document.open(user.system.replace(series=(boiling,)))
    user.settle()
    closed = labels(user)
    assert "Vapour" in closed and "VLE" not in closed
    activate(user.window)
    user.window.view_buttons.places["vle"].setFocus()
    user.keys(Qt.Key.Key_Space, PLAIN)
    assert user.pane.shown[1] == "vle"
    assert labels(user)[len(closed) :][:3] == ["VLE", "Isotherm", "Vapour gᴹ"]
    for _ in closed:
        if QApplication.focusWidget().text() != "Vapour gᴹ":
            user.keys(Qt.Key.Key_Tab, PLAIN)
    user.keys(Qt.Key.Key_Space, PLAIN)
    assert user.pane.shown[1] == "vapour" and user.window.view_buttons.places["vle"].isChecked()
    user.view("diagram")
    assert labels(user) == closed
    user.menu("Vapour gᴹ")
    assert user.window.view_buttons.members["vapour"].isChecked()
