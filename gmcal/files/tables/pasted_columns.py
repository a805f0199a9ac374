"""Works out what each column of a pasted table of tie-lines is."""

import re
from collections.abc import Sequence
from statistics import fmean

from gmcal.errors import InputError
from gmcal.files.cells.fractions import PhaseColumns
from gmcal.files.cells.tie_lines import Columns
from gmcal.files.cells.values import Cells, as_number, listed
from gmcal.system.measurements import SUM_TOLERANCE

FRACTION_HEADING = re.compile(r"(?:100 ?[·×*]? ?)?([xw])_?([1-4])", re.IGNORECASE)


class ColumnFinder:
    """`headings` are the components, from 0, that the headings name, left to right."""

    def __init__(self, cells: Cells, rows: Sequence[int], size: int, headings: list[int]) -> None:
        self.cells, self.rows, self.size, self.headings = cells, rows, size, headings
        filled = [column for row in rows for column in cells.sheet.row(row)]
        self.columns = list(range(min(filled), max(filled) + 1))
        # Spreadsheets often have an empty column between the liquids.
        self.columns = [c for c in self.columns if c in filled]

    def values(self, column: int) -> list[float | None]:
        return [as_number(self.cells.sheet[row, column]) for row in self.rows]

    def _given(self, column: int) -> list[float]:
        return [value for value in self.values(column) if value is not None]

    def take_row_numbers(self) -> None:
        first = self.columns[0]
        counted = [float(number + 1) for number in range(len(self.rows))]
        if len(self.rows) > 1 and self.values(first) == counted and len(self.columns) > 3:
            self.cells.log.assume(f"Column {first}", "taken for the numbers of the rows")
            self.columns.remove(first)

    def take_temperature(self) -> int | None:
        """The first column or the last. Beside three or more components, there may be none."""
        first, last = self.columns[0], self.columns[-1]
        at_first, at_last = (max(map(abs, self._given(c)), default=0) for c in (first, last))
        if self.size > 2:
            is_level = len(set(self._given(first))) == 1 and len(self.columns) % 2 == 1
            is_liquid = self._adds_up(self.columns[: self.size])
            found = (
                first if at_first > 101 or (at_first > 1.5 and is_level and not is_liquid) else None
            )
        elif len(self.columns) > 3 and self._adds_up(self.columns[:2]):
            found = last
        else:
            found = last if any(at_first <= top < at_last for top in (1.02, 101)) else first
        if found:
            self.columns.remove(found)
        return found

    def _adds_up(self, columns: Sequence[int]) -> bool:
        rows = zip(*map(self.values, columns), strict=True)
        sums = [sum(value or 0 for value in row) for row in rows if any(row)]
        whole = [s for s in sums if min(abs(s - 1), abs(s / 100 - 1)) <= SUM_TOLERANCE]
        return 2 * len(whole) > len(sums)

    def find(self, temperature: int | None) -> Columns:
        liquids = self._by_headings() or self._by_sums()
        used = [column for liquid in liquids for column in liquid]
        for column in self.columns:
            if column not in used and any(self._given(column)):
                self.cells.log.assume(f"Column {column}", "not part of a tie-line, so ignored")
        if len(liquids) == 4:
            self.cells.log.assume("The last two liquids", "taken for the calculated tie-line")
        if None in liquids[0]:
            named = [
                f"column {column} for component {index + 1} of liquid {number}"
                for number, liquid in enumerate(liquids, 1)
                for index, column in enumerate(liquid)
                if column
            ]
            self.cells.log.assume(
                "The pasted table", f"read with {listed(named, 6)}, and the rest by difference"
            )
        first, second, *calculated = liquids
        return Columns((first, second), tuple(calculated), temperature)

    def _by_headings(self) -> list[PhaseColumns]:
        named = self.headings
        if len(named) != len(self.columns) or max(named, default=4) >= self.size:
            return []
        if self.size == 2 and len(named) == 2:
            halves = [{index: column} for index, column in zip(named, self.columns, strict=True)]
        elif len(set(named)) >= self.size - 1 and all(named.count(i) == 2 for i in named):
            pairs = list(zip(named, self.columns, strict=True))
            halves = [dict(reversed(pairs)), dict(pairs)]
        else:
            return []
        return [tuple(half.get(index) for index in range(self.size)) for half in halves]

    def _by_sums(self) -> list[PhaseColumns]:
        columns, size = self.columns, self.size
        if len(columns) == 2 * size - 2:
            return [(*columns[: size - 1], None), (*columns[size - 1 :], None)]
        liquids, start = [], 0
        while start + size <= len(columns):
            window = columns[start : start + size]
            # A column of zeros fits on either side; it is a binary's unused third fraction.
            is_liquid = self._adds_up(window) and (size > 2 or any(self._given(window[0])))
            liquids += [tuple(window)] * is_liquid
            start += size if is_liquid else 1
        if len(liquids) == 3:
            liquids = self._without_feed(liquids)
        if len(liquids) in (2, 4):
            return list(liquids)
        if len(columns) == 2 * size:
            if self._adds_up(columns[::2]) and self._adds_up(columns[1::2]):
                self.cells.log.assume("The pasted table", "the liquids' columns alternate")
                return [tuple(columns[::2]), tuple(columns[1::2])]
            return [tuple(columns[:size]), tuple(columns[size:])]
        with_temperature = " beside the temperature" if size == 2 else ""
        raise InputError(
            f"The pasted table has {len(columns)} columns{with_temperature}. Expected the "
            f"{size} fractions of one liquid and then those of the other, {2 * size} columns, "
            f"or {2 * size - 2} with each liquid's last fraction left out."
        )

    def _without_feed(self, liquids: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
        """An overall composition lies between the two liquids that it splits into."""
        means = [[fmean(self._given(c) or [0]) for c in liquid] for liquid in liquids]
        for feed in (0, 2):
            a, b = (means[index] for index in range(3) if index != feed)
            slack = SUM_TOLERANCE * sum(a)
            between = zip(means[feed], a, b, strict=True)
            if all(min(p, q) - slack <= z <= max(p, q) + slack for z, p, q in between):
                return liquids[:feed] + liquids[feed + 1 :]
        return liquids
