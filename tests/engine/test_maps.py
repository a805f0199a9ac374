"""The maps of NRTL, at random points, against the ordinary engine."""

from collections import Counter

import numpy as np
import pytest

from gmcal import Model, System
from gmcal.equilibrium.gaps import pair_states, scaled_curvature
from gmcal.equilibrium.maps.azeotropes import Behaviour, Boiling, azeotrope_map
from gmcal.equilibrium.maps.family import Family
from gmcal.equilibrium.maps.reach import DEEPEST, lowest_point, reaches
from gmcal.equilibrium.maps.spinodal_surface import spinodal_surface
from gmcal.equilibrium.vapour import vapour_diagram
from gmcal.numerics.arrays import x_log_x
from gmcal.numerics.isosurface import vertex_normals, zero_surface
from gmcal.system.vapour_pressure import VapourPressure

LIMITS = (-6.0, 12.0)
WATER = VapourPressure("Antoine", (10.11564, 1687.537, -42.98), "Pa")
BUTANOL = VapourPressure("Antoine", (9.6493, 1395.14, -90.411), "Pa")


def nrtl(tau12, tau21, alpha):
    return Model.of("NRTL", 2, "constant", tau12=tau12, tau21=tau21, alpha12=alpha)


def test_the_mesh_of_a_sphere_is_closed_and_wound_one_way():
    points, triangles = zero_surface(np.linalg.norm(np.indices((21,) * 3) - 10.2, axis=0) - 7)
    outward = points - 10.2
    assert np.linalg.norm(outward, axis=1) == pytest.approx(7, abs=0.06)
    assert len(points) - len(triangles) / 2 == 2
    assert len(set(np.sign((vertex_normals(points, triangles) * outward).sum(axis=1)))) == 1


@pytest.mark.parametrize("alpha", [0.2, 0.47])
def test_an_upright_line_pierces_the_surface_at_the_inflections(alpha):
    surface, random = spinodal_surface(Family(alpha), LIMITS), np.random.default_rng(1)
    for tau12, tau21, x in surface.points[random.integers(len(surface.points), size=100)]:
        assert scaled_curvature(nrtl(tau12, tau21, alpha).at(300), x) == pytest.approx(0, abs=1e-3)

    first, *others = surface.points[surface.triangles.T]
    sides = np.stack(others, axis=2) - first[:, :, None]
    leans = np.abs(np.linalg.det(sides[:, :2])) > 1e-12
    first, sides, inverses = first[leans], sides[leans], np.linalg.inv(sides[leans, :2])
    counts = Counter()
    for taus in random.uniform(*LIMITS, (60, 2)):
        shares = np.einsum("nij,nj->ni", inverses, taus - first[:, :2])
        hit = (shares.min(axis=1) >= 0) & (shares.sum(axis=1) <= 1)
        heights = np.sort(first[hit, 2] + (sides[hit, 2] * shares[hit]).sum(axis=1))
        # Within a cell of a fold, the mesh may pass on either side of the line.
        around = taus + 0.2 * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])
        state, *others = pair_states(Family(alpha).liquids(*around.T))
        if all(len(other.concave) == len(state.concave) for other in others):
            assert heights == pytest.approx(state.concave.ravel(), abs=0.02), taus
            counts[len(heights)] += 1
    assert counts.total() > 50 and set(counts) >= ({0, 2, 4} if alpha > 0.4 else {0, 2})


def behaviour_by_bubble_points(taus, alpha, pressure_kPa):
    model = nrtl(*taus, alpha)
    system = System("ab", model, vapour_pressures=(WATER, BUTANOL), temperature_range_K=(360, 400))
    diagram, kinds = vapour_diagram(system, pressure_kPa=pressure_kPa), []
    for found in diagram.azeotropes:
        # The vapour runs ahead of the liquid on the way down to a low-boiling azeotrope.
        before = np.flatnonzero(diagram.x1 < found.y1 - 1e-9)[-1]
        is_low = diagram.y1[before] > diagram.x1[before]
        kinds.append("HETEROGENEOUS" if found.is_heterogeneous else "LOW" if is_low else "HIGH")
    name = "_AND_".join(sorted(kinds, key="HIGH".__eq__)) or "NONE"
    return Behaviour.THREE_OR_MORE if kinds[2:] else Behaviour[name]


