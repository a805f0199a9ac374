"""Fits with a vapour or a solid recover the system that made their data."""

import numpy as np
import pytest

import gmcal
from gmcal import Model, Solid, System
from gmcal.fitting.objective import Objective
from gmcal.fitting.plan import shapes
from gmcal.fitting.population import Population
from gmcal.fitting.problem import Problem, Stage
from gmcal.numerics.arrays import quietly
from gmcal.system import Liquidus
from gmcal.validation.beliefs import beliefs
from tests import made_up


def test_ternary_bubble_points_alone_give_the_azeotropes():
    truth = made_up.boiling_ternary()
    alphas = {name: value for name, value in truth.model.values.items() if "alpha" in name}
    fit = gmcal.fit(truth.replace(model=Model.of("NRTL", 3, **alphas)), lookup=False)
    assert fit.report.verdict == "coherent"
    ours, true = (gmcal.azeotropes(system, 101.325) for system in (fit.system, truth))
    assert np.array([one.x for one in ours]) == pytest.approx(
        np.array([a.x for a in true]), abs=2e-3
    )


def test_a_salts_g_is_fitted_with_the_tie_lines():
    truth = made_up.salted_out().replace(pairs={"1-2": "miscible"})
    blank = truth.replace(model=Model.of("NRTL", 3, alpha12=0.3), solids=[Solid("salt", (0, 0, 1))])
    fit = gmcal.fit(blank, lookup=False)
    assert fit.report.verdict == "coherent" and fit.report.rmsd < 1e-3
    ours, true = (gmcal.flash(system, [0.4, 0.3, 0.3]) for system in (fit.system, truth))
    assert ours.kinds == true.kinds and ours.phases == pytest.approx(true.phases, abs=2e-3)


def test_solubilities_over_temperature_give_the_heat_too():
    t = np.linspace(280, 340, 7)
    x1 = np.exp(-20000 / 8.314462618 * (1 / t - 1 / 353))
    settings = gmcal.FitSettings(bounds=(("A12", -1e-3, 1e-3), ("A21", -1e-3, 1e-3)))
    system = System("AB", Model.of("NRTL", 2), solids=[Solid("A", (1, 0))], fit_settings=settings)
    (solid,) = gmcal.fit(
        system.replace(series=[Liquidus("A", t, "A", x1)]), lookup=False
    ).system.solids
    assert solid.fusion_J_mol == pytest.approx(20000, rel=1e-4)
    assert solid.gibbs == pytest.approx(-20000 / 8.314462618 * (1 / solid.at_K - 1 / 353), abs=1e-4)


@pytest.mark.parametrize("made", [made_up.salted_out, made_up.boiling_ternary])
def test_the_slopes_of_the_deviations_are_those_of_differences(made):
    system = made()
    believed = [beliefs(system, False)]
    problem = Problem(system, Objective.of(system, None), shapes(system, believed)[0], believed)
    point = problem.space.point_of(system.model) + 0.03
    population = Population(problem.space, point + 1e-5 * np.eye(len(point) + 1, len(point), -1))
    terms = quietly(problem.terms)(population, Stage(False, 1))
    values, slopes, _ = population.weighted(terms.deviations)
    assert (values[1:] - values[0]).T / 1e-5 == pytest.approx(slopes[0], abs=2e-3, rel=2e-3)
