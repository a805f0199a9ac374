"""Small sheets: vapour pressures, a fit's settings, notes, and exact mole fractions."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Literal, get_args

from gmcal.errors import InputError
from gmcal.files.cells.fractions import Basis
from gmcal.files.cells.pages import Entry, Page
from gmcal.files.cells.sheet import Position, key_of
from gmcal.files.cells.temperatures import UNITS
from gmcal.files.cells.values import Cells, as_number
from gmcal.system import Composition, FitSettings, VapourPressure, mole_to_mass, pair_key
from gmcal.system.kinds import SERIES, TIE_LINES
from gmcal.system.measurements import composition
from gmcal.system.notes import NoteKind, ParameterNote
from gmcal.system.vapour_pressure import EQUATIONS, KILOPASCALS

VAPOUR_PRESSURES = "Vapour pressures"
FIT_SETTINGS = "Fit settings"
NOTES = "Parameter notes"
MOLE_FRACTIONS = "Exact mole fractions"
_SOURCE_HEADINGS = ("From (K)", "To (K)", "Source")
_OBJECTIVES: tuple[Literal["absolute", "relative"], ...] = ("absolute", "relative")
_WEIGHTED = (TIE_LINES, *SERIES)


def body(cells: Cells, width: int) -> list[int]:
    """The rows below the title and the headings."""
    cells.used |= {(1, 1), (1, 2), *((2, column) for column in range(1, width + 1))}
    return [row for row in cells.sheet.filled_rows(3) if min(cells.sheet.row(row)) <= width]


def _one_of(cells: Cells, position: Position, names: Iterable[str]) -> str | None:
    options = {name: name for name in names}
    return cells.choice(position, options, f"one of {', '.join(options)}")


def read_component(cells: Cells, position: Position, names: Sequence[str]) -> int | None:
    """By number or by name."""
    options = {name: index for index, name in enumerate(names) if key_of(name)}
    options |= {str(index + 1): index for index in range(len(names))}
    return cells.choice(position, options, f"a component's name or number, 1 to {len(names)}")


def read_vapour_pressures(cells: Cells, names: Sequence[str]) -> tuple[VapourPressure | None, ...]:
    found: list[VapourPressure | None] = [None] * len(names)
    # Without these headings, the columns beyond the constants are the user's own.
    has_sources = key_of(cells.sheet[2, 10]) == key_of(_SOURCE_HEADINGS[0])
    for row in body(cells, 12 if has_sources else 9):
        if all(cells.is_empty((row, column)) for column in range(2, 10)):
            cells.used |= {(row, 1)} if as_number(cells.sheet[row, 1]) else set()
            continue
        index = read_component(cells, (row, 1), names)
        equation = _one_of(cells, (row, 2), EQUATIONS)
        pressure_unit = _one_of(cells, (row, 3), KILOPASCALS)
        temperature_unit = cells.choice((row, 4), UNITS, "K or °C")
        constants = tuple(
            cells.required((row, 5 + n), f"the constant {'ABCDE'[n]}", large=n == 1)
            for n in range(EQUATIONS[equation][1] if equation else 0)
        )
        if index is None or not (equation and pressure_unit and temperature_unit):
            continue
        if found[index]:
            cells.log.refuse(cells.place((row, 1)), "this component is given twice")
        range_K, source = None, ""
        if has_sources:
            low, high = (cells.number((row, c), "a temperature in K", unit="K") for c in (10, 11))
            range_K = None if low is None or high is None else (low, high)
            source = cells.text((row, 12), "text")
        try:
            units = pressure_unit, temperature_unit
            found[index] = VapourPressure(equation, constants, *units, range_K, source)
        except InputError as error:
            cells.log.refuse(cells.place((row, 4)), str(error).rstrip("."))
    return tuple(found)


def vapour_pressure_page(pressures: Sequence[VapourPressure | None]) -> Page:
    formulas = ";  ".join(f"{name}: {formula}" for name, (formula, _) in EQUATIONS.items())
    has_sources = any(p and (p.range_K or p.source) for p in pressures)
    rows: list[Sequence[Entry]] = [
        (VAPOUR_PRESSURES, formulas),
        (
            "Component",
            "Equation",
            "Unit of P",
            "Unit of T",
            *"ABCDE",
            *_SOURCE_HEADINGS * has_sources,
        ),
    ]
    for number, p in enumerate(pressures, 1):
        units = (p.equation, p.pressure_unit, p.temperature_unit) if p else ()
        row: list[Entry] = [number, *units, *(p.constants if p else ())]
        if p and has_sources:
            row += [*[None] * (9 - len(row)), *(p.range_K or (None, None)), p.source]
        rows.append(row)
    return Page(VAPOUR_PRESSURES, rows)


def read_fit_settings(cells: Cells) -> FitSettings:
    free: list[str] | None = None
    bounds, weights, objective = [], [], None
    for row in body(cells, 4):
        setting = _one_of(cells, (row, 1), ("Free", "Bounds", "Objective", "Weight"))
        if setting == "Objective":
            objective = cells.choice((row, 2), {o: o for o in _OBJECTIVES}, "absolute or relative")
        elif setting == "Weight":
            kind = _one_of(cells, (row, 2), _WEIGHTED)
            weight = cells.required((row, 3), "a weight")
            if weight < 0:
                cells.refuse((row, 3), "a weight of 0 or more")
            weights.append((kind or "", weight))
        elif setting == "Free":
            names = cells.text((row, 2), "names of parameters").replace(",", " ").split()
            free = [*(free or ()), *names]
        elif setting == "Bounds":
            low, high = (cells.number((row, c), "a bound", large=True) for c in (3, 4))
            low, high = -math.inf if low is None else low, math.inf if high is None else high
            if low > high:
                cells.refuse((row, 4), "an upper bound no less than the lower one")
            bounds.append((cells.text((row, 2), "a parameter's name"), low, high))
    return FitSettings(
        None if free is None else tuple(free), tuple(bounds), objective, tuple(weights)
    )


def fit_settings_page(settings: FitSettings) -> Page:
    rows: list[Sequence[Entry]] = [(FIT_SETTINGS,), ("Setting", "Of", "Value or low", "High")]
    if settings.objective:
        rows.append(("Objective", settings.objective))
    if settings.free is not None:
        rows.append(("Free", ", ".join(settings.free)))
    for name, *ends in settings.bounds:
        rows.append(("Bounds", name, *(end if math.isfinite(end) else None for end in ends)))
    rows += [("Weight", kind, weight) for kind, weight in settings.weights]
    return Page(FIT_SETTINGS, rows)


def read_notes(cells: Cells, size: int) -> tuple[ParameterNote, ...]:
    pairs = {f"Pair {pair_key(pair)}": pair for pair in combinations(range(size), 2)}
    notes = []
    for row in body(cells, 4):
        kind = cells.choice((row, 1), {k: k for k in get_args(NoteKind)}, "a kind of note")
        about, mark, text = (cells.text((row, column), "text") for column in (2, 3, 4))
        notes += [ParameterNote(kind, text, mark, pairs.get(about))] if kind else []
    return tuple(notes)


def notes_page(notes: Sequence[ParameterNote]) -> Page:
    heading = "Each lapses when its parameters change. Its mark tells whether they have."
    rows = [
        (n.kind, f"Pair {pair_key(n.pair)}" if n.pair else "All", n.mark, n.text) for n in notes
    ]
    return Page(NOTES, [(NOTES, heading), ("Kind", "About", "Mark", "Note"), *rows])


def read_exact(cells: Cells, molar_masses: tuple[float, ...]) -> Basis:
    """A row counts only where it converts to the very mass fractions that a table holds."""
    exact = {}
    for row in body(cells, 4):
        values = [as_number(cells.take((row, column + 1))) for column in range(len(molar_masses))]
        x = tuple(value for value in values if value is not None and value >= 0)
        if len(x) == len(values) and abs(sum(x) - 1) < 1e-13:
            exact[mole_to_mass(x, molar_masses)] = x
    return Basis(True, molar_masses, exact)


def exact_page(liquids: Iterable[Composition], basis: Basis) -> Page | None:
    inexact = [
        x for x in dict.fromkeys(liquids) if basis.to_mole(composition(basis.from_mole(x))) != x
    ]
    if not inexact:
        return None
    note = "Keeps the last digit of the mass fractions' conversion. It can be deleted."
    headings = [f"x{index + 1}" for index in range(len(inexact[0]))]
    return Page(MOLE_FRACTIONS, [(MOLE_FRACTIONS, note), headings, *inexact])
