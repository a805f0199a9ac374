"""The vapour in the window."""

from PySide6.QtTest import QTest

from gmcal.gui.dialogs.vapour_pressures import VapourPressureDialog
from tests.gui.driver import LEFT, choose, type_into


def offered(user):
    actions = user.window.menus.actions
    return [name for name in ("Add a vapour", "Vapour pressures") if actions[name].isVisible()]


def test_one_menu_item_gives_tie_lines_a_vapour_and_undo_takes_it_away(user):
    pane, place = user.pane, user.window.view_buttons.places["residue"]
    before = user.open("ternary_nrtl_coherent").system
    assert offered(user) == ["Add a vapour"]
    assert not (place.isVisible() or pane.pressure.isVisible() or pane.temperature.isVisible())
    user.menu("Add a vapour")
    assert offered(user) == ["Vapour pressures"] and pane.shown[1] == "residue"
    # Benzene boils at 80.1 °C.
    assert 98 < user.system.vapour_pressures[0].kPa(353.25) < 104
    assert pane.pressure.field.text() == "101.325" and not pane.temperature.isVisible()
    user.menu("Undo")
    assert user.system == before and not (place.isVisible() or pane.pressure.isVisible())


def test_a_component_that_the_tables_lack_is_named_and_asked_for(user):
    user.open("ternary_nrtl_coherent")
    type_into(user.named("Component 2"), "my own oil")
    user.menu("Add a vapour")
    dialog = user.dialog(VapourPressureDialog)
    assert "no vapour pressure for my own oil." in dialog.problem.text()
    dialog.reject()
    user.settle()
    place = user.window.view_buttons.places["residue"]
    assert not place.isEnabled() and "my own oil" in place.toolTip()


def test_a_click_draws_a_curve_and_the_conditions_change_only_the_picture(user):
    system, pane = user.open("acetone_chloroform_methanol").system, user.pane
    user.view("residue")
    QTest.mouseClick(pane.figure, LEFT, pos=pane.figure.place_of(0, (0.1, 0.2, 0.7)).toPoint())
    assert "Its residue curve, from the azeotrope at 53.44 °C to methanol" in user.legend
    type_into(pane.pressure.field, "-1")
    assert "above 0" in pane.pressure.field.problem
    type_into(pane.pressure.field, "50")
    assert "and 50 kPa" in user.view("isotherm").title and "Dew curve" in user.legend
    for slider, place in ((pane.temperature.slider, 0), (pane.pressure.slider, 1000)):
        slider.setSliderDown(True)
        slider.setValue(place)
        slider.setSliderDown(False)
    assert "Dew curve" not in user.legend and pane.pressure.field.text() == "1000"
    user.press("Reset")
    assert "101.325 kPa" in pane.figure.figure.title and "Dew curve" in user.legend
    assert user.system is system and not user.document.can_undo


def test_a_pressure_may_have_its_unit_and_a_refusal_is_said(user):
    field = user.open("water_butanol_boiling").pane.pressure.field
    user.view("vle")
    for text, shown in (("2 atm", "202.65"), ("0,5bar", "50"), ("760 mmhg", "101.325")):
        type_into(field, text)
        user.settle()
        assert field.text() == shown
    type_into(field, "15 psi")
    assert "was not changed" in user.window.statusBar().currentMessage()


def test_typed_constants_show_their_boiling_point_and_lose_the_source(user):
    user.open("ternary_nrtl_coherent").menu("Add a vapour")
    user.menu("Vapour pressures")
    benzene = user.dialog(VapourPressureDialog).components[0]
    assert benzene.heading.text() == "benzene (from Perry's Handbook) boils at 80.1 °C at 1 atm"
    choose(benzene.equation, "Antoine: log10")
    for field, text in zip(benzene.fields, ("6.90565", "1211.033", "220.79"), strict=False):
        type_into(field, text)
    assert benzene.heading.text() == "benzene boils at 143.5 °C at 1 atm"
    choose(benzene.pressure, "mmHg")
    choose(benzene.temperature, "°C")
    assert benzene.heading.text() == "benzene boils at 80.1 °C at 1 atm"
    user.dialog(VapourPressureDialog).reject()
