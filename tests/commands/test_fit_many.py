"""`gmcal fit` of a folder, and of every model."""

import csv
import json

import pytest

import gmcal
from gmcal.cli import fit_folder, main
from gmcal.fitting import contest
from gmcal.models import equations
from tests.fitting.test_compare import TRUTH, generated


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "systems").mkdir()
    for name in ("a", "c"):
        gmcal.save(generated(TRUTH), folder / f"{name}.xlsx")
    (folder / "b.xlsx").write_bytes(b"PK not a workbook")
    (folder / "paper.pdf").write_bytes(b"%PDF")
    return folder


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


def summary(folder):
    with (folder / "fitted" / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["file"]: row["verdict"] for row in csv.DictReader(file)}


def test_a_folder_is_fitted_in_other_processes_past_a_bad_file(folder, capsys, monkeypatch):
    monkeypatch.setattr(fit_folder, "core_count", lambda: 2)
    before = contents(folder)
    assert main(["fit", str(folder), "--json", "--no-lookup"]) == 2
    out, err = capsys.readouterr()
    lines = {line["input"][-6:]: line for line in map(json.loads, out.splitlines())}
    assert "error" in lines["b.xlsx"] and "paper.pdf" in err
    assert summary(folder) == {"a.xlsx": "coherent", "b.xlsx": "not fitted", "c.xlsx": "coherent"}
    fitted = gmcal.load(lines["c.xlsx"]["file"]).model
    assert fitted.values == pytest.approx(TRUTH.values, abs=0.01)
    assert contents(folder) == before


def test_an_interrupted_folder_goes_on_and_loses_nobodys_work(folder, capsys, monkeypatch):
    (folder / "b.xlsx").unlink()
    result, calls = gmcal.fit(generated(TRUTH), lookup=False), []

    def fit(system, *_):
        calls.append(system.path[-6:])
        if len(calls) == 2:
            raise KeyboardInterrupt
        return result

    monkeypatch.setattr(fit_folder, "core_count", lambda: 1)
    monkeypatch.setattr(fit_folder, "fit", fit)
    command = ["fit", str(folder), "--no-lookup"]
    assert main(command) == 130 and summary(folder) == {"a.xlsx": "coherent"}
    with (folder / "fitted" / "gmcal-journal.jsonl").open("a") as journal:
        journal.write('\n{"file": "c.xl')
    assert main(command) == main(command) == 0
    assert calls == ["a.xlsx", "c.xlsx", "c.xlsx"] and len(summary(folder)) == 2
    assert capsys.readouterr().out.splitlines()[-1].startswith("c.xlsx  a + b + c   Margules")
    # A changed input is fitted again.
    gmcal.save(generated(TRUTH, 0.01), folder / "a.xlsx")
    assert main(command) == 0 and calls[3:] == ["a.xlsx"]
    # So is everything under other flags, but a result that was edited stays.
    (edited := folder / "fitted" / "c.xlsx").write_bytes(b"my notes")
    assert main([*command, "--seed", "1"]) == 2 and calls[4:] == ["a.xlsx"]
    assert edited.read_bytes() == b"my notes"


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("{0} --out {0}/.", "would replace the inputs"),
        ("{0} --out {0}/all.xlsx", "must be a folder"),
        ("{0} {0}/a.xlsx", "but not both"),
        ("{0} --model NRLT", "no model 'NRLT'"),
        ("{0}/a.xlsx", "--out OUT.xlsx"),
    ],
)
def test_a_mistake_in_the_command_writes_nothing(folder, capsys, words, said):
    before = sorted(folder.iterdir())
    assert main(["fit", *(word.format(folder) for word in words.split())]) == 2
    assert said in capsys.readouterr().err and sorted(folder.iterdir()) == before


@pytest.mark.thorough
def test_comparing_recommends_the_model_that_made_the_data(folder, capsys, monkeypatch):
    few = {name: equations()[name] for name in ("NRTL", "Wilson", "Margules", "NRTL-Wohl")}
    monkeypatch.setattr(contest, "equations", lambda: few)
    out = folder / "best.xlsx"
    words = ["fit", str(folder / "a.xlsx"), "--compare", "--json", "--no-lookup", "--out", str(out)]
    assert main(words) == 0
    found = json.loads(capsys.readouterr().out)
    rows = {row["name"]: row for row in found["models"]}
    assert found["recommended"] == gmcal.load(out).model.name == "Margules"
    assert [row["free_parameters"] for row in rows.values()] == [6, 6, 9, 10]
    assert rows["Margules"]["left_out_rmsd"] < 1e-4 < rows["NRTL"]["left_out_rmsd"]
    assert max(rows["NRTL-Wohl"]["rmsd"], rows["NRTL, α free"]["rmsd"]) < rows["NRTL"]["rmsd"]
    assert list(found["skipped"]) == ["Wilson"] and not found["failed"]
