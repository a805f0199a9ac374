"""Cuts pasted text into cells. It may come from a spreadsheet or from a table in a PDF."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from gmcal.files.cells.numbers import scan, tidy
from gmcal.files.cells.pages import Entry
from gmcal.files.cells.sheet import MAX_TIE_LINES, Position, Sheet, row_of, too_many_rows
from gmcal.files.cells.values import Cells, Log, as_number, is_dash, is_undetected

# Spaces inside one entry: "0.25 ± 0.01", "3.2 × 10-4", "0.512 (3)", "< 0.001", "T (K)".
_INNER_SPACE = re.compile(r" ?(±|\+/-|[×·⋅]) ?| (?=%|°|\((?!\d*[.,]\d))|(?<=[<>/]) | (?=/)")
_BRACKETED_UNCERTAINTY = re.compile(r"(?<=\d) (?=\(±?0[.,]0)")
_TIMES_TEN = re.compile(r"(?<=\d) [xX*] (?=10)")


@dataclass
class PastedText:
    """`captions` holds the other lines' cells, by the number of rows of data above them."""

    rows: list[list[Entry]] = field(default_factory=list)
    captions: list[tuple[int, list[str]]] = field(default_factory=list)


class PastedCells(Cells):
    def __init__(self, rows: Sequence[Sequence[Entry]]) -> None:
        if len(rows) > MAX_TIE_LINES:
            raise too_many_rows("The pasted table")
        values = ([e if e is None or isinstance(e, str) else float(e) for e in row] for row in rows)
        super().__init__(Sheet("The pasted table", map(row_of, values), is_text=True), Log())

    def place(self, position: Position) -> str:
        return f"Row {position[0]} (column {position[1]})"

    def span(self, row: int, columns: Sequence[int]) -> str:
        return f"Row {row} (columns {min(columns)} to {max(columns)})"


def split_text(text: str) -> PastedText:
    table = PastedText()
    for line in text.splitlines():
        cells = _split_line(line)
        filled = [cell for cell in cells if cell and not is_dash(cell)]
        numbers = sum(_is_numeric(cell) for cell in filled)
        is_caption = "=" in line or (len(filled) == 2 and filled[1] in ("K", "C"))
        if numbers and 2 * numbers >= len(filled) and not is_caption:
            table.rows.append([cell or None for cell in cells])
        elif filled:
            table.captions.append((len(table.rows), cells))
    return table


def _is_numeric(cell: str) -> bool:
    written = scan(cell)
    return is_undetected(cell) or bool(written and written.unit in ("", "%", "K", "°C"))


def _split_line(line: str) -> list[str]:
    for separator in "\t;|":
        if separator in line:
            cells = [tidy(cell) for cell in line.strip("|").split(separator)]
            return [part for cell in cells for part in _split_cell(cell)]
    return _split_words(tidy(line))


def _split_cell(cell: str) -> list[str]:
    """A PDF can give a tab between some columns and spaces between others."""
    words = _split_words(cell)
    is_several = len(words) > 1 and as_number(cell) is None and all(map(_is_numeric, words))
    return words if is_several else [cell]


def _split_words(line: str) -> list[str]:
    line = _BRACKETED_UNCERTAINTY.sub("", _TIMES_TEN.sub("×", line))
    words = []
    for word in _INNER_SPACE.sub(r"\1", line).split():
        word = word.removesuffix(",")
        words += word.split(",") if scan(word) is None else [word]
    return words


def parse_pasted_table(text: str) -> list[list[float | None]]:
    """The rows of numbers, without headings. None is an empty cell, and "<0.001" is 0."""
    rows = split_text(text).rows
    cells = PastedCells(rows)

    def number(position: Position) -> float | None:
        if is_undetected(cells.sheet[position]):
            return 0.0
        written = cells.written(position, "a number", units=("%", "K", "°C"))
        return None if written is None else 0.0 if written.bound == "<" else written.value

    found = [
        [number((row, column + 1)) for column in range(len(entries))]
        for row, entries in enumerate(rows, 1)
    ]
    cells.log.raise_problems()
    return found
