"""Measurements from pasted text or rows, by the same rules as a workbook's."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from gmcal.errors import InputError
from gmcal.files.cells.fractions import Basis
from gmcal.files.cells.pages import Entry
from gmcal.files.cells.temperatures import read_temperatures, unit_in
from gmcal.files.cells.tie_lines import read_table
from gmcal.files.cells.values import Cells, Log, as_number, listed
from gmcal.files.tables.clipboard import PastedCells, PastedText, split_text
from gmcal.files.tables.pasted_columns import FRACTION_HEADING, ColumnFinder
from gmcal.files.workbook.measurement_sheets import (
    QUANTITIES,
    SERIES,
    default_name,
    fields_of,
    quantity_named,
    read_series,
)
from gmcal.system import Series, System, TieLine

Rows: TypeAlias = str | Sequence[Sequence[Entry]]

_SAME_ISOTHERM_K = 0.5
_ISOTHERM = re.compile(r"\b[Tt] ?(?:/ ?(K|°C))? ?= ?(-?[0-9]+(?:[.,][0-9]+)?) ?(K|°C)?")


@dataclass(frozen=True)
class Pasted:
    """A binary's rows with one liquid only come as `series`."""

    tie_lines: tuple[TieLine, ...]
    series: tuple[Series, ...]
    assumptions: tuple[str, ...]
    suspicions: tuple[str, ...]


def _table(rows: Rows) -> PastedText:
    table = split_text(rows) if isinstance(rows, str) else PastedText([list(r) for r in rows])
    if not any(as_number(entry) for row in table.rows for entry in row):
        raise InputError("The pasted text holds no rows of numbers.")
    return table


def _result(log: Log, lines: Sequence[TieLine], series: Sequence[Series]) -> Pasted:
    log.raise_problems()
    return Pasted(tuple(lines), tuple(series), log.assumptions, log.suspicions)


def tie_lines_from_rows(rows: Rows, system: System, *, by_mass: bool = False) -> Pasted:
    """Tie-lines for this system. Given as text, the table's headings help to read it."""
    table = _table(rows)
    _line_up(table, system.size)
    cells = PastedCells(table.rows)
    words = [word for above, line in table.captions if not above for word in line]
    headings = [match for word in words if (match := FRACTION_HEADING.match(word))]
    numbers = cells.sheet.filled_rows()
    finder = ColumnFinder(cells, numbers, system.size, [int(match[2]) - 1 for match in headings])
    finder.take_row_numbers()
    temperature = finder.take_temperature()
    unit = next((unit_in(word) for word in words if word[:1] in ("T", "t") and unit_in(word)), None)
    columns = finder.find(temperature if system.size == 2 else None)
    if system.size > 2:
        numbers = _on_isotherm(cells, table, temperature, unit, system)
    if headings and all(match[1] in "wW" for match in headings) and not by_mass:
        by_mass = system.molar_masses is not None
        if by_mass:
            cells.log.assume("The pasted table", "fractions headed w were read as mass fractions")
        else:
            remark = "fractions headed w were read as mole fractions, for want of molar masses"
            cells.log.suspect("The pasted table", remark)
    if by_mass and not system.molar_masses:
        raise InputError("Mass fractions need the molar mass of every component.")
    found = read_table(
        cells, numbers, columns, Basis(system.molar_masses if by_mass else None), unit
    )
    return _result(
        cells.log,
        list(found.lines.values()),
        found.solubilities(system.components, system.molar_masses),
    )


def _line_up(table: PastedText, size: int) -> None:
    """Text from a PDF has no empty cells, so rows of unequal length need care."""
    lengths = {len(row) for row in table.rows}
    if lengths == {1}:
        width = 5 if size == 2 else 2 * size
        entries = [row[0] for row in table.rows]
        table.rows = [entries[start : start + width] for start in range(0, len(entries), width)]
    elif size > 2 and len(lengths) == 2 and len(table.rows[0]) == min(lengths) + 1:
        # The temperature is printed only on an isotherm's first row.
        longer = [row for row in table.rows if len(row) > min(lengths)]
        if min(lengths) % 2 == 0 and all((as_number(r[0]) or 0) > 1.5 for r in longer):
            table.rows = [[None] * (max(lengths) - len(row)) + row for row in table.rows]
    counts = [len(row) for row in table.rows if row]
    short = [str(n) for n, row in enumerate(table.rows, 1) if 0 < len(row) < max(counts)]
    if short:
        raise InputError(
            f"Row {listed(short)} of the pasted table: fewer than the {max(counts)} entries of "
            "the other rows, so it is unclear which are missing. Put a dash for each."
        )


