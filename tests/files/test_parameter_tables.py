"""Tables of parameters in every layout give the right model, or say why they give none."""

import json
import math
import random
from contextlib import suppress
from importlib.resources import files

import pytest

from gmcal.errors import InputError
from gmcal.files.cells.values import Cells, Log
from gmcal.files.tables import grid_of_text
from gmcal.files.tables.parameters import MEANINGS, find_parameters

R, T = 8.314462618, 300.0
TWO, THREE = ["", ""], ["", "", ""]
NAMES = ["water", "acetic acid"]

MEASURED = """Table 3. Tie-lines of water (1) + acetic acid (2) + ester (3) at T = 298.15 K
Organic phase Aqueous phase
w1 w2 w1 w2
0.0131 0.0000 0.9932 0.0000
0.0262 0.0431 0.9057 0.0856
a Standard uncertainties are u(T) = 0.1 K and u(w) = 0.002.
"""
PAPER = """Table 5. NRTL parameters
i–j Δgij/(J·mol−1) Δgji/(J·mol−1) αij
1–2 −850 1450 0.3
1–3 13500 2300 0.2
2–3 −1400 2600 0.3
"""
ASPEN = """Component i\tWATER
Component j\tPHENOL
Temperature units\tK
Source\tUSER
AIJ\t1.5
AJI\t-0.5
BIJ\t300
BJI\t-100
CIJ\t0.3
DIJ\t0.001
EIJ\t0.1
EJI\t0
FIJ\t0
FJI\t0.002
TLOWER\t0
TUPPER\t1000
"""
CHEMSEP = """[IPD]
Comment=Made-up NRTL data
Units=cal/mol
# ID ID A12 A21 alpha12 Name/Name
7732-18-5 123-91-1 700.5 -20.25 .29 Water/1,4-Dioxane p1 1/1
123-91-1 7732-18-5 1 2 .4 1,4-Dioxane/Water p2 1/1
"""
DWSIM = "ID1;ID2;A12;A21;alpha12;comment\n1921;1404;700.5;-20.25;0.29;Water/1,4-Dioxane p1 1/1"
# Each says τ12 = 2, τ21 = −0.5 and α = 0.3 at 300 K, with water first.
LAYOUTS = [
    "i-j Aij/K Aji/K α\n1-2 600 -150 0.3",
    "i j α τji τij RMSD\n1 2 0.3 -0.5 2 0.004",
    "pair;tau_ij;tau_ji;alpha\n12;2;−0,5;0,3",
    "pair g12 - g22 (K) g21 - g11 (K) α12\n1 - 2 600 -150 0.3",
    "pair\t(g12-g11)/R\t(g12-g22)/R\tα\n1-2\t-150\t600\t0.3",
    "System A12/K A21/K α\nwater + acetic acid 600 -150 0.3",
    "System A12/K A21/K α\nacetic acid (2) + water (1) 600 -150 0.3",
    "Component i\tComponent j\tbij (K)\tbji (K)\tcij\nacetic acid\tWater\t-150\t600\t0.3",
    "Table 2. NRTL for acetic acid (1) + water (2)\ni-j τij τji\n1-2 -0.5 2\na α was fixed at 0.3.",
    "NRTL, α = 0.3\ni-j Aij Aji\n(K) (K)\n1-2 600 -150",
    "first,second,a,b,alpha\nwater,ethanol,1,1,0.2\nethanol,water,1,1,0.2".replace(",", "\t")
    + "\nwater\tacetic acid\t1\t300\t0.3\nacetic acid\twater\t0\t-150\t0.3",
    "τ12 τ21 α\n2 -0.5 0.3",
    "τ12 = 2\nτ21 = −0.5\nα = 0.3",
    "A12=600 K, A21=-150 K, alpha12=0.3",
    "NRTL in K\nA12  600\nA21  -150\nα12 0.3",
    "NRTL τij, with α = 0.3\n1 2\n1 0 2\n2 -0.5 0",
    "Aij/K water acetic acid\nwater - 600\nacetic acid -150 -\n\nαij water acetic acid\n"
    "water 0 0.3\nacetic acid 0.3 0",
    "aij\n\t1\t2\n1\t\t1\n2\t0\t\nbij\n\t1\t2\n1\t\t300\n2\t-150\t\nalpha\n\t1\t2\n1\t\t0.3\n2",
    "Component i\tComponent j\tTemperature units\tSource\tAIJ\tAJI\tBIJ\tBJI\tCIJ\tDIJ\n"
    "WATER\tACETIC ACID\tK\tUSER\t1\t0\t300\t-150\t0.3\t0",
    "Clapeyron Database File\nNRTL Unlike Parameters\nspecies1\tSMILES1\tspecies2\tSMILES2\ta\tb\tc"
    "\tsource\nwater\t\tacetic acid\t\t1\t300\t0.3\nacetic acid\t\twater\t\t0\t-150\t0.3",
]


def read(text):
    cells = Cells(grid_of_text(text).cells(Log()).sheet, Log(), named=False)
    return cells, find_parameters(cells)


