"""`gmcal fit FOLDER`: each file is a system of its own."""

import argparse
import hashlib
from collections import Counter
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from gmcal.cli import common
from gmcal.cli.columns import tabulated
from gmcal.cli.fit_settings import as_asked
from gmcal.cores import Crew, Heed, core_count
from gmcal.errors import InputError
from gmcal.files import save_workbook
from gmcal.files.disk import make_folder, shown_name, write_file
from gmcal.files.journal import Journal, digest
from gmcal.files.opening import load_with
from gmcal.fitting import fit
from gmcal.fitting.contest import compare_models
from gmcal.knowledge.filling import filled
from gmcal.models import Model
from gmcal.system import System
from gmcal.validation.check import check
from gmcal.version import __version__
from gmcal.views import review

_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".fods", ".csv", ".tsv", ".txt")
_SUMMARY = "summary.csv"
_NOT_FITTED = "not fitted"
_SHOWN = ("file", "components", "model", "verdict", "RMSD")
# These flags change nothing in a workbook.
_INCIDENTAL = ("files", "out", "json", "run")


@dataclass(frozen=True)
class _Fitted:
    system: System
    row: tuple[str | float | None, ...]
    found: dict[str, Any]


def _fit_one(file: Path, arguments: argparse.Namespace, heed: Heed) -> _Fitted:
    def watch(_: object) -> None:
        heed()

    lookup, aims = arguments.lookup, (arguments.seed, arguments.objective)
    read = load_with(file, arguments.model_file, lookup, common.answers(arguments))
    system = as_asked(filled(read, lookup), arguments)
    if arguments.compare:
        ranking = compare_models(system, *aims, watch, lookup, cores=1)
        if not ranking.entries:
            raise InputError(*dict.fromkeys(ranking.failed.values()))
        best = ranking.recommended or min(ranking.entries, key=lambda entry: entry.deviation)
        report, found = check(best.system, lookup), ranking.to_dict()
        fitted = best.system
    else:
        result = fit(system, *aims, watch, lookup)
        report, found, fitted = result.report, result.to_dict(), result.system
    fitted = report.with_model_tie_lines() if arguments.model_tie_lines else fitted
    return _Fitted(fitted, review.summary_row(shown_name(file), report), found)


def _inputs(folder: Path) -> list[Path]:
    """Hidden files and a spreadsheet's lock files are passed over, and so are inner folders."""
    try:
        files = [f for f in folder.iterdir() if not (f.is_dir() or f.name.startswith((".", "~$")))]
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be read: {error.strerror}.") from None
    if others := sorted(shown_name(f) for f in files if f.suffix.lower() not in _SUFFIXES):
        common.say(f"Passed over, as neither a workbook nor a table: {', '.join(others)}")
    if found := sorted(file for file in files if file.suffix.lower() in _SUFFIXES):
        return found
    raise InputError(f"The folder {folder} holds no workbook and no table.")


