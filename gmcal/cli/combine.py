"""Put fitted binaries together into a ternary or a quaternary."""

import argparse
from pathlib import Path

from gmcal.cli import common
from gmcal.files import save_workbook
from gmcal.files.cells.temperatures import to_kelvin
from gmcal.fitting import combine_binaries


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="one for each pair")
    parser.add_argument("--temperature", required=True, type=float, metavar="CELSIUS")
    parser.add_argument("--out", required=True, type=Path, metavar="OUT.xlsx")


def run(arguments: argparse.Namespace) -> int:
    binaries = [common.read(file, None) for file in common.expanded(arguments.files)]
    saved = save_workbook(
        combine_binaries(binaries, to_kelvin(arguments.temperature)), arguments.out
    )
    if saved.note:
        common.say(saved.note)
    common.emit(str(saved.path))
    return 0
