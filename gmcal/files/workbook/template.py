"""Finds the template: on which sheet it is, and how far it has been moved."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from gmcal.errors import InputError
from gmcal.files.cells.sheet import Position, Sheet, address, key_of, position_of
from gmcal.files.cells.tie_lines import Columns
from gmcal.files.cells.values import Log, as_number, listed
from gmcal.models import equations

SHEET_NAME = "Example"
BINARY_WORDS = ("binary", "binario", "binaria", "binaire")
_SEARCHED_ROWS = 60
_FIRST_FRACTION = "[xw]1(?![0-9]).*"
# What the labels look like, in `key_of` form, and where they belong.
_LANDMARKS = {
    "A2": "p|p(res[a-z]*)?(in)?(atm|bar|kpa).*|pressure|presion",
    "A3": "t|ta?(o?c|k)|temp(?!late).*",
    "A4": "(n[a-z]{0,9})?(tielines?|rectas).*",
    "A5": "model.{0,12}",
    "D1": "(t|tau|τ|a)12k?|param1",
    "D2": "(t|tau|τ|a)21k?|param2",
    "A7": "experimentaldata",
    "G7": "calculateddata",
}


@dataclass(frozen=True)
class Template:
    sheet: Sheet
    shift: Position = (0, 0)
    first_row: int = 10

    def at(self, cell: str) -> Position:
        """Where a cell of the standard template is on this sheet."""
        row, column = position_of(cell)
        down = self.shift[0] if row < 7 else self.first_row - 10
        return row + down, column + self.shift[1]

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
        raise InputError(
            "No sheet holds the GMcal template: expected the temperature (or BINARY) in B3, "
            "the model in B5, the parameters from E1 and the tie-lines from A10."
        )
    _require_whole(template)
    if template.sheet not in named and not template.sheet.is_text:
        log.assume(f"Sheet {template.sheet.name!r}", "taken for the template")
    if template.shift != (0, 0):
        log.assume(address(template.at("A1")), "by its labels, the template starts here")
    if template.first_row != 10 + template.shift[0]:
        log.assume(f"Row {template.first_row}", "by their headings, the tie-lines start here")
    return template


def _require_whole(template: Template) -> None:
    """A row put in among the first six moves some of the settings and not the others."""
    sheet = template.sheet

    def is_labelled(cell: str, row: int) -> bool:
        return bool(re.fullmatch(_LANDMARKS[cell], key_of(sheet[row, template.at(cell)[1]])))

    for cell in ("D1", "D2", "A2", "A3", "A4", "A5"):
        row, column = template.at(cell)
        strays = [r for r in range(max(row - 4, 1), row + 5) if is_labelled(cell, r)]
        strays = [r for r in strays if as_number(sheet[r, column + 1]) is not None]
        # With no labels, a number above the first parameter's empty cell tells the same.
        if cell == "D1" and sheet[row, column + 1] is None:
            strays += [r for r in range(1, row) if as_number(sheet[r, column + 1]) is not None]
        if strays and not is_labelled(cell, row):
            raise InputError(
                f"{address((strays[0], column + 1))}: by the rest of the template, this value "
                f"belongs in {address((row, column + 1))}. Rows seem to have been inserted among "
                "the settings and parameters; delete them."
            )


def _locate(sheet: Sheet, *, is_named: bool) -> Template | None:
    """Each label votes for the shift that would put it in its place."""
    votes: Counter[Position] = Counter()
    for row in range(1, _SEARCHED_ROWS):
        for column, value in sheet.row(row).items():
            key = key_of(value)
            for cell, pattern in _LANDMARKS.items():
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
