import threading

import pytest
from PySide6.QtWidgets import QDialog

from gmcal.errors import Cancelled
from tests.files.test_tables import read
from tests.gui.driver import activate
from tests.gui.walk import PHASE_TABLES, Walk


def test_a_random_walk_meets_no_exception_and_no_result_for_the_wrong_system(user, tmp_path):
    walk = Walk(user.open("ternary_nrtl_coherent"), 0, tmp_path)
    walk.take(100)
    assert len(walk.log) > 50


@pytest.mark.parametrize("name", ["ternary_boiling", "ternary_hydrate", "carbon_dioxide_decane"])
def test_nor_does_one_among_other_phases(user, tmp_path, name):
    walk = Walk(user.open(name), name, tmp_path, among=[name])
    walk.take(30)
    assert len(walk.log) > 10


def test_a_walk_waits_for_no_comparison_of_models(user, tmp_path, monkeypatch):
    released = threading.Event()

    def endless(*_):
        released.wait()
        raise Cancelled

    monkeypatch.setattr("gmcal.gui.dialogs.fit.compare.compare_models", endless)
    walk = Walk(user.open("binary_uniquac"), 0, tmp_path)
    try:
        user.window.menus.actions["Compare models"].trigger()
        walk.rest()
        assert walk.top.stop.isEnabled()
        walk.take(0)
        assert walk.top is user.window
    finally:
        released.set()


@pytest.mark.parametrize(
    ("size", "index"), [(n, k) for n in PHASE_TABLES for k in range(len(PHASE_TABLES[n]))]
)
def test_the_walk_s_tables_can_be_read(size, index):
    names = ("water", "ethanol", "sodium sulfate")[:size]
    assert read(PHASE_TABLES[size][index].format(*names), names).has_data


def test_the_keyboard_is_not_awaited_for_a_window_that_is_covered_or_closed(user):
    dialog = QDialog(user.window)
    dialog.open()
    assert activate(dialog) and dialog.isActiveWindow()
    assert not activate(user.window)
    dialog.reject()
    assert not activate(dialog)
    assert activate(user.window) and user.window.isActiveWindow()


def test_a_slider_that_is_hidden_under_the_hand_comes_to_rest(user):
    user.open("ternary_nrtl_coherent").view("reach")
    slider = user.pane.alpha.slider
    slider.setSliderDown(True)
    slider.setValue(slider.value() + 50)
    assert user.window.session.selection.options.quick
    slider.hide()
    assert not user.window.session.selection.options.quick
