"""Fits the cloud points and binodal points of the ThermoML sample, each set from nothing.

python -m benchmarks.binodals FOLDER_OF_XML [--every N]
"""

import argparse
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

import gmcal
from benchmarks.timing import machine
from gmcal.cores import core_count, processes
from gmcal.files import read_thermoml

KINDS = ("cloud points", "binodal points", "UCST", "LCST")
_WORDS = (b"iquid-liquid equilibrium temperature", b"consolute", b"Liquid mixture 2")


def systems_of(path):
    if not any(word in path.read_bytes() for word in _WORDS):
        return []
    systems = (found.system for found in read_thermoml(path).systems)
    return [(path, k, {one.kind for one in s.series}) for k, s in enumerate(systems)]


def outcome(entry):
    path, index, _ = entry
    paper, system = path.stem, read_thermoml(path).systems[index].system
    start = time.process_time()
    series = [one for one in system.series if one.is_liquid_liquid]
    lines = [replace(line) for line in system.tie_lines]
    report = gmcal.fit(system.replace(tie_lines=lines, series=series, solids=())).report
    errors = np.concatenate([r.errors for r in report.series if r.series.kind in KINDS])
    return paper, system.components, report.verdict, errors.mean(), time.process_time() - start


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("--every", type=int, default=1)
    arguments = parser.parse_args()
    print(machine())
    with processes(core_count()) as pool:
        files = sorted(arguments.folder.rglob("*.xml"))
        entries = [entry for found in pool.map(systems_of, files, chunksize=20) for entry in found]
        for kind in KINDS:
            own = [e for e in entries if kind in e[2]]
            print(f"{kind}: {len(own)} systems in {len({e[0] for e in own})} papers")
            results = list(pool.map(outcome, own[:: arguments.every])) if "points" in kind else []
            for paper, names, verdict, error, seconds in results:
                print(f"  {paper} {' + '.join(names)[:60]}: {verdict} {error:.4f} {seconds:.1f} s")
            if results:
                errors, times = np.median([result[3:] for result in results], axis=0)
                verdicts = dict(Counter(result[2] for result in results))
                print(f"  {verdicts}; median distance {errors:.4f}, median time {times:.1f} s")


if __name__ == "__main__":
    main()
