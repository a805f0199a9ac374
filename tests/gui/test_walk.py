import pytest
from PySide6.QtWidgets import QDialog

from tests.gui.driver import activate
from tests.gui.walk import Walk


@pytest.mark.parametrize("seed", range(2))
def test_a_random_walk_meets_no_exception_and_no_result_for_the_wrong_system(user, tmp_path, seed):
    walk = Walk(user.open("ternary_nrtl_coherent"), seed, tmp_path)
    walk.take(200)
    assert len(walk.log) > 100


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
