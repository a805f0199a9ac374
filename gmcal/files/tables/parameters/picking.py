"""Picks out of a table the numbers that are for one system's components."""

import math
from collections.abc import Callable, Sequence

from gmcal.errors import InputError
from gmcal.files.cells.numbers import parse_number, quoted
from gmcal.files.cells.values import FAULTY, Cells, listed
from gmcal.files.tables.parameters.blocks import INTERACTIONS, SIZES, Block, Entry, is_numbered


def match_components(
    cells: Cells,
    place: str,
    block: Block,
    own: Sequence[str],
    size: int,
    names: Sequence[str],
    same: Callable[[str, str], bool],
) -> dict[str, int]:
    """The place in the system of each of the table's components that is in it."""
    log = cells.log
    places: dict[str, int] = {}
    if not own:
        places = {str(index + 1): index for index in range(len(names))}
        if size > len(names):
            log.assume(place, f"of its {size} components, the first {len(names)} were taken")
    for index, name in enumerate(names):
        if not (own and name):
            continue
        hits = [c for c in own if any(same(name, n) for n in (c, *block.aliases.get(c, ())))]
        if not hits:
            has = f"; it has {listed(own, 6)}" if size <= 6 else ""
            log.refuse(place, f"{quoted(name)} is not in the table of parameters{has}")
        for hit in hits:
            if places.setdefault(hit, index) != index:
                log.refuse(place, f"{quoted(hit)} is two of the system's components")
    unnamed = [index for index, name in enumerate(names) if not name]
    spare = [component for component in own if component not in places]
    if own and unnamed and len(spare) != len(unnamed) and not log.problems:
        log.refuse(place, f"the table has {size} components; name the {len(names)} that are wanted")
    elif own and unnamed and len(spare) == len(unnamed):
        places |= dict(zip(spare, unnamed, strict=True))
        for component, index in zip(spare, unnamed, strict=True):
            log.assume(place, f"component {index + 1} was taken to be {component}")
    # A table of r and q may name what the parameters only number, or spell it otherwise.
    for component in {e.components[0] for e in block.entries if e.symbol in SIZES} - {*places}:
        for index, name in enumerate(names):
            if name and not is_numbered(component) and same(name, component):
                places[component] = index
    return places


class Picker:
    """Components are counted from 0, in the system's order."""

    def __init__(
        self, cells: Cells, place: str, block: Block, places: dict[str, int], names: Sequence[str]
    ) -> None:
        self.cells, self.place, self.block, self.size = cells, place, block, len(names)
        known = {index: name for name, index in places.items()}
        self._names = [name or known.get(n, str(n + 1)) for n, name in enumerate(names)]
        self._entries: dict[tuple[str, tuple[int, ...]], list[Entry]] = {}
        for entry in block.entries:
            if all(not c or c in places for c in entry.components):
                key = entry.symbol, tuple(places[c] for c in entry.components if c)
                self._entries.setdefault(key, []).append(entry)
        if block.is_bank:
            self._keep_first_rows()

    def _keep_first_rows(self) -> None:
        """A bank lists rival sets for a pair, and numbers from two of them must not be mixed."""
        rows: dict[tuple[int, ...], set[int]] = {}
        for (symbol, pair), entries in self._entries.items():
            if symbol in INTERACTIONS:
                rows.setdefault(pair, set()).update(entry.position[0] for entry in entries)
        first = {min(own) for own in rows.values()}
        for pair, own in rows.items():
            if len(own) > 1:
                remark = (
                    f"the first of {len(own)} entries for {self.named(*sorted(pair))} was taken"
                )
                self.cells.log.assume(f"Row {min(own)}", remark)
        for (symbol, _), entries in self._entries.items():
            if symbol not in SIZES:
                entries[:] = [entry for entry in entries if entry.position[0] in first]

    def named(self, *components: int) -> str:
        return " + ".join(self._names[index] for index in components)

    def entries(self, symbol: str, *components: int) -> list[Entry]:
        return self._entries.get((symbol, components), [])

    def value(self, symbol: str, *components: int) -> float | None:
        return self.agreed(
            self.entries(symbol, *components), f"{self.named(*components)} is given twice"
        )

    def agreed(self, entries: Sequence[Entry], fault: str) -> float | None:
        """The one value of these entries; None if there are none."""
        values = [self._read(entry) for entry in entries]
        distinct = list(dict.fromkeys(value for value in values if not math.isnan(value)))
        if len(distinct) > 1:
            places = listed([*dict.fromkeys(self.cells.place(e.position) for e in entries)])
            self.cells.log.refuse(places, f"{fault}, as {listed([f'{v:.10g}' for v in distinct])}")
        return values[0] if values else None

    def refuse(self, entries: Sequence[Entry], fault: str) -> None:
        self.cells.log.refuse(
            self.cells.place(entries[0].position) if entries else self.place, fault
        )

    def _read(self, entry: Entry) -> float:
        large = entry.symbol in INTERACTIONS and entry.symbol != "tau"
        if entry.text is None:
            return self.cells.required(entry.position, "a number", large=large)
        try:
            return parse_number(entry.text, may_be_thousands=large)
        except InputError as error:
            self.refuse([entry], str(error).removesuffix("."))
            return FAULTY
