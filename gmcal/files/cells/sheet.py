"""A sheet's cells, whatever kind of file they came from. Rows and columns count from 1."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from gmcal.errors import InputError
from gmcal.files.cells.numbers import scan

MAX_TIE_LINES = 2000
# Nothing outside these is looked at, so a stray cell costs nothing.
MAX_ROWS = 10_000
MAX_COLUMNS = 40
# Room for a full table, its headings and some remarks.
_MAX_FILLED_ROWS = MAX_TIE_LINES + 200


@dataclass(frozen=True)
class Unusable:
    """A cell that is neither number nor text. `what` completes "The cell holds …"."""

    what: str


DATE = Unusable("a date or time (Excel makes one of an entry such as 1.5 or 3-4)")
LOGICAL = Unusable("TRUE or FALSE")
UNCALCULATED = Unusable("a formula with no stored value (open the file in Excel and save it)")

Value: TypeAlias = float | str | Unusable
Row: TypeAlias = dict[int, Value]
Position: TypeAlias = tuple[int, int]


class Sheet:
    """Takes rows from its source only as far down as it is asked about."""

    def __init__(self, name: str, rows: Iterable[Row], *, is_text: bool = False) -> None:
        self.name = name
        self.is_text = is_text
        self._source = iter(rows)
        self._rows: list[Row] = []

    def row(self, number: int) -> Row:
        while len(self._rows) < min(number, MAX_ROWS):
            row = next(self._source, None)
            if row is None:
                break
            self._rows.append(row)
        return self._rows[number - 1] if 0 < number <= len(self._rows) else {}

    def __getitem__(self, position: Position) -> Value | None:
        return self.row(position[0]).get(position[1])

    def filled_rows(self, first: int = 1) -> list[int]:
        return [number for number in self._filled if number >= first]

    @cached_property
    def _filled(self) -> list[int]:
        filled = []
        for number in range(1, MAX_ROWS + 1):
            if self.row(number):
                filled.append(number)
            if len(filled) > _MAX_FILLED_ROWS:
                raise too_many_rows(f"The sheet {self.name!r}")
            if number > len(self._rows):
                break
        return filled

    def cells(self) -> Iterator[tuple[Position, Value]]:
        for number in self.filled_rows():
            for column, value in self.row(number).items():
                yield (number, column), value

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The marks seen in numbers stored as text, where they cannot separate thousands."""
        texts = {value for _, value in self.cells() if isinstance(value, str)}
        return {w.mark for w in map(scan, texts) if w and w.mark and w.grouped is None}


def too_many_rows(what: str) -> InputError:
    return InputError(
        f"{what} has more than {MAX_TIE_LINES:,} rows of data; "
        f"the limit is {MAX_TIE_LINES:,} tie-lines."
    )


def row_of(values: Iterable[Value | None]) -> Row:
    """Cells that are empty, or hold only spaces, are left out."""
    return {
        column: value
        for column, value in zip(range(1, MAX_COLUMNS + 1), values, strict=False)
        if value is not None and not (isinstance(value, str) and not value.strip())
    }


def address(position: Position) -> str:
    """ "B3" for (3, 2)."""
    first, last = divmod(position[1] - 1, 26)
    return f"{chr(64 + first) if first else ''}{chr(65 + last)}{position[0]}"


def position_of(cell: str) -> Position:
    """(3, 2) for "B3"; for the columns A to Z."""
    return int(cell[1:]), ord(cell[0]) - 64


def key_of(value: Value | None) -> str:
    """A label's letters and digits in lower case, so that its spelling hardly matters."""
    if not isinstance(value, str):
        return ""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", value[:200]).casefold())
