"""Peng-Robinson in the window."""

import pytest

from gmcal.gui.dialogs.fit import FitDialog
from gmcal.models import Model
from tests.gui.driver import button, choose, click, type_into, wait_until


def test_a_finding_leads_from_an_activity_model_to_a_fit(user):
    data = user.open("carbon_dioxide_decane").system
    user.document.open(data.replace(model=Model.of("NRTL", 2)))
    user.settle()
    entries = user.window.findings.entries
    (entry,) = (e for e in entries if e.finding and e.finding.code == "high-pressure")
    if not entry.body.isVisible():
        click(entry.heading)
    user.press("Use Peng-Robinson", entry)
    assert user.report.system.model.values["Tc2"] == pytest.approx(617.7, abs=0.2)
    user.press("Fit…")
    dialog = user.dialog(FitDialog)
    user.press("Start", dialog)
    wait_until(lambda: button(dialog, "Accept").isEnabled())
    user.press("Accept", dialog)
    assert user.report.verdict == "coherent" and "Critical point" in user.legend
    assert user.system.model.values["k12"] == pytest.approx(0.11, abs=0.003)


def test_views_follow_the_typed_pressure_and_others_say_why_not(user):
    user.open("methane_water_oil").view("diagram")
    type_into(user.named("Pressure of the view"), "120")
    assert "Two liquids + vapour" in user.legend
    assert user.pane.figure.figure.conditions.pressure_kPa == 120
    for name in ("hessian", "binaries", "extraction"):
        place = user.view_button(name)
        assert not place.isEnabled() and "equation of state" in place.toolTip()
    assert "proved nowhere below" in user.view("distance").panels[0].title


def test_it_can_be_chosen_for_tie_lines_alone_and_left_again(user):
    before = user.open("ternary_nrtl_coherent").system.model
    user.view("hessian")
    choose(user.named("Model"), "Peng-Robinson")
    assert user.report.verdict == "unchecked" and not user.system.model.unsized
    type_into(user.named("k23"), "0.17")
    choose(user.named("Form of the parameters"), "k + kT")
    assert user.report.rmsd and "kT23" in user.window.system_panel.grid.fields
    assert "Measured: L₁ to L₂" in user.view("cut").legend()
    choose(user.named("Model"), "NRTL")
    assert user.report.verdict == "coherent" and user.system.model == before
