"""A binary with solids: its liquidus and its invariants."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import gmcal
from gmcal import Model, Solid, System, TieLine
from gmcal.models.forms import GAS_CONSTANT
from tests.melting_sweep import assert_agrees_with_flashes, binary, pure, random_binary


def ideal(*solids, **more):
    return binary(1e-12, 0, *solids, **more)


def activity(solid, t):
    """Schröder and van Laar's equation."""
    return np.exp(-solid.fusion_J_mol / GAS_CONSTANT * (1 / t - 1 / solid.melting_K))


def by_kind(diagram):
    return {one.kind: one for one in diagram.invariants}


def test_an_ideal_pair_has_the_closed_form_though_it_freezes_far_below_the_usual_range():
    a, b = pure("A", 178.0, 6640), pure("B", 278.7, 9870)
    diagram = gmcal.phase_diagram(ideal(a, b)).with_solids
    exact = brentq(lambda t: activity(a, t) + activity(b, t) - 1, 100, 178, xtol=1e-12)
    assert diagram.converged and diagram.range_K[0] < exact - 5
    assert [one.kind for one in diagram.invariants] == ["eutectic", *["melting point"] * 2]
    assert [i.temperature_K for i in diagram.invariants] == pytest.approx(
        [exact, 178, 278.7], 0, 1e-7
    )
    assert diagram.invariants[0].phases[:, 0] == pytest.approx([0, activity(a, exact), 1], abs=1e-9)
    of_b, of_a = sorted(diagram.liquidus, key=lambda branch: branch[:, 0].mean())
    assert of_a[:, 0] == pytest.approx(activity(a, of_a[:, 1]), abs=1e-7)
    assert 1 - of_b[:, 0] == pytest.approx(activity(b, of_b[:, 1]), abs=1e-7)
    assert (of_b[0, 1], of_b[-1, 1]) == pytest.approx((exact, 278.7))


def test_a_symmetric_monotectic_is_that_of_margules_equation_solved_by_hand():
    b = pure("B", 330.0, 9000)
    model = Model.of("NRTL", 2, "a+b/T", b12=400, b21=400, alpha12=0.0)
    diagram = gmcal.phase_diagram(System("AB", model, solids=[b])).with_solids

    def rich(t):
        return brentq(
            lambda x: np.log(x / (1 - x)) - 800 / t * (2 * x - 1), 0.51, 0.999, xtol=1e-14
        )

    exact = brentq(
        lambda t: rich(t) * np.exp(800 / t * (1 - rich(t)) ** 2) - activity(b, t), 290, 330
    )
    found = by_kind(diagram)["monotectic"]
    assert found.temperature_K == pytest.approx(exact, abs=1e-7)
    assert found.phases[:, 0] == pytest.approx([0, 1 - rich(exact), rich(exact)], abs=1e-8)
    (gap,) = diagram.stable_liquids.regions
    assert gap.temperature_K[[0, -1]] == pytest.approx([exact, 400]) and diagram.hides_a_gap


def test_a_compound_melts_congruently_or_else_falls_apart_at_a_peritectic():
    compound = Solid("AB", (0.5, 0.5), None, 330.0, 12000)
    a, b = pure("A", 300.0, 10000), pure("B", 320.0, 10000)
    diagram = assert_agrees_with_flashes(ideal(a, b, compound))
    assert [one.kind for one in diagram.invariants].count("eutectic") == 2
    assert by_kind(diagram)["congruent melting"].temperature_K == pytest.approx(330, abs=1e-7)

    def miss(t):
        return 2 * np.sqrt(activity(b, t) * (1 - activity(b, t))) - activity(compound, t)

    b = pure("B", 450.0, 12000)
    kinds = by_kind(assert_agrees_with_flashes(ideal(a, b, compound)))
    assert "congruent melting" not in kinds
    assert kinds["peritectic"].temperature_K == pytest.approx(brentq(miss, 290, 330), abs=1e-7)


def test_a_eutectic_within_a_microkelvin_of_a_melting_point_is_still_found():
    ice = pure("A", 273.15, 6010)
    diagram = assert_agrees_with_flashes(
        binary(3500, 1200, ice, pure("B", 400.0, 30000), alpha=0.1)
    )
    eutectic = by_kind(diagram)["eutectic"]
    dissolved = eutectic.phases[1, 1]
    depression = GAS_CONSTANT * 273.15**2 / 6010 * dissolved
    assert 0 < dissolved < 1e-8
    assert 273.15 - eutectic.temperature_K == pytest.approx(depression, abs=1e-9)


def test_two_crystal_forms_change_places_where_their_g_are_equal():
    cold, warm = pure("B", 340.0, 20000), pure("B′", 350.0, 12000)
    exact = brentq(lambda t: activity(cold, t) - activity(warm, t), 280, 340)
    diagram = assert_agrees_with_flashes(ideal(cold, warm))
    assert [(one.kind, one.temperature_K) for one in diagram.invariants] == [
        ("transition", pytest.approx(exact, abs=1e-7)),
        ("melting point", pytest.approx(350, abs=1e-7)),
    ]


def test_the_range_of_measurements_reaches_a_near_solid_and_not_a_far_one():
    lines = [TieLine((0.1, 0.9), (0.9, 0.1), t) for t in (320.0, 340.0)]
    system = binary(400, 400, pure("A", 290.0, 9000), pure("B", 1074.0, 500), tie_lines=lines)
    diagram = gmcal.phase_diagram(system)
    low, high = diagram.with_solids.range_K
    assert diagram.range_K == (310, 350) and low <= 280 and high == 350


def test_a_solid_that_waits_to_be_fitted_is_left_out():
    waiting, known = Solid("A", (1, 0)), pure("B", 300.0, 9000)
    assert gmcal.phase_diagram(ideal(waiting)).with_solids is None
    (melts,) = gmcal.phase_diagram(ideal(waiting, known)).with_solids.invariants
    assert melts.names == ("", "B")
    by_g = replace(known, melting_K=None, gibbs=float(np.log(activity(known, 280))), at_K=280)
    (melts,) = gmcal.phase_diagram(ideal(by_g)).with_solids.invariants
    assert melts.temperature_K == pytest.approx(300, abs=1e-7)


@pytest.mark.parametrize("seed", [6, 7, 9, 10, 11])
def test_random_binaries_agree_with_their_flashes(seed):
    assert_agrees_with_flashes(random_binary(seed), 60)
