"""Tables through the preview, and what the window must never change or lose."""

from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import gmcal
from gmcal.gui.dialogs.table import TableDialog
from tests.gui.driver import activate, choose, type_into

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
MANUSCRIPT = (INPUTS / "manuscript.txt").read_text("utf-8")
KEY, PLAIN = Qt.Key, Qt.KeyboardModifier.NoModifier


@pytest.mark.parametrize("start", [None, "New ternary system", "New binary system"])
def test_one_paste_and_one_click_give_the_verdict(user, start):
    if start:
        user.press(start)
    dialog = user.paste(MANUSCRIPT)
    assert dialog.summary.text() == "6 tie-lines, by mass, at 298.15 K; NRTL parameters"
    user.press("Add" if start else "Open", dialog)
    assert user.report.verdict == gmcal.check(gmcal.load(INPUTS / "manuscript.txt")).verdict
    assert user.named("A12").text() == "-850"
    table = user.window.tie_lines.table
    assert (table.columns[0].heading[0], table.value(0, 0)) == ("w", 0.0131)


def test_the_preview_can_be_overruled(user):
    dialog = user.open(INPUTS / "plain_table.csv").dialog(TableDialog)
    assert "no temperature" in dialog.problem.text() and not user.document.is_open
    type_into(dialog.temperature, "25")
    type_into(dialog.names, "a + b + c")
    (part,) = dialog.parts
    choose(part.roles[1], "I: b")
    assert "the same fraction" in dialog.problem.text()
    choose(part.roles[2], "I: a")
    choose(dialog.basis, "by mass")
    user.press("Open", dialog)
    assert user.system.tables[0].rows[0].liquids[0] == (0.0976, 0.9024, 0)
    assert user.report.findings[0].code == "no-molar-masses"
    for index, mass in enumerate(("18", "46", "92"), 1):
        type_into(user.named(f"Molar mass {index}"), mass)
    assert len(user.system.tie_lines) == 3
    assert "no-molar-masses" not in [finding.code for finding in user.report.findings]


def test_another_temperature_explores_and_relabels_only_when_asked(user):
    before = user.open("ternary_model3").system
    type_into(user.named("Temperature"), "60")
    user.settle()
    assert user.system is before and not user.document.is_modified
    assert "at 60 °C" in user.pane.figure.figure.title
    user.press("Back to the data")
    assert "at 60 °C" not in user.pane.figure.figure.title
    type_into(user.named("Temperature"), "60")
    user.press("They were measured at 60 °C")
    assert (user.system.temperature_K, user.system.tie_lines) == (333.15, before.tie_lines)


def test_changing_the_model_and_back_loses_nothing(user):
    before = user.open("ternary_uniquac").system
    for name in ("NRTL", "Wilson", "UNIQUAC"):
        choose(user.named("Model"), name)
        user.settle()
    assert user.system.model == before.model


def test_two_components_change_places(user):
    before = user.open("ternary_nrtl_coherent").report
    menu = user.window.menus.exchanges
    menu.aboutToShow.emit()
    menu.actions()[1].trigger()
    assert user.report.system.components == before.system.components[::-1]
    assert user.report.rmsd == pytest.approx(before.rmsd)


def test_an_error_message_goes_with_its_cause(user):
    panel = user.open("ternary_island").window.system_panel
    type_into(user.named("τ12"), "abc")
    type_into(user.named("τ21"), "def")
    type_into(user.named("τ21"), "1")
    assert "τ12" in panel.problem.text()
    type_into(user.named("τ12"), "1")
    assert not panel.problem.isVisible()


def test_a_whole_journey_by_keyboard(user, tmp_path):
    def press(key, window=user.window):
        activate(window)
        QTest.keyClick(QApplication.focusWidget(), key)
        user.settle()

    QApplication.clipboard().setText(MANUSCRIPT)
    user.keys(KEY.Key_V)
    press(KEY.Key_Return, user.dialog(TableDialog))
    measured = user.report.system.data
    for key in (KEY.Key_F3, KEY.Key_F2):
        user.keys(key, PLAIN)
    assert QApplication.focusWidget().accessibleName() == "Component 1"
    for _ in range(120):
        if (name := QApplication.focusWidget().accessibleName()) == "A12":
            QTest.keyClicks(QApplication.focusWidget(), "-800")
        assert name != "Tie-lines"
        QTest.keyClick(QApplication.focusWidget(), KEY.Key_Tab)
    user.keys(KEY.Key_S)
    user.pick_file(tmp_path / "mine.xlsx")
    saved = gmcal.load(tmp_path / "mine.xlsx")
    assert saved.data == measured and saved.model.shown(saved.model.parameters[0]) == -800


@pytest.mark.parametrize(("heading", "basis"), [("x1 x2 x1 x2\n", "by mole"), ("", "by mass")])
def test_a_table_that_states_its_basis_keeps_it_beside_mass_fractions(user, heading, basis):
    user.press("Open", user.paste(MANUSCRIPT))
    QApplication.clipboard().setText(f"{heading}0.2 0.1 0.95 0.04")
    user.window.tie_lines.paste()
    assert basis in user.dialog(TableDialog).summary.text()
