"""A save changes the system's own cells, and a spreadsheet then sees what gmcal sees."""

import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

import gmcal
from gmcal.bundled import EXAMPLES
from gmcal.files import save_workbook
from gmcal.files.cells.containers import pack, unpack
from gmcal.files.workbook.editor import Editor
from gmcal.files.xlsx.package import CannotEdit
from gmcal.files.xlsx.survival import require_survival
from tests.files.grids import grid_of, write_xlsx
from tests.files.libreoffice import converted, needs_libreoffice
from tests.shared_data import varied_examples
from tests.systems import case_system

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
CELLS = grid_of("ternary_nrtl_coherent")
FIRST, SECOND = "xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml"


def copy_of(name, folder):
    return Path(shutil.copyfile(INPUTS / f"{name}.xlsx", folder / f"{name}.xlsx"))


def with_alpha(path, value=0.47):
    system = gmcal.load(path)
    return system.replace(model=system.model.with_values({"alpha12": value}))


def alphas(path):
    return [gmcal.load(path).model.values[f"alpha{pair}"] for pair in ("12", "13", "23")]


def rewrite(path, part, pattern, replacement):
    parts = unpack(path.read_bytes())
    text, count = re.subn(pattern, replacement, parts[part].decode())
    assert count
    path.write_bytes(pack(parts | {part: text.encode()}))


def with_formulas(path, template, own):
    """Every formula has the stored value 0.2."""
    book = openpyxl.load_workbook(write_xlsx(path, {"Example": CELLS | template, "It's": own}))
    for name, text in {"alpha": "Example!$H$3", "again": "alpha", "tau": "Example!$E$1"}.items():
        book.defined_names[name] = DefinedName(name, attr_text=text)
    book.save(path)
    parts = unpack(path.read_bytes())
    for part in (FIRST, SECOND):
        parts[part] = re.sub(rb"</f><v ?/>|</f><v></v>", b"</f><v>0.2</v>", parts[part])
    path.write_bytes(pack(parts))
    return path


def cells_of(path, sheet, *names, stored=False):
    page = openpyxl.load_workbook(path, data_only=stored)[sheet]
    return [page[name].value for name in names]


def test_alphas_by_formula_stay_as_they_were_on_screen(tmp_path):
    path = copy_of("alphas_by_formula", tmp_path)
    saved = save_workbook(with_alpha(path), path)
    assert saved.path == path and "Example!H4 and Example!H5" in saved.note
    assert alphas(path) == cells_of(path, "Example", "H3", "H4", "H5") == [0.47, 0.2, 0.2]
    assert cells_of(path, "Mine", "A1") == ["=Example!H3*10"]
    assert cells_of(path, "Mine", "A1", stored=True) == [None]


REACHED = [
    "=$H$3",
    "=example!h3",
    "=MAX(H1:H3)",
    "=MAX(Example!3:3)",
    "=INDEX(H:H,3)",
    "='It''s'!A2",
    "=MAX('Example:It''s'!H3)",
    "=alpha",
    "=Again*1",
    '=INDIRECT("H"&3)',
    "=OFFSET(H2,1,0)",
    "=MAX(H1:INDEX(Q1:Q9,3))",
]
UNREACHED = [
    "=1/5",
    "=H5",
    "=tau*0+0.2",
    "=MAX(H5:H6)",
    "='It''s'!H3",
    "=[1]Example!H3",
    '=LEN("H3")/10',
]
CHAIN = {"A1": "=Example!H3", "A2": "=A1", "A3": "=Example!H4", "A4": "=Example!E1", "A5": "=A5"}


