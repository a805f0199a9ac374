"""Models that hold NRTL, the error on left-out tie-lines, and which model is recommended."""

from dataclasses import replace

import numpy as np
import pytest

import gmcal
from gmcal.fitting import contest, regression
from gmcal.fitting.leaving_out import LeftOut, folds_of, left_out, with_free
from gmcal.fitting.nesting import simpler_system
from gmcal.fitting.ranking import Entry, Ranking
from gmcal.models import Model, equations
from gmcal.system import FitSettings, Solid, System, TieLine
from tests.systems import case_system

TRUTH = Model.of("Margules", 3, A12=0.6, A21=0.9, A13=3.1, A31=3.8, A23=0.2, A32=0.4)
PAIRS = {"1-2": "miscible", "1-3": "partially miscible", "2-3": "miscible"}


def generated(model, noise=0.0):
    feeds = [[0.5 - x / 2, x, 0.5 - x / 2] for x in np.linspace(0.02, 0.3, 6)]
    ends = np.array([gmcal.flash(System("abc", model, 300), z).phases for z in feeds])
    ends *= np.exp(np.random.default_rng(1).normal(0, noise, ends.shape))
    lines = [TieLine(*(e / e.sum(axis=1, keepdims=True))) for e in ends]
    return System("abc", Model.of(model.equation, 3), 300, lines, PAIRS)


def test_left_out_error_is_that_of_real_fits_without_each_fold():
    system = generated(TRUTH, 0.02)
    result, problem = regression.fit_from(system, None, 0, "absolute", None, False)
    found, (folds,) = left_out(problem, lambda: None), folds_of(system)
    lines = np.array(system.tie_lines)
    fit = gmcal.fit(system.replace(tie_lines=lines[folds != 0]), 0, "absolute", lookup=False)
    hidden = gmcal.check(fit.system.replace(tie_lines=lines[folds == 0]), lookup=False)
    assert found.misses[:2] == pytest.approx([t.deviation for t in hidden.tie_lines], rel=0.03)
    assert len(found.misses) == 6 and found.rmsd > result.report.rmsd


def test_the_sides_of_a_triangle_are_never_left_out_and_three_tie_lines_are_too_few():
    system = case_system("ternary_three_liquids")
    (corners,) = gmcal.phase_diagram(system).three_phase
    sides = [TieLine(corners[k], corners[k - 1]) for k in range(3)]
    lines = generated(TRUTH).tie_lines
    (folds,) = folds_of(system.replace(tie_lines=[*sides, *lines]))
    assert folds[:3].tolist() == [-1] * 3 and set(folds[3:]) == set(range(5))
    assert folds_of(system.replace(tie_lines=lines[:3])) == []


def test_a_richer_model_keeps_nrtls_fit_even_if_its_own_search_fails(monkeypatch):
    system = generated(TRUTH, 0.02).replace(model=Model.of("NRTL", 3))
    plain = gmcal.fit(system, lookup=False)
    real = regression._solve_shapes

    def astray(problem, plausible, starts, seed, reporter):
        # Pinned beside the optimum, and never shown NRTL's set.
        model = problem.system.model.with_values({"t123": 0.8})
        stuck = FitSettings(("u123",))
        pinned = problem.but(system=problem.system.replace(model=model, fit_settings=stuck))
        return real(pinned, plausible, [], seed, reporter)

    monkeypatch.setattr(regression, "_solve_shapes", astray)
    richer = system.replace(model=Model.of("NRTL-Wohl", 3))
    result, _ = regression.fit_from(richer, plain.system.model, 0, None, None, False)
    assert result.report.rmsd == pytest.approx(plain.report.rmsd, rel=1e-9)
    assert result.system.model.as_plainest == plain.system.model


