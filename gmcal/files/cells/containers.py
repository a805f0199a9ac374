"""Opens a file by what it contains, not by its name: .xlsx, .xls, .ods or delimited text."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from gmcal.errors import InputError
from gmcal.files.cells.numbers import scan
from gmcal.files.cells.opendocument import NAMESPACE, opendocument_sheets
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
from gmcal.files.disk import patiently

MAX_MEGABYTES = 20
MAX_UNPACKED_MEGABYTES = 50
ZIP_SIGNATURE = b"PK\x03\x04"
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "The workbook is encrypted with a password. Save a copy without one, and open that."
_SAVE_AS = "Open it in a spreadsheet program and save it as .xlsx."
_CONTROL_ESCAPE = re.compile("_x(00[01][0-9A-F]|005[Ff]|FFF[EF]|D[89A-F][0-9A-F]{2})_")
# Strict Open XML differs, as far as cells go, only in these names.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/(main|relationships)")
_TRANSITIONAL = rb"http://schemas.openxmlformats.org/\1/2006/\2"


def read_bytes(path: Path) -> bytes:
    """The whole file, so that it is never held open against Excel."""
    try:
        if not path.is_file():
            state = "is not a file" if path.exists() else "does not exist"
            raise InputError(f"{path} {state}.")
        if path.stat().st_size > MAX_MEGABYTES * 2**20:
            raise InputError(f"{path.name} is too large: the limit is {MAX_MEGABYTES} MB.")
        content = patiently(path.read_bytes)
    except PermissionError:
        raise InputError(
            f"{path.name} is locked by another program, or you have no permission to read it."
        ) from None
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.") from None
    if not content.strip():
        raise InputError(f"{path.name} is empty.")
    if path.name.startswith("~$") and not content.startswith((ZIP_SIGNATURE, _OLE_SIGNATURE)):
        raise InputError(f"{path.name} is Excel's lock file; open the workbook beside it.")
    return content


def open_sheets(content: bytes) -> list[Sheet]:
    with _reading():
        if content.startswith(ZIP_SIGNATURE):
            parts = unpack(content)
            return _xlsx_sheets(parts) if is_xlsx(parts) else _ods_sheets(parts)
        if content.startswith(_OLE_SIGNATURE):
            return _xls_sheets(content)
        start = decode(content[:8000]).lstrip("\N{ZERO WIDTH NO-BREAK SPACE}ï»¿ \t\r\n")
        if start.startswith("<") and NAMESPACE in start:
            return opendocument_sheets(content)
        return [_text_sheet(content)]


@contextmanager
def _reading() -> Iterator[None]:
    """The libraries fail on a damaged file in every way, and warn of features we do not read."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            "The file is damaged or truncated, so it cannot be read as a workbook."
        ) from error


def _guarded(rows: Iterator[Row]) -> Iterator[Row]:
    while True:
        with _reading():
            # In batches, because the guard costs more than an empty row does.
            batch = [row for _, row in zip(range(64), rows, strict=False)]
        if not batch:
            return
        yield from batch


def unpack(content: bytes) -> dict[str, bytes]:
    """The parts of an .xlsx or .ods file."""
    with _reading(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        if any(entry.flag_bits & 1 for entry in archive.infolist()):
            raise InputError(_ENCRYPTED)
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_MEGABYTES * 2**20:
            raise InputError(
                f"The workbook is too large: the limit is {MAX_UNPACKED_MEGABYTES} MB unpacked."
            )
        return {name: archive.read(name) for name in archive.namelist()}


def pack(parts: dict[str, bytes], compression: int = zipfile.ZIP_STORED) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part, compression)
    return buffer.getvalue()


def is_xlsx(parts: dict[str, bytes]) -> bool:
    return "[Content_Types].xml" in parts and any(
        re.fullmatch(r"xl/workbook\d*\.xml", name) for name in parts
    )


def _ods_sheets(parts: dict[str, bytes]) -> list[Sheet]:
    if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
        raise InputError(_ENCRYPTED)
    if "content.xml" not in parts:
        raise InputError(f"The file is not an .xlsx workbook. {_SAVE_AS}")
    return opendocument_sheets(parts["content.xml"])


