"""The residue curve map: its time, and its distance from curves on exact bubble points."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import time
from functools import partial

import numpy as np

from benchmarks.timing import line, machine, median_seconds
from gmcal.views import vapours, view_named
from tests.phase_sweep import phase_system
from tests.residue_curves import residue_map, worst_miss

CASES = ("vapour_no_azeotrope", "vapour_saddle", "vapour_heterogeneous")
PRESSURE_KPA = 101.325


def draw(name):
    """From a new system, with nothing kept: the azeotropes, two liquids, boundaries and curves."""
    vapours.fixed_points_of.cache_clear()
    vapours.residue_map.cache_clear()
    figure = view_named("residue").draw(phase_system(name))
    assert figure.panels and not figure.notes


if __name__ == "__main__":
    print(machine())
    starts = np.random.default_rng(0).dirichlet([1, 1, 1], 8)
    for name in CASES:
        seconds = median_seconds(partial(draw, name), clock=time.process_time)
        line(f"The map of {name}", seconds, "s of CPU", 1)
        system = phase_system(name)
        miss = worst_miss(system, PRESSURE_KPA, residue_map(system, PRESSURE_KPA), starts)
        line("  farthest from the exact curves", 1000 * miss, "× 0.001")
