"""What the report says: blocks of HTML, and figures, in order."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from html import escape
from pathlib import Path

from gmcal.equilibrium.ternary import TernaryDiagram
from gmcal.gui.report.tables import data_tables
from gmcal.system import System
from gmcal.system.beside import bubble_points
from gmcal.system.summary import summary
from gmcal.system.system import ONE_ISOTHERM_K
from gmcal.validation.check import check
from gmcal.validation.finding import celsius, celsius_span
from gmcal.validation.report import Report
from gmcal.version import __version__
from gmcal.views import Figure, Options, account, review, view_named, views_for
from gmcal.views.solid_words import ONE_COMPONENT, solid_sentences
from gmcal.views.words import system_title

# Beyond the figures that the data need, the evidence of findings fills up to this many.
_MOST_FIGURES, _MOST_ASSUMPTIONS = 3, 6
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
_FLUID_METHOD = (
    "Phases are an equilibrium only if their tangent plane lies under the whole Gibbs energy "
    "surface; equal fugacities are not enough. gmcal flashes the mean of each row's measured "
    "phases at its temperature and pressure, with no starting guess. A bubble point is compared "
    "with the stable equilibrium that lies nearest in composition and pressure, 2 % in pressure "
    "counting as 0.01 in mole fraction. Interval branch and bound, with rounding included, then "
    "bounds the distance from each tangent plane to the surface, on every root of the cubic. The "
    "verdict is incoherent if the parameters contradict what is measured, declared or well known, "
    "and doubtful if there is something that cannot be settled. It says nothing of the quality of "
    "the measurements."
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
    is_of_state = system.model.equation.is_of_state
    what = system.model.name if is_of_state else "liquid-liquid"
    title = system_title(system, _span(system))
    predicted = account.prediction(report)
    if _span(system) and predicted:
        predicted.insert(0, f"At {celsius(system.typical_temperature_K)}:")
    heading = (
        f"<h1>Check of {what} parameters</h1><p><b>{escape(title)}</b></p>"
        + "".join(f"<p class=small>{escape(line)}</p>" for line in given if line)
        + "".join(refits)
        + f"<table width=100% cellpadding=8 bgcolor={_TONES.get(report.verdict, '#e2e8ee')}><tr>"
        f"<td class=verdict><b>Verdict: {report.verdict}.</b> {escape(report.reason)}"
        "</td></tr></table>"
    )
    findings = [
        f"<p><b>{f.severity.capitalize()} ({f.code}).</b> {escape(f.message)}</p>"
        for f in report.findings
        if f.code != "fit-warning"
    ]
    assumed = list(system.assumptions[:_MOST_ASSUMPTIONS])
    if (more := len(system.assumptions) - len(assumed)) > 0:
        assumed.append(f"{more} more are listed by gmcal check.")
    blocks: list[str | Figure] = [
        heading,
        *_section("Findings", findings or ["<p>No error and no warning was found.</p>"]),
        *_section("Warnings of the fit", _paragraph(system.fit_warnings)),
        *_section("Before and after", _before_and_after(report)),
        *_section("Pairs", _pair_table(report)),
        *_section("Chemicals", _paragraph(account.looked_up(report))),
        *_section("Parameters", _parameters(system)),
        *_section("Solids", _solids(system)),
        *_section("What the parameters predict", _paragraph(predicted)),
        *_section(
            "Agreement with the data",
            _paragraph(
                [
                    f"The data are {summary(system, with_conditions=True).partition(';')[0]}.",
                    *account.deviations(report),
                ]
                * system.has_data
            ),
        ),
        *_section("What was proved", _paragraph([account.proofs(report)])),
        *_section("Assumed in reading the file", _paragraph(assumed)),
        # Ahead of the figures, so that it never has a page to itself.
        *_section(
            "Method",
            [
                _paragraph([_FLUID_METHOD if is_of_state else _METHOD])[0]
                + _paragraph([f"Version {__version__}. {account.CREDIT}"])[0]
            ],
        ),
        *_figures(report),
        *(_section(escape(name), [table])[0] for name, table in data_tables(report)),
        *_section("For a review", _paragraph([review.for_a_referee(report)])),
    ]
    return Contents(title, blocks)


def _span(system: System) -> str | None:
    """The temperatures of the data, if they reach beyond the system's own."""
    low, high = system.measured_range_K or (0, 0)
    return celsius_span([low, high]) if system.size > 2 and high - low > ONE_ISOTHERM_K else None


