"""Vapours and solids from ThermoML."""

import tarfile
from functools import cache

import numpy as np
import pytest

import gmcal
from gmcal.files.thermoml.document import parse
from gmcal.files.thermoml.importing import contents_of, write_workbooks
from gmcal.system import Solid
from tests.shared_data import ARCHIVE, SHARED, needs_shared, outside

T, P = ("Temperature, K", "", 0), ("Pressure, kPa", "", 0)
COMPOUNDS = (
    ("water", "H2O", "H2O/h1H2"),
    ("ethanol", "C2H6O", "C2H6O/c1-2-3/h3H,2H2,1H3"),
    ("sodium chloride", "ClNa", "ClH.Na/h1H;/q;+1/p-1"),
)
MASSES = np.array([18.0153, 46.0685, 58.4425])
SALTED = [("Liquid", 0), ("Crystal", 3)]
BOILING = [("Liquid", 0), ("Gas", 0)]
TWO = [("Liquid mixture 1", 0), ("Liquid mixture 2", 0)]


def x(compound, phase="Liquid"):
    return "Mole fraction", phase, compound


def _of(compound):
    return f"<RegNum><nOrgNum>{compound}</nOrgNum></RegNum>" * bool(compound)


def data_set(phases, columns, rows, compounds=(1, 2, 3), solvent=()):
    """The last column is the Property, and has the `solvent`."""
    *variables, (name, phase, compound) = columns
    parts = [f"<Component>{_of(k)}</Component>" for k in compounds]
    parts += [
        f"<Property><nPropNumber>1</nPropNumber><Property-MethodID><G><ePropName>{name}</ePropName>"
        f"</G>{_of(compound)}</Property-MethodID><PropPhaseID><ePropPhase>{phase}</ePropPhase>"
        f"</PropPhaseID><Solvent>{''.join(map(_of, solvent))}</Solvent></Property>"
    ]
    parts += [f"<PhaseID><ePhase>{phase}</ePhase>{_of(k)}</PhaseID>" for phase, k in phases]
    parts += [
        f"<Variable><nVarNumber>{n}</nVarNumber><VariableID><VariableType><e>{name}</e>"
        f"</VariableType>{_of(k)}</VariableID><VarPhaseID><eVarPhase>{phase}</eVarPhase>"
        "</VarPhaseID></Variable>"
        for n, (name, phase, k) in enumerate(variables)
    ]
    for *given, value in rows:
        cells = "".join(
            f"<VariableValue><nVarNumber>{n}</nVarNumber><nVarValue>{v}</nVarValue></VariableValue>"
            for n, v in enumerate(given)
        )
        parts.append(
            f"<NumValues>{cells}<PropertyValue><nPropNumber>1</nPropNumber>"
            f"<nPropValue>{value}</nPropValue></PropertyValue></NumValues>"
        )
    return f"<PureOrMixtureData>{''.join(parts)}</PureOrMixtureData>"


def paper(*sets):
    compounds = "".join(
        f"<Compound>{_of(k)}<sStandardInChI>InChI=1S/{inchi}</sStandardInChI><sCommonName>{name}"
        f"</sCommonName><sFormulaMolec>{formula}</sFormulaMolec></Compound>"
        for k, (name, formula, inchi) in enumerate(COMPOUNDS, 1)
    )
    return contents_of(parse(f"<DataReport>{compounds}{''.join(sets)}</DataReport>".encode()))


def only(contents):
    (found,) = contents.systems
    return found.system


N = np.array([0.7, 0.24, 0.06])
W = N * MASSES
_RATIO = "Solvent: {} ratio of component to other component of binary solvent"
OF_ETHANOL = {
    "Mole fraction": N[1],
    "Mass fraction": W[1] / W.sum(),
    "Solvent: Mole fraction": N[1] / N[:2].sum(),
    "Solvent: Mass fraction": W[1] / W[:2].sum(),
    _RATIO.format("Amount"): N[1] / N[0],
    _RATIO.format("Mass"): W[1] / W[0],
}
OF_SALT = {
    "Mole fraction": N[2],
    "Mass fraction": W[2] / W.sum(),
    "Molality, mol/kg": 1000 * N[2] / W[:2].sum(),
    "Mass ratio of solute to solvent": W[2] / W[:2].sum(),
    "Amount ratio of solute to solvent": N[2] / N[:2].sum(),
}


