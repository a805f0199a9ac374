"""Names, families and constants, against the packages' own answers and against handbook values."""

import chemicals
import pytest

import gmcal
from gmcal.knowledge import constants, storage
from gmcal.knowledge.families import family_of
from gmcal.knowledge.handbook import rows
from gmcal.knowledge.ionic import ionic_liquid
from gmcal.knowledge.names import chemical_of, completions, identify
from gmcal.models import Model
from gmcal.system import Component, System, TieLine, VapourLiquid, VapourPressure
from tests.files.grids import grid_of, system_sheet, write_xlsx
from tests.systems import case_system

ETHANOL = "LFQSCWFLJHTTHZ-UHFFFAOYSA-N"
LINES = [
    TieLine((0.01, 0.98, 0.01), (0.03, 0.02, 0.95)),
    TieLine((0.05, 0.94, 0.01), (0.2, 0.1, 0.7)),
]


@pytest.mark.parametrize(
    "name",
    ["ethanol", "Ethyl Alcohol", "EtOH", " ethanol (2)", "64-17-5", ETHANOL, f"InChIKey={ETHANOL}"],
)
def test_a_compound_by_any_of_its_names(name):
    match = identify(name)
    assert (match.chemical.cas, match.doubt) == ("64-17-5", "")
    assert match.chemical.description == "ethanol, C₂H₆O, 46.07 g/mol"


@pytest.mark.parametrize(
    "name",
    ["n-hexane", "butan-1-ol", "water", "sulfolane", "2-furaldehyde", "sodium chloride", "toluene"],
)
def test_the_lists_are_read_as_the_package_reads_them(name):
    theirs, ours = chemicals.search_chemical(name), identify(name).chemical
    assert (ours.cas, ours.key, ours.molar_mass) == (theirs.CASs, theirs.InChI_key, theirs.MW)


@pytest.mark.parametrize(
    "name",
    [
        "",
        "A",
        "B",
        "C",
        "I",
        "solvent",
        "oil",
        "component 1",
        "Solute B",
        "3",
        "IL",
        "no such",
        "\t\0",
    ],
)
def test_a_placeholder_matches_nothing(name):
    assert identify(name) is None


@pytest.mark.parametrize("name", ["butanol", "xylene", "spirit", "PEG"])
def test_a_doubtful_match_is_shown_and_not_used(name):
    assert identify(name).doubt and chemical_of(Component(name)) is None
    report = gmcal.check(System((name, "water"), Model.of("NRTL", 2, A12=100, A21=100)))
    (note,) = (f for f in report.findings if f.code == "doubtful-name")
    assert report.beliefs[0, 1].state == "unknown"
    yes, no = (remedy.system.substances[0] for remedy in note.remedies)
    assert chemical_of(yes) == identify(name).chemical and chemical_of(no) is None


def test_an_identity_beats_a_name_and_goes_with_it():
    assert chemical_of(Component("benzene", ETHANOL)).name == "ethanol"
    assert chemical_of(Component("benzene", "AAAAAAAAAAAAAA-UHFFFAOYSA-N")) is None
    system = System(model=Model.of("NRTL", 2), substances=[Component("x", ETHANOL), Component("y")])
    assert system.replace(components=("A", "y")).substances[0] == Component("A")


def test_completion_offers_the_usual_names_first():
    assert "ethanol" in completions("Eth")[:4] and completions("zzzz") == []


@pytest.mark.parametrize(
    ("name", "family", "carbons"),
    [
        ("2,2,4-trimethylpentane", "alkane", 8),
        ("cyclohexene", "alkene", 6),
        ("naphthalene", "aromatic", 10),
        ("benzyl alcohol", "alcohol", 7),
        ("m-cresol", "phenol", 7),
        ("2-butoxyethanol", "glycol ether", 6),
        ("glycerol", "polyol", 3),
        ("ethyl formate", "ester", 3),
        ("gamma-butyrolactone", "lactone", 4),
        ("dimethyl carbonate", "carbonate", 3),
        ("hexanoic acid", "acid", 6),
        ("cyclohexanone", "ketone", 6),
        ("nitrobenzene", "nitro", 6),
        ("aniline", "aniline", 6),
        ("perfluorohexane", "fluorocarbon", 6),
        ("sodium acetate", "salt", 2),
        ("ethyl lactate", "", 5),
        ("pyridine", "", 5),
        ("propargyl alcohol", "", 3),
        ("n,n-dimethylacetamide", "", 4),
    ],
)
def test_families(name, family, carbons):
    found = family_of(identify(name).chemical.smiles)
    assert (found.name, found.carbons) == (family, carbons)


def test_ionic_liquids_by_their_long_and_short_names():
    names = (
        "1-butyl-3-methylimidazolium hexafluorophosphate",
        "[bmim][PF6]",
        "[C4MIm][PF6]",
        "[C4C1im]PF6",
    )
    assert len({ionic_liquid(name).signature for name in names} - {""}) == 1
    assert ionic_liquid("[P6,6,6,14][NTf2]").chains == (14, 6, 6, 6)
    assert ionic_liquid("trihexyl(tetradecyl)phosphonium chloride").chains == (14, 6, 6, 6)
    assert not any(
        map(ionic_liquid, ("ammonium sulfate", "tetraethylammonium chloride", "imidazole"))
    )


