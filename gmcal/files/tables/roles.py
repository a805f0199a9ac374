"""Works out what each column of a block is, from its headings and else from its numbers."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TypeAlias

from gmcal.files.tables import headings as words
from gmcal.files.tables.blocks import Block
from gmcal.files.tables.captions import says
from gmcal.files.tables.headings import FRACTION, IGNORED, LABEL, NAME, SOLID, VAPOUR, Heading
from gmcal.files.tables.matching import index_among
from gmcal.files.tables.solids import are_regions
from gmcal.system.measurements import SUM_TOLERANCE

LIQUIDS = ("I", "II", "calculated I", "calculated II")
TEMPERATURE = "temperature_K"
_TITLE = re.compile(
    rf"(?P<{VAPOUR}>vapou?r|\bgas)|(?P<{SOLID}>solid(?: residue)?|residue)"
    r"|(?:organic|aqueous|upper|lower|top|bottom|rich)(?: liquid)?|liquid|solution",
    re.IGNORECASE,
)
# A phase's column for each component that has one.
Phase: TypeAlias = dict[int, int]


@dataclass(frozen=True)
class Role:
    """`what` is as for a heading. `phase` is one of `LIQUIDS`, or the vapour."""

    what: str = IGNORED
    component: int = 0
    phase: str = ""


@dataclass
class Layout:
    """`size` is 0 if the columns do not tell it. `names` are those that the headings give."""

    roles: dict[int, Role]
    size: int = 0
    names: tuple[str, ...] = ()


def layout_of(block: Block, names: Sequence[str], usual_size: int) -> Layout:
    """`names` are known to be the table's own; `usual_size` is what to expect without them."""
    roles = dict.fromkeys(block.columns, Role())
    for column, heading in block.headings.items():
        if heading.what in (*words.AMOUNTS, LABEL):
            is_first = all(role.what != heading.what for role in roles.values())
            if is_first:
                roles[column] = Role(heading.what, int(heading.digits or 1) - 1)
    texts = [column for column in block.columns if not block.given(column)]
    of_solids = [c for c in texts if c in block.headings and block.headings[c].what == SOLID]
    of_solids += [c for c in texts if are_regions([block.grid.rows[r].get(c) for r in block.rows])]
    last = block.columns[-1]
    is_unheaded = last in texts and not block.headings.get(last, Heading()).text
    of_solids += [last] * (is_unheaded and not of_solids and says(block.caption, "solid"))
    roles |= dict.fromkeys(of_solids, Role(SOLID))
    components, found = _components(block, names)
    if components:
        phases = _phases(block, components)
        size = len(names) or _size(block, phases, usual_size)
    else:
        size, phases = _by_numbers(block, roles, len(names) or usual_size)
    for phase, columns in phases.items():
        roles |= {column: Role(FRACTION, k, phase) for k, column in columns.items()}
    if size > 2 or VAPOUR in phases:
        roles |= {column: Role() for column, role in roles.items() if role.what == "gamma"}
    return Layout(roles, size, (*found, *[""] * size)[:size] if found else ())


def adds_up(block: Block, columns: Sequence[int], tolerance: float = SUM_TOLERANCE) -> bool:
    rows = zip(*map(block.values, columns), strict=True)
    sums = [sum(value or 0 for value in row) for row in rows if any(row)]
    return 2 * sum(min(abs(s - 1), abs(s / 100 - 1)) <= tolerance for s in sums) > len(sums)


def _components(block: Block, names: Sequence[str]) -> tuple[dict[int, int], list[str]]:
    """Each fraction's component, by column, and the names that this took from the headings."""
    headings = {c: h for c, h in block.headings.items() if block.given(c)}
    symbols = {c: h for c, h in headings.items() if h.what == FRACTION}
    if symbols and not all(heading.name for heading in symbols.values()):
        digits = {c: h.digits or "1" for c, h in symbols.items()}
        # In x23 the component comes first, unless only the second digit has values enough.
        place = -(len({d[-1] for d in digits.values()}) > len({d[0] for d in digits.values()}))
        return {column: int(text[place]) - 1 for column, text in digits.items()}, []
    named = symbols or {c: h for c, h in headings.items() if h.what == NAME}
    places = {column: index_among(heading.name, names) for column, heading in named.items()}
    known = {column: place for column, place in places.items() if place is not None}
    if known and len(set(known.values())) >= len(names) - 1:
        return known, []
    counts = Counter(heading.name.casefold() for heading in named.values())
    columns = [c for c, h in named.items() if symbols or counts[h.name.casefold()] > 1]
    if not columns:
        every = list(named)
        windows = (every[at : at + n] for n in (4, 3, 2) for at in range(len(every) - n + 1))
        columns = next((window for window in windows if adds_up(block, window)), [])
    spelt = {named[column].name.casefold(): named[column].name for column in columns}
    if len(spelt) > 4 or (names and len(spelt) != len(names)):
        return {}, []
    return {c: list(spelt).index(named[c].name.casefold()) for c in columns}, list(spelt.values())


