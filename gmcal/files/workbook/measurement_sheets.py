"""A sheet for one more data set: a few keys, a row of headings, and the rows."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gmcal.files.cells.fractions import Basis
from gmcal.files.cells.pages import Entry, Page
from gmcal.files.cells.series import is_headed, read_amounts, read_fractions, series_of
from gmcal.files.cells.sheet import MAX_TIE_LINES, Position, Value, key_of, too_many_rows
from gmcal.files.cells.solids import Solids
from gmcal.files.cells.temperatures import read_temperatures, unit_in
from gmcal.files.cells.tie_lines import Columns, data_rows, read_table
from gmcal.files.cells.values import Cells, as_number
from gmcal.files.workbook.settings_sheets import read_component
from gmcal.system import GivenLine, Series, SolidSolubility, TieLines
from gmcal.system.kinds import SERIES, TIE_LINES
from gmcal.system.kinds.vapour_liquid import PRESSURE
from gmcal.system.series import TEMPERATURE, Quantity
from gmcal.system.system import KINDS, DataSet

HEADING = "Measurement"
KIND_KEYS = {key_of(kind) for kind in (TIE_LINES, *SERIES)}


def read_measurement(
    cells: Cells, names: Sequence[str], basis: Basis, solids: Solids
) -> DataSet | None:
    kinds = (TIE_LINES, *SERIES)
    cells.used.add((1, 1))
    named = cells.choice((1, 2), {kind: kind for kind in kinds}, f"one of {', '.join(kinds)}")
    keys: dict[str, Position] = {}
    heading_row = 0
    for row in cells.sheet.filled_rows(2):
        key = key_of(cells.sheet[row, 1])
        is_isotherm = named == TIE_LINES and key.startswith("temp")
        if key not in ("name", "solute", "solid") and not is_isotherm:
            heading_row = row
            break
        keys["temperature" if is_isotherm else key] = row, 2
        cells.used |= {(row, 1), (row, 2)}
    if named is None:
        return None
    if named == TIE_LINES:
        return _read_tie_lines(cells, keys, heading_row, len(names), basis, solids)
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
    if kind.has_solid() and "solid" not in keys:
        cells.log.refuse(cells.place((2, 1)), 'expected the key "Solid" above the headings')
    columns = _find_columns(cells, heading_row or 2, kind)
    if columns is None or solute is None:
        return None
    name = cells.text(keys["name"], "a name") if "name" in keys else cells.sheet.name
    values = _read_columns(cells, kind, heading_row, columns)
    if kind.has_solid() and "solid" in keys:
        values["solid"] = solids.read(cells, keys["solid"])
    return series_of(cells, kind, name, solute, values)


def _is_data(value: Value | None) -> bool:
    return as_number(value) is not None if isinstance(value, str) else value is not None


def _find_columns(cells: Cells, row: int, kind: type[Series]) -> dict[str, int] | None:
    columns: dict[str, int] = {}
    for column, value in cells.sheet.row(row).items():
        if quantity := next((q for q in kind.columns if is_headed(q, value)), None):
            columns.setdefault(quantity.field, column)
    missing = [q.heading for q in kind.columns if q.field not in columns and not q.is_optional]
    if kind.size == 3 and len(lacking := [h for h in missing if h.startswith("x")]) == 1:
        missing.remove(lacking[0])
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
    by_mass = {q.phase for q in kind.columns if key_of(headings.get(q.field)).startswith("w")}
    return values | {"by_mass": "liquid" in by_mass, "vapour_by_mass": "vapour" in by_mass}


def _read_tie_lines(
    cells: Cells,
    keys: dict[str, Position],
    heading_row: int,
    size: int,
    basis: Basis,
    solids: Solids,
) -> TieLines | None:
    """The key `Solid` holds for the rows that name none."""
    temperature, position = None, keys.get("temperature")
    if position and not cells.is_empty(position):
        unit = unit_in(cells.sheet[position[0], 1])
        (temperature,) = read_temperatures(cells, [position], unit)
    columns = Columns.side_by_side(size)
    further = _further_columns(cells, heading_row, size)
    headings = {field: cells.take((heading_row, column)) for field, column in further.items()}
    if further and min(further.values()) <= 4 * max(size, 3):
        columns = Columns(columns.measured, spare=columns.spare[:2])
    if vapour := [further.get(f"y{k + 1}") for k in range(size) if {"y1", "y2"} & further.keys()]:
        columns = replace(columns, vapour=tuple(vapour))
    columns = replace(columns, temperature=further.get(TEMPERATURE.field, columns.temperature))
    if size == 2 and not columns.temperature:
        cells.log.refuse(cells.span(heading_row, (1, 7)), 'expected a column headed "T (K)"')
        return None
    first = heading_row
    if as_number(cells.sheet[heading_row, 1]) is None:
        cells.used |= {(heading_row, column) for column in columns.every}
        first += 1
    rows = data_rows(cells, max(first, 3), columns) if first > 1 else []
    table = read_table(cells, rows, columns, basis, unit_in(headings.get(TEMPERATURE.field)) or "K")
    for row in table.branches:
        cells.log.refuse(cells.span(row, columns.of_measured), "one liquid is missing")
    for row, line in table.lines.items():
        given = {f: (row, c) for f, c in further.items() if not cells.is_empty((row, c))}
        if at := given.get(PRESSURE.field):
            (pressure,) = read_amounts(cells, [at], PRESSURE, headings[PRESSURE.field], heading_row)
            line = replace(line, pressure_kPa=pressure)
        if (at := given.get("solid") or keys.get("solid")) and not cells.is_empty(at):
            line = replace(line, solid=solids.read(cells, at))
        table.lines[row] = line
    return None if math.isnan(temperature or 0) else TieLines(temperature, (*table.lines.values(),))


def _further_columns(cells: Cells, row: int, size: int) -> dict[str, int]:
    """They follow the measured liquids or the calculated ones, with no other column between."""
    patterns = {q.field: q.pattern for q in (TEMPERATURE, PRESSURE)} | {"solid": "solid(phase)?"}
    patterns |= {f"y{k}": f"y{k}(vapou?r)?|[xw]{k}vapou?r" for k in range(1, size + 1)}
    found: dict[str, int] = {}
    for liquids in (2, 4):
        start = liquids * max(size, 3) + 1
        for column in range(start, start + len(patterns)):
            key = key_of(cells.sheet[row, column])
            fields = [f for f, pattern in patterns.items() if re.fullmatch(pattern, key)]
            if not fields or fields[0] in found:
                break
            found[fields[0]] = column
    return found


def has_conditions(table: TieLines) -> bool:
    """Whether its rows hold more than the template has columns for."""
    return _has_states(table) or any(row.solid for row in table.rows)


def _has_states(table: TieLines) -> bool:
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
    if series.vapour_by_mass and quantity.phase == "vapour":
        return f"w{quantity.heading[1:]}, vapour"
    is_by_mass = series.by_mass and quantity.phase == "liquid"
    return "w" + quantity.heading[1:] if is_by_mass else quantity.heading


def measurement_page(content: DataSet, size: int, basis: Basis) -> Page:
    if isinstance(content, TieLines):
        return _tie_line_page(content, size, basis)
    solute = getattr(content, "solute", None)
    rows: list[Sequence[Entry]] = [(HEADING, content.kind), ("Name", content.name)]
    if isinstance(content, SolidSolubility):
        rows += [("Solid", content.solid), ()]
    else:
        rows += [() if solute is None else ("Solute", solute + 1), ()]
    rows.append([heading_of(quantity, content) for quantity in content.columns])
    rows += zip(*(getattr(content, quantity.field) for quantity in content.columns), strict=True)
    return Page(content.kind[0].upper() + content.kind[1:], rows, 5)


def _tie_line_page(table: TieLines, size: int, basis: Basis) -> Page:
    columns = replace(Columns.side_by_side(size), temperature=None)
    liquids = ("liquid 1", "liquid 2", "calculated 1", "calculated 2")
    headings = [f"{basis.symbol}{i + 1}, {at}" for at in liquids for i in range(max(size, 3))]
    vapour = [f"{basis.symbol}{index + 1}, vapour" for index in range(size)]
    further = [TEMPERATURE.heading, PRESSURE.heading, *vapour]
    further = further[: None if _has_states(table) else size == 2]
    has_solids = any(row.solid for row in table.rows)
    rows: list[Sequence[Entry]] = [(HEADING, TIE_LINES), ("Temperature (K)", table.temperature_K)]
    rows += [(), headings + further + ["Solid"] * has_solids]
    for row in table.rows:
        state = (row.temperature_K, row.pressure_kPa, *(basis.vapour_of(row) or [None] * size))
        fractions = tie_line_entries(row, columns, basis).values()
        rows.append([*fractions, *state[: len(further)], *[row.solid] * has_solids])
    at = f" {table.temperature_K:g} K" if table.temperature_K else ""
    return Page(f"Tie-lines{at}", rows, 4)
