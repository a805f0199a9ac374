"""Write a table for a paper, or the parameters for a simulator."""

import argparse
from pathlib import Path

from gmcal.cli import common
from gmcal.errors import InputError
from gmcal.files import exports
from gmcal.validation.check import check


def add_arguments(parser: argparse.ArgumentParser) -> None:
    formats = [*exports.TABLE_FORMATS, *exports.SIMULATORS]
    parser.add_argument("file", metavar="FILE")
    parser.add_argument(
        "--to",
        required=True,
        type=str.lower,
        choices=formats,
        metavar="FORMAT",
        help=", ".join(formats),
    )
    parser.add_argument("--out", required=True, type=Path, metavar="PATH")
    parser.add_argument(
        "--tie-lines",
        action="store_true",
        help="the table of measured and calculated tie-lines, in place of the parameters",
    )
    common.add_no_lookup(parser)
    common.add_model_file(parser)
    common.add_table_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.tie_lines and arguments.to in exports.SIMULATORS:
        raise InputError("--tie-lines makes a table, so it goes with csv, html or latex.")
    given = common.answers(arguments)
    system = common.read(arguments.file, arguments.model_file, arguments.lookup, given)
    if arguments.to in exports.SIMULATORS:
        listing = exports.for_simulator(system, arguments.to)
        form, text, remarks = exports.format_of(arguments.to), listing.text, listing.remarks
        report = check(system, arguments.lookup)
    else:
        report = exports.judged(system, arguments.lookup)
        table = exports.TABLES["tie-lines" if arguments.tie_lines else "parameters"](report)
        form, remarks = exports.TABLE_FORMATS[arguments.to], table.remarks
        text = exports.typeset(table, arguments.to)
    exports.save_text(text, form, arguments.out, system)
    for remark in (*exports.cautions(report), *remarks):
        common.say(remark)
    common.emit(str(arguments.out))
    return 0
