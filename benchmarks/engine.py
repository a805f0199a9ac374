"""gmcal beside yaeos, thermo and phasepy: time as ratios in one run, and who is right.

Each repeat starts from a newly built system, so no result is carried over. What is kept is the
model's compiled derivatives, which do not depend on the parameters' values.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import time

import numpy as np

import gmcal
from benchmarks import peers
from benchmarks.timing import line, machine, median_ratio, median_seconds
from gmcal.fitting.tau import solve_tau
from tests.systems import case_system

COHERENT = "ternary_nrtl_coherent"


def is_right(system, feed, phases):
    """Judged without gmcal's flash: the mass balance, equal activities, and the proof."""
    if phases is None or not np.isfinite(phases).all() or phases.min() < 0:
        return False
    amounts = np.linalg.lstsq(phases.T, feed, rcond=None)[0]
    activities = phases.T * np.exp(system.liquid().ln_gamma(phases.T))
    return bool(
        np.abs(amounts @ phases - feed).max() < 1e-4
        and amounts.min() > -1e-6
        and np.ptp(activities, axis=1).max() < 1e-3
        and max(gmcal.stability(system, x / x.sum()).lower_bound for x in phases) > -1e-4
    )


def speed():
    feeds = np.random.default_rng(0).dirichlet([1, 1, 1], 2000)
    flash = peers.yaeos_flash(case_system(COHERENT))

    def with_yaeos():
        return [flash(feed) for feed in feeds]

    unit = median_seconds(with_yaeos)
    line("The unit: yaeos, 2,000 feeds", unit, "s")
    for name, job, limit in (
        ("flash_many of those feeds", lambda system: gmcal.flash_many(system, feeds), 0.25),
        ("phase diagram", gmcal.phase_diagram, 0.1),
        ("check, with proofs", gmcal.check, 0.4),
        ("fit", gmcal.fit, 5),
    ):
        ratio = median_ratio(lambda job=job: job(case_system(COHERENT)), with_yaeos)
        line(f"{name} ({ratio * unit:.3f} s)", ratio, "units", limit)
    for name in ("thermo", "phasepy"):
        other = peers.PEERS[name](case_system(COHERENT))
        start = time.perf_counter()
        peers.answers(other, feeds[:100])
        line(
            f"{name}, those feeds (from 100 of them)",
            20 * (time.perf_counter() - start) / unit,
            "units",
        )
    faulty, binary = case_system("ternary_nrtl_incoherent"), case_system("binary_hexane_sulfolane")
    line(
        "diagram of the incoherent set",
        median_seconds(lambda: gmcal.phase_diagram(faulty)),
        "s",
        0.2,
    )
    line("check of the incoherent set", median_seconds(lambda: gmcal.check(faulty)), "s", 1)
    line("fit from the incoherent set", median_seconds(lambda: gmcal.fit(faulty), 3), "s", 4)
    line("τ solved at 13 temperatures", 1000 * median_seconds(lambda: solve_tau(binary)), "ms", 50)


def correctness():
    rng = np.random.default_rng(1)
    three = case_system("ternary_three_liquids")
    inside = rng.dirichlet([1, 1, 1], 30) @ gmcal.phase_diagram(three).three_phase[0]
    for title, system, feeds in (
        ("100 feeds of the coherent set", case_system(COHERENT), rng.dirichlet([1, 1, 1], 100)),
        (
            "100 feeds of the incoherent set",
            case_system("ternary_nrtl_incoherent"),
            rng.dirichlet([1, 1, 1], 100),
        ),
        ("30 three-liquid feeds", three, inside),
    ):
        found = {"gmcal": [split.phases for split in gmcal.flash_many(system, feeds)]}
        found |= {name: peers.answers(make(system), feeds) for name, make in peers.PEERS.items()}
        counts = (
            f"{name} {sum(is_right(system, *pair) for pair in zip(feeds, answers, strict=True))}"
            for name, answers in found.items()
        )
        print(f"Right, of {title}: {', '.join(counts)}", flush=True)


if __name__ == "__main__":
    print(machine())
    speed()
    correctness()
