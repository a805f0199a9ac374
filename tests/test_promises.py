"""What release 1 documented still works, and what it saved still opens."""

import doctest
import json
import re
import shlex
import shutil

import openpyxl
import pytest

import gmcal
from gmcal.cli import main
from gmcal.views import all_views
from tests.files.test_thermoml import made_up
from tests.release_1 import COMMANDS, EXAMPLES, FOLDER, PYTHON, held, shape

ANSWERS = json.loads((FOLDER / "answers.json").read_bytes())


@pytest.fixture(autouse=True)
def among_its_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FOLDER / "examples", tmp_path / "examples"))


def load(name):
    return gmcal.load(name, "margules.py" if "user_model" in str(name) else None)


def sections(page):
    """By heading, without the examples."""
    _, *parts = re.split("^## (.*)", re.sub("```.*?```", "", page, flags=re.S), flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def test_its_python_examples():
    # The default objective is now another, which moves this fit's RMSD from 0.0037 to 0.0039.
    page = PYTHON.replace("fit(system, seed=0)", 'fit(system, seed=0, objective="absolute")')
    examples = doctest.DocTestParser().get_doctest(page, {}, "python", None, 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert (failed, tried) == (0, PYTHON.count(">>>"))


@pytest.mark.parametrize("command", EXAMPLES)
def test_its_command_examples(qapp, tmp_path, command):
    words = shlex.split(command)[1:]
    assert main(words) == 0
    for flag in {"--out", "--report"} & set(words):
        assert (tmp_path / "examples" / words[words.index(flag) + 1]).exists()


def test_import_and_every_flag_and_view_that_it_names(tmp_path, capsys):
    (tmp_path / "paper.xml").write_text(made_up([(0.1, 0.8, 0.05, 0.05)]))
    assert main(["import", str(tmp_path / "paper.xml"), "--out", "made"]) == 0
    assert list(tmp_path.glob("examples/made/*.xlsx"))
    for command, text in sections(COMMANDS).items():
        with pytest.raises(SystemExit):
            main([command, "--help"])
        named = set(re.findall("--[a-z][a-z-]+", text))
        named |= {"--model-file"} if command != "combine" else set()
        assert named <= set(re.findall("--[a-z-]+", capsys.readouterr().out)), command
    assert set(ANSWERS["views"]) <= {view.name for view in all_views()}


@pytest.mark.parametrize("command", ANSWERS["commands"])
def test_its_statuses_and_json_keys(qapp, capsys, command):
    then = ANSWERS["commands"][command]
    assert main(shlex.split(command)) == then["status"]
    if "--json" in command:
        now = shape([json.loads(line) for line in capsys.readouterr().out.splitlines()])
        assert set(then["shape"]) - now == set()


def test_those_commands_show_every_key_that_it_lists():
    paths = (path for then in ANSWERS["commands"].values() for path in then["shape"])
    shown = {key for path in paths for key in re.split("[/:]", path)}
    first_cells = re.findall(r"^\| (`[a-z].*?) \|", COMMANDS.partition("## check")[2], re.M)
    in_braces = re.findall(r"`\{([a-z][^`]*)\}`", COMMANDS)
    listed = set(re.findall(r"\w+", " ".join(first_cells + in_braces)))
    assert len(listed) > 40 and listed - shown == set()


def test_every_attribute_that_it_names():
    system = load("ternary_nrtl_incoherent.xlsx")
    sound, feed = load("ternary_nrtl_coherent.xlsx"), [0.2, 0.4, 0.4]
    settings = gmcal.FitSettings(("tau23",), (("tau23", 0, 9),), "absolute", (("tie-lines", 1),))
    with pytest.raises(gmcal.InputError) as refusal:
        gmcal.load("missing.xlsx")
    report, ternary = gmcal.check(system), gmcal.phase_diagram(sound)
    binary = gmcal.phase_diagram(load("binary_closed_loop.xlsx"))
    owners = {
        "load, check and save": [
            (report, "verdict rmsd findings to_dict"),
            (report.findings[0], "code severity message"),
            (refusal.value, "problems"),
        ],
        "System": [(system, "replace")],
        "Model": [(system.model, "values with_values")],
        "flash, flash_many and stability": [
            (gmcal.flash(sound, feed, temperature_K=300), "feed phases amounts"),
            (gmcal.flash_many(sound, [feed], temperature_K=300)[0], "feed phases amounts"),
            (
                gmcal.stability(sound, feed, temperature_K=300),
                "lower_bound distance at proved reason stable",
            ),
        ],
        "phase_diagram": [
            (ternary, "type gaps regions three_phase plait_points spinodal converged"),
            (ternary.regions[0], "binodal tie_lines"),
            (ternary.plait_points[0], "x stable"),
            (binary, "regions spinodal critical_points closed_loop converged"),
            (binary.regions[0], "temperature_K low high"),
            (binary.spinodal[0], "temperature_K low high"),
            (binary.critical_points[0], "kind temperature_K x1"),
        ],
        "fit": [
            (
                gmcal.fit(sound.replace(fit_settings=settings), seed=0, objective=None),
                "system report coherent standard_errors warnings to_dict",
            )
        ],
    }
    for heading, text in sections(PYTHON).items():
        names = [(owner, name) for owner, each in owners[heading] for name in each.split()]
        assert {name for _, name in names} == set(re.findall(r"`\.(\w+)", text)), heading
        assert [name for owner, name in names if not hasattr(owner, name)] == []
    assert all(hasattr(gmcal, name) for name in re.findall(r"gmcal\.(\w+)", PYTHON))
    assert ternary.regions[0].tie_lines.shape[1:] == (2, 3) and len(ternary.gaps[1, 2]) == 1
    assert ternary.three_phase.shape[1:] == (3, 3) and ternary.spinodal[0].shape[1] == 3


def test_every_field_and_argument_that_it_names():
    line = gmcal.TieLine(first=(0.1, 0.9), second=(0.9, 0.1), temperature_K=300, calculated=None)
    fields = {
        "components": ("a", "b"),
        "model": gmcal.Model.of("NRTL", 2, "A/T", A12=1),
        "temperature_K": None,
        "tie_lines": (line,),
        "pairs": {"1-2": "partially miscible"},
        "molar_masses": (18, 46),
        "source": "Made up.",
        "temperature_range_K": (280, 320),
        "search_margin_K": 5,
        "fit_settings": gmcal.FitSettings(free=("A12",), bounds=(), objective=None, weights=()),
    }
    first_cells = re.findall(r"^\| (`.*?) \|", sections(PYTHON)["System"], re.M)
    assert set(fields) == set(re.findall(r"\w+", " ".join(first_cells)))
    system = gmcal.System(**fields)
    assert {name: getattr(system, name) for name in fields} == fields
    saved = gmcal.save(system=system, path="a.xlsx")
    assert gmcal.check(system=gmcal.load(path=saved, model_file=None)).rmsd is not None


@pytest.mark.parametrize(
    ("name", "size", "form", "defaults"),
    [
        ("NRTL", 3, None, {"tau12": 0, "tau21": 0, "alpha12": 0.2}),
        ("NRTL", 2, None, {"A12": 0}),
        ("NRTL", 2, "a+b/T", {"a12": 0, "b12": 0}),
        ("NRTL", 2, "extended", {"a12": 0, "b12": 0, "e12": 0, "f12": 0, "alphaT12": 0}),
        ("NRTL", 2, "quadratic", {"A12": 0, "B12": 0, "C12": 0}),
        ("F-NRTL", 3, "constant", {"F1": 1}),
        ("UNIQUAC", 3, None, {"tau12": 1, "r1": 1, "q1": 1, "qp1": 1, "z": 10}),
        ("Wilson", 3, None, {"A12": 0, "v1": 1}),
    ],
)
def test_its_parameters_and_their_defaults(name, size, form, defaults):
    values = gmcal.Model.of(name, size, *[form] * bool(form)).values
    assert {key: values[key] for key in defaults} == defaults


@pytest.mark.parametrize("name", ANSWERS["workbooks"])
def test_its_workbooks_open_whole(name):
    assert json.loads(json.dumps(held(load(name)))) == ANSWERS["workbooks"][name]


def numbers(sheet):
    cells = (cell for row in sheet.iter_rows() for cell in row)
    return {c.coordinate: c.value for c in cells if isinstance(c.value, int | float)}


@pytest.mark.parametrize("name", ANSWERS["workbooks"])
def test_a_system_that_needs_nothing_new_is_written_in_the_same_cells(name):
    """GMcal reads the first sheet alone, by the address of each cell."""
    then = openpyxl.load_workbook(name)
    now = openpyxl.load_workbook(gmcal.save(load(name).replace(path=None), "new.xlsx"))
    assert now.sheetnames == then.sheetnames
    assert dict(now["System"].iter_rows(values_only=True))["Format version"] == 1
    assert numbers(now.worksheets[0]) == pytest.approx(numbers(then.worksheets[0]), rel=1e-14)
