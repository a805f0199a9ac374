"""Finds the runs of rows that hold numbers, and the words that belong to each."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from gmcal.errors import InputError
from gmcal.files.cells.sheet import MAX_TIE_LINES, Value, row_of, too_many_rows
from gmcal.files.cells.values import as_number, is_dash, listed
from gmcal.files.tables import captions
from gmcal.files.tables.grid import Grid, is_numbers_then_words, is_numeric
from gmcal.files.tables.headings import AMOUNTS, NAME, Heading, heading_of, joined_words
from gmcal.files.tables.matching import is_compound
from gmcal.files.tables.solids import region_of

# A line with more words than this is prose, not a row of data or the title of a few rows.
_FEW_WORDS = 5
# Fills the place of a row's last words, where it has none.
NO_WORDS = "·"


@dataclass(eq=False)
class Block:
    """`temperatures_K` and `pressures_kPa` are those that captions give its rows. `remarks` say
    how its cells were changed. `unread` are lines among its rows
    that hold a number and were passed over. It has `only` some columns of a table that was printed
    in several side by side. `subtitle` is a line that sets it apart from the rows above it."""

    grid: Grid
    rows: list[int]
    caption: str
    names: tuple[str, ...]
    headings: dict[int, Heading]
    temperatures_K: dict[int, float] = field(default_factory=dict)
    is_of_a_model: bool = False
    unread: list[int] = field(default_factory=list)
    only: Sequence[int] = ()
    subtitle: str = ""
    pressures_kPa: dict[int, float] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    @property
    def columns(self) -> list[int]:
        return sorted(self.only or {column for row in self.rows for column in self.grid.rows[row]})

    def values(self, column: int) -> list[float | None]:
        return [self.grid.number(row, column) for row in self.rows]

    def given(self, column: int) -> list[float]:
        return [value for value in self.values(column) if value is not None]

    @property
    def title(self) -> str:
        sheet = f"{self.grid.name}, rows" if self.grid.name else "Rows"
        part = f", columns {self.only[0]} to {self.only[-1]}" if self.only else ""
        return f"{sheet} {self.rows[0]} to {self.rows[-1]}{part}"


def find_blocks(grid: Grid, taken: Collection[int], known: Sequence[str]) -> list[Block]:
    """`taken` rows belong to something else. `known` names help to cut headings apart."""
    blocks: list[Block] = []
    above: list[int] = []
    temperature = next(iter(captions.temperatures_in(grid.name)), None)
    names: tuple[str, ...] = ()
    pressure = None
    free = [row for row in sorted(grid.rows) if row not in taken]
    for start, run in _runs(grid, free):
        above = [row for row in free if (blocks[-1].rows[-1] if blocks else 0) < row < start]
        for text in map(grid.text, above):
            is_new = captions.says(text, r"^\W*table\b")
            pressure = captions.pressure_in(text) or (None if is_new else pressure)
            if found := captions.temperatures_in(text):
                temperature = found[0] if len(found) == 1 else None
            names = captions.names_in(text) or names
        _line_up(grid, run)
        caption = " ".join([grid.name, *map(grid.text, above)])
        block = Block(grid, run, caption, names, {})
        block.headings = _headings(block, above, names or known)
        block.temperatures_K = dict.fromkeys(run, temperature) if temperature else {}
        block.pressures_kPa = dict.fromkeys(run, pressure) if pressure else {}
        titles = [text for text in map(grid.text, above) if len(text.split()) <= _FEW_WORDS]
        if block.headings:
            titles = [grid.text(row) for row in above if len(grid.rows[row]) == 1][-1:]
        block.is_of_a_model = bool(blocks) and any(map(captions.is_of_a_model, titles))
        block.subtitle = _subtitle(block, above)
        block.names = _with_subtitle(names, block.subtitle)
        if not block.subtitle and blocks and blocks[-1].names and not captions.names_in(caption):
            block.names = blocks[-1].names
        _add(blocks, block, above)
    notes = " ".join(grid.text(row) for row in free if blocks and row > blocks[-1].rows[-1])
    for block in blocks:
        block.caption += f" {notes}"
        block.names = block.names or captions.names_in(notes)
        if not block.temperatures_K and len(found := captions.temperatures_in(notes)) == 1:
            block.temperatures_K = dict.fromkeys(block.rows, found[0])
    for row in (row for row in free if blocks and _is_plait_point(grid, row)):
        blocks[0].unread += [row] * (row not in blocks[0].unread)
    read = {row for block in blocks for row in (*block.rows, *block.unread)}
    for block in blocks:
        beside = {block.rows[0] - 1, block.rows[-1] + 1}.intersection(free) - read
        block.unread += [row for row in sorted(beside) if _resembles(block, row)]
    return blocks


def _resembles(block: Block, row: int) -> bool:
    """Whether a line that was taken for words has as many decimal numbers as a row of data."""

    def decimals(row: int) -> int:
        return sum(bool((as_number(cell) or 0) % 1) for cell in block.grid.rows[row].values())

    is_caption = captions.says(block.grid.text(row), r"=|uncertaint|\d ?(K|°C|[kM]?Pa)\b")
    return not is_caption and decimals(row) >= max(2, min(map(decimals, block.rows)))


def _subtitle(block: Block, above: Sequence[int]) -> str:
    """A few words just above the rows that are neither their headings nor their conditions."""
    text = block.grid.text(above[-1]) if above else ""
    usual = r"exp|meas|contin|table|binodal|cloud|solubility|tie[- ]?line|plait|phase|layer|\d ?K\b"
    is_plain = captions.temperatures_in(text) or captions.names_in(text) or block.is_of_a_model
    is_plain = is_plain or bool(captions.pressure_in(text))
    is_heading = any(heading.text and heading.text in text for heading in block.headings.values())
    is_short = len(text.split()) <= _FEW_WORDS and any(map(str.isalpha, text))
    return text if is_short and not (is_plain or is_heading or captions.says(text, usual)) else ""


def _with_subtitle(names: tuple[str, ...], subtitle: str) -> tuple[str, ...]:
    """A caption's "solvent (3)" is named above each run of rows."""
    if not (subtitle and names and is_compound(subtitle)):
        return names
    vague = [name for name in names if not is_compound(name)]
    return tuple(subtitle if [name] == vague else name for name in names)


