"""Compositions from rows of cells: fractions or percentages, by mole or by mass."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from gmcal.files.cells.numbers import Written, decimal
from gmcal.files.cells.values import FAULTY, Cells
from gmcal.system import Composition, GivenLine, mass_to_mole, mole_to_mass
from gmcal.system.doubts import ROUNDING, is_rounding
from gmcal.system.measurements import SUM_TOLERANCE, composition

# One column for each component; None where a table leaves that component out.
PhaseColumns: TypeAlias = tuple[int | None, ...]

# Below a limit of detection no larger than this, a fraction is as good as 0.
HIGHEST_LIMIT = 0.01


@dataclass(frozen=True)
class Basis:
    """Mole or mass fractions. Converting to mass and back can change a last digit; `exact`
    restores it."""

    by_mass: bool = False
    molar_masses: tuple[float, ...] | None = None
    exact: Mapping[Composition, Composition] = field(default_factory=dict)

    @property
    def symbol(self) -> str:
        return "w" if self.by_mass else "x"

    def liquids_of(self, row: GivenLine) -> tuple[Composition, ...]:
        """With the very digits that were given, if that was on this basis."""
        line = row.by_mole(self.molar_masses)
        if row.by_mass == self.by_mass or line is None:
            return row.liquids
        return tuple(map(self.from_mole, (*line.ends, *(line.calculated or ()))))

    def vapour_of(self, row: GivenLine) -> Composition | None:
        y = row.vapour_by_mole(self.molar_masses)
        return row.vapour if row.by_mass == self.by_mass or y is None else self.from_mole(y)

    def restored(self, row: GivenLine) -> GivenLine:
        if not any(x and composition(x) in self.exact for x in (*row.liquids, row.vapour)):
            return row
        liquids = tuple(self.to_mole(composition(liquid)) for liquid in row.liquids)
        vapour = row.vapour and self.to_mole(composition(row.vapour))
        return replace(row, liquids=liquids, vapour=vapour, by_mass=False)

    def to_mole(self, fractions: Composition) -> Composition:
        if not (self.by_mass and self.molar_masses):
            return fractions
        return self.exact.get(fractions) or mass_to_mole(fractions, self.molar_masses)

    def from_mole(self, x: Composition) -> Composition:
        if not (self.by_mass and self.molar_masses):
            return x
        converted = mole_to_mass(x, self.molar_masses)
        as_typed = tuple(float(f"{fraction:.12g}") for fraction in converted)
        return as_typed if self.to_mole(composition(as_typed)) == x else converted


def is_faulty(phase: Composition | None) -> bool:
    return phase is not None and math.isnan(phase[0])


def read_phases(
    cells: Cells, rows: Sequence[int], phases: Sequence[PhaseColumns]
) -> list[list[Composition | None]]:
    """Each row's liquids as fractions, not scaled; None for one that is not given."""
    table = [
        [[cells.fraction((row, c)) if c else None for c in columns] for columns in phases]
        for row in rows
    ]
    sums = [max(_bare_sum(phase) for phase in row) for row in table]
    in_percent = 2 * sum(total > 1.5 for total in sums) > sum(total > 0 for total in sums)
    return [
        [
            _phase(cells, row, columns, entries, in_percent)
            for columns, entries in zip(phases, row_entries, strict=True)
        ]
        for row, row_entries in zip(rows, table, strict=True)
    ]


def _bare_sum(entries: Sequence[Written | None]) -> float:
    return sum(e.value for e in entries if e and not e.unit and e.bound != "<" and e.value > 0)


def _phase(
    cells: Cells,
    row: int,
    columns: PhaseColumns,
    entries: Sequence[Written | None],
    in_percent: bool,
) -> Composition | None:
    given = [entry for entry in entries if entry]
    missing = len(entries) - len(given)
    if not given or (not missing and not any(entry.value or entry.bound for entry in given)):
        return None
    faulty = (FAULTY,) * len(entries)
    place = cells.span(row, [column for column in columns if column])
    total = _bare_sum(entries)
    if not missing:
        in_percent = total > 50
    if in_percent and total:
        cells.log.assume(f"Row {row}", "the numbers were read as percentages")
    values = [
        _fraction(cells, (row, column), entry, in_percent) if column and entry else 0.0
        for column, entry in zip(columns, entries, strict=True)
    ]
    total = sum(values)
    if math.isnan(total):
        return faulty
    if missing == 1 and total < 1:
        values[entries.index(None)] = float(1 - sum(map(decimal, values)))
        if None not in columns:
            cells.log.assume(f"Row {row}", "a fraction that is left out was found by difference")
    elif missing > 1 and total < 1 - ROUNDING:
        cells.log.refuse(place, "more than one fraction of this liquid is missing")
        return faulty
    elif abs(total - 1) > SUM_TOLERANCE + 1e-12:
        shown = f"{100 * total:.6g}, not 100" if in_percent else f"{total:.6g}, not 1"
        cells.log.refuse(place, f"the fractions add up to {shown}")
        return faulty
    elif abs(total - 1) > 1e-9 and is_rounding(values):
        cells.log.assume(f"Row {row}", "rounded fractions were scaled to add up to 1")
    return tuple(values)


def _fraction(cells: Cells, position: tuple[int, int], entry: Written, in_percent: bool) -> float:
    value = entry.value
    if in_percent and not entry.unit:
        value = float(decimal(value) / 100)
    if entry.bound:
        if not 0 <= (value if entry.bound == "<" else 1 - value) <= HIGHEST_LIMIT + 1e-12:
            return cells.refuse(position, "a fraction (a limit this wide does not fix one)")
        if entry.bound == ">":
            cells.log.assume(cells.place(position), "a lower limit was read as the value itself")
            return value
        cells.log.assume(cells.place(position), "an amount too small to detect was read as 0")
        return 0.0
    # A formula such as 1 − x1 − x2 can leave a trace below zero.
    if value < -1e-12 or value > 1 + SUM_TOLERANCE:
        return cells.refuse(position, f"a fraction from 0 to {'100 %' if in_percent else 1}")
    return 0.0 if value < 0 else value
