"""Files of the NIST archive against extracts made from them by others, and made-up faulty ones."""

import numpy as np
import pytest

import gmcal
from gmcal.files import import_thermoml, read_thermoml
from tests import measured
from tests.shared_data import SHARED, needs_shared
from tests.systems import case_system

# The tie-lines of each system, and words of the explanation for what is skipped.
ARCHIVE = {
    "acs.jced.8b00660": ([1], ""),
    "acs.jced.8b01100": ([1, 1, 1], ""),
    "j.fluid.2004.12.003": ([5], ""),
    "j.fluid.2011.06.019": ([6], ""),
    "j.fluid.2011.11.025": ([12, 13], ""),
    "j.fluid.2015.06.039": ([8], ""),
    "j.fluid.2016.07.018": ([0, 0], "molarities"),
    "j.fluid.2018.07.021": ([0], "hydrate"),
    "j.jct.2013.07.007": ([0, 0], ""),
    "j.jct.2013.07.009": ([1, 1, 1, 11], ""),
    "j.jct.2014.02.002": ([0, 0, 8, 8], "solute-free"),
    "j.jct.2014.12.014": ([9, 10], ""),
    "j.jct.2017.10.005": ([0, 7], ""),
    "j.jct.2019.07.003": ([0], ""),
    "j.tca.2006.03.012": ([4, 5], ""),
    "j.tca.2017.08.007": ([0], ""),
    "je025609p": ([0, 0], ""),
    "je0505321": ([0] * 6, ""),
    "je060204g": ([], "interfacial tension"),
    "je7001607": (None, ""),
    "je700411p": ([0, 0, 5], ""),
    "je8001688": (None, ""),
    "je900740u": ([10], ""),
    "s10765-007-0237-4": ([10], "molar volume"),
}


def systems_in(name):
    return [found.system for found in read_thermoml(SHARED / "thermoml" / f"{name}.xml").systems]


@needs_shared
@pytest.mark.parametrize("name", ARCHIVE)
def test_each_file_gives_its_workbooks_or_an_explanation(name, tmp_path):
    counts, words = ARCHIVE[name]
    imported = import_thermoml(SHARED / "thermoml" / f"{name}.xml", tmp_path)
    systems = [gmcal.load(path) for path in imported.written]
    assert systems == systems_in(name)
    assert counts in (None, sorted(len(system.tie_lines) for system in systems))
    assert words in " ".join(imported.skipped)
    for system in systems:
        assert all(system.components) and system.molar_masses and name in system.source
        assert gmcal.check(system).verdict == "unchecked"


def comparable(system, names):
    """Whatever the order of the components, of the rows and of the two liquids."""
    ends = system.measured_ends[:, :, np.argsort(names)]
    return np.sort(np.sort(ends, axis=1).reshape(len(ends), -1), axis=0)


@pytest.mark.parametrize(
    ("name", "extract"),
    [
        ("j.fluid.2011.06.019", "aniline_toluene_heptane"),
        ("j.fluid.2015.06.039", "acetonitrile_cyclohexene_water_LLL"),
        ("j.jct.2013.07.009", "triacetin_decane_water_LLL"),
        ("je900740u", "dec_dmc_water"),
        ("j.fluid.2011.11.025", "water_butanol_hexane_313K"),
        ("je8001688", "cyclohexane_methanol_UCST"),
        ("je049635u", "butoxyethanol_water_closed_loop"),
    ],
)
def test_tie_lines_equal_the_extracts(name, extract):
    is_binary = extract in measured.BINARIES
    theirs = measured.binary(extract) if is_binary else measured.ternary_isotherms(extract)[0]
    isotherms = (one for one in systems_in(name) if one.size == 2 or not one.has_own_temperatures)
    (ours,) = (one for one in isotherms if set(one.components) == set(theirs.components))
    assert comparable(ours, ours.components) == pytest.approx(
        comparable(theirs, theirs.components), abs=2e-5
    )


@needs_shared
def test_mass_fractions_become_the_mole_fractions_of_the_reference_case():
    ours, theirs = systems_in("j.jct.2014.12.014")[0], case_system("ternary_nrtl_coherent")
    assert comparable(ours, ours.components) == pytest.approx(
        comparable(theirs, theirs.components), abs=1.1e-3
    )


