"""Any table that is not the template, opened or pasted: one reader, from cells to a `System`."""

from gmcal.files.tables.assembling import merged, system_from
from gmcal.files.tables.grid import Grid, grid_of_sheet, grid_of_text
from gmcal.files.tables.guess import Answers, Guess, Unsettled, guess

__all__ = [
    "Answers",
    "Grid",
    "Guess",
    "Unsettled",
    "grid_of_sheet",
    "grid_of_text",
    "guess",
    "merged",
    "system_from",
]