def _size(block: Block, phases: dict[str, Phase], usual_size: int) -> int:
    """With one fraction left out, a liquid that holds only a trace of it still nearly adds up."""
    liquids = [phase for name, phase in phases.items() if name != VAPOUR] or [{}]
    count, highest = max(map(len, liquids)), max(k for phase in liquids for k in (0, *phase))
    columns = [list(liquid.values()) for liquid in liquids if len(liquid) == count]
    is_whole = count > 1 and all(adds_up(block, own) for own in columns)
    if usual_size == count + 1:
        is_whole = is_whole and all(adds_up(block, own, 1e-6) for own in columns)
    return min(max(count + (not is_whole and usual_size != count), highest + 1, 2), 4)


def _phases(block: Block, components: dict[int, int]) -> dict[str, Phase]:
    def group(heading: Heading) -> str:
        return heading.group or VAPOUR * (heading.letter == "y")

    def split(wanted: str) -> list[Phase]:
        own = {c: k for c, k in components.items() if group(block.headings[c]) == wanted}
        tagged: dict[str, Phase] = {}
        for column, component in own.items():
            tagged.setdefault(block.headings[column].tag, {})[component] = column
        if sum(map(len, tagged.values())) == len(own):
            if tagged.keys() == {"I", "II"}:
                return [tagged["I"], tagged["II"]]
            if len({*map(frozenset, tagged.values())}) == 1:
                return list(tagged.values())
        turns: list[Phase] = []
        if len(own) == 2 == len(set(own.values())) and not adds_up(block, list(own)):
            # A binary's two solubilities, or two fractions of one liquid.
            is_binary = len(block.names) == 2
            return (
                [{k: c} for c, k in own.items()] if is_binary else [{k: c for c, k in own.items()}]
            )
        for column, component in own.items():
            if not (free := [phase for phase in turns if component not in phase]):
                turns.append({})
            (free or turns[-1:])[0][component] = column
        return turns

    liquids, calculated = split(""), split(words.CALCULATED)
    found = _named(block, liquids)
    if len(liquids) == len(calculated) == 2:
        found |= zip(LIQUIDS[2:], calculated, strict=True)
    return found | dict(zip([VAPOUR], split(VAPOUR), strict=False))


def _titles(block: Block, count: int) -> list[str]:
    """What a line of headings with no places says of each phase, if not all are liquids."""
    grid = block.grid
    for row in (r for r in range(block.rows[0] - 4, block.rows[0]) if r in grid.loose):
        titles = [match.lastgroup or "" for match in _TITLE.finditer(grid.text(row))]
        is_prose = len(grid.rows[row]) > 6 * len(titles) or re.search(
            r"(?i)table|\(1\)", grid.text(row)
        )
        # The last may head a column of the solids' names.
        titles = titles[:-1] if len(titles) == count + 1 and titles[-1] == SOLID else titles
        if len(titles) == count and any(titles) and not all(titles) and not is_prose:
            return titles
    return []


def _named(block: Block, liquids: list[Phase]) -> dict[str, Phase]:
    """An overall composition lies between the two liquids, and a calculated one near its own."""
    if titles := _titles(block, len(liquids)):
        titled = list(zip(titles, liquids, strict=True))
        vapours = [phase for title, phase in titled if title == VAPOUR]
        found = dict(zip(LIQUIDS[:2], (p for title, p in titled if not title), strict=False))
        return found | dict(zip([VAPOUR], vapours, strict=False))
    if len({frozenset(liquid) for liquid in liquids}) > 1:
        return dict(zip(LIQUIDS, liquids, strict=False)) if len(liquids) == 2 else {}
    means = [[fmean(block.given(c) or [0]) for _, c in sorted(p.items())] for p in liquids]
    if len(liquids) == 3:
        for feed in range(3):
            a, b = (means[index] for index in range(3) if index != feed)
            slack = SUM_TOLERANCE * sum(a)
            between = zip(means[feed], a, b, strict=True)
            if all(min(p, q) - slack <= z <= max(p, q) + slack for z, p, q in between):
                return dict(zip(LIQUIDS, liquids[:feed] + liquids[feed + 1 :], strict=False))
    if len(liquids) == 4 and math.dist(means[0], means[1]) < math.dist(means[0], means[2]):
        liquids = [liquids[index] for index in (0, 2, 1, 3)]
    return dict(zip(LIQUIDS, liquids, strict=False)) if len(liquids) in (1, 2, 4) else {}


