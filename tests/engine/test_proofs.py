"""Whatever is called proved, against a dense convex hull that shares no code with the flash."""

import numpy as np
import pytest
from scipy.optimize import linprog

import gmcal
from gmcal.equilibrium.proof import prove_splits
from gmcal.numerics.simplex import lattice
from gmcal.system import TieLine
from tests.shared_data import given
from tests.systems import case_system, nrtl, random_ternary, rows_of


def hull_energy(liquid, feed):
    """The least G of any mixture of mesh points: never below the true equilibrium's."""
    present = feed > 0
    counts = lattice(int(present.sum()), 3000 if present.sum() == 2 else 110) ** 2.0
    x = np.zeros((3, counts.shape[1]))
    x[present] = counts / counts.sum(axis=0)
    return linprog(liquid.gibbs(x), A_eq=x[present], b_eq=feed[present]).fun


def wild_ternary(seed):
    """With such parameters an absent component, carried as a trace, once had a say."""
    return nrtl(*np.random.default_rng(seed).uniform(-12, 12, 6))


@pytest.mark.parametrize("seed", range(24))
def test_every_proved_split_is_as_low_as_the_hull(seed):
    system, rng = (random_ternary, wild_ternary)[seed % 2](seed // 2), np.random.default_rng(seed)
    edges = [np.insert(rng.dirichlet([1, 1], 2), k, 0, axis=1) for k in range(3)]
    lines = [TieLine(*ends) for ends in (*edges, *rng.dirichlet([0.7] * 3, (2, 2)))]
    results = gmcal.check(system.replace(tie_lines=lines)).to_dict()["tie_lines"]
    proved = [line for line in results if line["proved"]]
    assert len(proved) >= 3
    for line in proved:
        feed, phases = np.mean(line["measured"], axis=0), np.array(line["model"]).T
        amounts = np.linalg.lstsq(phases, feed)[0]
        assert amounts.min() > -1e-9 and phases @ amounts == pytest.approx(feed, abs=1e-9)
        assert amounts @ system.liquid().gibbs(phases) <= hull_energy(system.liquid(), feed) + 1e-6


def test_an_edge_feed_is_flashed_on_its_face():
    system = given("false_proof")
    assert gmcal.flash(system, (0.5, 0.5, 0)).phases[:, 0] == pytest.approx(
        [0.02191, 0.97809], abs=1e-5
    )
    (line,) = gmcal.check(system).tie_lines
    assert line.proved and line.deviation < 1e-4
    assert gmcal.stability(system, line.model[0]).stable
    assert gmcal.flash(system, (0, 1, 0)).phases.tolist() == [[0, 1, 0]]


@pytest.mark.parametrize("seed", range(8))
def test_an_absent_components_parameters_change_no_flash(seed):
    system = wild_ternary(seed)
    mild = system.model.with_values(dict.fromkeys(("tau13", "tau31", "tau23", "tau32"), 0))
    feeds = [(x, 1 - x, 0) for x in np.linspace(0.02, 0.98, 9)]
    both = gmcal.flash_many(system, feeds), gmcal.flash_many(system.replace(model=mild), feeds)
    assert all(np.array_equal(a.phases, b.phases) for a, b in zip(*both, strict=True))


def test_liquids_that_do_not_touch_their_plane_are_not_proved():
    liquids = np.array([[0.437, 0.563, 0], [0.988, 0.012, 0]]).T[..., None]
    (proof,) = prove_splits(given("false_proof").liquid(), np.array([[0.5, 0.5, 0]]).T, liquids)
    assert not proof.holds and proof.is_refuted


@pytest.mark.parametrize(("scale", "inside"), [(0.99, True), (1.004, False)])
def test_a_triangle_is_proved_only_for_feeds_inside_it(scale, inside):
    system = case_system("ternary_three_liquids")
    corners = gmcal.phase_diagram(system).three_phase[0]
    measured = corners.mean(axis=0) + scale * (corners - corners.mean(axis=0))
    report = gmcal.check(system.replace(tie_lines=rows_of(measured)))
    assert [(len(line.model), line.proved) for line in report.tie_lines] == [(3, inside)] * 3
    assert ("not-proved" in [finding.code for finding in report.findings]) != inside