def _paragraph(sentences: Sequence[str]) -> list[str]:
    return [f"<p>{escape(' '.join(sentences))}</p>"] if sentences else []


def _section(heading: str, blocks: Sequence[str]) -> list[str]:
    return [f"<h2>{heading}</h2>{blocks[0]}", *blocks[1:]] if blocks else []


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


def _before_and_after(report: Report) -> list[str]:
    """The set that is kept as a comparison, judged by the same data."""
    if not (kept := report.system.compared):
        return []
    before = check(kept, report.lookup)
    blocks = []
    shared = ", with this set's solids" * any(s.gibbs is not None for s in kept.solids)
    for name, one in ((f"Before (the comparison{shared})", before), ("After (this set)", report)):
        facts = [one.reason, *account.deviations(one), *account.prediction(one)]
        verdict = f"<b>{name}: {one.verdict}.</b> {escape(' '.join(facts))}"
        blocks += [f"<p>{verdict}</p>", *(_parameters(one.system) if one is before else ())]
    return blocks


def _parameters(system: System) -> list[str]:
    model = system.model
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


def _solids(system: System) -> list[str]:
    if not system.solids:
        return []
    basis = "g and ΔH are for a mole of a solid's components, with the pure liquids at 0."
    lines = "<br>".join(map(escape, [*solid_sentences(system), f"{basis} {ONE_COMPONENT}"]))
    return [f"<p>{lines}</p>"]


def _figures(report: Report) -> Iterator[Figure]:
    """Each isotherm and data set, the evidence of the gravest findings, and the usual tests."""
    system, plain = report.system, Options(flat=True)
    wanted = {"diagram": replace(plain, comparison=system.compared)}
    wanted |= {series.view: plain for series in system.series if not series.is_liquid_liquid}
    if bubble_points(system):
        boiling = (view for view in views_for(system) if view.boils and not view.why_not(system))
        wanted |= {view.name: plain for view in boiling}
    shown = [(system.showing_isotherm(k), "diagram") for k in range(len(system.other_isotherms))]
    shown = sorted([(system, "diagram"), *shown], key=lambda one: one[0].typical_temperature_K)
    if system.model.equation.is_of_state:
        # Its one diagram has every temperature.
        shown = [(system, "diagram")]
    most = max(_MOST_FIGURES, len(shown) + len(wanted) - 1)
    # The views of the vapour leave the findings and the tests as much room as they had.
    most += (_MOST_FIGURES - 1) * bool(bubble_points(system))
    for finding in report.findings:
        if finding.severity != "note" and finding.isotherm is None:
            wanted.setdefault(finding.view, Options(finding.tie_line, flat=True, finding=finding))
    for name in ("binaries", "cut"):
        wanted.setdefault(name, plain)
    count = 0
    for part, name in (*shown, *((system, name) for name in list(wanted)[1:])):
        view = view_named(name).under(system)
        if count < most and (figure := view.draw(part, wanted[name])).panels:
            count += 1
            # An equation of state's figures, and those of a series, name their own temperatures.
            is_liquids = name in ("diagram", "binaries") and not system.model.equation.is_of_state
            is_several = len(shown) > 1 or bool(is_liquids and _span(system))
            when = f", at {celsius(part.typical_temperature_K)}" * is_several
            if view.boils:
                when = figure.conditions.words and f", at {figure.conditions.words}"
            caption = f"Figure {count}. {view.summary}{when}."
            if name == "diagram" and is_liquids and part.size > 2:
                caption += _about_diagram(part, report)
            yield replace(figure, title="", caption=caption)


def _about_diagram(part: System, report: Report) -> str:
    if part.has_own_temperatures:
        return f" The tie-lines are at {celsius_span(part.tie_line_temperatures_K.tolist())}."
    diagram = report.diagram if part is report.system else None
    is_empty = isinstance(diagram, TernaryDiagram) and diagram.type == "homogeneous"
    return " The model gives one liquid everywhere." * (is_empty and not part.solids)
