"""Fits and verdicts on real systems, against what is known of them from outside.

python -m benchmarks.verdicts [isotherms | sets] [--names] [--every N] [--list] [--save FILE]

GMCAL_LIBRARY chooses the library that --names consults.
"""

import argparse
import json
import multiprocessing
import os
import time
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np

import gmcal
from benchmarks.timing import line, machine
from gmcal.files.library import paper_count
from tests.verdicts import contradicted, records, system_of, worst_trace

VERDICTS = ("coherent", "doubtful", "incoherent")


def outcome(index, group, named):
    record = records(group)[index]
    system = system_of(record, named)
    start = time.process_time()
    result = gmcal.fit(system) if group == "isotherms" else gmcal.check(system)
    return result.to_dict() | {"index": index, "seconds": time.process_time() - start}


def describe(record, found):
    codes = [f"{f['code']} ({f['severity']})" for f in found["findings"] if f["severity"] != "note"]
    return f"{found['index']:4} {' + '.join(record['components'])}: {found['verdict']} {codes}"


def score_fits(pairs, listing):
    coherent = [(record, found) for record, found in pairs if found["verdict"] == "coherent"]
    false = [pair for pair in coherent if contradicted(*pair)[0]]
    either = [pair for pair in coherent if any(contradicted(*pair))]
    traces = [pair for pair in coherent if worst_trace(pair[1]) >= 5]
    share = 100 / len(pairs)
    line("Coherent, and splits a pair that mixes", len(false), "fits", 2)
    line("Coherent, and contradicts a pair either way", share * len(either), "%")
    line("Coherent, and misses a trace fivefold", share * len(traces), "%", 1)
    line("Coherent", share * len(coherent), "%", 75, at_least=True)
    line("Incoherent", sum(found["verdict"] == "incoherent" for _, found in pairs), "fits")
    line("Median RMSD", 1000 * np.median([found["rmsd"] for _, found in pairs]), "/ 1000")
    line("Median time", np.median([found["seconds"] for _, found in pairs]), "s", 3)
    for pair in (*either, *traces) if listing else ():
        print(describe(*pair), contradicted(*pair))


def score_sets(pairs, listing):
    table = Counter((record["expected"], found["verdict"]) for record, found in pairs)
    print(f"{'Label / verdict':16}" + "".join(f"{verdict:>12}" for verdict in VERDICTS))
    for label in VERDICTS:
        print(f"{label:16}" + "".join(f"{table[label, verdict]:12}" for verdict in VERDICTS))
    share = 100 / len(pairs)
    accused = table["coherent", "incoherent"] + table["doubtful", "incoherent"]
    line("Get their label", share * sum(table[verdict, verdict] for verdict in VERDICTS), "%")
    line("Wrongly called incoherent", share * accused, "%", 1)
    line("Incoherent, and called coherent", share * table["incoherent", "coherent"], "%")
    for record, found in pairs if listing else ():
        if record["expected"] != found["verdict"]:
            print(describe(record, found), f"\n     {record['expected']}: {record['why']}")


GROUPS = {"sets": score_sets, "isotherms": score_fits}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", default=list(GROUPS))
    parser.add_argument("--names", action="store_true", help="let the chemicals be looked up")
    parser.add_argument("--every", type=int, default=1, help="take only every Nth")
    parser.add_argument("--list", action="store_true", help="name those that are wrong")
    parser.add_argument("--save", type=Path, help="write each result's JSON here")
    arguments = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    print(f"{machine()}; {paper_count() if arguments.names else 'no'} papers in the library")
    with multiprocessing.get_context("spawn").Pool() as pool:
        for group in arguments.groups:
            indices = range(0, len(records(group)), arguments.every)
            results = pool.map(partial(outcome, group=group, named=arguments.names), indices, 1)
            print(f"{len(results)} {group}")
            GROUPS[group]([(records(group)[r["index"]], r) for r in results], arguments.list)
            if arguments.save:
                arguments.save.write_text("\n".join(map(json.dumps, results)), encoding="utf-8")


if __name__ == "__main__":
    main()
