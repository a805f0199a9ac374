"""The window does not wait for the lists of names."""

import threading

import pytest

from gmcal.knowledge import names
from tests.gui.driver import type_into

TABLE = """Tie-lines of water (1) + ethanol (2) + toluene (3) at 298.15 K, in mole fractions
Phase I\t\t\tPhase II
H2O\tethyl alcohol\tmethylbenzene\tH2O\tethyl alcohol\tmethylbenzene
0.95\t0.04\t0.01\t0.01\t0.02\t0.97
0.88\t0.10\t0.02\t0.02\t0.06\t0.92
"""


@pytest.fixture
def searchers(monkeypatch):
    """The thread of each search."""
    threads, search = [], names._search

    def watched(query):
        threads.append(threading.current_thread())
        return search(query)

    monkeypatch.setattr(names, "_search", watched)
    names.identify.cache_clear()
    return threads


def test_in_the_preview(user, searchers):
    dialog = user.paste(TABLE)
    assert dialog.system.components == ("water", "ethanol", "toluene")
    assert dialog.system.tie_lines[0].first == pytest.approx((0.95, 0.04, 0.01))
    assert searchers and threading.main_thread() not in searchers
    assert dialog.focusWidget() is dialog.buttons["Open"]
    dialog.text.setPlainText(
        TABLE.replace("toluene", "p-xylene").replace("methylb", "1,4-dimethylb")
    )
    assert dialog.system is None, "the table that was there before must not be accepted"
    user.settle()
    assert dialog.system.components[2] == "p-xylene" and threading.main_thread() not in searchers


def test_on_renaming(user, searchers):
    user.open("ternary_nrtl_coherent")
    type_into(user.named("Component 1"), "4-bromoanisole")
    assert user.report.system.components[0] == "4-bromoanisole"
    assert searchers and threading.main_thread() not in searchers
