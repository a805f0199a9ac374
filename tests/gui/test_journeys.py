"""Whole tasks, with real clicks and keys."""

import re

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

import gmcal
from gmcal.gui.dialogs.fit import FitDialog
from gmcal.gui.dialogs.table import TableDialog
from tests.gui.driver import button, choose, click, drag, type_into, wait_until
from tests.shared_data import case, varied_examples

CALORIES_PER_TAU = 8.314462618 / 4.184 * 298.15


def test_from_an_empty_window_to_a_report(user, tmp_path):
    paper = case("ternary_nrtl_coherent")
    user.press("New ternary system")
    for number, name in enumerate(paper["components"], 1):
        type_into(user.named(f"Component {number}"), name)
    choose(user.named("Form of the parameters"), "A/(RT), A in cal/mol")
    user.settle()
    assert "R = 1.9872" in user.window.system_panel.definition.text()
    for row, pair in enumerate(("12", "21", "13", "31", "23", "32"), 1):
        type_into(user.named(f"A{pair}"), f"{paper['cells'][f'E{row}'] * CALORIES_PER_TAU:.3f}")
    rows = (" ".join(f"{x:.3f}" for x in row) for row in paper["tie_lines"])
    QGuiApplication.clipboard().setText("x1 x2 x3 x1 x2 x3\n" + "\n".join(rows))
    click(user.pane.figure)
    user.keys(Qt.Key.Key_V)
    user.press("Add", user.dialog(TableDialog))
    assert "Coherent" in user.window.banner.word.text()
    assert user.report.rmsd == pytest.approx(paper["reference"]["rmsd"], abs=1e-6)
    user.press("Report…")
    user.pick_file(tmp_path / "report.pdf")
    assert 2 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) <= 4


def test_dragging_tau_across_the_boundary_opens_a_gap_and_undo_closes_it(user):
    before, figure = user.open("ternary_nrtl_coherent").system, user.pane.figure
    handle = user.view("boundary").panels[0].handles[1]
    words = set()
    start, end = (figure.place_of(0, point).toPoint() for point in (handle.point, (2, 2)))
    drag(figure, start, end, between=lambda: words.add(user.window.banner.word.text()))
    assert "Out of date" in words
    assert user.system.model.values["tau13"] == pytest.approx(2, abs=0.05)
    assert len(user.report.gaps[0, 2]) == 1 and user.report.verdict != "coherent"
    assert "gap from" in user.view("binaries").panels[1].title
    user.keys(Qt.Key.Key_Z)
    assert user.system == before and user.report.verdict == "coherent"
    assert "no gap" in figure.figure.panels[1].title
    user.keys(Qt.Key.Key_Y)
    assert len(user.report.gaps[0, 2]) == 1


@pytest.mark.parametrize("example", varied_examples(), ids=lambda example: example.path.stem)
def test_edit_save_and_reopen(user, tmp_path, example):
    user.open(example.path, example.model_file)
    parameter = user.system.model.parameters[0]
    value = 1.01 * user.system.model.numbers[0] or 0.5
    type_into(user.named(parameter.label), f"{value:.8g}")
    type_into(user.named("Component 1"), "=renamed")
    edited, result = user.system, user.report.to_dict()
    assert user.window.isWindowModified()
    user.keys(Qt.Key.Key_S)
    user.pick_file(tmp_path / "mine.xlsx")
    assert not user.window.isWindowModified()
    user.menu("Close")
    user.open(tmp_path / "mine.xlsx", example.model_file)
    aside = {"file": "", "assumptions": ""}
    assert user.system == edited and user.report.to_dict() | aside == result | aside


def test_a_fit_is_accepted_as_one_edit(user):
    before = user.open("ternary_nrtl_incoherent").system
    user.press("Fit…")
    dialog = user.dialog(FitDialog)
    click(dialog.start)
    wait_until(lambda: dialog.after.figure.title.startswith("Best so far"))
    wait_until(lambda: dialog.fit)
    assert "kept miscible" in dialog.summary.toPlainText() and user.system == before
    assert dialog.residuals.table.count == 9
    user.press("Accept", dialog)
    assert user.report.verdict == "coherent" and user.report.rmsd <= 0.004
    user.menu("Undo")
    assert user.system == before and not user.document.can_undo


def test_a_fit_can_be_stopped_or_cancelled_and_refuses_bad_bounds(user):
    before = user.open("ternary_uniquac").system
    user.press("Fit…")
    dialog = user.dialog(FitDialog)
    lowest = dialog.settings.bounds["tau12"][0]
    type_into(lowest, "abc")
    user.press("Start", dialog)
    assert "Lowest τ12" in dialog.banner.reason.text()
    type_into(lowest, "")
    click(dialog.start)
    user.press("Stop", dialog)
    assert dialog.fit is None and not dialog.use.isEnabled()
    click(dialog.start)
    user.press("Cancel", dialog)
    assert user.system == before


def test_a_slider_redraws_as_it_moves_keeps_the_camera_and_is_one_edit(user):
    before, figure = user.open("ternary_nrtl_coherent").system, user.pane.figure
    user.view("surface")
    drag(figure, QPoint(400, 300), QPoint(480, 320))
    camera, slider = dict(figure.viewpoints), user.named("τ23 slider")
    assert camera[0].turn
    grip = QPoint(round(slider.width() * slider.value() / slider.maximum()), slider.height() // 2)

    def follows():
        wait_until(lambda: user.pane.shown[0] is user.system)

    drag(slider, grip, grip - QPoint(40, 0), 3, follows)
    assert user.report.rmsd > 0.02 and figure.viewpoints == camera and not figure.figure.quick
    user.menu("Undo")
    assert user.system == before


def test_one_click_settles_a_split_or_applies_another_reading(user):
    user.open("ternary_nrtl_coherent")
    user.menu("Look up the chemicals")
    values = user.system.model.values
    for name, other in (("tau23", "tau32"), ("tau32", "tau23")):
        type_into(user.named("τ" + name[3:]), str(values[other]))

    def open_finding(code):
        user.settle()
        click(
            next(
                e for e in user.window.findings.entries if e.finding and e.finding.code == code
            ).heading
        )

    open_finding("other-convention")
    user.press("Read them that way")
    assert user.report.verdict == "coherent"
    type_into(user.named("τ13"), "2.3")
    open_finding("unconfirmed-split")
    assert (
        any("do not confirm" in label for label in user.legend) and user.pane.shown[1] == "binaries"
    )
    user.press("They mix")
    assert "false-split" in [finding.code for finding in user.report.findings]


def test_typing_a_tie_line_into_the_table(user):
    user.open("ternary_island").window.show_dock("Tie-lines")
    view = user.window.tie_lines.view
    QTest.mouseClick(
        view.viewport(),
        Qt.MouseButton.LeftButton,
        pos=view.visualRect(view.table.index(0, 0)).center(),
    )
    view.edit(view.currentIndex())
    for text in ("0,042", "0.046", "", "0.417", "0.416"):
        QTest.keyClicks(view.focusWidget(), text)
        QTest.keyClick(view.focusWidget(), Qt.Key.Key_Tab)
        user.settle()
    assert user.system.tie_lines[0].second == pytest.approx((0.417, 0.416, 0.167))
    assert user.report.verdict == "coherent"
    click(button(user.window.tie_lines, "Copy"))
    assert "0.042\t0.046\t0.912" in QGuiApplication.clipboard().text()
    assert gmcal.check(user.system).rmsd < 1e-3
