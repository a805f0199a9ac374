"""Vapour and solids: the reference cases, identities, and random systems against a dense hull."""

import numpy as np
import pytest
from scipy.optimize import brentq

import gmcal
from gmcal import InputError, Model, Solid, System, VapourPressure
from gmcal.equilibrium.azeotropes import fixed_points
from gmcal.equilibrium.boiling import bubble_temperatures, dew_temperatures
from tests import phase_sweep
from tests.phase_sweep import phase_case, phase_system

BOILING = ("vapour_saddle", "vapour_heterogeneous", "vapour_no_azeotrope")
ICE = Solid("ice", (1, 0), melting_K=273.15, fusion_J_mol=6010)


@pytest.mark.parametrize("name", [*BOILING, "solid_anhydrous", "solid_hydrate"])
def test_the_reference_flashes_are_met_and_proved(name):
    system = phase_system(name)
    for known in phase_case(name)["flashes"]:
        conditions = known["temperature_K"], known["pressure_kPa"]
        split = gmcal.flash(system, known["feed"], *conditions)
        order = np.lexsort(np.transpose(known["phases"])[::-1])
        assert list(split.kinds) == [known["kinds"][k] for k in order]
        assert split.phases == pytest.approx(np.array(known["phases"])[order], abs=1e-6)
        assert split.amounts == pytest.approx(np.array(known["amounts"])[order], abs=1e-6)
        assert all(gmcal.stability(system, x, *conditions).stable for x in split.phases)
        assert gmcal.stability(system, known["feed"], *conditions).stable == (len(order) == 1)


@pytest.mark.parametrize("name", BOILING)
def test_the_reference_azeotropes_are_met(name):
    case, system = phase_case(name), phase_system(name)
    pure = fixed_points(system, pressure_kPa=101.325).pure
    found = gmcal.azeotropes(system, 101.325)
    for ours, known in zip([*pure, *found], case["pure"] + case["azeotropes"], strict=True):
        assert ours.kind == known["kind"]
        assert ours.temperature_K == pytest.approx(known["temperature_K"], abs=1e-3)
    for ours, known in zip(found, case["azeotropes"], strict=True):
        assert ours.x == pytest.approx(known["x"], abs=1e-5)
        assert ours.liquids == pytest.approx(np.array(sorted(known["liquids"])), abs=1e-5)


def test_a_list_that_breaks_the_index_rule_is_not_returned():
    twins = phase_system("vapour_saddle").vapour_pressures[:1] * 2
    system = System("AB", Model.of("NRTL", 2, A12=0), vapour_pressures=twins)
    with pytest.raises(gmcal.ConvergenceError, match="index rule"):
        gmcal.azeotropes(system, 101.325)


def test_a_feed_is_liquid_below_its_bubble_point_and_vapour_above_its_dew_point():
    system = phase_system("vapour_heterogeneous")
    feeds = np.vstack([np.random.default_rng(0).dirichlet([1, 1, 1], 20), [0.5, 0, 0.5]])
    bubble = bubble_temperatures(system, feeds.T, 101.325).temperature_K
    dew = dew_temperatures(system, feeds.T, 101.325).temperature_K

    def kinds(t):
        return [set(split.kinds) for split in gmcal.flash_many(system, feeds, t, 101.325)]

    assert all(each == {"liquid"} for each in kinds(bubble - 1e-3))
    assert all(each == {"liquid", "vapour"} for each in kinds(bubble + 1e-3) + kinds(dew - 1e-3))
    assert all(each == {"vapour"} for each in kinds(dew + 1e-3))


def test_with_no_pressure_there_is_no_vapour():
    assert gmcal.flash(phase_system("vapour_saddle"), [0.3, 0.3, 0.4], 400).kinds == ("liquid",)


def test_an_ideal_pair_freezes_by_the_law_of_schroeder_and_van_laar():
    other = Solid("B", (0, 1), melting_K=290, fusion_J_mol=11000)
    system = System("AB", Model.of("NRTL", 2, A12=0), solids=[ICE, other])

    def saturated(solid, t):
        return np.exp(-solid.fusion_J_mol / 8.314462618 * (1 / t - 1 / solid.melting_K))

    split = gmcal.flash(system, [0.95, 0.05], 260)
    assert split.kinds == ("liquid", "solid")
    assert split.phases[0, 0] == pytest.approx(saturated(ICE, 260), rel=1e-9)
    eutectic = brentq(lambda t: saturated(ICE, t) + saturated(other, t) - 1, 150, 273)
    assert gmcal.flash(system, [0.4, 0.6], eutectic - 1e-4).names == ("B", "ice")
    assert gmcal.flash(system, [0.4, 0.6], eutectic + 1e-4).names == ("B", "")
    assert [gmcal.flash(system, [1, 0], t).kinds for t in (273.1, 273.2)] == [
        ("solid",),
        ("liquid",),
    ]


