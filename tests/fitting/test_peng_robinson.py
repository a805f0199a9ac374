"""Peng-Robinson's verdict and fit."""

import json
import tarfile
from dataclasses import replace

import numpy as np
import pytest

import gmcal
from gmcal import FitSettings, Model, TieLine
from gmcal.cli import main
from gmcal.files.thermoml.document import parse
from gmcal.files.thermoml.importing import contents_of
from gmcal.fitting.contest import compare_models
from gmcal.fitting.fluids.problem import problem_of
from gmcal.system import ExcessEnthalpy, GivenLine, Solubility, VapourLiquid
from tests.fluid_sweep import bubble_series, case_fluid, fluid_system
from tests.shared_data import ARCHIVE, needs_shared, outside


@pytest.fixture(scope="module")
def papers():
    wanted = {f"j.fluid.{key}.xml": key for key in ("2004.12.016", "2010.03.004")}
    found = {}
    with tarfile.open(ARCHIVE, "r|gz") as archive:
        for member in archive:
            if key := wanted.get(member.name.rpartition("/")[2]):
                found[key] = archive.extractfile(member).read()
            if len(found) == len(wanted):
                break
    return found


def with_k(system, **values):
    return system.replace(model=system.model.with_values(values))


def codes(system):
    report = gmcal.check(system, lookup=False)
    return {f.code: f.severity for f in report.findings if f.severity != "note"}


def gas_in_oil(has_vapour=True):
    system = fluid_system(["carbon dioxide", "decane"], k12=0.11)
    pressures = [1000, 4000, 8000, 11000, 13400]
    return system.with_series([bubble_series(system, 344, pressures, has_vapour=has_vapour)])


def three_phases(truth, pressures):
    splits = [gmcal.flash(truth, (0.4, 0.3, 0.3), 275.5, p).phases.tolist() for p in pressures]
    return truth.with_rows(
        GivenLine((tuple(a), tuple(b)), pressure_kPa=p, vapour=tuple(y))
        for (a, b, y), p in zip(splits, pressures, strict=True)
    )


def measured_case():
    rows = [
        GivenLine(tuple(map(tuple, x)), pressure_kPa=row["pressure_kPa"], vapour=tuple(y))
        for row in outside("phases", "peng_robinson")["measured"]
        for y, *x in [row["phases"]]
    ]
    return case_fluid().with_rows(rows)


def test_the_published_k_give_their_sum_of_squares_and_the_fit_the_least():
    system, known = measured_case(), outside("phases", "peng_robinson")["sum_of_squares"]
    report = gmcal.check(system, lookup=False)
    assert report.to_dict()["sum_of_squares"] == pytest.approx(known["published_k"], abs=1e-5)
    assert report.verdict == "doubtful" and all(line.proved for line in report.tie_lines)
    result = gmcal.fit(system.replace(model=system.model.blanked()), 0, "absolute", lookup=False)
    assert 36 * result.report.rmsd**2 == pytest.approx(known["best_found"], abs=1e-6)
    assert result.system.model.values["k13"] == pytest.approx(known["best_k"][1], abs=1e-3)


