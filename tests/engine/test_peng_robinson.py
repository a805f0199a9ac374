"""Peng-Robinson: its fugacities, flashes, proofs and diagrams, against other calculations."""

import pickle

import numpy as np
import pytest
import thermo

import gmcal
from gmcal import InputError, Model, Solid, System
from gmcal.equilibrium.fluid_pair import crease, over_pressure, vapour_pressures
from gmcal.equilibrium.proof import _underestimate
from gmcal.files import exports
from gmcal.knowledge.filling import as_another, filled
from gmcal.knowledge.starting import predicted
from gmcal.models import cubic
from gmcal.models.fluid import DENSE, LIGHT
from gmcal.system.reordering import reordered
from tests.fluid_sweep import (
    CRITICAL,
    case_fluid,
    fluid_faults,
    fluid_system,
    random_fluid,
    textbook_gibbs,
)
from tests.phase_sweep import phase_case


def exported(system):
    found = {}
    exec(exports.for_simulator(system, "thermo").text, found)
    return found["at"]


def test_the_reference_flashes_are_met_and_proved():
    system = case_fluid()
    for case in phase_case("peng_robinson")["flashes"]:
        conditions = case["temperature_K"], case["pressure_kPa"]
        split = gmcal.flash(system, case["feed"], *conditions)
        assert split.kinds == tuple(case["kinds"])
        assert split.phases == pytest.approx(np.array(case["phases"]), abs=1e-9)
        assert split.amounts == pytest.approx(case["amounts"], abs=1e-7)
    assert gmcal.stability(system, split.phases[-1], *conditions).stable
    unstable = gmcal.stability(system, case["feed"], *conditions)
    assert unstable.proved and unstable.distance < -1 and unstable.at[1] > 0.999


@pytest.mark.parametrize("size", [2, 3, 4])
def test_fugacities_and_their_slopes_are_those_of_thermo_on_each_root(size):
    rng = np.random.default_rng(size)
    for seed in range(12):
        system, t, p = random_fluid(seed, size)
        model = system.model.with_form("linear", t).with_values({"kT12": 4e-4})
        x = rng.dirichlet([0.6] * size)
        theirs = exported(system.with_model(model))(t, 1000 * p, x.tolist())
        for root, name, z in ((DENSE, "lnphis_l", "Z_l"), (LIGHT, "lnphis_g", "Z_g")):
            if hasattr(theirs, z):
                ln_phi, response = model.fluid(t, p).held_to(root).response(x)
                assert ln_phi == pytest.approx(getattr(theirs, name), abs=1e-9)
                slopes = np.array(theirs.dlnphis_dns(getattr(theirs, z)))
                assert response == pytest.approx(np.eye(size) + slopes * x, abs=1e-7)


def test_a_pure_fluid_boils_where_thermo_says():
    system = fluid_system(["propane", "decane"], k12=0)
    for t in (120, 300, 369.5):
        expected = [
            thermo.PR(tc, 1000 * pc, omega, T=t, P=1e5).Psat(t, polish=True) / 1000
            for tc, pc, omega in map(CRITICAL.get, system.components)
        ]
        assert vapour_pressures(system.model.fluid(t, 1)) == pytest.approx(expected, rel=1e-8)
    kinds = [gmcal.flash(system, (1, 0), 369.5, expected[0] * f).kinds for f in (0.999, 1.001)]
    assert kinds == [("vapour",), ("liquid",)]


def test_the_bound_on_the_roots_holds_and_is_close():
    rng = np.random.default_rng(0)
    ratio, b = rng.uniform(-1, 60, 3000), 10 ** rng.uniform(-9, 1, 3000)
    ratio[:500], b[:500] = rng.normal(5.877, 0.1, 500), rng.normal(0.0778, 0.003, 500)
    least = np.min([cubic.energy(ratio, b, y) for y in cubic.free_volumes(ratio, b)], axis=0)
    scanned = cubic.energy(ratio, b, np.geomspace(1e-12, 20, 2000)[:, None]).min(axis=0)
    bound = cubic.least_energy(ratio, b)
    assert (least <= scanned + 1e-12).all() and (bound <= least).all()
    assert (least - bound).max() < 1e-7


