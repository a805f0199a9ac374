"""The report's tables of measurements, one for each isotherm and each series."""

from collections.abc import Iterable, Iterator
from html import escape

import numpy as np

from gmcal.files.exports.equilibria import phase_rows
from gmcal.system import BinodalPoints, BubblePoints, CloudPoints, Series, SolidSolubility, System
from gmcal.validation.finding import celsius, celsius_span
from gmcal.validation.fluids.report import FluidReport
from gmcal.validation.report import Report, TieLineResult
from gmcal.validation.saturation import listed_component
from gmcal.validation.sections import resting_dips
from gmcal.validation.series import SeriesResult
from gmcal.views import account
from gmcal.views.axes import number

# So that each table fits on a page.
_MOST_ROWS = 30


def data_tables(report: Report) -> Iterator[tuple[str, str]]:
    """Each one's heading and its HTML."""
    if isinstance(report, FluidReport):
        yield from [("Measured and calculated phases", _phase_table(report))] * bool(report.matches)
        return
    parts = sorted((report, *report.other_isotherms), key=lambda p: p.system.typical_temperature_K)
    for part in (part for part in parts if part.tie_lines):
        span = celsius_span([line.temperature_K for line in part.tie_lines])
        when = f" at {span}" * (len(parts) > 1)
        yield f"Tie-lines{when}", _tie_line_table(part)
    for name, result in report.all_series.items():
        yield name[:1].upper() + name[1:], _series_table(result, report.system)


def _phase_table(report: FluidReport) -> str:
    most, every = _MOST_ROWS // 2, report.matches
    fractions = [f"x{k + 1}{how}" for how in ("", ", model") for k in range(report.system.size)]
    headings = ["", "T (K)", "P (kPa)", "P, model", "Phase", *fractions]
    shown = [(k + 1, every[k]) for k in _worst((one.deviation for one in every), most)]
    return _table(map(_row, [headings, *phase_rows(shown)]), "tiny", len(every), "rows", most)


def _worst(deviations: Iterable[float], most: int = _MOST_ROWS) -> list[int]:
    return sorted(np.argsort([-value for value in deviations], kind="stable")[:most])


def _table(rows: Iterable[str], style: str, count: int, what: str, most: int = _MOST_ROWS) -> str:
    table = f"<table class={style} width=100% cellspacing=0 cellpadding=2>{''.join(rows)}</table>"
    note = f"<p class=small>The {most} of {count} {what} that deviate most.</p>"
    return table + note * (count > most)


def _series_table(result: SeriesResult, system: System) -> str:
    series = result.series
    is_distance = isinstance(series, CloudPoints | BinodalPoints)
    columns = {quantity.heading: getattr(series, quantity.field) for quantity in series.columns}
    if isinstance(series, BubblePoints):
        columns["P, model"] = result.model
        analysed = sum(quantity.phase == "vapour" for quantity in series.columns)
        columns |= {f"y{k + 1}, model": result.y[:, k].round(4) for k in range(analysed)}
    elif isinstance(series, SolidSolubility):
        shown = listed_component(system, series)
        columns[f"x{shown + 1}, model"] = result.saturated[:, shown]
    elif not is_distance:
        columns["Model"] = result.model
    columns["Distance to the binodal, %" if is_distance else "Error, %"] = np.round(
        100 * result.errors, 2
    )

    def written(value: float | None) -> str:
        return "–" if value is None or np.isnan(value) else f"{value:.5g}".replace("-", "−")

    rows = [
        _row([str(k + 1), *(written(column[k]) for column in columns.values())])
        for k in _worst(np.nan_to_num(result.errors))
    ]
    table = _table([_row(["", *columns]), *rows], "numbers", series.count, "points")
    key = _key(series)
    return table + f"<p class=small>{key}</p>" * bool(key)


def _key(series: Series) -> str:
    """What the columns hold, where a reader would guess wrongly."""
    sentences = ["x is the midpoint of the two measured liquids."] * bool(series.ends)
    if isinstance(series, BubblePoints):
        sentences.append(
            "The model's P and y are at the measured T and x. The error is the sum of those of the "
            "partial pressures, over P; with no measured y, it is that of P."
        )
    elif isinstance(series, SolidSolubility):
        sentences.append(
            "The model's x is at saturation. The error is that of the saturation ratio, not of x."
        )
    return " ".join(sentences)


def _row(cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<td align=right>{escape(cell)}</td>" for cell in cells) + "</tr>"


def _tie_line_table(report: Report) -> str:
    size, lines = report.system.size, report.tie_lines
    has_temperatures = report.system.has_own_temperatures
    groups = ("Measured, I", "Measured, II", "Model, I", "Model, II")
    leading = ["", "T"][: 1 + has_temperatures]
    top = "<td></td>" * len(leading) + "".join(f"<th colspan={size}>{g}</th>" for g in groups)
    fractions = [f"x{k + 1}" for k in range(size)] * len(groups)
    rows = [
        f"<tr>{top}<td colspan={3 + (size == 3)}></td></tr>",
        _row([*leading, *fractions, "RMSD", "Proved", "Cut", *["Plane"] * (size == 3)]),
    ]
    for k in _worst(line.deviation or 0 for line in lines):
        start = [str(k + 1), celsius(lines[k].temperature_K)][: len(leading)]
        rows.append(_row([*start, *_cells(lines[k], report.system)]))
    style = "tiny" if size + has_temperatures > 3 else "numbers"
    return _table(rows, style, len(lines), "tie-lines")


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
