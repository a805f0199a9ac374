"""A worksheet's XML, cut into rows and cells so that only those that change are written anew.

It is handled as text, since a tree of a large sheet takes gigabytes. `survival` has a real parser
confirm the result.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple
from xml.sax.saxutils import escape

from openpyxl.formula.translate import Translator
from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter, range_boundaries

from gmcal.files.cells.pages import Entry
from gmcal.files.cells.sheet import Position

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
# What XML cannot hold is written as _x0001_, and so the start of such a code is as well.
_ESCAPED = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    def covers(self, position: Position) -> bool:
        return self.top <= position[0] <= self.bottom and self.left <= position[1] <= self.right


def area_of(cells: str) -> Area:
    """Of "B3", "$A$1:C9", "A:C" or "2:5". Anything else is a `ValueError`."""
    left, top, right, bottom = range_boundaries(cells)
    rows = sorted((top or 1, bottom or LAST_ROW))
    columns = sorted((left or 1, right or LAST_COLUMN))
    return Area(rows[0], columns[0], rows[1], columns[1])


def name_of(position: Position) -> str:
    return f"{get_column_letter(position[1])}{position[0]}"


@dataclass(frozen=True)
class Formula:
    """An array formula fills several `cells`, and the first holds it. `text` is None if unknown."""

    text: str | None
    cells: tuple[Position, ...]
    is_shared: bool = False


def _element(tag: str) -> re.Pattern[str]:
    start = rf"<(?P<prefix>(?:[\w.-]+:)?){tag}(?P<attributes>\s[^>]*?)?"
    return re.compile(rf"{start}(?:/>|>(?P<body>.*?)</(?P=prefix){tag}\s*>)", re.DOTALL)


_DATA, _ROW, _CELL, _FORMULA, _VALUE, _MERGES, _MERGE, _DIMENSION = map(
    _element, ("sheetData", "row", "c", "f", "v", "mergeCells", "mergeCell", "dimension")
)
_ATTRIBUTE = re.compile(r"""([\w:.-]+)\s*=\s*("[^"]*"|'[^']*')""")
_ANY_FORMULA = re.compile(r"<(?:[\w.-]+:)?f[\s/>]")


@dataclass
class _Node:
    """A row or a cell. Both fields are XML as it stands in the file."""

    attributes: str = ""
    body: str = ""

    @classmethod
    def of(cls, match: re.Match[str]) -> "_Node":
        return cls(match["attributes"] or "", match["body"] or "")

    def get(self, key: str) -> str:
        return next((v[1:-1] for k, v in _ATTRIBUTE.findall(self.attributes) if k == key), "")

    def put(self, **changes: str) -> None:
        """An empty value takes the attribute away."""
        found = dict(_ATTRIBUTE.findall(self.attributes))
        found |= {key: value and f'"{value}"' for key, value in changes.items()}
        self.attributes = "".join(f" {key}={value}" for key, value in found.items() if value)

    def xml(self, tag: str) -> str:
        return f"<{tag}{self.attributes}" + (f">{self.body}</{tag}>" if self.body else "/>")