def model_of(text, names=TWO, **choices):
    cells, (table,) = read(text)
    return table.model(cells, names, **choices)


def taus(model):
    return pytest.approx([float(model.tau(0, 1, T)), float(model.tau(1, 0, T))])


@pytest.mark.parametrize("text", LAYOUTS)
def test_each_layout(text):
    model = model_of(text, NAMES)
    assert (model.name, [2, -0.5], model.alpha(0, 1, T)) == ("NRTL", taus(model), 0.3)


def test_a_manuscript_keeps_its_unit_and_digits():
    cells, (table,) = read(f"{MEASURED}\n{PAPER}")
    assert (table.rows, table.names, table.size) == ({8, 9, 10, 11, 12}, (), 3)
    assert (table.meaning, table.temperature_K) == ("J/mol", None)
    assert not cells.log.assumptions
    model = table.model(cells, THREE)
    assert model.shown(model.parameters[0]) == -850
    assert model.tau(2, 1, T) == pytest.approx(2600 / R / T)


def test_ordered_rows():
    text = "first,second,a,b,alpha\nmethanol,hexane,-7.03,2610,0.2\nhexane,methanol,0.99,56,0.2"
    assert [0.99 + 56 / T, -7.03 + 2610 / T] == taus(model_of(text, ["Hexane", ""]))


def test_kilojoules_and_calories():
    text = "i-j Δgij Δgji α\n1-2 1.1 -0.85 0.2"
    model = model_of(text, meaning="kJ/mol")
    assert (model.energy_unit, model.shown(model.parameters[0])) == ("J/mol", 1100)
    assert [4.184 * a / R / T for a in (1.1, -0.85)] == taus(model_of(text, meaning="cal/mol"))


@pytest.mark.parametrize("text", [ASPEN, ASPEN.replace("\t", " ")])
def test_aspen(text):
    model = model_of(text, ["water", "phenol"])
    assert [2.5 + 0.1 * math.log(T), -0.5 - 100 / T + 0.002 * T] == taus(model)
    assert model.alpha(0, 1, T) == pytest.approx(0.3 + 0.001 * (T - 273.15))


def test_aspens_uniquac():
    text = "UNIQ\n" + ASPEN.split("CIJ")[0] + "CIJ\t0.1\nCJI\t0\nDIJ\t0\nDJI\t0.002"
    logs = [2.5 + 0.1 * math.log(T), -0.5 - 100 / T + 0.002 * T]
    assert list(map(math.exp, logs)) == taus(model_of(text))
    with pytest.raises(InputError, match="no place for this term e"):
        model_of(text + "\nEIJ\t5")


def test_clapeyron():
    head = "Clapeyron Database File\naspen-NRTL Unlike Parameters\n"
    rows = "species1,species2,t0,t1,a0,a1,t2,t3\nx,y,1,300,0.1,0.001,,\ny,x,0,30,0.1,0.001,,0.01"
    model = model_of(head + rows, ["x", "y"])
    assert ([2, 3.1], model.alpha(0, 1, T)) == (taus(model), pytest.approx(0.4))
    rows = "UNIQUAC Unlike Parameters\nspecies1,species2,a\nx,y,300\ny,x,-150"
    assert [math.exp(-1), math.exp(0.5)] == taus(model_of(rows, ["x", "y"]))


@pytest.mark.parametrize("text", [CHEMSEP, DWSIM])
def test_banks(text):
    model = model_of(text, ["1,4-dioxane", "water"])
    assert [a * 4.184 / R / T for a in (-20.25, 700.5)] == taus(model)
    assert model.values["alpha12"] == 0.29


def test_a_long_bank_names_the_entry_taken():
    cells, (table,) = read(
        CHEMSEP + "".join(f"50-00-0 {n}-00-0 1 2 .3\n" for n in range(100, 2500))
    )
    table.model(cells, ["7732-18-5", "123-91-1"])
    assert cells.log.assumptions[0].startswith("Row 5: the first of 2 entries")


def test_chemseps_own_file():
    path = files("thermo") / "Interaction Parameters" / "ChemSep" / "nrtl.ipd"
    converted = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))["data"]
    b = [converted[pair]["bij"] for pair in ("67-56-1 123-91-1", "123-91-1 67-56-1")]
    model = model_of(path.read_text(encoding="latin-1"), ["methanol", "1,4-dioxane"])
    assert [model.values["A12"], model.values["A21"]] == pytest.approx(b, 1e-3)


def test_two_equations_with_r_and_q():
    text = (
        "Table 4. Parameters in J/mol\ni-j Δgij Δgji α Δuij Δuji\n1-2 100 200 0.2 300 -400\n\n"
        "Component r q\nacetic acid 2.2 2.07\nwater 0.92 1.4"
    )
    cells, (nrtl, uniquac) = read(text)
    assert [100 / R / T, 200 / R / T] == taus(nrtl.model(cells, NAMES))
    model = uniquac.model(cells, NAMES)
    assert [math.exp(-300 / R / T), math.exp(400 / R / T)] == taus(model)
    assert [model.values[name] for name in ("r1", "q2", "qp2")] == [0.92, 2.07, 2.07]


