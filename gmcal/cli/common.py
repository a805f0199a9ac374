"""What the commands share: reading, printing, progress and exit status."""

import argparse
import json
import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NoReturn, TextIO

from tqdm import tqdm

from gmcal import linux
from gmcal.errors import InputError
from gmcal.files import ModelFileNeeded, load
from gmcal.knowledge.filling import filled
from gmcal.system import System

INCOHERENT, FAILED = 1, 2
_WIDTH = 100


def add_model_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--model-file", type=Path, metavar="PY", help="the Python file of your own model"
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object a line")


def add_no_lookup(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-lookup", dest="lookup", action="store_false", help="judge by the workbook alone"
    )


def read(file: str, model_file: Path | None, lookup: bool = True) -> System:
    """With the constants that it lacks filled in. An error names the file."""
    try:
        return filled(load(file, model_file, lookup=lookup), lookup)
    except ModelFileNeeded:
        raise
    except InputError as error:
        raise InputError(f"{file} could not be read.", *error.problems) from None


def say(message: str) -> None:
    _write(message, sys.stderr)


def emit(text: str) -> None:
    _write(text, sys.stdout)


def _write(text: str, stream: TextIO) -> None:
    """On a terminal, above any progress bar."""
    if stream.isatty():
        tqdm.write(text, stream)
    else:
        print(text, file=stream, flush=True)


def as_json(value: dict[str, Any]) -> str:
    return json.dumps(value, allow_nan=False)


def indented(lines: Iterable[str], depth: int = 2) -> list[str]:
    first, rest = " " * depth, " " * (depth + 2)
    return [
        textwrap.fill(
            line, _WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
        )
        for line in lines
    ]


def progress_bar(total: int, **style: Any) -> "tqdm[NoReturn]":
    """It appears only once the work has proved long, and is redrawn seldom into a file."""
    is_live = sys.stderr.isatty()
    return tqdm(
        total=total,
        file=sys.stderr,
        delay=0.3,
        leave=not is_live,
        mininterval=0.1 if is_live else 2,
        **style,
    )


def require_qt(*, window: bool) -> None:
    if command := linux.install_command(window=window):
        raise InputError(linux.advice(command))
