"""Which kind of measurement a block holds. In doubt it says so, and invents none."""

import math
from itertools import groupby, pairwise
from statistics import fmean

from gmcal.files.cells.sheet import key_of
from gmcal.files.tables.blocks import Block
from gmcal.files.tables.captions import FREE_OF, says
from gmcal.files.tables.headings import FRACTION, IGNORED, LABEL, NAME, SOLID, VAPOUR, is_critical
from gmcal.files.tables.roles import TEMPERATURE, Layout, Role
from gmcal.files.tables.solids import dissolved, is_salt
from gmcal.system.kinds import SERIES, TIE_LINES, LiquidProperty

PAIRED, LEFT_OUT = "paired rows", "left out"
KINDS = (TIE_LINES, PAIRED, *SERIES, LEFT_OUT)

_LIQUID_LIQUID = r"tie[- ]?line|LLE|liquid\W{1,3}liquid|raffinate|extract"
_BOILING = r"\bVL?LE|vapou?r|boil|bubble"
_BINODAL = r"binodal|cloud|turbid|titrat|coexistence|solubility (curve|data)"
_OF_TWO = r"tie[- ]?line|phase|layer|raffinate|extract|rich|conjugate|\bII\b|″"
_SOLID = r"\bSLE|solid|melt|freez|crystal|liquidus"


def kind_of(block: Block, layout: Layout) -> tuple[str, str]:
    """The kind, or else the reason why there is none."""
    whats = {role.what for role in layout.roles.values()}
    phases = {role.phase for role in layout.roles.values() if role.what == FRACTION}
    caption = " ".join([block.caption, *(heading.text for heading in block.headings.values())])
    if block.is_of_a_model:
        return LEFT_OUT, "they are headed as a model's results"
    if "II" in phases:
        # To save room, a long list of points is printed in two columns.
        is_list = layout.size == 3 and says(caption, _BINODAL) and not says(caption, _OF_TWO)
        return "binodal points" if is_list else TIE_LINES, ""
    if "gamma" in whats and not phases:
        return "infinite dilution", ""
    for name, kind in SERIES.items():
        if issubclass(kind, LiquidProperty) and kind.columns[-1].field in whats:
            return name, ""
    if any(is_critical(h.text) for h in block.headings.values()) or not phases:
        upper, lower = (says(caption, p) for p in (r"UCST|upper c", r"LCST|lower c"))
        if upper != lower and TEMPERATURE in whats:
            return "UCST" if upper else "LCST", ""
    if not phases:
        return "", "no columns were found that are a liquid's fractions"
    if VAPOUR in phases or says(caption, _BOILING) or _varies(block, layout, "pressure_kPa"):
        if VAPOUR in phases and says(caption, _LIQUID_LIQUID) and not says(caption, _BOILING):
            return TIE_LINES, ""
        if layout.size == 2:
            return "VLE", ""
        if layout.size == 4:
            return "", "y may be a vapour or the second liquid, and VLE of four cannot be used"
        if labelled_pairs(block, layout) and VAPOUR not in phases:
            return PAIRED, ""
        if says(caption, _BOILING) or any(_changes(block, layout, what) for what in _CONDITIONS):
            return _unless_in_part("ternary VLE", block)
        return "", "y may be a vapour or the second liquid"
    return _of_lone_liquids(block, layout, caption)


def _of_lone_liquids(block: Block, layout: Layout, caption: str) -> tuple[str, str]:
    if labelled_pairs(block, layout):
        return PAIRED, ""
    points = "cloud points" if layout.size == 2 else "binodal points"
    if layout.size == 4:
        return "", "each row has one liquid of four components"
    saturated = "liquidus points" if layout.size == 2 else "saturation points"
    if Role(SOLID) in layout.roles.values() or is_salt(dissolved(caption, block.names)):
        return _unless_in_part(saturated, block)
    if says(caption, _SOLID):
        if says(caption, f"{_LIQUID_LIQUID}|binodal|cloud"):
            return "", f"they may be {points} or {saturated}"
        return _unless_in_part(saturated, block)
    if says(caption, _BINODAL):
        return points, ""
    if _zigzags(block, layout) or says(caption, r"tie[- ]?line"):
        return "", f"each row has one liquid, so they may be {points}, or tie-lines in {PAIRED}"
    if layout.size == 2 and says(caption, "solubilit"):
        return "solubility", ""
    others = [
        block.headings[c].text if c in block.headings else f"column {c}"
        for c, role in layout.roles.items()
        if role.what not in (FRACTION, TEMPERATURE, LABEL) and block.given(c)
        if c not in block.headings or block.headings[c].what in (NAME, "", *_NOT_OF_POINTS)
    ]
    if others:
        return "", f"they may be {points}, or measurements of {others[0] or 'something else'}"
    return points, ""