def test_names_with_commas_and_brackets():
    names = ("(R)-limonene", "1,4-dioxane")
    assert read("pair τij τji α\n(R)-limonene + 1,4-dioxane 1 2 0.2")[1][0].names == names
    caption = "NRTL for the system {(R)-limonene (1) + 1,4-dioxane (2)}"
    assert read(f"{caption}\ni-j τij τji α\n1-2 1 2 0.2")[1][0].names == names


def test_dwsims_rows_of_names_state_no_unit():
    text = "ID1;ID2;A12;A21;alpha\nAcetic acid;Water;-150;600;0.3;"
    assert [2, -0.5] == taus(model_of(text, NAMES, meaning="K"))


def test_measurements_after_a_gap_are_not_taken():
    assert read("τ12 τ21 α\n1 2 0.2\n\n0.1 0.2 0.7")[1][0].rows == {1, 2}


def test_wilsons_differences():
    model = model_of("Wilson\npair (λ12-λ11)/K (λ21-λ22)/K\n1-2 300 600")
    assert [math.exp(-1), math.exp(-2)] == taus(model)


@pytest.mark.parametrize(
    "text",
    [
        "i-j τij τji α\nT = 298.15 K\n1-2 1 2 0.2\nT = 308.15 K\n1-2 3 4 0.2",
        "T/K i-j τij τji α\n298.15 1-2 1 2 0.2\n1-3 5 6 0.2\n308.15 1-2 3 4 0.2\n1-3 5 6 0.2",
        "At 25 °C\nτ12 τ21 α\n1 2 0.2\nAt 35 °C\nτ12 τ21 α\n3 4 0.2",
    ],
)
def test_a_block_for_each_temperature(text):
    cells, tables = read(text)
    assert [table.temperature_K for table in tables] == [298.15, 308.15]
    assert [3, 4] == taus(tables[1].model(cells, TWO))


@pytest.mark.parametrize(
    ("text", "names", "fault"),
    [
        (PAPER.replace("2–3 −1400 2600 0.3", ""), THREE, r"pair 2 \+ 3 is not in"),
        (PAPER + "2–1 1450 −851 0.3", THREE, "given twice"),
        (PAPER.replace("1450", "14x50"), THREE, "C3: expected a number"),
        (PAPER.replace("J·mol", "kcal·mol"), THREE, "unit"),
        (LAYOUTS[5], ["water", "phenol"], '"phenol" is not in'),
        ("i,j,tau,alpha\n1,2,1,0.2\n2,1,1,0", TWO, "one α"),
        ("NRTL\ni-j τij τji\n1-2 1 2", TWO, "α of 1 . 2 is not given"),
        ("NRTL, α = 0.2 or 0.3\ni-j τij τji\n1-2 1 2", TWO, "is not given"),
        ("i-j τij τji\n1-2 1 2", TWO, "does not name its equation"),
        ("i-j Δgij Δgji α\n1-2 100 200 0.2", TWO, "unit and sign"),
        ("UNIQUAC\ni-j bij/K bji/K\n1-2 100 200", TWO, "unit and sign"),
        ("UNIQUAC\ni-j aij aji\n1-2 100 200", TWO, "unit and sign"),
        ("i-j τij τji α\n1-2 1 2 3 0.2", TWO, "one number for each heading"),
        ("NRTL, K\ni-j 10−3 Aij 10−3 Aji α\n1-2 1 2 0.2", TWO, "unit"),
        (ASPEN.replace("\tK", "\tF"), TWO, "units are not K"),
    ],
)
def test_refusals(text, names, fault):
    with pytest.raises(InputError, match=fault):
        model_of(text, names)


@pytest.mark.parametrize(
    "text",
    [
        MEASURED,
        "T (K),x1,y1,α12\n475.02,0.06,0.1123,2",
        "a\tb\tc\n0.1\t0.2\t0.7\n1\t2\t3",
        "T/K B12\n300 -150",
        "System a b R2\nwater + ethanol 1.2 0.3 0.99",
        "Margules parameters\nA12 A21\n1.2 0.8",
    ],
)
def test_other_tables_are_left_alone(text):
    assert read(text)[1] == []


def test_any_text_gives_a_model_or_an_input_error():
    rng = random.Random(0)
    texts = [*LAYOUTS, MEASURED, PAPER, ASPEN, CHEMSEP, DWSIM]
    words = [*" ".join(texts).split(), "\n", "\t", "", "1e308", "r", "q", "-", "(", "="]
    for _ in range(400):
        parts = (
            "\n".join(rng.sample(texts, 2)).replace("\t", " \t ").replace("\n", " \n ").split(" ")
        )
        for _ in range(rng.randrange(5)):
            parts[rng.randrange(len(parts))] = rng.choice(words)
        cells, tables = read(" ".join(parts))
        for table in tables:
            with suppress(InputError):
                table.model(
                    Cells(cells.sheet, Log()),
                    rng.choice([TWO, THREE, NAMES]),
                    equation=rng.choice([None, "NRTL", "UNIQUAC", "Wilson"]),
                    meaning=rng.choice([None, *MEANINGS]),
                )