def test_an_almost_insoluble_solid_keeps_the_digits_of_its_solubility():
    system = System(
        "ABC", Model.of("NRTL", 3, tau12=0), 300, solids=[Solid("C", (0, 0, 1), gibbs=-40)]
    )
    for feed in ([0.3, 0.3, 0.4], [0.5, 0.5, 1e-12], [1e-6, 1e-6, 1 - 2e-6]):
        assert gmcal.flash(system, feed).phases[1, 2] == pytest.approx(np.exp(-40), rel=1e-7)


def test_a_feed_that_is_a_hydrate_but_for_its_last_digits_is_flashed():
    system, rng = phase_system("solid_hydrate"), np.random.default_rng(0)
    hydrate = np.array([0.75, 0, 0.25])
    towards = np.vstack([np.eye(3), rng.dirichlet([1, 1, 1], 5)]) - hydrate
    feeds = np.vstack([hydrate + 10.0**-digits * towards for digits in range(4, 17)])
    for split in gmcal.flash_many(system, feeds):
        assert split.amounts[split.names.index("salt trihydrate")] > 0.999
        assert split.amounts @ split.phases == pytest.approx(split.feed, abs=1e-12)


def test_the_hydrate_diagram_has_its_regions():
    diagram = gmcal.phase_diagram(phase_system("solid_hydrate"))
    triangles = {tuple(sorted(one.names)) for one in diagram.other_triangles}
    assert diagram.converged and len(diagram.regions) == 1
    assert triangles == {("", "", "salt trihydrate"), ("", "salt", "salt trihydrate")}


@pytest.mark.parametrize("above_K", [0.002, 0.3])
def test_a_ring_of_tie_lines_opens_round_a_ternary_azeotrope(above_K):
    same = [VapourPressure("Antoine", (6 + k / 100, 1200, -50), "kPa") for k in range(3)]
    taus = {f"tau{i}{j}": 0.5 for i in "123" for j in "123" if i != j}
    system = System("ABC", Model.of("NRTL", 3, **taus), 300, vapour_pressures=same)
    lowest = gmcal.azeotropes(system, 100)[0]
    diagram = gmcal.phase_diagram(system.replace(temperature_K=lowest.temperature_K + above_K), 100)
    (ring,) = diagram.other_regions
    assert diagram.converged and [end.kind for end in ring.ends] == ["loop", "loop"]
    assert (ring.binodal.min(axis=0) < lowest.x).all() and (
        lowest.x < ring.binodal.max(axis=0)
    ).all()


def test_the_first_bubble_inside_a_gap_is_not_stepped_over():
    system = phase_system("vapour_heterogeneous", 337.21439 + 0.001)
    diagram = gmcal.phase_diagram(system, 101.325)
    assert diagram.converged and len(diagram.other_triangles) == 2


def test_what_is_missing_or_impossible_is_named():
    with pytest.raises(InputError, match="vapour pressure of water and of alcohol and of salt"):
        gmcal.flash(phase_system("solid_hydrate"), [0.3, 0.3, 0.4], pressure_kPa=100)
    with pytest.raises(InputError, match="pressure must be above 0"):
        gmcal.azeotropes(phase_system("vapour_saddle"), -1)
    with pytest.raises(InputError, match="acetone does not boil"):
        gmcal.azeotropes(phase_system("vapour_saddle"), 1e7)
    with pytest.raises(InputError, match=r"“brine” is impossible"):
        Solid("brine", (0.7, 0.7, 0), gibbs=-1)
    with pytest.raises(InputError, match=r"“salt” has no g"):
        gmcal.flash(
            phase_system("solid_hydrate").replace(solids=[Solid("salt", (0, 0, 1))]), [1, 0, 0]
        )


@pytest.mark.parametrize(("seed", "size"), [(0, 2), (2, 2), *((k, 3) for k in range(6)), (1, 4)])
def test_a_random_boiling_system_agrees_with_a_dense_hull_and_the_index_rule(seed, size):
    assert not phase_sweep.boiling_faults(seed, size)


@pytest.mark.parametrize("seed", range(8))
def test_random_solids_agree_with_a_dense_hull(seed):
    assert not phase_sweep.solid_faults(seed)
