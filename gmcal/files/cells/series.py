"""A series from columns of cells, on a sheet of the workbook or in any table."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from gmcal.errors import InputError
from gmcal.files.cells.fractions import PhaseColumns, is_faulty, read_phases
from gmcal.files.cells.numbers import decimal, tidy
from gmcal.files.cells.sheet import Position, Value, key_of
from gmcal.files.cells.tie_lines import solute_in_solvent
from gmcal.files.cells.values import Cells
from gmcal.system import Series, Solubility
from gmcal.system.series import Quantity


def is_headed(quantity: Quantity, heading: Value | None) -> bool:
    return bool(re.fullmatch(quantity.pattern, key_of(heading)))


def unit_named(heading: Value | None, units: Mapping[str, float]) -> str | None:
    spelt = key_of(tidy(str(heading or ""))).removesuffix("1")
    return max((unit for unit in units if spelt.endswith(key_of(unit))), key=len, default=None)


def read_amounts(
    cells: Cells,
    positions: Sequence[Position],
    quantity: Quantity,
    heading: Value | None,
    heading_row: int = 0,
) -> list[float]:
    """In the quantity's own unit, from the one that the heading states."""
    factor = 1.0
    if quantity.units and positions:
        if unit := unit_named(heading, quantity.units):
            factor = quantity.units[unit]
        else:
            cells.log.refuse(
                cells.place((heading_row or max(positions[0][0] - 1, 1), positions[0][1])),
                f"the heading must state the unit, one of {', '.join(quantity.units)}",
            )
    read = cells.required if quantity.is_signed else cells.positive
    values = (read(at, f"a value of {quantity.heading}", large=True) for at in positions)
    return [float(decimal(value) * decimal(factor)) for value in values]


def read_fractions(
    cells: Cells, rows: Sequence[int], kind: type[Series], phase: str, columns: PhaseColumns
) -> dict[str, list[float | None]]:
    """The kind's fractions of one phase, by field. `columns` has a place for each component."""
    quantities = [quantity for quantity in kind.columns if quantity.phase == phase]
    if not quantities:
        return {}
    found = [row[0] for row in read_phases(cells, rows, [columns])]
    for row, x in zip(rows, found, strict=True):
        position = row, next(filter(None, columns), 1)
        if x is None and not quantities[0].is_optional:
            cells.refuse(position, "a fraction")
        elif x and kind is Solubility and not is_faulty(x) and not 0 < x[0] < 1:
            cells.refuse(position, "a solubility above 0 and below 1")
    return {q.field: [x[k] if x else None for x in found] for k, q in enumerate(quantities)}


def series_of(
    cells: Cells, kind: type[Series], name: str, solute: int, values: Mapping[str, Any]
) -> Series | None:
    """None if the log holds a fault."""
    if cells.log.problems or not values["temperature_K"]:
        return None
    try:
        return kind(name, **({**values, "solute": solute} if kind.has_solute() else values))
    except InputError as error:
        cells.log.refuse(cells.sheet.name, str(error).rstrip("."))
        return None


def default_name(kind: type[Series], names: Sequence[str], solute: int) -> str:
    return solute_in_solvent(names, solute) if kind.has_solute() else kind.kind
