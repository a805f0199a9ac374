"""What the names say of the pairs, and what the verdict and the fit make of it."""

import numpy as np
import pytest

import gmcal
from gmcal.equilibrium.properties import ln_gamma_infinite
from gmcal.knowledge import starting, unifac
from gmcal.knowledge.handbook import from_table
from gmcal.knowledge.miscibility import known_of
from gmcal.knowledge.names import identify
from gmcal.models import Model
from gmcal.system import Component, System
from tests.shared_data import given, needs_shared
from tests.systems import case_system, nrtl
from tests.verdicts import records, system_of

MIX, SPLIT = "miscible", "partially miscible"


@pytest.mark.parametrize(
    ("first", "second", "celsius", "expected"),
    [
        ("water", "ethanol", 25, (MIX, "sure", "table")),
        ("2-methyl-2-propanol", "water", 25, (MIX, "sure", "table")),
        ("water", "2-heptanol", 25, (SPLIT, "sure", "table")),
        ("water", "phenol", 25, (SPLIT, "sure", "table")),
        ("water", "phenol", 63, (SPLIT, "marginal", "table")),
        ("water", "phenol", 90, (MIX, "sure", "table")),
        ("water", "triethylamine", 40, (SPLIT, "sure", "table")),
        ("decalin", "cumene", 25, (MIX, "sure", "table")),
        ("[hmim][BF4]", "nonane", 40, (SPLIT, "sure", "table")),
        ("1-octylpyridinium hexafluorophosphate", "water", 25, (SPLIT, "sure", "table")),
        ("acetone", "chloroform", 25, (MIX, "likely", "UNIFAC")),
        ("trihexyltetradecylphosphonium chloride", "hexane", 25, None),
        ("water", "ethanol", 300, None),
        ("water", "A", 25, None),
    ],
)
def test_what_is_known_of_a_pair(first, second, celsius, expected):
    (found,) = known_of(Component(first), Component(second), [273.15 + celsius])
    assert (found and (found.state, found.certainty, found.source)) == expected


def splitting(*names, celsius=25):
    return nrtl(2, 2, 0, 0, 0, 0).replace(components=(*names, ""), temperature_K=273.15 + celsius)


@pytest.mark.parametrize(
    ("system", "severity", "source"),
    [
        (splitting("water", "ethanol"), "error", "by a language model"),
        (splitting("acetone", "chloroform"), "warning", "UNIFAC"),
        (splitting("water", "phenol", celsius=70), "note", "below about 67 °C"),
    ],
)
def test_a_contradiction_is_as_grave_as_its_source_is_sure(system, severity, source):
    (finding,) = (f for f in gmcal.check(system).findings if f.code == "false-split")
    assert finding.severity == severity and source in finding.message
    assert not gmcal.check(system, lookup=False).findings
    assert not gmcal.check(finding.remedies[0].system).findings


def test_a_binary_is_held_only_to_the_temperatures_at_which_the_pair_is_known():
    def verdict(critical_K):
        energy = 1.143 * critical_K
        model = Model.of("NRTL", 2, A12=energy, A21=energy)
        return gmcal.check(
            System(("water", "ethanol"), model, temperature_range_K=(200, 380))
        ).verdict

    assert (verdict(240), verdict(330)) == ("unchecked", "incoherent")


def test_knowledge_clears_the_warning_on_an_ordinary_type_2_set():
    system = nrtl(0.3, 0.2, -0.6, 3.9, 1.5, 4.5)
    lines = [
        gmcal.TieLine(*s.phases)
        for s in gmcal.flash_many(system, [(x, 0.5 - x, 0.5) for x in (0.02, 0.1, 0.2)])
    ]
    system = system.replace(components=("1-butanol", "toluene", "water"), tie_lines=lines)
    assert (gmcal.check(system, lookup=False).verdict, gmcal.check(system).verdict) == (
        "doubtful",
        "coherent",
    )


