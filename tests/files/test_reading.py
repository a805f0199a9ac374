"""Each untidy form gives the clean file's system, or a message that names the cell."""

import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gmcal
from gmcal.bundled import EXAMPLES
from gmcal.files import ModelFileNeeded, examples, parse_number
from gmcal.files.cells.containers import pack, unpack
from gmcal.system import mole_to_mass
from tests.files.grids import grid_of, long_table, system_sheet, write_csv, write_xls, write_xlsx
from tests.shared_data import CASE_NAMES, SHARED, needs_shared
from tests.systems import case_system

TERNARY, BINARY = grid_of("ternary_nrtl_coherent"), grid_of("binary_pentane_sulfolane")
FRACTIONS = [f"{column}{row}" for row in range(10, 19) for column in "ABCDEF"]


@pytest.fixture
def read(tmp_path):
    def read(cells, **sheets):
        return gmcal.load(write_xlsx(tmp_path / "book.xlsx", {"Example": cells, **sheets}))

    return read


def assert_is(system, name):
    clean = case_system(name)
    assert system.model == clean.model
    assert system.measured_ends == pytest.approx(clean.measured_ends, abs=1e-12)
    assert system.tie_line_temperatures_K == pytest.approx(clean.tie_line_temperatures_K)
    assert system.searched_range_K == pytest.approx(clean.searched_range_K)


@pytest.mark.parametrize("name", CASE_NAMES)
def test_every_case_as_xls_and_as_an_example(name, tmp_path):
    assert_is(gmcal.load(write_xls(tmp_path / "old.xls", {"Example": grid_of(name)})), name)
    example = gmcal.load(EXAMPLES / f"{name}.xlsx")
    assert_is(example, name)
    assert example.source and not example.suspicions


@needs_shared
@pytest.mark.parametrize("name", CASE_NAMES)
def test_every_legacy_workbook(name):
    system = gmcal.load(SHARED / "workbooks" / f"{name}.xls")
    assert_is(system, name)
    assert not system.suspicions


def test_every_example_is_listed():
    assert {one.path for one in examples()} == set(EXAMPLES.glob("*.xlsx"))


def each(addresses, change, cells=TERNARY):
    return {address: change(cells[address]) for address in addresses}


UNTIDY = {
    "decimal commas": each([*FRACTIONS, "E2", "H3"], lambda v: str(v).replace(".", ",")),
    "a Unicode minus": {"E1": str(TERNARY["E1"]).replace("-", "−")},
    "non-breaking spaces": each(FRACTIONS, lambda v: f"\xa0{v}\xa0"),
    "exponents": {"F10": "3.0E-3", "F11": "3×10-3", "A10": "3.6×10⁻²"},
    "uncertainties": {"A10": "0.036(2)", "B10": "0.039 ± 0.001"},
    "percentages": each(FRACTIONS, lambda v: round(100 * v, 6)),
    "no third fraction": each(["C10", "F10", "C11", "F11"], lambda v: None),
    "B4 empty": {"B4": None},
    "B4 too small": {"B4": 5},
    "B4 too large": {"B4": 12},
    "a blank row": {f"{c}18": None for c in "ABCDEF"}
    | {f"{c}20": TERNARY[f"{c}18"] for c in "ABCDEF"},
    "kelvins": {"B3": 298.15},
    "the model's name": {"B5": "nrtl"},
    "a stray cell": {"XFD1048576": 1},
}


@pytest.mark.parametrize("form", UNTIDY)
def test_untidy_forms(form, read):
    assert_is(read(TERNARY | UNTIDY[form]), "ternary_nrtl_coherent")


@pytest.mark.parametrize("form", ["percentages", "no third fraction", "B4 too small", "kelvins"])
def test_what_was_assumed_is_listed(form, read):
    assert set(read(TERNARY | UNTIDY[form]).assumptions) - set(read(TERNARY).assumptions)


def test_rounded_rows_and_amounts_too_small_to_detect(read):
    system = read(TERNARY | {"A10": 0.035, "E11": 0.911, "F11": "<0.001"})
    assert system.tie_lines[0].first[0] == pytest.approx(0.035 / 0.999)
    assert system.tie_lines[1].second[2] == 0


def test_phases_in_either_order_and_temperatures_out_of_order(read):
    swapped = {f"{a}11": BINARY[f"{b}11"] for a, b in zip("ABCDEF", "DEFABC", strict=True)}
    moved = {f"{c}{a}": BINARY[f"{c}{b}"] for c in "ABCDEFM" for a, b in ((10, 20), (20, 10))}
    report = gmcal.check(read(BINARY | swapped | moved | {"B3": "binary"}))
    assert report.verdict == "coherent"
    assert report.rmsd == pytest.approx(gmcal.check(read(BINARY)).rmsd)


@pytest.mark.parametrize(("down", "across"), [(0, 0), (3, 0), (0, 1), (2, 2)])
def test_a_renamed_and_moved_template_behind_another_sheet(tmp_path, down, across):
    sheets = {"Notes": {"A1": "lab book 7"}, "Hoja1": TERNARY}
    assert_is(
        gmcal.load(write_xlsx(tmp_path / "a.xlsx", sheets, down, across)), "ternary_nrtl_coherent"
    )


def test_mass_fractions(read):
    masses = (78.11, 84.16, 18.0)
    by_mass = np.ravel(
        [mole_to_mass(x, masses) for x in np.reshape([TERNARY[a] for a in FRACTIONS], (-1, 3))]
    )
    keys = {"BASIS": "Mass"} | {f"molar mass {k + 1}": mass for k, mass in enumerate(masses)}
    cells = TERNARY | dict(zip(FRACTIONS, by_mass.tolist(), strict=True))
    assert_is(read(cells, System=system_sheet(keys)), "ternary_nrtl_coherent")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_csv_under_any_name(tmp_path, delimiter, encoding):
    assert_is(
        gmcal.load(write_csv(tmp_path / "a.xls", BINARY, delimiter, encoding)),
        "binary_pentane_sulfolane",
    )


