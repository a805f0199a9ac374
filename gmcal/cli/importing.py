"""Make workbooks from a file of the NIST ThermoML archive."""

import argparse
from pathlib import Path

from gmcal.cli import common
from gmcal.files import import_thermoml


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="THERMOML")
    parser.add_argument("--out", required=True, type=Path, metavar="FOLDER")


def run(arguments: argparse.Namespace) -> int:
    imported = import_thermoml(common.the_one(arguments.file), arguments.out)
    for line in imported.skipped:
        common.say(f"skipped: {line}")
    for line in imported.notes:
        common.say(f"note: {line}")
    for path in imported.written:
        common.emit(str(path))
    return 0