def test_measurements_that_contradict_their_names_get_the_order_that_makes_sense():
    sound = case_system("ternary_nrtl_coherent")
    report = gmcal.check(sound.replace(components=("dimethyl sulfoxide", "cyclohexane", "benzene")))
    assert report.verdict == "doubtful" and report.findings[0].code == "suspect-labels"
    assert report.findings[0].remedies[0].system == sound


def test_the_fit_obeys_what_is_known_and_leans_towards_unifac():
    system = given("fit_picks_wrong_edge")
    fits = gmcal.fit(system), gmcal.fit(system, lookup=False)
    assert fits[0].to_dict()["assumed"] == {"1-2": MIX, "1-3": MIX, "2-3": SPLIT}
    target = unifac.ln_gamma_infinite(
        identify("ethanol").chemical, identify("toluene").chemical, 298.15
    )
    misses = [
        np.abs(ln_gamma_infinite(f.system.liquid())[[0, 2], [2, 0], 0] - target).sum() for f in fits
    ]
    assert misses[0] < misses[1] and fits[0].report.rmsd < 1.05 * fits[1].report.rmsd


@pytest.mark.parametrize(
    ("model", "form"), [("NRTL", "constant"), ("UNIQUAC", "a+b/T"), ("NRTL", "A/T")]
)
def test_three_names_give_a_diagram_that_is_marked_as_a_prediction(model, form, tmp_path):
    """Measured at 25 °C, water holds 1.6 mol % of ethyl acetate."""
    system = starting.predicted(
        System(("water", "ethanol", "ethyl acetate"), Model.of(model, 3, form), 298.15)
    )
    report = gmcal.check(gmcal.load(gmcal.save(system, tmp_path / "a.xlsx")))
    assert report.diagram.type == "1" and 0.008 < 1 - report.gaps[0, 2][0, 1] < 0.032
    assert (
        report.reason.startswith("This is a prediction") and report.findings[0].code == "prediction"
    )
    edited = system.replace(model=system.model.with_values({system.model.parameters[0].name: 0.5}))
    assert [note.pair for note in edited.notes] == [(0, 2), (1, 2)]


@pytest.mark.parametrize("model", ["NRTL", "UNIQUAC", "Wilson"])
def test_the_bank_gives_the_activity_coefficients_of_ethanol_and_water(model):
    """At the azeotrope, 351.3 K and x = 0.894, water's γ is P over its vapour pressure: 2.31."""
    system = starting.from_chemsep(
        System(("ethanol", "water"), Model.of(model, 2, "a+b/T")), (0, 1)
    )
    gamma = np.exp(system.liquid(351.3).ln_gamma([0.894, 0.106]))
    assert gamma == pytest.approx([1.005, 2.31], rel=0.04)


def test_what_cannot_be_filled_says_why():
    def refusal(fill, *names, **values):
        with pytest.raises(gmcal.InputError) as caught:
            fill(System(names, Model.of("UNIQUAC", 2, **values)), (0, 1))
        return str(caught.value)

    assert "“oil”" in refusal(starting.from_unifac, "water", "oil")
    assert "lacks groups" in refusal(starting.from_unifac, "water", "glycerol")
    assert "needs r1 = 2.11" in refusal(starting.from_chemsep, "ethanol", "water", r1=2.58, q1=2.59)


@needs_shared
def test_the_tables_sure_rows_agree_with_the_archive():
    agrees = []
    for record in records("isotherms"):
        for key, state in record["pairs"].items():
            pair = (Component(record["components"][int(k) - 1]) for k in key.split("-"))
            if (found := from_table(*pair, record["temperature_K"])) and found.certainty == "sure":
                agrees.append(found.state == state)
    assert len(agrees) > 600 and np.mean(agrees) > 0.99


@pytest.mark.thorough
@needs_shared
def test_with_their_names_most_sets_get_their_label():
    sample = records("sets")[5::14]
    right = [
        gmcal.check(system_of(record, named=True)).verdict == record["expected"]
        for record in sample
    ]
    assert np.mean(right) >= 0.85