@pytest.mark.parametrize("solvent", OF_ETHANOL)
@pytest.mark.parametrize("solute", OF_SALT)
def test_every_measure_of_a_solubility_gives_the_same_liquid(solvent, solute):
    columns = [T, (solvent, "Liquid", 2), (solute, "Liquid", 3)]
    row = 298.15, OF_ETHANOL[solvent], OF_SALT[solute]
    system = only(paper(data_set(SALTED, columns, [row], solvent=(1, 2))))
    assert system.series[0].fractions()[0] == pytest.approx(N, abs=1e-5)
    assert system.solids == (Solid("sodium chloride", (0, 0, 1)),)


def test_two_molalities_are_for_a_kilogram_of_the_same_solvent():
    columns = [T, ("Solvent: Molality, mol/kg", "Liquid", 2), ("Molality, mol/kg", "Liquid", 3)]
    row = 298.15, *(1000 * N[1:] / W[0])
    system = only(paper(data_set(SALTED, columns, [row], solvent=(1, 2))))
    assert system.series[0].fractions()[0] == pytest.approx(N, abs=1e-5)


def test_a_liquidus_takes_its_eutectic_and_the_paper_s_melting_point():
    melt = "Solid-liquid equilibrium temperature, K", "Liquid", 0
    ice, both = [("Liquid", 0), ("Crystal", 1)], [*SALTED, ("Crystal", 1)]
    pure, fusion = [("Liquid", 0), ("Crystal", 0)], "Molar enthalpy of transition or fusion, kJ/mol"
    system = only(
        paper(
            data_set(pure, [("Normal melting temperature, K", "Crystal", 0)], [(273.15,)], [1]),
            data_set(pure, [(fusion, "Crystal", 0)], [(6.01,)], [1]),
            data_set(ice, [x(3), melt], [(0.02, 269.4)], (1, 3)),
            data_set(both, [("Eutectic temperature, K", "Crystal", 0)], [(252,)], (1, 3)),
            data_set(
                both, [("Eutectic composition: mole fraction", "Crystal", 3)], [(0.085,)], (1, 3)
            ),
        )
    )
    assert [(one.solid, one.temperature_K, one.x1) for one in system.series] == [
        ("water", (269.4, 252), (0.98, 0.915)),
        ("sodium chloride", (252,), (0.915,)),
    ]
    assert [(s.melting_K, s.fusion_J_mol) for s in system.solids] == [(273.15, 6010), (None, None)]


def test_what_cannot_be_taken_is_said():
    columns, rows = [T, x(2), x(3)], [(300, k / 10, 0.05) for k in range(5)]
    molar = "Amount concentration (molarity), mol/dm3", "Liquid", 3
    for sets, words in (
        (
            [data_set([("Liquid", 0), ("Crystal of intercomponent compound 1", 0)], columns, rows)],
            "hydrate",
        ),
        ([data_set(SALTED, [T, molar, x(2)], [(300, 1, 0.1)])], "densities"),
        ([data_set(SALTED, [P, *columns], [(9000, *rows[0])])], "above 2 MPa"),
        ([data_set(BOILING, columns, rows)], "no total pressure"),
        (
            [data_set(BOILING, [P, (P[0], "Gas", 2), *columns], [(90, 50, *rows[1])])],
            "partial pressure",
        ),
        ([data_set([("Liquid", 0), ("Crystal", k)], columns, rows) for k in (1, 3)], "two solids"),
    ):
        contents = paper(*sets)
        assert not contents.systems and words in contents.skipped[0]


def test_vle_spread_over_data_sets_join_the_tie_lines_unless_the_pressure_is_high():
    liquids = [(0.2, 0.01), (0.4, 0.02), (0.6, 0.005)]
    ends = [x(k, phase) for phase, _ in TWO for k in (1, 2)]
    boils = "Boiling temperature at pressure P, K", "Liquid", 0
    temperatures, y = (356.5, 354, 352), (0.55, 0.63, 0.7)
    low, high = paper(
        data_set(
            BOILING,
            [P, x(2), x(3), boils],
            [(100, *a, t) for a, t in zip(liquids, temperatures, strict=True)],
            (3, 2, 1),
        ),
        data_set(
            BOILING, [P, x(2, "Gas"), boils], [(100, *r) for r in zip(y, temperatures, strict=True)]
        ),
        data_set(BOILING, [T, x(2), x(3), P], [(470, *a, 2000 + 1000 * a[0]) for a in liquids]),
        data_set(TWO, [T, *ends], [(298.15, 0.9, 0.02, 0.3, 0.69)]),
    ).systems
    (vle,) = low.system.series
    assert low.system.components == ("water", "ethanol", "sodium chloride")
    assert (len(low.system.tie_lines), vle.name, vle.temperature_K) == (
        1,
        "VLE at 100 kPa",
        temperatures,
    )
    assert (vle.x2, vle.y2, vle.y3) == ((0.2, 0.4, 0.6), y, (0, 0, 0))
    assert low.system.vapour_pressures[2].kPa(373) < 1e-20
    (pressed,) = high.system.series
    assert (pressed.pressure_kPa, pressed.y1) == ((2200, 2400, 2600), (None,) * 3)
    assert "high pressure" in high.title


