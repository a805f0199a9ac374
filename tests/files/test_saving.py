"""Saving loses nothing: no digit, and nothing else of the user's."""

import errno
import os
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.comments import Comment

import gmcal
from gmcal.files import examples, safe_file_name, save_workbook
from gmcal.models import Model, equations
from gmcal.system import System
from tests.files import format_1, format_2
from tests.files.grids import grid_of, write_xls, write_xlsx
from tests.systems import case_system

FORMATS = Path(__file__).parents[1] / "data" / "formats"
SYSTEMS = format_1.SYSTEMS | format_2.SYSTEMS
CELLS = grid_of("ternary_nrtl_coherent")
FORMS = [(name, form) for name, equation in equations().items() for form in equation.forms]


def edited(system):
    return system.replace(model=system.model.with_values({"tau12": 1 / 3}))


@pytest.mark.parametrize("name", SYSTEMS)
def test_workbooks_of_every_format_open_whole_and_are_saved_in_the_least_that_holds_them(
    name, tmp_path
):
    version = 1 if name in format_1.SYSTEMS else 2
    system = gmcal.load(FORMATS / str(version) / f"{name}.xlsx")
    assert (system, system.comparison) == (SYSTEMS[name], SYSTEMS[name].comparison)
    keys = openpyxl.load_workbook(gmcal.save(system.replace(path=None), tmp_path / "a.xlsx"))[
        "System"
    ]
    assert dict(keys.iter_rows(values_only=True))["Format version"] == version


@pytest.mark.parametrize("name", SYSTEMS)
def test_every_kind_of_content_is_saved(name, tmp_path):
    assert gmcal.load(gmcal.save(SYSTEMS[name], tmp_path / "a.xlsx")) == SYSTEMS[name]


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.path.stem)
def test_every_example_reads_back(example, tmp_path):
    system = gmcal.load(example.path, example.model_file)
    assert gmcal.load(gmcal.save(system, tmp_path / "a.xlsx"), example.model_file) == system


@settings(max_examples=40)
@given(st.sampled_from(FORMS), st.integers(2, 4), st.data())
def test_any_model_is_saved_to_the_last_digit(tmp_path_factory, kind, size, data):
    blank = Model.of(kind[0], size, kind[1])
    values = {name: data.draw(st.floats(1e-3, 1)) for name in blank.values}
    names = [
        data.draw(st.text(st.characters(exclude_categories=["C"]), max_size=6)) for _ in range(size)
    ]
    system = System(
        names, blank.with_values(values), None if size == 2 else data.draw(st.floats(1, 900))
    )
    assert gmcal.load(gmcal.save(system, tmp_path_factory.mktemp("any") / "a.xlsx")) == system


def test_what_the_template_can_hold_is_in_the_template(tmp_path):
    report = gmcal.check(edited(case_system("ternary_nrtl_coherent")))
    sheet = openpyxl.load_workbook(gmcal.save(report.with_model_tie_lines(), tmp_path / "a.xlsx"))[
        "Example"
    ]
    assert [sheet[cell].value for cell in ("B3", "B4", "B5", "E1", "H5", "A10")] == [
        25,
        9,
        1,
        1 / 3,
        0.2,
        0.036,
    ]
    assert [cell.value for cell in sheet["G18:L18"][0]] == pytest.approx(
        report.tie_lines[8].model[:2].ravel()
    )


def test_other_sheets_notes_and_formulas_are_kept(tmp_path):
    extras = {"Q20": "=E1*2", "Q21": "ask about run 4"}
    path = write_xlsx(tmp_path / "a.xlsx", {"Example": CELLS | extras, "Raw": {"A1": "=1+1"}})
    book = openpyxl.load_workbook(path)
    book["Example"]["E2"].comment = Comment("from table 3", "")
    book.save(path)
    assert gmcal.save(edited(gmcal.load(path)), path) == path
    book = openpyxl.load_workbook(path)
    assert {cell: book["Example"][cell].value for cell in extras} == extras
    assert (book["Raw"]["A1"].value, book["Example"]["E2"].comment.text) == ("=1+1", "from table 3")
    assert gmcal.load(path).model.values["tau12"] == 1 / 3


def test_what_cannot_be_kept_is_left_alone_under_its_own_name(tmp_path):
    path = write_xls(tmp_path / "old.xls", {"Example": CELLS})
    before, system = path.read_bytes(), edited(gmcal.load(path))
    saved = save_workbook(system, path)
    assert saved.path != path and saved.path.name in saved.note
    assert path.read_bytes() == before and gmcal.load(saved.path) == system


def test_a_name_that_begins_with_an_equals_sign_stays_text(tmp_path):
    system = case_system("ternary_island").replace(components=("=1+1", "+a", "#REF!"), source="=A1")
    path = gmcal.save(system, tmp_path / "a.xlsx")
    kinds = {cell.data_type for row in openpyxl.load_workbook(path)["System"] for cell in row}
    assert kinds <= {"s", "n", "inlineStr"} and gmcal.load(path) == system


@pytest.mark.parametrize(
    "cause", ["disk is full", "open in a spreadsheet", "open in another program"]
)
def test_a_failed_save_leaves_the_original_whole(tmp_path, monkeypatch, cause):
    def fail(*_):
        raise OSError(errno.ENOSPC if "disk" in cause else errno.EACCES, "")

    path = write_xlsx(tmp_path / "a.xlsx", {"Example": CELLS})
    if "spreadsheet" in cause:
        (tmp_path / "~$a.xlsx").touch()
    else:
        monkeypatch.setattr(os, "fsync", fail)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    with pytest.raises(gmcal.InputError, match=cause):
        gmcal.save(edited(gmcal.load(path)), path)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("text", "name"), [("../a:b", "a_b"), ("CON", "_CON"), ("a + b", "a+b"), ("", "system")]
)
def test_file_names_suit_every_platform(text, name):
    assert safe_file_name(text) == name


@pytest.mark.parametrize("third", ["toluene", "my own oil"])
def test_mass_fractions_are_saved_before_their_molar_masses_are_looked_up(tmp_path, third):
    row = gmcal.system.GivenLine(((0.9, 0.09, 0.01), (0.01, 0.09, 0.9)), by_mass=True)
    system = gmcal.System(["water", "acetone", third], gmcal.Model.of("NRTL", 3), 298.15)
    path = gmcal.save(system.with_rows([row]), tmp_path / "pasted.xlsx")
    assert gmcal.load(path).tables[0].rows == (row,)
