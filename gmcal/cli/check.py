"""Judge the parameters in each workbook."""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from gmcal.cli import common
from gmcal.cores import core_count, failure_of, processes
from gmcal.errors import InputError
from gmcal.files.disk import write_file
from gmcal.files.opening import load_with
from gmcal.files.tables import Answers
from gmcal.validation.check import check
from gmcal.validation.fluids.report import FluidReport
from gmcal.validation.report import Report
from gmcal.views import account, review
from gmcal.views.solid_words import solid_sentences
from gmcal.views.words import system_title

# Starting a process costs about as much as checking this many files.
_FILES_PER_PROCESS = 3


@dataclass(frozen=True)
class _Outcome:
    status: int
    output: str
    row: tuple[str | float | None, ...]
    complaint: str = ""
    report: Report | None = None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    common.add_json(parser)
    common.add_no_lookup(parser)
    parser.add_argument("--report", type=Path, metavar="OUT.pdf", help="write a referee's report")
    parser.add_argument("--summary", type=Path, metavar="OUT.csv", help="write a row for each file")
    common.add_model_file(parser)
    common.add_table_options(parser)


def readable(report: Report) -> str:
    findings = [f"{f.severity} ({f.code}): {f.message}" for f in report.findings]
    has_rows = report.tie_lines or (isinstance(report, FluidReport) and report.matches)
    proved = [account.proofs(report)] * bool(report.system.has_parameters and has_rows)
    facts = [" ".join(account.prediction(report)), *account.deviations(report), *proved]
    facts += [row.sentence for row in account.pair_rows(report) if report.gaps]
    facts += [*solid_sentences(report.system), *account.looked_up(report)]
    assumed = [f"assumed: {line}" for line in report.system.assumptions]
    lines = [system_title(report.system), report.reason, *findings, *filter(None, facts), *assumed]
    return "\n".join(common.indented(lines))


def _examine(
    file: str, model_file: Path | None, as_json: bool, lookup: bool, answers: Answers
) -> _Outcome:
    try:
        report = check(load_with(file, model_file, lookup, answers), lookup)
    except Exception as error:
        # Whatever goes wrong with one file, the others are still checked.
        message = failure_of(error)
        output = common.as_json({"file": file, "error": message}) if as_json else ""
        complaint = "\n".join(
            [f"{file}: could not be checked", *common.indented(message.splitlines())]
        )
        return _Outcome(common.FAILED, output, review.failure_row(file, message), complaint)
    if as_json:
        output = common.as_json(report.to_dict() | {"file": file})
    else:
        output = f"{file}: {report.verdict.upper()}\n{readable(report)}"
    status = common.INCOHERENT * (report.verdict == "incoherent")
    return _Outcome(status, output, review.summary_row(file, report), "", report)


def _examine_elsewhere(file: str, **settings: Any) -> _Outcome:
    """A report cannot be sent between processes."""
    return replace(_examine(file, **settings), report=None)


def _outcomes(files: list[str], arguments: argparse.Namespace) -> Iterator[_Outcome]:
    """In the order of the files."""
    settings = {
        "model_file": arguments.model_file,
        "as_json": arguments.json,
        "lookup": arguments.lookup,
        "answers": common.answers(arguments),
    }
    workers = min(core_count(), len(files) // _FILES_PER_PROCESS)
    if workers < 2 or arguments.report:
        yield from map(partial(_examine, **settings), files)
        return
    with processes(workers) as pool:
        yield from pool.map(partial(_examine_elsewhere, **settings), files)


def _is_among(path: Path, files: list[str]) -> bool:
    return path.resolve() in {Path(file).resolve() for file in files}


def run(arguments: argparse.Namespace) -> int:
    if arguments.report and arguments.report.suffix.lower() != ".pdf":
        raise InputError(f"The report is a PDF, so its name must end in .pdf: {arguments.report}.")
    files, status, reports, rows = common.expanded(arguments.files), 0, [], []
    if (out := arguments.summary) and (out.suffix.lower() != ".csv" or _is_among(out, files)):
        raise InputError(f"The summary needs a name of its own that ends in .csv, not {out}.")
    with common.progress_bar(len(files), unit="file", disable=len(files) < 2) as bar:
        for outcome in _outcomes(files, arguments):
            status = max(status, outcome.status)
            if outcome.complaint:
                common.say(outcome.complaint)
            if outcome.output:
                common.emit(outcome.output)
            if arguments.report and outcome.report:
                reports.append(outcome.report)
            rows.append(outcome.row)
            bar.update()
    if arguments.summary:
        write_file(arguments.summary, review.summary_csv(rows).encode("utf-8-sig"))
        common.say(f"Wrote {arguments.summary}")
    if reports:
        _write_report(reports, arguments.report)
    return status


def _write_report(reports: list[Report], path: Path) -> None:
    common.require_qt(window=False)
    from gmcal.gui.render.application import application
    from gmcal.gui.report import compose, write_report

    application(wants_display=False)
    write_report([compose(report) for report in reports], path)
    common.say(f"Wrote {path}")
