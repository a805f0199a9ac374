"""The numbers of one part of a table, as data sets."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from gmcal.errors import InputError
from gmcal.files.cells.fractions import Basis, PhaseColumns, is_faulty, read_phases
from gmcal.files.cells.series import (
    default_name,
    read_amounts,
    read_fractions,
    series_of,
    unit_named,
)
from gmcal.files.cells.temperatures import read_temperatures, unit_in
from gmcal.files.cells.tie_lines import Columns, read_table
from gmcal.files.cells.values import Log
from gmcal.files.tables import captions
from gmcal.files.tables.guess import Answers, Part, Unsettled
from gmcal.files.tables.headings import FRACTION, IGNORED, VAPOUR
from gmcal.files.tables.roles import LIQUIDS, TEMPERATURE
from gmcal.files.tables.sorting import PAIRED, labelled_pairs
from gmcal.system import GivenLine, Series
from gmcal.system.kinds import SERIES, TIE_LINES
from gmcal.system.kinds.vapour_liquid import PRESSURE
from gmcal.system.system import KINDS


class PartReader:
    """Each tie-line comes with its temperature."""

    def __init__(self, part: Part, names: Sequence[str], answers: Answers, log: Log) -> None:
        self.part, self.block, self.names, self.answers = part, part.block, names, answers
        self.roles, self.size, self.log = part.layout.roles, len(names), log
        self.cells = self.block.grid.cells(log)
        fractions = [column for column, role in self.roles.items() if role.what == FRACTION]
        # A row of zeros only parts one table from the next.
        self.rows = [
            row
            for row in self.block.rows
            if not fractions or any(self.block.grid.number(row, c) != 0 for c in fractions)
        ]
        self.by_mass = self._is_by_mass() if fractions else False

    def read(self) -> list[GivenLine | Series]:
        for column, role in self.roles.items():
            if role.what == IGNORED and any(self.block.given(column)):
                name = f" ({self._heading(column)})" * bool(self._heading(column))
                self.log.assume(f"Column {column}{name}", "not used")
        for row in self.block.unread:
            self.log.assume(f"Row {row}", "taken for a remark")
        if self.part.kind == TIE_LINES:
            return self._tie_lines()
        return [*self._paired_rows()] if self.part.kind == PAIRED else [*self._series()]

    def _heading(self, column: int | None) -> str:
        heading = self.block.headings.get(column or 0)
        return heading.text if heading else ""

    def _is_by_mass(self) -> bool:
        bases = {self.answers.basis} if self.answers.basis else self.part.bases
        if len(bases) > 1:
            raise Unsettled("basis", f"{self.block.title}: both mass and mole fractions are named.")
        if not self.answers.basis and bases != {"mole"}:
            said = (
                "read as mass fractions"
                if bases
                else "no basis is stated, so read as mole fractions"
            )
            self.log.assume(self.block.title, said)
        return bases == {"mass"}

    def _column(self, what: str) -> int | None:
        found = [column for column, role in self.roles.items() if role.what == what]
        if len(found) > 1:
            raise InputError(f"Columns {found[0]} and {found[1]} are taken for the same thing.")
        return found[0] if found else None

    def _phase(self, phase: str, *, is_needed: bool = False) -> PhaseColumns:
        own = [(role.component, c) for c, role in self.roles.items() if role.phase == phase]
        columns = tuple(dict(own).get(component) for component in range(self.size))
        if len(dict(own)) < len(own):
            raise InputError(f"{self.block.title}: two columns are taken for the same fraction.")
        if (own or is_needed) and (columns.count(None) > 1 or max(dict(own)) >= self.size):
            raise Unsettled(
                "components",
                f"{self.block.title}: {'the vapour' if phase == VAPOUR else f'liquid {phase}'} has "
                f"{len(own)} fractions, which do not suit {self.size} components.",
            )
        return columns if own else ()

    def _temperatures(self) -> list[float]:
        stated = dict(self.block.temperatures_K)
        if column := self._column(TEMPERATURE):
            given = [row for row in self.rows if not self.cells.is_empty((row, column))]
            unit = unit_in(self._heading(column))
            found = read_temperatures(self.cells, [(row, column) for row in given], unit)
            by_row = dict(zip(given, found, strict=True))
            if given and given[0] != self.rows[0] and self.rows[0] not in stated:
                by_row = self._from_middles(by_row)
            stated |= {row: t for row, t in self._filled_down(by_row).items() if t}
        missing = [row for row in self.rows if row not in stated]
        if missing and not self.answers.temperature_K:
            raise Unsettled("temperature_K", f"{self.block.title}: no temperature is stated.")
        return [stated.get(row) or self.answers.temperature_K or 0 for row in self.rows]

    def _filled_down(self, by_row: dict[int, float]) -> dict[int, float | None]:
        """A condition is often printed only on the first of its rows."""
        last = None
        return {row: (last := by_row.get(row, last)) for row in self.rows}

    def _from_middles(self, temperatures: dict[int, float]) -> dict[int, float]:
        """Printed beside the middle row of each isotherm, if those are all equally long."""
        length, rest = divmod(len(self.rows), len(temperatures))
        starts = {
            self.rows[self.rows.index(r) // length * length]: t for r, t in temperatures.items()
        }
        if rest or len(starts) < len(temperatures):
            raise InputError(f"Row {self.rows[0]}: it is unclear which temperature it belongs to.")
        self.log.assume(self.block.title, f"each temperature was taken to hold for {length} rows")
        return starts

    def _pressures(self, *, is_needed: bool) -> Sequence[float | None]:
        column = self._column(PRESSURE.field)
        if column and (is_needed or unit_named(self._heading(column), PRESSURE.units or {})):
            given = [row for row in self.rows if not self.cells.is_empty((row, column))]
            cells = [(row, column) for row in given]
            found = read_amounts(self.cells, cells, PRESSURE, self._heading(column))
            pressures = list(self._filled_down(dict(zip(given, found, strict=True))).values())
        else:
            pressure = captions.pressure_in(self.block.caption) or self.answers.pressure_kPa
            pressures = [pressure] * len(self.rows)
        if is_needed and None in pressures:
            raise Unsettled("pressure_kPa", f"{self.block.title}: no pressure is stated.")
        return pressures

    def _tie_lines(self) -> list[GivenLine | Series]:
        first, second = (self._phase(phase, is_needed=True) for phase in LIQUIDS[:2])
        calculated = tuple(self._phase(phase) for phase in LIQUIDS[2:])
        if any(calculated) and not all(calculated):
            raise InputError(f"{self.block.title}: a calculated tie-line needs both liquids.")
        columns = Columns((first, second), calculated * all(calculated), vapour=self._phase(VAPOUR))
        table = read_table(
            self.cells, self.rows, columns, Basis(self.by_mass), None, self._temperatures()
        )
        pressures = dict(zip(self.rows, self._pressures(is_needed=False), strict=True))
        self.log.raise_problems()
        lines = [replace(line, pressure_kPa=pressures[row]) for row, line in table.lines.items()]
        return [*lines, *table.series(self.names, None, None)]

    def _paired_rows(self) -> list[GivenLine]:
        rows, phase = self.rows, self._phase(LIQUIDS[0], is_needed=True)
        pairs = labelled_pairs(self.block, self.part.layout)
        if not pairs and len(rows) % 2:
            raise InputError(f"{self.block.title}: an odd number of rows cannot be paired.")
        liquids = dict(zip(rows, read_phases(self.cells, rows, [phase]), strict=True))
        temperatures = dict(zip(rows, self._temperatures(), strict=True))
        self.log.raise_problems()
        lines = []
        for a, b in pairs or zip(rows[::2], rows[1::2], strict=True):
            (first,), (second,) = liquids.get(a, [None]), liquids.get(b, [None])
            if not (first and second) or is_faulty(first) or temperatures[a] != temperatures[b]:
                raise InputError(f"Rows {a} and {b} are not two liquids at one temperature.")
            try:
                place = f"rows {a} and {b}"
                lines.append(GivenLine((first, second), temperatures[a], self.by_mass, place=place))
            except InputError as error:
                raise InputError(f"Rows {a} and {b}: {error}") from None
        self.log.assume(self.block.title, "each two rows were read as one tie-line")
        return lines

    def _series(self) -> list[Series]:
        kind = SERIES[self.part.kind]
        if kind.size != self.size:
            raise Unsettled(
                "kind",
                f"{self.block.title}: {kind.kind} data are for {KINDS[kind.size]} systems only.",
            )
        if kind.has_solid():
            raise Unsettled("kind", f"{self.block.title}: no solid is named.")
        values: dict[str, Any] = {TEMPERATURE: self._temperatures()}
        own = [r for r in self.roles.values() if r.phase == LIQUIDS[0] or r.what == "gamma"]
        solute = own[0].component if own and kind.has_solute() else 0
        for quantity in kind.columns[1:]:
            if quantity is PRESSURE:
                values[quantity.field] = self._pressures(is_needed=True)
            elif not quantity.phase:
                if not (column := self._column(quantity.field)):
                    raise Unsettled(
                        "kind", f"{self.block.title}: no column holds {quantity.heading}."
                    )
                cells = [(row, column) for row in self.rows]
                values[quantity.field] = read_amounts(
                    self.cells, cells, quantity, self._heading(column)
                )
        if kind.has_solute():
            self.log.assume(self.block.title, f"the solute was taken to be component {solute + 1}")
        if self.by_mass and self._phase(VAPOUR) and kind.kind == "VLE":
            self.log.assume(self.block.title, "y was read as a mole fraction")
        if self._phase(LIQUIDS[1]) and kind.view != "diagram":
            raise InputError(f"{self.block.title}: {kind.kind} data have no second liquid.")
        found = []
        for liquid in LIQUIDS[: 1 + bool(self._phase(LIQUIDS[1]))]:
            rows = self._rows_with(liquid)
            kept = np.isin(self.rows, rows)
            own_values: dict[str, Any] = {f: [*compress(v, kept)] for f, v in values.items()}
            own_values["by_mass"] = self.by_mass
            for phase, name in (("liquid", liquid), ("vapour", VAPOUR)):
                is_needed = any(q.phase == phase and not q.is_optional for q in kind.columns)
                columns = self._phase(name, is_needed=is_needed) or (None,) * self.size
                own_values |= read_fractions(
                    self.cells, rows, kind, phase, columns[:: 1 - 2 * solute]
                )
            name = default_name(kind, self.names, solute)
            found.append(series_of(self.cells, kind, name, solute, own_values))
        return [series for series in found if series]

    def _rows_with(self, liquid: str) -> list[int]:
        """Of two columns of points, one may be shorter."""
        if not self._phase(LIQUIDS[1]):
            return self.rows
        columns = [column for column in self._phase(liquid) if column]
        return [r for r in self.rows if not all(self.cells.is_empty((r, c)) for c in columns)]