def _is_plait_point(grid: Grid, row: int) -> bool:
    return captions.says(grid.text(row), r"^\W*(estimated )?plait\b.*\d")


def _add(blocks: list[Block], block: Block, above: Sequence[int]) -> None:
    """Rows that only carry on a table, as at its next isotherm, join it."""
    last = blocks[-1] if blocks else None
    if last is None or block.columns != last.columns:
        blocks.append(block)
        return
    words = [text for text in map(block.grid.text, above) if not captions.temperatures_in(text)]
    is_new = captions.says(" ".join(words), r"\btable|binodal|cloud|solubility|tie[- ]?line|plait")
    block.headings = block.headings or last.headings
    is_alike = (block.names, block.is_of_a_model) == (last.names, last.is_of_a_model)
    if is_alike and block.headings == last.headings and not (is_new or block.subtitle):
        last.rows += block.rows
        last.temperatures_K |= block.temperatures_K
        last.pressures_kPa |= block.pressures_kPa
        last.unread += [row for row in above if _has_stray_number(block.grid, row)]
    else:
        block.caption = f"{block.caption} {' '.join(captions.bases_in(last.caption))} fractions"
        blocks.append(block)


def _has_stray_number(grid: Grid, row: int) -> bool:
    has_number = any(map(is_numeric, grid.rows[row].values()))
    text = grid.text(row)
    return has_number and not (captions.temperatures_in(text) or captions.pressure_in(text))


def _runs(grid: Grid, rows: Sequence[int]) -> list[tuple[int, list[int]]]:
    is_list = not any(_is_data(grid, row, 2) for row in rows)
    runs: list[tuple[int, list[int]]] = []
    is_open = False
    for row in rows:
        was_open, is_open = is_open, _is_data(grid, row, 1 if is_list else 2)
        if is_open and not was_open:
            runs.append((row, []))
        if is_open:
            runs[-1][1].append(row)
            if len(runs[-1][1]) > 2 * MAX_TIE_LINES:
                raise too_many_rows("The table")
    return runs


def _is_data(grid: Grid, row: int, least: int) -> bool:
    filled = [cell for cell in grid.rows[row].values() if not is_dash(cell) and cell != "+"]
    numbers = [cell for cell in filled if is_numeric(cell)]
    is_prose = captions.says(grid.text(row), r"\d ?(K|°C)\b.*[a-z]{2}|[a-z]{2}.*\d ?(K|°C)\b")
    if is_numbers_then_words(filled) and not is_prose:
        return True
    is_setting = filled and not is_numeric(filled[0]) and heading_of(str(filled[0])).what in AMOUNTS
    if len(numbers) < least or is_setting or any("=" in str(cell) for cell in filled):
        return False
    if _is_plait_point(grid, row):
        return False
    if {as_number(cell) for cell in numbers} <= {100, 1000, 10_000} and len(filled) > len(numbers):
        # Headings such as "100 w1".
        return False
    if len(numbers) == 1:
        return len(filled) == 1
    # A row with garbled cells must be refused, not passed over.
    fractions = sum(0 < (as_number(cell) or 0) < 1 for cell in numbers)
    has_few_words = len(filled) - len(numbers) <= _FEW_WORDS
    return not is_prose and (2 * len(numbers) >= len(filled) or (fractions > 1 and has_few_words))


