"""The sheets of an OpenDocument spreadsheet, from its XML, which is never held as a tree."""

import itertools
import re
from collections.abc import Iterator

from defusedxml.ElementTree import DefusedXMLParser

from gmcal.errors import InputError
from gmcal.files.cells.sheet import (
    DATE,
    LOGICAL,
    MAX_COLUMNS,
    MAX_ROWS,
    UNCALCULATED,
    Row,
    Sheet,
    Unusable,
    Value,
    row_of,
)

NAMESPACE = "urn:oasis:names:tc:opendocument:xmlns:"
_OFFICE, _TABLE, _TEXT = (f"{{{NAMESPACE}{name}:1.0}}" for name in ("office", "table", "text"))
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPREADSHEET, _SHEET, _ROW = f"{_OFFICE}spreadsheet", f"{_TABLE}table", f"{_TABLE}table-row"
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_GROUPS = tuple(f"{_TABLE}table-{name}" for name in ("row-group", "header-rows", "rows"))
# What each element is read for. The rest, such as comments and charts, is passed over.
_CHILDREN = {
    _SPREADSHEET: (_SHEET,),
    **dict.fromkeys((_SHEET, *_GROUPS), (_ROW, *_GROUPS)),
    _ROW: _CELLS,
}
_BREAKS = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
# A few bytes can ask for any number of these.
_MOST_SHEETS, _MOST_SPACES, _DEEPEST = 1000, 100, 200


def opendocument_sheets(xml: bytes) -> list[Sheet]:
    reader = _Reader()
    parser = DefusedXMLParser(target=reader)
    parser.feed(xml)
    parser.close()
    if not reader.sheets:
        raise InputError("The file is an OpenDocument file, but not a spreadsheet.")
    return [Sheet(name, _expanded(runs)) for name, runs in reader.sheets]


def _expanded(runs: list[tuple[Row, int]]) -> Iterator[Row]:
    for row, count in runs:
        yield from itertools.repeat(row, count)


class _Reader:
    """The parser's target. A repeated row is kept once, with its count."""

    def __init__(self) -> None:
        self.sheets: list[tuple[str, list[tuple[Row, int]]]] = []
        self._open: list[tuple[str, dict[str, str]]] = []
        self._passed_over = 0
        self._rows = 0
        self._values: list[Value | None] = []
        self._paragraphs: list[list[str]] = []

    def _is_wanted(self, tag: str) -> bool:
        parent = self._open[-1][0] if self._open else ""
        if parent in _CHILDREN:
            is_full = (
                len(self._values) >= MAX_COLUMNS
                if parent == _ROW
                else parent != _SPREADSHEET and self._rows >= MAX_ROWS
            )
            return tag in _CHILDREN[parent] and not is_full
        if parent in _CELLS:
            return tag in (f"{_TEXT}p", f"{_TEXT}h")
        return tag.startswith(_TEXT if parent.startswith(_TEXT) else _OFFICE)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) + self._passed_over > _DEEPEST:
            raise ValueError("the elements are nested too deeply")
        if self._passed_over or not self._is_wanted(tag):
            self._passed_over += 1
            return
        if tag == _SHEET:
            if len(self.sheets) == _MOST_SHEETS:
                raise InputError(f"The workbook has more than {_MOST_SHEETS:,} sheets.")
            self.sheets.append((attributes.get(f"{_TABLE}name", ""), []))
            self._rows = 0
        elif tag == _ROW:
            self._values = []
        elif tag in _CELLS:
            self._paragraphs = []
        elif self._open and self._open[-1][0] in _CELLS:
            self._paragraphs.append([])
        elif tag == f"{_TEXT}s":
            self.data(" " * _count(attributes, f"{_TEXT}c", _MOST_SPACES))
        elif tag in _BREAKS:
            self.data(_BREAKS[tag])
        self._open.append((tag, attributes))

    def data(self, text: str) -> None:
        if not self._passed_over and self._open[-1][0].startswith(_TEXT):
            self._paragraphs[-1].append(text)

    def end(self, _: str) -> None:
        if self._passed_over:
            self._passed_over -= 1
            return
        tag, attributes = self._open.pop()
        if tag in _CELLS:
            count = _count(attributes, f"{_TABLE}number-columns-repeated", MAX_COLUMNS)
            self._values += [_value(attributes, list(map("".join, self._paragraphs)))] * count
        elif tag == _ROW:
            count = _count(attributes, f"{_TABLE}number-rows-repeated", MAX_ROWS)
            self.sheets[-1][1].append((row_of(self._values), count))
            self._rows += count

    def close(self) -> None:
        """The parser calls this at the end."""


def _count(attributes: dict[str, str], key: str, most: int) -> int:
    return max(1, min(int(attributes.get(key, 1)), most))


def _value(attributes: dict[str, str], paragraphs: list[str]) -> Value | None:
    kind, text = attributes.get(f"{_OFFICE}value-type"), "\n".join(paragraphs)
    is_formula = f"{_TABLE}formula" in attributes
    # Only LibreOffice marks an error; other programs show it over a value of 0.
    looks_wrong = is_formula and re.fullmatch(r"#[A-Z/0]+[!?]|#N/A|Err:\d+", text)
    if attributes.get(_CALC_TYPE) == "error" or looks_wrong:
        return Unusable(f"the error {text}")
    if kind in ("float", "percentage", "currency"):
        stored = attributes.get(f"{_OFFICE}value")
        return float(stored) if stored else UNCALCULATED if is_formula else text
    if kind in ("date", "time"):
        return DATE
    if kind == "boolean":
        return LOGICAL
    if is_formula and kind is None and not paragraphs:
        return UNCALCULATED
    return attributes.get(f"{_OFFICE}string-value") or text
