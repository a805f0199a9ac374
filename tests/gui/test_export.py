"""The export dialog, and mass fractions on the screen."""

import xml.etree.ElementTree as ElementTree

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from gmcal.gui.dialogs.export import ExportDialog
from gmcal.system.measurements import mass_to_mole
from tests.gui.driver import LEFT, choose, hover, type_into, wait_until


def opened(user):
    user.press("Export…")
    return user.dialog(ExportDialog)


def tick(box):
    """A stretched box takes clicks only on its mark and its words."""
    QTest.keyClick(box, " ")


def test_the_choices_reach_the_file_and_are_remembered(user, tmp_path):
    dialog = opened(user.open("ternary_nrtl_coherent"))
    choices = dialog.choices
    assert dialog.width() <= 1004 and dialog.height() <= 550
    choose(choices.preset, "One column")
    choose(choices.colours, "Black and white")
    choose(choices.corners[2], "Top")
    type_into(choices.names[2], "<b>DMSO")
    tick(choices.layers["spinodal"])
    tick(dialog.by_mass)
    wait_until(dialog.save.isEnabled)
    look = choices.look()
    assert dialog.shown[0].panels[0].order == (2, 1, 0)
    user.press("Save…", dialog)
    user.pick_file(tmp_path / "a.svg")
    root = ElementTree.parse(tmp_path / "a.svg").getroot()
    words = "".join(root.itertext())
    assert root.get("width") == "85mm" and "<b>DMSO (3)" in words and "Spinodal" not in words
    assert "w" in [text.text[:1] for text in root.findall(".//{*}text")]
    again = opened(user)
    assert again.choices.look() == look
    again.reject()
    other = opened(user.open("binary_lcst")).choices.look()
    assert other.grey and other.width_mm == 85 and not any(other.names)


def test_lettering_too_large_for_the_width_is_refused_in_the_dialog(user):
    dialog = opened(user.open("binary_lcst"))
    choose(dialog.choices.preset, "One column")
    dialog.choices.size_pt.setValue(20)
    wait_until(lambda: dialog.is_current)
    assert "170 mm" in dialog.problem.text() and not dialog.save.isEnabled()
    choose(dialog.choices.preset, "One column")
    wait_until(dialog.save.isEnabled)
    user.press("Copy", dialog)
    assert QGuiApplication.clipboard().image().width() == 1004
    QGuiApplication.clipboard().clear()


def test_by_mass_the_pointer_and_a_click_follow(user):
    user.open("ternary_nrtl_coherent").press("By mass", user.pane)
    figure, w = user.pane.figure, [0.2, 0.4, 0.4]
    place = figure.place_of(0, w).toPoint()
    hover(figure, place)
    assert user.pane.readout.text().startswith("By mass: benzene 0.")
    QTest.mouseClick(figure, LEFT, pos=place)
    feed = user.window.session.selection.options.feed
    assert feed == pytest.approx(mass_to_mole(w, user.system.molar_masses), abs=3e-3)
    assert sum("% of the mass" in label for label in user.legend) == 2
    assert not user.view("cut").is_by_mass and not user.pane.by_mass.isVisible()