_CONDITIONS = (TEMPERATURE, "pressure_kPa")
_NOT_OF_POINTS = ("pressure_kPa", "gamma")


def _unless_in_part(kind: str, block: Block) -> tuple[str, str]:
    if SERIES[kind].size == 3 and says(block.caption, FREE_OF) and not block.remarks:
        return "", f"they may be {kind}, but some fractions seem to be of the solvent alone"
    return kind, ""


def _changes(block: Block, layout: Layout, what: str) -> bool:
    """From row to row, as a boiling point does."""
    columns = (c for c, role in layout.roles.items() if role.what == what)
    return any(2 * len(set(block.given(c))) > max(len(block.rows), 2) for c in columns)


def _varies(block: Block, layout: Layout, what: str) -> bool:
    return any(len(set(block.given(c))) > 1 for c, r in layout.roles.items() if r.what == what)


def _zigzags(block: Block, layout: Layout) -> bool:
    """The two liquids of each tie-line lie further apart than each does from the next row's."""
    columns = [column for column, role in layout.roles.items() if role.what == FRACTION]
    x = [[v or 0 for v in row] for row in zip(*map(block.values, columns), strict=True)]
    if len(x) < 4 or len(x) % 2:
        return False
    steps = [math.dist(a, b) for a, b in pairwise(x)]
    return fmean(steps) > 1.2 * fmean(math.dist(a, b) for a, b in zip(x, x[2:], strict=False))


def labelled_pairs(block: Block, layout: Layout) -> list[tuple[int, int]]:
    """Rows that share a tie-line's number, or that name its two phases in turn."""
    spare = [c for c, role in layout.roles.items() if role in (Role(LABEL), Role(IGNORED))]
    texts = {c: {r: block.grid.rows[r].get(c) for r in block.rows} for c in spare}
    feeds = {r for cells in texts.values() for r, v in cells.items() if _is_feed(v)}
    feeds.update(vapour_rows(block, layout))
    rows = [row for row in block.rows if row not in feeds]
    for column, cells in texts.items():
        if layout.roles[column].what != LABEL and block.given(column):
            continue
        last = None
        labels = {row: (last := cells[row] or last) for row in block.rows}
        ordered = [labels[row] for row in rows]
        in_turn = len(set(ordered)) == 2 and all(a != b for a, b in pairwise(ordered))
        is_named = not block.given(column) or len(rows) > 2
        if in_turn and is_named and len(rows) % 2 == 0:
            return list(zip(rows[::2], rows[1::2], strict=True))
        apart = [list(run) for _, run in groupby(rows, labels.get)]
        shared = [[row for row in rows if labels[row] == label] for label in dict.fromkeys(ordered)]
        for groups in (apart, shared):
            if groups and all(len(group) == 2 for group in groups):
                return [(first, second) for first, second in groups]
    return []


def vapour_rows(block: Block, layout: Layout) -> list[int]:
    """Of a table that has a phase to a row."""
    spare = [c for c, role in layout.roles.items() if role in (Role(LABEL), Role(IGNORED))]
    labels = ((row, key_of(block.grid.rows[row].get(c))) for row in block.rows for c in spare)
    return [row for row, label in labels if label == "v" or label.startswith(("vap", "gas"))]


def _is_feed(value: object) -> bool:
    return isinstance(value, str) and key_of(value).startswith(("feed", "overall", "global"))
