"""What gmcal takes a table for. The window shows it, and lets it be changed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from gmcal.errors import InputError
from gmcal.files.cells.values import Log
from gmcal.files.tables import captions
from gmcal.files.tables.blocks import NO_WORDS, Block, find_blocks
from gmcal.files.tables.grid import Grid
from gmcal.files.tables.headings import FRACTION, SOLID, VAPOUR
from gmcal.files.tables.matching import is_same
from gmcal.files.tables.parameters import ParameterTable, find_parameters
from gmcal.files.tables.roles import Layout, Role, layout_of
from gmcal.files.tables.solids import ONLY_SOLID, Region, region_of
from gmcal.files.tables.sorting import LEFT_OUT, PAIRED, kind_of
from gmcal.files.tables.unfolding import unfolded
from gmcal.system.kinds import SERIES, TIE_LINES


@dataclass(frozen=True)
class Answers:
    """What the user says of a table. The conditions are for rows that state none."""

    components: tuple[str, ...] = ()
    temperature_K: float | None = None
    pressure_kPa: float | None = None
    basis: str | None = None
    kind: str | None = None
    equation: str | None = None
    meaning: str | None = None
    # (label, name) for a solid that the table calls by a letter. An empty label is its only one.
    solids: tuple[tuple[str, str], ...] = ()


def names_typed(text: str) -> tuple[str, ...]:
    """Cut at each plus, but for one that belongs to a name, as in (+)-limonene."""
    names = re.split(r"\+(?![)\]])", text) if text.strip() else ()
    return tuple(" ".join(name.split()) for name in names)


class Unsettled(InputError):
    """The table leaves something open. `answer` is the field of `Answers` that settles it."""

    def __init__(self, answer: str, problem: str) -> None:
        super().__init__(problem)
        self.answer = answer


@dataclass(eq=False)
class Part:
    """A block and how it is read. `reason` is why it has no `kind`, or is left out.
    `solids` has the user's name for each label of a solid, and `solids_read` what each was last
    taken for."""

    block: Block
    layout: Layout
    kind: str
    reason: str = ""
    solids: dict[str, str] = field(default_factory=dict)
    solids_read: dict[str, str] = field(default_factory=dict)

    @property
    def regions(self) -> dict[int, Region]:
        """By row. In a table of solubilities, a solid holds until the next is named."""
        columns = [column for column, role in self.layout.roles.items() if role.what == SOLID]
        is_solubility = self.kind in SERIES and SERIES[self.kind].has_solid()
        if not is_solubility and self.kind not in (TIE_LINES, PAIRED):
            return {}
        found, last = {}, Region(solids=(ONLY_SOLID,) * (not columns))
        for row in self.block.rows:
            labels = [self.block.grid.rows[row].get(column) for column in columns]
            own = [region_of(label) for label in labels if label not in (None, NO_WORDS)]
            # Beside a column of regions, one of solids says which the S is.
            named = [r.solids for r in sorted(own, key=lambda r: r.liquids) if r.solids]
            if own or not is_solubility:
                last = Region(max((r.liquids for r in own), default=0), named[0] if named else ())
            found[row] = last
        return found

    @property
    def solid_labels(self) -> list[str]:
        return list(dict.fromkeys(s for region in self.regions.values() for s in region.solids))

    @property
    def bases(self) -> set[str]:
        """A paper may write x for a mass fraction, so its words count before its letters."""
        fractions = [c for c, role in self.layout.roles.items() if role.what == FRACTION]
        headings = [self.block.headings[c] for c in fractions if c in self.block.headings]
        if stated := {heading.basis for heading in headings} - {""}:
            return stated
        said, has_x = captions.bases_in(self.block.caption), any(h.letter for h in headings)
        return {"mole"} if has_x and said != {"mass"} else said

    def take_for(self, kind: str) -> None:
        roles = self.layout.roles
        if kind == TIE_LINES and all(role.phase != "II" for role in roles.values()):
            roles |= {
                c: Role(FRACTION, r.component, "II") for c, r in roles.items() if r.phase == VAPOUR
            }
        self.kind = kind


@dataclass(eq=False)
class Guess:
    """`names` has one for each component, empty where none is known; it has none at all if their
    number is not known. `parameters` is the one of `parameter_tables` that is read."""

    names: tuple[str, ...]
    parts: list[Part]
    source: str = ""
    parameter_tables: list[tuple[Grid, ParameterTable]] = field(default_factory=list)
    parameters: int | None = None


def guess(grids: Sequence[Grid], answers: Answers, usual: Sequence[str] = ()) -> Guess:
    """`usual` are the components of the system into which the table may be going."""
    tables, blocks = [], []
    for grid in grids:
        found = find_parameters(grid.cells(Log()))
        tables += [(grid, table) for table in found]
        taken = {row for table in found for row in table.rows}
        whole = find_blocks(grid, taken, answers.components or usual)
        blocks += [part for block in whole for part in unfolded(block)]
    if not blocks and not tables:
        raise InputError("It holds no rows of numbers.")
    stated = [block.names for block in blocks if block.names]
    wanted = answers.components or usual
    names = next((n for n in stated if _are_same(n, wanted)), stated[0] if stated else ())
    parts = []
    for block in blocks:
        layout = layout_of(block, block.names or answers.components, len(names or usual))
        parts.append(Part(block, layout, "", ""))
        kind, parts[-1].reason = kind_of(block, layout)
        is_beside = any(
            p.block.grid is block.grid and p.block.names == block.names
            for p in parts[:-1]
            if not p.block.only
        )
        if block.subtitle and is_beside and kind not in ("", LEFT_OUT):
            kind, parts[-1].reason = "", f"under “{block.subtitle}”, they may be another system's"
        if block.names not in ((), names):
            kind, parts[-1].reason = LEFT_OUT, f"they are of {' + '.join(block.names)}"
        parts[-1].take_for(answers.kind if answers.kind and kind != LEFT_OUT else kind)
    if tables or any(part.kind not in ("", LEFT_OUT) for part in parts):
        for part in parts:
            if not part.kind and all(role.what != FRACTION for role in part.layout.roles.values()):
                part.kind = LEFT_OUT
    names = names or _names(parts, [table for _, table in tables], answers, usual)
    titles = [b.grid.text(r) for b in blocks[:1] for r in b.grid.rows if r < b.rows[0]]
    source = next((text for text in titles if captions.says(text, r"^table|\bdoi\b")), "")
    return Guess(names, parts, source, tables, 0 if tables else None)


def _are_same(names: Sequence[str], others: Sequence[str]) -> bool:
    return all(any(is_same(name, other) for other in others) for name in names)


def _names(
    parts: Sequence[Part], tables: Sequence[ParameterTable], answers: Answers, usual: Sequence[str]
) -> tuple[str, ...]:
    layouts = [part.layout for part in parts if part.kind != LEFT_OUT and part.layout.size]
    if headed := next((layout.names for layout in layouts if layout.names), ()):
        return headed
    if answers.components:
        return answers.components
    size = layouts[0].size if layouts else 0
    for table in tables[:1]:
        is_bank = table.size > 4 or (table.size > len(usual) > 0 and _are_same(usual, table.names))
        if is_bank:
            return tuple(usual) if size in (0, len(usual)) else ("",) * size
        if table.names and size in (0, table.size) and not (layouts and any(usual)):
            return table.names
        size = size or table.size
    return tuple(usual) if size in (0, len(usual)) else ("",) * size