class _Batch:
    """Only this process writes, so a worker that is stopped leaves nothing half done."""

    def __init__(self, files: list[Path], out: Path, arguments: argparse.Namespace) -> None:
        self._out, self._as_json, self._journal = out, arguments.json, Journal(out)
        self._sources = {file.resolve() for file in files}
        flags = sorted((k, str(v)) for k, v in vars(arguments).items() if k not in _INCIDENTAL)
        aim = __version__, flags, arguments.model_file and digest(arguments.model_file)
        self._tasks = {
            file: hashlib.sha256(ascii((aim, file.name, digest(file))).encode()).hexdigest()
            for file in files
        }
        # A table's ending stays in the name, so that a.csv and a.xlsx do not meet.
        self._targets = {f: out / (f.name + ".xlsx" * (f.suffix.lower() != ".xlsx")) for f in files}
        self.rows: dict[Path, list[str | float | None]] = {}

    def settle(self, file: Path) -> bool:
        """Whether the file needs no fit: it was done before, or its result has nowhere to go."""
        target = self._targets[file]
        rival = next(f for f, t in self._targets.items() if t.name.lower() == target.name.lower())
        if rival != file:
            self.fail(file, f"Its result would have the name of {shown_name(rival)}'s. Rename it.")
        elif result := self._journal.finished(target, self._tasks[file]):
            self._show(file, result)
        elif not self._is_free(target):
            self.fail(file, self._taken(target))
        return file in self.rows

    def finish(self, file: Path, outcome: _Fitted | str) -> None:
        if isinstance(outcome, str):
            self.fail(file, outcome)
            return
        result, target = {"row": outcome.row, "found": outcome.found}, self._targets[file]
        try:
            self._claim(target)
            saved = save_workbook(outcome.system, target, replace=True)
            self._journal.record(target, self._tasks[file], result)
        except InputError as error:
            self.fail(file, str(error))
            return
        if saved.note and file.suffix.lower() == ".xlsx":
            common.say(saved.note)
        self._show(file, result)

    def fail(self, file: Path, message: str) -> None:
        self.rows[file] = list(review.failure_row(shown_name(file), message, _NOT_FITTED))
        lines = common.indented(message.splitlines())
        common.say("\n".join([f"{shown_name(file)}: could not be fitted", *lines]))
        if self._as_json:
            common.emit(common.as_json({"input": str(file), "error": message}))

    def write_summary(self) -> Path:
        rows = [self.rows[file] for file in self._targets if file in self.rows]
        self._claim(path := self._out / _SUMMARY)
        write_file(path, review.summary_csv(rows).encode("utf-8-sig"))
        self._journal.record(path, "", None)
        return path

    def _show(self, file: Path, result: dict[str, Any]) -> None:
        self.rows[file] = list(result["row"])
        if self._as_json:
            names = {"input": str(file), "file": str(self._targets[file])}
            common.emit(common.as_json(result["found"] | names))

    def _is_free(self, target: Path) -> bool:
        return target.resolve() not in self._sources and self._journal.may_write(target)

    def _taken(self, target: Path) -> str:
        return (
            f"{shown_name(target)} is in {self._out} already, and gmcal did not write it as it is "
            "now, so it was kept. Move it away, or choose another folder with --out."
        )

    def _claim(self, target: Path) -> None:
        if not self._is_free(target):
            raise InputError(self._taken(target))
        self._journal.claim(target)


def fit_folder(folder: Path, arguments: argparse.Namespace) -> int:
    out = arguments.out or folder / "fitted"
    if out.is_file() or (out.suffix.lower() == ".xlsx" and not out.is_dir()):
        raise InputError(f"Each system gets a workbook, so --out must be a folder, not {out}.")
    if out.exists() and out.samefile(folder):
        raise InputError("The results would replace the inputs. Choose another folder with --out.")
    # A mistyped flag is one fault, not one for each file.
    common.answers(arguments)
    if arguments.model and not arguments.model_file:
        Model.of(arguments.model, 2)
    files = _inputs(folder)
    make_folder(out)
    batch = _Batch(files, out, arguments)
    waiting = [file for file in files if not batch.settle(file)]
    verdict = review.HEADINGS.index("verdict")
    if earlier := sum(row[verdict] != _NOT_FITTED for row in batch.rows.values()):
        common.say(f"{earlier} of the {len(files)} were fitted before, and are kept.")
    try:
        with common.progress_bar(len(files), initial=len(batch.rows), unit="file") as bar:

            def done(file: Path, outcome: _Fitted | str) -> None:
                batch.finish(file, outcome)
                bar.update()

            crew = Crew[Path, _Fitted](min(core_count(), len(waiting)), lambda: None)
            for file in waiting:
                crew.add(file, partial(_fit_one, file, arguments))
            crew.run(done)
    except KeyboardInterrupt:
        common.say(f"Stopped after {len(batch.rows)} of {len(files)}. The same command goes on.")
        batch.write_summary()
        raise
    rows = [batch.rows[file] for file in files]
    if not arguments.json:
        places = [review.HEADINGS.index(heading) for heading in _SHOWN]
        common.emit("\n".join(tabulated([_SHOWN, *([r[k] for k in places] for r in rows)])))
    counts = Counter(row[verdict] for row in rows)
    common.say(", ".join(f"{count} {word}" for word, count in counts.most_common()) + ".")
    common.say(f"Wrote {batch.write_summary()}, and the workbooks beside it")
    return common.FAILED if counts[_NOT_FITTED] else common.INCOHERENT * bool(counts["incoherent"])
