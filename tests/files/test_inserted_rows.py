"""Rows inserted among the settings are followed by the labels, or refused; never misread."""

import re
from functools import cache

import openpyxl
import pytest

import gmcal
from gmcal.bundled import EXAMPLES
from gmcal.files import save_workbook
from tests.files.grids import grid_of, write_csv, write_xlsx
from tests.shared_data import CASE_NAMES


@cache
def example_cells(name):
    sheet = openpyxl.load_workbook(EXAMPLES / f"{name}.xlsx")["Example"]
    return {c.coordinate: c.value for row in sheet for c in row if c.value is not None}


def inserted(cells, after, count=1, columns=None):
    def moves(at):
        return int(at[1:]) > after and (columns is None or at[0] in columns)

    return {f"{at[0]}{int(at[1:]) + count * moves(at)}": value for at, value in cells.items()}


@pytest.fixture
def read(tmp_path):
    return lambda cells: gmcal.load(write_csv(tmp_path / "a.csv", cells))


@pytest.mark.parametrize("name", CASE_NAMES)
def test_labelled_rows_are_followed(read, name):
    for cells in (example_cells(name), grid_of(name)):
        clean = read(cells)
        for after in range(1, 5):
            for count in (1, 3):
                system = read(inserted(cells, after, count) | {f"A{after + 1}": "from table 2"})
                assert system == clean, (after, count)
                assert any(
                    re.match(rf"Rows? {after + 1}\b.*inserted", a) for a in system.assumptions
                )
    for after in (5, 6):
        assert read(inserted(example_cells(name), after)) == read(example_cells(name))
    assert read(inserted(inserted(cells, 4), 1)) == clean


@pytest.mark.parametrize("name", CASE_NAMES)
def test_with_no_labels_or_in_some_columns_only_nothing_is_misread(read, name):
    labelled = grid_of(name)
    bare = {at: v for at, v in labelled.items() if not isinstance(v, str) or at in ("B3", "B5")}
    clean = read(bare)
    for after in range(1, 6):
        for cells in (
            inserted(bare, after),
            inserted(bare, after, 2),
            inserted(labelled, after, columns="AB"),
        ):
            try:
                assert read(cells) == clean, after
            except gmcal.InputError as error:
                assert error.problems


@pytest.mark.parametrize("name", ["blank_binary", "blank_ternary", "user_model"])
def test_a_blank_template_and_a_model_of_ones_own(tmp_path, name):
    def read(cells):
        return gmcal.load(write_csv(tmp_path / "a.csv", cells), EXAMPLES / "margules.py")

    for after in range(1, 7):
        assert read(inserted(example_cells(name), after)) == read(example_cells(name)), after


def test_the_refusal_names_the_cell(read):
    bare = {at: v for at, v in grid_of("binary_lcst").items() if at[0] not in "AD" or at[1:] > "9"}
    with pytest.raises(gmcal.InputError, match=r"B6.*belongs in B5.*inserted"):
        read(inserted(bare, 3))


@pytest.mark.parametrize("after", range(1, 7))
def test_it_is_saved_back_around_the_inserted_row(tmp_path, after):
    cells = inserted(example_cells("ternary_nrtl_coherent"), after) | {f"A{after + 1}": "mine"}
    path = write_xlsx(tmp_path / "a.xlsx", {"Example": cells})
    system = gmcal.load(path)
    values = {name: 0.1 + k / 100 for k, name in enumerate(system.model.values)}
    system = system.replace(model=system.model.with_values(values), temperature_K=303.15)
    assert save_workbook(system, path).path == path and gmcal.load(path) == system
    sheet = openpyxl.load_workbook(path)["Example"]
    assert [cell.value for cell in sheet[after + 1] if cell.value is not None] == ["mine"]
    assert sheet.cell(6 + (after < 6), 5).value == values["tau32"]
