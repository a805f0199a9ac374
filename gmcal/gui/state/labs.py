"""The labs' pages, with their answers folded or unfolded. There is no Qt here."""

import re
from collections.abc import Collection
from itertools import count
from pathlib import Path

from gmcal.bundled import EXAMPLES, LABS

_ANSWER = re.compile(r"<details><summary>Answer</summary>(.*?)</details>", re.DOTALL)
ANSWER_LINK = "answer"


def labs() -> dict[str, Path]:
    """Each lab's file, under the heading on its first line."""
    files = sorted(LABS.glob("*.md"))
    return {file.read_text(encoding="utf-8").splitlines()[0].lstrip("# "): file for file in files}


def example_of(lab: Path) -> Path:
    """The first workbook to which the lab links."""
    link = lab.read_text(encoding="utf-8").partition(".xlsx)")[0]
    return EXAMPLES / f"{link.rpartition('/')[2]}.xlsx"


def answer_count(page: str) -> int:
    return len(_ANSWER.findall(page))


def on_screen(page: str, unfolded: Collection[int]) -> str:
    """Each answer is a link that unfolds it, or folds it again."""
    numbers = count()

    def shown(match: re.Match[str]) -> str:
        number = next(numbers)
        if number in unfolded:
            return f"[Hide]({ANSWER_LINK}:{number}) **{' '.join(match[1].split())}**"
        return f"[Answer]({ANSWER_LINK}:{number})"

    return _ANSWER.sub(shown, page)


def on_paper(page: str, *, with_answers: bool) -> str:
    """With no links. Without the answers, there is room to write them."""
    room = "\n\n   &nbsp;" * 3 + "\n"

    def shown(match: re.Match[str]) -> str:
        return f"**{' '.join(match[1].split())}**" if with_answers else room

    return re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", _ANSWER.sub(shown, page))
