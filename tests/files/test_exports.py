"""Every export gives the same γ, says why it cannot, and keeps names as text."""

import csv
import io
import re

import numpy as np
import pytest

import gmcal
from gmcal.bundled import EXAMPLES
from gmcal.cli import main
from gmcal.errors import InputError
from gmcal.files import exports
from gmcal.files.exports.rounding import rmsd_text
from gmcal.files.exports.table import Block, Number, Table
from gmcal.models import Model
from gmcal.system import GivenLine, TieLines, mole_to_mass
from tests.files import programs

NAMES = ["water", "1,4-dioxane", "butan-1-ol", "toluene"]
AWKWARD = ['=1+1;@x,"y"', "[bmim] <b>50%</b> & $(x)_\\n\nimport os", "é\t--β"]
SPREADS = {"tau": 2, "A": 500, "a": 1, "b": 300, "e": 0.1, "f": 1e-3, "B": 1, "C": 0.01}
MODELS = [
    (name, form)
    for name in ("NRTL", "UNIQUAC", "Wilson")
    for form in Model.of(name, 2).equation.forms
]
ONE_ENERGY = [("UNIQUAC", "constant"), ("UNIQUAC", "A/T")]
HOLDS = {
    "aspen": MODELS,
    "thermo": MODELS,
    "dwsim": [m for m in MODELS if m[0] != "Wilson" and m[1] != "extended"],
    "chemsep": [("NRTL", "constant"), ("NRTL", "A/T"), *ONE_ENERGY],
    "clapeyron": [m for m in MODELS if m[0] == "NRTL"] + ONE_ENERGY,
}


def made_up(name, form, size, names=NAMES, **changes):
    model, random = Model.of(name, size, form), np.random.default_rng(size)
    values = {}
    for p in model.parameters:
        if p.role == "interaction":
            values[p.name] = SPREADS[p.stem] * random.uniform(0.1 if p.positive else -0.4, 1)
        elif p.stem not in ("z", "qp"):
            scale = {"alpha": 0.1, "alphaT": 1e-4}.get(p.stem, 1)
            values[p.name] = round(scale * random.uniform(1, 4), 6)
    model = (
        model.with_sizes(values).with_values(changes).in_unit(("K", "J/mol", "cal/mol")[size - 2])
    )
    return gmcal.System(names[:size], model, 310.0 if size > 2 else None)


def feed(size):
    return np.arange(1, size + 1) / np.arange(1, size + 1).sum()


def read_back(text, folder):
    (folder / "exported.txt").write_text(text, encoding="utf-8")
    return gmcal.load(folder / "exported.txt", temperature_K=310)


@pytest.mark.parametrize("size", [2, 3, 4])
@pytest.mark.parametrize(("name", "form"), MODELS)
@pytest.mark.parametrize("program", HOLDS)
def test_the_same_gamma(program, name, form, size, tmp_path):
    system, x = made_up(name, form, size), feed(size)
    is_converted = form == "constant" and (
        program == "chemsep" or (program, name) == ("clapeyron", "UNIQUAC")
    )
    if (name, form) not in HOLDS[program] or (is_converted and size == 2):
        with pytest.raises(InputError, match="cannot hold this model"):
            exports.for_simulator(system, program)
        return
    text = exports.for_simulator(system, program).text
    assert ("at 310 K only" in text) == is_converted
    for t in [310] if is_converted else [275, 310, 390]:
        wanted = pytest.approx(system.model.at(t).ln_gamma(x), abs=1e-9)
        assert getattr(programs, program)(text, NAMES[:size], x, t) == wanted
        if program != "thermo":
            again = read_back(text, tmp_path)
            assert again.components == system.components
            assert again.model.at(t).ln_gamma(x) == wanted


