"""What the commands share: reading, printing, progress and exit status."""

import argparse
import json
import sys
import textwrap
from collections.abc import Iterable, Sequence
from glob import glob
from pathlib import Path
from typing import Any, NoReturn, TextIO

from tqdm import tqdm

from gmcal import linux
from gmcal.errors import InputError
from gmcal.files import ModelFileNeeded
from gmcal.files.cells.temperatures import to_kelvin
from gmcal.files.opening import load_with
from gmcal.files.tables import Answers
from gmcal.files.tables.guess import names_typed
from gmcal.files.tables.parameters import MEANINGS
from gmcal.files.tables.sorting import KINDS
from gmcal.knowledge import filling
from gmcal.models import Model
from gmcal.system import System
from gmcal.system.equilibria import beyond_ideal
from gmcal.system.measurements import require_temperature
from gmcal.system.phases import extrapolations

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


def add_table_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for a plain table that does not state them")
    group.add_argument("--temperature", type=float, metavar="CELSIUS")
    group.add_argument("--pressure", type=float, metavar="KPA")
    group.add_argument("--components", metavar="A+B+C")
    group.add_argument("--basis", choices=("mole", "mass"))
    group.add_argument("--kind", choices=KINDS[:-1], metavar="KIND", help=", ".join(KINDS[:-1]))
    group.add_argument(
        "--solid", action="append", metavar="[LABEL=]NAME", help="a component, or its hydrate"
    )
    group.add_argument(
        "--parameters", metavar="MODEL,UNIT", help=f"UNIT is one of {', '.join(MEANINGS)}"
    )


def answers(arguments: argparse.Namespace) -> Answers:
    equation = meaning = None
    for word in map(str.strip, (arguments.parameters or "").split(",")):
        if word in MEANINGS:
            meaning = word
        elif word:
            equation = Model.of(word, 2).name
    temperature = arguments.temperature
    if temperature is not None:
        require_temperature(temperature := to_kelvin(temperature))
    solids = (text.rpartition("=") for text in arguments.solid or ())
    return Answers(
        names_typed(arguments.components or ""),
        temperature,
        arguments.pressure,
        arguments.basis,
        arguments.kind,
        equation,
        meaning,
        tuple((label.strip(), name.strip()) for label, _, name in solids),
    )


def expanded(names: Iterable[str | Path]) -> list[str]:
    """Windows' shells leave *.xls to the program. Excel's lock files are passed over."""
    files = []
    for name in map(str, names):
        matches = [] if Path(name).exists() else sorted(glob(name))  # noqa: PTH207
        files += matches or [name]
    return [file for file in files if not Path(file).name.startswith("~$")] or files


def the_one(name: str | Path) -> str:
    files = expanded([name])
    if len(files) > 1:
        raise InputError(f"{name} matches {len(files)} files, and this command takes one.")
    return files[0]


def read(
    file: str, model_file: Path | None, lookup: bool = True, given: Answers | None = None
) -> System:
    """With the constants that it lacks filled in. An error names the file."""
    file = the_one(file)
    try:
        return filling.filled(load_with(file, model_file, lookup, given or Answers()), lookup)
    except ModelFileNeeded:
        raise
    except InputError as error:
        raise InputError(f"{file} could not be read.", *error.problems) from None


def with_vapour(system: System) -> System:
    """With the vapour pressures that it lacks taken from the tables, and said."""
    completed = filling.with_vapour(system)
    for old, new in zip(system.substances, completed.substances, strict=True):
        if new.vapour_pressure and not old.vapour_pressure:
            say(f"The vapour pressure of {new.name} is from {new.vapour_pressure.source}.")
    return completed


def say_if_extrapolated(system: System, temperatures_K: Sequence[float], kPa: float) -> None:
    for sentence in (*beyond_ideal(kPa), *extrapolations(system, temperatures_K)):
        say(sentence)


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