@needs_shared
def test_many_binaries_and_a_point_with_one_branch():
    assert len(systems_in("je049635u")) == 17
    (heptane,) = (one for one in systems_in("je7001607") if "heptane" in one.components)
    assert heptane.tie_lines and [series.kind for series in heptane.series] == ["solubility"]


def made_up(rows, names=("a", "b", "c")):
    """A ternary with x1 of liquid 1 as the Variable, and three Properties."""

    def compound(k):
        return f"<RegNum><nOrgNum>{k}</nOrgNum></RegNum>"

    def quantity(number, component, liquid):
        return (
            f"<Property><nPropNumber>{number}</nPropNumber><Property-MethodID><PropertyGroup>"
            "<CompositionAtPhaseEquilibrium><ePropName>Mole fraction</ePropName>"
            f"</CompositionAtPhaseEquilibrium></PropertyGroup>{compound(component)}"
            "</Property-MethodID>"
            f"<PropPhaseID><ePropPhase>Liquid mixture {liquid}</ePropPhase></PropPhaseID>"
            "</Property>"
        )

    def values(first, *others):
        return (
            "<NumValues><VariableValue><nVarNumber>1</nVarNumber>"
            f"<nVarValue>{first}</nVarValue></VariableValue>"
            + "".join(
                f"<PropertyValue><nPropNumber>{k}</nPropNumber>"
                f"<nPropValue>{x}</nPropValue></PropertyValue>"
                for k, x in enumerate(others, 1)
            )
            + "</NumValues>"
        )

    parts = [
        '<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">',
        *(
            f"<Compound>{compound(k)}<sCommonName>{n}</sCommonName></Compound>"
            for k, n in enumerate(names, 1)
        ),
        "<PureOrMixtureData>",
        *(f"<Component>{compound(k)}</Component>" for k in (1, 2, 3)),
        *(quantity(*each) for each in ((1, 2, 1), (2, 1, 2), (3, 2, 2))),
        *(f"<PhaseID><ePhase>Liquid mixture {k}</ePhase></PhaseID>" for k in (1, 2)),
        "<Constraint><ConstraintID><ConstraintType><eTemperature>Temperature, K</eTemperature>",
        "</ConstraintType></ConstraintID><nConstraintValue>300</nConstraintValue></Constraint>",
        "<Variable><nVarNumber>1</nVarNumber><VariableID><VariableType><eComponentComposition>",
        f"Mole fraction</eComponentComposition></VariableType>{compound(1)}</VariableID>",
        "<VarPhaseID><eVarPhase>Liquid mixture 1</eVarPhase></VarPhaseID></Variable>",
        *(values(*row) for row in rows),
        "</PureOrMixtureData></DataReport>",
    ]
    return "".join(parts)


def test_a_negative_fraction_is_reported_and_names_stay_inside_the_folder(tmp_path):
    file = tmp_path / "a.xml"
    file.write_text(made_up([(0.1, 0.8, 0.05, 0.05), (0.3, 0.8, 0.1, 0.1)], ("../a", "=b", "c:")))
    imported = import_thermoml(file, tmp_path / "out")
    (path,) = imported.written
    system = gmcal.load(path)
    assert path.parent == tmp_path / "out" and system.components == ("../a", "=b", "c:")
    assert system.measured_ends == pytest.approx(np.array([[[0.1, 0.8, 0.1], [0.05, 0.05, 0.9]]]))
    assert "negative" in " ".join(imported.skipped)


@pytest.mark.parametrize(
    "text",
    [
        '<!DOCTYPE a [<!ENTITY e "water">]>' + made_up([], ("&e;", "b", "c")),
        made_up([])[:500],
        "<html/>",
    ],
    ids=["entities", "truncated", "another kind"],
)
def test_what_is_not_safe_or_whole_is_refused(tmp_path, text):
    (tmp_path / "a.xml").write_text(text)
    with pytest.raises(gmcal.InputError):
        read_thermoml(tmp_path / "a.xml")
