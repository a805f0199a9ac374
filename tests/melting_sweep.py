"""Binaries with solids, and what must hold for the diagram of any."""

import numpy as np

import gmcal
from gmcal import Model, Solid, System


def binary(b12, b21, *solids, alpha=0.2, **more):
    model = Model.of("NRTL", 2, "a+b/T", b12=b12, b21=b21, alpha12=alpha)
    return System("AB", model, solids=solids, **more)


def pure(name, melting_K, fusion_J_mol):
    return Solid(name, (1, 0) if name[0] == "A" else (0, 1), None, melting_K, fusion_J_mol)


def random_binary(seed):
    rng = np.random.default_rng([seed, 5])
    solids = [
        pure(name, rng.uniform(230, 400), rng.uniform(4e3, 25e3))
        for name in ("A", "B", "B′")
        if rng.random() < (0.85 if len(name) == 1 else 0.25) or name == "B"
    ]
    for k, x1 in enumerate(
        rng.choice([1 / 4, 1 / 3, 1 / 2, 2 / 3, 10 / 11], rng.integers(3), False)
    ):
        solids.append(
            Solid(f"C{k}", (x1, 1 - x1), None, rng.uniform(240, 380), rng.uniform(4e3, 25e3))
        )
    widest = (200, 700, 2000)[seed % 3]
    return binary(*rng.uniform(-300, widest, 2), *solids, alpha=rng.uniform(0.2, 0.4))


def fields_at(diagram, x1, t):
    """The names of each field that holds the point, and how near the nearest curve is."""
    held, nearest = [], 1.0
    for field in diagram.fields:
        if field.temperature_K[0] <= t <= field.temperature_K[-1]:
            low, high = (np.interp(t, field.temperature_K, x) for x in (field.low, field.high))
            held += [field.names] * bool(low < x1 < high)
            nearest = min(nearest, abs(x1 - low), abs(x1 - high))
    return held, nearest


def assert_agrees_with_flashes(system, count=150):
    diagram = gmcal.phase_diagram(system).with_solids
    assert diagram.converged
    rng = np.random.default_rng(0)
    x1, t = rng.random(count), rng.uniform(*diagram.range_K, count)
    for k, flash in enumerate(gmcal.flash_many(system, np.c_[x1, 1 - x1], t)):
        held, nearest = fields_at(diagram, x1[k], t[k])
        assert nearest < 0.003 or held == [flash.names] * (len(flash.names) - 1)
    for one in diagram.invariants:
        if len(one.names) == 3 and one.kind != "transition":
            # The middle phase is there on one side alone, and the outer two share the other.
            feed = (one.phases[1] + one.phases[0]) / 2
            others = [
                i for i in diagram.invariants if 0 < abs(i.temperature_K - one.temperature_K) < 2e-6
            ]
            sides = gmcal.flash_many(
                system, [feed] * 2, one.temperature_K + np.array([-1e-6, 1e-6])
            )
            if not others and np.abs(np.diff(one.phases[:, 0])).min() > 1e-3:
                found = {tuple(side.phases[:, 0].round(3)) for side in sides}
                assert found == {tuple(one.phases[k, 0].round(3)) for k in ([0, 1], [0, 2])}
    return diagram
