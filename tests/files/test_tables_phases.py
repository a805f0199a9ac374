"""Tables with a vapour or a solid, as papers print them."""

import pytest

import gmcal
from gmcal.files.tables import Unsettled, merged
from gmcal.files.tables.blocks import find_blocks
from gmcal.files.tables.grid import grid_of_text
from gmcal.files.tables.solids import region_of
from gmcal.system import Solid
from tests.files.test_tables import read

OF = "acetone (1) + chloroform (2) + methanol (3)"
X, Y = [(0.2, 0.3, 0.5), (0.5, 0.3, 0.2)], [(0.25, 0.35, 0.4), (0.5, 0.23, 0.27)]
ISOBARS = {
    "two fractions and gammas": f"""Table 4. (Vapor + liquid) equilibrium of {OF} at 101.3 kPa
T/K x1 x2 y1 y2 γ1 γ2 γ3
330.5 0.2 0.3 0.25 0.35 0.98 1.31 1.15
331.2 0.5 0.3 0.5 0.23 0.93 0.85 1.72""",
    "three fractions and no caption": """x1,x2,x3,y1,y2,y3,T (K),P (bar)
-,-,-,-,-,-,-,-
0.2,0.3,0.5,0.25,0.35,0.4,330.5,1.013
0.5,0.3,0.2,0.5,0.23,0.27,331.2,1.013""",
    "beside a model": f"""VLE of {OF}, p = 101.3 kPa
t/°C\tx1\tx2\ty1\ty2\tTcalc/K\ty1 calc\ty2 calc\tΔy1
57.35\t0.2\t0.3\t0.25\t0.35\t330.4\t0.26\t0.34\t0.01
58.05\t0.5\t0.3\t0.5\t0.23\t331.1\t0.51\t0.22\t0.01""",
    "x for both phases": f"""Table 1. {OF} at 101.3 kPa
Vapour phase Liquid phase
T/K x1 x2 x1 x2
330.5 0.25 0.35 0.2 0.3
331.2 0.5 0.23 0.5 0.3""",
}


def rows_of(series, phase="liquid"):
    return [pytest.approx(row) for row in series.fractions(phase).tolist()]


@pytest.mark.parametrize("form", ISOBARS)
def test_a_ternary_isobar(form):
    (vle,) = read(ISOBARS[form], temperature_K=None).series
    assert (vle.kind, vle.temperature_K) == ("ternary VLE", (330.5, 331.2))
    assert (vle.pressure_kPa, X, Y) == ((101.3, 101.3), rows_of(vle), rows_of(vle, "vapour"))


def test_isotherms_and_isobars_under_their_own_lines_are_kept_apart():
    rows = "{} 0.2 0.3\n{} 0.5 0.3\n".format
    isobars = read(
        f"Table 2. Boiling points of {OF} at 50 and 101.3 kPa\nT/K x1 x2\n"
        f"P = 50 kPa\n{rows(311, 312)}P = 101.3 kPa\n{rows(330, 331)}"
    ).series
    assert [(s.name, s.temperature_K, s.y1) for s in isobars] == [
        ("VLE at 50 kPa", (311, 312), (None, None)),
        ("VLE at 101.3 kPa", (330, 331), (None, None)),
    ]
    isotherms = read(f"{OF}\np/kPa x1 x2\nT = 303.15 K\n{rows(33, 31)}T = 313.15 K\n{rows(51, 48)}")
    assert [(s.name, s.pressure_kPa) for s in isotherms.series] == [
        ("VLE at 303.15 K", (33, 31)),
        ("VLE at 313.15 K", (51, 48)),
    ]


def test_a_salt_free_fraction_is_converted_or_asked_about():
    text = """VLE of ethanol (1) + water (2) + calcium chloride (3) at 100 kPa
x3 x1′ y1 T/K
0.05 0.2 0.66 356.1
0.05 0.6 0.79 353.0
x1′ is on a salt-free basis."""
    (vle,) = read(text).series
    assert (vle.x1, vle.x2, vle.y2, vle.y3) == ((0.19, 0.57), (0.76, 0.38), (0.34, 0.21), (0, 0))
    with pytest.raises(Unsettled, match="solvent alone"):
        read(text.replace("′", ""))