@pytest.mark.parametrize("program", HOLDS)
def test_what_a_program_lacks(program):
    for system in (made_up("F-NRTL", "A/T", 3), made_up("UNIQUAC", "A/T", 3, z=8)):
        with pytest.raises(InputError, match="cannot hold"):
            exports.for_simulator(system, program)
    exports.for_simulator(made_up("F-NRTL", "A/T", 2, F1=1, F2=1), program)
    system, x = made_up("UNIQUAC", "A/T", 3, qp1=0.9), feed(3)
    if program in ("aspen", "clapeyron"):
        text = exports.for_simulator(system, program).text
        found = getattr(programs, program)(text, NAMES[:3], x, 300)
        assert found == pytest.approx(system.model.at(300).ln_gamma(x))
    else:
        with pytest.raises(InputError, match="q′"):
            exports.for_simulator(system, program)


@pytest.mark.parametrize(
    ("name", "form", "size", "changes"),
    [
        *((*model, 2 + k % 3, {}) for k, model in enumerate(MODELS)),
        ("F-NRTL", "A/T", 3, {}),
        ("UNIQUAC", "A/T", 2, {"z": 8, "qp1": 0.9}),
    ],
)
def test_the_printed_table_reads_back(name, form, size, changes, tmp_path):
    system, x = made_up(name, form, size, **changes), feed(size)
    table = exports.TABLES["parameters"](exports.judged(system, lookup=False))
    for mark in ".,":
        again = read_back(exports.typeset(table, "csv", mark), tmp_path)
        assert (again.components, again.model.name) == (system.components, name)
        assert again.temperature_K == system.temperature_K
        wanted = system.model.at(310).ln_gamma(x)
        assert again.model.at(310).ln_gamma(x) == pytest.approx(wanted, abs=0.01)


@pytest.mark.parametrize("name", ["ternary_nrtl_coherent", "ternary_uniquac", "binary_lcst"])
def test_rounding_keeps_the_verdict_and_the_rmsd(name, tmp_path):
    report = exports.judged(gmcal.load(EXAMPLES / f"{name}.xlsx"))
    text = exports.typeset(exports.TABLES["parameters"](report), "csv")
    again = gmcal.check(report.system.replace(model=read_back(text, tmp_path).model))
    assert again.verdict == report.verdict
    assert rmsd_text(again.rmsd) == rmsd_text(report.rmsd) and rmsd_text(report.rmsd) in text


def test_the_standard_errors_are_the_fits_in_the_users_unit():
    system = gmcal.load(EXAMPLES / "binary_hexane_sulfolane.xlsx")
    fit = gmcal.fit(system.with_model(Model.of("NRTL", 2, "A/T").in_unit("J/mol")))
    table = exports.TABLES["parameters"](fit.report)
    number = table.blocks[0].rows[0][2]
    assert float(number.error) == pytest.approx(8.3145 * fit.standard_errors["A12"], rel=0.05)
    assert float(number.digits) == pytest.approx(8.3145 * fit.system.model.values["A12"], rel=0.01)


def test_tie_lines_keep_their_basis_at_every_isotherm():
    system, masses = gmcal.load(EXAMPLES / "ternary_nrtl_coherent.xlsx"), (18, 60, 100)
    rows = tuple(
        GivenLine(tuple(mole_to_mass(x, masses) for x in line.ends[::-1]), by_mass=True)
        for line in system.tie_lines
    )
    system = system.replace(molar_masses=masses, data=(*system.tables, TieLines(330.0, rows)))
    _, by_mole, lines, by_mass = exports.TABLES["tie-lines"](exports.judged(system)).blocks
    assert lines.caption.endswith("at 330 K, in mass fractions")
    assert lines.headings[1].text == "w_{1}^{I} exp"
    carrier, solute = (int(heading.text[3]) - 1 for heading in by_mass.headings[1:3])
    w, ratios, of_moles = (
        np.array([float(cell.digits) for cell in block.rows[2][1:]])
        for block in (lines, by_mass, by_mole)
    )
    assert w[:6] == pytest.approx(np.ravel(rows[2].liquids[::-1]), abs=1e-4)
    assert ratios[1] == pytest.approx(w[3 + solute] / w[solute], rel=0.01)
    assert ratios[2] == pytest.approx(ratios[1] * w[carrier] / w[3 + carrier], rel=0.02)
    # A selectivity is the same on either basis.
    assert ratios[2] == pytest.approx(of_moles[2], rel=0.01)
    model = gmcal.flash(system, system.tie_lines[2].midpoint, 330).phases
    model = sorted((mole_to_mass(x, masses) for x in model), key=lambda one: -one[carrier])
    assert w[6:] == pytest.approx(np.ravel(model), abs=1e-4)


