"""Changes cells of an .xlsx workbook and leaves the rest as it was."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal, TypeAlias
from xml.sax.saxutils import escape

import openpyxl
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

from gmcal.files.cells.containers import pack, unpack
from gmcal.files.cells.pages import Entry
from gmcal.files.cells.sheet import Position

Look: TypeAlias = Literal["label", "heading", "input", "text", "note"]

_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_FORMULA_CELL = re.compile(
    r'<c r="(?P<at>\w+)"(?P<attributes>[^>]*)>'
    r"(?P<formula><f[^>]*/>|<f[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)"
)
_LOOKS: dict[Look, dict[str, Any]] = {
    "label": {"font": Font(name="Calibri", size=11, bold=True)},
    "heading": {
        "font": Font(name="Calibri", size=11, bold=True),
        "fill": PatternFill("solid", fgColor="DDE6F0"),
        "alignment": Alignment(horizontal="center", vertical="center", wrap_text=True),
    },
    "input": {
        "fill": PatternFill("solid", fgColor="FFF8DC"),
        "alignment": Alignment(horizontal="right"),
    },
    "text": {"alignment": Alignment(horizontal="left", vertical="top", wrap_text=True)},
    "note": {"font": Font(name="Calibri", size=11, italic=True, color="595959")},
}


@contextmanager
def _quietly() -> Iterator[None]:
    """openpyxl warns of what it drops; `keeping.lost_features` tells the user instead."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        yield


class Editor:
    def __init__(self, original: bytes | None) -> None:
        self._original = original
        with _quietly():
            self._book: Any = (
                openpyxl.load_workbook(io.BytesIO(original), rich_text=True)
                if original
                else openpyxl.Workbook()
            )
        if not original:
            self._book.remove(self._book.worksheets[0])
            self._book.properties.creator = "gmcal"
        self._book.template = False

    def add_sheet(self, title: str, widths: list[float], index: int | None = None) -> str:
        """Returns the name that the sheet got, which no other has."""
        taken = {name.casefold() for name in self._book.sheetnames}
        names = (title, *(f"{title} ({number})" for number in range(2, len(taken) + 3)))
        name = next(name for name in names if name.casefold() not in taken)
        sheet = self._book.create_sheet(name, index)
        for column, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        return name

    def index_of(self, sheet: str) -> int:
        return int(self._book.sheetnames.index(sheet))

    def remove_if_empty(self, sheet: str) -> None:
        if not any(cell.value is not None or cell.comment for cell in _cells(self._book[sheet])):
            self._book.remove(self._book[sheet])

    def is_formula(self, sheet: str, position: Position) -> bool:
        return bool(self._book[sheet].cell(*position).data_type == "f")

    def set(self, sheet: str, position: Position, entry: Entry) -> None:
        page = self._book[sheet]
        for merged in list(page.merged_cells.ranges):
            if position != (merged.min_row, merged.min_col) and _covers(merged, position):
                page.unmerge_cells(str(merged))
        cell = page.cell(*position)
        if isinstance(entry, str):
            cell.value = _NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", entry)
            # Text stays text though it looks like a formula or an error, even once it is edited.
            if cell.data_type != "s" or entry.startswith(("=", "+", "-", "@")):
                cell.data_type, cell.quotePrefix = "s", True
        else:
            cell.value = entry
            if cell.is_date and entry is not None:
                cell.number_format = "General"

    def style(self, sheet: str, position: Position, look: Look) -> None:
        cell = self._book[sheet].cell(*position)
        for name, setting in _LOOKS[look].items():
            setattr(cell, name, setting)

    def finish(self) -> bytes:
        """The file's content. The editor cannot be used afterwards."""
        for sheet in self._book.worksheets:
            for cell in _cells(sheet):
                if isinstance(cell.value, float) and not cell.is_date:
                    # openpyxl would round a float to 16 digits, but passes text through.
                    cell.value = repr(float(cell.value))
                    cell.data_type = "n"
        self._book.calculation = self._book.calculation or openpyxl.Workbook().calculation
        self._book.calculation.fullCalcOnLoad = True
        buffer = io.BytesIO()
        with _quietly():
            self._book.save(buffer)
        parts = unpack(buffer.getvalue())
        self._restore_stored_values(parts)
        return pack(parts, zipfile.ZIP_DEFLATED)

    def _restore_stored_values(self, parts: dict[str, bytes]) -> None:
        """openpyxl writes formulas without their values, and only Excel would supply them."""
        stored = None
        for sheet in self._book.worksheets:
            part = sheet.path.lstrip("/")
            if self._original and b"<f" in parts[part]:
                with _quietly():
                    original = io.BytesIO(self._original)
                    stored = stored or openpyxl.load_workbook(original, data_only=True)
                if sheet.title in stored:
                    parts[part] = _with_values(parts[part].decode(), stored[sheet.title]).encode()


def _cells(sheet: Any) -> list[Any]:
    """Those that exist. The public iterators would create every cell up to a stray one."""
    return list(sheet._cells.values())


def _covers(cells: Any, position: Position) -> bool:
    row, column = position
    return bool(cells.min_row <= row <= cells.max_row and cells.min_col <= column <= cells.max_col)


def _with_values(xml: str, stored: Any) -> str:
    def fill(match: re.Match[str]) -> str:
        cell = stored[match["at"]]
        value, kind = cell.value, {"s": "str", "d": "n"}.get(cell.data_type, cell.data_type)
        if value is None and kind != "str":
            return match[0]
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            value = to_excel(value, stored.parent.epoch)  # type: ignore[no-untyped-call]
        text = "" if value is None else escape(str(int(value) if kind == "b" else value))
        attributes = re.sub(r' t="\w+"', "", match["attributes"])
        return f'<c r="{match["at"]}"{attributes} t="{kind}">{match["formula"]}<v>{text}</v>'

    return _FORMULA_CELL.sub(fill, xml)
