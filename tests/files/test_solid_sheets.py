"""Solids, solubilities and vapours in the workbook."""

from dataclasses import replace

import openpyxl
import pytest

import gmcal
from gmcal.errors import InputError
from gmcal.files import exports
from gmcal.files.cells.solids import solid_named
from gmcal.files.tables import merged
from gmcal.models import Model
from gmcal.system import Solid, System, TieLines, VapourPressure
from gmcal.system.beside import boiling_tie_lines
from gmcal.system.isotherms import join_isotherms
from gmcal.system.reordering import reordered
from tests.files.format_2 import SOLIDS, SYSTEMS

NAMES = ("water", "ethanol", "sodium sulfate")
HEADINGS = ("Name", "x1", "x2", "x3", "Melting point (°C)", "Heat of fusion (kJ/mol)", "g/RT")


def by_hand(tmp_path, **sheets):
    path = gmcal.save(System(NAMES, Model.of("NRTL", 3), 298.15), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(path)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return gmcal.load(path)


def test_sheets_filled_in_by_hand_are_read_and_outlast_an_edit(tmp_path):
    system = by_hand(
        tmp_path,
        S=[["Solids"], HEADINGS, ["Ice", 1, None, None, 0, 6.01], ["Glauber", 10, 0, 1]],
        A=[
            ["Measurement", "saturation points"],
            ["Solid", "glauber"],
            ["T (°C)", "x1", "x2"],
            [25, 0.9, 0.08],
        ],
        B=[
            ["Measurement", "tie-lines"],
            ["x1", "x2", "x3", "x1", "x2", "x3", "Solid", "P (bar)", "y1", "y2"],
            [0.9, 0.05, 0.05, 0.6, 0.39, 0.01, "Na2SO4", 1.2, 0.3, 0.7],
            [0.9, 0.06, 0.04, 0.7, 0.28, 0.02],
        ],
    )
    assert system.solids == (
        Solid("Ice", (1, 0, 0), melting_K=273.15, fusion_J_mol=6010),
        Solid("Glauber", (10 / 11, 0, 1 / 11)),
        Solid("Na2SO4", (0, 0, 1)),
    )
    (points,) = system.series
    assert (points.solid, points.temperature_K, points.x3) == ("Glauber", (298.15,), (0.02,))
    beside = [(row.solid, row.pressure_kPa, row.vapour) for row in system.tables[0].rows]
    assert beside == [("Na2SO4", 120, (0.3, 0.7, 0)), ("", None, None)]
    edited = system.with_rows(system.tables[0].rows[::-1]).replace(
        solids=[*system.solids[:2], replace(system.solids[2], gibbs=-2.5)]
    )
    assert gmcal.load(gmcal.save(edited, system.path)) == edited


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (["salt", 0.5, 0, 0.2], r"S!B3:D3.*add up to 0.7"),
        (["salt", 0, -1, 2], r"S!C3: expected an amount"),
        (["salt"], r"S!B3:D3.*add up to 0,"),
        ([None, 0, 0, 1], r"S!A3: expected a solid's name"),
        (["salt", 0, 0, 1, 800], r"S!E3:F3.*needs a heat of fusion"),
        (["salt", 0, 0, 1, -300, 20], r"S!E3: expected a temperature above"),
        (["salt", 0, 0, 1, 800, 20, -3], r"S!E3:G3.*both a g and a melting point"),
        (["salt", 0, 0, 1, None, None, "low"], r"S!G3: expected g"),
        (["pepper", 0, 0, 1], r"A!B2: expected a solid of the Solids sheet \(pepper\)"),
    ],
)
def test_an_impossible_solid_is_refused_by_its_cell(row, said, tmp_path):
    points = [["Measurement", "saturation points"], ["Solid", "salt"], ["T (K)", "x1", "x2"]]
    with pytest.raises(InputError, match=said):
        by_hand(tmp_path, S=[["Solids"], HEADINGS, row], A=[*points, [300, 0.9, 0.05]])


