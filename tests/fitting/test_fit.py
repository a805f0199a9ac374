"""What a fit promises, on the reference cases and on data generated from them."""

import math
from functools import cache

import numpy as np
import pytest

import gmcal
from gmcal.bundled import EXAMPLES
from gmcal.errors import Cancelled
from gmcal.fitting import combine_binaries
from gmcal.fitting.objective import Objective
from gmcal.fitting.plan import shapes
from gmcal.fitting.population import Population
from gmcal.fitting.problem import Problem, Stage
from gmcal.fitting.tau import solve_tau
from gmcal.models import Model, load_user_equation
from gmcal.system import FitSettings, System, TieLine
from gmcal.system.isotherms import join_isotherms
from gmcal.validation.beliefs import beliefs
from gmcal.views.account import parameter_text
from tests import measured
from tests.shared_data import case
from tests.systems import case_system, nrtl

TAUS = ("tau12", "tau21", "tau13", "tau31", "tau23", "tau32")


@cache
def fitted(name, objective=None):
    return gmcal.fit(case_system(name), objective=objective)


def test_false_parameters_are_refitted_to_coherent_ones():
    fit = fitted("ternary_nrtl_incoherent")
    assert (fit.before.verdict, fit.report.verdict) == ("incoherent", "coherent")
    assert fit.report.rmsd <= 0.0040
    assert fit.to_dict()["assumed"] == {
        "1-2": "miscible",
        "1-3": "miscible",
        "2-3": "partially miscible",
    }
    assert any("α23 = 0.2" in warning for warning in fit.warnings)


def test_the_fit_does_not_buy_a_smaller_rmsd_with_a_false_gap():
    """Plain least squares reaches 0.00349 by splitting benzene + DMSO."""
    found = fitted("ternary_nrtl_coherent", "absolute").to_dict()
    assert (found["verdict"], found["type"], found["three_phase"]) == ("coherent", "1", [])
    assert 0.00349 < found["rmsd"] <= 0.00377


def test_printed_parameters_reproduce_the_fit_and_its_verdict():
    fit = fitted("ternary_nrtl_coherent")
    printed = {name: float(parameter_text(v)) for name, v in fit.system.model.values.items()}
    again = gmcal.check(fit.system.replace(model=Model.of("NRTL", 3, **printed)))
    assert again.to_dict() == fit.report.to_dict()


def test_the_same_seed_gives_the_same_answer_whoever_watches():
    shares = []
    watched = gmcal.fit(
        case_system("ternary_nrtl_coherent"), progress=lambda p: shares.append(p.fraction)
    )
    assert watched.system == fitted("ternary_nrtl_coherent").system
    assert np.diff(shares).min() > -1e-9 and shares[-1] == 1


def test_a_fit_is_never_worse_than_a_coherent_start():
    first = fitted("ternary_nrtl_coherent")
    assert gmcal.fit(first.system, seed=5).report.rmsd <= first.report.rmsd


def test_fixed_and_bounded_parameters_are_respected():
    system = case_system("ternary_nrtl_incoherent")
    settings = FitSettings(TAUS[:3] + TAUS[4:], (("tau12", 0.5, 0.9), ("tau21", -math.inf, 0.0)))
    fit = gmcal.fit(system.replace(fit_settings=settings))
    new, old = fit.system.model.values, system.model.values
    assert 0.5 <= new["tau12"] <= 0.9 and new["tau21"] <= 0 and fit.coherent
    assert all(new[name] == old[name] for name in old if name not in settings.free)
    assert set(fit.standard_errors) == set(settings.free)


@pytest.mark.parametrize(
    "name", ["ternary_island", "ternary_three_liquids", "ternary_flat_gap_fnrtl", "ternary_uniquac"]
)
def test_generated_tie_lines_are_refitted_from_nothing(name):
    found = gmcal.fit(measured.generated(name)).to_dict()
    assert found["rmsd"] < 1e-3 and found["verdict"] == "coherent"
    assert found["type"] == case(name)["expected"]["type"]


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("name", "aad"), [("binary_pentane_sulfolane", 0.08), ("binary_hexane_sulfolane", 1.2)]
)
def test_the_relative_objective_beats_the_published_refits(name, aad):
    fit = fitted(name, "relative")
    assert fit.aad_percent <= aad and fit.report.verdict == "coherent"
    assert fit.to_dict()["aad_percent"] < case(name)["published"]["aad_percent_refitted"]


@pytest.mark.parametrize("name", ["binary_pentane_sulfolane", "binary_hexane_sulfolane"])
def test_tau_solved_at_each_temperature_is_the_published_one(name):
    solved = solve_tau(case_system(name))
    published = [taus for key, taus in case(name)["published"].items() if "solved" in key]
    assert np.stack([solved.tau12, solved.tau21], axis=1)[[0, -1]] == pytest.approx(
        np.array(published), abs=1e-3
    )


def test_alpha_gives_way_only_where_it_prevents_a_single_gap_and_never_silently():
    assert fitted("binary_pentane_sulfolane", "relative").system.model.values["alpha12"] == 0.3
    fit = fitted("binary_hexane_sulfolane", "relative")
    assert fit.system.model.values["alpha12"] == 0.2 and "α12 = 0.2" in fit.warnings[0]