@pytest.mark.parametrize(
    "name", ["ternary_nrtl_coherent", "ternary_nrtl_incoherent", "binary_closed_loop"]
)
def test_calculated_tie_lines_are_not_read_back_as_measured(name, tmp_path):
    report = exports.judged(gmcal.load(EXAMPLES / f"{name}.xlsx"))
    again = read_back(exports.typeset(exports.TABLES["tie-lines"](report), "csv"), tmp_path)
    assert not again.series and not again.other_isotherms
    wanted = np.sort(report.system.measured_ends, axis=1)
    assert np.sort(again.measured_ends, axis=1) == pytest.approx(wanted, abs=2e-4)


def test_names_stay_text():
    table = Table([Block(AWKWARD[0], ["a", "b"], [[name, Number("-1.5e-06")] for name in AWKWARD])])
    rows = list(csv.reader(io.StringIO(exports.typeset(table, "csv"))))
    assert rows[2] == ["'" + AWKWARD[0], "-1.5e-06"] and len(rows) == 5
    assert "&lt;b&gt;50%&lt;/b&gt; &amp;" in exports.typeset(table, "html")
    latex = exports.typeset(table, "latex")
    assert r"{[}bmim{]} $<$b$>$50\%$<$/b$>$ \& \$(x)\_\textbackslash{}n import os & " in latex
    assert r"é -{}-$\beta$ & $-$1.5$\times$10\textsuperscript{$-$6} \\" in latex
    system, space = made_up("NRTL", "A/T", 3, AWKWARD), {}
    exec(exports.for_simulator(system, "thermo").text, space)
    assert space["components"] == [" ".join(name.split()) for name in AWKWARD]
    julia = exports.for_simulator(system, "clapeyron").text
    assert r'\"y\""' in julia and r'\$(x)_\\n import os"' in julia
    for program in ("aspen", "dwsim"):
        text = exports.for_simulator(system, program).text
        _, *rows = csv.reader(io.StringIO(text), delimiter="\t")
        assert len(rows) == 4 and len({*map(len, rows)}) == 1 and rows[1][0][0] == "'"
    with pytest.raises(InputError, match="CAS"):
        exports.for_simulator(system, "chemsep")


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("ternary_flat_gap_fnrtl --to aspen", "no F-NRTL"),
        ("blank_ternary --to thermo", "no parameters"),
        ("blank_ternary --to csv", "no parameters"),
        ("ternary_no_data --to html --tie-lines", "no tie-lines"),
        ("ternary_uniquac --to dwsim --tie-lines", "goes with"),
    ],
)
def test_a_refusal_writes_nothing(words, reason, tmp_path, capsys):
    name, *flags = words.split()
    assert main(["export", f"{EXAMPLES / name}.xlsx", *flags, "--out", f"{tmp_path}/out"]) == 2
    assert re.search(reason, capsys.readouterr().err) and not (tmp_path / "out").exists()


def test_the_command_warns_of_a_false_set_and_spares_its_input(tmp_path, capsys):
    out, book = tmp_path / "set.txt", EXAMPLES / "ternary_nrtl_incoherent.xlsx"
    assert main(["export", str(book), "--to", "aspen", "--out", str(out)]) == 0
    assert "are incoherent" in capsys.readouterr().err
    assert main(["export", str(out), "--to", "thermo", "--out", str(out)]) == 2
    assert out.read_text("utf-8").startswith("Aspen")
