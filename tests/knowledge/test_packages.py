"""gmcal's use of chemicals, thermo and SQLite: their units, their faults, threads and locks."""

import math
import sqlite3
import threading
from contextlib import closing
from pathlib import Path

import pytest
from chemicals import dippr, vapor_pressure
from thermo import unifac as theirs

import gmcal
from gmcal.files import library as papers
from gmcal.knowledge import constants, storage, unifac
from gmcal.knowledge.library import DamagedLibrary, connected, index_file
from gmcal.knowledge.names import chemical_of, identify
from gmcal.system import Component
from tests.knowledge.papers import gap_paper, write_tgz


def chemical(name):
    return identify(name).chemical


def test_each_table_of_vapour_pressures_is_read_as_the_package_reads_it():
    functions = {
        "DIPPR 101": lambda *k: dippr.EQ101(340, *k),
        "Antoine": lambda *k: vapor_pressure.Antoine(340, *k),
        "Antoine ln": lambda *k: vapor_pressure.Antoine(340, *k, base=math.e),
    }
    rows = constants._vapour_pressures(chemical("benzene").cas)
    assert {row[0] for row in rows} == set(functions)
    for equation, numbers, *_ in rows:
        ours = gmcal.system.VapourPressure(equation, tuple(numbers), "Pa", "K").kPa(340)
        assert 1000 * ours == pytest.approx(functions[equation](*numbers))
        assert ours == pytest.approx(66.1, rel=0.03)


@pytest.mark.parametrize(
    ("name", "boiling_K"),
    [("3-butenenitrile", 392), ("cyclopentylamine", 381), ("pyridine", 388), ("124-07-2", 512)],
)
def test_a_misprinted_vapour_pressure_is_not_offered(name, boiling_K):
    """The package's Landolt-Börnstein rows for these miss 1 atm by factors of 3 to 1,600."""
    cas = chemical(name).cas
    assert cas in vapor_pressure.Psat_data_Landolt_Antoine.index
    assert "Landolt-Börnstein" not in [row[-1] for row in constants._vapour_pressures(cas)]
    found = constants.vapour_pressure(chemical(name), (boiling_K, boiling_K))
    assert found is None or found.kPa(boiling_K) == pytest.approx(101.3, rel=0.1)


def test_a_volume_that_is_the_solids_says_so():
    assert "solid" in constants.constant(chemical("urea"), "molar volume").source
    assert "solid" not in constants.constant(chemical("glycerol"), "molar volume").source


def test_a_second_thread_waits_for_unifacs_parameters(monkeypatch):
    """thermo publishes the table empty and then fills it, and "no parameters" would be cached."""
    whole, is_half_loaded, has_answered = theirs.DOUFIP2016, threading.Event(), threading.Event()
    pair = chemical("ethanol").cas, chemical("water").cas

    def load():
        theirs.DOUFIP2016 = {}
        is_half_loaded.set()
        has_answered.wait(0.3)
        theirs.DOUFIP2016 = whole

    monkeypatch.delitem(vars(theirs), "DOUFIP2016")
    monkeypatch.setattr(theirs, "load_unifac_ip", load)
    first = threading.Thread(target=unifac._curves.__wrapped__, args=(*pair, 300))
    first.start()
    assert is_half_loaded.wait(60)
    curves = unifac._curves.__wrapped__(*pair, 300)
    has_answered.set()
    first.join()
    assert curves is not None


def test_thermos_database_is_not_left_open():
    for _ in range(2):
        assert unifac.groups_of(chemical("hexane").cas, "UNIFAC") == {1: 2, 2: 4}
        assert not vars(theirs.thread_local_storage)


def test_an_answer_that_cannot_be_put_in_place_leaves_no_file(library, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "replace", refuse)
    assert storage.remembered(abs)(-2) == 2 and not list(library.glob("cache/*"))


def test_the_library_can_be_read_while_much_is_being_added(library):
    library.mkdir()
    with connected(writing=True) as index:
        for number in range(50):
            index.execute("INSERT INTO papers (id, content) VALUES (?, ?)", (number, bytes(10**5)))
        with closing(sqlite3.connect(index_file(), timeout=0)) as reader:
            assert reader.execute("SELECT count(*) FROM papers").fetchone() == (0,)


def test_two_programs_may_both_start_a_library(library, monkeypatch):
    """The other one finishes just as this one begins to write."""
    library.mkdir()
    connect = sqlite3.connect

    class Overtaken(sqlite3.Connection):
        def executescript(self, script):
            with closing(connect(index_file())) as other:
                other.executescript(script)
            return super().executescript(script)

    monkeypatch.setattr(sqlite3, "connect", lambda file, **_: connect(file, factory=Overtaken))
    with connected(writing=True) as index:
        assert index.execute("SELECT count(*) FROM papers").fetchone() == (0,)


def test_a_fault_of_the_disk_is_no_reason_to_delete_the_library(library):
    library.mkdir()
    fault = sqlite3.OperationalError("disk I/O error")
    fault.sqlite_errorname = "SQLITE_IOERR_READ"
    with pytest.raises(gmcal.InputError, match="used now") as raised, connected(writing=True):
        raise fault
    assert not isinstance(raised.value, DamagedLibrary)


def test_names_that_are_not_utf_8_stop_nothing(library, tmp_path):
    files = {"caf\udce9.xml": gap_paper("", ("water", "hexane"))}
    assert papers.add(write_tgz(tmp_path / "papers.tgz", files)).new == 1
    with pytest.raises(gmcal.InputError, match="No compound"):
        papers.search(["w\udce4ter"])


def test_a_vapour_pressure_that_only_chemsep_has_gives_the_boiling_point():
    pure = constants.vapour_pressure(chemical_of(Component("dimethyl carbonate")), (330, 370))
    assert pure.source == "ChemSep" and pure.kPa(363.4) == pytest.approx(101.3, rel=0.03)
