"""A Julia file that passes its parameters to Clapeyron.jl as matrices."""

import re
from collections.abc import Sequence
from itertools import permutations, takewhile

from gmcal.files.tables.parameters.blocks import Block, Entry, Line, row_number, text_of
from gmcal.files.tables.parameters.columns import CLAPEYRON
from gmcal.files.tables.parameters.labels import with_commas

_ARRAY = re.compile(r"(\w+) ?= ?\[([^\]]*)\]")
_SYMBOLS = {"aspenNRTL": CLAPEYRON, "UNIQUAC": {"a": "a", "r": "r", "q": "q", "q_p": "qp"}}


def read_julia(lines: Sequence[Line], start: int) -> list[Block]:
    """With the names listed one to a line."""
    if text_of(lines[start]) != "using Clapeyron":
        return []
    texts = [text_of(line) for line in lines[start + 1 :]]
    if texts[:1] != ["components = ["]:
        return []
    quoted = takewhile(lambda text: text != "]", texts[1:])
    names = [with_commas(re.sub(r'^"|"$|\\(.)', r"\1", text)) for text in quoted]
    body = " ".join(texts[len(names) + 2 :])
    kind = re.search(r"\bmodel = (aspenNRTL|UNIQUAC)\(", body)
    if not kind:
        return []
    rows = {row_number(line) for line in lines[start:]}
    block = Block("as matrices", rows, source="Clapeyron.jl", numbering=[*enumerate(names, 1)])
    block.equation, size = kind[1].removeprefix("aspen"), len(names)
    position = lines[start][0].position
    for key, content in _ARRAY.findall(body):
        symbol, numbers = _SYMBOLS[kind[1]].get(key), re.findall(r"[^\s,;]+", content)
        if symbol and len(numbers) == size:
            for name, number in zip(names, numbers, strict=True):
                block.entries.append(Entry(symbol, (name,), position, text=number))
        elif symbol and len(numbers) == size**2:
            for i, j in permutations(range(size), 2):
                pair = names[i], names[j]
                block.entries.append(Entry(symbol, pair, position, text=numbers[i * size + j]))
        elif key != "Mw":
            return []
    return [block] if block.entries else []
