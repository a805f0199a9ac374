"""Add the NIST ThermoML archive to your library, or search it."""

import argparse
from pathlib import Path

from gmcal.cli import common
from gmcal.errors import InputError
from gmcal.files import ThermoML, library
from gmcal.files.thermoml.importing import write_workbooks


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("action", choices=("add", "search"))
    parser.add_argument(
        "words",
        nargs="+",
        metavar="PATH|NAME",
        help="add: the archive as .tgz, .zip or a folder, or single files; search: components",
    )
    common.add_json(parser)
    parser.add_argument(
        "--out", type=Path, metavar="FOLDER", help="save what is found as workbooks"
    )


def _add(path: Path, as_json: bool) -> None:
    with common.progress_bar(100, bar_format="{desc}{percentage:3.0f}%|{bar}| {elapsed}") as bar:

        def show(progress: library.Progress) -> None:
            bar.set_description(f"{progress.papers:,} papers", refresh=False)
            bar.update(round(100 * progress.fraction) - bar.n)

        added = library.add(path, show)
    for line in added.skipped:
        common.say(f"skipped: {line}")
    common.emit(common.as_json(vars(added)) if as_json else added.sentence)


def _search(names: list[str], as_json: bool, folder: Path | None) -> None:
    hits = library.search(names)
    for hit in hits:
        file = None
        if folder:
            imported = write_workbooks(ThermoML("", (library.open_hit(hit),), (), ()), folder)
            file = next(map(str, imported.written), None)
            for line in imported.skipped:
                common.say(f"skipped: {line}")
        facts = {
            "doi": hit.doi,
            "citation": hit.citation,
            "title": hit.title,
            "components": hit.components,
            "summary": hit.summary,
            "range_K": [hit.low_K, hit.high_K],
            "file": file,
        }
        line = f"{hit.title}: {hit.summary}; doi {hit.doi}" + f"\n  {file}" * bool(file)
        common.emit(common.as_json(facts) if as_json else line)
    if not hits:
        common.say(f"The library has no system with {' and '.join(names)}.")


def run(arguments: argparse.Namespace) -> int:
    if arguments.action == "search":
        _search(arguments.words, arguments.json, arguments.out)
    elif arguments.out:
        raise InputError(
            "--out goes with search. To keep the library elsewhere, set GMCAL_LIBRARY."
        )
    else:
        for path in arguments.words:
            _add(Path(path), arguments.json)
    return 0
