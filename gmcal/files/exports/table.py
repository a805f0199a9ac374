"""A table for a paper, before it is set in any format."""

import re
from dataclasses import dataclass
from typing import TypeAlias

ABSENT = "–"


@dataclass(frozen=True)
class Formula:
    """gmcal's own notation, with _{subscripts} and ^{superscripts}. A user's text is a plain
    `str`, in which nothing is markup."""

    text: str


@dataclass(frozen=True)
class Number:
    """`error` is None for a number that has none, and ABSENT where it cannot be determined."""

    digits: str
    error: str | None = None


Cell: TypeAlias = str | Formula | Number


@dataclass(frozen=True)
class Block:
    caption: str
    headings: list[Cell]
    rows: list[list[Cell]]
    notes: tuple[str | Formula, ...] = ()

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Number) for row in self.rows)


@dataclass(frozen=True)
class Table:
    """`remarks` are for whoever exports it, and are not printed."""

    blocks: list[Block]
    remarks: tuple[str, ...] = ()


def one_line(text: str) -> str:
    """Without line breaks, tabs and control characters, which would end a cell or a comment."""
    return " ".join(re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", text).split())


def significant(value: float, digits: int) -> str:
    """Trailing zeros are kept, and so is every digit before the point."""
    if value == 0:
        return "0"
    scientific = f"{value:.{digits - 1}e}"
    power = int(scientific.partition("e")[2])
    return f"{value:.{max(digits - 1 - power, 0)}f}" if -5 < power < 7 else scientific
