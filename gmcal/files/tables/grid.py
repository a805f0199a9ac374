"""Any table as rows of cells: a sheet's, a CSV file's, or text copied from a PDF."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from gmcal.files.cells.numbers import scan, tidy
from gmcal.files.cells.sheet import MAX_ROWS, Position, Row, Sheet, Value, row_of, too_many_rows
from gmcal.files.cells.values import Cells, Log, as_number, is_undetected

# Spaces inside one entry: "0.25 ± 0.01", "3.2 × 10-4", "0.512 (3)", "< 0.001", "T (K)".
_INNER_SPACE = re.compile(r" ?(±|\+/-|[×·⋅]) ?| (?=%|°|\((?!\d*[.,]\d))|(?<=[<>/]) | (?=/)")
_BRACKETED_UNCERTAINTY = re.compile(r"(?<=\d) (?=\(±?0[.,]0)")
_TIMES_TEN = re.compile(r"(?<=\d) [xX*] (?=10)")
_FOOTNOTE_LETTER = re.compile(r"(?<=\.\d{2})(\d*)[a-f]$")
_COMMAS_SEPARATE = re.compile(
    r"^[^\s;|]*(\d,-?\d+\.\d|\.\d+,-?\d)[^\s;|]*\s*$|"
    r'\.\d+"? ?, ?"?[-<.\d]*\.|",[",\d]|^[^\s;|]*,[^\s;|]*,[^\s;|]*\s*$'
)
_LONGEST_LINE = 2000
_RULE = re.compile(r"[-=:+|_\s]*")


@dataclass
class Grid:
    """`loose` are the rows that were cut at spaces, where an empty cell leaves no trace. `lines`
    has the text of each row and `source` that of all, where there was text."""

    name: str
    rows: dict[int, Row]
    lines: dict[int, str] = field(default_factory=dict)
    loose: set[int] = field(default_factory=set)
    source: str = ""

    def text(self, row: int) -> str:
        words = (f"{v:g}" if isinstance(v, float) else str(v) for v in self.rows[row].values())
        return tidy((self.lines.get(row) or " ".join(words))[:_LONGEST_LINE])

    def number(self, row: int, column: int) -> float | None:
        value = self.rows[row].get(column)
        return 0.0 if is_undetected(value) else as_number(value)

    def cells(self, log: Log) -> Cells:
        rows = (self.rows.get(number, {}) for number in range(1, max(self.rows, default=0) + 1))
        sheet = Sheet(self.name or "The table", rows, is_text=bool(self.lines))
        return _TextCells(sheet, log) if self.lines else Cells(sheet, log)


class _TextCells(Cells):
    def place(self, position: Position) -> str:
        return f"Row {position[0]} (column {position[1]})"

    def span(self, row: int, columns: Sequence[int]) -> str:
        return f"Row {row} (columns {min(columns)} to {max(columns)})"


def grid_of_sheet(sheet: Sheet) -> Grid:
    grid = Grid(sheet.name, {row: dict(sheet.row(row)) for row in sheet.filled_rows()})
    if all(len(row) == 1 for row in grid.rows.values()):
        # Text that was pasted into one column.
        last = max(grid.rows, default=0)
        return grid_of_text(
            "\n".join(grid.text(r) if r in grid.rows else "" for r in range(1, last + 1))
        )
    return grid


def grid_of_text(text: str) -> Grid:
    lines = [line[:_LONGEST_LINE] for line in text.replace("\0", "").splitlines()]
    if len(lines) > MAX_ROWS:
        raise too_many_rows("The table")
    has_commas = any(_COMMAS_SEPARATE.search(line) for line in lines if re.search(r"\d", line))
    has_commas &= not any(re.search(r"\d\"?[\t;|]\"?[-\d]", line) for line in lines)
    grid = Grid("", {}, source=text)
    for number, line in enumerate(lines, 1):
        separator = next((s for s in "\t;|" + "," * has_commas if s in line), None)
        if _RULE.fullmatch(line) or line.lower().startswith(("sep=", '"sep=')):
            continue
        if separator and is_numbers_then_words(_split_words(tidy(line.split(separator)[0]))):
            # It is only a mark among the words that end a row cut at spaces.
            separator = None
        cells = _split(line, separator) if separator else _split_words(tidy(line))
        if row := row_of(_FOOTNOTE_LETTER.sub(r"\1", cell) for cell in cells):
            grid.rows[number] = row
            grid.lines[number] = line if separator != "," else ", ".join(filter(None, cells))
            grid.loose |= set() if separator else {number}
    return grid


def is_numeric(cell: Value) -> bool:
    if not isinstance(cell, str):
        return True
    written = scan(cell)
    return is_undetected(cell) or bool(written and written.unit in ("", "%", "K", "°C"))


def is_numbers_then_words(cells: Sequence[Value]) -> bool:
    """As a solubility is with the name of its solid, however long that is."""
    numbers = [as_number(cell) or 0 for cell in takewhile(is_numeric, cells)]
    return 2 <= len(numbers) < len(cells) and any(number % 1 for number in numbers)


def _split(line: str, separator: str) -> list[str]:
    """A PDF can give a tab between some columns and spaces between others."""
    cells = []
    for cell in next(csv.reader([line.strip("|")], delimiter=separator, skipinitialspace=True)):
        words = _split_words(cell := tidy(cell))
        is_several = len(words) > 1 and as_number(cell) is None and all(map(is_numeric, words))
        cells += words if is_several else [cell]
    return cells


def _split_words(line: str) -> list[str]:
    line = _BRACKETED_UNCERTAINTY.sub("", _TIMES_TEN.sub("×", line))
    return [word.removesuffix(",") for word in _INNER_SPACE.sub(r"\1", line).split()]
