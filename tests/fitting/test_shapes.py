"""Which pairs a fit splits, its traces, and its terms in T."""

import numpy as np
import pytest

import gmcal
from gmcal.equilibrium.gaps import scaled_curvature
from gmcal.files import read_thermoml
from gmcal.models import Model
from gmcal.system import System, TieLine, mole_to_mass
from gmcal.system.isotherms import join_isotherms
from tests.shared_data import SHARED, given, needs_shared
from tests.systems import case_system, nrtl
from tests.verdicts import contradicted, records, system_of, worst_trace


def nameless(system):
    return system.replace(components=[""] * system.size)


def test_the_pair_that_splits_is_the_one_that_the_tie_lines_lead_to():
    found = gmcal.fit(nameless(given("fit_picks_wrong_edge"))).to_dict()
    assert (found["verdict"], found["type"]) == ("coherent", "1") and found["gaps"]["2-3"]
    assert found["rmsd"] == pytest.approx(0.0053, abs=1e-4)


def test_the_default_objective_minds_a_trace_that_the_absolute_one_misses():
    system = nameless(given("trace_off_25_times"))
    fits = {name: gmcal.fit(system, objective=name) for name in (None, "absolute", "relative")}
    oil = {
        name: 100 * mole_to_mass(fit.report.tie_lines[0].model[1], system.molar_masses)[0]
        for name, fit in fits.items()
    }
    assert oil["absolute"] < 2.30 / 5 and 2.30 / 2 < oil[None] < 2.30 * 2
    assert "missed-trace" in [finding.code for finding in fits["absolute"].report.findings]
    assert fits["absolute"].report.rmsd <= fits[None].report.rmsd < fits["relative"].report.rmsd


def stopping_short(noise):
    """A band between two edges, measured only on the side of the wider gap."""
    true = nrtl(0.3, 0.2, -0.6, 3.9, 1.5, 4.5)
    binodal = gmcal.phase_diagram(true).regions[0].binodal
    binodal = binodal[binodal[:, :, 1].max(axis=1) > 0.2]
    ends = binodal[np.linspace(1, len(binodal) - 2, 8).astype(int)]
    ends = ends * np.random.default_rng(1).lognormal(0, noise, ends.shape)
    lines = [TieLine(*line) for line in ends / ends.sum(axis=2, keepdims=True)]
    return System("abc", Model.of("NRTL", 3), 298.15, lines)


@pytest.mark.thorough
def test_a_second_split_is_taken_where_it_earns_its_place_and_is_then_doubted():
    report = gmcal.fit(stopping_short(0)).report
    assert report.diagram.type == "2" and report.findings[0].code == "unconfirmed-split"


def test_where_two_shapes_fit_alike_the_simpler_is_kept_and_both_are_offered():
    fit = gmcal.fit(stopping_short(0.08))
    other = fit.alternatives[0]
    assert fit.report.diagram.type == "1" and gmcal.phase_diagram(other.system).type == "2"
    assert other.difference == "a + c splits" and "Two shapes fit alike" in fit.warnings[0]
    assert "a + c mixes" in other.system.fit_warnings[0]


@needs_shared
def test_close_isotherms_get_few_terms_and_keep_their_type_beyond_them():
    paper = read_thermoml(SHARED / "thermoml" / "j.jct.2014.12.014.xml")
    parts = [found.system for found in paper.systems if found.system.size == 3]
    fit = gmcal.fit(
        nameless(join_isotherms([p for p in parts if p.components == parts[0].components]))
    )
    low, high = fit.system.measured_range_K
    assert high - low == pytest.approx(5) and len(fit.standard_errors) <= 8
    assert max(abs(v) for name, v in fit.system.model.values.items() if name[0] == "a") < 30
    for t in np.linspace(low - 10, high + 10, 6):
        diagram = gmcal.phase_diagram(fit.system.replace(temperature_K=t))
        assert diagram.type == fit.report.diagram.type and not len(diagram.three_phase)


def isotherms_of(model, temperatures):
    parts = []
    for t in temperatures:
        binodal = gmcal.phase_diagram(System("abc", model, t)).regions[0].binodal
        lines = binodal[np.linspace(0, 0.8 * len(binodal), 6).astype(int)].round(4)
        parts.append(System("abc", Model.of("NRTL", 3), t, [TieLine(*line) for line in lines]))
    return join_isotherms(parts)


@pytest.mark.thorough
def test_a_gap_may_close_just_beyond_isotherms_that_show_it_closing():
    """τ23 = τ32 = 1.143 is critical at α = 0.2, and is reached at 315 K."""
    steep = dict.fromkeys(("b23", "b32"), 1800) | dict.fromkeys(("a23", "a32"), 1.143 - 1800 / 315)
    system = isotherms_of(Model.of("NRTL", 3, "a+b/T", b12=60, **steep), (295, 305, 310))
    fit = gmcal.fit(system.replace(pairs={"1-2": "miscible", "1-3": "miscible"}))
    assert fit.report.rmsd < 1e-3 and fit.report.type_range.high.temperature_K < 316
    assert fit.system.model.values["a23"] != 0


def test_a_pair_that_the_data_leave_open_is_not_left_on_the_verge_of_splitting():
    fit = gmcal.fit(
        nameless(given("fit_picks_wrong_edge")).replace(
            tie_lines=given("fit_picks_wrong_edge").tie_lines[:3]
        )
    )
    x = np.linspace(0.01, 0.99, 99)
    for pair in ((0, 1), (0, 2)):
        assert scaled_curvature(fit.system.liquid().face(pair), x).min() > 0.05


def test_a_fits_warnings_stay_with_its_parameters_and_only_with_them(tmp_path):
    fit = gmcal.fit(given("fit_picks_wrong_edge"))
    reopened = gmcal.load(gmcal.save(fit.system, tmp_path / "a.xlsx"))
    notes = [f.message for f in gmcal.check(reopened).findings if f.code == "fit-warning"]
    assert notes == list(fit.warnings) != []
    edited = reopened.replace(model=reopened.model.with_values({"tau12": 0.5}))
    assert not gmcal.load(gmcal.save(edited, tmp_path / "a.xlsx")).fit_warnings


@needs_shared
@pytest.mark.parametrize("index", range(7, 560, 80))
def test_real_isotherms_are_fitted_with_no_false_split_and_no_missed_trace(index):
    record = records("isotherms")[index]
    found = gmcal.fit(system_of(record)).to_dict()
    assert found["verdict"] != "incoherent" and not contradicted(record, found)[0]
    assert found["verdict"] == "doubtful" or worst_trace(found) < 5


@needs_shared
def test_no_sound_set_is_accused_and_a_gross_fault_always_is():
    for record in records("sets")[::12]:
        verdict = gmcal.check(system_of(record)).verdict
        assert verdict != "incoherent" or record["expected"] == "incoherent", record["name"]
        assert verdict == "incoherent" or "Confirmed: t" not in record["why"], record["name"]


def test_a_solubility_far_below_the_measured_ones_is_warned_of():
    system = case_system("ternary_nrtl_coherent")
    bounds = (("tau23", 20.0, 22.0),)
    fitted = gmcal.fit(system.replace(fit_settings=gmcal.FitSettings(bounds=bounds)))
    assert 1 - fitted.report.gaps[1, 2][0, 1] < 1e-6
    assert any("1,000 times below" in warning for warning in fitted.warnings)
