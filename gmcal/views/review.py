"""A verdict in the words of a review, and in one row of a table of many."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence

from gmcal.files.exports.typesetting import as_text
from gmcal.system.notes import FIRST_FIT
from gmcal.system.summary import summary
from gmcal.validation.finding import Finding, celsius, listed
from gmcal.validation.report import Report
from gmcal.version import __version__

_MOST_FAULTS = 5
HEADINGS = ("file", "components", "model", "T (K)", "data", "verdict", "RMSD", "findings", "reason")


def for_a_referee(report: Report) -> str:
    system = report.system
    low, high = map(celsius, system.judged_range_K)
    when = f"at {low}" if low == high else f"from {low} to {high}"
    refits = [note.text for note in system.notes if note.kind == "refit"]
    whose = "my own fit of " if FIRST_FIT in refits else "a refit of " * bool(refits)
    sentences = [
        f"I checked {whose}the {system.model.name} parameters for "
        f"{system.pair_name(range(system.size))} {when}"
        + f" against {summary(system)}"
        * system.has_data
        + f" with gmcal {__version__}, which computes the phase diagram from the parameters alone "
        "and tests its stability by the tangent-plane criterion (Marcilla, Reyes-Labarta and "
        "Olaya, Fluid Phase Equilib. 433 (2017) 243-252)."
    ]
    gravest = "error" if report.verdict == "incoherent" else "warning"
    titles = _titles(report, lambda finding: finding.severity == gravest)
    faults = "; ".join(titles[:_MOST_FAULTS])
    if (more := len(titles) - _MOST_FAULTS) > 0:
        faults += f"; and {more} more"
    if report.verdict == "incoherent":
        sentences.append(f"As given, they do not describe this system: {faults}.")
        request = (
            "I ask the authors to check the printed values and their convention, and if those are "
            "right, to fit the data again with a test of stability over all compositions."
        )
        # The authors cannot answer for parameters that are not theirs.
        sentences += [request] * (not refits)
    elif report.verdict == "doubtful":
        sentences.append(f"They contradict nothing that is firmly known, but {faults}.")
        request = f"I ask the authors to address {'these' if titles[1:] else 'this'}."
        sentences += [request] * (not refits)
    elif report.verdict == "coherent":
        traces = "; ".join(_titles(report, lambda finding: finding.code == "missed-trace"))
        sentences.append(
            f"{report.reason} However, {traces}."
            if traces
            else f"I found no fault. {report.reason}"
        )
    else:
        sentences.append(f"No judgement was possible. {report.reason}")
    return " ".join(sentences)


def _titles(report: Report, is_wanted: Callable[[Finding], bool]) -> list[str]:
    """As clauses, each once."""
    titles = (finding.title for finding in report.findings if is_wanted(finding))
    return list(dict.fromkeys(title[0].lower() + title[1:] for title in titles))


def summary_row(file: str, report: Report) -> tuple[str | float | None, ...]:
    system = report.system
    span = " to ".join(dict.fromkeys(f"{t:g}" for t in system.judged_range_K))
    codes = dict.fromkeys(f.code for f in report.findings if f.severity != "note")
    names = system.pair_name(range(system.size))
    facts = system.model.name, span, summary(system), report.verdict, report.rmsd
    return file, names, *facts, listed(list(codes)) if codes else "", report.reason


def failure_row(
    file: str, message: str, outcome: str = "not checked"
) -> tuple[str | float | None, ...]:
    return file, *[""] * 4, outcome, None, "", " ".join(message.split())


def summary_csv(rows: Iterable[Sequence[str | float | None]]) -> str:
    text = io.StringIO()
    cells = ([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    csv.writer(text).writerows([HEADINGS, *cells])
    return text.getvalue()
