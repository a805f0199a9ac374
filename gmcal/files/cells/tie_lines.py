"""A table of tie-lines, in the template, on a further sheet or pasted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import NamedTuple

from gmcal.files.cells.fractions import Basis, PhaseColumns, is_faulty, read_phases
from gmcal.files.cells.sheet import MAX_TIE_LINES, Unusable, too_many_rows
from gmcal.files.cells.temperatures import read_temperatures
from gmcal.files.cells.values import Cells, as_number
from gmcal.system import (
    BinodalPoints,
    Composition,
    GivenLine,
    Series,
    Solubility,
    TieLine,
    mole_to_mass,
)
from gmcal.system.measurements import composition

_HALF = "a tie-line needs both of its liquids, and one is missing"


@dataclass(frozen=True)
class Columns:
    """Where a table keeps each thing. `spare` are a binary's columns for a third component."""

    measured: tuple[PhaseColumns, PhaseColumns]
    calculated: tuple[PhaseColumns, ...] = ()
    temperature: int | None = None
    spare: tuple[int, ...] = ()
    vapour: PhaseColumns = ()

    @classmethod
    def side_by_side(cls, size: int, first: int = 1) -> "Columns":
        """Four liquids and then a binary's temperature: the template's A to M."""
        width = max(size, 3)
        starts = range(first, first + 4 * width, width)
        one, two, *calculated = (tuple(range(start, start + size)) for start in starts)
        if size > 2:
            return cls((one, two), tuple(calculated))
        spare = tuple(start + 2 for start in starts)
        return cls((one, two), tuple(calculated), first + 4 * width, spare)

    @property
    def of_measured(self) -> list[int]:
        return [column for phase in self.measured for column in phase if column]

    @property
    def every(self) -> list[int]:
        calculated = [column for phase in self.calculated for column in phase]
        others = (*calculated, *self.spare, self.temperature)
        return sorted([*self.of_measured, *(column for column in others if column)])


class BranchPoint(NamedTuple):
    """One saturated liquid. `side` tells which column or set it came from."""

    temperature_K: float
    x: Composition
    side: object


@dataclass
class Table:
    """What was read, by row number."""

    by_mass: bool = False
    lines: dict[int, GivenLine] = field(default_factory=dict)
    branches: dict[int, BranchPoint] = field(default_factory=dict)

    def series(
        self, names: Sequence[str], masses: Sequence[float] | None, temperature_K: float | None
    ) -> Sequence[Series]:
        """Of the rows with one liquid only. `temperature_K` is for those with none of their own."""
        points = list(self.branches.values())
        if len(names) == 2:
            lines = [row.scaled for row in self.lines.values()]
            found = solubilities(points, lines, names, None if self.by_mass else masses)
            return [replace(one, by_mass=self.by_mass) for one in found]
        if not points:
            return []
        temperatures = tuple(point.temperature_K or temperature_K or 0 for point in points)
        columns = zip(*(point.x for point in points), strict=True)
        return [BinodalPoints(BinodalPoints.kind, temperatures, *columns, by_mass=self.by_mass)]


def data_rows(cells: Cells, first: int, columns: Columns) -> list[int]:
    """The rows that hold a measurement, as against remarks and rows of zeros."""
    rows = []
    measured = columns.of_measured
    last = [phase[-1] for phase in columns.measured]
    for row in cells.sheet.filled_rows(first):
        values = {c: cells.sheet[row, c] for c in measured if not cells.is_empty((row, c))}
        numbers = {c: as_number(value) for c, value in values.items()}
        # A formula for the last fraction, filled down below the data, leaves ones behind.
        is_filler = len(values) > 1 and all(c in last and numbers[c] in (1, 100) for c in values)
        has_error = any(isinstance(value, Unusable) for value in values.values())
        is_garbled = len(values) > 2 and all(str(v).strip()[0].isdigit() for v in values.values())
        has_text = None in numbers.values()
        if has_error or (any(numbers.values()) and not is_filler) or (has_text and is_garbled):
            rows.append(row)
        elif has_text:
            cells.log.assume(f"Row {row}", "text among the tie-lines was taken for a remark")
        elif any(as_number(cells.sheet[row, c]) for p in columns.calculated for c in p[:-1] if c):
            cells.log.assume(f"Row {row}", "a calculated tie-line with no measured one was ignored")
    if len(rows) > MAX_TIE_LINES:
        raise too_many_rows(f"The sheet {cells.sheet.name!r}")
    return rows


