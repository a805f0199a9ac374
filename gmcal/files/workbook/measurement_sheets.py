"""A sheet for one more data set: a few keys, a row of headings, and the rows."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gmcal.files.cells.fractions import Basis
from gmcal.files.cells.pages import Entry, Page
from gmcal.files.cells.series import is_headed, read_amounts, read_fractions, series_of
from gmcal.files.cells.sheet import MAX_TIE_LINES, Position, Value, key_of, too_many_rows
from gmcal.files.cells.temperatures import read_temperatures, unit_in
from gmcal.files.cells.tie_lines import Columns, data_rows, read_table
from gmcal.files.cells.values import Cells, as_number
from gmcal.files.workbook.settings_sheets import read_component
from gmcal.system import GivenLine, Series, TieLines
from gmcal.system.kinds import SERIES, TIE_LINES
from gmcal.system.kinds.vapour_liquid import PRESSURE
from gmcal.system.series import TEMPERATURE, Quantity
from gmcal.system.system import KINDS, DataSet

HEADING = "Measurement"
KIND_KEYS = {key_of(kind) for kind in (TIE_LINES, *SERIES)}


def read_measurement(cells: Cells, names: Sequence[str], basis: Basis) -> DataSet | None:
    kinds = (TIE_LINES, *SERIES)
    cells.used.add((1, 1))
    named = cells.choice((1, 2), {kind: kind for kind in kinds}, f"one of {', '.join(kinds)}")
    keys: dict[str, Position] = {}
    heading_row = 0
    for row in cells.sheet.filled_rows(2):
        key = key_of(cells.sheet[row, 1])
        is_isotherm = named == TIE_LINES and key.startswith("temp")
        if key not in ("name", "solute") and not is_isotherm:
            heading_row = row
            break
        keys["temperature" if is_isotherm else key] = row, 2
        cells.used |= {(row, 1), (row, 2)}
    if named is None:
        return None
    if named == TIE_LINES:
        return _read_tie_lines(cells, keys.get("temperature"), heading_row, len(names), basis)
    kind = SERIES[named]
    if len(names) != kind.size:
        cells.log.refuse(
            cells.place((1, 2)), f"{named} data are for {KINDS[kind.size]} systems only"
        )
        return None
    solute: int | None = 0
    if kind.has_solute():
        if "solute" not in keys:
            cells.log.refuse(cells.place((2, 1)), 'expected the key "Solute" above the headings')
        solute = read_component(cells, keys["solute"], names) if "solute" in keys else None
    columns = _find_columns(cells, heading_row or 2, kind)
    if columns is None or solute is None:
        return None
    name = cells.text(keys["name"], "a name") if "name" in keys else cells.sheet.name
    return series_of(cells, kind, name, solute, _read_columns(cells, kind, heading_row, columns))


def _is_data(value: Value | None) -> bool:
    return as_number(value) is not None if isinstance(value, str) else value is not None


def _find_columns(cells: Cells, row: int, kind: type[Series]) -> dict[str, int] | None:
    columns: dict[str, int] = {}
    for column, value in cells.sheet.row(row).items():
        if quantity := next((q for q in kind.columns if is_headed(q, value)), None):
            columns.setdefault(quantity.field, column)
    missing = [q.heading for q in kind.columns if q.field not in columns and not q.is_optional]
    for heading in missing:
        cells.log.refuse(cells.span(row, (1, 4)), f'expected a column headed "{heading}"')
    return None if missing else columns


def _read_columns(
    cells: Cells, kind: type[Series], heading_row: int, columns: dict[str, int]
) -> dict[str, Any]:
    """The headings give the units; a fraction headed w is by mass."""
    rows = [
        row
        for row in cells.sheet.filled_rows(heading_row + 1)
        if any(_is_data(cells.sheet[row, column]) for column in columns.values())
    ]
    if len(rows) > MAX_TIE_LINES:
        raise too_many_rows(f"The sheet {cells.sheet.name!r}")
    headings = {field: cells.take((heading_row, column)) for field, column in columns.items()}
    values: dict[str, Any] = {}
    for quantity in (q for q in kind.columns if not q.phase):
        positions = [(row, columns[quantity.field]) for row in rows]
        heading = headings[quantity.field]
        values[quantity.field] = (
            read_temperatures(cells, positions, unit_in(heading))
            if quantity is TEMPERATURE
            else read_amounts(cells, positions, quantity, heading)
        )
    for phase in ("liquid", "vapour"):
        own = [columns.get(q.field) for q in kind.columns if q.phase == phase]
        values |= read_fractions(cells, rows, kind, phase, (*own, None)[: kind.size])
    fractions = [headings.get(q.field) for q in kind.columns if q.phase == "liquid"]
    return values | {"by_mass": any(key_of(heading).startswith("w") for heading in fractions)}


def _read_tie_lines(
    cells: Cells, position: Position | None, heading_row: int, size: int, basis: Basis
) -> TieLines | None:
    temperature = None
    if position and not cells.is_empty(position):
        unit = unit_in(cells.sheet[position[0], 1])
        (temperature,) = read_temperatures(cells, [position], unit)
    columns = Columns.side_by_side(size)
    conditions = 4 * max(size, 3) + 1
    headings = _condition_headings(size, basis)
    has_conditions = all(
        cells.sheet[heading_row, conditions + k] == heading for k, heading in enumerate(headings)
    )
    if has_conditions:
        vapour = tuple(range(conditions + 2, conditions + 2 + size))
        columns = replace(columns, temperature=conditions, vapour=vapour)
        cells.used |= {(heading_row, conditions + k) for k in range(len(headings))}
    if as_number(cells.sheet[heading_row, 1]) is None:
        cells.used |= {(heading_row, column) for column in columns.every}
        heading_row += 1
    rows = data_rows(cells, max(heading_row, 3), columns) if heading_row > 1 else []
    table = read_table(cells, rows, columns, basis, "K" if columns.temperature else None)
    for row in table.branches:
        cells.log.refuse(cells.span(row, columns.of_measured), "one liquid is missing")
    for row, line in table.lines.items():
        if has_conditions and not cells.is_empty(at := (row, conditions + 1)):
            (pressure,) = read_amounts(cells, [at], PRESSURE, PRESSURE.heading)
            table.lines[row] = replace(line, pressure_kPa=pressure)
    return None if math.isnan(temperature or 0) else TieLines(temperature, (*table.lines.values(),))


def _condition_headings(size: int, basis: Basis) -> list[str]:
    vapour = [f"{basis.symbol}{index + 1}, vapour" for index in range(size)]
    return [TEMPERATURE.heading, PRESSURE.heading, *vapour]


def has_conditions(table: TieLines) -> bool:
    """Whether its rows hold more than the template has columns for."""
    return any(
        row.pressure_kPa or row.vapour or (row.temperature_K and len(row.liquids[0]) > 2)
        for row in table.rows
    )


def tie_line_entries(row: GivenLine, columns: Columns, basis: Basis) -> dict[int, Entry]:
    """The fractions of one row, by column."""
    entries: dict[int, Entry] = dict.fromkeys(columns.every)
    liquids = basis.liquids_of(row)
    for phase, x in zip((*columns.measured, *columns.calculated), liquids, strict=False):
        entries |= {c: value for c, value in zip(phase, x, strict=True) if c}
    return entries | dict.fromkeys(columns.spare[: len(liquids)], 0.0)


def heading_of(quantity: Quantity, series: Series) -> str:
    is_by_mass = series.by_mass and quantity.phase == "liquid"
    return "w" + quantity.heading[1:] if is_by_mass else quantity.heading


def measurement_page(content: DataSet, size: int, basis: Basis) -> Page:
    if isinstance(content, TieLines):
        return _tie_line_page(content, size, basis)
    solute = getattr(content, "solute", None)
    rows: list[Sequence[Entry]] = [(HEADING, content.kind), ("Name", content.name)]
    rows += [() if solute is None else ("Solute", solute + 1), ()]
    rows.append([heading_of(quantity, content) for quantity in content.columns])
    rows += zip(*(getattr(content, quantity.field) for quantity in content.columns), strict=True)
    return Page(content.kind[0].upper() + content.kind[1:], rows, 5)


def _tie_line_page(table: TieLines, size: int, basis: Basis) -> Page:
    columns = replace(Columns.side_by_side(size), temperature=None)
    liquids = ("liquid 1", "liquid 2", "calculated 1", "calculated 2")
    headings = [f"{basis.symbol}{i + 1}, {at}" for at in liquids for i in range(max(size, 3))]
    further = _condition_headings(size, basis)[: None if has_conditions(table) else size == 2]
    rows: list[Sequence[Entry]] = [(HEADING, TIE_LINES), ("Temperature (K)", table.temperature_K)]
    rows += [(), headings + further]
    for row in table.rows:
        conditions = (row.temperature_K, row.pressure_kPa, *(row.vapour or ()))
        rows.append([*tie_line_entries(row, columns, basis).values(), *conditions[: len(further)]])
    at = f" {table.temperature_K:g} K" if table.temperature_K else ""
    return Page(f"Tie-lines{at}", rows, 4)
