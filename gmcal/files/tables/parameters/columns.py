"""A line of headings, and which cell of a row lies under each of them."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from gmcal.files.cells.sheet import key_of
from gmcal.files.cells.values import as_number
from gmcal.files.tables.parameters.blocks import INTERACTIONS, Cell, Line
from gmcal.files.tables.parameters.headings import Heading, heading_of, rejoined
from gmcal.files.tables.parameters.labels import Label, pair_of
from gmcal.files.tables.parameters.notes import equations_in

CLAPEYRON = {"t0": "a", "t1": "b", "t2": "e", "t3": "f", "a0": "alpha", "a1": "slope"}
_LABELS = ("first", "second", "pair")
_LONGEST_LABEL = 12


class Column(NamedTuple):
    cell: Cell
    heading: Heading

    @property
    def is_interaction(self) -> bool:
        return self.heading.symbol in INTERACTIONS


@dataclass
class Record:
    """A row. `is_ragged` means that its numbers cannot be matched with the headings."""

    pair: tuple[Label, Label] | None
    cells: dict[Column, Cell] = field(default_factory=dict)
    equation: str | None = None
    is_ragged: bool = False


@dataclass
class Header:
    columns: list[Column]
    is_cut: bool
    source: str

    @cached_property
    def start(self) -> int:
        """Where the labels end."""
        return next(n for n, column in enumerate(self.columns) if column.heading.is_parameter)

    @cached_property
    def indices(self) -> set[str]:
        return {column.heading.indices for column in self.columns if column.is_interaction}

    @property
    def is_absolute(self) -> bool:
        """Whether the headings alone can say which pair each number is for."""
        return all(indices.isdigit() for indices in self.indices)

    def having(self, *symbols: str) -> list[Column]:
        return [column for column in self.columns if column.heading.symbol in symbols]

    def record(self, line: Line) -> Record | None:
        return self._by_slot(line) or self._by_count(line)

    def _by_slot(self, line: Line) -> Record | None:
        slots = {column.cell.slot: column for column in self.columns}
        if self.is_cut or line[-1].slot > max(slots):
            return None
        cells = {slots[cell.slot]: cell for cell in line if cell.slot in slots}
        values = [cell for column, cell in cells.items() if column.is_interaction]
        labels = [cell for cell in line if cell.slot < self.columns[self.start].cell.slot]
        equation = _equation_among(
            [*labels, *(cells[c] for c in self.having("model") if c in cells)]
        )
        named = [cells[column] for column in self.having(*_LABELS) if column in cells]
        if len(named) < 2:
            others = [cells.get(column) for column in self.having("T", "T unit")]
            labels = [c for c in labels if c not in others and not _equation_among([c])]
        apart = bool(self.having("second"))
        pair = pair_of([c.text for c in named], apart=apart) or pair_of([c.text for c in labels])
        if not any(cell.is_number for cell in values):
            return None
        # A name cut at its spaces has pushed its last word under the first heading.
        if not values[0].is_value and self._by_count(line):
            return None
        return Record(pair, cells, equation) if pair or (self.is_absolute and not labels) else None

    def _by_count(self, line: Line) -> Record | None:
        """For text cut at its spaces, where a label takes any number of cells."""
        equation = _equation_among(line[:1])
        line, cells = line[bool(equation) :], {}
        roles = [column.heading.symbol for column in self.columns[: self.start]]
        last = max((n for n, role in enumerate(roles) if role in _LABELS), default=self.start - 1)
        columns = self.columns[last + 1 :]
        leads = "T" in roles[: last + 1] and line and line[0].is_number
        if leads and not re.fullmatch("[1-4]{1,2}", line[0].text):
            cells[self.having("T")[0]], line = line[0], line[1:]
        # Aspen's "Temperature units" and "Source" hold words.
        first = next(n for n, column in enumerate(columns) if column.heading.is_parameter)
        for width in range(min(_LONGEST_LABEL, len(line) - first)):
            pair, values = pair_of([cell.text for cell in line[:width]]), line[width:]
            is_bare = not width and self.is_absolute and len(values) == len(columns)
            if (pair or is_bare) and as_number(values[first].text) is not None:
                beyond = values[len(columns) : len(columns) + 1]
                lacking = [c for c in columns[len(values) :] if c.is_interaction]
                is_ragged = bool(lacking) or any(cell.is_number for cell in beyond)
                cells |= dict(zip(columns, values, strict=False))
                return Record(pair, cells, equation, is_ragged)
        return None


def header_of(line: Line) -> Header | None:
    joined = rejoined(line)
    keys = [key_of(cell.text) for cell in joined]
    source = "Clapeyron.jl" if "species1" in keys else ""
    columns = [
        Column(cell, Heading(CLAPEYRON[key]))
        if source and key in CLAPEYRON
        else Column(cell, heading_of(cell.text))
        for cell, key in zip(joined, keys, strict=True)
    ]
    if {"AIJ", "BIJ"} <= {cell.text for cell in joined} or "temperatureunits" in keys:
        source = "Aspen"
    if {"id1", "id2", "a12", "b12", "c12"} <= {*keys}:
        source = "DWSIM"
    header = Header(columns, joined != line, source)
    is_measured = header.having("fraction") or any(cell.is_number for cell in joined)
    return header if header.indices and not is_measured else None


def _equation_among(cells: Line) -> str | None:
    named = [name for cell in cells if len(cell.text) < 20 for name in equations_in(cell.text)]
    return named[0] if named else None
