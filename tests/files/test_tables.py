"""Tables as people keep them: opened from a file, or pasted from Excel or from a PDF."""

import csv
import io
import random
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gmcal
from gmcal.errors import InputError
from gmcal.files.tables import Answers, Unsettled, grid_of_text, guess, merged, system_from
from gmcal.files.tables.sorting import KINDS
from gmcal.system import Solubility

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
ENDS = np.array(
    [[[0.036, 0.039, 0.925], [0.059, 0.938, 0.003]], [[0.053, 0.043, 0.904], [0.089, 0.908, 0.003]]]
)
PLAIN = "0.036 0.039 0.925 0.059 0.938 0.003\n0.053 0.043 0.904 0.089 0.908 0.003\n"
ROWS = [line.split() for line in PLAIN.splitlines()]


def read(text, usual=(), **answers):
    answers = Answers(**{"temperature_K": 298.15} | answers)
    return system_from(guess([grid_of_text(text)], answers, usual), answers)


def pasted(name, *components, **fields):
    system = gmcal.System(components, gmcal.Model.of("NRTL", 3), 298.15, **fields)
    return merged(system, read((INPUTS / name).read_text("utf-8"), components))


def table(headings, order, separator="\t", extra=()):
    rows = [[[*row, *extra][k] for k in order] for row in ROWS]
    return "\n".join(separator.join(row) for row in [headings.split("|"), *rows])


FORMS = {
    "Excel": PLAIN.replace(" ", "\t").replace("\n", "\r\n"),
    "decimal commas": PLAIN.replace(".", ","),
    "CSV": PLAIN.replace(" ", ","),
    "Markdown": "| " + table("x1|x2|x3|x1|x2|x3", range(6), " | ").replace("\n", " |\n| ") + " |",
    "headings": "Table 2. Tie-lines\nDMSO-rich phase  Hydrocarbon-rich phase\nx1 x2 x3 x1 x2 x3\n"
    + PLAIN,
    "row numbers": "".join(f"{k} {line}\n" for k, line in enumerate(PLAIN.splitlines(), 1)),
    "percent": "3.6 3.9 92.5 5.9 93.8 0.3\n5.3 4.3 90.4 8.9 90.8 0.3",
    "100 x": "100 x1 100 x2 100 x1 100 x2\n3.6 3.9 5.9 93.8\n5.3 4.3 8.9 90.8",
    "K and S columns": PLAIN.replace("0.003\n", "0.003 1.64 505\n"),
    "headed K and S": table("x1|x2|x3|x1|x2|x3|K|S", range(8), " ", ("0.4", "0.6")),
    "the first left out": table("x2|x3|x2|x3", (1, 2, 4, 5)),
    "two indices": table("x11|x21|x31|x13|x23|x33", range(6)),
    "phase first": table("x11|x12|x13|x21|x22|x23", range(6)),
    "alternating": table("x1 I|x1 II|x3 II|x3 I|x2 I|x2 II", (0, 3, 5, 2, 1, 4)),
    "alternating, cut at spaces": table("x1 I|x1 II|x2 I|x2 II", (0, 3, 1, 4), " "),
    "one fraction missing, backwards": table("x3_II|x2_II|x1_II|x3_I|x2_I", (5, 4, 3, 2, 1)),
    "primes": table("x1′|x2′|x1″|x2″", (0, 1, 3, 4)),
    "uncertainties": table("x1|u(x1)|x2|x1|u(x1)|x2", (0, 6, 1, 3, 6, 4), extra=("0.002",)),
    "a feed": "Overall\t\tTop\t\tBottom\n"
    + table("x1|x2|x1|x2|x1|x2", (6, 7, 0, 1, 3, 4), extra=("0.2", "0.2")),
    "an unnamed feed": table("x1|x2|x1|x2|x1|x2", (6, 7, 0, 1, 3, 4), " ", ("0.05", "0.5")),
    "each beside its calculated": table("x1|x2|x1|x2|x1|x2|x1|x2", (0, 1, 0, 1, 3, 4, 3, 4)),
    "x and y": "Tie-lines\n" + table("x1|x2|x3|y1|y2|y3", range(6)),
    "names with phases": table("x_water_org|x_DMSO_org|x_water_aq|x_DMSO_aq", (0, 1, 3, 4), ","),
    "a model's rows below": f"Experimental\n{PLAIN}NRTL\n{PLAIN}",
    "a footnote": PLAIN + "Standard uncertainties are u(T) = 0.05 K and u(x) = 0.002.",
    "a plait point": PLAIN + "Plait point 0.4 0.48 0.12",
    "a footnote's letter": PLAIN.replace("0.043", "0.043b"),
    "powers of ten": "x1 10^3 x2 x1 x2\n0.036 39 0.059 0.938\n0.053 43 0.089 0.908",
    "phases in turn": "phase x1 x2 x3\n"
    + "".join(f"top {' '.join(r[:3])}\nbottom {' '.join(r[3:])}\n" for r in ROWS),
    "numbered on the first row": "no. x1 x2 x3\n"
    + "".join(f"{k} {' '.join(r[:3])}\n{' '.join(r[3:])}\n" for k, r in enumerate(ROWS, 1)),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_ternary_table(form):
    system = read(FORMS[form])
    assert system.measured_ends == pytest.approx(ENDS)
    assert (system.temperature_K, system.series, system.other_isotherms) == (298.15, (), ())


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("0.036 0.039 0.059 0.938\n0.053 0.043 0.089 0.908", "components"),
        ("".join(f"{' '.join(r[:3])}\n{' '.join(r[3:])}\n" for r in ROWS), "kind"),
        (table("x1|x2|x3|y1|y2|y3", range(6)), "kind"),
        ("T/K x1 density\n298.15 0.2 0.95\n298.15 0.4 0.91", "kind"),
        ("T/K x1 y1\n350.1 0.2 0.5\n348.2 0.4 0.6", "pressure_kPa"),
        (f"{PLAIN}With 5 % salt\n{PLAIN}", "kind"),
        ("In mole fractions and mass fractions\n" + PLAIN, "basis"),
    ],
)
def test_what_is_ambiguous_is_not_guessed(text, answer):
    with pytest.raises(Unsettled) as refusal:
        read(text)
    assert refusal.value.answer == answer


