"""Finds the template: on which sheet it is, and how far it has been moved."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gmcal.errors import InputError
from gmcal.files.cells.sheet import Position, Sheet, address, key_of, position_of
from gmcal.files.cells.tie_lines import Columns
from gmcal.files.cells.values import Log, as_number, listed
from gmcal.files.workbook.inserted_rows import LANDMARKS, Block
from gmcal.models import equations

SHEET_NAME = "Example"
BINARY_WORDS = ("binary", "binario", "binaria", "binaire")
_SEARCHED_ROWS = 60
_FIRST_FRACTION = "[xw]1(?![0-9]).*"


@dataclass(frozen=True)
class Template:
    """`inserted` counts, for each of the first six rows, those put in between it and the first."""

    sheet: Sheet
    shift: Position = (0, 0)
    first_row: int = 10
    inserted: tuple[int, ...] = (0,) * 6

    def at(self, cell: str) -> Position:
        """Where a cell of the standard template is on this sheet."""
        row, column = position_of(cell)
        down = self.shift[0] + self.inserted[row - 1] if row < 7 else self.first_row - 10
        return row + down, column + self.shift[1]

    def cell_at(self, position: Position) -> str | None:
        """The cell of the standard template that is here, if it is one above the tie-lines."""
        rows = [row for row in range(1, 10) if self.at(f"A{row}")[0] == position[0]]
        column = position[1] - self.shift[1]
        return address((rows[0], column)) if rows and 0 < column < 26 else None

    def columns(self, size: int) -> Columns:
        return Columns.side_by_side(size, 1 + self.shift[1])

    @property
    def is_binary(self) -> bool:
        return key_of(self.sheet[self.at("B3")]).startswith(BINARY_WORDS)

    @property
    def is_filled_in(self) -> bool:
        return any(as_number(self.sheet[self.at(cell)]) for cell in ("E1", "E2", "A10", "B10"))

    @property
    def settings_in_place(self) -> int:
        """How many of the temperature, the model and two parameters are where they belong."""
        model = self.sheet[self.at("B5")]
        is_named = key_of(model).startswith(tuple(map(key_of, equations())))
        return sum(
            (
                self.is_binary or as_number(self.sheet[self.at("B3")]) is not None,
                is_named or (as_number(model) or 0) in range(1, 100),
                all(as_number(self.sheet[self.at(cell)]) is not None for cell in ("E1", "E2")),
            )
        )


class NoTemplate(InputError):
    """The file may yet be a plain table."""


def find_template(sheets: Sequence[Sheet], log: Log) -> Template:
    named = [sheet for sheet in sheets if key_of(sheet.name) == key_of(SHEET_NAME)]
    template = _locate(named[0], is_named=True) if named else None
    if template is None or not template.is_filled_in:
        found = [one for sheet in sheets if (one := _locate(sheet, is_named=sheet in named))]
        filled = [one for one in found if one.is_filled_in]
        if len(filled) > 1:
            raise InputError(
                f"The sheets {listed([repr(one.sheet.name) for one in filled])} each hold the "
                f"template. Name the one to be read {SHEET_NAME!r}."
            )
        if template is None or not (template.settings_in_place or len(sheets) == 1):
            template = next(iter(filled + found), None)
    if template is None and named:
        template = Template(named[0])
    if template is None:
        raise NoTemplate(
            "No sheet holds the GMcal template: expected the temperature (or BINARY) in B3, "
            "the model in B5, the parameters from E1 and the tie-lines from A10."
        )
    template = _with_inserted_rows(template)
    if template.sheet not in named and not template.sheet.is_text:
        log.assume(f"Sheet {template.sheet.name!r}", "taken for the template")
    if template.shift != (0, 0):
        log.assume(address(template.at("A1")), "by its labels, the template starts here")
    rows = [template.at(f"A{row}")[0] for row in range(1, 7)]
    for row in sorted(set(range(rows[0], rows[-1])) - set(rows)):
        log.assume(f"Row {row}", "by the labels, inserted among the settings, and so not read")
    if template.first_row != 10 + template.shift[0] + template.inserted[-1]:
        log.assume(f"Row {template.first_row}", "by their headings, the tie-lines start here")
    return template


def _with_inserted_rows(template: Template) -> Template:
    """A row put in among the first six moves some of the settings and not the others."""
    sheet, across = template.sheet, template.shift[1]
    block = Block(sheet, *template.shift)
    rows = block.first_five()
    rows.append(block.sixth(rows[-1], _first_row(sheet, (rows[-1] - 5, across))))
    return replace(
        template,
        shift=(rows[0] - 1, across),
        first_row=_first_row(sheet, (rows[-1] - 6, across)),
        inserted=tuple(row - rows[0] - index for index, row in enumerate(rows)),
    )


def _locate(sheet: Sheet, *, is_named: bool) -> Template | None:
    """Each label votes for the shift that would put it in its place."""
    votes: Counter[Position] = Counter()
    for row in range(1, _SEARCHED_ROWS):
        for column, value in sheet.row(row).items():
            key = key_of(value)
            for cell, pattern in LANDMARKS.items():
                home = position_of(cell)
                if key and row >= home[0] and column >= home[1] and re.fullmatch(pattern, key):
                    votes[row - home[0], column - home[1]] += 1
            if key in BINARY_WORDS and row >= 3 and column >= 2:
                votes[row - 3, column - 2] += 1

    def evidence(shift: Position) -> int:
        return votes[shift] + Template(sheet, shift, 10 + shift[0]).settings_in_place

    shift = max([(0, 0), *votes], key=evidence)
    if evidence(shift) < (2 if is_named or sheet.is_text else 3):
        return None
    return Template(sheet, shift, _first_row(sheet, shift))


def _first_row(sheet: Sheet, shift: Position) -> int:
    """Below the headings x1, x2, x3, in case rows were added or removed above them."""
    down, across = shift
    for row in range(down + 7, down + 20):
        labels = (key_of(sheet[row, across + column]) for column in (1, 4))
        if all(re.fullmatch(_FIRST_FRACTION, label) for label in labels):
            return row + 1
        if all(as_number(sheet[row, across + column]) is not None for column in (1, 2, 4, 5)):
            return min(row, down + 10)
    return down + 10
