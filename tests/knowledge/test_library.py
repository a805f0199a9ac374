"""The library: whatever it is given, and whenever it is stopped, the index stays sound."""

import json
import sqlite3
import tarfile
import zipfile
from contextlib import closing

import pytest

import gmcal
from gmcal.cli import main
from gmcal.errors import Cancelled
from gmcal.files import library as papers
from gmcal.files import read_thermoml
from gmcal.files.library import archives
from gmcal.knowledge.miscibility import known_of
from gmcal.system import Component
from tests.knowledge.papers import density_paper, gap_paper, tie_line_paper, write_tgz
from tests.shared_data import ARCHIVE, needs_shared
from tests.systems import nrtl

pytestmark = pytest.mark.usefixtures("library")
ODD = ("first oddity", "second oddity")
LINES = [((0, 0.99, 0.01), (0, 0.02, 0.98)), ((0.1, 0.88, 0.02), (0.2, 0.08, 0.72))]
FILES = {
    "a/1.xml": tie_line_paper("10.0/1", ("ethanol", "water", "toluene"), LINES),
    "a/2.xml": gap_paper("10.0/2", ("toluene", "water"), 300),
    "a/3.xml": gap_paper("10.0/3", ("1-butyl-3-methylimidazolium hexafluorophosphate", "water")),
}


def add(tmp_path, files):
    return papers.add(write_tgz(tmp_path / "papers.tgz", files))


def counts(library):
    with closing(sqlite3.connect(library / "index.sqlite")) as index:
        assert index.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        assert not index.execute("PRAGMA foreign_key_check").fetchall()
        return [
            index.execute(f"SELECT count(*) FROM {t}").fetchone()[0]
            for t in ("papers", "systems", "facts")
        ]


@pytest.mark.parametrize("kind", ["tgz", "zip", "folder"])
def test_any_container_is_added_once(kind, tmp_path, library):
    path = (
        write_tgz(tmp_path / "papers.tgz", FILES) if kind == "tgz" else tmp_path / f"papers.{kind}"
    )
    for name, content in FILES.items():
        if kind == "zip":
            with zipfile.ZipFile(path, "a") as archive:
                archive.writestr(name, content)
        elif kind == "folder":
            (path / name).parent.mkdir(parents=True, exist_ok=True)
            (path / name).write_bytes(content)
    first, again = papers.add(path), papers.add(path)
    assert (first.new, again.new, again.known, counts(library)) == (3, 0, 3, [3, 3, 3])


def test_a_search_takes_any_name_and_saves_what_it_finds(tmp_path, capsys):
    add(tmp_path, FILES)
    assert [hit.doi for hit in papers.search(["7732-18-5", "methylbenzene"])] == [
        "10.0/2",
        "10.0/1",
    ]
    assert [hit.doi for hit in papers.search(["[bmim][PF6]"])] == ["10.0/3"]
    assert (
        main(["library", "search", "water", "EtOH", "--json", "--out", str(tmp_path / "out")]) == 0
    )
    (found,) = map(json.loads, capsys.readouterr().out.splitlines())
    assert gmcal.load(found["file"]).measured_ends.ravel() == pytest.approx(
        [x for t in LINES for e in t for x in e]
    )
    assert main(["library", "search", "no such thing"]) == 2


def test_a_revised_paper_takes_the_place_of_the_old(tmp_path, library):
    add(tmp_path, FILES)
    add(tmp_path, {"b.xml": density_paper("10.0/1", ODD)})
    assert counts(library) == [3, 2, 3] and not papers.search(["ethanol"])


def test_bad_members_are_named_and_nothing_is_written_by_its_path(tmp_path, library, monkeypatch):
    monkeypatch.setattr(archives, "MAX_MEGABYTES", 1)
    bad = {"cut.xml": FILES["a/1.xml"][:300], "other.json": b"[1]", "large.xml": b" " * 2_000_000}
    bad["entity.xml"] = b'<!DOCTYPE a [<!ENTITY b "c">]><DataReport>&b;</DataReport>'
    added = add(tmp_path, bad | {"../../outside.xml": FILES["a/2.xml"], "readme.txt": b"text"})
    assert added.new == 1 and sorted(line.split(":")[0] for line in added.skipped) == sorted(bad)
    assert not list(tmp_path.parent.parent.glob("outside.xml")) and not list(
        tmp_path.rglob("*.xml")
    )


