"""Residue curves and the boiling region of two liquids, against exact bubble points."""

from functools import cache

import numpy as np
import pytest

import gmcal
from gmcal import Model, System, VapourPressure
from gmcal.equilibrium.boiling import bubble_temperatures, dew_temperatures
from tests.phase_sweep import phase_case, phase_system, random_boiling
from tests.residue_curves import farthest, residue_map, worst_miss

P = 101.325
SYSTEMS = {name: phase_system(f"vapour_{name}") for name in ("saddle", "heterogeneous")}
SYSTEMS["three liquids"] = random_boiling(23)[0]


@cache
def map_of(name):
    return residue_map(SYSTEMS[name], P)


def test_constant_volatilities_give_rayleigh_s_curves():
    pressures = [VapourPressure("Antoine", (6 + np.log10(a), 1200, -50), "kPa") for a in (4, 2, 1)]
    model = Model.of("NRTL", 3, tau12=1e-12)
    found = residue_map(System("ABC", model, 300, vapour_pressures=pressures), P)
    assert not found.boundaries and len(found.curves) > 5
    for curve in found.curves:
        assert (curve.start.components, curve.end.components) == ((0,), (2,))
        a, b, c = np.log(curve.x[curve.x.min(axis=1) > 1e-3]).T
        assert np.ptp((a - c) / 3 - (b - c)) < 1e-3


@pytest.mark.parametrize("name", ["saddle", "heterogeneous"])
def test_the_curves_follow_an_integrator_on_exact_bubble_points(name):
    starts = np.array([[0.6, 0.25, 0.15], [0.1, 0.2, 0.7], [0.2, 0.55, 0.25]])
    assert worst_miss(SYSTEMS[name], P, map_of(name), starts, 2.0, 1e-4) < 1e-3


def boundary_ends(name):
    ends = ((one.start.temperature_K, one.end.temperature_K) for one in map_of(name).boundaries)
    return sorted((round(low, 2), round(high, 2)) for low, high in ends)


def test_the_boundaries_join_the_fixed_points_that_they_are_known_to():
    assert boundary_ends("saddle") == [
        (326.59, 330.31),
        (328.53, 330.31),
        (330.31, 337.66),
        (330.31, 337.68),
    ]
    assert boundary_ends("heterogeneous") == [(337.21, 341.45), (337.21, 342.33), (337.21, 351.19)]


@pytest.mark.parametrize("name", ["saddle", "heterogeneous"])
def test_curves_on_either_side_of_a_boundary_part(name):
    found = map_of(name)
    for boundary in found.boundaries:
        k = np.linalg.norm(boundary.x - boundary.x[[0, -1]].mean(axis=0), axis=1).argmin()
        across = np.cross(boundary.x[k + 1] - boundary.x[k], np.ones(3))
        offsets = np.outer([-0.002, 0.002], across / np.linalg.norm(across))
        left, right = found.through(boundary.x[k] + offsets)
        assert left.is_whole and right.is_whole
        assert (left.start, left.end) != (right.start, right.end)


def test_a_curve_on_an_edge_stays_there_and_one_on_a_fixed_point_stays_put():
    edge, corner = map_of("heterogeneous").through(np.array([[0, 0.8, 0.2], [0, 0, 1.0]]))
    assert not edge.x[:, 0].any()
    assert (edge.start.components, edge.end.components) == ((1, 2), (1,))
    assert corner.is_whole and (corner.x == [0, 0, 1]).all()


@pytest.mark.parametrize("name", SYSTEMS)
def test_the_surfaces_agree_with_the_flash(name):
    system, surface = SYSTEMS[name], map_of(name).surface
    x = np.random.default_rng(1).dirichlet([1, 1, 1], 25).T
    exact = bubble_temperatures(system, x, P)
    assert surface.converged
    assert len(surface.gaps.triangles.liquids) == (name == "three liquids")
    assert surface.k_values(x) * x == pytest.approx(exact.y, abs=1e-3)
    assert surface.bubble_temperatures(x) == pytest.approx(exact.temperature_K, abs=0.02)
    dew = dew_temperatures(system, x, P).temperature_K
    assert surface.dew_temperatures(x) == pytest.approx(dew, abs=1e-6)


def test_a_liquid_on_an_edge_beside_its_gap_boils_as_one():
    system = random_boiling(44)[0]
    surface = residue_map(system, P).surface
    rim = np.s_[0, ::4], np.s_[::4, 0], np.s_[::4, -1]
    x, t = (
        np.concatenate([grid[side] for side in rim]) for grid in (surface.grid, surface.bubble_K)
    )
    assert t == pytest.approx(bubble_temperatures(system, x.T, P).temperature_K, abs=1e-6)


def test_the_vapour_line_runs_from_the_edge_through_the_reference_triangle_to_a_plait_point():
    (region,) = map_of("heterogeneous").surface.gaps.regions
    case = phase_case("vapour_heterogeneous")
    vapour, *liquids = np.array(case["flashes"][2]["phases"])
    assert farthest(vapour[None], region.vapours) < 1e-4
    for liquid in liquids:
        assert min(farthest(liquid[None], region.liquids[:, k]) for k in (0, 1)) < 1e-4
    edge, plait = sorted((0, -1), key=lambda end: region.vapours[end, 1])
    assert region.vapours[edge] == pytest.approx(case["azeotropes"][2]["x"], abs=1e-6)
    there = SYSTEMS["heterogeneous"].replace(temperature_K=region.temperatures_K[plait])
    (point,) = gmcal.phase_diagram(there).plait_points
    assert region.liquids[plait] == pytest.approx(np.array([point.x] * 2), abs=2e-3)
