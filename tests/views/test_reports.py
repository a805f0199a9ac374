"""What the verdict and the report say of data beside a vapour or a solid."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import gmcal
from gmcal.bundled import EXAMPLES
from gmcal.fitting.objective import Objective
from gmcal.fitting.result import recording_refit
from gmcal.fitting.uncertainty import errors_as_given
from gmcal.gui.report.contents import compose
from gmcal.gui.report.tables import data_tables
from gmcal.system import Constant, TieLines
from gmcal.validation.finding import Finding
from gmcal.validation.series import compare_series
from gmcal.views import Options, account, view_named
from gmcal.views.review import for_a_referee
from tests.made_up import boiling_ternary, salted_out


def example(name):
    return gmcal.load(EXAMPLES / f"{name}.xlsx")


def pressed(system, factor):
    """With every pressure of its series that much too high."""
    return system.with_series(
        one.with_columns({"pressure_kPa": [factor * p for p in one.pressure_kPa]})
        for one in system.series
    )


@cache
def cold_and_boiling():
    """Tie-lines at 25 °C on show, and boiling ones and an isobar beside them."""
    system = pressed(example("ternary_boiling"), 1.25)
    rows = [replace(r, pressure_kPa=1.25 * r.pressure_kPa) for r in system.tables[0].rows]
    cold = tuple(gmcal.system.GivenLine(row.liquids) for row in rows[:2])
    data = TieLines(None, cold), TieLines(system.temperature_K, tuple(rows)), *system.series
    return gmcal.check(system.replace(temperature_K=298.15, data=data), lookup=False)


def test_an_isobar_is_not_said_to_be_at_the_isotherm_on_show():
    missed = {f.isotherm: f for f in cold_and_boiling().findings if "misses" in f.title}
    assert "°C" not in missed[None].title + missed[None].message
    boiling = cold_and_boiling().other_isotherms[0].system.tie_line_temperatures_K - 273.15
    span = f"{round(boiling.min(), 2):g} °C to {round(boiling.max(), 2):g} °C"
    assert span in missed[0].title
    assert f"Tie-lines at {span}" in dict(data_tables(cold_and_boiling()))


def test_boiling_tie_lines_are_drawn_whichever_isotherm_is_on_show():
    assert "VLLE" in view_named("boiling").points(cold_and_boiling().system)


def test_the_tables_say_what_is_a_midpoint_and_what_is_the_models():
    tables = dict(data_tables(cold_and_boiling()))
    assert "x is the midpoint" in tables["VLLE"] and "y3, model" in tables["VLLE"]
    tables = dict(data_tables(gmcal.check(salted := salted_out(), lookup=False)))
    assert "x is the midpoint" in tables["Two liquids with salt"]
    assert "midpoint" not in tables["Solubility"]
    assert f"x{salted.solids[0].key + 1}, model" in tables["Solubility"]


def test_a_coherent_verdict_on_vle_gives_its_error_and_the_report_its_range():
    report = gmcal.check(pressed(boiling_ternary(), 1 / 0.95), lookup=False)
    assert report.verdict == "coherent" and "(mean error 5 %)" in report.reason
    contents = compose(report)
    assert " °C to " in contents.title
    diagram = next(block for block in contents.blocks if not isinstance(block, str))
    assert diagram.caption.endswith("at 57.85 °C. The model gives one liquid everywhere.")
    assert "other measurements" in Objective.of(report.system, None).description


def test_a_salt_does_not_flatter_the_mean_error_of_the_vapour():
    system = boiling_ternary()
    never = gmcal.system.VapourPressure("Antoine", (-60, 0, 0), "kPa")
    system = system.replace(vapour_pressures=[*system.vapour_pressures[:2], never])
    count = system.series[0].count
    y = {"y1": [0.5] * count, "y2": [0.5] * count, "y3": [0.0] * count}
    system = system.with_series([system.series[0].with_columns(y)])
    result = compare_series(system.series[0], system)
    assert result.boiling_errors["y"] == pytest.approx(np.abs(result.y[:, 0] - 0.5).mean())
    parity = view_named("boiling").draw(system, Options()).panels[-1]
    assert sum(mark.label.startswith("y, ") for mark in parity.marks) == 2


def test_the_authors_are_not_asked_to_answer_for_a_fit_of_ours():
    system = example("ternary_nrtl_incoherent")
    before = gmcal.check(system)
    assert "I ask the authors" in for_a_referee(before)
    for earlier, whose in ((before, "a refit of"), (None, "my own fit of")):
        words = for_a_referee(replace(before, system=recording_refit(system, system, earlier)))
        assert whose in words and "authors" not in words


def test_a_review_names_each_fault_once_and_owns_to_a_missed_trace():
    report = gmcal.check(example("ternary_nrtl_coherent"))
    trace = Finding("missed-trace", "note", "The model has a trace 1e+13 times off", "")
    words = for_a_referee(replace(report, findings=(trace,)))
    assert "1e+13 times off" in words and "no fault" not in words
    twice = replace(report, verdict="doubtful", findings=(replace(trace, severity="warning"),) * 2)
    assert for_a_referee(twice).count("times off") == 1


def test_constants_have_their_units():
    report = gmcal.check(example("ternary_nrtl_coherent"))
    first = report.system.substances[0].with_constant("critical pressure", Constant(4894, "a book"))
    report = replace(report, system=report.system.with_substance(0, first))
    assert "critical pressure 4894 kPa (a book)" in account.looked_up(report)[0]


def test_a_term_that_was_left_at_zero_does_not_swell_the_standard_errors():
    system = cold_and_boiling().system
    energies = system.model.with_form("A/T", 330.0)
    same = {name.replace("A", "b"): value for name, value in energies.values.items()}
    two_terms = gmcal.Model.of("NRTL", 3, "a+b/T", **same)
    lean, rich = (errors_as_given(system.with_model(m), False) for m in (energies, two_terms))
    assert sorted(rich) == ["b12", "b13", "b21", "b23", "b31", "b32"]
    assert list(rich.values()) == pytest.approx(list(lean.values()), rel=1e-3)


def test_a_binarys_liquidus_is_compared_in_the_fraction_that_it_lists():
    table = dict(data_tables(gmcal.check(example("binary_monotectic"))))["Liquidus of solute B"]
    assert "x1, model" in table and ">0.9443<" in table and ">0.94436<" in table


def test_no_unstable_plait_point_is_left_in_the_field_of_a_solid():
    taus = {"A12": 1605, "A21": -198, "A13": -1562, "A31": 249, "A23": 529, "A32": 4736}
    system = gmcal.System("abc", gmcal.Model.of("NRTL", 3, "A/T", **taus), 298.15)
    salted = system.replace(solids=[gmcal.Solid("salt", (0, 0, 1), -6.47)])
    legends = (view_named("diagram").draw(one, Options()).legend() for one in (system, salted))
    assert ["Plait point, not stable" in legend for legend in legends] == [True, False]