def _xlsx_sheets(parts: dict[str, bytes]) -> list[Sheet]:
    for name, part in parts.items():
        if name.endswith((".xml", ".rels")):
            parts[name] = part = _STRICT.sub(_TRANSITIONAL, part)
        # openpyxl undoes this escape in shared text alone, which would then be undone twice.
        if name == "xl/sharedStrings.xml":
            parts[name] = part.replace(b"_x005F_", b"_x005f_")
        # Where a sheet does not state its size, openpyxl reads all of it to find out.
        if name.startswith("xl/worksheets/") and b"dimension " not in part[:4096]:
            parts[name] = re.sub(
                rb"<(\w+:)?sheetData>", rb'<\1dimension ref="A1"/>\g<0>', part, count=1
            )
    content = pack(parts)

    import openpyxl

    @cache
    def book(stored_values: bool) -> Any:
        return openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=stored_values, keep_links=False
        )

    def raw_rows(name: str, stored_values: bool) -> Iterator[tuple[int, Any]]:
        sheet = book(stored_values)[name]
        sheet.reset_dimensions()
        return enumerate(sheet.iter_rows(max_row=MAX_ROWS))

    def rows(name: str) -> Iterator[Row]:
        stored = None
        for index, cells in raw_rows(name, False):
            values = [_xlsx_value(cell) for cell in cells[:MAX_COLUMNS]]
            if any(value is UNCALCULATED for value in values):
                stored = stored or raw_rows(name, True)
                results = next(row for at, row in stored if at == index)
                for column, result in enumerate(results[:MAX_COLUMNS]):
                    # A formula whose result is empty text has no value, but has that type.
                    if result.value is not None or result.data_type == "str":
                        values[column] = _xlsx_value(result)
            yield row_of(values)

    return [Sheet(sheet.title, _guarded(rows(sheet.title))) for sheet in book(False).worksheets]


def _xlsx_value(cell: Any) -> Value | None:
    value = cell.value
    if value is None:
        return None
    if cell.data_type == "f":
        return UNCALCULATED
    if cell.data_type == "e":
        return Unusable(f"the error {value}")
    if isinstance(value, str):
        return _CONTROL_ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
    if isinstance(value, bool):
        return LOGICAL
    return float(value) if isinstance(value, int | float) else DATE


def _xls_sheets(content: bytes) -> list[Sheet]:
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise InputError(_ENCRYPTED)

    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise InputError(_ENCRYPTED) from None
        raise

    def value(cell: Any) -> Value | None:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Unusable(f"the error {xlrd.error_text_from_code.get(cell.value, '')}")
        special = {xlrd.XL_CELL_DATE: DATE, xlrd.XL_CELL_BOOLEAN: LOGICAL}
        return special.get(cell.ctype, cell.value)

    def rows(index: int) -> Iterator[Row]:
        for cells in book.sheet_by_index(index).get_rows():
            yield row_of(map(value, cells))

    return [Sheet(name, _guarded(rows(index))) for index, name in enumerate(book.sheet_names())]


def decode(content: bytes) -> str:
    """Text in any Unicode encoding, or else in a Windows code page."""
    for mark, encoding in (
        (codecs.BOM_UTF32_LE, "utf-32"),
        (codecs.BOM_UTF32_BE, "utf-32"),
        (codecs.BOM_UTF16_LE, "utf-16"),
        (codecs.BOM_UTF16_BE, "utf-16"),
    ):
        if content.startswith(mark):
            return content.decode(encoding, "replace")
    start = content[:400]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros):
            return content.decode(encoding, "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        # The code pages agree on digits and signs, and only labels use anything else.
        return content.decode("cp1252", "replace")


def _text_sheet(content: bytes) -> Sheet:
    text = decode(content).rstrip("\x1a\0")
    start = text[:2000].lstrip()
    if start.startswith("<"):
        if "DataReport" in start:
            raise InputError("This is a ThermoML file: use File > Import, or `gmcal import`.")
        raise InputError(f"The file is a web page or XML, not a workbook. {_SAVE_AS}")
    if "\0" in text or start.startswith("%PDF"):
        raise InputError("The file is not a workbook: gmcal reads .xlsx, .xls, .ods and CSV.")
    text = re.sub(r"\r*\n|\r", "\n", re.sub(r'\A"?sep=."?[\r\n]{1,2}', "", text))

    def records(delimiter: str, lines: str) -> Iterator[list[str]]:
        return csv.reader(io.StringIO(lines), delimiter=delimiter, skipinitialspace=True)

    def count_numbers(delimiter: str) -> int:
        return sum(bool(scan(cell)) for row in records(delimiter, text[:6000]) for cell in row)

    delimiter = max("\t;,|", key=count_numbers)
    # A spreadsheet gives every line as many fields; a shorter last one was cut off.
    *whole, last = (line.count(delimiter) for line in text.rsplit("\n", 6)[-6:])
    if text[-1:] != "\n" and len(whole) == 5 and len(set(whole)) == 1 and 0 < last < whole[0]:
        raise InputError("The file is truncated: its last line stops part of the way through.")
    rows = (row_of(map(_text_value, record)) for record in records(delimiter, text))
    return Sheet("CSV", _guarded(rows), is_text=True)


def _text_value(text: str) -> Value:
    if re.fullmatch(r"#[¡¿]?[A-Z/0]+[!?]|#N/[AD]|#{3,}", text.strip()):
        return Unusable(f"the error {text.strip()}")
    return re.sub(r'^="(.*)"$', r"\1", text)