def test_an_answer_settles_it():
    short = "0.036 0.039 0.059 0.938\n0.053 0.043 0.089 0.908"
    assert read(short, components=("a", "b", "c")).measured_ends == pytest.approx(ENDS)
    assert read(short, ("", "", "")).measured_ends == pytest.approx(ENDS)
    rows = "".join(f"{' '.join(r[:3])}\n{' '.join(r[3:])}\n" for r in ROWS)
    assert read(rows, kind="paired rows").measured_ends == pytest.approx(ENDS)
    assert read(rows, kind="binodal points").series[0].count == 4


@pytest.mark.parametrize(
    "text",
    [
        f"T = 298.15 K\n{PLAIN}T = 313.15 K\n{PLAIN}",
        f"at 25 °C\nx1 x2 x3 x1 x2 x3\n{PLAIN}T/K = 313.15\n{PLAIN}",
        f"Data at T = (298.15 and 313.15) K\n298.15 K\n{PLAIN}313.15 K\n{PLAIN}",
        f"at (298.15 ± 0.05) K\n{PLAIN}40 C\n{PLAIN}",
        "T = 298.15 K T = 313.15 K\n" + "".join(f"{' '.join(row * 2)}\n" for row in ROWS),
        "T/K,x1,x2,x3,x1,x2,x3\n"
        + "".join(
            f"{t},{','.join(row)}\n"
            for t, row in zip(("", 298.15, "", 313.15), ROWS * 2, strict=True)
        ),
        f"T/K x1 x2 x3 x1 x2 x3\n298.15 {PLAIN}313.15 {PLAIN}",
        "t (°C);x1;x2;x3;x1;x2;x3\n"
        + "".join(f"{t};{';'.join(row)}\n" for t in (25, 40) for row in ROWS),
    ],
)
def test_every_isotherm_is_taken(text):
    system = read(text, temperature_K=None)
    assert [part.temperature_K for part in system.isotherms()] == [298.15, 313.15]
    assert all(part.measured_ends == pytest.approx(ENDS) for part in system.isotherms())


