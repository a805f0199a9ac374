"""Vapour and solids: azeotropes, flashes beside thermo's, and fits of measured systems."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import tarfile
import tempfile
import time
from pathlib import Path

import numpy as np

import gmcal
from benchmarks import peers
from benchmarks.timing import line, machine, median_seconds
from gmcal.files import read_thermoml
from gmcal.system import BubblePoints
from gmcal.system.isotherms import join_isotherms
from tests.phase_sweep import phase_system
from tests.shared_data import ARCHIVE

ATMOSPHERE = 101.325
# A paper of the archive, and the components of its systems that are fitted together.
MEASURED = {
    "10.1016/j.fluid.2011.11.025": ("butan-1-ol", "hexane", "water"),
    "10.1016/j.jct.2017.10.005": ("sodium chloride", "water", "propan-1-ol"),
    "10.1021/je050265z": ("propan-2-ol", "cesium chloride", "water"),
    "10.1021/acs.jced.5b01043": ("N,N-diethylformamide", "cesium chloride", "water"),
}


def azeotropes():
    for name in ("vapour_saddle", "vapour_heterogeneous", "vapour_no_azeotrope"):
        seconds = median_seconds(lambda name=name: gmcal.azeotropes(phase_system(name), ATMOSPHERE))
        line(f"all azeotropes of {name}", seconds, "s", 0.5)


def is_right(system, feed, phases):
    """Judged without gmcal's flash: the mass balance, one tangent plane, and the proof."""
    if phases is None or not np.isfinite(phases).all() or phases.min() <= 0:
        return False
    amounts, t = np.linalg.lstsq(phases.T, feed, rcond=None)[0], system.temperature_K
    liquid = phases * np.exp(system.liquid().ln_gamma(phases.T).T)
    vapour = phases * ATMOSPHERE / [pure.kPa(t) for pure in system.vapour_pressures]
    is_liquid = (phases * np.log(liquid / vapour)).sum(axis=1, keepdims=True) < 0
    bounds = [gmcal.stability(system, x / x.sum(), t, ATMOSPHERE).lower_bound for x in phases]
    return bool(
        np.abs(amounts @ phases - feed).max() < 1e-4
        and amounts.min() > -1e-6
        and np.ptp(np.where(is_liquid, liquid, vapour), axis=0).max() < 1e-3
        and min(bounds) > -1e-4
    )


def flashes():
    feeds = np.random.default_rng(0).dirichlet([1, 1, 1], 100)
    for name, t in (("vapour_saddle", 331.0), ("vapour_heterogeneous", 338.5)):
        system = phase_system(name, t)
        theirs = peers.thermo_boiling_flash(system, ATMOSPHERE)
        jobs = {
            "gmcal": lambda name=name, t=t: [
                one.phases for one in gmcal.flash_many(phase_system(name, t), feeds, t, ATMOSPHERE)
            ],
            "thermo": lambda theirs=theirs: peers.answers(theirs, feeds),
        }
        for who, job in jobs.items():
            right = sum(is_right(system, *pair) for pair in zip(feeds, job(), strict=True))
            line(f"100 flashes of {name}, {who}: {right} right", median_seconds(job, 3), "s")


def measured_systems():
    with tarfile.open(ARCHIVE) as archive, tempfile.TemporaryDirectory() as folder:
        for member in archive:
            for doi, names in MEASURED.items():
                if member.name.endswith(f"{doi}.xml"):
                    file = Path(folder) / "paper.xml"
                    file.write_bytes(archive.extractfile(member).read())
                    found = [one.system for one in read_thermoml(file).systems]
                    own = [one for one in found if one.components == names and one.tie_lines]
                    yield doi, own[0] if own[0].solids else join_isotherms(own)


def fits():
    for doi, system in measured_systems():
        start = time.perf_counter()
        report = gmcal.fit(system).report
        seconds = time.perf_counter() - start
        line(f"fit of {doi}: {report.verdict}, RMSD {report.rmsd:.4f}", seconds, "s", 15)
        for name, result in report.all_series.items():
            means = result.boiling_errors if isinstance(result.series, BubblePoints) else {}
            shown = "".join(f", {key} {value:.3g}" for key, value in means.items())
            print(
                f"    {name}: {result.series.count} rows, {result.mean_error_percent:.1f} %{shown}"
            )
        print("    warnings:", *(f.code for f in report.findings if f.severity != "note"))


if __name__ == "__main__":
    print(machine())
    for part in sys.argv[1:] or ("azeotropes", "flashes", "fits"):
        globals()[part]()
