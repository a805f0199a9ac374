"""What every layout is reduced to: lines of cells going in, and a block of entries coming out."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from gmcal.files.cells.numbers import tidy
from gmcal.files.cells.sheet import MAX_ROWS, Position, Sheet, Unusable
from gmcal.files.cells.values import as_number

# Headed as in g12 − g22, and held with the repeated component second.
DIFFERENCES = ("g-g", "u-u", "lambda-lambda")
# A table gives τ by one of these, or by a and b together.
INTERACTIONS = ("tau", "g", "u", "lambda", *DIFFERENCES, "a", "b")
SIZES = ("r", "q", "qp", "v", "F")


class Cell(NamedTuple):
    """`slot` is the column, or the row of a table that lies on its side."""

    position: Position
    slot: int
    text: str

    @property
    def is_number(self) -> bool:
        # "1H" or "2-butanol" may pass for a number with a unit.
        return not self.text[-1:].isalpha() and as_number(self.text) is not None

    @property
    def is_value(self) -> bool:
        return self.is_number or not self.text.strip("- ")


Line: TypeAlias = list[Cell]


@dataclass(frozen=True)
class Entry:
    """One number. A component is its name, or its number as digits.

    ("", "") stands for every pair. `text` is the number where it is only a part of its cell.
    """

    symbol: str
    components: tuple[str, ...]
    position: Position
    unit: str = ""
    text: str | None = None


@dataclass
class Block:
    """`source` names the program whose conventions hold, if the layout gives one away."""

    layout: str
    rows: set[int] = field(default_factory=set)
    entries: list[Entry] = field(default_factory=list)
    source: str = ""
    # Lines of text about the block, the most particular first.
    notes: list[Line] = field(default_factory=list)
    numbering: list[tuple[int, str]] = field(default_factory=list)
    aliases: dict[str, list[str]] = field(default_factory=dict)
    ignored: list[Cell] = field(default_factory=list)
    equation: str | None = None
    temperature_K: float | None = None
    # Headed only by letters such as a and b, which any correlation may use.
    is_doubtful: bool = False
    # Which of how many sets of columns, where several stand side by side.
    side: tuple[int, int] = (0, 1)

    @property
    def symbols(self) -> set[str]:
        return {entry.symbol for entry in self.entries}

    @property
    def is_bank(self) -> bool:
        return self.source in ("ChemSep", "DWSIM", "Clapeyron.jl")

    @property
    def has_both_ways(self) -> bool:
        """A cross coefficient B12 or a speed u12 has no 21 beside it."""
        pairs = {e.components for e in self.entries if e.symbol in INTERACTIONS}
        return any(pair[::-1] in pairs for pair in pairs)


def lines_of(sheet: Sheet) -> list[Line]:
    """The filled rows. They are asked for one by one, as a bank may pass the limit on tie-lines."""
    lines = []
    for row in range(1, MAX_ROWS + 1):
        line = []
        for column, value in sorted(sheet.row(row).items()):
            if isinstance(value, Unusable):
                text = "?"
            else:
                text = tidy(value[:400]) if isinstance(value, str) else f"{value:.15g}"
            line += [Cell((row, column), column, text)] if text else []
        lines += [line] if line else []
    return lines


def text_of(cells: Iterable[Cell]) -> str:
    return " ".join(cell.text for cell in cells)


def row_number(line: Line) -> int:
    return line[0].position[0]


def is_prose(line: Line) -> bool:
    numbers = sum(cell.is_number for cell in line)
    return numbers < len(line) and (numbers < 2 or 2 * numbers < len(line))


def is_numbered(component: str) -> bool:
    return len(component) == 1 and component in "123456789"
