"""Adding, editing and removing solids, in the real window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import gmcal
from gmcal import Solid
from gmcal.bundled import EXAMPLES
from gmcal.gui.dialogs.solid import SolidDialog
from tests.gui.driver import choose, click, type_into


def solids_list(user):
    return user.window.system_panel.conditions.solids


def test_a_solid_is_added_from_its_name_and_undone(user):
    user.open("binary_no_data")
    type_into(user.named("Component 1"), "cyclohexane")
    type_into(user.named("Component 2"), "benzene")
    user.settle()
    before = user.system
    assert not solids_list(user).isVisible()
    user.menu("Add a solid")
    dialog = user.dialog(SolidDialog)
    user.settle()
    choose(dialog.made_of, "Pure cyclohexane")
    user.settle()
    assert float(dialog.fusion.text()) == pytest.approx(2680, rel=0.03)
    choose(dialog.made_of, "Pure benzene")
    user.settle()
    user.press("OK", dialog)
    (solid,) = user.system.solids
    assert (solid.name, solid.composition) == ("benzene", (0, 1)) and solid.source
    assert (solid.melting_K, solid.fusion_J_mol) == pytest.approx((278.65, 9870), rel=0.003)
    user.view("diagram")
    assert solids_list(user).isVisible() and "Liquidus" in user.legend
    assert any(entry.startswith("S: benzene melts at 5.") for entry in user.legend)
    user.menu("Undo")
    assert user.system == before and not solids_list(user).isVisible()


def test_an_impossible_solid_is_named_and_a_hydrate_may_wait_for_its_fit(user):
    user.open("ternary_no_data").menu("Add a solid")
    dialog = user.dialog(SolidDialog)
    user.settle()
    choose(dialog.made_of, "A compound")
    type_into(dialog.name, "<b>hydrate")
    type_into(dialog.moles[0], "10")

    def refused():
        click(dialog.action)
        assert "“<b>hydrate”" in dialog.problem.text() and not user.system.solids
        return dialog.problem.text()

    assert "two components or more" in refused()
    type_into(dialog.moles[2], "1")
    assert "no melting point" in refused()
    type_into(dialog.melting, "32")
    assert "Add its unit" in refused()
    type_into(dialog.melting, "32 C")
    assert "heat of fusion above 0" in refused()
    choose(dialog.source, "A fit")
    user.press("OK", dialog)
    assert user.system.solids == (Solid("<b>hydrate", (10 / 11, 0, 1 / 11)),)
    assert "has no g yet" in user.view("diagram").notes[0]


def test_measurements_follow_a_renamed_solid_and_keep_it_from_being_removed(user):
    before = user.open("ternary_hydrate").system
    user.press("Edit trihydrate")
    dialog = user.dialog(SolidDialog)
    assert [field.text() for field in dialog.moles] == ["3", "0", "1"]
    user.press("OK", dialog)
    assert not user.document.is_modified

    user.press("Edit trihydrate")
    dialog = user.dialog(SolidDialog)
    type_into(dialog.name, "B.3H2O")
    type_into(dialog.gibbs, "-1,75")
    user.press("OK", dialog)
    assert user.system.solids[1] == Solid("B.3H2O", (0.75, 0, 0.25), -1.75)
    assert user.system.tables[0].rows[0].solid == user.system.series[1].solid == "B.3H2O"
    assert user.report.verdict != "coherent"

    user.press("Remove B.3H2O")
    assert "and 1 tie-line" in user.answer("OK") and len(user.system.solids) == 2
    user.menu("Undo")
    assert user.system == before
    user.document.edit("data", before.replace(data=()))
    user.settle()
    user.press("Remove trihydrate")
    assert [solid.name for solid in user.system.solids] == ["salt B"]


def test_enter_keeps_what_was_typed_even_after_tab_has_passed_cancel(user):
    user.open("binary_monotectic").press("Edit solute B")
    dialog = user.dialog(SolidDialog)
    type_into(dialog.melting, "120 C")
    dialog.buttons.button(dialog.buttons.StandardButton.Cancel).setFocus()
    dialog.melting.setFocus()
    QTest.keyClick(dialog.melting, Qt.Key.Key_Return)
    user.settle()
    assert user.system.solids[1].melting_K == 393.15


def test_a_heat_of_fusion_in_kilojoules_is_never_taken_for_joules(user):
    user.open("binary_monotectic")
    for text, joules in (("14.37 kJ/mol", 14370), ("2 kcal/mol", 8368), ("14.37 J/mol", 14.37)):
        user.press("Edit solute B")
        dialog = user.dialog(SolidDialog)
        type_into(dialog.fusion, "14.4")
        click(dialog.action)
        assert "kJ/mol or J/mol" in dialog.problem.text()
        assert dialog.height() >= dialog.heightForWidth(dialog.width())
        type_into(dialog.fusion, text)
        user.press("OK", dialog)
        assert user.system.solids[1].fusion_J_mol == joules
    assert any("may be in kJ/mol" in finding.title for finding in user.report.findings)


@pytest.mark.parametrize("name", ["ternary_hydrate", "binary_monotectic", "water_butanol_mixed"])
def test_the_models_solubility_is_on_the_basis_of_the_measured_one(user, name):
    system = gmcal.load(EXAMPLES / f"{name}.xlsx")
    masses, series = np.array([18.0, 74.0, 200.0][: system.size]), system.series[0]
    fields = [quantity.field for quantity in series.columns if quantity.phase]
    x = np.transpose([getattr(series, field) for field in fields])
    x = np.hstack([x, 1 - x]) if system.size == 2 else x
    w = x * (masses[::-1] if getattr(series, "solute", 0) else masses)
    w /= w.sum(axis=1, keepdims=True)
    given = series.with_columns(dict(zip(fields, w.T, strict=False)) | {"by_mass": True})
    user.window.session.document.open(system.replace(molar_masses=masses).with_series([given]))
    user.settle()
    table, last = user.window.series.table, len(fields)
    model = [table.value(row, last + 1) for row in range(series.count)]
    assert np.median(model / w[:, last - 1]) == pytest.approx(1, abs=0.25)