def _by_numbers(block: Block, roles: dict[int, Role], size: int) -> tuple[int, dict[str, Phase]]:
    """Marks a column of labels and one of temperatures in `roles`, too."""
    ignored = {c for c, heading in block.headings.items() if heading.what == IGNORED}
    free = [c for c in block.columns if roles[c].what == IGNORED and c not in ignored]
    for column in list(free):
        if _is_label(block, column, len(free)):
            free.remove(column)
            if all(role.what != LABEL for role in roles.values()):
                roles[column] = Role(LABEL)
    tried = {n: _windows(block, free, n) for n in (3, 4, 2)}
    best = max(tried, key=lambda n: n * len(tried[n]))
    is_clear = len(tried[best]) > 1 and best * len(tried[best]) > size * len(tried.get(size, ()))
    is_whole = best * len(tried[best]) >= len(free) - 2 and (best == 3 or len(free) != 4)
    # One liquid may fail to add up for a misprint, which is then named.
    is_whole |= len(free) == 2 * best > 4
    size = best if is_clear or (not size and tried[best] and is_whole) else size
    liquids = tried.get(size, [])
    if size == 3 and liquids and not any(any(block.given(liquid[2])) for liquid in liquids):
        size, liquids = 2, [liquid[:2] for liquid in liquids]
    rest = [column for column in free if not any(column in liquid for liquid in liquids)]
    is_timed = any(role.what == TEMPERATURE for role in roles.values())
    if not is_timed and (found := _temperature(block, free, rest, size, bool(liquids))):
        roles[found] = Role(TEMPERATURE)
        free.remove(found)
    if not size and len(free) <= 2 and any(r.what == TEMPERATURE for r in roles.values()):
        size = 2
    if size and len(liquids) < 2:
        if len(free) == 2 * size and adds_up(block, free[::2]) and adds_up(block, free[1::2]):
            liquids = [free[::2], free[1::2]]
        elif len(free) == 2 * size or (len(free) == 2 * size - 2 and not liquids):
            liquids = [free[: len(free) // 2], free[len(free) // 2 :]]
        elif len(free) == 1 == size - 1:
            liquids = [free]
    return size, _named(block, [dict(enumerate(liquid)) for liquid in liquids])


def _is_label(block: Block, column: int, width: int) -> bool:
    given = block.given(column)
    counts = list(dict.fromkeys(given))
    is_count = len(counts) > 1 and counts == list(range(1, len(counts) + 1)) and width > 3
    return not given or is_count


def _windows(block: Block, columns: Sequence[int], size: int) -> list[list[int]]:
    liquids, start = [], 0
    while start + size <= len(columns):
        window = list(columns[start : start + size])
        # A column of zeros fits on either side; it is a binary's unused third fraction.
        is_liquid = adds_up(block, window) and (size > 2 or any(block.given(window[0])))
        liquids += [window] * is_liquid
        start += size if is_liquid else 1
    return liquids


def _temperature(
    block: Block, free: Sequence[int], rest: Sequence[int], size: int, has_liquids: bool
) -> int | None:
    """The first column or the last. Beside three or more components, there may be none."""
    if not free:
        return None
    top = {column: max(map(abs, block.given(column)), default=0) for column in free}
    first, last = free[0], free[-1]
    if size > 2:
        is_level = len(set(block.given(first))) == 1 and len(free) % 2 == 1
        is_one = top[first] > 101 or (top[first] > 1.5 and is_level)
        return first if first in rest and is_one else None
    others = {end: max((top[c] for c in free if c != end), default=0) for end in (first, last)}
    for end in (first, last):
        stands_out = any(others[end] <= limit < top[end] for limit in (1.02, 101))
        if end in rest and (stands_out or (has_liquids and top[end] > 0)):
            return end
    return None
