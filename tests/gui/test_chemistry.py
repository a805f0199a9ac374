"""Names, predictions and the library, in the real window."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCompleter

from gmcal.gui.dialogs.chemical import ChemicalDialog
from gmcal.gui.dialogs.fit import FitDialog
from gmcal.gui.dialogs.library import LibraryDialog
from gmcal.gui.dialogs.published import PublishedDialog
from tests.gui.driver import activate, choose, click, type_into, wait_until
from tests.knowledge.papers import gap_paper, tie_line_paper, write_tgz
from tests.shared_data import CASES


def name(user, *names):
    for number, text in enumerate(names, 1):
        type_into(user.named(f"Component {number}"), text)
        user.settle()


def test_three_names_give_a_diagram_and_the_switch_takes_the_knowledge_away(user):
    user.press("New ternary system")
    name(user, "water", "ethanol", "toluene")
    assert user.window.system_panel.conditions.matches.labels[1].text() == "C₂H₆O, 46.07"
    user.press("Predict the parameters from the names")
    assert "Binodal" in user.legend and "predicted by UNIFAC" in user.pane.figure.figure.title
    type_into(user.named("A21"), "447.2")
    assert user.report.verdict == "incoherent"
    user.window.show_dock("Pairs")
    assert [card.row.tone for card in user.window.pairs.cards] == ["error", "good", "good"]
    user.menu("Look up the chemicals")
    assert user.report.verdict == "unchecked" and not user.window.pairs.lookup.isChecked()
    user.menu("Look up the chemicals")
    user.press("ChemSep for pair 1-2")
    assert user.report.verdict == "unchecked" and user.system.model.values["alpha12"] == 0.2937


def test_a_name_is_completed_from_the_list(user):
    user.press("New binary system")
    field = user.named("Component 1")
    activate(user.window)
    field.setFocus()
    QTest.keyClicks(field, "cyclohexano")
    popup = field.findChild(QCompleter).popup()
    user.settle()
    wait_until(popup.isVisible, 10)
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        QTest.keyClick(popup, key)
    assert user.report.system.components[0] == "cyclohexanol"


def test_sizes_follow_the_name_until_the_user_gives_their_own(user):
    user.press("New binary system")
    name(user, "water", "butanol")
    choose(user.named("Model"), "UNIQUAC")
    assert user.report.system.model.unsized == [1] and user.system.model.values["r1"] == 0.92
    user.press("Match 2")
    dialog = user.dialog(ChemicalDialog)
    user.press("Yes, it is that", dialog)
    user.press("OK", dialog)
    assert user.report.system.model.values["r2"] == pytest.approx(3.4543)
    type_into(user.named("r1"), "0.95")
    name(user, "methanol", "ethanol")
    values = user.report.system.model.values
    assert (values["r1"], values["q1"], values["r2"]) == pytest.approx((0.95, 1.43, 2.11), abs=0.01)
    assert user.system.molar_masses == pytest.approx((32.04, 46.07), abs=0.01)
    user.press("Match 2")
    dialog = user.dialog(ChemicalDialog)
    user.press("It is not that", dialog)
    user.press("OK", dialog)
    assert user.report.system.model.unsized == [1] and user.system.molar_masses is None


def test_what_is_looked_up_is_no_edit(user):
    user.open("ternary_nrtl_coherent")
    assert user.report.system.molar_masses and not user.document.is_modified
    assert not user.document.can_undo


def test_a_fits_warnings_stay_in_the_findings(user):
    user.open(CASES.parent / "inputs" / "fit_picks_wrong_edge.xlsx").press("Fit…")
    dialog = user.dialog(FitDialog)
    user.press("Start", dialog)
    user.press("Accept", dialog)
    assert user.report.verdict == "coherent" and user.report.findings[0].code == "fit-warning"
    user.view("distance")
    click(user.pane.at_end)
    choose(user.pane.chooser, "Tie-line 2")
    assert any(entry.startswith("Tangent at end") for entry in user.legend)


def test_the_archive_is_added_searched_and_laid_over_the_diagram(user, library, tmp_path):
    lines = [((0.9, 0.05, 0.05), (0.01, 0.07, 0.92))]
    files = {
        "1.xml": tie_line_paper("10.0/1", ("dimethyl sulfoxide", "benzene", "cyclohexane"), lines),
        "2.xml": gap_paper("10.0/2", ("dimethyl sulfoxide", "cyclohexane")),
        "3.xml": gap_paper("10.0/3", ("water", "cyclohexane")),
    }
    user.open("ternary_nrtl_coherent").menu("Published data")
    dialog = user.dialog(PublishedDialog)
    assert "doi.org/10.18434/mds2-2422" in dialog.shelf.state.text()
    user.press("Add the archive…", dialog)
    user.pick_file(write_tgz(tmp_path / "papers.tgz", files))
    wait_until(dialog.use.isEnabled)
    assert [hit.doi for hit in dialog.found.chosen] == ["10.0/1", "10.0/2"]
    user.press("Show in the window", dialog)
    drawn = {t.label: t.points for t in user.pane.figure.figure.traces() if "Made up" in t.label}
    assert drawn["Made up (2000), 25 °C"][0] == pytest.approx([0.05, 0.05, 0.9])
    assert drawn["Made up (2000), pair 2-3"][0] == pytest.approx([0, 0.9, 0.1])
    assert "10.0/2" in user.report.beliefs[1, 2].reason

    user.menu("Library of published data")
    dialog = user.dialog(LibraryDialog)
    dialog.names[0].setText("water")
    user.press("Search", dialog)
    user.press("Open", dialog)
    assert user.report.system.components == ("water", "cyclohexane") and not user.document.published