@needs_shared
def test_the_paper_is_imported_and_its_default_fit_gets_the_traces(papers, tmp_path, capsys):
    paper = tmp_path / "paper.xml"
    paper.write_bytes(papers["2004.12.016"])
    assert main(["import", str(paper), "--out", str(tmp_path)]) == 0
    (book,) = tmp_path.glob("methane+methylcyclohexane+water*")
    assert "high-pressure" in [f.code for f in gmcal.check(gmcal.load(book)).findings]
    capsys.readouterr()
    out = str(tmp_path / "fitted.xlsx")
    assert main(["fit", str(book), "--model", "Peng-Robinson", "--out", out, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    folds = np.array([np.divide(row["model"], row["measured"]) for row in found["equilibria"]])
    assert found["verdict"] == "coherent" and found["sum_of_squares"] < 0.005
    assert np.abs(np.log(folds[:, 1, 0])).max() < np.log(1.15), "methane in water"
    assert np.abs(np.log(folds[:, 0, 2])).max() < np.log(3.5), "water in the oil"
    assert main(["flash", out, "--feed", "0.3,0.3,0.4"]) == 2
    assert "--pressure" in capsys.readouterr().err
    assert main(["flash", out, "--feed", "0.3,0.3,0.4", "--pressure", "2000", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["kinds"] == ["liquid", "liquid", "vapour"]


def test_three_phases_give_their_k_back_from_no_guess():
    system = three_phases(case_fluid(k12=-0.3, k13=0.04, k23=0.25), [500, 3000])
    result = gmcal.fit(system.replace(model=system.model.blanked()), lookup=False)
    assert result.system.model.numbers == pytest.approx(system.model.numbers, abs=1e-5)


@pytest.mark.parametrize("has_vapour", [True, False])
def test_bubble_points_up_to_the_critical_give_their_k_back(has_vapour):
    system = gas_in_oil(has_vapour)
    result = gmcal.fit(with_k(system, k12=0.6), lookup=False)
    assert result.before.verdict == "incoherent" and result.report.verdict == "coherent"
    assert result.system.model.values["k12"] == pytest.approx(0.11, abs=1e-6)
    assert result.report.mean_error_percent["at 344 K"] < 1e-3 and result.report.proved_count == 5


def test_the_verdict_follows_the_error_in_k():
    system = gas_in_oil()
    assert codes(with_k(system, k12=0.12)) == {}
    assert codes(with_k(system, k12=0.03))["poor-fit"] == "warning"
    assert codes(with_k(system, k12=-0.3))["poor-fit"] == "error"
    assert codes(with_k(system, k12=11))["implausible-parameters"] == "error"


def test_a_small_miss_beside_an_azeotrope_is_a_small_miss():
    """At the measured pressure the model has one phase, which a flash would count as a failure."""
    system = fluid_system(["carbon dioxide", "ethane"], k12=0.13)
    system = system.with_series([bubble_series(system, 263, [2400, 2900, 3040])])
    report = gmcal.check(with_k(system, k12=0.12), lookup=False)
    assert len(gmcal.flash(report.system, (0.65, 0.35), 263, 3040).phases) == 1
    assert report.verdict == "coherent" and 1 < report.mean_error_percent["at 263 K"] < 5


def test_a_bubble_point_whose_liquid_would_split_is_metastable():
    system = fluid_system(["methane", "hydrogen sulfide"], k12=0.08)
    series = bubble_series(system, 190, [3000])
    false = replace(series, pressure_kPa=(3990.0,), x1=(0.78,), y1=(0.981,))
    assert codes(system.with_series([series])).keys() <= {"unconfirmed-split"}
    assert codes(system.with_series([false]))["metastable-tie-line"] == "error"


def test_liquids_that_the_model_boils_or_mixes_are_said_to():
    system = fluid_system(["hexane", "water"], k12=0.5)
    lines = [TieLine((1e-5, 1 - 1e-5), (0.99, 0.01), 380.0)]
    assert "boils" in codes(system.replace(tie_lines=lines, pressure_atm=2.0))
    closed_cell = gmcal.check(system.replace(tie_lines=lines, pressure_atm=1.0), lookup=False)
    assert closed_cell.rmsd < 0.01 and "no-pressure" in [f.code for f in closed_cell.findings]
    assert "boils" not in codes(system.replace(tie_lines=lines, pressure_atm=10.0))
    mixed = codes(with_k(system, k12=-0.9).replace(tie_lines=lines, pressure_atm=10.0))
    assert mixed["no-split"] == mixed["missing-split"] == "error"


def test_a_pair_declared_miscible_holds_the_fit():
    system = fluid_system(["carbon dioxide", "ethane"], k12=0.2)
    system = system.with_series([bubble_series(system, 200, [260, 300, 330])])
    declared = system.declare((0, 1), "miscible")
    assert codes(declared)["false-split"] == "error"
    result = gmcal.fit(declared, lookup=False)
    assert result.coherent and "held to mix" in " ".join(result.warnings)
    assert not len(result.report.gaps[0, 1]) and result.system.model.values["k12"] > 0.1


def test_solubilities_are_fitted_and_other_kinds_are_said_not_to_be():
    system = fluid_system(["hexane", "water"], k12=0.48)
    x = [gmcal.flash(system, (0.5, 0.5), t, 101.325).phases[1, 1] for t in (290, 320)]
    heat = ExcessEnthalpy("heat", (300,), (0.5,), (10,))
    system = system.with_series([Solubility("water in oil", (290, 320), 1, x), heat])
    result = gmcal.fit(system.replace(model=system.model.blanked()), lookup=False)
    assert result.system.model.values["k12"] == pytest.approx(0.48, abs=1e-5)
    assert codes(result.system) == {"not-judged": "warning"}


def test_the_cost_has_the_slopes_that_it_claims():
    system = three_phases(case_fluid(k12=-0.3, k13=0.04, k23=0.25), [500])
    settings = FitSettings(free=("k12", "k23", "Tc1", "omega3"))
    problem = problem_of(with_k(system, k12=-0.2, k23=0.2).replace(fit_settings=settings), None)
    point = problem.space.point_of(problem.system.model)[None] / 0.1
    local, nudges = problem.expand(point), 1e-5 * np.eye(4)
    slopes = (problem.expand(point + nudges).cost - problem.expand(point - nudges).cost) / 2e-5
    assert 2 * local.residuals[0] @ local.jacobian[0] == pytest.approx(slopes, rel=1e-4)


def test_high_pressure_points_here_and_a_trend_in_k_wins_the_comparison():
    truth = fluid_system(["carbon dioxide", "decane"], None, "linear", k12=0.1, kT12=8e-4)
    data = [bubble_series(truth, t, [2000, 4000, 6000]) for t in (320, 400)]
    system = truth.with_series(data).with_model(Model.of("NRTL", 2))
    (finding,) = (f for f in gmcal.check(system, False).findings if f.code == "high-pressure")
    assert finding.remedies[0].system.model.name == "Peng-Robinson"
    ranking = compare_models(system, lookup=False)
    best = ranking.recommended
    assert best.name.endswith("linear in T") and "ideal vapour" in ranking.skipped["NRTL"]
    assert best.system.model.numbers == pytest.approx(truth.model.numbers, abs=1e-6)


def test_a_metastable_match_costs_dearly_with_the_slope_that_is_claimed():
    system = fluid_system(["methane", "hydrogen sulfide"], k12=0.08)
    false = [(190.0, 3990.0, x, 0.981) for x in (0.74, 0.78)]
    system = system.with_series([VapourLiquid("false", *zip(*false, strict=True))])
    problem = replace(problem_of(system, "absolute"), minds_stability=True)
    point = problem.space.point_of(system.model)[None] / 0.1
    local, costs = problem.expand(point), problem.expand(point + np.array([[1e-5], [-1e-5]])).cost
    slope = 2 * local.residuals[0] @ local.jacobian[0]
    assert local.cost[0] > 0.04 and slope == pytest.approx(-np.diff(costs) / 2e-5, rel=0.05)


@needs_shared
def test_a_fit_gives_up_some_agreement_to_keep_its_matches_stable(papers):
    """The k that fits carbon dioxide + 1-propanol best splits a liquid that was measured as one."""
    every = (found.system for found in contents_of(parse(papers["2010.03.004"])).systems)
    system = next(one for one in every if "propan-1-ol" in one.components and one.series)
    result = gmcal.fit(system.with_model(Model.of("Peng-Robinson", 2)))
    assert result.coherent and all(one.metastable is None for one in result.report.matches)
    assert codes(with_k(result.system, k12=0.098))["metastable-tie-line"] == "error"


def test_a_dense_phase_on_either_side_of_the_critical_point_finds_its_partner():
    """Cloud points at high pressure name one phase, and do not say on which side the other lies."""
    system = fluid_system(["carbon dioxide", "decane"], k12=0.11)
    ends = gmcal.flash(system, (0.9, 0.1), 344, 13500).phases[:, 0]
    series = VapourLiquid("clouds", (344, 344), (13300, 13300), ends, (None, None))
    report = gmcal.check(system.with_series([series]), lookup=False)
    assert report.verdict == "coherent" and all(len(one.phases) == 2 for one in report.matches)
