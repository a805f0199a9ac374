"""What the further models gain where NRTL struggles: each one's RMSD, and that of left-out rows.

python -m benchmarks.models [worst | three-liquids | butanol] [--only TEXT] [--cores N]
"""

import argparse
import time

from benchmarks.timing import machine
from gmcal.cli.columns import tabulated
from gmcal.fitting.contest import compare_models
from gmcal.views.ranking import ranking_table
from tests import measured
from tests.verdicts import records, system_of

# A short search ranked all 560 isotherms. Of its worst 30, NRTL's full fit was worst for these.
WORST = (500, 531, 224, 169, 94, 19, 405, 429, 180, 112, 330, 398)


def worst():
    return [system_of(records("isotherms")[index], named=True) for index in WORST]


def three_liquids():
    names = ("acetonitrile_cyclohexene_water_LLL", "triacetin_decane_water_LLL")
    return [measured.ternary_isotherms(name)[0] for name in names]


def butanol():
    return measured.ternary_isotherms("water_butanol_hexane_313K")


GROUPS = {"worst": worst, "three-liquids": three_liquids, "butanol": butanol}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", default=list(GROUPS))
    parser.add_argument("--only", default="", help="the systems whose names hold this")
    parser.add_argument("--cores", type=int, help="with 1, the processor's time is given")
    arguments = parser.parse_args()
    print(machine())
    clock = time.process_time if arguments.cores == 1 else time.perf_counter
    for system in (system for group in arguments.groups for system in GROUPS[group]()):
        if arguments.only not in (name := system.pair_name(range(system.size))):
            continue
        start = clock()
        table = ranking_table(compare_models(system, cores=arguments.cores), system)
        print(f"\n{name}, {system.temperature_K} K, {len(system.tie_lines)} tie-lines")
        print(
            *tabulated([table.headings, *table.rows]),
            f"{clock() - start:.0f} s",
            sep="\n",
            flush=True,
        )


if __name__ == "__main__":
    main()
