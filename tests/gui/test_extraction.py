"""The Extraction panel, worked as a person would."""

import pytest
from PySide6.QtWidgets import QApplication

from gmcal.gui.focus import is_in_sight
from tests.gui.driver import choose, type_into


@pytest.fixture
def panel(user):
    user.open("ternary_nrtl_coherent").view("extraction")
    panel = user.window.extraction
    choose(panel.solvent, "dimethyl")
    for key, text in {"in_feed": "0,3", "target": "0.05", "ratio": "2", "stages": "3"}.items():
        type_into(panel.fields[key], text)
    user.settle()
    return panel


def title(user):
    user.settle()
    return user.pane.figure.figure.panels[0].title


def test_the_choices_reach_the_figure_and_the_table(user, panel):
    assert "93.9 % recovered" in title(user) and "0.83" in panel.least.text()
    user.press("Copy table")
    rows = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    assert rows[0][2] == "x₁, benzene" and [row[0] for row in rows[1:5]] == ["F", "S", "R₃", "E₁"]
    assert float(rows[3][1]) + float(rows[4][1]) == pytest.approx(300)
    choose(panel.scheme, "One stage")
    assert "69.8 % recovered" in title(user) and not panel.fields["stages"].isEnabled()
    user.press("Suggest")
    assert user.window.session.selection.options.extraction is None
    assert panel.scheme.value == "counter"


@pytest.mark.parametrize(("key", "text"), [("stages", "2.5"), ("ratio", "-1"), ("in_feed", "x")])
def test_a_bad_number_is_refused(user, panel, key, text):
    type_into(panel.fields[key], text)
    assert "was not changed" in panel.fields[key].problem and "93.9 %" in title(user)


def test_the_roles_follow_their_substances(user, panel):
    before = title(user)
    user.window.data.exchange(0, 2)
    assert title(user) == before and panel.solute.currentText() == "benzene"
    user.document.undo()
    assert title(user) == before and panel.solute.value == 0


def test_the_panel_comes_and_goes_with_its_view_and_fits_a_small_screen(user, panel):
    window = user.window
    window.resize(1024, 600)
    user.settle()
    assert is_in_sight(panel) and (window.width(), window.height()) == (1024, 600)
    window.explain()
    user.settle()
    assert (window.width(), window.height()) == (1024, 600)
    window.reset_layout()
    user.settle()
    assert is_in_sight(panel)
    user.view("diagram")
    assert not panel.isVisible() and is_in_sight(window.system_panel)
    user.view("extraction")
    user.open("binary_lcst")
    assert not panel.isVisible()