def test_every_compound_of_the_table_is_known_beyond_doubt():
    named = [s.name for row in rows() for side in row.sides for s in side if s.sizes is None]
    assert [name for name in named if not chemical_of(Component(name))] == []


def test_the_constants_of_ethanol_are_the_handbooks():
    chemical = identify("ethanol").chemical
    found = constants.all_constants(chemical)
    wanted = [46.07, 2.1055, 1.972, 58.7, 514, 6200, 0.645, 159, 4950]
    assert [constant.value for constant in found.values()] == pytest.approx(wanted, rel=0.02)
    assert all(constant.source for constant in found.values())
    assert constants.vapour_pressure(chemical, (330, 360)).kPa(351.44) == pytest.approx(
        101.3, rel=0.01
    )


def test_an_answer_is_kept_on_disk_and_a_spoilt_one_is_computed_again(library):
    calls = []

    def double(number):
        calls.append(number)
        return 2 * number

    assert [storage.remembered(double)(4) for _ in range(2)] == [8, 8] and calls == [4]
    next(library.glob("cache/*.json")).write_text("{")
    assert storage.remembered(double)(4) == 8 and calls == [4, 4]


def uniquac(*names, **values):
    return System(names, Model.of("UNIQUAC", 3, **values), 298.15, LINES)


def test_uniquac_takes_r_and_q_from_the_names_and_saves_them_with_their_source(tmp_path):
    system = gmcal.check(uniquac("ethanol", "water", "toluene", tau23=0.1, r3=4.0, q3=3.0)).system
    sizes = [system.model.values[name] for name in ("r1", "q1", "qp1", "r2", "q2", "r3")]
    assert sizes == pytest.approx([2.11, 1.97, 1.97, 0.92, 1.4, 4.0], abs=0.005)
    reopened = gmcal.load(gmcal.save(system, tmp_path / "a.xlsx"))
    assert reopened == system and reopened.substances[0].constants["r"].source == "ChemSep"


def test_uniquac_never_runs_on_sizes_of_1_unasked(tmp_path):
    unknown = uniquac("ethanol", "water", "my oil", tau23=0.1)
    for system in (unknown, gmcal.load(gmcal.save(unknown, tmp_path / "a.xlsx"))):
        report = gmcal.check(system)
        assert (report.verdict, report.findings[0].code) == ("unchecked", "no-sizes")
        with pytest.raises(gmcal.InputError, match="r and q of my oil"):
            gmcal.fit(system)
    assert gmcal.check(uniquac("ethanol", "water", "toluene", tau23=0.1), lookup=False).rmsd is None
    assert (
        gmcal.check(uniquac("ethanol", "water", "my oil", tau23=0.1, r3=1, q3=1)).rmsd is not None
    )


def test_what_the_user_gave_wins_and_gets_a_note_if_far_from_the_table():
    def notes(system):
        return [f.message for f in gmcal.check(system).findings if f.code == "unusual-constant"]

    sound = case_system("ternary_nrtl_coherent")
    assert not notes(sound.replace(molar_masses=(78.11, 84.16, 78.13)))
    (note,) = notes(sound.replace(molar_masses=(78.11, 48.16, 78.13)))
    assert "48.16" in note and "84.16" in note
    in_mmhg = VapourPressure("Antoine", (8.07131, 1730.63, 233.426), "kPa", "°C")
    binary = System(("water", "x"), Model.of("NRTL", 2, A12=1), vapour_pressures=[in_mmhg, None])
    assert "vapour pressure" in notes(binary)[0]


def test_boiling_points_are_fitted_with_vapour_pressures_from_the_names(tmp_path):
    """Methanol + water at 1 atm, from the table in Perry's Handbook."""
    t, x = (360.85, 354.85, 348.45, 344.35, 340.65), (0.1, 0.2, 0.4, 0.6, 0.8)
    series = VapourLiquid("T-x", t, [101.325] * 5, x, [None] * 5)
    system = System(("methanol", "water"), Model.of("NRTL", 2), series=[series])
    fit = gmcal.fit(system)
    assert fit.report.series[0].y[:, 0] == pytest.approx(
        [0.418, 0.579, 0.729, 0.825, 0.915], abs=0.015
    )
    assert gmcal.load(gmcal.save(fit.system, tmp_path / "a.xlsx")).vapour_pressures[1].range_K
    with pytest.raises(gmcal.InputError, match="vapour pressure"):
        gmcal.fit(system, lookup=False)


def test_mass_fractions_take_their_molar_masses_from_the_names(tmp_path):
    keys = {
        "Component 1": "benzene",
        "Component 2": "cyclohexane",
        "Component 3": "DMSO",
        "Basis": "mass",
    }
    sheets = {
        "Example": grid_of("ternary_nrtl_coherent"),
        "System": system_sheet(keys | {"Molar mass 1": 78}),
    }
    system = gmcal.load(write_xlsx(tmp_path / "a.xlsx", sheets))
    assert system.molar_masses == pytest.approx((78, 84.16, 78.13), abs=0.005)
    assert gmcal.load(gmcal.save(system, tmp_path / "a.xlsx"), lookup=False) == system
    waiting = gmcal.load(write_xlsx(tmp_path / "b.xlsx", sheets), lookup=False)
    assert gmcal.check(waiting, lookup=False).findings[0].code == "no-molar-masses"
