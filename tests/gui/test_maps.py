"""The maps of NRTL in the window, and from the command line."""

import csv

import pytest
from PySide6.QtTest import QTest

from gmcal import Model, System
from gmcal.bundled import EXAMPLES
from gmcal.cli import main
from gmcal.views import Options, view_named
from tests.gui.driver import LEFT, choose, drag, type_into


def azeotropes(user):
    user.settle()
    labels = [getattr(mark, "label", "") for mark in user.pane.figure.figure.panels[1].marks]
    return [label for label in labels if "zeotrope" in label]


def test_the_ring_redraws_the_boiling_diagram_and_changes_no_parameter(user):
    system, figure = user.open("water_butanol_boiling").system, user.pane.figure
    (ring,) = user.view("azeotrope-map").panels[0].handles
    assert azeotropes(user) == ["Heterogeneous azeotrope"]
    drag(figure, *(figure.place_of(0, point).toPoint() for point in (ring.point, (-3, -3))))
    assert azeotropes(user) == ["Azeotrope"]
    assert figure.figure.panels[0].handles[0].point == pytest.approx((-3, -3), abs=0.1)
    QTest.mouseClick(figure, LEFT, pos=figure.place_of(0, (0.05, 0.05)).toPoint())
    assert azeotropes(user) == []
    user.press("Reset")
    assert figure.figure.panels[0].handles[0] == ring
    assert user.system is system and not user.document.can_undo


def test_the_slider_explores_alpha_and_a_pair_brings_its_own(user):
    system, pane = user.open("ternary_nrtl_incoherent").system, user.pane
    assert not pane.alpha.isVisible()
    assert user.view("spinodal").alpha == system.model.values["alpha12"]
    choose(pane.chooser, "cyclohexane (2)")
    user.settle()
    assert pane.figure.figure.alpha == system.model.values["alpha23"]
    pane.alpha.slider.setSliderDown(True)
    pane.alpha.slider.setValue(0)
    pane.alpha.slider.setSliderDown(False)
    assert sum("whose α is" in label for label in user.legend) == 3
    assert pane.figure.figure.alpha == 0.05 and not pane.figure.figure.quick
    type_into(pane.alpha.field, "7")
    assert "from −1 to 1" in pane.alpha.field.problem
    type_into(pane.alpha.field, "0,2")
    assert user.view("reach").panels[1].title == "F-NRTL, α = 0.2"
    assert user.system is system and not user.document.can_undo


def test_another_model_has_the_maps_disabled_with_a_reason(user):
    choice = user.open("ternary_uniquac").view_button("reach")
    assert not choice.isEnabled() and "UNIQUAC" in choice.toolTip()


def test_plot_takes_a_pair_and_alpha(qapp, tmp_path, capsys):
    out = tmp_path / "map.csv"
    command = ["plot", str(EXAMPLES / "ternary_nrtl_coherent.xlsx"), "--out", str(out), "--view"]
    assert main([*command, "azeotrope-map", "--pair", "3", "2", "--alpha", "0.3"]) == 0
    rows = list(csv.DictReader(out.read_text(encoding="utf-8-sig").splitlines()))
    (own,) = (row for row in rows if row["series"].startswith("The pair"))
    assert float(own["τ₂₃"]) == pytest.approx(5.46436472) and own["panel"].startswith("α = 0.3")
    assert main([*command, "spinodal"]) == 0 and "Spinodal, g″ = 0" in out.read_text("utf-8")
    assert main([*command, "reach", "--pair", "1", "4"]) == 2
    assert "no pair 1-4" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["spinodal", "azeotrope-map", "reach"])
def test_a_pair_with_two_alphas_is_on_the_maps_that_can_have_two(name):
    model = Model.of("NRTL-2alpha", 2, "constant", tau12=3, tau21=1, alpha12=0.1, alpha21=0.3)
    figure = view_named(name).draw(System(("water", "1-butanol"), model), Options(quick=True))
    is_elsewhere = any("whose α is 0.1 and 0.3" in label for label in figure.legend())
    assert figure.panels and is_elsewhere == (name == "reach")
