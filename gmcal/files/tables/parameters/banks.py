"""The pair files of ChemSep and DWSIM: two identifiers, the numbers, then the names in a remark."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from gmcal.files.cells.sheet import key_of
from gmcal.files.tables.parameters.blocks import Block, Entry, Line, is_prose, row_number, text_of
from gmcal.files.tables.parameters.headings import unit_named
from gmcal.files.tables.parameters.labels import with_commas

_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
_ROW = re.compile(
    rf"(\d[\d-]*) (\d[\d-]*) ({_NUMBER}) ({_NUMBER})(?: ({_NUMBER})(?= |$))?((?: .*)?)"
)
_CAS = re.compile(r"\d{2,7}-\d\d-\d")


def read_bank(lines: Sequence[Line], start: int) -> list[Block]:
    title = text_of(lines[start])
    is_chemsep = title.upper() == "[IPD]"
    # With B12 and C12 it is the table of DWSIM's editor, which has a heading for each column.
    if not is_chemsep and not re.match("id1id2a12a21(?!b12)", key_of(title)):
        return []
    block = Block("a row for each", source="ChemSep" if is_chemsep else "DWSIM")
    has_alpha = "alpha" in title.casefold()
    unit = "" if is_chemsep else "cal/mol"
    spellings: dict[str, Counter[str]] = {}
    found = []
    for line in lines[start + 1 :]:
        text = text_of(line)
        if text.upper() == "[IPD]" or key_of(text).startswith("id1id2"):
            break
        block.rows.add(row_number(line))
        setting, _, value = text.partition("=")
        if key_of(setting) == "units":
            unit = unit_named(value)
        elif key_of(setting) == "comment":
            block.notes.append(line)
            has_alpha = "nrtl" in value.casefold()
        elif match := _ROW.fullmatch(text):
            # Without α, a number after the two energies is the "1" of "1,4-dioxane".
            alpha = match[5] if match[5] and (has_alpha or not match[5].isdigit()) else None
            remark = match[6] if alpha or not match[5] else f"{match[5]}{match[6]}"
            for identifier, name in zip(match.group(1, 2), _names_in(remark), strict=True):
                spellings.setdefault(identifier, Counter()).update([name] if name else [])
            found.append((line, match, alpha))
    names = _names(spellings, block)
    for line, match, alpha in found:
        pair = names[match[1]], names[match[2]]
        numbers = (("a", pair, match[3]), ("a", pair[::-1], match[4]), ("alpha", pair, alpha))
        for (symbol, components, number), cell in zip(
            numbers, (line + line[-1:] * 4)[2:5], strict=True
        ):
            if number:
                own = unit if symbol == "a" else ""
                text = number.replace(",", ".")
                block.entries.append(Entry(symbol, components, cell.position, own, text))
    above = takewhile(is_prose, reversed(lines[:start])) if is_chemsep else ()
    block.rows |= {row_number(line) for line in (*above, lines[start])}
    return [block] if block.entries else []


def _names_in(remark: str) -> tuple[str, str]:
    """From "Methanol/1,4-Dioxane p116 1/2c", whose comma may have been lost in the cutting."""
    remark = re.split(r" p\.? ?\d| \d+/\d", remark)[0].strip()
    first, slash, second = with_commas(remark).partition("/")
    return (first.strip(), second.strip()) if slash else ("", "")


def _names(spellings: dict[str, Counter[str]], block: Block) -> dict[str, str]:
    """Each identifier's commonest name, so that one slip in a remark does no harm."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    for identifier, seen in sorted(spellings.items(), key=lambda item: -item[1].total()):
        name = seen.most_common(1)[0][0] if seen else f"ID {identifier}"
        names[identifier] = f"{name} [{identifier}]" if name.casefold() in taken else name
        taken.add(name.casefold())
    for identifier, name in names.items():
        others = [other for other in spellings[identifier] if other.casefold() not in taken]
        spaced = [re.sub("(?<=[a-z])(?=[A-Z])", " ", other) for other in (name, *others)]
        block.aliases[name] = [*others, *spaced, *filter(_CAS.fullmatch, [identifier])]
    return names