@pytest.mark.parametrize(
    ("caption", "names"),
    [
        ("LLE of water (1) + acetic acid (2) + 1,2-dichloroethane (3) at 25 °C", None),
        ("Tie-lines for {water (1) + acetic acid (2) + 1,2-dichloroethane (3)}, by mole", None),
        ("Table 1. The system (water + acetic acid + 1,2-dichloroethane) at 298.15 K", None),
        ("acetic acid (2) + water (1) + 1,2-dichloroethane (3)", None),
        ("Water(1)-Acetic acid(2)-[C4mim][PF6](3)", ("Water", "Acetic acid", "[C4mim][PF6]")),
    ],
)
def test_a_caption_names_the_components(caption, names):
    expected = names or ("water", "acetic acid", "1,2-dichloroethane")
    assert read(f"{caption}\n{PLAIN}").components == expected


@pytest.mark.parametrize(
    "text",
    [
        "T/K x1 x1\n304.31 0.9989 0.0584",
        "31.16\t0.9989\t0.0011\t0.0584\t0.9416",
        "0.9989 0.0011 0 0.0584 0.9416 0 304.31",
        "x2 (I),x2 (II),t/°C\n0.0011,0.9416,31.16",
    ],
)
def test_a_binary_table(text):
    (line,) = read(text.replace("304.31", "304.31" if "T/K" in text else "304.31K")).tie_lines
    assert (line.temperature_K, line.first[0], line.second[0]) == pytest.approx(
        (304.31, 0.9989, 0.0584)
    )


@pytest.mark.parametrize(
    ("text", "kind", "column", "values"),
    [
        ("x1\tHE (kJ/mol)\n0.2\t0.5", "excess enthalpy", "enthalpy_J_mol", (500,)),
        ("T/K\tγ2\n300\t12.5", "infinite dilution", "solute", 1),
        ("x2 T/K\n0.2 300\n0.4 318", "cloud points", "x1", (0.8, 0.6)),
        ("Solubility\nT/K x2\n300 0.002\n310 0.003", Solubility.kind, "x", (0.002, 0.003)),
        (
            "x1 T/K x1 T/K\n0.2 300 0.6 318\n0.4 317",
            "cloud points",
            "temperature_K",
            (300, 317, 318),
        ),
        ("x1,Tcloud (°C)\n0.2,27\n0.4,45.5", "cloud points", "temperature_K", (300.15, 318.65)),
        ("Binodal curve\n" + PLAIN, "binodal points", "x1", (0.036, 0.053, 0.059, 0.089)),
        ("UCST/K x1\n319.1 0.49", "UCST", "temperature_K", (319.1,)),
        ("P/bar,x1,y1\n0.5,0.2,0.5\n0.6,0.3,0.6", "VLE", "pressure_kPa", (50, 60)),
        ("At p = 101.3 kPa\nT/K x1 y1\n350 0.2 0.5", "VLE", "pressure_kPa", (101.3,)),
    ],
)
def test_a_series(text, kind, column, values):
    (series,) = read(text).series
    assert (series.kind, getattr(series, column)) == (kind, values)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("0.904", "0.704"),
        PLAIN.replace("0.904 ", ""),
        PLAIN.replace("0.904", "O.9O4"),
        (PLAIN + PLAIN).replace(" ", "\t").replace("0.089\t0.908\t0.003", "", 1),
    ],
)
def test_a_bad_row_is_named(text):
    with pytest.raises(InputError, match="Row 2"):
        read(text)


def test_a_subtitle_names_each_system_of_a_table():
    text = f"water (1) + acetone (2) + solvent (3)\nToluene\n{PLAIN}Cyclohexane\n{PLAIN * 2}"
    assert (read(text).components[2], len(read(text).tie_lines)) == ("Toluene", 2)
    assert len(read(text, ("water", "acetone", "cyclohexane")).tie_lines) == 4


def test_each_column_has_its_own_power_of_ten():
    (line,) = read("t/°C\t100 x2\tx2\n20\t2.04\t0.492").tie_lines
    assert (line.first[1], line.second[1]) == (0.0204, 0.492)


def test_headings_put_the_columns_in_the_systems_order():
    system = pasted("headings_in_other_order.txt", "ethanol", "water", "limonene")
    assert system.tie_lines[0].ends == ((0, 0.016, 0.984), (0, 1, 0))


def test_another_compound_is_not_taken_for_one_of_the_system():
    with pytest.raises(InputError, match="limonene, where this system has toluene"):
        pasted("headings_in_other_order.txt", "ethanol", "water", "toluene")


