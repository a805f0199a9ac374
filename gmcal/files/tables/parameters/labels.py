"""The pair that a label names: "1–2", "12", "water + ethanol", "water (1) + ethanol (2)"."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_NUMBERS = re.compile(r"\(?([1-9])\)? ?[-+/,:;. ]? ?\(?([1-9])\)?")
_NUMBERED = re.compile(r"(.*?\S) ?\(([1-9])\)")
# In order of trust, since a hyphen is also a part of many names.
_JOINS = (r" ?\+ ?", r"(?<=\([1-9]\)) ?[-/]? ?(?=.)", " - ", " ?/ ?", "(?<=[a-z]{3})-(?=\\w)")


class Label(NamedTuple):
    """`number` is 0 unless one is written."""

    component: str
    number: int = 0


def with_commas(name: str) -> str:
    """Text that was cut at its spaces has lost the comma of "1,4-dioxane"."""
    return re.sub(r"(?<=\d) (?=\d(?: \d)*-[^\W\d])", ",", name)


def label_of(text: str) -> Label | None:
    text = text.strip(' "{}')
    if re.fullmatch(r"\(?[1-9]\)?", text):
        return Label(text.strip("()"), int(text.strip("()")))
    if not any(character.isalpha() for character in text) or "=" in text:
        return None
    text = with_commas(text)
    match = _NUMBERED.fullmatch(text)
    return Label(match[1], int(match[2])) if match else Label(text)


def pair_of(texts: Sequence[str], *, apart: bool = False) -> tuple[Label, Label] | None:
    """`apart` says that the table has a column for each of the two."""
    whole = " ".join(texts)
    if apart and len(texts) == 2:
        ways = [list(texts)]
    elif match := _NUMBERS.fullmatch(whole):
        ways = [list(match.groups())]
    else:
        ways = [*(re.split(join, whole) for join in _JOINS), list(texts)]
        if len(ways[0]) > 2:
            return None
    for parts in ways:
        if len(parts) == 2:
            first, second = map(label_of, parts)
            is_pair = first and second and first.component != second.component
            return (first, second) if first and second and is_pair else None
    return None