@pytest.mark.parametrize("formula", REACHED + UNREACHED)
def test_a_formula_gives_way_to_its_value_only_if_the_edit_reaches_it(tmp_path, formula):
    path = with_formulas(tmp_path / "a.xlsx", {"H4": formula}, CHAIN)
    saved = save_workbook(with_alpha(path), path)
    assert saved.path == path and alphas(path) == [0.47, 0.2, 0.2]
    assert cells_of(path, "Example", "H4") == [0.2 if formula in REACHED else formula]
    assert ("H4" in saved.note) == (formula in REACHED)
    assert cells_of(path, "It's", *CHAIN) == list(CHAIN.values())
    assert cells_of(path, "It's", *CHAIN, stored=True) == [None, None, 0.2, 0.2, 0.2]


def test_a_formula_below_the_table_does_not_stop_a_save_in_place(tmp_path):
    path = with_formulas(tmp_path / "a.xlsx", {"A21": "=MAX(A10:A18)*H3"}, {})
    for value in (0.47, 0.3):
        assert gmcal.save(with_alpha(path, value), path) == path
    assert cells_of(path, "Example", "A21", "H3") == ["=MAX(A10:A18)*H3", 0.3]


def filled_down(path):
    with_formulas(path, dict.fromkeys(("H3", "H4", "H5"), "=1") | {"Q4": 0.2, "Q5": 0.2}, {})
    rewrite(path, FIRST, "<f>1</f>", '<f t="shared" si="0"/>')
    first = r'\1<f t="shared" ref="H3:H5" si="0">Q3</f>'
    rewrite(path, FIRST, r'(<c r="H3"[^>]*>)<f[^>]*>', first)
    return path


def test_a_formula_that_was_filled_down_outlives_its_first_cell(tmp_path):
    path = filled_down(tmp_path / "a.xlsx")
    gmcal.save(with_alpha(path), path)
    assert cells_of(path, "Example", "H3", "H4", "H5") == [0.47, "=Q4", "=Q5"]


def test_an_array_formula_is_never_left_in_part(tmp_path):
    path = with_formulas(tmp_path / "a.xlsx", {"H3": "=1"}, {})
    rewrite(path, FIRST, "<f>1</f>", '<f t="array" ref="H3:H5">Q3:Q5</f>')
    system = gmcal.load(path)
    saved = save_workbook(system.replace(model=system.model.with_values({"alpha13": 0.3})), path)
    assert cells_of(path, "Example", "H3", "H4", "H5") == [0.2, 0.3, 0.2]
    assert "Example!H3 and Example!H5" in saved.note


def with_chart(path):
    book = openpyxl.load_workbook(write_xlsx(path, {"Example": CELLS}))
    chart = BarChart()
    chart.add_data(Reference(book.active, 1, 10, 1, 18))
    book.active.add_chart(chart, "Q1")
    book.save(path)
    gmcal.save(gmcal.load(path), path)
    return path


@pytest.mark.parametrize("name", ["linked_and_commented", "strict_open_xml", "chart"])
def test_all_else_is_kept_to_the_byte(tmp_path, name):
    path = with_chart(tmp_path / "a.xlsx") if name == "chart" else copy_of(name, tmp_path)
    before, system = unpack(path.read_bytes()), with_alpha(path)
    saved = save_workbook(system, path)
    assert (saved.path, saved.note) == (path, "") and gmcal.load(path) == system
    after = unpack(path.read_bytes())
    assert after.keys() == before.keys()
    assert {part for part in before if before[part] != after[part]} <= {FIRST, "xl/workbook.xml"}
    assert name != "chart" or "xl/charts/chart1.xml" in after


def with_part(path, part, kind):
    write_xlsx(path, {"Example": CELLS, "Raw": {"A1": "mine"}})
    link = f'<Relationship Id="rId77" Type="http://example.org/{kind}" Target="/{part}"/>'
    rewrite(path, "xl/_rels/workbook.xml.rels", "(?=</Relationships>)", link)
    path.write_bytes(pack(unpack(path.read_bytes()) | {part: b"<a/>"}))
    return path


