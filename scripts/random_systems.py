"""Checks and flashes random systems, of every kind of phase, and lists each fault.

python -m scripts.random_systems [COUNT] [FIRST_SEED]
"""

import multiprocessing
import os
import sys
import warnings

from tqdm import tqdm

from tests.fluid_sweep import fluid_faults, random_fluid
from tests.phase_sweep import boiling_faults, solid_faults
from tests.sweep import faults_of


def examine(seed):
    warnings.simplefilter("error")
    try:
        kinds = {
            "liquids": faults_of(seed),
            "vapour": boiling_faults(seed, (3, 3, 2, 3, 4)[seed % 5]),
            "solids": solid_faults(seed),
            "Peng-Robinson": fluid_faults(*random_fluid(seed, (3, 2, 3, 4, 3)[seed % 5]), seed),
        }
        return seed, [f"{kind}: {fault}" for kind, faults in kinds.items() for fault in faults]
    except Exception as error:
        return seed, [repr(error)]


def main(count=1000, first=0):
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    faulty = 0
    with multiprocessing.get_context("spawn").Pool() as pool:
        results = pool.imap(examine, range(first, first + count), 5)
        for seed, faults in tqdm(results, total=count, disable=None):
            if faults:
                faulty += 1
                tqdm.write(f"seed {seed}: {'; '.join(faults)}")
    print(f"{faulty} of {count} systems had a fault")
    return int(faulty > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
