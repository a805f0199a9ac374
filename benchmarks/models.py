"""What the further models gain where NRTL struggles: each one's RMSD, and that of left-out rows.

python -m benchmarks.models [worst | three-liquids | butanol | boiling] [--models NAME...]
"""

import argparse
import time

from benchmarks.timing import machine
from gmcal.cli.columns import tabulated
from gmcal.files import read_thermoml
from gmcal.fitting.contest import compare_models
from gmcal.system.isotherms import join_isotherms
from gmcal.views.ranking import ranking_table
from tests import measured
from tests.shared_data import SHARED
from tests.verdicts import records, system_of

# Those of the 560 isotherms that NRTL fitted worst in a short search with no assumptions.
WORST = (429, 500, 531, 224, 347, 94, 112, 405, 180, 23, 330, 398)


def worst():
    return [system_of(records("isotherms")[index], named=True) for index in WORST]


def three_liquids():
    names = ("acetonitrile_cyclohexene_water_LLL", "triacetin_decane_water_LLL")
    return [measured.ternary_isotherms(name)[0] for name in names]


def butanol():
    return measured.ternary_isotherms("water_butanol_hexane_313K")


def boiling():
    """The same paper's tie-lines, VLE and VLLE together."""
    found = read_thermoml(SHARED / "thermoml" / "j.fluid.2011.11.025.xml").systems
    return [join_isotherms([one.system for one in found if one.system.size == 3])]


GROUPS = {"worst": worst, "three-liquids": three_liquids, "butanol": butanol, "boiling": boiling}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", default=list(GROUPS))
    parser.add_argument("--only", default="", help="the systems whose names hold this")
    parser.add_argument("--cores", type=int, help="with 1, the processor's time is given")
    parser.add_argument("--models", nargs="+", help="only these")
    parser.add_argument("--start", type=int, default=0, help="skip so many systems")
    arguments = parser.parse_args()
    print(machine())
    clock = time.process_time if arguments.cores == 1 else time.perf_counter
    for system in [s for group in arguments.groups for s in GROUPS[group]()][arguments.start :]:
        if arguments.only not in (name := system.pair_name(range(system.size))):
            continue
        start = clock()
        table = ranking_table(
            compare_models(system, cores=arguments.cores, only=arguments.models), system
        )
        print(f"\n{name}, {system.temperature_K} K, {len(system.tie_lines)} tie-lines")
        print(
            *tabulated([table.headings, *table.rows]),
            f"{clock() - start:.0f} s",
            sep="\n",
            flush=True,
        )


if __name__ == "__main__":
    main()
