"""Which formulas a change of cells can reach. Where that cannot be told, it is taken to."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import TypeAlias

import numpy as np
from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError

from gmcal.files.cells.sheet import Position
from gmcal.files.xlsx.book import Book
from gmcal.files.xlsx.worksheet import Area, Formula, area_of

Place: TypeAlias = tuple[str, Position]

# These can read cells that their arguments do not name.
_ROAMING = ("indirect", "offset", "sumif", "averageif", "evaluate")
_CELLS = re.compile(r"[a-z]{1,3}\d+(:[a-z]{1,3}\d+)?|[a-z]{1,3}:[a-z]{1,3}|\d+:\d+")
# In a defined name, any other reference moves with the cell that uses the name.
_ABSOLUTE = re.compile(r"(\$[a-z]+|\$\d+|:)+")


class _Unknown(Exception):
    """The formula may read any cell."""


class _References:
    """Names are compared in lower case, as a spreadsheet does."""

    def __init__(self, book: Book) -> None:
        self.sheets = [name.casefold() for name in book.sheet_names]
        self._tables = {
            name.casefold(): (self.sheets.index(sheet.casefold()), area)
            for name, sheet, area, _ in book.tables()
        }
        # A name may mean one thing on each sheet; all of them count.
        self._names: dict[str, list[str]] = defaultdict(list)
        for name, text in book.defined_names():
            self._names[name.casefold()].append(text)

    def of(self, text: str, home: int, within: tuple[str, ...] = ()) -> Iterator[tuple[int, Area]]:
        """The sheets and areas that a formula reads. `within` are the names that led to it."""
        try:
            tokens = Tokenizer(f"={text}").items
        except (TokenizerError, IndexError):
            raise _Unknown from None
        for token in tokens:
            word = token.value.casefold()
            if token.type == Token.FUNC and token.subtype == Token.OPEN:
                if word[:-1] in _ROAMING or ":" in word:
                    raise _Unknown
                yield from self._of_name(word[:-1], home, within)
            elif token.type == Token.OPERAND and token.subtype == Token.RANGE:
                yield from self._of_operand(word, home, within)

    def _of_name(self, name: str, home: int, within: tuple[str, ...]) -> Iterator[tuple[int, Area]]:
        if name not in within:
            for text in self._names.get(name, ()):
                yield from self.of(text, home, (*within, name))

    def _of_operand(
        self, word: str, home: int, within: tuple[str, ...]
    ) -> Iterator[tuple[int, Area]]:
        is_in_other_file = re.match(r"'?\[[1-9]\d*\]", word)
        if is_in_other_file or word.startswith("_xlpm.") or word.endswith("#ref!"):
            return
        sheets, _, cells = word.rpartition("!")
        if _CELLS.fullmatch(plain := cells.replace("$", "")) and cells not in self._names:
            ends = re.sub(r"^'|'$", "", sheets).replace("''", "'").split(":") if sheets else []
            if not set(ends) <= set(self.sheets) or (within and not _ABSOLUTE.fullmatch(cells)):
                raise _Unknown
            span = [self.sheets.index(end) for end in ends] or [home]
            yield from ((sheet, area_of(plain)) for sheet in range(min(span), max(span) + 1))
        elif cells in self._names:
            yield from self._of_name(cells, home, within)
        elif (table := cells.partition("[")[0]) in self._tables:
            yield self._tables[table]
        else:
            raise _Unknown


def reached(
    book: Book,
    formulas: Mapping[str, Iterable[Formula]],
    changed: Collection[Place],
    fixed: Collection[Place],
) -> list[tuple[str, Formula]]:
    """Through any chain of formulas, except by way of the cells whose values are `fixed`."""
    every = [(sheet, formula) for sheet, some in formulas.items() for formula in some]
    if not (every and changed):
        return []
    references = _References(book)
    index_of = {name: index for index, name in enumerate(book.sheet_names)}
    readers: dict[tuple[int, Area], list[int]] = defaultdict(list)
    waiting: list[int] = []
    for number, (sheet, formula) in enumerate(every):
        try:
            if formula.text is None:
                raise _Unknown
            for read in references.of(formula.text, index_of[sheet]):
                readers[read].append(number)
        except _Unknown:
            waiting.append(number)
    ranges = [(sheet, area) for sheet, area in readers if area[:2] != area[2:]]
    on, top, left, bottom, right = np.array([(s, *area) for s, area in ranges]).reshape(-1, 5).T
    is_unmet = np.ones(len(ranges), dtype=bool)

    def readers_of(places: Iterable[Place]) -> Iterator[int]:
        for name, (row, column) in places:
            sheet = index_of[name]
            yield from readers.pop((sheet, Area(row, column, row, column)), ())
            inside = (top <= row) & (row <= bottom) & (left <= column) & (column <= right)
            for hit in np.flatnonzero(is_unmet & inside & (on == sheet)):
                is_unmet[hit] = False
                yield from readers[ranges[hit]]

    waiting += readers_of(changed)
    found: set[int] = set()
    while waiting:
        if (number := waiting.pop()) not in found:
            found.add(number)
            sheet, formula = every[number]
            places = [(sheet, position) for position in formula.cells]
            if not any(place in fixed for place in places):
                waiting += readers_of(places)
    return [every[number] for number in sorted(found)]
