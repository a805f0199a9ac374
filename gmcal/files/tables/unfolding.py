"""Undoes what a printer does to save room: columns side by side, and powers of ten."""

from dataclasses import replace

from gmcal.files.cells.numbers import decimal, scan
from gmcal.files.tables import captions
from gmcal.files.tables.blocks import Block
from gmcal.files.tables.headings import FRACTION
from gmcal.files.tables.roles import TEMPERATURE


def unfolded(block: Block) -> list[Block]:
    """A block for each table that stands beside another: each has a temperature of its own."""
    _apply_powers(block)
    columns, grid = block.columns, block.grid
    timed = [c for c, heading in block.headings.items() if heading.what == TEMPERATURE]
    above = (grid.text(row) for row in range(block.rows[0] - 3, block.rows[0]) if row in grid.rows)
    side_by_side = [t for text in above if len(t := captions.each_temperature(text)) > 1]
    temperatures = side_by_side[-1] if side_by_side and not timed else []
    count = len(temperatures or timed)
    if count < 2 or len(columns) % count or len(columns) == count:
        return [block]
    width = len(columns) // count
    groups = [columns[start : start + width] for start in range(0, len(columns), width)]
    if timed and not all(set(group) & set(timed) for group in groups):
        return [block]
    parts = []
    for index, group in enumerate(groups):
        rows = [row for row in block.rows if set(group) & set(grid.rows[row])]
        headings = {c: heading for c, heading in block.headings.items() if c in group}
        stated = dict.fromkeys(rows, temperatures[index]) if temperatures else {}
        parts.append(
            replace(block, rows=rows, only=group, headings=headings, temperatures_K=stated)
        )
    return parts


def _apply_powers(block: Block) -> None:
    """Percentages throughout are left as they are, since the reader of fractions knows them."""
    powers = {c: h.power for c, h in block.headings.items() if h.what == FRACTION}
    for column, power in powers.items() if set(powers.values()) - {0} else ():
        for cells in (block.grid.rows[row] for row in block.rows if set(powers.values()) != {2}):
            value = cells.get(column)
            written = scan(value if isinstance(value, str) else repr(value))
            if written:
                cells[column] = f"{written.bound}{decimal(written.value).scaleb(-power):f}"
