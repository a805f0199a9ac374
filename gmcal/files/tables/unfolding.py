"""Undoes what a printer does to save room: columns side by side, and powers of ten."""

import re
from dataclasses import replace

from gmcal.files.cells.numbers import decimal, scan
from gmcal.files.tables import captions
from gmcal.files.tables.blocks import Block
from gmcal.files.tables.headings import FRACTION, heading_of
from gmcal.files.tables.roles import TEMPERATURE


def unfolded(block: Block) -> list[Block]:
    """A block for each table that stands beside another: each has a temperature of its own."""
    _apply_powers(block)
    _restore_absent(block)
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


def _restore_absent(block: Block) -> None:
    """x1′ on a salt-free basis, beside x3, becomes x1. The vapour then holds none of the salt."""
    fractions = {c: h for c, h in block.headings.items() if h.what == FRACTION and not h.group}
    liquid = {c: h for c, h in fractions.items() if h.letter != "y"}
    primed = [c for c, heading in liquid.items() if re.search("['′]", heading.text)]
    if len(liquid) != 2 or len(primed) != 1 or not captions.says(block.caption, captions.FREE_OF):
        return
    (free,), (whole,) = primed, liquid.keys() - primed
    values = [*block.given(free), *block.given(whole)]
    if liquid[free].letter != liquid[whole].letter or not liquid[whole].digits or max(values) > 1:
        return
    rows, last = block.grid.rows, max(block.columns)
    rest = None
    for row, part, other in zip(block.rows, block.values(free), block.values(whole), strict=True):
        rest = rest if other is None else other
        if part is not None and rest is not None:
            rows[row][free], rows[row][whole] = (
                f"{decimal(part) * (1 - decimal(rest)):f}",
                repr(rest),
            )
    block.remarks.append(f"{liquid[free].text} was multiplied by 1 − {liquid[whole].text}")
    block.headings[free] = heading_of(re.sub("['′]", "", liquid[free].text))
    if len(fractions) == 3:
        (vapour,) = fractions.keys() - liquid.keys()
        block.headings[last + 1] = heading_of(f"y{liquid[whole].digits}")
        for row in (row for row in block.rows if block.grid.number(row, vapour) is not None):
            rows[row][last + 1] = "0"
        block.remarks.append(
            f"the vapour was taken to hold none of component {liquid[whole].digits}"
        )
