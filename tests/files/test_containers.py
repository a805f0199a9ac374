"""Every kind of file gives the same sheets."""

import tracemalloc
from pathlib import Path

import pytest

import gmcal
from gmcal.bundled import EXAMPLES
from gmcal.files import save_workbook
from gmcal.files.cells.containers import open_sheets, pack
from gmcal.files.cells.opendocument import NAMESPACE
from gmcal.files.cells.sheet import DATE, LOGICAL, MAX_COLUMNS, MAX_ROWS, UNCALCULATED, Unusable
from tests.files.grids import grid_of, write_csv, write_xlsx
from tests.files.libreoffice import converted, needs_libreoffice
from tests.systems import case_system

INPUTS = Path(__file__).parents[1] / "data" / "inputs"


def document(rows, prolog=""):
    names = {"o": "office", "t": "table", "x": "text"}
    spaces = " ".join(f'xmlns:{short}="{NAMESPACE}{name}:1.0"' for short, name in names.items())
    table = f'<t:table t:name="One">{rows}</t:table>'
    body = f"<o:body><o:spreadsheet>{table}</o:spreadsheet></o:body>"
    return f"{prolog}<o:document {spaces}>{body}</o:document>".encode()


def cell(attributes="", body=""):
    return f"<t:table-cell {attributes}>{body}</t:table-cell>"


def row(*cells, times=1):
    return f'<t:table-row t:number-rows-repeated="{times}">{"".join(cells)}</t:table-row>'


def test_strict_open_xml():
    strict = gmcal.load(INPUTS / "strict_open_xml.xlsx")
    assert strict == gmcal.load(INPUTS / "alphas_by_formula.xlsx")
    assert strict.model == case_system("ternary_nrtl_coherent").model


NOTE = "<o:annotation><x:p>a comment</x:p></o:annotation>"
VALUES = [
    (cell('o:value-type="percentage" o:value="0.03612"', "<x:p>3,6%</x:p>"), 0.03612),
    (cell('o:value-type="float" o:value="1E-7" t:formula="of:=1/1E7"', "<x:p>0</x:p>"), 1e-7),
    (cell('o:value-type="date" o:date-value="2020-05-01"'), DATE),
    (cell('o:value-type="boolean" o:boolean-value="true"'), LOGICAL),
    (cell('t:formula="of:=A1"'), UNCALCULATED),
    (cell('t:formula="of:=1/0" o:value="0"', "<x:p>#DIV/0!</x:p>"), Unusable("the error #DIV/0!")),
    (cell("", NOTE + '<x:p>a<x:s x:c="2"/><x:span>b</x:span>c</x:p><x:p>d</x:p>'), "a  bc\nd"),
    (cell("", NOTE), None),
]


@pytest.mark.parametrize("is_flat", [True, False])
def test_the_values_of_an_opendocument_sheet(is_flat):
    filled = row("<t:covered-table-cell/>", *(xml for xml, _ in VALUES))
    xml = document(row(cell(), times=2) + f"<t:table-row-group>{filled}</t:table-row-group>")
    (sheet,) = open_sheets(xml if is_flat else pack({"content.xml": xml}))
    assert sheet.name == "One" and sheet.filled_rows() == [3]
    assert [sheet[3, 2 + k] for k in range(len(VALUES))] == [value for _, value in VALUES]


def test_repeats_cost_nothing():
    many = 10**12
    wide = cell(f't:number-columns-repeated="{many}"', f'<x:p>a<x:s x:c="{many}"/></x:p>')
    tracemalloc.start()
    try:
        (sheet,) = open_sheets(document(row(wide, wide, times=many) * 50))
        assert len(sheet.row(MAX_ROWS)) == MAX_COLUMNS and not sheet.row(MAX_ROWS + 1)
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()


BROKEN = {
    "entities": (document(row(cell("", "&a;")), '<!DOCTYPE d [<!ENTITY a "b">]>'), "damaged"),
    "cut off": (document(row(cell()))[:-30], "damaged"),
    "text": (document("").replace(b"o:spreadsheet", b"o:text"), "not a spreadsheet"),
    "password": (pack({"META-INF/manifest.xml": b"<encryption-data/>"}), "password"),
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_faulty_opendocument_file_is_refused(name):
    with pytest.raises(gmcal.InputError, match=BROKEN[name][1]):
        open_sheets(BROKEN[name][0])


@needs_libreoffice
def test_what_libreoffice_writes(tmp_path):
    cells = {"A1": "=1/0", "B1": '=""', "C1": "=1/4", "D1": '="a"'}
    example = EXAMPLES / "ternary_uniquac.xlsx"
    paths = [example, write_xlsx(tmp_path / "formulas.xlsx", {"One": cells})]
    clean = gmcal.load(example)
    for suffix in ("ods", "fods"):
        book, formulas = converted(paths, suffix, tmp_path)
        system, before = gmcal.load(book), book.read_bytes()
        assert (system.components, system.model) == (clean.components, clean.model)
        # LibreOffice writes 15 digits.
        assert system.measured_ends == pytest.approx(clean.measured_ends, rel=1e-14)
        saved = save_workbook(system, book)
        assert saved.path.suffix == ".xlsx" and gmcal.load(saved.path) == system
        assert book.read_bytes() == before and "left as it is" in saved.note
        values = {1: Unusable("the error #DIV/0!"), 3: 0.25, 4: "a"}
        assert open_sheets(formulas.read_bytes())[0].row(1) == values


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("encoding", ["cp1250", "cp1251", "cp1252", "mac-roman", "gbk", "utf-16"])
def test_any_separator_in_any_code_page(tmp_path, delimiter, encoding):
    cells = grid_of("ternary_uniquac") | {"A3": "T (°C)", "A4": "Tie-lines"}
    system = gmcal.load(write_csv(tmp_path / "a.csv", cells, delimiter, encoding))
    assert system.model == case_system("ternary_uniquac").model
