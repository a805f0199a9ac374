"""The sketch that stands in for a diagram while a slider moves."""

import numpy as np
import pytest

from gmcal.equilibrium.flash import split_feeds
from gmcal.equilibrium.sketch import GRID, sketch
from gmcal.equilibrium.ternary import ternary_diagram
from gmcal.views import Options, views_for
from tests.systems import case_system, nrtl

NAMES = ["ternary_nrtl_coherent", "ternary_nrtl_incoherent", "ternary_three_liquids"]


@pytest.mark.parametrize("name", [*NAMES, "ternary_false_split", "ternary_island"])
def test_a_sketch_agrees_with_the_flash_and_the_diagram(name):
    liquid = case_system(name).liquid()
    found, exact = sketch(liquid), ternary_diagram(liquid)
    rows, columns = np.random.default_rng(0).integers(1, len(GRID) - 1, (2, 300))
    is_split = split_feeds(liquid, GRID[rows, columns].T).phase_counts > 1
    assert (is_split == (found.dip[rows, columns] < 0)).mean() > 0.98

    splits = split_feeds(liquid, found.tie_lines.mean(axis=1).T)
    assert len(found.tie_lines) > 3
    assert np.sort(found.tie_lines, axis=1) == pytest.approx(
        np.sort(splits.x[:, :2], axis=1), abs=1e-6
    )
    centres = [np.sort(one.three_phase.mean(axis=1), axis=0) for one in (found, exact)]
    assert centres[0] == pytest.approx(centres[1], abs=1e-6)


@pytest.mark.parametrize("name", [*NAMES, "ideal"])
def test_no_view_traces_the_diagram_while_a_slider_moves(name, monkeypatch):
    system = nrtl(0, 0, 0, 0, 0, 0.01) if name == "ideal" else case_system(name)
    system = system.replace(source="not yet studied")
    if name != "ideal":
        monkeypatch.setattr("gmcal.validation.evidence.ternary_diagram", None)
    for view in views_for(system):
        if not view.shows_one_pair:
            figure = view.draw(system, Options(quick=True))
            assert figure.panels or name == "ideal", view.name