def test_a_formula_with_a_stored_value(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", {"Example": TERNARY | {"C10": "=1-A10-B10"}})
    parts, sheet = unpack(path.read_bytes()), "xl/worksheets/sheet1.xml"
    empty = next(v for v in (b"</f><v />", b"</f><v/>", b"</f><v></v>") if v in parts[sheet])
    path.write_bytes(pack(parts | {sheet: parts[sheet].replace(empty, b"</f><v>0.925</v>")}))
    assert_is(gmcal.load(path), "ternary_nrtl_coherent")


FAULTS = [
    ({"C12": 0.8}, "A12:C12.*add up to"),
    ({"E3": "abc"}, "E3"),
    ({"E4": None}, "E4"),
    ({"E5": "#REF!"}, "E5.*#REF!"),
    ({"C10": "=1-A10-B10"}, "C10.*formula"),
    ({"B5": 4}, "B5.*binary"),
    ({"B5": 0}, "B5"),
    ({"B3": "warm"}, "B3"),
    ({"B3": 300}, "B3.*kelvins"),
    ({"A10": -0.036}, "A10"),
    ({f"{b}10": TERNARY[f"{a}10"] for a, b in ("AD", "BE", "CF")}, "A10:F10.*coincide"),
]


@pytest.mark.parametrize(("cells", "message"), FAULTS)
def test_a_fault_names_its_cell(read, cells, message):
    with pytest.raises(gmcal.InputError, match=message):
        read(TERNARY | cells)


def test_all_faults_are_reported_together(read):
    with pytest.raises(gmcal.InputError) as caught:
        read(TERNARY | {"E3": "abc", "C12": 0.8, "E5": "#REF!"})
    assert len(caught.value.problems) == 3


def test_an_ambiguous_comma_is_refused(read):
    with pytest.raises(gmcal.InputError, match=r"E1.*1\.629 or 1629"):
        read(grid_of("binary_no_data") | {"E1": "1,629"})


def test_a_later_format_is_refused_by_name(read):
    with pytest.raises(gmcal.InputError, match="format version 3"):
        read(TERNARY, System=system_sheet({"Format version": 3}))


def test_a_workbook_never_runs_code():
    with pytest.raises(ModelFileNeeded, match="--model-file"):
        gmcal.load(EXAMPLES / "user_model.xlsx")


WHOLE = (EXAMPLES / "ternary_uniquac.xlsx").read_bytes()
BROKEN = {
    "is empty": b"",
    "damaged or truncated": WHOLE[: len(WHOLE) // 2],
    "encrypted": b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"),
    "not a workbook": b"%PDF-1.4",
    "limit is 20 MB": b"0" * (21 * 2**20),
    "MB unpacked": pack({"a": bytes(51 * 2**20)}, zipfile.ZIP_DEFLATED),
}


@pytest.mark.parametrize("message", BROKEN)
def test_a_broken_file_gets_a_plain_message(tmp_path, message):
    (tmp_path / "a.xlsx").write_bytes(BROKEN[message])
    with pytest.raises(gmcal.InputError, match=message):
        gmcal.load(tmp_path / "a.xlsx")


def test_a_locked_file(monkeypatch):
    def refuse(_):
        raise PermissionError

    monkeypatch.setattr(Path, "read_bytes", refuse)
    with pytest.raises(gmcal.InputError, match="locked"):
        gmcal.load(EXAMPLES / "ternary_uniquac.xlsx")


def test_the_limit_on_tie_lines(tmp_path):
    assert len(gmcal.load(write_csv(tmp_path / "a.csv", long_table(2000))).tie_lines) == 2000
    with pytest.raises(gmcal.InputError, match="2,000"):
        gmcal.load(write_csv(tmp_path / "a.csv", long_table(2001)))


@given(
    st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"), st.sampled_from("-−")
)
def test_any_number_is_read_back_however_it_is_marked(value, mark, minus):
    text = repr(value).replace(".", mark).replace("-", minus)
    assert parse_number(text, may_be_thousands=False) == value


@settings(max_examples=400)
@given(st.text("0123456789.,-−+eE×x^⁻³ ()±<%'", max_size=12) | st.text(max_size=6))
def test_any_text_is_a_finite_number_or_is_refused(text):
    try:
        assert np.isfinite(parse_number(text))
    except gmcal.InputError as error:
        assert error.problems


contents = (
    st.none()
    | st.booleans()
    | st.floats(allow_nan=False, allow_infinity=False)
    | st.integers(-2, 8)
    | st.text(st.characters(min_codepoint=32, exclude_categories=["C"]), max_size=8)
    | st.sampled_from(
        ["BINARY", "F-NRTL", "Wilson", "#N/A", "=A1", "1e999", "<0.001", "5 %", "0 K"]
    )
)
addresses = st.sampled_from(
    [f"{c}{r}" for c in "ABCDEFGHJKLMO" for r in (1, 2, 3, 4, 5, 6, 10, 11)]
)


@settings(max_examples=150)
@given(st.sampled_from(CASE_NAMES), st.dictionaries(addresses, contents, min_size=1, max_size=5))
def test_any_cells_give_a_system_or_an_input_error(tmp_path_factory, name, cells):
    path = write_xlsx(
        tmp_path_factory.getbasetemp() / "any.xlsx", {"Example": grid_of(name) | cells}
    )
    try:
        assert isinstance(gmcal.load(path), gmcal.System)
    except gmcal.InputError as error:
        assert all(error.problems)
