"""What the user gave stays: its basis, its unit and its digits."""

from itertools import permutations
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import gmcal
from gmcal.bundled import EXAMPLES
from gmcal.errors import InputError
from gmcal.gui.state import edits
from gmcal.models import equations
from gmcal.system import Solubility, VapourLiquid
from gmcal.system.doubts import doubts
from gmcal.system.isotherms import join_isotherms
from gmcal.system.reordering import reordered
from gmcal.views.account import parameter_rows

MANUSCRIPT = Path(__file__).parent / "data" / "inputs" / "manuscript.txt"


def numbers_in(path):
    book = openpyxl.load_workbook(path)
    return {cell.value for sheet in book for row in sheet.iter_rows() for cell in row}


def test_mass_fractions_wait_for_their_molar_masses(tmp_path):
    system = gmcal.load(MANUSCRIPT, lookup=False).replace(components=("A", "B", "C"))
    again = gmcal.load(gmcal.save(system, tmp_path / "w.xlsx"))
    report = gmcal.check(again)
    assert (report.verdict, report.findings[0].code) == ("unchecked", "no-molar-masses")
    assert again.data == system.data
    with pytest.raises(InputError, match="molar mass of A, B and C"):
        gmcal.fit(again)
    known = gmcal.load(MANUSCRIPT)
    assert again.replace(molar_masses=known.molar_masses).tie_lines == known.tie_lines


def test_a_corrected_molar_mass_leaves_the_mass_fractions_alone():
    system = gmcal.load(MANUSCRIPT)
    corrected = system.replace(molar_masses=(18.015, 60.05, 232.32))
    assert corrected.data == system.data
    assert corrected.tie_lines[0].first[0] > 1.8 * system.tie_lines[0].first[0]


def test_tie_lines_keep_their_mole_fractions_in_another_system():
    system = gmcal.load(MANUSCRIPT)
    other = gmcal.System("abc", system.model, 298.15, system.tie_lines)
    assert other.tie_lines == system.tie_lines


def test_parameters_keep_their_unit_and_digits(tmp_path):
    path = gmcal.save(gmcal.load(MANUSCRIPT), tmp_path / "m.xlsx")
    assert {-850, 13500, "J/mol", 0.0131} <= numbers_in(path)
    assert ("A12", "-850 J/mol") in parameter_rows(gmcal.load(path).model)
    fitted = gmcal.fit(gmcal.load(path)).system
    assert (fitted.model.energy_unit, fitted.data) == ("J/mol", gmcal.load(path).data)
    assert gmcal.load(gmcal.save(fitted, path)) == fitted
    for unit in ("cal/mol", "K", "J/mol"):
        changed = gmcal.load(path).replace(model=fitted.model.in_unit(unit))
        assert gmcal.save(changed, path) == path
        assert gmcal.load(path).model.numbers == pytest.approx(fitted.model.numbers, rel=1e-12)


def test_a_doubt_lasts_as_long_as_its_cause(tmp_path):
    (tmp_path / "t.txt").write_text("0.111 0.212 0.692 0.7 0.2 0.1\n0.1 0.1 0.8 0.8 0.1 0.1")
    system = gmcal.load(tmp_path / "t.txt", temperature_K=300)
    system = system.replace(model=gmcal.Model.of("NRTL", 3, tau13=2, tau31=2, alpha12=3))
    again = gmcal.load(gmcal.save(system, tmp_path / "t.xlsx"))
    assert ["1.015" in doubts(again)[0], "α12 is 3" in doubts(again)[1]] == [True, True]
    mended = again.replace(tie_lines=again.tie_lines[1:])
    assert doubts(mended.replace(model=again.model.with_values({"alpha12": 0.3}))) == []


def test_a_model_comes_back_as_it_was_left():
    system = gmcal.load(EXAMPLES / "ternary_uniquac.xlsx")
    other = edits.with_equation(system, equations()["NRTL"])
    other = edits.with_values(other, {"tau12": 1.5})
    back = edits.with_equation(other, equations()["UNIQUAC"])
    assert back.model == system.model
    assert edits.with_equation(back, equations()["NRTL"]).model == other.model


@pytest.mark.parametrize("order", list(permutations(range(3)))[1:])
def test_everything_follows_a_new_order(order):
    settings = gmcal.FitSettings(free=("A12", "alpha13"), bounds=(("A12", -500.0, 0.0),))
    system = gmcal.load(MANUSCRIPT).replace(pairs={"1-2": "miscible"}, fit_settings=settings)
    moved = reordered(system, order)
    assert gmcal.check(moved).rmsd == pytest.approx(gmcal.check(system).rmsd)
    assert moved.declared([order.index(0), order.index(1)]) == "miscible"
    assert moved.model.values[moved.fit_settings.free[0]] == system.model.values["A12"]
    assert reordered(moved, np.argsort(order).tolist()) == system


def test_a_binarys_series_follow_a_new_order():
    series = Solubility("s", [300], 0, [0.02]), VapourLiquid("v", [350], [100], [0.3], [0.9])
    system = gmcal.System("ab", gmcal.Model.of("NRTL", 2), series=series)
    solubility, vapour = reordered(system, (1, 0)).series
    assert (solubility.solute, solubility.x, vapour.x1, vapour.y1) == (1, (0.02,), (0.7,), (0.1,))


def test_a_wrong_unit_is_named_against_the_stated_one():
    system = gmcal.load(EXAMPLES / "ternary_nrtl_coherent.xlsx")
    right = system.model.with_form("A/T", system.temperature_K).in_unit("cal/mol")
    wrong = right.in_unit("J/mol").with_shown({p.name: right.shown(p) for p in right.parameters})
    messages = [finding.message for finding in gmcal.check(system.replace(model=wrong)).findings]
    assert any("the energies are in cal/mol, not J/mol" in message for message in messages)


def test_what_is_said_of_parameters_comes_back_with_them():
    system = gmcal.load(EXAMPLES / "ternary_uniquac.xlsx").noting("prediction", ["UNIFAC"], (0, 1))
    other = edits.with_equation(system, equations()["NRTL"])
    assert not other.notes
    assert edits.with_equation(other, equations()["UNIQUAC"]).notes == system.notes


def test_joined_isotherms_keep_every_source_and_cite_a_paper_once():
    sources = ("A. Title, 2012. Set 1.", "A. Title, 2012. Set 2.", "B. Other, 2015. Set 1.")
    line = gmcal.TieLine((0.1, 0.1, 0.8), (0.1, 0.8, 0.1))
    model = gmcal.Model.of("NRTL", 3)
    parts = [
        gmcal.System("abc", model, 300 + 9 * k, [line], source=s) for k, s in enumerate(sources)
    ]
    assert join_isotherms(parts).source == "A. Title, 2012. Set 1. Set 2. B. Other, 2015. Set 1."
