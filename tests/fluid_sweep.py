"""What must hold for any system under Peng-Robinson. scripts/random_systems.py runs many."""

import numpy as np
from scipy.special import xlogy

import gmcal
from gmcal import Model, System
from gmcal.system import VapourLiquid
from tests.phase_sweep import diagram_faults, hull_energy, phase_case

# Tc in K, Pc in kPa and ω, from the library chemicals.
CRITICAL = {
    "nitrogen": (126.192, 3395.8, 0.0372),
    "methane": (190.564, 4599.2, 0.01142),
    "carbon dioxide": (304.1282, 7377.3, 0.22394),
    "ethane": (305.322, 4872.2, 0.0995),
    "propane": (369.89, 4251.2, 0.1521),
    "hydrogen sulfide": (373.1, 9000.0, 0.1005),
    "butane": (425.125, 3796.0, 0.201),
    "hexane": (507.82, 3044.1, 0.3),
    "methanol": (513.38, 8215.85, 0.5625),
    "decane": (617.7, 2103.0, 0.4884),
    "water": (647.096, 22064.0, 0.3443),
}


def fluid_system(names, temperature_K=None, form="constant", **values):
    for number, name in enumerate(names, 1):
        values |= dict(
            zip((f"{s}{number}" for s in ("Tc", "Pc", "omega")), CRITICAL[name], strict=True)
        )
    return System(names, Model.of("Peng-Robinson", len(names), form, **values), temperature_K)


def textbook_gibbs(values, t, p, x):
    """Σ x ln(x φ) at each column, written out afresh, with the roots as eigenvalues."""
    size = len(x)
    tc, pc, omega = (
        np.array([values[f"{s}{k + 1}"] for k in range(size)]) for s in ("Tc", "Pc", "omega")
    )
    alpha = (1 + (0.37464 + 1.54226 * omega - 0.26992 * omega**2) * (1 - np.sqrt(t / tc))) ** 2
    own = 0.4572355289213822 * alpha * p / pc * (tc / t) ** 2
    k = np.array([[values.get(f"k{i + 1}{j + 1}", 0) for j in range(size)] for i in range(size)])
    a = (x * ((np.sqrt(np.outer(own, own)) * (1 - k - k.T)) @ x)).sum(axis=0)
    b = 0.07779607390388846 * (p / pc * tc / t) @ x
    companion = np.zeros((len(a), 3, 3))
    companion[:, 0] = np.transpose([1 - b, 3 * b**2 + 2 * b - a, a * b - b**2 - b**3])
    companion[:, 1, 0] = companion[:, 2, 1] = 1
    roots = np.linalg.eigvals(companion).T
    z = np.where((roots.imag == 0) & (roots.real > b), roots.real, np.nan)
    spread = np.log((z + (1 + 2**0.5) * b) / (z + (1 - 2**0.5) * b))
    residual = z - 1 - np.log(z - b) - a / (8**0.5 * b) * spread
    return xlogy(x, x).sum(axis=0) + np.nanmin(residual, axis=0)


def mesh(size):
    divisions = {2: 2000, 3: 80, 4: 20}[size]
    free = np.indices((divisions + 1,) * (size - 1)).reshape(size - 1, -1)
    free = free[:, free.sum(axis=0) <= divisions]
    x = np.vstack([free, divisions - free.sum(axis=0)]) ** 2.0
    return x / x.sum(axis=0)


def random_fluid(seed, size):
    rng = np.random.default_rng([seed, size, 76])
    names = rng.choice(list(CRITICAL), size, replace=False).tolist()
    k = {f"k{i}{j}": rng.uniform(-0.05, 0.2) for j in range(size + 1) for i in range(1, j)}
    t = rng.uniform(0.55, 0.98) * np.median([CRITICAL[name][0] for name in names])
    t = max(t, 0.33 * max(CRITICAL[name][0] for name in names))
    return fluid_system(names, None if size == 2 else t, **k), t, float(10 ** rng.uniform(2, 4.3))


def fluid_faults(system, t, p, seed=0):
    rng, size, values = np.random.default_rng(seed), system.size, system.model.values
    feeds = np.vstack([rng.dirichlet([1] * size, 12), rng.dirichlet([0.3] * size, 4), np.eye(size)])
    splits, faults = gmcal.flash_many(system, feeds, t, p), []
    x = mesh(size)
    g = textbook_gibbs(values, t, p, x)
    hull = hull_energy(x, g, feeds)
    # At a corner the hull is g itself, which Qhull's joggle would blur.
    hull[-size:] = textbook_gibbs(values, t, p, np.eye(size))
    for k, split in enumerate(splits):
        if np.abs(split.amounts @ split.phases - split.feed).max() > 1e-10:
            faults.append(f"feed {k} breaks the mass balance")
        # The hull of a mesh lies a little above the true one, and never below it.
        if (
            not -0.03
            < split.amounts @ textbook_gibbs(values, t, p, split.phases.T) - hull[k]
            < 1e-7
        ):
            faults.append(f"feed {k} is not on the hull")
    for point in (feeds[0], splits[1].phases[-1]):
        found = gmcal.stability(system, point, t, p)
        plane = np.log(point) + system.model.fluid(t, p).ln_gamma(point)
        if found.lower_bound > (g - plane @ x).min() + 1e-10:
            faults.append(f"the bound for {point} is false")
        if not found.proved:
            faults.append(f"{point} is not proved")
    return faults + (diagram_faults(system, p, splits) if size == 3 else [])


def case_fluid(**changes):
    case = phase_case("peng_robinson")
    model = Model.of(case["model"], 3, **case["parameters"] | changes)
    return System(case["components"], model, 275.5, pressure_atm=3000 / 101.325)


def bubble_series(system, temperature_K, pressures_kPa, feed=None, has_vapour=True):
    """The model's own vapour-liquid tie-lines, by flashes of many feeds."""
    rows = []
    for p in pressures_kPa:
        feeds = [feed] if feed else [(x, 1 - x) for x in np.linspace(0.02, 0.98, 49)]
        splits = gmcal.flash_many(system, feeds, temperature_K, p)
        split = next(one for one in splits if sorted(one.kinds) == ["liquid", "vapour"])
        x, y = (split.phases[split.kinds.index(kind), 0] for kind in ("liquid", "vapour"))
        rows.append((temperature_K, p, x, y if has_vapour else None))
    return VapourLiquid(f"at {temperature_K} K", *zip(*rows, strict=True))
