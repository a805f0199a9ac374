"""What must hold for any system with a vapour or solids. scripts/random_systems.py runs many."""

import json

import numpy as np
from scipy.spatial import ConvexHull
from scipy.special import xlogy

import gmcal
from gmcal import Model, Solid, System, VapourPressure
from gmcal.equilibrium.azeotropes import fixed_points
from tests.shared_data import CASES

_COMPOUNDS = ((3, 0, 1), (1, 1, 0), (1, 0, 1), (0, 2, 1), (2, 1, 1), (10, 0, 1))


def phase_case(name):
    return json.loads((CASES.parent / "phases" / f"{name}.json").read_text(encoding="utf-8"))


def phase_system(name, temperature_K=298.15):
    case = phase_case(name)
    return System(
        case["components"],
        Model.of(case["model"], 3, case["form"], **case["parameters"]),
        temperature_K,
        vapour_pressures=[VapourPressure("Antoine", abc, "kPa") for abc in case.get("antoine", ())],
        solids=[Solid(**solid) for solid in case.get("solids", ())],
    )


def random_model(rng, size, widest):
    pairs = [(i, j) for i in range(1, size + 1) for j in range(1, size + 1) if i != j]
    values = {f"b{i}{j}": 350 * rng.uniform(-1, widest) for i, j in pairs}
    values |= {f"alpha{i}{j}": rng.uniform(0.2, 0.4) for i, j in pairs if i < j}
    return Model.of("NRTL", size, "a+b/T", **values)


def random_boiling(seed, size=3):
    """Components that boil within 40 K of each other, and a temperature at which some boils."""
    rng = np.random.default_rng([seed, size])
    boils, slopes = rng.uniform(335, 375, size), rng.uniform(1150, 1700, size)
    pressures = [
        VapourPressure("Antoine", (2 + b / (t - 50), b, -50), "kPa")
        for t, b in zip(boils, slopes, strict=True)
    ]
    model = random_model(rng, size, (1.2, 2.2, 4)[seed % 3])
    t = boils.min() + rng.uniform(-18, 8)
    return System("ABCD"[:size], model, None if size == 2 else t, vapour_pressures=pressures), t


def random_solids(seed):
    """Some of the components freeze, and there may be compounds, and a vapour."""
    rng = np.random.default_rng([seed, 9])
    system, _ = random_boiling(seed)
    solids = [
        Solid(f"pure {k}", np.eye(3)[k], gibbs=-rng.exponential(1.5) + 0.1)
        for k in range(3)
        if k == 2 or rng.random() < 0.4
    ]
    for k in rng.choice(len(_COMPOUNDS), rng.integers(3), replace=False):
        x = np.divide(_COMPOUNDS[k], sum(_COMPOUNDS[k]))
        gibbs = float(system.liquid().gibbs(x)) - rng.exponential(0.6)
        solids.append(Solid(f"compound {k}", x, gibbs=gibbs))
    return system.replace(solids=solids), 100.0 if seed % 4 == 3 else None


def every_point(system, t, pressure_kPa, divisions):
    """Compositions and g of each phase, the vapour's and the solids' written out afresh."""
    free = np.indices((divisions + 1,) * (system.size - 1)).reshape(system.size - 1, -1)
    free = free[:, free.sum(axis=0) <= divisions]
    x = np.vstack([free, divisions - free.sum(axis=0)]) ** 2.0
    x /= x.sum(axis=0)
    points, g = [x], [system.liquid(t).gibbs(x)]
    if pressure_kPa:
        saturated = [
            10 ** (a - b / (t + c)) for a, b, c in (p.constants for p in system.vapour_pressures)
        ]
        points.append(x)
        g.append(xlogy(x, x).sum(axis=0) + np.log(pressure_kPa / np.array(saturated)) @ x)
    points += [np.array(solid.composition)[:, None] for solid in system.solids]
    return np.hstack(points), np.concatenate([*g, [solid.gibbs for solid in system.solids]])


