"""Vapours and solids in the preview and in the window's tables."""

import pytest
from PySide6.QtWidgets import QComboBox

from tests.files.test_tables_phases import ISOBARS, REGIONS, THREE_PHASES, VLLE
from tests.gui.driver import choose, type_into
from tests.made_up import boiling_ternary


def place_of(table, heading):
    return [column.heading for column in table.columns].index(heading)


def retype(table, row, heading, text):
    assert table.setData(table.index(row, place_of(table, heading)), text)


def test_a_solid_is_named_in_the_preview_and_changed_in_the_tables(user):
    dialog = user.paste(REGIONS.format("").replace("LS 0.93", "LSh 0.93"))
    (part,) = dialog.parts
    assert "which solid Sh" in dialog.problem.text() and dialog.system is None
    assert part.solids["S"].placeholderText() == "sodium sulfate"
    type_into(part.solids["Sh"], "Na2SO4.10H2O")
    assert dialog.summary.text().startswith("2 tie-lines (1 with a solid), 2 saturation points")
    user.press("Open", dialog)
    assert user.system.solids[1].composition == (10 / 11, 0, 1 / 11)

    view = user.window.tie_lines.view
    cell = view.table.index(0, place_of(view.table, "Solid"))
    view.edit(cell)
    choose(view.findChild(QComboBox), "Na2SO4")
    user.settle()
    retype(view.table, 0, "x1\nI", "0.92")
    assert [row.solid for row in user.system.tables[0].rows] == ["Na2SO4.10H2O", "sodium sulfate"]

    user.window.series.listing.selectRow(0)
    choose(user.window.series.solid, "Saturated with sodium sulfate")
    assert [one.solid for one in user.system.series] == ["sodium sulfate"] * 2


def test_a_guess_of_binodal_points_can_be_made_a_solubility(user):
    dialog = user.paste("water + ethanol + urea at 300 K\nx1 x2 x3\n0.8 0.1 0.1\n0.7 0.25 0.05")
    (part,) = dialog.parts
    assert not part.solids
    choose(part.kind, "Saturation points")
    type_into(part.solids["S"], "urea")
    assert (dialog.system.series[0].solid, dialog.system.solids[0].composition) == (
        "urea",
        (0, 0, 1),
    )


def test_a_tie_line_s_pressure_and_vapour_are_edited(user):
    user.press("Open", user.paste(VLLE + THREE_PHASES["y"]))
    table, (before, other) = user.window.tie_lines.table, user.system.tables[0].rows
    for heading, text in (("P\nkPa", "100"), ("y1\nvapour", "0.25")):
        retype(table, 0, heading, text)
        user.settle()
    row = user.system.tables[0].rows[0]
    assert (row.liquids, row.pressure_kPa, row.vapour) == (before.liquids, 100, (0.25, 0.03, 0.72))
    assert (row.temperature_K, user.system.tables[0].rows[1]) == (334.4, other)
    retype(table, 0, "P\nkPa", "-1")
    assert "above 0" in user.window.tie_lines.problem.text()
    assert user.system.tables[0].rows[0] == row


def test_a_ternary_bubble_point_is_edited_one_number_at_a_time(user):
    user.press("Open", user.paste(ISOBARS["two fractions and gammas"]))
    retype(user.window.series.table, 0, "y1", "0.35")
    assert user.system.series[0].vapours[0] == pytest.approx((0.35, 0.35, 0.3))


def test_a_ternary_with_only_bubble_points_opens_on_them(user):
    user.window.session.document.open(boiling_ternary())
    user.settle()
    assert user.pane.shown[1] == "boiling"