@pytest.mark.parametrize(
    ("part", "said"),
    [
        ("xl/vbaProject.bin", "macros"),
        ("_xmlsignatures/sig1.xml", "a digital signature"),
        ("xl/novelty.xml", "the part xl/novelty.xml"),
    ],
)
def test_what_is_not_known_to_survive_sends_the_save_to_a_new_name(tmp_path, part, said):
    path = with_part(tmp_path / "a.xlsx", part, "other")
    before = path.read_bytes()
    saved = save_workbook(with_alpha(path), path)
    assert saved.path.name == "a (2).xlsx" and said in saved.note and path.read_bytes() == before
    assert cells_of(saved.path, "Raw", "A1") == ["mine"]
    assert not any(part.encode() in xml for xml in unpack(saved.path.read_bytes()).values())
    assert gmcal.save(with_alpha(saved.path, 0.3), saved.path) == saved.path


def test_excels_list_of_formulas_is_left_for_it_to_rebuild(tmp_path):
    path = with_part(tmp_path / "a.xlsx", "xl/calcChain.xml", "calcChain")
    assert gmcal.save(with_alpha(path), path) == path
    assert not any(b"calcChain" in xml for xml in unpack(path.read_bytes()).values())


def test_the_headings_of_a_table_are_not_written_over(tmp_path):
    book = openpyxl.load_workbook(write_xlsx(tmp_path / "a.xlsx", {"Own": {"A1": "x", "A2": 1}}))
    book.active.add_table(Table(displayName="Runs", ref="A1:A2"))
    book.save(tmp_path / "a.xlsx")
    editor = Editor((tmp_path / "a.xlsx").read_bytes())
    editor.set("Own", (1, 1), "w")
    with pytest.raises(CannotEdit, match="the table Runs"):
        editor.finish()


def test_names_keep_their_sheets_when_sheets_come_and_go(tmp_path):
    path = tmp_path / "a.xlsx"
    sheets = {"Gone": {"A1": 1}, "Cited one": {"A1": 1}, "Own": {"A1": "='Cited one'!A1"}}
    book = openpyxl.load_workbook(write_xlsx(path, sheets))
    book["Own"].print_area, book.active = "A1:B2", 2
    book["Own"].merge_cells("C1:D1")
    book["Own"].merge_cells("C2:D2")
    book.save(path)
    editor = Editor(path.read_bytes())
    for title in ("Second", "First"):
        editor.add_sheet(title, [10], 0)
    for sheet in ("Gone", "Cited one"):
        editor.set(sheet, (1, 1), None)
        editor.remove_if_empty(sheet)
    editor.set("Own", (1, 4), 5.0)
    path.write_bytes(editor.finish())
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["First", "Second", "Cited one", "Own"]
    assert (book.active.title, book["Own"].print_area) == ("Own", "'Own'!$A$1:$B$2")
    assert (str(book["Own"].merged_cells), book["Own"]["D1"].value) == ("C2:D2", 5)


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [(r' r="\w+"', ""), (r"<(/?)(?=\w)", r"<\1x:"), ("><", ">\n<"), ('"', "'")],
    ids=["no addresses", "prefixes", "line breaks", "single quotes"],
)
def test_a_sheet_is_edited_however_its_xml_is_spelled(tmp_path, pattern, replacement):
    path = write_xlsx(tmp_path / "a.xlsx", {"Own": {"A1": 1, "B1": "b", "A2": 3}})
    rewrite(path, FIRST, pattern, replacement)
    if "x:" in replacement:
        rewrite(path, FIRST, "xmlns=", "xmlns:x=")
    editor = Editor(path.read_bytes())
    editor.set("Own", (1, 1), None)
    editor.set("Own", (4, 3), "<c>")
    path.write_bytes(editor.finish())
    assert cells_of(path, "Own", "A1", "B1", "A2", "C4") == [None, "b", 3, "<c>"]


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        (FIRST, b"-0.27195496", b"1"),
        (FIRST, b'width="17"', b'width="1"'),
        ("customXml/item1.xml", b"<", b" <"),
        ("xl/_rels/workbook.xml.rels", b"externalLink1", b"externalLink2"),
    ],
)
def test_the_comparison_sees_a_change_that_was_not_meant(part, old, new):
    before = unpack((INPUTS / "linked_and_commented.xlsx").read_bytes())
    with pytest.raises(CannotEdit):
        require_survival(before, before | {part: before[part].replace(old, new)}, {FIRST: []}, [])