def hull_energy(x, g, feeds):
    facets = ConvexHull(np.vstack([x[:-1], g]).T, qhull_options="QJ").equations
    lower = facets[facets[:, -2] < -1e-4]
    return ((lower[:, :-2] @ feeds.T[:-1] + lower[:, -1:]) / -lower[:, -2:-1]).max(axis=0)


def energy_of(system, t, pressure_kPa, split):
    total = 0.0
    for x, amount, kind, name in zip(
        split.phases, split.amounts, split.kinds, split.names, strict=True
    ):
        if kind == "solid":
            g = next(solid.gibbs for solid in system.solids if solid.name == name)
        elif kind == "vapour":
            g = xlogy(x, x * pressure_kPa / [p.kPa(t) for p in system.vapour_pressures]).sum()
        else:
            g = system.liquid(t).gibbs(x)
        total += amount * g
    return total


def flash_faults(system, t, pressure_kPa, seed):
    rng, size = np.random.default_rng(seed), system.size
    on_faces = [np.insert(rng.dirichlet([1] * (size - 1)), k, 0) for k in range(size)]
    fixed = [*np.eye(size), *(solid.composition for solid in system.solids)]
    feeds = np.vstack(
        [rng.dirichlet([1] * size, 14), rng.dirichlet([0.3] * size, 4), *on_faces, *fixed]
    )
    splits, faults = gmcal.flash_many(system, feeds, t, pressure_kPa), []
    x, g = every_point(system, t, pressure_kPa, {2: 2000, 3: 90, 4: 22}[size])
    hull = hull_energy(x, g, feeds)
    for k, split in enumerate(splits):
        if np.abs(split.amounts @ split.phases - split.feed).max() > 1e-10:
            faults.append(f"feed {k} breaks the mass balance")
        # The hull of a mesh lies a little above the true one, and never below it.
        if not -0.03 < energy_of(system, t, pressure_kPa, split) - hull[k] < 1e-7:
            faults.append(f"feed {k} is not on the hull")
    return splits, faults


def diagram_faults(system, pressure_kPa, splits):
    diagram = gmcal.phase_diagram(system, pressure_kPa)
    faults = [] if diagram.converged else ["the diagram did not converge"]
    corners = [*diagram.three_phase, *(one.x for one in diagram.other_triangles)]
    for k, split in enumerate(splits):
        if len(split.phases) == 3:
            centre = split.phases.mean(axis=0)
            if not any(np.abs(x.mean(axis=0) - centre).max() < 1e-6 for x in corners):
                faults.append(f"feed {k} lies in a triangle that the diagram lacks")
        elif len(split.phases) == 2 and set(split.kinds) != {"solid"}:
            misses = [
                np.abs(region.binodal - ends).max(axis=(1, 2)).min()
                for region in (*diagram.regions, *diagram.other_regions)
                for ends in (split.phases, split.phases[::-1])
                # Under an equation of state a vapour can turn into a liquid within one region.
                if sorted(region.kinds) == sorted(split.kinds) or system.model.equation.is_of_state
            ]
            if min(misses, default=1) > 0.015:
                faults.append(f"feed {k} has a tie-line that the diagram lacks")
    return faults


def boiling_faults(seed, size=3):
    system, t = random_boiling(seed, size)
    splits, faults = flash_faults(system, t, 100.0, seed)
    if size == 3:
        faults += diagram_faults(system, 100.0, splits)
    found = fixed_points(system, pressure_kPa=100.0)
    faults += [f"the index rule fails on {face}" for face in found.doubtful_faces]
    for one in found.azeotropes:
        activities = one.liquids.T * np.exp(
            system.liquid(one.temperature_K).ln_gamma(one.liquids.T)
        )
        y = activities.T * [p.kPa(one.temperature_K) / 100 for p in system.vapour_pressures]
        if np.abs(y - one.x).max() > 1e-7:
            faults.append(f"{one.x} is no azeotrope")
    return faults


def solid_faults(seed):
    system, pressure_kPa = random_solids(seed)
    splits, faults = flash_faults(system, system.temperature_K, pressure_kPa, seed)
    return faults + diagram_faults(system, pressure_kPa, splits)
