"""Tables with a row for each pair or ordered pair, and the same lying on their side."""

from collections.abc import Sequence
from dataclasses import replace

from gmcal.files.cells.sheet import key_of
from gmcal.files.cells.temperatures import DOUBTFUL_FROM, to_kelvin, unit_in
from gmcal.files.cells.values import as_number
from gmcal.files.tables.parameters.blocks import SIZES, Block, Entry, Line, is_prose, text_of
from gmcal.files.tables.parameters.columns import Column, Header, Record, header_of
from gmcal.files.tables.parameters.headings import heading_of, rejoined
from gmcal.files.tables.parameters.labels import label_of
from gmcal.files.tables.parameters.notes import equations_in, says_anything, temperature_in

_MOST_SETTINGS = 30


def read_rows(lines: Sequence[Line], start: int) -> list[Block]:
    """A block for each equation, temperature or system under the headings at `start`."""
    header = header_of(lines[start])
    if header is None:
        return []
    layout = f"a row for each{' direction' if len(header.indices) == 1 else ''}"
    groups = _side_by_side(header)
    blocks: dict[tuple[object, ...], Block] = {}
    equation, temperature, section = None, None, 0
    notes: list[Line] = []
    pending: list[Line] = []
    for n in range(start + 1, len(lines)):
        line, text = lines[n], text_of(lines[n])
        record = None if "=" in text and not header.source else header.record(line)
        if record is None and header.source == "Clapeyron.jl" and "Clapeyron" not in text:
            continue
        if record is None:
            is_new = text.casefold().startswith("table") or header_of(line)
            if is_new or len(pending) > 2 or not (is_prose(line) and says_anything(text)):
                break
            pending.append(line)
            continue
        is_apart = line[0].position[0] > lines[n - 1][0].position[0] + 1
        # Bare numbers after a gap are as likely to be measurements.
        if blocks and is_apart and not (record.pair or record.equation or pending):
            break
        if pending:
            said = text_of(cell for note in pending for cell in note)
            equation = next(iter(equations_in(said)), equation)
            temperature = temperature_in(said) or temperature
            # A line of units under the headings holds for every section.
            notes = [*pending, *(note for note in notes if _is_units(note))]
            section, pending = section + 1, []
        equation = record.equation or equation
        temperature = _temperature(header, record) or temperature
        for side, group in enumerate(groups):
            fresh = Block(layout, source=header.source, notes=list(notes), side=(side, len(groups)))
            block = blocks.setdefault((section, equation, temperature, side), fresh)
            block.equation, block.temperature_K = equation, temperature
            block.rows |= {c.position[0] for own in (lines[start], line, *notes) for c in own}
            block.ignored = [c.cell for c in header.columns[header.start :] if not c.heading.symbol]
            block.is_doubtful = header.indices == {""}
            _add(block, header, group, record)
    return [b for b in blocks.values() if b.has_both_ways or (b.entries and not header.is_absolute)]


def read_columns(lines: Sequence[Line], start: int) -> list[Block]:
    """Aspen's form, whose headings run down the side."""
    if heading_of(rejoined(lines[start][:3])[0].text).symbol not in ("first", "pair"):
        return []
    headings: Line = []
    records: dict[int, Line] = {}
    for slot, line in enumerate(lines[start : start + _MOST_SETTINGS], 1):
        first, *rest = rejoined(line[:3])
        values = [cell for cell in line if rest and cell.slot >= rest[0].slot] or line[3:]
        is_known = heading_of(first.text).symbol or key_of(first.text).startswith(
            ("source", "tlower", "tupper", "property")
        )
        if not is_known or (headings and first.text == headings[0].text):
            break
        headings.append(first._replace(slot=slot))
        words = len(line) - len(values)
        for cell in values:
            records.setdefault(cell.slot - words, []).append(cell._replace(slot=slot))
    blocks = read_rows([headings, *(records[key] for key in sorted(records))], 0)
    return [replace(block, layout="a column for each") for block in blocks]


def _is_units(line: Line) -> bool:
    text = text_of(line)
    return not (equations_in(text) or temperature_in(text) or "=" in text or "+" in text)


def _side_by_side(header: Header) -> list[list[Column]]:
    """The parameters' columns, in a set for each model that shares the rows."""
    groups: list[list[Column]] = [[]]
    for column in (column for column in header.columns if column.heading.is_parameter):
        own = column.heading
        rivals = [c.heading for c in groups[-1] if c.is_interaction and column.is_interaction]
        if any(
            own.indices == h.indices
            if own.symbol == h.symbol
            else {own.symbol, h.symbol} != {*"ab"}
            for h in rivals
        ):
            groups.append([])
        groups[-1].append(column)
    return groups


def _temperature(header: Header, record: Record) -> float | None:
    for column in header.having("T"):
        value = as_number(record.cells[column].text) if column in record.cells else None
        if value is not None:
            unit = unit_in(column.cell.text) or ("K" if value >= DOUBTFUL_FROM else "°C")
            return value if unit == "K" else to_kelvin(value)
    return None


def _add(block: Block, header: Header, group: list[Column], record: Record) -> None:
    own: dict[str, str] = {}
    if record.pair:
        first, second = (_named(block, label.component) for label in record.pair)
        own = {"i": first, "j": second}
        block.numbering += [(p.number, p.component) for p in record.pair if p.number]
        if header.indices <= {"12", "21"} or not header.is_absolute:
            # Under A12 and A21, 1 is the row's first component unless the row itself says not.
            swapped = (record.pair[0].number, record.pair[1].number) == (2, 1)
            own |= {"1": second, "2": first} if swapped else {"1": first, "2": second}
    pair = (own.get("i", "1"), own.get("j", "2"))
    for column in (*group, *header.having("T unit")):
        heading, cell = column.heading, record.cells.get(column)
        if cell is None or not cell.text.strip("- "):
            continue
        components = tuple(own.get(index, index) for index in heading.indices)
        if heading.symbol in SIZES and not components:
            owners = [record.cells[c].text for c in header.having("component") if c in record.cells]
            owner = label_of(owners[-1]) if owners else None
            if not owner and len(header.indices) > 1:
                block.ignored.append(column.cell)
                continue
            components = (owner.component if owner else pair[0],)
        elif not components and not own and len(header.indices) > 2:
            components = ("", "")
        block.entries.append(Entry(heading.symbol, components or pair, cell.position, heading.unit))
        if record.is_ragged and column.is_interaction:
            block.entries.append(Entry("ragged", components or pair, cell.position))


def _named(block: Block, component: str) -> str:
    """Clapeyron.jl joins a substance's names with "~|~"."""
    name, *others = component.split("~|~")
    if others:
        block.aliases[name] = others
    return name