def _line_up(grid: Grid, rows: Sequence[int]) -> None:
    """Text from a PDF has no empty cells, so rows of unequal length need care."""
    if not grid.loose.issuperset(rows):
        return
    _line_up_words(grid, rows)
    entries = {row: list(grid.rows[row].values()) for row in rows}
    lengths = Counter(map(len, entries.values()))
    longest = max(lengths)
    starts = [as_number(cells[0]) for cells in entries.values() if len(cells) == longest]
    # A temperature or a tie-line's number is printed only on the first of its rows.
    has_lead = len(entries[rows[0]]) == longest and all(s is None or s >= 1 for s in starts)
    short = []
    for row, cells in entries.items():
        if has_lead and len(cells) == longest - 1 and set(lengths) == {longest, longest - 1}:
            grid.rows[row] = row_of([None, *cells])
        elif len(cells) < longest and not _is_left_half(entries, row, longest):
            short.append(str(row))
    if short:
        raise InputError(
            f"Row {listed(short)} of the table: fewer than the {longest} entries of the other "
            "rows, so it is unclear which are missing. Put a dash for each."
        )


def _line_up_words(grid: Grid, rows: Sequence[int]) -> None:
    """The words that end a row, such as its solids, are one cell. A row may have none, and one
    in a region of one liquid may lack the second."""

    def is_word(cell: Value) -> bool:
        is_garbled = str(cell)[0].isdigit() and not region_of(cell).liquids
        return not (is_numeric(cell) or is_dash(cell) or is_garbled)

    numbers, words = {}, {}
    for row in rows:
        cells = list(grid.rows[row].values())
        count = sum(1 for _ in takewhile(is_word, reversed(cells)))
        numbers[row], words[row] = cells[: len(cells) - count], cells[len(cells) - count :]
    width = max(map(len, numbers.values()))
    has_words = any(words[row] and len(numbers[row]) == width for row in rows)
    if not has_words and any(words.values()):
        return
    for row in rows:
        cells, text = numbers[row], " ".join(map(str, words[row]))
        has_one = 1 in (region_of(text).liquids, region_of(cells[0]).liquids)
        if has_one and 2 * len(cells) - width in (0, 1, 2) and len(cells) < width - 1:
            cells += ["-"] * (width - len(cells))
        numbers[row] = [*cells, *[text] * bool(text)]
    for row in rows:
        grid.rows[row] = row_of([*numbers[row], *[NO_WORDS] * (has_words and not words[row])])


def _is_left_half(entries: Mapping[int, Sequence[object]], row: int, longest: int) -> bool:
    """Rows of half the width may end a table: binodal points, or a shorter second column."""
    return all(2 * len(cells) == longest > 2 for other, cells in entries.items() if other >= row)


def _headings(block: Block, above: Sequence[int], names: Sequence[str]) -> dict[int, Heading]:
    grid, columns = block.grid, block.columns
    near = [row for row in above[-4:] if not captions.temperatures_in(grid.text(row))]
    near = [row for row in near if not captions.pressure_in(grid.text(row))]
    near = [row for row in near if not all(map(is_dash, grid.rows[row].values()))]
    if len(columns) > 1:
        near = [row for row in near if len(grid.rows[row]) > 1]
    lines: list[dict[int, str]] = []
    for row in near:
        cells = {column: str(value) for column, value in grid.rows[row].items()}
        if row in grid.loose:
            cells = _aligned(joined_words(list(cells.values()), names), block)
        lines += [cells] * bool(cells and set(cells) & set(columns))
    if not lines:
        return {}

    def merit(line: dict[int, str]) -> int:
        whats = [heading_of(line[column]).what for column in columns if column in line]
        return sum(2 * bool(what) - (what == NAME) for what in whats)

    main = max(reversed(range(len(lines))), key=lambda index: merit(lines[index]))
    found = {}
    for column in columns:
        spans = [
            line[max(c for c in line if c <= column)]
            for line in lines[:main]
            if min(line) <= column
        ]
        own = " ".join(line[column] for line in lines[main:] if column in line)
        own = own or " ".join(line[column] for line in lines if column in line)
        found[column] = heading_of(own, " ".join(spans[-2:]))
    return found


def _aligned(words: Sequence[str], block: Block) -> dict[int, str]:
    """Headings with no places: they count only if there is one for each column."""
    columns = block.columns
    known = [word for word in words if heading_of(word).what not in ("", NAME)]
    for choice in (words, known):
        if len(choice) == len(columns):
            return dict(zip(columns, choice, strict=True))
    if len(known) == len(numeric := [column for column in columns if block.given(column)]) > 1:
        return dict(zip(numeric, known, strict=True))
    if len(known) == len(columns) - 1 > 1 and max(block.given(columns[0]), default=2) > 1:
        return dict(zip(columns[1:], known, strict=True))
    return {}