def read_table(
    cells: Cells,
    rows: Sequence[int],
    columns: Columns,
    basis: Basis,
    unit: str | None = None,
    temperatures: Sequence[float | None] = (),
) -> Table:
    """`temperatures` are the rows', for a table with no column of them."""
    measured = read_phases(cells, rows, columns.measured)
    calculated = read_phases(cells, rows, columns.calculated or [()])
    vapours = dict(zip(rows, read_phases(cells, rows, [columns.vapour]), strict=True))
    temperatures = temperatures or [None] * len(rows)
    if columns.temperature:
        size = len(columns.measured[0])
        timed = [r for r in rows if size == 2 or not cells.is_empty((r, columns.temperature))]
        found = read_temperatures(cells, [(row, columns.temperature) for row in timed], unit)
        temperatures = list(map(dict(zip(timed, found, strict=True)).get, rows))
    table = Table(basis.by_mass)
    for row, ends, others, temperature in zip(
        rows, measured, calculated, temperatures, strict=True
    ):
        for column in columns.spare:
            if cells.number((row, column), "0 or nothing") and as_number(cells.sheet[row, column]):
                cells.refuse((row, column), "0 or nothing, since a binary has no third component")
        if any(map(is_faulty, (*ends, *others, *vapours[row]))) or math.isnan(temperature or 0):
            continue
        first, second = ends
        place = cells.span(row, columns.of_measured)
        if first and second and math.dist(composition(first), composition(second)) < 1e-12:
            cells.log.refuse(
                place,
                "the two ends of this tie-line coincide, so it shows no split; "
                "if it is a plait or critical point, leave it out",
            )
        elif first and second:
            pair = _calculated(cells, row, columns, others)
            liquids, (vapour,) = (first, second, *(pair or ())), vapours[row]
            where = place[place.index("(") + 1 : -1] if ":" in place else f"row {row}"
            line = GivenLine(liquids, temperature, basis.by_mass, None, vapour, where)
            table.lines[row] = basis.restored(line)
        elif (only := first or second) and len(only) == 3 and max(only) < 1:
            table.branches[row] = BranchPoint(temperature or 0, only, first is None)
        elif temperature and only and len(only) == 2 and 0 < min(only) <= max(only) < 1:
            table.branches[row] = BranchPoint(temperature, composition(only), first is None)
        else:
            cells.log.refuse(place, _HALF)
    _admit_lone_liquids(cells, table, columns)
    return table


def _admit_lone_liquids(cells: Cells, table: Table, columns: Columns) -> None:
    """A ternary's binodal points stand apart; one among the tie-lines has lost its other half."""
    is_binary, lone = len(columns.measured[0]) == 2, list(table.branches)
    among = [row for row in lone if min(table.lines, default=0) < row < max(table.lines, default=0)]
    for row in lone:
        if is_binary or (len(lone) > 1 and not among):
            what = "solubility" if is_binary else "the binodal"
            cells.log.assume(f"Row {row}", f"one liquid alone was kept as a point of {what}")
        elif row in (among or lone):
            cells.log.refuse(cells.span(row, columns.of_measured), _HALF)


def _calculated(
    cells: Cells, row: int, columns: Columns, ends: Sequence[Composition | None]
) -> tuple[Composition, Composition] | None:
    if not any(ends):
        return None
    first, second = ends
    if first and second:
        return first, second
    place = cells.span(row, [column for phase in columns.calculated for column in phase if column])
    cells.log.refuse(place, "a calculated tie-line needs both of its liquids, and one is missing")
    return None


def solubilities(
    points: Sequence[BranchPoint],
    lines: Sequence[TieLine],
    names: Sequence[str],
    molar_masses: Sequence[float] | None,
) -> list[Solubility]:
    """One series for each branch. Its solute is the component that the other liquid is richer in.

    That need not be the minor one: butanol saturated with water is over half water,
    by mole. With nothing to compare it with, the minor one by mass is the best guess.
    """
    means = {
        side: fmean(point.x[0] for point in points if point.side == side)
        for side in {point.side for point in points}
    }

    def solute(point: BranchPoint) -> int:
        if lines:
            nearest = min(lines, key=lambda t: abs((t.temperature_K or 0) - point.temperature_K))
            return int(point.x[0] > nearest.midpoint[0])
        if len(means) == 2 and max(means.values()) - min(means.values()) > 0.1:
            return int(point.x[0] > fmean(means.values()))
        return int(mole_to_mass(point.x, molar_masses or (1, 1))[0] > 0.5)

    solutes = [solute(point) for point in points]
    found = []
    for index in sorted(set(solutes)):
        branch = [point for point, its in zip(points, solutes, strict=True) if its == index]
        temperatures = tuple(point.temperature_K for point in branch)
        x = tuple(point.x[index] for point in branch)
        found.append(Solubility(solute_in_solvent(names, index), temperatures, index, x))
    return found


def solute_in_solvent(names: Sequence[str], solute: int) -> str:
    return " in ".join(names[i] or f"component {i + 1}" for i in (solute, 1 - solute))
