"""A workbook being written: which cells are gmcal's to change, and what a change would cost."""

from collections.abc import Hashable, Iterable, Sequence
from difflib import SequenceMatcher

from gmcal.files.cells.pages import Entry, Page
from gmcal.files.cells.sheet import Position, address
from gmcal.files.cells.values import Cells, as_number
from gmcal.files.workbook.editor import Editor, Look
from gmcal.files.workbook.keeping import Original


class Draft:
    """Cells that were read and are neither put nor kept are emptied at the end.

    A gentle draft leaves alone whatever reads as it should, percentages and formulas included,
    unless a formula reads a cell that has changed.
    `lost` names what of the user's had to be overwritten.
    """

    def __init__(self, original: Original | None, *, is_gentle: bool) -> None:
        self.original = original
        self.is_gentle = is_gentle and original is not None
        self.editor = Editor(original.content if original else None)
        self.lost: list[str] = []
        self._claimed: set[tuple[str, Position]] = set()

    def _old(self, sheet: str) -> Cells | None:
        read = self.original.reading.sheets_read if self.original else []
        return next((cells for cells in read if cells.sheet.name == sheet), None)

    def keep(self, sheet: str, positions: Iterable[Position]) -> None:
        self._claimed.update((sheet, position) for position in positions)

    def put(self, sheet: str, position: Position, entry: Entry, look: Look | None = None) -> None:
        """`look` applies to a new sheet only; an old one keeps its formatting."""
        self.keep(sheet, [position])
        cells, entry = self._old(sheet), None if entry == "" else entry
        if cells is None:
            if look:
                self.editor.style(sheet, position, look)
            if entry is not None:
                self.editor.set(sheet, position, entry)
            return
        old, is_ours = cells.sheet[position], position in cells.used
        is_same = old == entry or (isinstance(entry, float | int) and as_number(old) == entry)
        if (is_same and (self.is_gentle or old == entry)) or (entry is None and not is_ours):
            return
        is_users = not is_ours and old not in (None, 0)
        if is_users or (not self.is_gentle and self.editor.is_formula(sheet, position)):
            self.lost.append(f"the contents of {sheet}!{address(position)}")
        self.editor.set(sheet, position, entry)

    def put_page(self, page: Page, old: Cells | None, index: int | None = None) -> str:
        """Returns the name of the sheet that the page is on."""
        width = max(map(len, page.rows))
        sheet = old.sheet.name if old else self.editor.add_sheet(page.title, [18] * width, index)
        for row, entries in enumerate(page.rows, 1):
            for column, entry in enumerate(entries, 1):
                look: Look | None = "heading" if row == page.heading_row else None
                if row < page.heading_row and column == 1:
                    look = "label"
                self.put(sheet, (row, column), entry, look)
        return sheet

    def finish(self) -> bytes:
        read = self.original.reading.sheets_read if self.original else []
        for cells in read:
            sheet = cells.sheet.name
            stale = [
                position
                for position in cells.used
                if (sheet, position) not in self._claimed and cells.sheet[position] is not None
            ]
            for position in stale:
                self.editor.set(sheet, position, None)
            if stale:
                self.editor.remove_if_empty(sheet)
        # What is on screen must not move when a spreadsheet recalculates.
        used = {(cells.sheet.name, position) for cells in read for position in cells.used}
        return self.editor.finish(fixed=self._claimed | used)


def counterparts(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[int | None]:
    """For each new item, the index of the old one that it is, or is an edit of."""
    found: list[int | None] = [None] * len(new)
    for _, a, a_end, b, b_end in SequenceMatcher(None, old, new).get_opcodes():
        for was, now in zip(range(a, a_end), range(b, b_end), strict=False):
            found[now] = was
    return found
