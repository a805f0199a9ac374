"""Follows the template's first six rows by their labels, where rows were put in among them."""

import re

from gmcal.errors import InputError
from gmcal.files.cells.sheet import Sheet, Value, address, key_of, position_of
from gmcal.files.cells.values import as_number

# What the labels look like, in `key_of` form, and where they belong.
LANDMARKS = {
    "A2": "p|p(res[a-z]*)?(in)?(atm|bar|kpa).*|pressure|presion",
    "A3": "t|ta?(o?c|k)|temp(?!late).*",
    "A4": "(n[a-z]{0,9})?(tielines?|rectas).*",
    "A5": "model.{0,12}",
    "D1": "(t|tau|τ|a)12k?|param1",
    "D2": "(t|tau|τ|a)21k?|param2",
    "A7": "experimentaldata",
    "G7": "calculateddata",
}
# These are too common to find the template by, but tell its rows apart.
_LABELS = LANDMARKS | {
    "A1": "parameters",
    "D3": "(t|tau|τ|a)13k?|param3",
    "D4": "(t|tau|τ|a)31k?|param4",
    "D5": "(t|tau|τ|a)23k?|param5",
    "D6": "(t|tau|τ|a)32k?|param6|e21|p5",
    "K6": "z",
    "N6": "searchmargin.*",
}
_PARAMETER_COLUMNS = "EHKLM"
_LAST_ROW_COLUMNS = "ELO"
_REACH = 12


class Block:
    """The settings and parameters of a template that is about `down` and exactly `across`."""

    def __init__(self, sheet: Sheet, down: int, across: int) -> None:
        self._sheet, self._down, self._across = sheet, down, across

    def _value(self, row: int, letter: str) -> Value | None:
        return self._sheet[row, self._column(letter)]

    def _column(self, letter: str) -> int:
        return position_of(f"{letter}1")[1] + self._across

    def _numbers(self, row: int, letters: str) -> list[str]:
        return [one for one in letters if as_number(self._value(row, one)) is not None]

    def _labelled(self, cell: str) -> list[int]:
        """The rows near its place in which a cell's label stands."""
        home = position_of(cell)[0] + self._down
        rows = range(max(home - _REACH, 1), home + _REACH + 1)
        return [r for r in rows if re.fullmatch(_LABELS[cell], key_of(self._value(r, cell[0])))]

    def _refusal(self, row: int, letter: str, fault: str) -> InputError:
        return InputError(
            f"{address((row, self._column(letter)))}: {fault}. Rows seem to have been inserted "
            "among the settings and parameters, and the labels do not tell which; delete them."
        )

    def _stray(self, row: int, letter: str, home: int) -> InputError:
        place = address((home, self._column(letter)))
        return self._refusal(
            row, letter, f"by the rest of the template, this value belongs in {place}"
        )

    def first_five(self) -> list[int]:
        """The rows that hold the template's first five."""
        in_place = [self._down + row for row in range(1, 6)]
        found = self._by_labels(in_place)
        if found is None or found == in_place:
            self._require_whole()
            return in_place
        for row in set(range(found[0], found[-1])) - set(found):
            # Cells may have been inserted in some columns only.
            for letter in self._numbers(row, _PARAMETER_COLUMNS):
                raise self._refusal(row, letter, "this number is in no row of the template")
        return found

    def _by_labels(self, in_place: list[int]) -> list[int] | None:
        """None unless the labels leave only one way to place the rows."""
        choices = []
        for row in range(1, 6):
            # A title may say "Parameters" too, so that counts only where τ12 has no label.
            cells = ["D1" if self._labelled("D1") else "A1"] if row == 1 else [f"A{row}", f"D{row}"]
            said = [set(rows) for cell in cells if (rows := self._labelled(cell))]
            choices.append(set.intersection(*said) if said else None)
        if all(rows is None or home in rows for rows, home in zip(choices, in_place, strict=True)):
            return in_place
        if choices[0] is None or choices[-1] is None:
            return None
        ways: list[list[int]] = [[]]
        for choice in choices:
            rows_open = range(1, max(choices[-1], default=0)) if choice is None else choice
            ways = [[*way, row] for way in ways for row in rows_open if not way or row > way[-1]]
            if len(ways) > _REACH**2:
                return None
        return ways[0] if len(ways) == 1 else None

    def _require_whole(self) -> None:
        for cell in ("D1", "D2", "A2", "A3", "A4", "A5"):
            home, beside = position_of(cell)[0] + self._down, chr(ord(cell[0]) + 1)
            labelled = self._labelled(cell)
            strays = [r for r in labelled if abs(r - home) < 5 and self._numbers(r, beside)]
            # With no labels, a number above the first parameter tells the same.
            is_bare = home + 1 not in self._labelled("A2")
            if cell == "D1" and (is_bare or self._value(home, beside) is None):
                strays += [r for r in range(1, home) if self._numbers(r, beside)]
            if strays and home not in labelled:
                raise self._stray(strays[0], beside, home)
        # So does a gap in the settings, with the last of them below its place.
        last = self._down + 5
        has_gap = any(self._value(row, "B") is None for row in range(last - 2, last + 1))
        if has_gap and last not in self._labelled("A5"):
            for row in range(last + 1, last + 4):
                if self._numbers(row, "B") and not self._numbers(row, "AD"):
                    raise self._stray(row, "B", last)

    def sixth(self, fifth: int, first_tie_line: int) -> int:
        """It is somewhere between the fifth and the table's three rows of headings."""
        home = fifth + 1
        rows = range(first_tie_line, first_tie_line + _REACH)
        table = next((r for r in rows if self._numbers(r, "ADM")), first_tie_line)
        below = range(home + 1, min(self._labelled("A7") or [table - 3]))
        labelled = {row for cell in ("D6", "K6", "N6") for row in self._labelled(cell)}
        if home in labelled:
            return home
        if len(found := labelled.intersection(below)) == 1:
            row = found.pop()
            for letter in self._numbers(home, _LAST_ROW_COLUMNS):
                raise self._refusal(home, letter, "this number is in no row of the template")
            return row
        filled = [row for row in below if self._numbers(row, _LAST_ROW_COLUMNS)]
        if not filled or self._numbers(home, _LAST_ROW_COLUMNS):
            return home
        is_between_labels = fifth in self._labelled("A5") and self._labelled("A7")
        ends_a_column = self._numbers(fifth, "E") and self._numbers(filled[0], "E")
        if is_between_labels and ends_a_column and len(filled) == 1:
            return filled[0]
        raise self._stray(filled[0], self._numbers(filled[0], _LAST_ROW_COLUMNS)[0], home)
