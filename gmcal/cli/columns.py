"""A table for the terminal."""

from collections.abc import Sequence

from gmcal.views.ranking import figures


def tabulated(rows: Sequence[Sequence[str | float | None]]) -> list[str]:
    """In columns, with the numbers to the right."""
    texts = [
        [cell if isinstance(cell, str) else "" if cell is None else figures(cell) for cell in row]
        for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    sides = [
        ">" if any(isinstance(cell, int | float) for cell in column) else "<"
        for column in zip(*rows, strict=True)
    ]
    return [
        "  ".join(f"{t:{s}{w}}" for t, s, w in zip(row, sides, widths, strict=True)).rstrip()
        for row in texts
    ]
