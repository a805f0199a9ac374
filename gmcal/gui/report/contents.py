"""What the report says: blocks of HTML, and figures, in order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from html import escape
from pathlib import Path

import numpy as np

from gmcal.system import System
from gmcal.validation.finding import celsius
from gmcal.validation.report import Report, TieLineResult
from gmcal.validation.sections import resting_dips
from gmcal.version import __version__
from gmcal.views import Figure, Options, account, view_named
from gmcal.views.axes import number
from gmcal.views.words import system_title

# These keep the report to four pages.
_MOST_FIGURES, _MOST_ROWS, _MOST_ASSUMPTIONS = 3, 30, 6
_TONES = {"coherent": "#d9f2e6", "doubtful": "#fff0c9", "incoherent": "#fde1da"}
_METHOD = (
    "A tie-line is an equilibrium only if its tangent plane lies under the whole Gibbs energy "
    "surface; equal activities are not enough. gmcal computes each pair's miscibility gaps and the "
    "phase diagram from the parameters alone, with no starting guess, and flashes the midpoint of "
    "each measured tie-line to the split of least Gibbs energy. The RMSD compares those liquids "
    "with the measured ones, in mole fraction. Interval branch and bound, with rounding included, "
    "then bounds the distance from each split's tangent plane to the surface. “Cut” is the deepest "
    "dip of gᴹ/RT below the chord of the measured ends, and “plane” a ternary's deepest dip below "
    "the plane through them that dips least; scatter alone gives small values, so the verdict does "
    "not rest on them. The verdict is incoherent if the parameters contradict what is measured, "
    "declared or well known, and doubtful if there is something that cannot be settled. It "
    "concerns the parameters as given here, and says nothing of the quality of the measurements."
)


@dataclass(frozen=True, eq=False)
class Contents:
    """A block is never split between pages."""

    title: str
    blocks: Sequence[str | Figure]


def compose(report: Report) -> Contents:
    system = report.system
    given = (Path(system.path).name if system.path else "", system.source)
    refits = [f"<p><b>{escape(n.text)}</b></p>" for n in system.notes if n.kind == "refit"]
    heading = (
        f"<h1>Check of liquid-liquid parameters</h1><p><b>{escape(system_title(system))}</b></p>"
        + "".join(f"<p class=small>{escape(line)}</p>" for line in given if line)
        + "".join(refits)
        + f"<table width=100% cellpadding=8 bgcolor={_TONES.get(report.verdict, '#e2e8ee')}><tr>"
        f"<td class=verdict><b>Verdict: {report.verdict}.</b> {escape(report.reason)}"
        "</td></tr></table>"
    )
    findings = [
        f"<p><b>{f.severity.capitalize()} ({f.code}).</b> {escape(f.message)}</p>"
        for f in report.findings
    ]
    assumed = list(system.assumptions[:_MOST_ASSUMPTIONS])
    if (more := len(system.assumptions) - len(assumed)) > 0:
        assumed.append(f"{more} more are listed by gmcal check.")
    blocks: list[str | Figure] = [
        heading,
        *_section("Findings", findings or ["<p>No error and no warning was found.</p>"]),
        *_section("Pairs", _pair_table(report)),
        *_section("Chemicals", _paragraph(account.looked_up(report))),
        *_section("Parameters", _parameters(report)),
        *_section("What the parameters predict", _paragraph(account.prediction(report))),
        *_section("Agreement with the data", _paragraph(account.deviations(report))),
        *_section("What was proved", _paragraph([account.proofs(report)])),
        *_section("Assumed in reading the file", _paragraph(assumed)),
        *_figures(report),
        *_section("Tie-lines", _tie_line_table(report)),
        *_section(
            "Method",
            _paragraph([_METHOD]) + _paragraph([f"Version {__version__}. {account.CREDIT}"]),
        ),
    ]
    return Contents(system_title(system), blocks)


def _paragraph(sentences: Sequence[str]) -> list[str]:
    return [f"<p>{escape(' '.join(sentences))}</p>"] if sentences else []


def _section(heading: str, blocks: Sequence[str]) -> list[str]:
    return [f"<h2>{heading}</h2>{blocks[0]}", *blocks[1:]] if blocks else []


def _row(cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<td align=right>{escape(cell)}</td>" for cell in cells) + "</tr>"


def _pair_table(report: Report) -> list[str]:
    rows = [
        "".join(f"<th align=left>{h}</th>" for h in ("Pair", "The model", "In fact", "Because"))
    ]
    for part in (report, *report.other_isotherms):
        when = f", {celsius(part.system.temperature_K or 0)}" * bool(report.other_isotherms)
        for row in account.pair_rows(part):
            fill = _TONES.get({"error": "incoherent", "warning": "doubtful"}.get(row.tone, ""))
            start = f"<td bgcolor={fill}>" if fill else "<td>"
            cells = (
                row.name + when,
                row.model,
                row.believed.replace(" ", "\N{NO-BREAK SPACE}"),
                row.reason,
            )
            rows.append("".join(f"{start}{escape(cell)}</td>" for cell in cells))
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return [f"<table class=numbers width=100% cellspacing=0 cellpadding=3>{body}</table>"]


def _parameters(report: Report) -> list[str]:
    system, model = report.system, report.system.model
    if not system.has_parameters:
        return []
    # A row for each pair and each component, as papers print them.
    groups: dict[frozenset[int], list[str]] = defaultdict(list)
    for parameter, written in zip(model.parameters, account.parameter_rows(model), strict=True):
        cell = escape(" = ".join(written).replace(" -", " −"))
        groups[frozenset(parameter.components)].append(f"<td width=25%>{cell}</td>")
    rows = (
        f"<tr>{''.join(cells[k : k + 4])}</tr>"
        for cells in groups.values()
        for k in range(0, len(cells), 4)
    )
    definition = f"{model.name}: {model.equation.formula}; {account.convention(model)}."
    table = f"<table width=100% cellspacing=0 cellpadding=1>{''.join(rows)}</table>"
    return [_paragraph([definition])[0] + table]


def _figures(report: Report) -> Iterator[Figure]:
    """The diagram, the evidence of the gravest findings, and then the usual tests."""
    system = report.system
    wanted = {"diagram": Options(flat=True)}
    for finding in report.findings:
        if finding.severity != "note" and finding.isotherm is None:
            wanted.setdefault(finding.view, Options(finding.tie_line, flat=True, finding=finding))
    for name in (*(series.view for series in system.series), "binaries", "cut"):
        wanted.setdefault(name, Options(flat=True))
    count = 0
    for name, options in wanted.items():
        view = view_named(name)
        if count < _MOST_FIGURES and (figure := view.draw(system, options)).panels:
            count += 1
            yield replace(figure, title="", caption=f"Figure {count}. {view.summary}.")


def _tie_line_table(report: Report) -> list[str]:
    size, lines = report.system.size, report.all_tie_lines
    if not lines:
        return []
    has_temperatures = size == 2 or bool(report.other_isotherms)
    worst = np.argsort([-(line.deviation or 0) for line in lines], kind="stable")[:_MOST_ROWS]
    groups = ("Measured, I", "Measured, II", "Model, I", "Model, II")
    leading = ["", "T"][: 1 + has_temperatures]
    top = "<td></td>" * len(leading) + "".join(f"<th colspan={size}>{g}</th>" for g in groups)
    fractions = [f"x{k + 1}" for k in range(size)] * len(groups)
    rows = [
        f"<tr>{top}<td colspan={3 + (size == 3)}></td></tr>",
        _row([*leading, *fractions, "RMSD", "Proved", "Cut", *["Plane"] * (size == 3)]),
    ]
    for k in sorted(worst):
        start = [str(k + 1), celsius(lines[k].temperature_K)][: len(leading)]
        rows.append(_row([*start, *_cells(lines[k], report.system)]))
    style = "tiny" if size + has_temperatures > 3 else "numbers"
    table = f"<table class={style} width=100% cellspacing=0 cellpadding=2>{''.join(rows)}</table>"
    if len(lines) > _MOST_ROWS:
        table += f"<p class=small>The {_MOST_ROWS} of {len(lines)} tie-lines that deviate most.</p>"
    return [table]


def _cells(line: TieLineResult, system: System) -> list[str]:
    size = system.size

    def written(value: float | None) -> str:
        if value is None or not np.isfinite(value):
            return "–"
        return number(value, 1) if 0 < abs(value) < 5e-5 else f"{value:.4f}".replace("-", "−")

    model = np.resize(line.model[:2], 2 * size) if len(line.model) else [None] * (2 * size)
    dips = [line.cut.largest if line.cut else None]
    if size == 3:
        liquid = system.liquid(line.temperature_K) if line.cut else None
        dips.append(resting_dips(liquid, line.measured[None])[0].largest if liquid else None)
    numbers = map(written, (*line.measured.ravel(), *model, line.deviation))
    return [*numbers, account.proof_word(line), *map(written, dips)]
