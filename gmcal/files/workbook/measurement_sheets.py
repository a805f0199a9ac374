"""A sheet for one more table of measurements: a few keys, a row of headings, and the rows."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_args

from gmcal.errors import InputError
from gmcal.files.cells.fractions import Basis, is_faulty, read_phases
from gmcal.files.cells.numbers import decimal, tidy
from gmcal.files.cells.pages import Entry, Page
from gmcal.files.cells.sheet import MAX_TIE_LINES, Position, Value, key_of, too_many_rows
from gmcal.files.cells.temperatures import read_temperatures, unit_in
from gmcal.files.cells.tie_lines import Columns, data_rows, read_table, solute_in_solvent
from gmcal.files.cells.values import Cells, as_number
from gmcal.files.workbook.settings_sheets import read_component
from gmcal.models.forms import CALORIE
from gmcal.system import Series, TieLine
from gmcal.system.vapour_pressure import KILOPASCALS

HEADING = "Measurement"
TIE_LINES = "tie-lines"
SERIES: dict[str, type[Series]] = {kind.kind: kind for kind in get_args(Series)}
KIND_KEYS = {key_of(kind) for kind in (TIE_LINES, *SERIES)}
_JOULES = {"J/mol": 1.0, "kJ/mol": 1e3, "cal/mol": CALORIE, "kcal/mol": 1e3 * CALORIE}


@dataclass(frozen=True)
class Quantity:
    """A series' column: the heading that is written, those that are read, and its units."""

    heading: str
    pattern: str
    units: Mapping[str, float] | None = None


QUANTITIES = {
    "temperature_K": Quantity("T (K)", "t|ta?(o?c|k)|temp.*"),
    "pressure_kPa": Quantity("P (kPa)", "p(ressure)?([km]?pa|bar|atm|mmhg)?", KILOPASCALS),
    "x": Quantity("x of the solute", "[xw]((of)?(the)?solute)?"),
    "x1": Quantity("x1", "[xw]1?"),
    "y1": Quantity("y1", "y1?"),
    "gamma": Quantity("gamma", "(gamma|γ).*"),
    "enthalpy_J_mol": Quantity("HE (J/mol)", "(hm?e|excess(molar)?enthalpy).*", _JOULES),
}


@dataclass(frozen=True)
class TieLineSheet:
    """With no temperature, these are the tie-lines at the template's own."""

    temperature_K: float | None
    tie_lines: tuple[TieLine, ...]


def fields_of(kind: type[Series]) -> list[str]:
    return [name for name in QUANTITIES if name in kind.__dataclass_fields__]


def read_measurement(
    cells: Cells, names: Sequence[str], basis: Basis, molar_masses: tuple[float, ...] | None
) -> Series | TieLineSheet | None:
    kinds = (TIE_LINES, *SERIES)
    cells.used.add((1, 1))
    kind = cells.choice((1, 2), {kind: kind for kind in kinds}, f"one of {', '.join(kinds)}")
    keys: dict[str, Position] = {}
    heading_row = 0
    for row in cells.sheet.filled_rows(2):
        key = key_of(cells.sheet[row, 1])
        is_isotherm = kind == TIE_LINES and key.startswith("temp")
        if key not in ("name", "solute") and not is_isotherm:
            heading_row = row
            break
        keys["temperature" if is_isotherm else key] = row, 2
        cells.used |= {(row, 1), (row, 2)}
    if kind is None:
        return None
    if kind == TIE_LINES:
        return _read_tie_lines(cells, keys.get("temperature"), heading_row, len(names), basis)
    if len(names) != 2:
        cells.log.refuse(cells.place((1, 2)), f"{kind} data are for binary systems only")
        return None
    solute: int | None = 0
    if "solute" in SERIES[kind].__dataclass_fields__:
        if "solute" not in keys:
            cells.log.refuse(cells.place((2, 1)), 'expected the key "Solute" above the headings')
        solute = read_component(cells, keys["solute"], names) if "solute" in keys else None
    columns = _find_columns(cells, heading_row or 2, SERIES[kind])
    if columns is None or solute is None:
        return None
    rows = [
        row
        for row in cells.sheet.filled_rows(heading_row + 1)
        if any(_is_data(cells.sheet[row, column]) for column in columns.values())
    ]
    name = cells.text(keys["name"], "a name") if "name" in keys else cells.sheet.name
    headings = {field: cells.take((heading_row, column)) for field, column in columns.items()}
    return read_series(cells, SERIES[kind], name, solute, rows, columns, headings, molar_masses)


def _is_data(value: Value | None) -> bool:
    return as_number(value) is not None if isinstance(value, str) else value is not None


def quantity_named(heading: Value, fields: Sequence[str]) -> str | None:
    return next((f for f in fields if re.fullmatch(QUANTITIES[f].pattern, key_of(heading))), None)


def _find_columns(cells: Cells, row: int, kind: type[Series]) -> dict[str, int] | None:
    columns: dict[str, int] = {}
    for column, value in cells.sheet.row(row).items():
        if field := quantity_named(value, fields_of(kind)):
            columns.setdefault(field, column)
    missing = [QUANTITIES[f].heading for f in fields_of(kind) if f not in columns and f != "y1"]
    for heading in missing:
        cells.log.refuse(cells.span(row, (1, 4)), f'expected a column headed "{heading}"')
    return None if missing else columns