ODD_NAMES = ("a\x01b", "_x0001_ & _x005F_", "<c>")


def test_control_characters_and_their_codes_are_kept_apart(tmp_path):
    system = case_system("ternary_island").replace(components=ODD_NAMES)
    assert gmcal.load(gmcal.save(system, tmp_path / "a.xlsx")).components == ODD_NAMES


@pytest.mark.parametrize(
    ("name", "why"),
    [("a\ud800", r"U\+D800"), ("ab" * 20_000, "40,000 characters.*32,767")],
    ids=["half", "long"],
)
def test_a_name_that_no_cell_can_hold_says_why(tmp_path, name, why):
    system = case_system("ternary_island").replace(components=(name, "b", "c"))
    with pytest.raises(gmcal.InputError, match=why):
        gmcal.save(system, tmp_path / "a.xlsx")
    assert not list(tmp_path.iterdir())


@needs_libreoffice
def test_libreoffice_sees_what_was_on_screen(tmp_path):
    names = ("alphas_by_formula", "linked_and_commented", "strict_open_xml")
    paths = [copy_of(name, tmp_path) for name in names]
    paths += [with_formulas(tmp_path / "chain.xlsx", {"H4": "='It''s'!A2"}, CHAIN)]
    systems = [with_alpha(path) for path in paths]
    systems[2] = systems[2].replace(fit_settings=gmcal.system.FitSettings(free=("tau12",)))
    paths += [tmp_path / "odd.xlsx", tmp_path / "mixed.xlsx"]
    systems += [
        case_system("ternary_island").replace(components=("a\x01b", "_x0001_", "=1<2")),
        gmcal.load(EXAMPLES / "water_butanol_mixed.xlsx").replace(path=None),
    ]
    assert [gmcal.save(system, path) for system, path in zip(systems, paths, strict=True)] == paths
    read = converted(paths, "xlsx", tmp_path / "out")
    for path, system in zip(read, systems, strict=True):
        found = gmcal.load(path)
        assert (found.components, found.fit_settings) == (system.components, system.fit_settings)
        # LibreOffice writes 15 digits.
        assert found.model.numbers == pytest.approx(system.model.numbers, rel=1e-14)
        assert len(found.series) == len(system.series)
    assert cells_of(read[0], "Mine", "A1", stored=True) == [4.7]
    assert cells_of(read[1], "Mine", "A2", stored=True) == [7]
    assert "long note" in openpyxl.load_workbook(read[1])["Example"]["E1"].comment.text
    assert cells_of(read[3], "It's", "A1", "A2", "A3", stored=True) == [0.47, 0.47, 0.2]


@pytest.mark.parametrize("example", varied_examples(), ids=lambda example: example.path.stem)
def test_an_example_is_edited_in_place_and_does_not_grow(example, tmp_path):
    path = Path(shutil.copyfile(example.path, tmp_path / "a.xlsx"))
    whole = gmcal.load(path, example.model_file)
    less = whole.replace(series=(), other_isotherms=(), tie_lines=whole.tie_lines[1:], source="=a")
    shapes = []
    for system in (less, whole) * 2:
        saved = save_workbook(system, path)
        assert (saved.path, saved.note) == (path, "")
        assert gmcal.load(path, example.model_file) == system
        parts = unpack(path.read_bytes())
        shapes.append((len(parts), len(parts["xl/styles.xml"])))
    assert shapes[1] == shapes[3]