VLLE = "Table 3. VLLE of water (1) + 1-butanol (2) + hexane (3) at 101.3 kPa\n"
THREE_PHASES = {
    "y": """Organic phase Aqueous phase Vapour phase
T/K x1 x2 x1 x2 y1 y2
334.4 0.01 0.13 0.99 0.01 0.2 0.03
336.1 0.2 0.6 0.98 0.02 0.22 0.05""",
    "x": """Vapor phase Organic phase Aqueous phase
x1 x2 x3 x1 x2 x3 x1 x2 x3 Tb/K
0.2 0.03 0.77 0.01 0.13 0.86 0.99 0.01 0 334.4
0.22 0.05 0.73 0.2 0.6 0.2 0.98 0.02 0 336.1""",
    "spans": """\tOrganic\t\tAqueous\t\tVapour
T/K\tx1\tx2\tx1\tx2\tx1\tx2
334.4\t0.01\t0.13\t0.99\t0.01\t0.2\t0.03
336.1\t0.2\t0.6\t0.98\t0.02\t0.22\t0.05""",
    "a phase to a row": """T/K Phase x1 x2
334.4 organic 0.01 0.13
aqueous 0.99 0.01
vapour 0.2 0.03
336.1 organic 0.2 0.6
aqueous 0.98 0.02
vapour 0.22 0.05""",
}


@pytest.mark.parametrize("form", THREE_PHASES)
def test_two_liquids_and_their_vapour(form):
    _, row = read(VLLE + THREE_PHASES[form]).tables[0].rows
    assert (row.temperature_K, row.pressure_kPa, row.vapour) == (336.1, 101.3, (0.22, 0.05, 0.73))
    assert row.liquids == ((0.2, 0.6, 0.2), (0.98, 0.02, 0))


def test_a_vapour_s_basis_follows_its_letter():
    masses = 18.015, 74.12, 86.175
    by_mole = read(VLLE + THREE_PHASES["y"].replace("x", "w")).tables[0].rows[0]
    assert by_mole.vapour_by_mole(masses) == pytest.approx((0.2, 0.03, 0.77), abs=1e-4)
    by_mass = read(VLLE + THREE_PHASES["spans"].replace("x", "w")).tables[0].rows[0]
    assert (by_mass.by_mass, by_mass.vapour) == (True, (0.2, 0.03, 0.77))
    assert read(ISOBARS["x for both phases"].replace("x", "w")).given_series[0].vapour_by_mass


SALTED = "water (1) + ethanol (2) + sodium sulfate (3) at 298.15 K"
HYDRATE = "Na2SO4·10H2O"
SOLUBILITIES = {
    "formulas": f"""Table 1. Solubilities in {SALTED}
100 w2 100 w3 equilibrium solid phase
0 21.8 {HYDRATE}
35.1 2.3 {HYDRATE} + Na2SO4
60.2 0.4 Na2SO4""",
    "wet residues": f"""{SALTED}
Liquid phase Wet residue Solid phase
w2 w3 w2 w3
0 0.218 0 0.39 {HYDRATE}
0.351 0.023 0.1 0.6 {HYDRATE} + Na2SO4
0.602 0.004 0.2 0.7 Na2SO4""",
    "spans": f"""{SALTED}
Liquid\t\tWet residue\t\tSolid phase
w2\tw3\tw2\tw3
0\t0.218\t0\t0.39\t{HYDRATE}
0.351\t0.023\t0.1\t0.6\t{HYDRATE}+Na2SO4
0.602\t0.004\t0.2\t0.7\tNa2SO4""",
    "letters": f"""{SALTED}
No. w2 w3 solid
1 0 0.218 A
2 0.351 0.023 A + B
3 0.602 0.004 B
A = {HYDRATE}; B = Na2SO4.""",
    "regions": f"""{SALTED}
Region w2 w3
LSh 0 0.218
LSSh 0.351 0.023
LS 0.602 0.004
The hydrate is {HYDRATE}.""",
}


@pytest.mark.parametrize("form", SOLUBILITIES)
def test_solubilities_go_to_the_series_of_each_solid(form):
    system = read(SOLUBILITIES[form])
    assert [s.composition for s in system.solids] == [(10 / 11, 0, 1 / 11), (0, 0, 1)]
    hydrate, salt = system.given_series
    assert (hydrate.solid, hydrate.by_mass, salt.solid) == (HYDRATE, True, system.solids[1].name)
    assert (hydrate.x3, salt.x2) == ((0.218, 0.023), (0.351, 0.602))