def read_series(
    cells: Cells,
    kind: type[Series],
    name: str,
    solute: int,
    rows: Sequence[int],
    columns: Mapping[str, int],
    headings: Mapping[str, Value | None],
    molar_masses: tuple[float, ...] | None,
) -> Series | None:
    """The headings give the units; a fraction headed w is by mass."""
    if len(rows) > MAX_TIE_LINES:
        raise too_many_rows(f"The series {name!r}")
    faults = len(cells.log.problems)
    values: dict[str, Any] = {"y1": [None] * len(rows)} if "y1" in fields_of(kind) else {}
    for field, column in columns.items():
        positions, heading = [(row, column) for row in rows], headings.get(field)
        if field == "temperature_K":
            values[field] = read_temperatures(cells, positions, unit_in(heading))
        elif field in ("x", "x1", "y1"):
            masses = molar_masses if key_of(heading).startswith("w") else None
            if key_of(heading).startswith("w") and not masses:
                cells.log.refuse(cells.sheet.name, "mass fractions need both molar masses")
            basis = Basis(masses and (masses[::-1] if solute else masses))
            values[field] = _fractions(cells, rows, column, field, basis)
        else:
            values[field] = _amounts(cells, positions, field, heading)
    if not rows or len(cells.log.problems) > faults:
        return None
    if "solute" in kind.__dataclass_fields__:
        values["solute"] = solute
    try:
        return kind(name, **values)
    except InputError as error:
        cells.log.refuse(cells.sheet.name, str(error).rstrip("."))
        return None


def _fractions(
    cells: Cells, rows: Sequence[int], column: int, field: str, basis: Basis
) -> list[float | None]:
    phases = [row[0] for row in read_phases(cells, rows, [(column, None)], basis)]
    for row, phase in zip(rows, phases, strict=True):
        if phase is None and field != "y1":
            cells.refuse((row, column), "a fraction")
        elif phase and field == "x" and not is_faulty(phase) and not 0 < phase[0] < 1:
            cells.refuse((row, column), "a solubility above 0 and below 1")
    return [phase[0] if phase else None for phase in phases]


def _amounts(
    cells: Cells, positions: Sequence[Position], field: str, heading: Value | None
) -> list[float]:
    quantity, factor = QUANTITIES[field], 1.0
    if quantity.units and positions:
        spelt = key_of(tidy(str(heading or ""))).removesuffix("1")
        stated = [unit for unit in quantity.units if spelt.endswith(key_of(unit))]
        if stated:
            factor = quantity.units[max(stated, key=len)]
        else:
            cells.log.refuse(
                cells.place((positions[0][0] - 1, positions[0][1])),
                f"the heading must state the unit, one of {', '.join(quantity.units)}",
            )
    read = cells.required if field == "enthalpy_J_mol" else cells.positive
    values = (
        read(position, f"a value of {quantity.heading}", large=True) for position in positions
    )
    return [float(decimal(value) * decimal(factor)) for value in values]


def _read_tie_lines(
    cells: Cells, position: Position | None, heading_row: int, size: int, basis: Basis
) -> TieLineSheet | None:
    temperature = None
    if position and not cells.is_empty(position):
        unit = unit_in(cells.sheet[position[0], 1])
        (temperature,) = read_temperatures(cells, [position], unit)
    columns = Columns.side_by_side(size)
    if as_number(cells.sheet[heading_row, 1]) is None:
        cells.used |= {(heading_row, column) for column in columns.every}
        heading_row += 1
    rows = data_rows(cells, max(heading_row, 3), columns) if heading_row > 1 else []
    table = read_table(cells, rows, columns, basis, "K" if size == 2 else None)
    for row in table.branches:
        cells.log.refuse(cells.span(row, columns.of_measured), "one liquid is missing")
    if math.isnan(temperature or 0):
        return None
    return TieLineSheet(temperature, tuple(table.lines.values()))


def tie_line_entries(line: TieLine, columns: Columns, basis: Basis) -> dict[int, Entry]:
    """The fractions of one row, by column."""
    entries: dict[int, Entry] = dict.fromkeys(columns.every)
    liquids = (*line.ends, *(line.calculated or ()))
    for phase, x in zip((*columns.measured, *columns.calculated), liquids, strict=False):
        entries |= {c: value for c, value in zip(phase, basis.from_mole(x), strict=True) if c}
    return entries | dict.fromkeys(columns.spare[: len(liquids)], 0.0)


def measurement_page(content: Series | TieLineSheet, size: int, basis: Basis) -> Page:
    rows: list[Sequence[Entry]]
    if isinstance(content, TieLineSheet):
        columns = Columns.side_by_side(size)
        liquids = ("liquid 1", "liquid 2", "calculated 1", "calculated 2")
        headings = [f"{basis.symbol}{i + 1}, {at}" for at in liquids for i in range(max(size, 3))]
        rows = [(HEADING, TIE_LINES), ("Temperature (K)", content.temperature_K), ()]
        rows.append(headings + ["T (K)"] * (size == 2))
        for line in content.tie_lines:
            entries = tie_line_entries(line, columns, basis)
            if columns.temperature:
                entries[columns.temperature] = line.temperature_K
            rows.append(list(entries.values()))
        at = f" {content.temperature_K:g} K" if content.temperature_K else ""
        return Page(f"Tie-lines{at}", rows, 4)
    fields = fields_of(type(content))
    solute = getattr(content, "solute", None)
    rows = [(HEADING, content.kind), ("Name", content.name)]
    rows += [() if solute is None else ("Solute", solute + 1), ()]
    rows.append([QUANTITIES[field].heading for field in fields])
    rows += zip(*(getattr(content, field) for field in fields), strict=True)
    return Page(content.kind[0].upper() + content.kind[1:], rows, 5)


def default_name(kind: type[Series], names: Sequence[str], solute: int) -> str:
    has_solute = "solute" in kind.__dataclass_fields__
    return solute_in_solvent(names, solute) if has_solute else kind.kind
