"""Parameters listed by name, as in "τ12 = 1.2", and small tables of r and q."""

import re
from collections.abc import Sequence

from gmcal.files.tables.parameters.blocks import SIZES, Block, Entry, Line, row_number, text_of
from gmcal.files.tables.parameters.headings import heading_of, rejoined, unit_named
from gmcal.files.tables.parameters.labels import label_of

# Four components have six pairs, each with an a, a b and an α.
_MOST_ONE_WAY = 18


def read_list(lines: Sequence[Line], start: int) -> list[Block]:
    block = Block("listed by name")
    for line in (lines[n] for n in range(start, len(lines))):
        entries = named_values(line)
        # One line said over and over would be read again from each of its rows.
        is_stuck = len(block.rows) > _MOST_ONE_WAY and not block.has_both_ways
        if not entries or is_stuck:
            break
        block.entries += entries
        block.rows.add(row_number(line))
    return [block] if block.has_both_ways else []


def named_values(line: Line) -> list[Entry]:
    """Nothing unless the whole line is understood, since "1,2" may have been cut at its comma."""
    words: Line = []
    for cell in line:
        parts = [cell.text] if cell.is_number else re.split(r"[=:;\s]+|,(?= |$)", cell.text)
        words += [cell._replace(text=part) for part in parts if part and part != "and"]
    whole = {cell.position: cell.text for cell in line}
    entries = []
    while words:
        end = next((n for n, word in enumerate(words) if word.is_number), 0)
        heading = heading_of(text_of(words[:end]))
        is_general = heading.symbol == "alpha" and not heading.indices.isdigit()
        if not heading.is_parameter or not (heading.indices.isdigit() or is_general):
            return []
        number, words = words[end], words[end + 1 :]
        unit: Line = []
        while words and not words[0].is_number and not heading_of(words[0].text).is_parameter:
            unit.append(words.pop(0))
        units = {heading.unit, unit_named(text_of(unit))} - {""}
        components = ("", "") if is_general else tuple(heading.indices)
        text = None if whole[number.position] == number.text else number.text
        own = units.pop() if len(units) == 1 else "?" * bool(units)
        entries.append(Entry(heading.symbol, components, number.position, own, text))
    return entries


def read_sizes(lines: Sequence[Line], start: int) -> list[Block]:
    """A row for each component under the headings r and q, or a list of r1, q1 and so on."""
    block = Block("sizes")
    listed = named_values(lines[start])
    if listed and all(entry.symbol in SIZES for entry in listed):
        return [Block("sizes", {row_number(lines[start])}, listed)]
    symbols = [heading_of(cell.text).symbol for cell in rejoined(lines[start])]
    is_single = symbols[:2] in (["component", "v"], ["component", "F"])
    if not ({"r", "q"} <= {*symbols} or is_single):
        return []
    # Counted from the right, as a name may take several cells.
    symbols = symbols[next(n for n, symbol in enumerate(symbols) if symbol in SIZES) :]
    for line in (lines[n] for n in range(start + 1, len(lines))):
        name, values = line[: -len(symbols)], line[-len(symbols) :]
        label = label_of(text_of([c for c in name if not c.is_number] or name[:1]))
        if not label or not all(cell.is_value for cell in values):
            break
        block.rows |= {row_number(lines[start]), row_number(line)}
        block.entries += [
            Entry(symbol, (label.component,), cell.position)
            for symbol, cell in zip(symbols, values, strict=True)
            if symbol in SIZES and cell.is_number
        ]
    return [block] if block.entries else []
