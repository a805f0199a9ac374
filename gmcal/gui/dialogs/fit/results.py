"""A fit in words and tables, before and after side by side."""

from collections.abc import Callable

from gmcal.fitting import Fit
from gmcal.gui.widgets.table import Cell, Column
from gmcal.gui.widgets.text import escaped
from gmcal.models import Model
from gmcal.validation.finding import celsius
from gmcal.validation.report import Report
from gmcal.views.account import fit_sentences, parameter_text

Contents = tuple[list[Column], int]
_FIGURES = "{:.3g}".format


def summary_html(fit: Fit) -> str:
    rows = (
        f"<tr><td><b>{heading}&nbsp;&nbsp;</b></td><td>"
        f"{escaped((' ' if heading in ('Before', 'After') else chr(10)).join(lines))}</td></tr>"
        for heading, lines in fit_sentences(fit).items()
    )
    return f"<table cellspacing=3>{''.join(rows)}</table>"


def parameter_table(fit: Fit) -> Contents:
    fitted = fit.system.model
    parameters = fitted.parameters

    def values(model: Model) -> Callable[[int], Cell]:
        shown = {p.name: model.shown(p) for p in model.parameters}
        return lambda row: shown.get(parameters[row].name)

    def error(row: int) -> Cell:
        found = fit.standard_errors.get(parameters[row].name, "fixed")
        if isinstance(found, float):
            return found * fitted.scale(parameters[row])
        return found or "undetermined"

    columns = [
        Column(
            "Parameter",
            lambda k: f"{parameters[k].label}  {fitted.unit_of(parameters[k])}",
            is_text=True,
        )
    ]
    if fit.before:
        columns.append(Column("Before", values(fit.before.system.model), written=parameter_text))
    columns.append(Column("After", values(fit.system.model), written=parameter_text))
    columns.append(Column("Standard error", error, written="{:.2g}".format))
    columns += [
        Column(f"Other optimum {number}", values(other.system.model), written=parameter_text)
        for number, other in enumerate(fit.alternatives, 1)
    ]
    return columns, len(parameters)


def residual_table(fit: Fit) -> Contents:
    def deviations(report: Report) -> list[Cell]:
        return [*(t.deviation for t in report.all_tie_lines), *report.mean_error_percent.values()]

    report = fit.report
    names = [
        f"Tie-line {number} at {celsius(line.temperature_K)}: RMSD"
        for part in (report, *report.other_isotherms)
        for number, line in enumerate(part.tie_lines, 1)
    ]
    names += [f"{name}: mean error, %" for name in report.mean_error_percent]
    columns = [Column("Measurement", names.__getitem__, is_text=True)]
    for heading, side in (("Before", fit.before), ("After", report)):
        if side:
            values = deviations(side) + [None] * len(names)
            columns.append(Column(heading, values.__getitem__, written=_FIGURES))
    return columns, len(names)