def many(count):
    return {f"{k}.xml": gap_paper(f"10.0/{k}", ODD, 280 + k) for k in range(count)}


def test_an_interrupted_add_is_sound_and_can_be_finished(tmp_path, library):
    def stop(progress):
        if progress.papers >= 10:
            raise Cancelled

    path = write_tgz(tmp_path / "many.tgz", many(60))
    with pytest.raises(Cancelled):
        papers.add(path, stop)
    (kept,) = set(counts(library))
    added = papers.add(path)
    assert 10 <= kept < 60 and (added.known, added.new) == (kept, 60 - kept)


def test_an_archive_that_was_cut_short_says_so(tmp_path, library):
    path = write_tgz(tmp_path / "many.tgz", many(11) | {"noise.txt": bytes(range(256)) * 4000})
    path.write_bytes(path.read_bytes()[:-1500])
    with pytest.raises(gmcal.InputError, match="cut short"):
        papers.add(path)
    assert len(set(counts(library))) == 1


def test_a_damaged_index_says_how_to_rebuild_it_and_stops_no_check(tmp_path, library):
    add(tmp_path, FILES)
    (library / "index.sqlite").write_bytes(b"not a database" * 500)
    for attempt in (lambda: papers.search(["water"]), lambda: add(tmp_path, FILES)):
        with pytest.raises(gmcal.InputError, match="To rebuild it, delete"):
            attempt()
    report = gmcal.check(nrtl(2, 2, 0, 0, 0, 0).replace(components=("water", "ethanol", "")))
    assert [finding.code for finding in report.findings] == ["false-split", "no-library"]


def known(names, kelvins=298.15):
    (found,) = known_of(*map(Component, names), [kelvins])
    return found and (found.state, found.certainty, found.source)


def test_one_paper_is_a_warning_and_two_are_an_error(tmp_path):
    system = nrtl(2, 2, 0, 0, 0, 0).replace(components=(*ODD, ""))
    for doi, severity in (("10.0/a", "warning"), ("10.0/b", "error")):
        add(tmp_path, {"paper.xml": density_paper(doi, ODD)})
        (finding,) = gmcal.check(system).findings
        assert (finding.code, finding.severity) == (
            "false-split",
            severity,
        ) and doi in finding.message
    assert known(ODD, 310) is None


def test_papers_that_disagree_make_only_a_note(tmp_path):
    add(
        tmp_path,
        {"1.xml": density_paper("10.0/a", ODD, kelvins=302), "2.xml": gap_paper("10.0/b", ODD)},
    )
    assert known(ODD)[1] == "marginal"


def test_densities_that_skip_a_stretch_say_nothing(tmp_path):
    add(tmp_path, {"1.xml": density_paper("10.0/a", ODD, (0.02, 0.05, 0.6, 0.7, 0.8, 0.9))})
    assert known(ODD) is None


def test_a_lone_paper_does_not_overrule_the_table(tmp_path):
    add(tmp_path, {"1.xml": gap_paper("10.0/a", ("hexane", "p-xylene"))})
    assert known(("hexane", "p-xylene")) == ("miscible", "sure", "table")


@needs_shared
def test_a_paper_as_json_is_the_same_as_in_xml(tmp_path, library):
    with tarfile.open(ARCHIVE) as archive:
        for entry in archive:
            if "acs.jced.8b00937" in entry.name:
                (tmp_path / entry.name[8:]).write_bytes(archive.extractfile(entry).read())
            if len(files := list(tmp_path.glob("acs*"))) == 2:
                break
    first, second = map(read_thermoml, files)
    assert first == second and first.systems[0].system.substances[0].identity
    assert papers.add(tmp_path).new == 1
