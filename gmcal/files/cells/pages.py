"""The sheets beyond the template: how one is recognised, and what is written on one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from gmcal.files.cells.sheet import Sheet, key_of

Entry: TypeAlias = float | str | None


@dataclass(frozen=True)
class Page:
    """Rows from A1 down. `heading_row` names the columns."""

    title: str
    rows: Sequence[Sequence[Entry]]
    heading_row: int = 2


def headed(sheets: Sequence[Sheet], heading: str) -> list[Sheet]:
    """Known by A1, not by name, so that a user's own sheet is never taken for one of ours."""
    return [sheet for sheet in sheets if key_of(sheet[1, 1]) == key_of(heading)]
