"""Measurements made up from the reference systems, the bubble points without gmcal's solvers."""

import numpy as np
from scipy.optimize import brentq

import gmcal
from gmcal.system import GivenLine, SaturationPoints, TernaryVapourLiquid, VapourLiquid
from tests.phase_sweep import phase_system


def boil(system, x, pressure_kPa=101.325):
    """T and y over one liquid."""

    def partial(t):
        saturated = [pure.kPa(t) for pure in system.vapour_pressures]
        return x * np.exp(system.liquid(t).ln_gamma(x)) * saturated / pressure_kPa

    t = brentq(lambda t: partial(t).sum() - 1, 280, 420)
    return t, partial(t)


def isobar(system, liquids):
    t, y = map(np.array, zip(*(boil(system, x) for x in liquids), strict=True))
    p = [101.325] * len(t)
    if system.size == 2:
        return VapourLiquid("isobar", t, p, liquids[:, 0], y[:, 0].clip(0, 1))
    return TernaryVapourLiquid("isobar", t, p, *liquids.T, *y.clip(0, 1).T)


def boiling_pair(pair, name="vapour_saddle"):
    system = phase_system(name).face(pair)
    x1 = np.linspace(0, 1, 17)
    return system.replace(series=[isobar(system, np.stack([x1, 1 - x1], axis=1))])


def boiling_ternary(name="vapour_saddle"):
    system = phase_system(name, 331.0)
    counts = np.array([(i, j, 7 - i - j) for i in range(1, 6) for j in range(1, 7 - i)])
    return system.replace(series=[isobar(system, counts / 7)])


def salted_out():
    """Four tie-lines, the one that the salt saturates, and solubilities on both sides of it."""
    system = phase_system("solid_anhydrous")
    diagram = gmcal.phase_diagram(system)
    (region,), (triangle,) = diagram.regions, diagram.other_triangles
    lines = region.binodal[(np.linspace(0.15, 0.8, 4) * len(region.binodal)).astype(int)]
    rows = [GivenLine(tuple(map(tuple, ends))) for ends in lines]
    rows.append(GivenLine(tuple(map(tuple, triangle.x[1:])), solid="salt"))
    x = np.vstack(
        [one.tie_lines[[0, 1, -2], one.kinds.index("liquid")] for one in diagram.other_regions]
    )
    solubility = SaturationPoints("solubility", [298.15] * len(x), "salt", *x.T)
    return system.with_rows(rows).with_series([solubility])
