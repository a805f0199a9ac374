"""A table of parameters that has been recognised, and can be asked for a system's model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from gmcal.errors import InputError
from gmcal.files.cells.values import Cells, listed
from gmcal.files.tables.parameters.blocks import Block
from gmcal.files.tables.parameters.building import build
from gmcal.files.tables.parameters.meanings import MEANINGS, guess_meaning
from gmcal.files.tables.parameters.picking import Picker, match_components
from gmcal.models import Model

READABLE = ("NRTL", "UNIQUAC", "Wilson")


def _same_name(first: str, second: str) -> bool:
    return first.casefold() == second.casefold()


@dataclass(frozen=True)
class ParameterTable:
    """`names` is empty if it only numbers its components. `equation` and `meaning`, a key of
    `MEANINGS`, are None where the table leaves them open."""

    rows: frozenset[int]
    names: tuple[str, ...]
    size: int
    equation: str | None
    meaning: str | None
    temperature_K: float | None
    description: str
    block: Block = field(repr=False, compare=False)

    def model(
        self,
        cells: Cells,
        names: Sequence[str],
        *,
        equation: str | None = None,
        meaning: str | None = None,
        same: Callable[[str, str], bool] = _same_name,
    ) -> Model:
        """For these components, in this order. `same` is given one of them, then the table's."""
        place = f"Row {min(self.rows)}"
        if not 2 <= len(names) <= 4:
            raise InputError(f"A system has 2 to 4 components, not {len(names)}.")
        wanted = equation or self.equation or ""
        equation = next((name for name in READABLE if _same_name(name, wanted)), "")
        # The sign of b depends on the equation, so another equation needs another guess.
        meaning = meaning or guess_meaning(self.block, equation or None, cells.sheet) or ""
        if not equation:
            cause = f"{wanted} cannot be read" if wanted else "the table does not name its equation"
            cells.log.refuse(place, f"{cause}; it may be {listed(READABLE, last='or')}")
        if meaning not in MEANINGS:
            cause = "the headings do not settle the unit and sign of the parameters"
            cause = f"there is no meaning {meaning!r}" if meaning else cause
            cells.log.refuse(place, f"{cause}; they may be {listed([*MEANINGS], 6, 'or')}")
        places = match_components(cells, place, self.block, self.names, self.size, names, same)
        cells.log.raise_problems()
        for cell in self.block.ignored:
            cells.log.assume(cells.place(cell.position), f'"{cell.text}" was not used')
        return build(Picker(cells, place, self.block, places, names), equation, meaning)