def test_a_users_model_is_fitted():
    equation = load_user_equation(EXAMPLES / "margules.py")
    true = System("abc", Model.of(equation, 3, E1=3.0, E2=2.6, E3=0.6, E5=-0.3), 300)
    lines = [TieLine(*line) for line in gmcal.phase_diagram(true).regions[0].tie_lines]
    assert gmcal.fit(System("abc", Model.of(equation, 3), 300, lines)).report.rmsd < 1e-4


@pytest.mark.thorough
def test_several_isotherms_get_parameters_that_depend_on_temperature():
    true, parts = case_system("ternary_model3"), []
    for t in (280.0, 320.0):
        lines = gmcal.phase_diagram(true.replace(temperature_K=t)).regions[0].tie_lines[::2]
        parts.append(System("abc", Model.of("NRTL", 3), t, [TieLine(*line) for line in lines]))
    fit = gmcal.fit(join_isotherms(parts))
    assert fit.system.model.form.name == "a+b/T" and fit.coherent and fit.report.rmsd < 2e-3


def test_one_tie_line_is_said_to_leave_the_parameters_undetermined():
    system = case_system("ternary_nrtl_coherent")
    fit = gmcal.fit(measured.forgetting(system, system.tie_lines[3:4]))
    assert set(fit.standard_errors.values()) == {None}
    assert any("cannot determine" in warning for warning in fit.warnings)


@pytest.mark.thorough
def test_standard_errors_match_the_scatter_of_refits_to_noisy_data():
    true, rng = case_system("binary_no_data"), np.random.default_rng(0)
    temperatures = np.linspace(285, 300, 6)
    ends = np.array(
        [
            gmcal.phase_diagram(true.replace(temperature_range_K=(t, t + 1))).gaps_at(t)[0]
            for t in temperatures
        ]
    )
    fits = []
    for noisy in ends + rng.normal(0, 0.0002, (8, *ends.shape)):
        lines = [
            TieLine((a, 1 - a), (b, 1 - b), t)
            for (a, b), t in zip(noisy, temperatures, strict=True)
        ]
        fits.append(gmcal.fit(true.replace(tie_lines=lines)))
    scatter = np.std([fit.system.model.values["A12"] for fit in fits], ddof=1)
    assert 0.5 < scatter / np.mean([fit.standard_errors["A12"] for fit in fits]) < 2


def test_a_pair_declared_miscible_stays_so_however_well_a_split_would_fit():
    true = nrtl(0.2, 0.1, 0.5, 3.5, 1.0, 4.0)
    lines = gmcal.phase_diagram(true).regions[0].binodal
    lines = [TieLine(*line) for line in lines[lines[:, :, 0].max(axis=1) > 0.2][::8]]
    fit = gmcal.fit(measured.forgetting(true, lines).declare((1, 2), "miscible"))
    assert fit.coherent and not len(fit.report.gaps[1, 2])


def test_where_no_coherent_set_exists_the_fit_says_so():
    system = case_system("binary_uniquac").replace(model=Model.of("Wilson", 2))
    fit = gmcal.fit(system, lookup=False)
    assert not fit.coherent and "No coherent set was found" in fit.warnings[0]
    assert "v is still 1" in fit.warnings[1]


def test_a_fit_can_be_cancelled_and_needs_data():
    def stop(_):
        raise Cancelled

    with pytest.raises(Cancelled):
        gmcal.fit(case_system("ternary_uniquac"), progress=stop)
    with pytest.raises(gmcal.InputError, match="nothing to fit"):
        gmcal.fit(case_system("ternary_island"))


@pytest.mark.parametrize("name", ["ternary_uniquac", "water_butanol_mixed"])
def test_the_slopes_that_steer_the_search_agree_with_differences(name):
    system = gmcal.load(EXAMPLES / f"{name}.xlsx")
    believed = [beliefs(system, True)]
    problem = Problem(
        system, Objective.of(system, None), shapes(system, believed)[0], believed, True
    )
    point = problem.space.point_of(system.model)
    steps = 1e-4 * np.eye(len(point))
    points = np.vstack([point, point + steps, point - steps])
    population = Population(problem.space, points)
    terms = problem.terms(population, Stage(False, 1))
    values, slopes = population.by_candidate(
        [*(block for block, _ in terms.deviations), *terms.pulls]
    )
    forwards, backwards = np.split(values[1:], 2)
    assert slopes[0] == pytest.approx((forwards - backwards).T / 2e-4, rel=0.02, abs=2e-3)


@pytest.mark.thorough
def test_fitted_mixed_binaries_meet_their_papers_aim_and_combine_into_a_ternary():
    names = ("water_hexane", "water_butanol", "hexane_butanol")
    fits = [gmcal.fit(gmcal.load(EXAMPLES / f"{name}_mixed.xlsx")) for name in names]
    for fit in fits:
        assert fit.coherent and max(fit.report.mean_error_percent.values()) <= 15
    ternary = combine_binaries([fit.system for fit in fits], 298.15)
    assert gmcal.check(ternary).to_dict()["type"] == "2"
    assert ternary.liquid(330).ln_gamma([0.3, 0, 0.7])[[0, 2]] == pytest.approx(
        fits[1].system.liquid(330).ln_gamma([0.3, 0.7])
    )