class Worksheet:
    """`touched` has every cell that is no longer as it was in the file."""

    def __init__(self, content: bytes) -> None:
        xml = content.decode()
        (data,) = _DATA.finditer(xml)
        self._head, self._tail = xml[: data.start()], xml[data.end() :]
        self._prefix = data["prefix"]
        self._rows: dict[int, _Node] = {}
        self._cells: dict[int, dict[int, _Node]] = {}
        self.touched: set[Position] = set()
        number = 0
        for row in map(_Node.of, _ROW.finditer(data["body"] or "")):
            number = int(row.get("r") or number + 1)
            self._rows[number] = row
        merges = _MERGE.finditer(self._tail)
        self._merges = {one[0]: area_of(_Node.of(one).get("ref")) for one in merges}
        self.formulas = {formula.cells[0]: formula for formula in self._find_formulas()}
        self._owners = {cell: one for one in self.formulas.values() for cell in one.cells}

    def _row(self, number: int) -> dict[int, _Node]:
        if number not in self._cells:
            cells: dict[int, _Node] = {}
            column = 0
            for cell in map(_Node.of, _CELL.finditer(self._rows.get(number, _Node()).body)):
                if name := cell.get("r"):
                    column = coordinate_to_tuple(name)[1]
                else:
                    column += 1
                    cell.put(r=name_of((number, column)))
                cells[column] = cell
            self._cells[number] = cells
        return self._cells[number]

    def _touch(self, position: Position) -> _Node:
        self.touched.add(position)
        self._rows.setdefault(position[0], _Node())
        return self._row(position[0]).setdefault(position[1], _Node(f' r="{name_of(position)}"'))

    def _find_formulas(self) -> Iterator[Formula]:
        shared: dict[str, Translator] = {}
        for row in (n for n, node in self._rows.items() if _ANY_FORMULA.search(node.body)):
            for column, cell in self._row(row).items():
                if not (match := _FORMULA.search(cell.body)):
                    continue
                node, at = _Node.of(match), (row, column)
                kind, text = node.get("t"), html.unescape(node.body)
                if kind == "shared":
                    if text:
                        shared[node.get("si")] = Translator(f"={text}", name_of(at))
                    moved = shared[node.get("si")].translate_formula(name_of(at))
                    yield Formula(moved[1:], (at,), is_shared=True)
                elif kind in ("array", "dataTable"):
                    area = area_of(node.get("ref") or name_of(at))
                    rows = [n for n in self._rows if area.top <= n <= area.bottom]
                    filled = [(n, c) for n in rows for c in self._row(n) if area.covers((n, c))]
                    yield Formula(text or None, tuple(dict.fromkeys([at, *filled])))
                elif text:
                    yield Formula(text, (at,))

    def formula_at(self, position: Position) -> Formula | None:
        return self._owners.get(position)

    @property
    def is_empty(self) -> bool:
        return not any(cell.body for row in self._rows for cell in self._row(row).values())

    def style_at(self, position: Position) -> int:
        return int(self._row(position[0]).get(position[1], _Node()).get("s") or 0)

    def set_style(self, position: Position, style: int) -> None:
        if style != self.style_at(position):
            self._touch(position).put(s=str(style))

    def set(self, position: Position, entry: Entry) -> None:
        if formula := self.formula_at(position):
            self.keep_value_only(formula)
        cell, prefix = self._touch(position), self._prefix
        cell.put(t="inlineStr" if isinstance(entry, str) else "", cm="", vm="")
        if entry is None:
            cell.body = ""
            return
        if isinstance(entry, str):
            cell.body = self._inline(escape(_ESCAPED.sub(lambda m: f"_x{ord(m[0]):04X}_", entry)))
        else:
            number = entry if isinstance(entry, int) else float(entry)
            cell.body = f"<{prefix}v>{number!r}</{prefix}v>"
        # A merged cell shows only its first.
        self._merges = {
            xml: area
            for xml, area in self._merges.items()
            if position == area[:2] or not area.covers(position)
        }

    def _inline(self, xml: str) -> str:
        prefix = self._prefix
        return f'<{prefix}is><{prefix}t xml:space="preserve">{xml}</{prefix}t></{prefix}is>'

    def keep_value_only(self, formula: Formula) -> None:
        if formula.is_shared:
            self._unshare()
        del self.formulas[formula.cells[0]]
        for position in formula.cells:
            self._owners.pop(position, None)
            cell = self._touch(position)
            cell.body = _FORMULA.sub("", cell.body)
            cell.put(cm="")
            if cell.get("t") == "str":
                text = (value := _VALUE.search(cell.body)) and value["body"]
                cell.put(t="inlineStr" if text else "")
                cell.body = self._inline(text) if text else ""

    def _unshare(self) -> None:
        """A formula that was filled down is written only in its first cell, which may now go."""
        for at, formula in self.formulas.items():
            if formula.is_shared:
                cell = self._touch(at)
                own = _Node(body=escape(formula.text or "")).xml(f"{self._prefix}f")
                cell.body = own + _FORMULA.sub("", cell.body)
                self.formulas[at] = self._owners[at] = Formula(formula.text, formula.cells)

    def forget_value(self, formula: Formula) -> None:
        """Every spreadsheet works out a formula that has no stored value."""
        for cell in map(self._touch, formula.cells):
            cell.body = "".join(match[0] for match in _FORMULA.finditer(cell.body))
            cell.put(t="", vm="")

    def finish(self) -> bytes:
        prefix = self._prefix
        for number in {row for row, _ in self.touched}:
            row, cells = self._rows[number], sorted(self._cells[number].items())
            row.body = "".join(c.xml(f"{prefix}c") for _, c in cells) + _CELL.sub("", row.body)
            row.put(spans="")
        for number, row in self._rows.items():
            if not row.get("r"):
                row.put(r=str(number))
        rows = "".join(row.xml(f"{prefix}row") for _, row in sorted(self._rows.items()))
        head = _DIMENSION.sub(self._dimension, self._head)
        tail = _MERGES.sub(self._merged, self._tail)
        return (head + _Node(body=rows).xml(f"{prefix}sheetData") + tail).encode()

    def _dimension(self, old: re.Match[str]) -> str:
        area = area_of(_Node.of(old).get("ref"))
        rows, columns = zip(area[:2], area[2:], *self.touched, strict=True)
        first, last = name_of((min(rows), min(columns))), name_of((max(rows), max(columns)))
        return f'<{self._prefix}dimension ref="{first}:{last}"/>'

    def _merged(self, _: re.Match[str]) -> str:
        node = _Node(f' count="{len(self._merges)}"', "".join(self._merges))
        return node.xml(f"{self._prefix}mergeCells") if self._merges else ""