def test_weight_percent():
    names, masses = ("acetic acid", "water", "diisopropyl ether"), (60.052, 18.015, 102.177)
    system = pasted("wt_percent_heading.txt", *names, molar_masses=masses)
    expected = [[0.00210, 0.99575, 0.00215], [0.00299, 0.02768, 0.96933]]
    assert system.measured_ends[0] == pytest.approx(np.array(expected), abs=6e-6)


def test_the_users_files_open():
    def load(name):
        return gmcal.load(INPUTS / name, temperature_K=298.15)

    paired = load("one_liquid_a_row.txt")
    assert (len(paired.tie_lines), paired.components) == (2, ("ethanol", "water", "toluene"))
    assert paired.tie_lines[0].ends == ((0.3115, 0.0343, 0.6542), (0.4061, 0.5644, 0.0295))
    assert len(load("plain_table.csv").tie_lines) == 3
    for name, lines, points in (("binodal_points", 0, 4), ("tie_lines_then_binodal", 2, 2)):
        system = load(f"{name}.txt")
        assert (len(system.tie_lines), [one.count for one in system.series]) == (lines, [points])
    (critical,) = gmcal.phase_diagram(
        load("pair_table.csv").replace(temperature_range_K=(300, 340))
    ).critical_points
    assert critical.temperature_K == pytest.approx(320.18, abs=0.01)


def test_two_liquids_and_a_vapour_each_at_its_own_temperature(tmp_path):
    system = gmcal.load(INPUTS / "isobaric_three_phase.txt")
    assert [line.temperature_K for line in system.tie_lines] == [350.37, 352.31, 356.05]
    again = gmcal.load(gmcal.save(system, tmp_path / "boiling.xlsx"))
    row = again.tables[0].rows[0]
    assert (row.vapour, row.pressure_kPa) == ((0.3633, 0.3227, 0.314), 101.325)


def test_a_heading_with_a_space_among_commas():
    text = (INPUTS / "comma_heading_with_space.csv").read_text()
    (series,) = read(text, pressure_kPa=101.325).series
    rows = list(zip(series.temperature_K, series.x1, series.y1, strict=True))
    assert rows == [(475.02, 0.06, 0.1123), (472.68, 0.1081, 0.2112)]


def test_a_manuscript_gives_all_that_a_verdict_needs():
    system = gmcal.load(INPUTS / "manuscript.txt")
    assert system.components == ("water", "acetic acid", "butyl acetate")
    assert (system.temperature_K, len(system.tie_lines), system.basis) == (298.15, 6, "mass")
    water = 0.0131 / 18.015
    assert system.tie_lines[0].first[0] == pytest.approx(water / (water + 0.9869 / 116.16), 1e-4)
    assert system.model.tau(0, 1, 298.15) == pytest.approx(-850 / 8.314462618 / 298.15)
    assert gmcal.check(system).verdict != "unchecked"


def test_a_missing_temperature_names_its_flag():
    with pytest.raises(InputError, match=r"no temperature.*--temperature"):
        gmcal.load(INPUTS / "plain_table.csv")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(("separator", "mark"), [",.", ",,", ";,", ";.", "\t,", "\t.", "|."])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_as_spreadsheets_save_it(tmp_path, encoding, separator, mark, quoting):
    names = ["1,4-dioxane", "water", "oil"]
    rows = [["Measured at 25 °C", *[""] * 5], names * 2]
    rows += [[cell.replace(".", mark) for cell in row] for row in ROWS * 4]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting).writerows(rows)
    (tmp_path / "t.csv").write_bytes(text.getvalue().encode(encoding))
    system = gmcal.load(tmp_path / "t.csv")
    assert (system.components, system.temperature_K) == (tuple(names), 298.15)
    assert system.measured_ends[:2] == pytest.approx(ENDS)


