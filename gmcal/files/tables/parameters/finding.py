"""Finds the tables of parameters in a sheet that may hold other things too."""

import re
from collections.abc import Sequence
from dataclasses import replace

from gmcal.files.cells.values import Cells
from gmcal.files.tables.parameters import notes
from gmcal.files.tables.parameters.banks import read_bank
from gmcal.files.tables.parameters.blocks import (
    INTERACTIONS,
    Block,
    Entry,
    Line,
    is_numbered,
    is_prose,
    lines_of,
    row_number,
    text_of,
)
from gmcal.files.tables.parameters.julia import read_julia
from gmcal.files.tables.parameters.lists import read_list, read_sizes
from gmcal.files.tables.parameters.matrices import read_matrices
from gmcal.files.tables.parameters.meanings import guess_equation, guess_meaning
from gmcal.files.tables.parameters.pair_rows import read_columns, read_rows
from gmcal.files.tables.parameters.table import ParameterTable

_READERS = (read_julia, read_bank, read_matrices, read_columns, read_list, read_rows, read_sizes)
_MOST_NOTES = 4
_TITLE = re.compile(r"tab(?:le|\.)", re.IGNORECASE)
_FOOTNOTE = re.compile(r"(?:\^?[a-e]\)?|[*†]+|[Nn]otes?\W?|[Ww]ith|[Ww]here) |α|[Aa]lpha")
_TOPIC = re.compile(r"parameter|clapeyron|aspen|τ|Λ.* exp|Δ[gu]|\b[a-z]ij\b", re.IGNORECASE)


def find_parameters(cells: Cells) -> list[ParameterTable]:
    """Only recognises: nothing is raised or logged until a table is asked for its model."""
    lines = lines_of(cells.sheet)
    runs: list[tuple[int, int, list[Block]]] = []
    start = 0
    while start < len(lines):
        blocks = next(filter(None, (read(lines, start) for read in _READERS)), [])
        last, end = max((max(block.rows) for block in blocks), default=0), start + 1
        while end < len(lines) and row_number(lines[end]) <= last:
            end += 1
        runs += [(start, end, blocks)] if blocks else []
        start = end
    taken = {n for start, end, _ in runs for n in range(start, end)}
    starts = {start for start, _, _ in runs}
    title: list[Line] = []
    previous = -1
    for start, end, blocks in runs:
        above, below = _caption(lines, start, taken), _footnotes(lines, end, taken, starts)
        own = [lines[n] for n in (*above, *below)]
        # Blocks that follow one another without a title share the first one's.
        if own and above and _TITLE.match(text_of(lines[above[-1]])):
            title = [lines[above[-1]]]
        elif min(above, default=start) != previous:
            title = []
        taken |= {*above, *below}
        previous = max(below, default=end - 1) + 1
        for block in blocks:
            block.notes += [*own, *title]
            block.rows |= set(map(row_number, own))
    found = [block for _, _, blocks in runs for block in blocks]
    sizes = [block for block in found if block.layout == "sizes"]
    tables = (_table(block, sizes, cells) for block in found if block.layout != "sizes")
    return [table for table in tables if table]


def _caption(lines: Sequence[Line], start: int, taken: set[int]) -> list[int]:
    """Nearest first. Lines that say nothing count only if a title stands above them."""
    found: list[int] = []
    for n in range(start - 1, max(start - 1 - _MOST_NOTES, -1), -1):
        gap = row_number(lines[n + 1]) - row_number(lines[n]) - 1
        if n in taken or not is_prose(lines[n]) or gap > (0 if found else 1):
            break
        found.append(n)
        if _TITLE.match(text_of(lines[n])):
            return found
    return [n for n in found if _is_note(lines[n]) and "uncertaint" not in text_of(lines[n])]


def _footnotes(lines: Sequence[Line], end: int, taken: set[int], starts: set[int]) -> list[int]:
    found: list[int] = []
    n = end
    while n < min(end + _MOST_NOTES, len(lines)) and n not in taken and is_prose(lines[n]):
        is_apart = row_number(lines[n]) > row_number(lines[n - 1]) + 1
        text = text_of(lines[n])
        if _TITLE.match(text) or (is_apart and not _FOOTNOTE.match(text)):
            return found
        found += [n] if _FOOTNOTE.match(text) or _is_note(lines[n]) else []
        n += 1
    # Text that runs on into another table is that table's caption, unless it is marked.
    runs_on = n < len(lines) and (n in starts or not is_prose(lines[n]))
    return [n for n in found if not runs_on or _FOOTNOTE.match(text_of(lines[n]))]


def _is_note(line: Line) -> bool:
    return notes.says_anything(text_of(line)) or bool(_TOPIC.search(text_of(line)))


def _table(block: Block, sizes: list[Block], cells: Cells) -> ParameterTable | None:
    texts = [text_of(line) for line in block.notes]
    equation = guess_equation(block)
    if equation == notes.OTHER or (block.is_doubtful and not equation):
        return None
    for beside in sizes:
        if (equation == "NRTL") == ("F" in beside.symbols):
            block.entries += beside.entries
            block.rows |= beside.rows
    for line, text in zip(block.notes, texts, strict=True):
        if alphas := notes.alphas_in(text):
            block.entries += [
                Entry("noted alpha", tuple(pair) or ("", ""), line[0].position, text=value)
                for pair, value in alphas
            ]
            break
    components = _settle_components(block, texts)
    if not components:
        return None
    count = len({frozenset(e.components) for e in block.entries if e.symbol in INTERACTIONS})
    source = f" from {block.source}" if block.source else ""
    return ParameterTable(
        rows=frozenset(block.rows),
        names=() if all(map(is_numbered, components)) else components,
        size=len(components),
        equation=equation,
        meaning=guess_meaning(block, equation, cells.sheet),
        temperature_K=block.temperature_K
        or next(filter(None, map(notes.temperature_in, texts)), None),
        description=f"{count} pair{'s' * (count != 1)}{source}, {block.layout}",
        block=block,
    )


def _settle_components(block: Block, texts: list[str]) -> tuple[str, ...]:
    """Gives each component one spelling in the entries, and puts the components in order."""
    numbering = {(n, name.casefold()): name for n, name in block.numbering if not is_numbered(name)}
    named = [(number, name) for (number, _), name in numbering.items()]
    named = named or next(filter(None, map(notes.numbering_in, texts)), [])
    # Rows that each number their own pair (1) and (2) say nothing of the whole.
    is_one_to_one = len(dict(named)) == len({name.casefold() for _, name in named}) == len(named)
    spelling = {str(n): name for n, name in sorted(named) if name} if is_one_to_one else {}
    order = list(spelling.values())
    spelling |= {name.casefold(): name for name in order}

    def spelt(component: str) -> str:
        return spelling.setdefault(component.casefold(), component)

    block.entries = [replace(e, components=tuple(map(spelt, e.components))) for e in block.entries]
    block.aliases = {spelt(name): others for name, others in block.aliases.items()}
    used = dict.fromkeys(c for e in block.entries if e.symbol in INTERACTIONS for c in e.components)
    if used and all(map(is_numbered, used)):
        return tuple(str(number) for number in range(1, int(max(used)) + 1))
    is_whole = all(name in order for name in used)
    return tuple(order if is_whole and used else used)
