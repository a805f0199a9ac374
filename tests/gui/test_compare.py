"""Compare models, and the further models in the window."""

import pytest
from PySide6.QtTest import QTest

from gmcal.fitting import contest
from gmcal.gui.dialogs.fit import CompareDialog, FitDialog
from gmcal.models import Model, equations
from gmcal.views import all_views
from tests.fitting.test_compare import TRUTH, generated
from tests.gui.driver import LEFT, button, choose, click, type_into, wait_until


def click_row(dialog, name):
    table = dialog.models.table
    row = [table.value(k, 0) for k in range(table.count)].index(name)
    place = dialog.models.visualRect(table.index(row, 0)).center()
    QTest.mouseClick(dialog.models.viewport(), LEFT, pos=place)


def test_a_poor_fit_offers_the_comparison_whose_rows_are_overlaid_and_accepted(user, monkeypatch):
    few = {name: equations()[name] for name in ("Margules", "NRTL", "Wilson")}
    monkeypatch.setattr(contest, "equations", lambda: few)
    monkeypatch.setattr(contest, "core_count", lambda: 1)
    before = generated(TRUTH).replace(model=TRUTH.with_values({"A13": 2.45}))
    user.document.open(before)
    user.settle()
    (poor,) = (e for e in user.window.findings.entries if e.finding.code == "poor-fit")
    click(poor.heading)
    click(button(poor, "Compare models…"))
    dialog = user.dialog(CompareDialog)
    wait_until(lambda: not dialog.stop.isEnabled(), 200)
    assert dialog.entry.name == "Margules" and user.system == before
    click_row(dialog, "Wilson")
    assert not dialog.use.isEnabled() and "two liquids" in dialog.details.toPlainText()
    click_row(dialog, "NRTL")
    user.press("Overlay", dialog)
    click_row(dialog, "Margules")
    user.press("Accept", dialog)
    assert user.report.rmsd < 1e-4 and user.system.comparison.name == "NRTL"
    user.menu("Undo")
    assert user.system == before


def test_the_fit_dialog_leads_to_it_and_stopping_it_changes_nothing(user):
    before = user.open("ternary_uniquac").system
    user.press("Fit…")
    click(user.dialog(FitDialog).compare)
    dialog = user.dialog(CompareDialog)
    user.press("Stop", dialog)
    assert dialog.banner.word.text() == "Stopped" and not dialog.ranking.pending
    user.press("Close", dialog)
    user.press("Cancel", user.dialog(FitDialog))
    assert user.system == before and not user.document.can_undo


def test_a_richer_model_starts_as_the_same_liquid_and_shows_every_parameter(user):
    rmsd = user.open("ternary_nrtl_coherent").report.rmsd
    for name in ("NRTL-x", "NRTL-Wohl-all"):
        choose(user.named("Model"), name)
        assert user.report.rmsd == pytest.approx(rmsd)
        assert user.window.system_panel.grid.fields.keys() == user.system.model.values.keys()
    type_into(user.named("t123"), "3")
    assert user.system.model.values["t123"] == 3 and abs(user.report.rmsd - rmsd) > 5e-4
    boundary = next(view for view in all_views() if view.name == "boundary")
    assert "two τ alone" in boundary.why_not(user.system)
    assert boundary.why_not(user.system.replace(model=Model.of("NRTL-2alpha", 3, tau12=1))) is None
