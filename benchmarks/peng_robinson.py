"""Peng-Robinson: its speed, its fit of a paper's three phases, and other high-pressure papers.

python -m benchmarks.peng_robinson ARCHIVE.tgz [--every N]
"""

import argparse
import tarfile
import time
from collections import Counter
from pathlib import Path

import numpy as np

import gmcal
from benchmarks.timing import line, machine, median_seconds
from gmcal.files.thermoml.document import parse
from gmcal.files.thermoml.importing import contents_of
from gmcal.knowledge.filling import filled
from gmcal.system.equilibria import HIGH_KPA, highest_vapour_kPa
from gmcal.validation.fluids.matching import rmsd_of
from tests.fluid_sweep import case_fluid

PAPER = "j.fluid.2004.12.016.xml"
GASES = (b">carbon dioxide<", b">methane<", b">ethane<", b">propane<", b">nitrogen<")


def systems_of(text):
    for found in contents_of(parse(text)).systems:
        if highest_vapour_kPa(found.system) > HIGH_KPA:
            yield filled(
                found.system.with_model(gmcal.Model.of("Peng-Robinson", found.system.size))
            )


def timed(name, work, limit=None, repeats=3):
    line(name, median_seconds(work, repeats, time.process_time), "s", limit)


def engine():
    system, feeds = case_fluid(), np.random.default_rng(0).dirichlet([1] * 3, 2000)
    vapour = gmcal.flash(system, feeds[0], 275.5, 3000).phases[-1]
    timed("2,000 flashes", lambda: gmcal.flash_many(system, feeds, 275.5, 3000))
    timed("The proof of three phases", lambda: gmcal.stability(system, vapour, 275.5, 3000))
    timed("The triangle", lambda: gmcal.phase_diagram(system, 3000))


def three_phases(text):
    (system,) = (one for one in systems_of(text) if "methylcyclohexane" in one.components)
    for objective in ("absolute", "balanced"):
        timed(f"Fit, {objective}", lambda aim=objective: gmcal.fit(system, objective=aim), 5)
        report = gmcal.fit(system, objective=objective).report
        line("  1000 times the sum of squares", 1000 * report.to_dict()["sum_of_squares"], "")
        folds = np.abs(np.log10([one.matched / one.measured.phases for one in report.matches]))
        for name, place in (("methane in water", (1, 0)), ("water in the oil", (0, 2))):
            line(f"  {name}, worst factor", 10 ** folds.max(axis=0)[place], "")


def others(texts):
    results = []
    for paper, text in texts:
        for system in (one for one in systems_of(text) if not one.model.unsized):
            start = time.process_time()
            report = gmcal.fit(system).report
            rmsd, count = rmsd_of(report.matches), len(report.matches)
            seconds = time.process_time() - start
            results.append((report.verdict, count, report.proved_count, rmsd, seconds))
            codes = [f.code for f in report.findings if f.severity != "note"]
            names = " + ".join(system.components)[:50]
            outcome = f"{count} rows, {report.verdict} {codes} {rmsd:.4f} {seconds:.1f} s"
            print(f"  {paper} {names}: {outcome}")
    verdicts, rows, proved, rmsds, seconds = zip(*results, strict=True)
    print(f"{len(results)} systems: {dict(Counter(verdicts))}; {sum(proved)} of {sum(rows)} proved")
    print(f"median RMSD {np.nanmedian(rmsds):.4f}; median {np.median(seconds):.1f} s")


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("archive", type=Path)
    parser.add_argument("--every", type=int, default=1, help="of the papers with a gas")
    arguments = parser.parse_args()
    print(machine())
    texts = {}
    with tarfile.open(arguments.archive, "r|gz") as archive:
        for member in (one for one in archive if one.name.endswith(".xml")):
            text = archive.extractfile(member).read()
            if any(gas in text for gas in GASES):
                texts[member.name.rpartition("/")[2]] = text
    engine()
    three_phases(texts[PAPER])
    print(f"{len(texts)} papers name a gas")
    others(sorted(texts.items())[:: arguments.every])


if __name__ == "__main__":
    main()