@pytest.mark.parametrize(("alpha", "pressure_kPa"), [(0.2, 101.325), (0.47, 20.0)])
def test_each_region_of_the_azeotrope_map_boils_as_it_says(alpha, pressure_kPa):
    found = azeotrope_map(Family(alpha), Boiling((WATER, BUTANOL), pressure_kPa), LIMITS)
    windows = np.lib.stride_tricks.sliding_window_view(found.behaviour, (3, 3))
    is_clear = np.ptp(windows, axis=(2, 3)) == 0
    random = np.random.default_rng(2)
    for kind in list(Behaviour)[:6]:
        places = np.argwhere(is_clear & (found.behaviour[1:-1, 1:-1] == kind)) + 1
        for row, column in random.choice(places, 3):
            taus = found.tau[[column, row]]
            assert behaviour_by_bubble_points(taus, alpha, pressure_kPa) == kind, taus


def is_reached(reach, spans, x, depth):
    """Between the columns on either side, give or take 3 % of the depth."""
    right = np.searchsorted(reach.x, x)
    near = np.vstack(spans[max(right - 1, 0) : right + 1])
    slack = 0.005 + 0.03 * abs(depth)
    pairs = [(a[0], b[1]) for a in near for b in near if b[0] - a[1] < 0.3 * abs(depth)]
    return any(low - slack <= depth <= high + slack for low, high in pairs)


@pytest.mark.parametrize("alpha", [0.2, 0.47])
@pytest.mark.parametrize("has_factors", [False, True])
def test_every_random_liquid_lies_within_reach(alpha, has_factors):
    reach, random, seen = reaches(alpha)[has_factors], np.random.default_rng(3), Counter()
    for taus in random.uniform(-12, 12, (80, 2)):
        factors = tuple(np.exp(random.uniform(-2, 2, 2) * has_factors))
        liquid = Family(alpha, factors).model(*taus).at(300)
        (x, depth), (state,) = lowest_point(liquid), pair_states(liquid)
        grid = np.linspace(0, 1, 2001)
        assert depth <= liquid.gibbs(np.stack([grid, 1 - grid])).min() + 1e-12
        if depth > DEEPEST and 0.01 < x < 0.99:
            spans = reach.any_curve if len(state.concave) else reach.one_liquid
            assert is_reached(reach, spans, x, depth), (taus, factors)
            seen[bool(len(state.concave))] += 1
    assert min(seen[True], seen[False]) >= 5


@pytest.mark.parametrize("alpha", [0.2, 0.47])
def test_nrtl_reaches_no_further_than_a_dense_search_of_tau(alpha):
    """Here each τ pair's minimum is found, where the map finds the τ for each minimum."""
    reach, random = reaches(alpha)[0], np.random.default_rng(4)
    tau, x = 40 * np.sinh(np.linspace(-3, 3, 301)) / np.sinh(3), np.linspace(0.002, 0.998, 167)
    weight = np.exp(-alpha * tau)[:, None]
    term = x * (1 - x) * tau[:, None] * weight / (x + (1 - x) * weight)
    gibbs = (x_log_x(x) + x_log_x(1 - x) + term[:, None] + term[None, :, ::-1]).reshape(-1, len(x))
    place, depth = x[gibbs.argmin(axis=1)], gibbs.min(axis=1)
    is_convex = np.diff(gibbs, 2).min(axis=1) > 0
    for spans, allowed in ((reach.one_liquid, is_convex), (reach.any_curve, True)):
        for column in random.integers(len(reach.x), size=30):
            for low, high in np.maximum(spans[column], DEEPEST):
                wanted = random.uniform(low, high)
                is_near = np.abs(depth - wanted) < 0.01 + 0.04 * abs(wanted)
                is_near &= np.abs(place - reach.x[column]) < 0.015
                assert high == DEEPEST or (is_near & allowed).any(), (reach.x[column], wanted)


def test_the_hole_widens_away_from_the_middle_and_factors_fill_most_of_it():
    def missing(reach, x):
        spans = np.maximum(reach.one_liquid[np.abs(reach.x - x).argmin()], DEEPEST)
        return -DEEPEST - np.diff(spans).sum()

    plain, factored = reaches(0.2)
    holes = [missing(plain, x) for x in (0.5, 0.4, 0.3, 0.2)]
    assert holes == sorted(holes) and holes[0] < 0.2 and holes[-1] > 8
    assert missing(factored, 0.2) < 0.5