def test_a_workbook_with_a_sheet_for_each_isotherm(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the samples"])
    for name in ("298.15 K", "313.15 K"):
        sheet = book.create_sheet(name)
        sheet.append([])
        sheet.append([None, "Upper phase (wt %)", None, None, None, "Lower phase (wt %)"])
        sheet.append([None, "water", "ethanol", "toluene", None, "water", "ethanol", "toluene"])
        for first, second in 100 * ENDS:
            sheet.append([None, *first, None, *second])
    book.save(path := tmp_path / "lab.xlsx")
    before, system = path.read_bytes(), gmcal.load(path)
    assert (system.basis, system.other_isotherms[0].temperature_K) == ("mass", 313.15)
    assert np.array([row.liquids for row in system.tables[0].rows]) == pytest.approx(ENDS)
    assert gmcal.load(gmcal.save(system, path)) == system
    assert path.read_bytes() == before


@pytest.mark.parametrize("seed", range(150))
def test_a_random_layout_gives_the_right_rows(seed):
    chance, generator = random.Random(seed), np.random.default_rng(seed)
    size, count = chance.choice([3, 4]), chance.randint(1, 8)
    ends = generator.dirichlet(np.ones(size), (count, 2)).round(4)
    order, scale = chance.sample(range(size), size - chance.randint(0, 1)), chance.choice([1, 100])
    columns = [(side, k) for side in (0, 1) for k in order]
    if chance.random() < 0.3:
        columns.sort(key=lambda column: order.index(column[1]))
    separator, mark = chance.choice([" .", "\t.", "\t,", ",.", ";,", " ,"])
    lines = [" + ".join(f"{'abcd'[k]}ol ({k + 1})" for k in range(size)) + " at T = 303.15 K"]
    lines.append(separator.join(f"x{k + 1}" for _, k in columns))
    for row in ends:
        cells = (f"{scale * row[side, k]:.4f}".replace(".", mark) for side, k in columns)
        lines.append(separator.join(cells))
    assert read("\n".join(lines)).measured_ends == pytest.approx(ends, abs=4e-4)


_WORDS = ["0", "1", "0.2", "0,8", "0.5", "25", "300", "-", "x1", "x2", "w3", "y1", "T/K", "T ="]
_WORDS += ["K", "%", "water (1) +", "oil (2)", "A12", "α", "NRTL", "HE", "γ", "P/kPa", '"', "1e999"]
_TEXTS = st.lists(
    st.tuples(st.sampled_from(_WORDS), st.sampled_from("  \t\t,;\n")).map("".join), max_size=40
).map("".join)


@pytest.mark.thorough
@settings(max_examples=600)
@given(_TEXTS | st.text(max_size=60), st.sampled_from([(), ("", ""), ("a", "b", "c")]))
def test_any_text_gives_a_system_or_an_input_error(text, usual):
    try:
        system = read(text, usual)
        assert system.has_data or not system.model.is_blank
    except InputError as error:
        assert error.problems


def damaged(text, chance):
    pieces = re.split(r"([\s,;])", text)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(pieces))
        pieces[at] = chance.choice(["", "\n", "\t", chance.choice(pieces), *_WORDS])
    return "".join(pieces)


def test_a_damaged_table_gives_a_system_or_an_input_error(rounds=300, seed=0):
    chance, outcomes = random.Random(seed), set()
    texts = [*FORMS.values(), *(path.read_text("utf-8") for path in sorted(INPUTS.glob("*.txt")))]
    for _ in range(rounds):
        text, kind = damaged(chance.choice(texts), chance), chance.choice([None] * 20 + [*KINDS])
        try:
            outcomes.add(read(text, chance.choice([(), ("", ""), ("a", "b", "c")]), kind=kind).size)
        except InputError:
            outcomes.add(None)
    assert {None, 3} <= outcomes


@pytest.mark.parametrize(
    "name",
    [
        "hexane",
        "Heptane",
        "HEXANOL",
        "Hex",
        "γ-valerolactone",
        "gamma butyrolactone",
        "calcium chloride",
    ],
)
def test_a_name_that_begins_as_a_symbol_does_heads_its_fractions(name):
    names = (name, "benzene", "sulfolane")
    system = read("\t".join(names * 2) + "\n0.9\t0.09\t0.01\t0.02\t0.08\t0.9")
    assert system.components == names
    assert system.tie_lines[0].ends == ((0.9, 0.09, 0.01), (0.02, 0.08, 0.9))


@pytest.mark.parametrize("heading", ["Hex (J/mol)", "HE/J·mol-1", "Heat of mixing (J/mol)"])
def test_headings_of_an_enthalpy(heading):
    assert read(f"x1\t{heading}\n0.2\t500").series[0].enthalpy_J_mol == (500,)


def test_a_calcium_salt_is_not_taken_for_a_calculation():
    text = "Solubility of calcium chloride (1) in water (2)\nT/K x1\n298 0.12\n323 0.17"
    (points,) = read(text).series
    assert (points.solid, points.x1) == ("calcium chloride", (0.12, 0.17))
