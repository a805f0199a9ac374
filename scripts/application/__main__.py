"""Builds the self-contained application in dist, and tries it."""

import argparse
import sys

from scripts.application import build, trial

parser = argparse.ArgumentParser("python run.py build", description=__doc__)
only = parser.add_mutually_exclusive_group()
only.add_argument("--build-only", action="store_true")
only.add_argument("--trial-only", action="store_true", help="try the archive that is in dist")
arguments = parser.parse_args()
if not arguments.trial_only:
    build.build()
if not arguments.build_only:
    sys.exit(trial.try_out(build.ARCHIVE))