@pytest.mark.parametrize("width", [1 / 16, 1 / 512])
def test_the_plane_under_a_box_stays_under_it_across_the_crease(width):
    system, rng = case_fluid(), np.random.default_rng(1)
    corners = np.floor(rng.dirichlet([1] * 3, 300).T[:2] / width) * width
    with np.errstate(all="ignore"):
        fluid = system.model.fluid(275.5, 3000)
        _, _, offset, gradient = _underestimate(fluid, corners, np.zeros(300, int), width)
    for _ in range(20):
        free = corners + width * rng.random(corners.shape).round(rng.integers(3))
        inside = free.sum(axis=0) < 1
        x = np.vstack([free, 1 - free.sum(axis=0)])[:, inside]
        excess = textbook_gibbs(system.model.values, 275.5, 3000, x) - fluid.ideal(x)
        assert (offset[inside] + (gradient[:, inside] * x).sum(axis=0) <= excess).all()


@pytest.mark.parametrize(("seed", "size"), [(0, 2), (1, 2), (2, 2), (1, 3), (33, 3), (0, 4)])
def test_random_fluids_lie_on_their_hull(seed, size):
    assert fluid_faults(*random_fluid(seed, size), seed) == []


def test_a_lens_narrower_than_any_mesh_is_found_and_traced():
    close = {"Tc1": 425.0, "Tc2": 425.3, "Tc3": 425.7}
    model = fluid_system(["butane"] * 3, 300, k12=0).model.with_values(close)
    system = System("ABC", model, 300)
    p = vapour_pressures(model.fluid(300, 1))[:2].mean()
    diagram = gmcal.phase_diagram(system, p)
    (lens,) = diagram.other_regions
    line = lens.binodal[len(lens.binodal) // 2]
    assert diagram.converged and len(lens.pairs) == 2 and np.ptp(line, axis=0).max() < 0.003
    assert sorted(gmcal.flash(system, line.mean(axis=0), 300, p).kinds) == ["liquid", "vapour"]


def test_a_ring_round_a_ternary_azeotrope_is_found():
    model = fluid_system(["butane"] * 3, 300, k12=0.05, k13=0.05, k23=0.05).model
    p = 0.99 * crease(model.fluid(300, 1).under, np.full((3, 1), 1 / 3), 1e4, 1)[0]
    diagram = gmcal.phase_diagram(System("ABC", model, 300), p)
    assert diagram.converged and [[e.kind for e in r.ends] for r in diagram.other_regions] == [
        ["loop", "loop"]
    ]


def test_a_vapour_liquid_critical_point_is_a_plait_point():
    system = fluid_system(["methane", "butane", "decane"], 344, k13=0.04)
    diagram = gmcal.phase_diagram(system, 20000)
    (plait,) = (one.x for one in diagram.plait_points if one.stable)
    theirs = exported(system)(344, 2e7, plait.tolist())
    slopes = np.array(theirs.dlnphis_dns(getattr(theirs, "Z_l", None) or theirs.Z_g))
    assert diagram.converged and abs(np.linalg.det(np.eye(3) + slopes * plait)) < 1e-7


def test_p_x_y_has_its_three_phase_line_where_the_fugacities_agree():
    system = fluid_system(["methane", "hydrogen sulfide"], k12=0.08)
    diagram = over_pressure(system.model, 190, np.zeros(0))
    ((p, *x1),) = diagram.three_phase
    fugacities = [
        getattr(exported(system)(190, 1000 * p, [x, 1 - x]), f"fugacities_{root}")
        for x, root in zip(x1, "llg", strict=True)
    ]
    assert diagram.converged and len(diagram.fields) == 3 and not len(diagram.critical)
    assert np.ptp(np.log(fugacities), axis=0).max() < 1e-3


def test_nothing_is_assumed_in_silence():
    system = case_fluid()
    for call in (gmcal.flash, gmcal.stability):
        with pytest.raises(InputError, match="only at a pressure"):
            call(system, (0.3, 0.3, 0.4))
    with pytest.raises(InputError, match="under an activity model"):
        gmcal.azeotropes(system, 1000)
    bare = System("AB", Model.of("Peng-Robinson", 2, k12=0.1, Tc1=190, Pc1=4600, omega1=0))
    with pytest.raises(InputError, match="Tc2, Pc2, omega2"):
        gmcal.flash(bare, (0.5, 0.5), 300, 100)
    assert "needs Tc, Pc and ω of B" in gmcal.check(bare, lookup=False).reason
    with pytest.raises(InputError, match="Tc1 must be above 0"):
        gmcal.flash(case_fluid(Tc1=-1), (0.3, 0.3, 0.4), 300, 100)
    with pytest.raises(InputError, match="solid"):
        gmcal.flash(system.replace(solids=[Solid("ice", (0, 1, 0), gibbs=-1)]), (1, 0, 0), 270, 9)


def test_names_bring_the_constants_with_their_source_and_take_them_away_again():
    blank = System(["carbon dioxide", "methane"], Model.of("Peng-Robinson", 2, Tc2=191))
    system = predicted(blank)
    assert system.model.values["Tc1"] == pytest.approx(304.13, abs=0.01)
    assert system.substances[0].constants["critical pressure"].source
    assert system.model.values["Tc2"] == 191 and 0.08 < system.model.values["k12"] < 0.11
    assert filled(as_another(system, 0, "no such thing")).model.unsized == [0]


def test_it_is_saved_renumbered_and_sent_to_another_process(tmp_path):
    model = case_fluid(omega1=-0.2, omega2=0).model.with_form("linear", 275.5)
    system = case_fluid().with_model(model.with_values({"kT13": 1e-3}))
    assert gmcal.load(gmcal.save(system, tmp_path / "a.xlsx")) == system
    assert pickle.loads(pickle.dumps(system.model)) == system.model
    turned = gmcal.flash(reordered(system, (2, 0, 1)), (0.5, 0.2, 0.3), 300, 900)
    split = gmcal.flash(system, (0.2, 0.3, 0.5), 300, 900)
    assert np.sort(turned.phases, axis=None) == pytest.approx(np.sort(split.phases, axis=None))
    lacking = System("AB", Model.of("Peng-Robinson", 2, k12=0.1, Tc1=190))
    again = gmcal.load(gmcal.save(lacking, tmp_path / "b.xlsx"))
    assert again.model.unset_sizes == lacking.model.unset_sizes


def test_a_k_that_follows_the_temperature_is_exported_where_it_can_be():
    system = fluid_system(["methane", "decane"], None, "linear", k12=0.04, kT12=1e-4)
    assert "\t0.010185\t0.0001\t0.0" in exports.for_simulator(system, "aspen").text
    for name in ("dwsim", "chemsep", "clapeyron"):
        with pytest.raises(InputError, match="constant k"):
            exports.for_simulator(system, name)
        assert "0.13691" in exports.for_simulator(case_fluid(), name).text


def test_an_impossible_critical_temperature_in_a_table_is_passed_over():
    system = filled(System(["propane", "phenanthrene"], Model.of("Peng-Robinson", 2)))
    assert system.model.values["Tc2"] == pytest.approx(875, abs=20)


def test_the_rough_diagram_of_a_moving_slider_lies_on_the_exact_one():
    model, shown = fluid_system(["carbon dioxide", "decane"], k12=0.11).model, np.array([5000.0])
    rough, exact = (over_pressure(model, 344.0, shown, quick) for quick in (True, False))
    (field,), (whole,) = rough.fields, exact.fields
    assert rough.span == exact.span and field.levels[-1] > 0.9 * whole.levels[-1]
    bubbles = np.interp(field.levels, whole.levels, whole.x1[:, 0])
    assert field.x1[:, 0] == pytest.approx(bubbles, abs=1e-6)