def test_a_binary_s_isotherm_at_high_pressure_is_kept_whole_beside_its_low_end():
    rows = [(450, 0.0, 930), (450, 0.1, 1400), (450, 0.5, 1900)]
    low, high = paper(data_set(BOILING, [T, x(2), P], rows, (1, 2))).systems
    assert [one.system.series[0].pressure_kPa for one in (low, high)] == [(930,), (930, 1400, 1900)]
    assert high.file_name == "water+ethanol_high_pressure.xlsx"


def test_three_phases_stay_together_where_only_some_vapours_were_analysed():
    phases, states = [*TWO, ("Gas", 0)], [(313.15, 1400), (313.15, 1900), (313.15, 2500)]
    columns = [T, P, *(x(k, phase) for phase, _ in TWO for k in (1, 2))]
    rows = [(*state, 0.9, 0.02 * k, 0.2 * k, 0.3) for k, state in enumerate(states, 1)]
    vapour = data_set(phases, [T, P, x(1, "Gas")], [(*states[1], 0.25)])
    given = only(paper(data_set(phases, columns, rows), vapour)).tables[0].rows
    assert [(row.pressure_kPa, row.vapour) for row in given] == [
        (1400, None),
        (1900, (0.25, 0.75, 0)),
        (2500, None),
    ]


def test_a_solid_named_beside_every_tie_line_is_left_out():
    columns = [T, *(x(k, phase) for phase, _ in TWO for k in (1, 2))]
    rows = [(298.15, 0.9, 0.02 * k, 0.2 * k, 0.98 - 0.2 * k) for k in (1, 2, 3)]
    contents = paper(data_set([*TWO, ("Crystal", 3)], columns, rows))
    assert (len(only(contents).tie_lines), only(contents).solids) == (3, ())
    assert "cannot saturate all" in contents.skipped[0]


@needs_shared
def test_vlle_and_vle_equal_the_extract():
    contents = contents_of(parse((SHARED / "thermoml" / "j.fluid.2011.11.025.xml").read_bytes()))
    system = contents.systems[1].system
    vlle, vle = outside("measured", "water_butanol_hexane_VLLE_VLE")["tables"]
    ours = [
        (r.temperature_K, *(phase[k] for k in (0, 2) for phase in (*r.liquids, r.vapour)))
        for r in system.tables[0].rows
    ]
    assert np.array(ours) == pytest.approx(np.array(vlle["rows"]), abs=2e-3)
    (series,) = system.series
    table = np.transpose([series.temperature_K, series.x1, series.x3, series.y1, series.y3])
    assert np.sort(table) == pytest.approx(np.sort(vle["rows"]), abs=2e-3)


@cache
def archived():
    wanted = (
        "j.fluid.2004.12.016.xml",
        "j.fluid.2005.06.027.xml",
        "je050265z.xml",
        "je200122b.xml",
    )
    found = {}
    with tarfile.open(ARCHIVE, "r|gz") as archive:
        for member in archive:
            if (name := member.name.rpartition("/")[2]) in wanted:
                found[name[:-4]] = contents_of(parse(archive.extractfile(member).read()))
    return found


@needs_shared
def test_three_phases_in_six_data_sets_make_one_system(tmp_path):
    written = write_workbooks(archived()["j.fluid.2004.12.016"], tmp_path).written
    (system,) = (gmcal.load(p) for p in written if p.name.startswith("methane+methylcyclohexane"))
    rows = system.tables[0].rows
    assert (system.temperature_K, len(rows), rows[1].pressure_kPa) == (275.5, 4, 1000)
    assert [phase[0] for phase in (*rows[1].liquids, rows[1].vapour)] == [
        0.102245,
        0.000265,
        0.991842,
    ]
    assert all(row.vapour and row.pressure_kPa for row in rows)


@needs_shared
@pytest.mark.parametrize(
    ("name", "solid", "count"),
    [
        ("je050265z", "cesium chloride", 6),
        ("j.fluid.2005.06.027", "dodecan-1-ol", 3),
        ("je200122b", "urea", 4),
    ],
)
def test_two_liquids_and_a_solid_stand_among_the_tie_lines(name, solid, count):
    rows = (row for found in archived()[name].systems for row in found.system.tables[0].rows)
    assert [row.solid for row in rows if row.solid] == [solid] * count