@pytest.mark.parametrize(
    ("name", "amounts"),
    [
        ("Na2SO4·10H2O", (10, 0, 1)),
        ("Na₂SO₄ • 7 H₂O", (7, 0, 1)),
        ("Na2SO4.H2O", (1, 0, 1)),
        ("Na2SO4.0.5H2O", (1, 0, 2)),
        ("sodium sulfate decahydrate", (10, 0, 1)),
        ("Na2SO4 (s)", (0, 0, 1)),
        ("ice", (1, 0, 0)),
        ("NaCl·2H2O", None),
    ],
)
def test_a_solid_s_name_gives_its_composition(name, amounts):
    solid = solid_named(name, NAMES)
    assert (solid and solid.composition) == (
        amounts and pytest.approx([n / sum(amounts) for n in amounts])
    )


def test_a_vapour_keeps_its_meaning_on_either_basis(tmp_path):
    by_mass = SYSTEMS["solids_by_mass"]
    water = 0.55 / 18.015 / (0.55 / 18.015 + 0.45 / 60.1)
    assert boiling_tie_lines(by_mass.showing_isotherm(0))[0].y1 == pytest.approx([water])
    assert by_mass.series[1].y1[0] == pytest.approx(0.6 / 18.015 / (0.6 / 18.015 + 0.4 / 60.1))
    shown_by_mass = SYSTEMS["solids"].replace(basis="mass")
    found = gmcal.load(gmcal.save(shown_by_mass, tmp_path / "a.xlsx"))
    assert boiling_tie_lines(found.showing_isotherm(0))[0].y1 == pytest.approx([0.55])


def test_reordering_joining_and_merging_carry_solids_and_vapours():
    system = SYSTEMS["solids"]
    turned = reordered(system, (2, 0, 1))
    assert turned.solids[1].composition == (1 / 11, 10 / 11, 0)
    assert (turned.tables[1].rows[0].vapour, turned.series[1].y2) == ((0, 0.55, 0.45), (0.6, None))
    cold, hot = system.isotherms()
    waiting = [Solid(solid.name, solid.composition) for solid in system.solids]
    assert join_isotherms([cold.replace(solids=waiting), hot.with_series(cold.series)]) == system
    bare = system.replace(data=[TieLines(None, system.tables[0].rows[:1])], solids=())
    rest = reordered(system.with_rows(system.tables[0].rows[1:]), (2, 0, 1))
    assert merged(bare, rest) == system
    with pytest.raises(InputError, match="different compositions"):
        merged(bare.replace(solids=[Solid("salt", (0, 1, 0))]), rest)


def test_the_exported_tables_hold_the_solids_the_vapours_and_the_series():
    model = Model.of("NRTL", 3, tau12=2.5, tau21=0.3, tau13=-1, tau23=3, tau32=3)
    hydrate = replace(SOLIDS[1], gibbs=-1.25)
    system = SYSTEMS["solids_by_mass"].replace(
        model=model,
        solids=(SOLIDS[0], hydrate, SOLIDS[2]),
        vapour_pressures=[VapourPressure("Antoine", (7.2, 1730, -40), "kPa")] * 3,
    )
    report = exports.judged(system, lookup=False)
    solids = exports.TABLES["parameters"](report).blocks[-1]
    assert [row[0] for row in solids.rows] == ["salt", "=hydrate", "ice"]
    assert [getattr(cell, "digits", cell) for cell in solids.rows[2][4:]] == [
        "–",
        "–",
        "273.15",
        "6010.0",
    ]
    table = exports.TABLES["tie-lines"](report)
    rows = [[getattr(c, "digits", c) for c in row] for block in table.blocks for row in block.rows]
    assert ["2", "298.15", "salt"] in rows
    assert ["1", "361.2", "101.3", "0.55", "0.45", "0", "=hydrate"] in rows
    assert rows[-3][:4] == ["308.00", "0.7", "0.20", "0.10"]
    assert rows[-2][:8] == ["365", "100", "0.9", "0.02", "0.08", "0.6", "0.4", "0"]
    assert all("361.2" in exports.typeset(table, name) for name in exports.TABLE_FORMATS)
