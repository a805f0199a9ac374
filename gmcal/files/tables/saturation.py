"""The rows of a table that have a solid, or whose region is named."""

import math
from collections.abc import Mapping, Sequence

from gmcal.files.cells.solids import Solids
from gmcal.files.cells.values import Log
from gmcal.files.tables.guess import Answers, Part, Unsettled
from gmcal.files.tables.solids import ONLY_SOLID, meaning_of
from gmcal.system import (
    BinodalPoints,
    CloudPoints,
    Composition,
    Series,
    Solid,
)
from gmcal.system.kinds.solid_solubility import solubility_of


class Saturation:
    """`solids` has each row's own."""

    def __init__(
        self, part: Part, names: Sequence[str], answers: Answers, known: Solids, log: Log
    ) -> None:
        self.regions, self._log = part.regions, log
        given = {label or ONLY_SOLID: name for label, name in answers.solids}
        given |= {label: name for label, name in part.solids.items() if name}
        meant = {
            label: given.get(label) or meaning_of(label, part.block.caption, names)
            for label in part.solid_labels
        }
        found = {label: solid for label, name in meant.items() if (solid := known.named(name))}
        part.solids_read = {label: solid.name for label, solid in found.items()}
        for label, name in meant.items():
            if label not in found:
                fault = (
                    f"“{name}” is neither a component nor a hydrate of one"
                    if name
                    else f"it is unclear which solid {label} is"
                )
                raise Unsettled("solids", f"{part.block.title}: {fault}.")
            if name != label and label not in given:
                log.assume(part.block.title, f"the solid {label} was taken to be {name}")
        self.solids = {
            row: list(dict.fromkeys(found[label] for label in region.solids))
            for row, region in self.regions.items()
        }

    def of_tie_line(self, *rows: int) -> str:
        solids = list(dict.fromkeys(solid for row in rows for solid in self.solids[row]))
        if len(solids) > 1:
            self._log.assume(f"Row {rows[0]}", "only the first solid of a tie-line was kept")
        return solids[0].name if solids else ""

    def lone_liquid(self, row: int, phases: Sequence[Composition | None]) -> Composition | None:
        """Of a row with a solid and one liquid. Its other columns may hold the solid itself."""
        given, solids = [x for x in phases if x], self.solids[row]
        is_alone = len(given) == 1 or self.regions[row].liquids == 1
        if not (solids and given and (is_alone or any(max(x) >= 1 for x in given))):
            return None
        return max(given, key=lambda x: min(math.dist(x, s.composition) for s in solids))

    def series(
        self, liquids: Mapping[int, Composition], temperatures: Mapping[int, float], by_mass: bool
    ) -> list[Series]:
        """One for each solid. A liquid of a region of two, with no solid, lies on the binodal."""
        rows: dict[Solid | None, list[int]] = {}
        for row, x in liquids.items():
            if not self.solids[row] and self.regions[row].liquids == 2:
                rows.setdefault(None, []).append(row)
            elif not self.solids[row]:
                self._log.assume(f"Row {row}", "left out, since no solid is named")
            for solid in self.solids[row]:
                if all(x[k] for k, share in enumerate(solid.composition) if share):
                    rows.setdefault(solid, []).append(row)
                else:
                    self._log.assume(f"Row {row}", f"left out: {solid.name} cannot form from it")
        found: list[Series] = []
        for key, own in rows.items():
            t = tuple(temperatures[row] for row in own)
            columns = list(zip(*(liquids[row] for row in own), strict=True))
            if key is None and len(columns) == 2:
                found.append(CloudPoints(CloudPoints.kind, t, columns[0], by_mass=by_mass))
            elif key is None:
                found.append(BinodalPoints(BinodalPoints.kind, t, *columns, by_mass=by_mass))
            else:
                found.append(solubility_of(key.name, t, [liquids[row] for row in own], by_mass))
        return found
