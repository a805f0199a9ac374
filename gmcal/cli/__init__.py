"""The command line. Each command is a module with `add_arguments` and `run`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from gmcal.cli import azeotropes, check, combine, export, fit, flash, importing, library, plot
from gmcal.cli.common import FAILED, add_model_file, require_qt, say
from gmcal.errors import ConvergenceError, InputError
from gmcal.version import __version__

_COMMANDS = {
    "check": check,
    "plot": plot,
    "flash": flash,
    "azeotropes": azeotropes,
    "fit": fit,
    "export": export,
    "import": importing,
    "combine": combine,
    "library": library,
}
_INTERRUPTED = 130


def _parse(words: list[str]) -> argparse.Namespace:
    # --model-file may come before the command.
    skipped = 2 * (words[:1] == ["--model-file"]) + "".join(words[:1]).startswith("--model-file=")
    if (name := "".join(words[skipped : skipped + 1])) in _COMMANDS:
        parser = argparse.ArgumentParser(f"gmcal {name}", description=_COMMANDS[name].__doc__)
        _COMMANDS[name].add_arguments(parser)
        parser.set_defaults(run=_COMMANDS[name].run)
        return parser.parse_intermixed_args(words[:skipped] + words[skipped + 1 :])
    commands = (f"  gmcal {name:10} {module.__doc__}" for name, module in _COMMANDS.items())
    parser = argparse.ArgumentParser(
        "gmcal",
        description="Tells whether NRTL or UNIQUAC parameters really describe a liquid-liquid "
        "system.\nWith no command, opens the window.",
        epilog="commands (each has its own --help):\n" + "\n".join(commands),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a workbook to open")
    add_model_file(parser)
    parser.add_argument("--version", action="version", version=f"gmcal {__version__}")
    parser.set_defaults(run=_open_window)
    return parser.parse_args(words)


def _open_window(arguments: argparse.Namespace) -> int:
    require_qt(window=True)
    from gmcal.gui.render.application import has_display

    if not has_display():
        raise InputError("There is no display for the window. For the commands, see gmcal --help.")
    from gmcal.gui.app import run

    return run(arguments.file, arguments.model_file)


def _prepare_output() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            # Windows gives none to a program that is started without a console.
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            # Into a file or a pipe, Windows would use a code page, which has no τ.
            is_settled = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if is_settled else "utf-8", errors="backslashreplace")


def main(argv: Sequence[str] | None = None) -> int:
    _prepare_output()
    arguments = _parse(list(sys.argv[1:] if argv is None else argv))
    try:
        return int(arguments.run(arguments))
    except (InputError, ConvergenceError) as error:
        say(f"gmcal: {error}")
        return FAILED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as with `| head`. Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