def test_the_settings_reach_the_simpler_fit_under_its_own_names():
    settings = FitSettings(("tau121", "tau122", "tau313"), (("tau313", 0.0, 4.0),))
    system = System("abc", Model.of("NRTL-x", 3), 300, fit_settings=settings)
    assert simpler_system(system).fit_settings == FitSettings(
        ("tau12", "tau31"), (("tau31", 0, 4),)
    )
    only_added = System("abc", Model.of("NRTL-Wohl", 3), 300, fit_settings=FitSettings(("t123",)))
    assert simpler_system(only_added) is None


def entry(name, free, misses, verdict="coherent"):
    tested = LeftOut(np.array(misses, dtype=float), None)
    return Entry(name, None, verdict, "", 0.01, 0.01, free, tested, 18)


@pytest.mark.parametrize(
    ("simple", "rich", "chosen"),
    [
        (([0.02] * 6,), ([0.01] * 6,), "rich"),
        (([0.02] * 6,), ([0.018] * 6,), "simple"),
        # Finer than anything is measured.
        (([0.0009] * 6,), ([0.0001] * 6,), "simple"),
        # Better for one tie-line, and worse for the rest.
        (([0.06, *[0.005] * 5],), ([0.012] * 6,), "simple"),
        (([0.02] * 6,), ([0.001] * 6, "incoherent"), "simple"),
        (([0.001] * 6, "incoherent"), ([0.02] * 6,), "rich"),
        (([0.031] * 6, "doubtful"), ([0.029] * 6,), "rich"),
        (([0.02] * 6, "doubtful"), ([0.021] * 6,), "simple"),
        (([0.02] * 6,), ([0.001] * 6, "doubtful"), "simple"),
        (([np.inf] * 6,), ([0.05] * 6,), "rich"),
        (([0.01] * 6, "incoherent"), ([0.01] * 6, "incoherent"), None),
    ],
)
def test_the_simplest_that_is_not_clearly_beaten_is_recommended(simple, rich, chosen):
    best = Ranking((entry("simple", 6, *simple), entry("rich", 10, *rich)), {}, {}).recommended
    assert (best and best.name) == chosen


def test_with_nothing_left_out_a_richer_model_must_fit_twice_as_well():
    simple, rich = (replace(entry(n, k, [0]), left_out=None) for n, k in (("a", 6), ("b", 9)))
    for deviation, chosen in ((0.006, "a"), (0.004, "b")):
        ranking = Ranking((simple, replace(rich, deviation=deviation)), {}, {})
        assert ranking.recommended.name == chosen and "too few" in ranking.advice
    # Nine numbers are met by any nine parameters.
    assert Ranking((simple, replace(rich, deviation=0.0, numbers=9)), {}, {}).recommended is simple


def test_every_model_is_tried_or_has_a_reason():
    system = case_system("binary_hexane_sulfolane").replace(components=("", ""))
    tried, skipped = contest._contestants(system, False)
    assert tried.keys() | skipped.keys() == equations().keys()
    assert {"Wilson", "UNIQUAC", "NRTL-Wohl"} <= skipped.keys()
    # A binary over temperature needs coefficients that follow it.
    energies = Model.of("NRTL", 2, "A/T")
    assert energies.with_equation(equations()["Margules"]).form.name == "a+b/T"


def test_nrtl_is_not_given_up_for_an_equally_simple_model_that_gains_little():
    for other, chosen in ((0.00045, "NRTL"), (0.0001, "Margules")):
        entries = entry("NRTL", 6, [0.0005] * 6), entry("Margules", 6, [other] * 6)
        assert Ranking(entries, {}, {}).recommended.name == chosen


def test_a_solid_is_fitted_afresh_in_each_fold_and_its_only_tie_line_stays():
    salt = Solid("salt", (0, 0, 1), gibbs=-1.0)
    system = generated(TRUTH).replace(solids=[salt])
    first, *rest = system.tables[0].rows
    system = system.with_rows([replace(first, solid="salt"), *rest])
    assert folds_of(system)[0][0] == -1
    assert with_free(system, ("A12",)).solids[0].gibbs is None
