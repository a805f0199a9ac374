"""Changes cells of an .xlsx workbook and leaves the rest as it was."""

import io
import re
import zipfile
from collections.abc import Collection
from xml.sax.saxutils import escape

import openpyxl

from gmcal.errors import InputError
from gmcal.files.cells.containers import pack, unpack
from gmcal.files.cells.pages import Entry
from gmcal.files.cells.sheet import Position
from gmcal.files.xlsx.book import Book
from gmcal.files.xlsx.dependents import Place, reached
from gmcal.files.xlsx.package import CannotEdit, Package, links_part
from gmcal.files.xlsx.styles import Look as Look
from gmcal.files.xlsx.styles import Styles
from gmcal.files.xlsx.survival import drop_unknown, require_survival
from gmcal.files.xlsx.worksheet import Worksheet, name_of

# In the 16-bit units in which Excel counts.
_LONGEST_TEXT = 32_767


class Editor:
    """`dropped` names what the result lacks, and `fixed` the formulas that became their values."""

    def __init__(self, original: bytes | None) -> None:
        self._before = unpack(original or _blank())
        self._package = package = Package(self._before)
        self.dropped = drop_unknown(package)
        self.fixed: list[str] = []
        self._book = Book(package)
        self._placeholders = [] if original else self._book.sheet_names
        styles = package.targets(self._book.part, "styles")
        self._styles = Styles(package.root(styles[0])) if styles else None
        self._sheets: dict[str, Worksheet] = {}
        self._changed: set[Place] = set()
        self._emptied: list[str] = []
        self._removed = self._before.keys() - package.parts.keys()

    def _sheet(self, name: str) -> Worksheet:
        if name not in self._sheets:
            self._sheets[name] = Worksheet(self._package.parts[self._book.worksheets[name].target])
        return self._sheets[name]

    def add_sheet(self, title: str, widths: list[float], index: int | None = None) -> str:
        """Returns the name that the sheet got, which no other has."""
        taken = {name.casefold() for name in self._book.sheet_names}
        names = (title, *(f"{title} ({number})" for number in range(2, len(taken) + 3)))
        name = next(name for name in names if name.casefold() not in taken)
        self._book.add_sheet(name, widths, index)
        while self._placeholders:
            self._remove(self._placeholders.pop())
        return name

    def index_of(self, sheet: str) -> int:
        return self._book.sheet_names.index(sheet)

    def remove_if_empty(self, sheet: str) -> None:
        """At the end, unless something is attached to it or refers to it."""
        self._emptied.append(sheet)

    def is_formula(self, sheet: str, position: Position) -> bool:
        return self._sheet(sheet).formula_at(position) is not None

    def set(self, sheet: str, position: Position, entry: Entry) -> None:
        page = self._sheet(sheet)
        if isinstance(entry, str):
            _require_storable(entry)
        if (formula := page.formula_at(position)) and len(formula.cells) > 1:
            self.fixed += [f"{sheet}!{name_of(at)}" for at in formula.cells if at != position]
        page.set(position, entry)
        self._changed.add((sheet, position))
        if self._styles and entry is not None:
            if not isinstance(entry, str):
                page.set_style(position, self._styles.for_number(page.style_at(position)))
            elif entry.startswith(("=", "+", "-", "@", "#")):
                page.set_style(position, self._styles.for_text(page.style_at(position)))

    def style(self, sheet: str, position: Position, look: Look) -> None:
        if self._styles:
            self._sheet(sheet).set_style(position, self._styles.of_look(look))

    def finish(self, fixed: Collection[Place] = ()) -> bytes:
        """The file's content. The cells that are `fixed` keep their values when it is recalculated.

        The editor cannot be used afterwards.
        """
        self._require_table_headings()
        self._settle_formulas(fixed)
        links = self._book.worksheets
        touched = {}
        for name, sheet in self._sheets.items():
            if sheet.touched:
                self._package.parts[links[name].target] = sheet.finish()
                touched[links[name].target] = sheet.touched
        for name in self._emptied:
            if self._sheet(name).is_empty and not self._is_needed(name):
                self._remove(name)
        if self._changed:
            self._removed.update(self._package.targets(self._book.part, "calcChain"))
            self._book.recalculate_on_opening()
        parts = self._package.finish()
        require_survival(self._before, parts, touched, self._removed)
        return pack(parts, zipfile.ZIP_DEFLATED)

    def _require_table_headings(self) -> None:
        """A table has its own copy of them, and Excel calls the file corrupt if the two differ."""
        for name, sheet, area, is_headed in self._book.tables():
            cells = ((sheet, (area.top, column)) for column in range(area.left, area.right + 1))
            if is_headed and not self._changed.isdisjoint(cells):
                raise CannotEdit(f"the table {name}")

    def _settle_formulas(self, fixed: Collection[Place]) -> None:
        """No stored value may differ from what a spreadsheet would work out."""
        formulas = {
            name: list(self._sheet(name).formulas.values())
            for name, link in self._book.worksheets.items()
            if re.search(rb"[<:]f[\s/>]", self._package.parts[link.target])
        }
        for name, formula in reached(self._book, formulas, self._changed, fixed):
            sheet = self._sheet(name)
            if any((name, position) in fixed for position in formula.cells):
                sheet.keep_value_only(sheet.formulas[formula.cells[0]])
                self.fixed += [f"{name}!{name_of(position)}" for position in formula.cells]
            else:
                sheet.forget_value(formula)

    def _is_needed(self, sheet: str) -> bool:
        parts, own = self._package.parts, self._book.worksheets[sheet].target
        if links_part(own) in parts or self._book.has_names_on(sheet):
            return True
        # As in Name!A1, 'My name'!A1, Name:Other!A1, or a pivot table's source.
        name = re.sub("'+", "(?:'|&apos;)+", re.escape(escape(sheet)))
        cited = re.compile(f'{name}(?:\'|&apos;)?!|{name}:[^<!]*!|sheet="{name}"'.encode(), re.I)
        return any(cited.search(content) for part, content in parts.items() if part != own)

    def _remove(self, sheet: str) -> None:
        self._removed.add(self._book.worksheets[sheet].target)
        self._book.remove_sheet(sheet)


def _blank() -> bytes:
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.properties.creator = "gmcal"
    book.save(buffer)
    return buffer.getvalue()


def _require_storable(text: str) -> None:
    start = repr(text[:30] + "…" * (len(text) > 30))
    if half := re.search("[\ud800-\udfff]", text):
        raise InputError(
            f"The text {start} cannot be saved: it holds U+{ord(half[0]):04X}, which is not a "
            "character. Type it again."
        )
    if (length := len(text.encode("utf-16-le")) // 2) > _LONGEST_TEXT:
        raise InputError(
            f"The text {start} cannot be saved: it has {length:,} characters, and a cell holds "
            f"{_LONGEST_TEXT:,}."
        )
