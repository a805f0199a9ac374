"""Indexes the sample of the ThermoML archive, searches it, and tests the table against it.

python -m benchmarks.knowledge
"""

import os
import subprocess
import sys
import tempfile
import time
from collections import Counter

import psutil

from benchmarks.timing import line, machine, median_seconds
from gmcal.bundled import EXAMPLES
from gmcal.files import library
from gmcal.knowledge.handbook import from_table
from gmcal.knowledge.library import connected
from gmcal.system import Component
from tests.shared_data import ARCHIVE

PAPERS_IN_ALL = 11_923
GMCAL = [sys.executable, "-m", "gmcal"]


def index():
    start, most = time.perf_counter(), 0
    process = psutil.Popen([*GMCAL, "library", "add", ARCHIVE], stderr=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            family = [process, *process.children(recursive=True)]
            most = max(most, sum(one.memory_info().rss for one in family))
        except psutil.Error:
            pass
        time.sleep(0.2)
    seconds = time.perf_counter() - start
    line("Index the sample", seconds, "s")
    line(
        "The whole archive, in proportion",
        seconds * PAPERS_IN_ALL / library.paper_count(),
        "s",
        300,
    )
    line("Memory of all its processes", most / 2**20, "MB", 500)


def table_against_archive():
    """Each pair counts once for each 10 K in which it was measured, away from a critical point."""
    with connected() as found:
        names = {
            compound: name
            for name, compound in found.execute(
                "SELECT * FROM names WHERE name NOT LIKE '% (%,%) %'"
            )
        }
        facts = found.execute(
            "SELECT first, second, splits, min(temperature_K) FROM facts WHERE NOT is_marginal "
            "GROUP BY first, second, splits, round(temperature_K / 10)"
        ).fetchall()
    counts = Counter()
    for first, second, splits, kelvins in facts:
        pair = [Component(names.get(compound, "")) for compound in (first, second)]
        if (said := from_table(*pair, kelvins)) and said.certainty != "marginal":
            agrees = (said.state != "miscible") == splits
            counts[said.certainty, agrees] += 1
            if not agrees:
                print(f"  {said.certainty}: {pair[0].name} + {pair[1].name}, {kelvins} K")
    for certainty in ("sure", "likely"):
        print(
            f"{certainty} rows: {counts[certainty, True]} agree, {counts[certainty, False]} do not"
        )


def main():
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        os.environ["GMCAL_LIBRARY"] = folder
        index()
        for names in (["water"], ["water", "ethanol"]):
            seconds = median_seconds(lambda names=names: library.search(names))
            line(f"Search for {' and '.join(names)}", 1000 * seconds, "ms", 100)
        check = [*GMCAL, "check", EXAMPLES / "ternary_uniquac.xlsx"]
        line(
            "A repeated gmcal check",
            median_seconds(lambda: subprocess.run(check, capture_output=True)),
            "s",
            1.5,
        )
        table_against_archive()


if __name__ == "__main__":
    main()
