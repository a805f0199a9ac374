"""The share of the ThermoML sample with a vapour or a solid that imports, and that then fits.

python -m benchmarks.archive_phases FOLDER_OF_XML [--fit N] [--cores N]
"""

import argparse
import random
import time
from collections import Counter
from pathlib import Path

import gmcal
from benchmarks.timing import machine
from gmcal.cores import core_count, processes
from gmcal.files import read_thermoml
from gmcal.files.thermoml.document import parse
from gmcal.files.thermoml.importing import contents_of

KINDS = ("ternary VLE", "ternary VLLE", "binary with a solid", "ternary with a solid")
_OF_EQUILIBRIUM = ("Mole fraction", "Mass fraction", "Molality", "Mass ratio", "Amount ")
_OF_EQUILIBRIUM += ("Temperature", "Pressure", "Mass concentration", "Partial pressure")


def kinds_stated(data_set):
    """By its phases and its property alone, whatever gmcal makes of it."""
    size, liquids = len(data_set.compounds), len(data_set.liquids)
    if not (liquids and any(name.startswith(_OF_EQUILIBRIUM) for name in data_set.properties)):
        return set()
    if any(phase.startswith("Crystal") for phase in data_set.phases):
        return {KINDS[size]} if size in (2, 3) else set()
    return {KINDS[liquids > 1]} if size == 3 and "Gas" in data_set.phases else set()


def kinds_held(system):
    held = (
        any(one.kind == "ternary VLE" for one in system.series),
        system.size == 3 and any(row.vapour for row in system.tables[0].rows),
        system.size == 2 and system.solids,
        system.size == 3 and system.solids,
    )
    return {kind for kind, has in zip(KINDS, held, strict=True) if has}


def survey(path):
    document = parse(path.read_bytes())
    stated = {kind for one in document.data_sets for kind in kinds_stated(one)}
    systems = contents_of(document).systems if stated else ()
    held = [(kinds_held(found.system), _is_pressed(found.system)) for found in systems]
    return path, stated, held


def _is_pressed(system):
    """Such data are for an equation of state."""
    pressures = [row.pressure_kPa or 0 for row in system.tables[0].rows]
    pressures += [p for one in system.series for p in getattr(one, "pressure_kPa", ())]
    return max(pressures, default=0) > 1000


def outcome(entry):
    path, index = entry
    found, start = read_thermoml(path).systems[index], time.process_time()
    try:
        report = gmcal.fit(found.system).report
        said = report.verdict, " ".join(dict.fromkeys(one.code for one in report.findings))
    except gmcal.InputError as error:
        said = "refused", str(error)
    except Exception as error:
        said = "crashed", repr(error)
    return path.stem, found.title, *said, time.process_time() - start


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--fit", type=int, default=0, help="systems of each kind, from as many papers"
    )
    parser.add_argument("--cores", type=int, default=core_count())
    arguments = parser.parse_args()
    print(machine())
    with processes(arguments.cores) as pool:
        papers = list(pool.map(survey, sorted(arguments.folder.rglob("*.xml")), chunksize=20))
        for kind in KINDS:
            own = [(path, held) for path, stated, held in papers if kind in stated]
            counts = [sum(kind in kinds for kinds, _ in held) for _, held in own]
            read = sum(map(bool, counts))
            share = f"{100 * read / max(len(own), 1):.0f} %"
            print(f"{kind}: {read} of {len(own)} papers import ({share}), as {sum(counts)} systems")
            firsts = [
                (path, places[0])
                for path, held in own
                if (places := [k for k, (has, high) in enumerate(held) if kind in has and not high])
            ]
            sample = random.Random(0).sample(firsts, min(arguments.fit, len(firsts)))
            verdicts = Counter()
            for paper, title, verdict, detail, seconds in pool.map(outcome, sample):
                print(f"  {paper} {title[:70]}: {verdict}, {seconds:.1f} s; {detail}", flush=True)
                verdicts[verdict] += 1
            if verdicts:
                print(f"  {dict(verdicts)}")


if __name__ == "__main__":
    main()
