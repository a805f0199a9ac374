"""`flash` at a pressure or with solids, and `azeotropes`."""

import json

import pytest

import gmcal
from gmcal.cli import main
from tests.phase_sweep import phase_case, phase_system


@pytest.fixture
def saved(tmp_path):
    return lambda system: str(gmcal.save(system, tmp_path / "system.xlsx"))


def test_a_saved_system_gives_its_azeotropes(saved, capsys):
    file = saved(phase_system("vapour_heterogeneous"))
    assert main(["azeotropes", file, "--pressure", "101.325", "--json"]) == 0
    ours, known = json.loads(capsys.readouterr().out), phase_case("vapour_heterogeneous")
    assert ours["obeys_index_rule"]
    for key in ("pure", "azeotropes"):
        assert [one["kind"] for one in ours[key]] == [one["kind"] for one in known[key]]
    assert main(["azeotropes", file, "--pressure", "101.325"]) == 0
    assert "64.06 °C  unstable node  water + ethanol + benzene" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["vapour_heterogeneous", "solid_hydrate"])
def test_a_flash_names_its_phases(saved, capsys, name):
    known = next(one for one in phase_case(name)["flashes"] if len(set(one["kinds"])) > 1)
    words = ["flash", saved(phase_system(name)), "--feed", ",".join(map(str, known["feed"]))]
    if known["pressure_kPa"]:
        words += ["--pressure", "101.325", "--temperature", str(known["temperature_K"] - 273.15)]
    assert main([*words, "--json"]) == main(words) == 0
    line, heading, *_ = capsys.readouterr().out.splitlines()
    assert sorted(json.loads(line)["kinds"]) == sorted(known["kinds"])
    assert all(kind in heading for kind in known["kinds"])


def test_a_vapour_pressure_is_looked_up_and_said_or_else_named_as_missing(saved, capsys):
    system = phase_system("vapour_saddle").replace(vapour_pressures=())
    assert main(["azeotropes", saved(system), "--pressure", "101.325"]) == 0
    said = capsys.readouterr()
    assert "4 azeotropes" in said.out and "vapour pressure of acetone is from" in said.err
    unknown = system.replace(components=("acetone", "chloroform", "my solvent"))
    assert main(["azeotropes", saved(unknown), "--pressure", "101.325"]) == 2
    assert "vapour pressure of my solvent" in capsys.readouterr().err