REGIONS = f"""Table 2. Liquid-liquid-solid equilibria of {SALTED}
Region x1 x2 x3 x1 x2 x3
LL 0.93 0.04 0.03 0.80 0.195 0.005
LLS 0.92 0.02 0.06 0.70 0.298 0.002
LS 0.93 0 0.07{{0}}
LS 0.50 0.499 0.001{{0}}"""


@pytest.mark.parametrize("rest", ["", " - - -", " 0 0 1"])
def test_regions_part_tie_lines_from_solubilities(rest):
    system = read(REGIONS.format(rest))
    assert [row.solid for row in system.tables[0].rows] == ["", "sodium sulfate"]
    (points,) = system.series
    assert (points.solid, points.x2) == ("sodium sulfate", (0, 0.499))


def test_a_solid_is_not_kept_for_a_liquid_that_lacks_one_of_its_components():
    system = read(f"{SALTED}\nx1 x2 x3 solid\n0.93 0.04 0.03 {HYDRATE}\n0 0.99 0.01 {HYDRATE}")
    assert system.series[0].x1 == (0.93,)
    assert any("cannot form from it" in warning for warning in system.assumptions)


def test_a_solid_ends_only_the_rows_that_it_saturates():
    system = read(
        f"{SALTED}\nx1 x2 x1 x2 solid\n0.93 0.04 0.8 0.195\n0.92 0.02 0.7 0.298 {HYDRATE}"
    )
    assert [row.solid for row in system.tables[0].rows] == ["", HYDRATE]


def test_a_liquidus_asks_for_a_solid_that_nothing_names():
    text = "SLE of naphthalene (1) + toluene (2)\nx1 T/K\n0.29 298.2\n0.52 323.2"
    with pytest.raises(Unsettled, match="which solid"):
        read(text)
    with pytest.raises(Unsettled, match="neither a component"):
        read(text, solids=(("", "salt"),))
    (points,) = read(text, solids=(("", "1"),)).series
    assert (points.kind, points.solid, points.x1) == (
        "liquidus points",
        "naphthalene",
        (0.29, 0.52),
    )
    (brine,) = read("Solubility of NaCl (1) in water (2)\nT/K x1\n298 0.1\n323 0.102").series
    assert (brine.kind, brine.solid) == ("liquidus points", "NaCl")


@pytest.mark.parametrize(
    ("label", "liquids", "solids"),
    [
        ("LL", 2, ()),
        ("2L+1S", 2, ("S",)),
        ("1L1Sh", 1, ("Sh",)),
        ("L1L2S", 2, ("S",)),
        ("S + L", 1, ("S",)),
        ("LSS", 1, ("S", "S′")),
        ("L + NaCl", 1, ("NaCl",)),
        ("—", 0, ()),
    ],
)
def test_labels_of_regions(label, liquids, solids):
    assert region_of(label) == (liquids, solids)


def test_a_pasted_solid_is_the_system_s_own_of_that_composition():
    names, own = ("sodium sulfate", "water", "ethanol"), Solid("thenardite", (1, 0, 0), -2.0)
    system = gmcal.System(names, gmcal.Model.of("NRTL", 3), 298.15, solids=[own])
    system = merged(system, read(REGIONS.format("")))
    assert (system.solids, system.series[0].x1) == ((own,), (0.07, 0.001))
    assert [system.tables[0].rows[1].solid, system.series[0].solid] == ["thenardite"] * 2


@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize(
    "name", ["sodium sulfate decahydrate", "salt <i>form I</i>", "α & β = A", "a &amp; b", "a | b"]
)
def test_no_row_is_lost_for_the_name_of_its_solid(name, place):
    rows = [f"{t} {x} " for t, x in ((283.15, 0.011), (293.15, 0.024), (303.15, 0.049))]
    rows = [row + (name if k == place else "Na2SO4") for k, row in enumerate(rows)]
    text = "\n".join(["Solubility of Na2SO4 (1) in water (2)", "T/K x1 Solid phase", *rows])
    (block,) = find_blocks(grid_of_text(text), (), ())
    assert block.values(1) == [283.15, 293.15, 303.15] and block.columns == [1, 2, 3]


def test_a_first_row_that_is_taken_for_words_is_named():
    rows = "the usual white form 283.15 0.201\nurea 293.15 0.243\nurea 303.15 0.288"
    (block,) = find_blocks(grid_of_text(f"Solubility of urea (1) in water (2)\n{rows}"), (), ())
    assert (block.rows, block.unread) == ([3, 4], [2])
