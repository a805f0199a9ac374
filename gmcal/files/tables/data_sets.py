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
from gmcal.files.cells.solids import Solids
from gmcal.files.cells.temperatures import read_temperatures, unit_in
from gmcal.files.cells.tie_lines import Columns, read_table
from gmcal.files.cells.values import Log
from gmcal.files.tables import captions
from gmcal.files.tables.guess import Answers, Part, Unsettled
from gmcal.files.tables.headings import FRACTION, IGNORED, SOLID, VAPOUR
from gmcal.files.tables.roles import LIQUIDS, TEMPERATURE
from gmcal.files.tables.saturation import Saturation
from gmcal.files.tables.sorting import PAIRED, labelled_pairs, vapour_rows
from gmcal.knowledge.names import chemical_of
from gmcal.system import (
    Component,
    Composition,
    GivenLine,
    Series,
    TernaryVapourLiquid,
    mole_to_mass,
)
from gmcal.system.kinds import SERIES, TIE_LINES
from gmcal.system.kinds.vapour_liquid import PRESSURE
from gmcal.system.system import KINDS


class PartReader:
    """Each tie-line comes with its temperature."""

    def __init__(
        self, part: Part, names: Sequence[str], answers: Answers, solids: Solids, log: Log
    ) -> None:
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
        self.saturation = Saturation(part, names, answers, solids, log)

    def read(self) -> list[GivenLine | Series]:
        for column, role in self.roles.items():
            is_unused = role.what == SOLID and not self.saturation.regions
            if is_unused or (role.what == IGNORED and any(self.block.given(column))):
                name = f" ({self._heading(column)})" * bool(self._heading(column))
                self.log.assume(f"Column {column}{name}", "not used")
        for row in self.block.unread:
            self.log.assume(f"Row {row}", "taken for a remark")
        for remark in self.block.remarks:
            self.log.assume(self.block.title, remark)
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
            pressures = [self.block.pressures_kPa.get(row, pressure) for row in self.rows]
        if is_needed and None in pressures:
            raise Unsettled("pressure_kPa", f"{self.block.title}: no pressure is stated.")
        return pressures

    def _tie_lines(self) -> list[GivenLine | Series]:
        first, second = (self._phase(phase, is_needed=True) for phase in LIQUIDS[:2])
        calculated = tuple(self._phase(phase) for phase in LIQUIDS[2:])
        if any(calculated) and not all(calculated):
            raise InputError(f"{self.block.title}: a calculated tie-line needs both liquids.")
        columns = Columns((first, second), calculated * all(calculated), vapour=self._phase(VAPOUR))
        temperatures = dict(zip(self.rows, self._temperatures(), strict=True))
        lone = {}
        if any(self.saturation.solids.values()):
            phases = zip(
                self.rows, read_phases(self.cells, self.rows, [first, second]), strict=True
            )
            lone = {row: x for row, ends in phases if (x := self.saturation.lone_liquid(row, ends))}
        rows = [row for row in self.rows if row not in lone]
        table = read_table(
            self.cells, rows, columns, Basis(self.by_mass), None, [temperatures[r] for r in rows]
        )
        pressures = dict(zip(self.rows, self._pressures(is_needed=False), strict=True))
        self.log.raise_problems()
        lines = [
            replace(
                line,
                pressure_kPa=pressures[row],
                vapour=line.vapour and self._like_liquids(line.vapour),
                solid=self.saturation.of_tie_line(row),
            )
            for row, line in table.lines.items()
        ]
        saturated = self.saturation.series(lone, temperatures, self.by_mass)
        return [*lines, *table.series(self.names, None, None), *saturated]

    def _is_vapour_by_mass(self) -> bool:
        """A y is by mole beside a w, and in a binary's VLE."""
        headings = self.block.headings
        letters = {headings[c].letter for c, r in self.roles.items() if r.phase and c in headings}
        is_by_mole = "y" in letters and ("w" in letters or self.part.kind == "VLE")
        if self.by_mass and is_by_mole:
            self.log.assume(self.block.title, "y was read as a mole fraction")
        return self.by_mass and not is_by_mole

    def _like_liquids(self, vapour: Composition) -> Composition:
        """A tie-line has one basis for all its phases."""
        if self._is_vapour_by_mass() == self.by_mass:
            return vapour
        chemicals = [chemical_of(Component(name)) for name in self.names]
        if not all(chemicals):
            raise Unsettled(
                "components",
                f"{self.block.title}: y beside w needs components whose molar masses are known.",
            )
        return mole_to_mass(vapour, [chemical.molar_mass for chemical in chemicals if chemical])

    def _paired_rows(self) -> list[GivenLine]:
        rows, phase = self.rows, self._phase(LIQUIDS[0], is_needed=True)
        pairs = labelled_pairs(self.block, self.part.layout)
        if not pairs and len(rows) % 2:
            raise InputError(f"{self.block.title}: an odd number of rows cannot be paired.")
        liquids = dict(zip(rows, read_phases(self.cells, rows, [phase]), strict=True))
        temperatures = dict(zip(rows, self._temperatures(), strict=True))
        pressures = dict(zip(rows, self._pressures(is_needed=False), strict=True))
        self.log.raise_problems()
        vapours = vapour_rows(self.block, self.part.layout)
        if vapours and len(vapours) != len(pairs):
            raise InputError(f"{self.block.title}: not every two liquids have one vapour.")
        lines = []
        for k, (a, b) in enumerate(pairs or zip(rows[::2], rows[1::2], strict=True)):
            (vapour,) = liquids.get(vapours[k], [None]) if vapours else [None]
            (first,), (second,) = liquids.get(a, [None]), liquids.get(b, [None])
            if not (first and second) or is_faulty(first) or temperatures[a] != temperatures[b]:
                raise InputError(f"Rows {a} and {b} are not two liquids at one temperature.")
            try:
                state = temperatures[a], self.by_mass, pressures[a], vapour
                solid = self.saturation.of_tie_line(a, b)
                lines.append(GivenLine((first, second), *state, f"rows {a} and {b}", solid))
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
            return self._solubilities()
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
        is_boiling = PRESSURE in kind.columns
        vapour_by_mass = is_boiling and bool(self._phase(VAPOUR)) and self._is_vapour_by_mass()
        if self._phase(LIQUIDS[1]) and kind.view != "diagram":
            raise InputError(f"{self.block.title}: {kind.kind} data have no second liquid.")
        found = []
        for liquid in LIQUIDS[: 1 + bool(self._phase(LIQUIDS[1]))]:
            rows = self._rows_with(liquid)
            kept = np.isin(self.rows, rows)
            own_values: dict[str, Any] = {f: [*compress(v, kept)] for f, v in values.items()}
            own_values |= {"by_mass": self.by_mass, "vapour_by_mass": vapour_by_mass}
            for phase, name in (("liquid", liquid), ("vapour", VAPOUR)):
                is_needed = any(q.phase == phase and not q.is_optional for q in kind.columns)
                columns = self._phase(name, is_needed=is_needed) or (None,) * self.size
                own_values |= read_fractions(
                    self.cells, rows, kind, phase, columns[:: 1 - 2 * solute]
                )
            name = default_name(kind, self.names, solute)
            found.append(series_of(self.cells, kind, name, solute, own_values))
        return [run for series in found if series for run in _runs(series)]

    def _solubilities(self) -> list[Series]:
        if self._phase(LIQUIDS[1]):
            raise InputError(f"{self.block.title}: {self.part.kind} have no second liquid.")
        columns = self._phase(LIQUIDS[0], is_needed=True)
        temperatures = dict(zip(self.rows, self._temperatures(), strict=True))
        liquids = {}
        for row, (x,) in zip(self.rows, read_phases(self.cells, self.rows, [columns]), strict=True):
            if x:
                liquids[row] = x
            else:
                self.cells.refuse((row, next(filter(None, columns))), "a fraction")
        self.log.raise_problems()
        return self.saturation.series(liquids, temperatures, self.by_mass)

    def _rows_with(self, liquid: str) -> list[int]:
        """Of two columns of points, one may be shorter."""
        if not self._phase(LIQUIDS[1]):
            return self.rows
        columns = [column for column in self._phase(liquid) if column]
        return [r for r in self.rows if not all(self.cells.is_empty((r, c)) for c in columns)]


def _runs(series: Series) -> list[Series]:
    """A ternary's VLE, as its isotherms or its isobars if it has a few."""
    if not isinstance(series, TernaryVapourLiquid):
        return [series]
    both = (series.temperature_K, "K"), (series.pressure_kPa, "kPa")
    values, unit = min(both, key=lambda one: len(set(one[0])))
    if 2 * len(set(values)) > len(values):
        return [series]
    return [
        replace(
            series.only(k for k, v in enumerate(values) if v == at), name=f"VLE at {at:g} {unit}"
        )
        for at in dict.fromkeys(values)
    ]
