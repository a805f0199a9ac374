"""The `Solids` sheet: each solid's composition, and what gives its g."""

import math
import re
from collections.abc import Sequence

from gmcal.errors import InputError
from gmcal.files.cells.pages import Entry, Page
from gmcal.files.cells.series import read_amounts
from gmcal.files.cells.sheet import Position, Sheet, key_of
from gmcal.files.cells.temperatures import read_temperatures, unit_in
from gmcal.files.cells.values import Cells
from gmcal.files.workbook.settings_sheets import body
from gmcal.system import Composition, Solid
from gmcal.system.kinds.enthalpy import JOULES
from gmcal.system.measurements import SUM_TOLERANCE
from gmcal.system.series import Quantity

HEADING = "Solids"
_NOTE = (
    "x is by mole; a formula's own numbers will do. Give a melting point and a heat of fusion, "
    "or g/RT, or neither to have g fitted."
)
_HEAT = Quantity(
    "fusion_J_mol", "Heat of fusion (J/mol)", "(heat|enthalpy|δ?h).*", JOULES, is_signed=True
)
_CONSTANTS = (
    Quantity("melting_K", "Melting point (K)", "(melting|tm).*"),
    _HEAT,
    Quantity("gibbs", "g/RT", "g(rt)?|gibbs.*"),
    Quantity("at_K", "g holds at (K)", "(gholds)?at(t?(o?c|k))?"),
    Quantity("source", "Source", "source"),
)


def is_ours(sheet: Sheet) -> bool:
    """A user's own list of reagents may have the same heading."""
    return bool(re.fullmatch(r"[xw]\d", key_of(sheet[2, 2])))


def read_solids(cells: Cells, size: int) -> list[Solid]:
    headings = cells.sheet.row(2)
    fractions = [key_of(headings.get(column)) for column in range(2, size + 3)]
    if fractions[:-1] != [f"x{k + 1}" for k in range(size)] or fractions[-1] == f"x{size + 1}":
        fault = f"expected the headings x1 to x{size}, since a solid is given by mole"
        cells.log.refuse(cells.span(2, (2, size + 1)), fault)
        return []
    columns: dict[str, int] = {}
    for column, value in headings.items():
        known = (q.field for q in _CONSTANTS if re.fullmatch(q.pattern, key_of(value)))
        if (field := next(known, None)) and field not in columns:
            columns[field] = column
        elif column > size + 1:
            cells.log.assume(cells.place((2, column)), "not a heading of solids, so not read")
    cells.used |= {(2, column) for column in columns.values()}
    solids: list[Solid] = []
    for row in body(cells, size + 1):
        if solid := _read_solid(cells, row, size, columns):
            if any(other.name == solid.name for other in solids):
                cells.log.refuse(cells.place((row, 1)), f"a second solid is called {solid.name}")
            solids.append(solid)
    return solids


def _read_solid(cells: Cells, row: int, size: int, columns: dict[str, int]) -> Solid | None:
    faults = len(cells.log.problems)
    if not (name := cells.text((row, 1), "a solid's name")):
        cells.refuse((row, 1), "a solid's name")
    composition = _read_composition(cells, row, size)
    given = {f: (row, column) for f, column in columns.items() if not cells.is_empty((row, column))}
    source = cells.text(given.pop("source"), "text") if "source" in given else ""
    constants = {field: _read_constant(cells, field, at) for field, at in given.items()}
    if len(cells.log.problems) == faults:
        try:
            return Solid(name, composition, source=source, **constants)
        except InputError as error:
            wanted = (columns.get(field) for field in (*given, _HEAT.field))
            place = cells.span(row, [*filter(None, wanted)] or [1])
            cells.log.refuse(place, "t" + str(error)[1:].rstrip("."))
    # It stays known by name, so that its measurements are not refused as well.
    return Solid(name, (1 / size,) * size) if name else None


def _read_constant(cells: Cells, field: str, position: Position) -> float:
    heading = cells.sheet[2, position[1]]
    if field == _HEAT.field:
        return read_amounts(cells, [position], _HEAT, heading, heading_row=2)[0]
    if field == "gibbs":
        return cells.required(position, "g in units of RT")
    return read_temperatures(cells, [position], unit_in(heading) or "K")[0]


def _read_composition(cells: Cells, row: int, size: int) -> Composition:
    """Mole fractions, or the numbers of a formula, as 10 and 1 for a decahydrate."""
    columns, expected = range(2, size + 2), "an amount of 0 or more"
    amounts = [cells.number((row, column), expected) or 0.0 for column in columns]
    for column, amount in zip(columns, amounts, strict=True):
        if amount < 0:
            return (cells.refuse((row, column), expected),)
    total = sum(amounts)
    if abs(total - 1) <= SUM_TOLERANCE or math.isnan(total):
        return tuple(amounts)
    if total and (1 in amounts or all(amount.is_integer() for amount in amounts)):
        return tuple(amount / total for amount in amounts)
    fault = f"the solid's mole fractions add up to {total:.6g}, not 1"
    cells.log.refuse(cells.span(row, columns), fault)
    return ()


def solids_page(solids: Sequence[Solid], size: int) -> Page:
    headings = ["Name", *(f"x{k + 1}" for k in range(size)), *(q.heading for q in _CONSTANTS)]
    rows: list[Sequence[Entry]] = [
        (solid.name, *solid.composition, *(getattr(solid, q.field) for q in _CONSTANTS))
        for solid in solids
    ]
    return Page(HEADING, [(HEADING, _NOTE), headings, *rows])
