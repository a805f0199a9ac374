"""Files through the window: nothing is lost, and a bad one changes nothing."""

import shutil

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

import gmcal
from gmcal.bundled import EXAMPLES
from gmcal.gui.dialogs.combine import CombineDialog
from gmcal.gui.dialogs.fault import FaultDialog
from gmcal.gui.dialogs.thermoml import ThermoMLDialog
from gmcal.gui.dialogs.vapour_pressures import VapourPressureDialog
from tests.files.grids import grid_of, write_xlsx
from tests.files.test_thermoml import made_up
from tests.gui.driver import LEFT, Driver, choose, type_into, wait_until


@pytest.fixture
def own(tmp_path):
    return shutil.copy(EXAMPLES / "ternary_uniquac.xlsx", tmp_path / "own.xlsx")


def test_a_bad_file_names_its_cell_and_leaves_the_open_system(user, tmp_path):
    before = user.open("ternary_island").system
    user.open(
        write_xlsx(tmp_path / "bad.xlsx", {"Example": grid_of("ternary_uniquac") | {"E3": "<b>"}})
    )
    said = user.answer("OK")
    assert "E3" in said and "&lt;b&gt;" in said and user.system is before


def test_a_dropped_file_opens_and_becomes_a_recent_one(user, own):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(own))])
    drop = QDropEvent(
        QPointF(), Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier
    )
    user.window.dropEvent(drop)
    assert user.report.verdict == "coherent"
    user.menu("Close")
    user.press("own.xlsx")
    assert user.document.path == own


def test_closing_with_unsaved_edits_asks(user, own):
    type_into(user.open(own).named("Component 1"), "water")
    user.window.close()
    user.answer("Cancel")
    assert user.window.isVisible()
    user.window.close()
    user.answer("Save")
    assert not user.window.isVisible() and gmcal.load(own).components[0] == "water"


def test_a_save_that_fails_says_so_and_keeps_the_window_and_the_edits(user, own):
    type_into(user.open(own).named("Component 1"), "water")
    own.with_name("~$own.xlsx").touch()
    user.window.close()
    user.answer("Save")
    assert "open in a spreadsheet" in user.answer("OK")
    assert user.window.isVisible() and user.document.is_modified


def test_a_workbook_changed_on_disk_offers_to_reload(user, own):
    user.open(own)
    gmcal.save(user.system.replace(components="abc"), own)
    wait_until(user.window.changed_on_disk.isVisible)
    user.press("Reload")
    assert user.system.components == ("a", "b", "c") and not user.window.changed_on_disk.isVisible()


def test_edits_are_offered_back_after_a_crash(user, own, tmp_path):
    type_into(user.open(own).named("Component 1"), "water")
    folder = user.window.preferences.folder
    wait_until(lambda: list(folder.glob("recovery-*/edits.xlsx")))
    user.settle()
    # A crash leaves the folder behind, with no living process to hold its lock.
    shutil.copytree(folder, tmp_path / "later", ignore=shutil.ignore_patterns("lock"))
    later = Driver(tmp_path / "later")
    later.window.opening.offer_recovery()
    later.answer("Recover")
    assert later.system == user.system and later.document.is_modified and later.document.path == own
    later.close()
    assert not list((tmp_path / "later").glob("recovery-*"))


def test_an_unexpected_exception_is_shown_with_its_details(qtbot):
    dialog = FaultDialog()
    qtbot.addWidget(dialog)
    dialog.report(ValueError, ValueError("no such thing"), None)
    assert dialog.isVisible() and "ValueError: no such thing" in dialog.details.toPlainText()


def test_a_users_model_runs_only_once_its_file_is_chosen(user):
    user.open("user_model").answer("Choose the file…")
    assert not user.document.is_open
    user.pick_file(EXAMPLES / "margules.py")
    assert user.report.system.model.name == "margules"


def test_thermoml_is_listed_saved_and_opened(user, tmp_path):
    (tmp_path / "paper.xml").write_text(made_up([(0.1, 0.8, 0.05, 0.05), (0.3, 0.8, 0.1, 0.1)]))
    user.press("Import ThermoML…")
    user.pick_file(tmp_path / "paper.xml")
    dialog = user.dialog(ThermoMLDialog)
    assert "negative" in dialog.remarks.toPlainText()
    user.press("Save all as workbooks…", dialog)
    user.pick_file(tmp_path)
    assert "a+b+c_300K.xlsx" in user.answer("OK")
    user.press("Open", dialog)
    assert user.report.verdict == "unchecked" and "Measured" in user.legend


def test_vapour_data_bring_their_views(user):
    buttons = user.open("water_butanol_mixed").window.view_buttons.places
    assert not buttons["vle"].isVisible()
    user.menu("Look up the chemicals")
    dialog = user.paste("T/K x1 y1\n368.2 0.313 0.696\n375.61 0.155 0.52")
    assert "pressure" in dialog.problem.text() and not dialog.buttons["Add"].isEnabled()
    type_into(dialog.pressure, "101.3")
    assert not dialog.problem.isVisible()
    user.press("Add", dialog)
    assert "no-vapour-pressure" in [finding.code for finding in user.report.findings]
    user.menu("Vapour pressures")
    dialog = user.dialog(VapourPressureDialog)
    for component, constants in zip(
        dialog.components, ((10.11564, 1687.537, -42.98), (9.6493, 1395.14, -90.411)), strict=True
    ):
        choose(component.pressure, "Pa")
        for field, constant in zip(component.fields, constants, strict=False):
            type_into(field, str(constant))
    user.press("OK", dialog)
    assert user.report.series[-1].mean_error_percent < 15
    user.view("vle")
    assert "Heterogeneous azeotrope" in user.legend
    assert len(user.view("vapour").panels) == 2


def test_an_isotherm_is_added_chosen_and_removed(user):
    before = user.open("ternary_model3").system
    dialog = user.paste(" ".join(map(str, before.measured_ends[2].ravel())))
    type_into(dialog.temperature, "303.15 K")
    user.press("Add", dialog)
    user.press("Overlay")
    assert {"Measured, 30 °C", "Binodal, 30 °C"} <= set(user.legend)
    user.press("30 °C")
    assert user.system.temperature_K == 303.15 and len(user.report.all_tie_lines) == 11
    user.menu("Remove this isotherm")
    assert user.system == before


def test_binaries_are_combined(user):
    user.menu("Combine binaries")
    dialog = user.dialog(CombineDialog)
    dialog.add(sorted(EXAMPLES.glob("*_mixed.xlsx")))
    user.press("Combine", dialog)
    assert user.report.to_dict()["type"] == "3"


def test_the_layout_is_remembered(user):
    user.open("ternary_island").press("Explain")
    user.window.close()
    later = Driver(user.window.preferences.folder).open("ternary_island")
    assert later.window.help.isVisible() and later.window.system_panel.isVisible()
    later.close()