def _on_isotherm(
    cells: Cells, table: PastedText, column: int | None, unit: str | None, system: System
) -> list[int]:
    """A paper's table often holds several isotherms; only the system's own rows are taken."""
    starts: dict[int, float] = {}
    for above, line in table.captions:
        if match := _ISOTHERM.search(" ".join(line)):
            caption = PastedCells([[f"{match[2]} {match[1] or match[3] or ''}"]])
            starts[above + 1] = read_temperatures(caption, [(1, 1)], None)[0]
    rows = cells.sheet.filled_rows()
    if column:
        stated = [row for row in rows if not cells.is_empty((row, column))]
        kelvins = read_temperatures(cells, [(row, column) for row in stated], unit)
        starts |= zip(stated, kelvins, strict=True)
    own = current = system.temperature_K or 0.0
    temperatures = {row: (current := starts.get(row, current)) for row in rows}
    matching = [row for row in rows if abs(temperatures[row] - own) <= _SAME_ISOTHERM_K]
    found = [f"{value:g} K" for value in dict.fromkeys(temperatures.values())]
    if not matching and len(found) > 1:
        cells.log.refuse(
            "The pasted table", f"it holds {listed(found)}, but the system is at {own:g} K"
        )
    elif not matching:
        cells.log.suspect("The pasted table", f"it is for {found[0]}; the system is at {own:g} K")
    for row in rows:
        if matching and row not in matching:
            cells.log.assume(f"Row {row}", f"left out, not being at the system's {own:g} K")
    return matching or rows


def series_from_rows(
    rows: Rows,
    system: System,
    kind: str,
    *,
    name: str = "",
    solute: int = 0,
    temperature_K: float | None = None,
    pressure_kPa: float | None = None,
) -> Pasted:
    """One series of a binary. `kind` is a series class's `kind`.

    Without headings, the columns are those of `series_headings`, less any held constant here.
    """
    if system.size != 2:
        raise InputError(f"{kind[0].upper()}{kind[1:]} data are for binary systems only.")
    table, series_type = _table(rows), SERIES[kind]
    constants = {"temperature_K": temperature_K, "pressure_kPa": pressure_kPa}
    fields = fields_of(series_type)
    width = max(map(len, table.rows))
    headings: dict[str, str] = {}
    columns: dict[str, int] = {}
    for above, line in table.captions:
        for column, word in enumerate(line if not above and len(line) == width else (), 1):
            field = quantity_named(word, fields)
            if field and field not in columns:
                columns[field], headings[field] = column, word
    varying = [field for field in fields if constants.get(field) is None]
    required = [field for field in varying if field != "y1"]
    is_headed = all(field in columns for field in required)
    expected = ", ".join(QUANTITIES[field].heading for field in varying)
    if not is_headed:
        if not len(required) <= width <= len(varying):
            raise InputError(f"The pasted table has {width} columns; expected {expected}.")
        if any(varying.index(f) + 1 != c for f, c in columns.items() if f in varying):
            raise InputError(f"The pasted headings are not those expected: {expected}.")
        columns = {field: column for column, field in enumerate(varying[:width], 1)}
    padded = [[*row, *[None] * (width - len(row))] for row in table.rows if any(row)]
    for field in fields:
        if field not in columns and constants.get(field) is not None:
            columns[field], headings[field] = len(padded[0]) + 1, QUANTITIES[field].heading
            padded = [[*row, constants[field]] for row in padded]
    cells = PastedCells(padded)
    if not is_headed:
        cells.log.assume("The pasted table", f"read as {expected.replace('T (K)', 'T')}")
    headings = {f: QUANTITIES[f].heading for f in fields if QUANTITIES[f].units} | headings
    name = name or default_name(series_type, system.components, solute)
    numbers = cells.sheet.filled_rows()
    series = read_series(
        cells, series_type, name, solute, numbers, columns, headings, system.molar_masses
    )
    return _result(cells.log, (), [series] if series else [])


def series_headings(kind: str) -> list[str]:
    return [QUANTITIES[field].heading for field in fields_of(SERIES[kind])]
