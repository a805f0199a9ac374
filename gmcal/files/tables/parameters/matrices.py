"""Square matrices with the same labels along the top and down the side."""

import re
from collections.abc import Sequence

from gmcal.files.cells.sheet import MAX_COLUMNS, key_of
from gmcal.files.cells.values import as_number
from gmcal.files.tables.parameters.blocks import (
    INTERACTIONS,
    SIZES,
    Block,
    Cell,
    Entry,
    Line,
    is_prose,
    row_number,
    text_of,
)
from gmcal.files.tables.parameters.headings import Heading, heading_of, rejoined
from gmcal.files.tables.parameters.labels import label_of
from gmcal.files.tables.parameters.notes import equations_in


def read_matrices(lines: Sequence[Line], start: int) -> list[Block]:
    """The matrix whose labels are at `start`, with those under it that complete it."""
    block = Block("in matrices")
    while found := _matrix(lines, start, block):
        start += found + 1
        if start < len(lines) and _square(lines, start) is None:
            start += 1
    return [block] if block.symbols & {*INTERACTIONS} else []


def _matrix(lines: Sequence[Line], start: int, block: Block) -> int:
    """Adds it to the block, and gives its size; 0 if there is none that belongs there."""
    rows = _square(lines, start)
    if rows is None:
        return 0
    top, size = lines[start], len(rows)
    above = lines[start - 1] if start and is_prose(lines[start - 1]) else []
    keys = "".join(key_of(text_of(label)) for label, _ in rows)
    width = next(n for n in range(len(top), -1, -1) if len(_key(top[n:])) >= len(keys))
    heading = _symbol_in(top[:width]) or _symbol_in(above)
    if heading is None and equations_in(text_of(above)):
        heading = Heading("a")
    labels = [label_of(text_of(label)) for label, _ in rows]
    names = [label.component for label in labels if label]
    if heading is None or len(set(names)) < size or not _completes(block, heading, above):
        return 0
    slots = [cell.slot for cell in top[width:]]
    entries = []
    for i, (_, values) in enumerate(rows):
        if len(values) >= size - 1 and len(values) <= size:
            places = [j for j in range(size) if j != i or len(values) == size]
        elif len(slots) == size and all(cell.slot in slots for cell in values):
            places = []
        else:
            return 0
        if len(values) < size == len(slots) and all(cell.slot in slots for cell in values):
            by_slot = [slots.index(cell.slot) for cell in values]
            is_plausible = i not in by_slot or not as_number(values[by_slot.index(i)].text)
            places = by_slot if is_plausible or not places else places
        for j, cell in zip(places, values, strict=True):
            is_full = heading.symbol == "alpha" and len(values) == size
            if i == j and as_number(cell.text) not in (None, 0, 1) and not is_full:
                return 0
            pair = (names[j], names[i]) if heading.indices == "ji" else (names[i], names[j])
            # A triangle of α is often padded with zeros.
            is_padding = heading.symbol == "alpha" and as_number(cell.text) == 0
            if i != j and cell.is_number and not is_padding:
                entries.append(Entry(heading.symbol, pair, cell.position, heading.unit))
    if block.entries and above:
        block.notes.append(above)
        block.rows.add(row_number(above))
    block.entries += entries
    block.numbering += [(label.number, label.component) for label in labels if label and label[1]]
    block.rows |= {row_number(line) for line in lines[start : start + size + 1]}
    return size


def _square(lines: Sequence[Line], start: int) -> list[tuple[Line, Line]] | None:
    """Each row's label and values, if the labels spell out the end of the line at `start`."""
    top, spelt = _key(lines[start]) if start < len(lines) else "", ""
    rows = []
    for line in lines[start + 1 : start + MAX_COLUMNS]:
        width = next((n for n in range(1, len(line)) if line[n].is_value), len(line))
        key = _key(line[:width])
        spelt += key
        if not key or spelt not in top or not all(cell.is_value for cell in line[width:]):
            return None
        rows.append((line[:width], line[width:]))
        if len(rows) > 1 and top.endswith(spelt):
            return rows
    return None


def _key(cells: Sequence[Cell]) -> str:
    return "".join(key_of(cell.text) for cell in cells)


def _symbol_in(line: Line) -> Heading | None:
    """The one symbol in a corner or a caption, leaving out the α of "α = 0.2"."""
    text = re.sub(r"(?:α|alpha)\S* ?(?:=|\D{0,25}0[.,]\d)\S*", "", text_of(line))
    words = rejoined([line[0]._replace(text=word.rstrip(".,:;")) for word in text.split()])
    found = [(heading_of(word.text), word.text) for word in words]
    headings = [
        heading
        for heading, word in found
        if heading.is_parameter and heading.symbol not in SIZES
        if heading.indices or len(words) == 1 or word not in "abcdef"
    ]
    return headings[0] if headings else None


def _completes(block: Block, heading: Heading, above: Line) -> bool:
    """Otherwise it starts the set of another equation or temperature."""
    if heading.symbol in block.symbols:
        return False
    if heading.symbol not in INTERACTIONS or not block.symbols & {*INTERACTIONS}:
        return True
    is_named = bool(equations_in(text_of(above)))
    return {heading.symbol, *(block.symbols & {*INTERACTIONS})} == {"a", "b"} and (
        heading.symbol == "b" or not is_named
    )
