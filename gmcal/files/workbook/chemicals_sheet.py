"""The `Chemicals` sheet: each component's identity and constants, with their sources."""

import re
from collections.abc import Sequence
from dataclasses import replace

from gmcal.files.cells.pages import Entry, Page
from gmcal.files.cells.sheet import Sheet
from gmcal.files.cells.values import Cells
from gmcal.files.workbook.settings_sheets import body, read_component
from gmcal.system import Component, Constant
from gmcal.system.component import MOLAR_MASS, UNITS, UNMATCHED

HEADING = "Chemicals"
_IDENTITY = "InChIKey"
_COLUMNS = ("Component", "Name", "Property", "Value", "Unit", "Source")


def is_ours(sheet: Sheet) -> bool:
    """A user's own list of reagents may have the same heading."""
    return all(sheet[2, k] == name for k, name in enumerate(_COLUMNS[:4], 1))


def read_chemicals(cells: Cells, given: Sequence[Component]) -> list[Component]:
    """`given` has the names and molar masses of the System sheet, which have the last word."""
    found, properties = list(given), {name: name for name in (_IDENTITY, *UNITS)}
    for row in body(cells, len(_COLUMNS)):
        index = read_component(cells, (row, 1), [component.name for component in given])
        key = cells.choice((row, 3), properties, f"one of {', '.join(properties)}")
        name, _, source = (cells.text((row, column), "text") for column in (2, 5, 6))
        if index is None or key is None:
            continue
        component = found[index]
        if name != component.name and (source or key == _IDENTITY):
            cells.used.add((row, 4))
            cells.log.assume(
                cells.place((row, 2)), "the component has another name now, so this row was ignored"
            )
        elif key == _IDENTITY:
            identity = cells.text((row, 4), "an InChIKey")
            if not re.fullmatch(f"[A-Z]{{14}}-[A-Z]{{10}}-[A-Z]|{UNMATCHED}|", identity):
                cells.refuse((row, 4), f"an InChIKey, or {UNMATCHED}")
            found[index] = replace(component, identity=identity)
        else:
            if key == "acentric factor":
                value = cells.required((row, 4), f"the {key}")
            else:
                value = cells.positive((row, 4), f"the {key}", unit=UNITS[key])
            is_current = key != MOLAR_MASS or value == component.value(key)
            if is_current and not cells.log.problems:
                found[index] = component.with_constant(key, Constant(value, source))
    return found


def chemicals_page(substances: Sequence[Component]) -> Page:
    rows: list[Sequence[Entry]] = []
    for number, component in enumerate(substances, 1):
        if component.identity:
            rows.append((number, component.name, _IDENTITY, component.identity))
        for key, unit in UNITS.items():
            constant = component.constants.get(key)
            # The user's own molar mass is on the System sheet.
            if constant and (constant.source or key != MOLAR_MASS):
                rows.append((number, component.name, key, constant.value, unit, constant.source))
    note = "A value with no source is your own. If you change a value here, empty its source."
    return Page(HEADING, [(HEADING, note), _COLUMNS, *rows])
