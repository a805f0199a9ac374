"""Reads values from a sheet, and keeps the account of faults and assumptions."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TypeVar

from gmcal.errors import InputError
from gmcal.files.cells.numbers import Written, ambiguity, quoted, scan, tidy
from gmcal.files.cells.sheet import Position, Sheet, Unusable, Value, address, key_of
from gmcal.validation import finding

T = TypeVar("T")

# Stands for a number whose fault is already in the log, so that it is reported once.
FAULTY = math.nan
_NOT_DETECTED = {"nd", "bdl", "bd", "tr", "trace", "traces", "notdetected", "lod", "loq"}


class Log:
    """A remark made of many places becomes one sentence."""

    def __init__(self) -> None:
        self.problems: list[str] = []
        self._assumed: dict[str, list[str]] = {}
        self._suspected: dict[str, list[str]] = {}

    def refuse(self, place: str, fault: str) -> None:
        self.problems.append(_sentence([place], fault))

    def assume(self, place: str, remark: str) -> None:
        self._assumed.setdefault(remark, []).append(place)

    def suspect(self, place: str, remark: str) -> None:
        self._suspected.setdefault(remark, []).append(place)

    @property
    def assumptions(self) -> tuple[str, ...]:
        return tuple(_sentence(places, remark) for remark, places in self._assumed.items())

    @property
    def suspicions(self) -> tuple[str, ...]:
        return tuple(_sentence(places, remark) for remark, places in self._suspected.items())

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(*dict.fromkeys(self.problems))


def _sentence(places: Iterable[str], remark: str) -> str:
    named = list(dict.fromkeys(places))
    if len(named) > 1 and all(re.fullmatch(r"Row \d+", place) for place in named):
        return f"Rows {listed([place.removeprefix('Row ') for place in named], 8)}: {remark}."
    return f"{listed(named)}: {remark}."


def listed(items: Sequence[str], most: int = 4, last: str = "and") -> str:
    """A reader's messages name fewer than a finding does."""
    return finding.listed(items, most, last)


def is_dash(value: Value | None) -> bool:
    """Printed tables mark an empty place so."""
    return isinstance(value, str) and not tidy(value).strip("- ")


def is_undetected(value: Value | None) -> bool:
    return key_of(value) in _NOT_DETECTED


def as_number(value: Value | None) -> float | None:
    """For recognising a cell; reading one goes through `Cells`."""
    if isinstance(value, str):
        written = scan(value)
        return written.value if written else None
    return float(value) if isinstance(value, float | int) else None


class Cells:
    """One sheet being read. `used` collects the cells that are gmcal's to rewrite."""

    def __init__(self, sheet: Sheet, log: Log, *, named: bool = True) -> None:
        self.sheet = sheet
        self.log = log
        self.used: set[Position] = set()
        self._prefix = f"{sheet.name}!" if named else ""

    def place(self, position: Position) -> str:
        return self._prefix + address(position)

    def span(self, row: int, columns: Sequence[int]) -> str:
        first, last = (address((row, column)) for column in (min(columns), max(columns)))
        return f"Row {row} ({self._prefix}{first}{'' if first == last else ':' + last})"

    def take(self, position: Position) -> Value | None:
        self.used.add(position)
        return self.sheet[position]

    def is_empty(self, position: Position) -> bool:
        return self.sheet[position] is None or is_dash(self.sheet[position])

    def refuse(self, position: Position, expected: str) -> float:
        value = self.sheet[position]
        if value is None:
            found = "is empty"
        elif isinstance(value, Unusable):
            found = f"holds {value.what}"
        else:
            found = f"holds {quoted(value) if isinstance(value, str) else f'{value:.10g}'}"
        self.log.refuse(self.place(position), f"expected {expected}, but the cell {found}")
        return FAULTY

    def text(self, position: Position, expected: str) -> str:
        value = self.take(position)
        if isinstance(value, Unusable):
            self.refuse(position, expected)
            return ""
        return f"{value:.15g}" if isinstance(value, float) else (value or "").strip()

    def choice(self, position: Position, options: Mapping[str, T], expected: str) -> T | None:
        """The option that the cell names, however it is spelt. The key "" allows an empty cell."""
        value = self.take(position)
        key = f"{value:g}" if isinstance(value, float) else key_of(value)
        keyed = {key_of(name): option for name, option in options.items()}
        if key not in keyed or isinstance(value, Unusable):
            self.refuse(position, expected)
        return keyed.get(key)

    def number(
        self, position: Position, expected: str, *, large: bool = False, unit: str = ""
    ) -> float | None:
        """None for an empty cell. `large` says that the quantity can run to thousands."""
        written = self.written(position, expected, large=large, units=(unit,))
        if written and written.bound:
            return self.refuse(position, expected)
        return written.value if written else None

    def required(self, position: Position, expected: str, *, large: bool = False) -> float:
        value = self.number(position, expected, large=large)
        return self.refuse(position, expected) if value is None else value

    def positive(
        self, position: Position, expected: str, *, large: bool = False, unit: str = ""
    ) -> float:
        value = self.number(position, expected, large=large, unit=unit)
        if value is None or value <= 0:
            return self.refuse(position, f"{expected}, above 0")
        return value

    def fraction(self, position: Position) -> Written | None:
        """A fraction or percentage, which may be given as a limit of detection."""
        if is_undetected(self.sheet[position]):
            self.used.add(position)
            return Written(0.0, "<")
        return self.written(position, "a fraction", units=("%",))

    def written(
        self, position: Position, expected: str, *, large: bool = False, units: Collection[str] = ()
    ) -> Written | None:
        value = self.take(position)
        if isinstance(value, float) and math.isfinite(value):
            return Written(value)
        if self.is_empty(position):
            return None
        written = scan(value) if isinstance(value, str) else None
        if written is None or written.unit.casefold() not in ("", *map(str.casefold, units)):
            return Written(self.refuse(position, expected))
        if large and written.grouped is not None:
            return self._settle_mark(position, written)
        if written.mark == ",":
            self.log.assume(self.place(position), "the comma was read as a decimal point")
        elif not (self.sheet.is_text or written.unit or written.bound):
            self.log.assume(self.place(position), "text was read as the number that it spells")
        return written

    def _settle_mark(self, position: Position, written: Written) -> Written:
        """Whether "1,234" is about one or about a thousand, by the sheet's other numbers."""
        assert written.grouped is not None
        marks, place = self.sheet.decimal_marks, self.place(position)
        if written.mark == "." and marks != {","}:
            return written
        if written.mark == "," and marks == {","}:
            self.log.assume(place, "the comma was read as a decimal point")
            return written
        if written.mark == "," and marks == {"."} and self.sheet.is_text:
            self.log.assume(place, "the comma was taken to separate thousands")
            return Written(written.grouped)
        self.log.refuse(place, f"{quoted(str(self.sheet[position]))} {ambiguity(written)}")
        return Written(FAULTY)
