"""Makes text with a user's names in it fit to be drawn. Data and printed output never pass here."""

import re

# Control characters, what XML cannot hold, and marks that would turn the rest of a line around.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]"
)
# The blocks of Hebrew, Arabic and the other scripts that run from right to left.
_LETTER = (
    "[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
)
# A name is words of these, with locants such as "1,4-" or "n-" before, between or after them.
_NAME = re.compile(
    rf"(?:(?<![\w,])(?:\d[\d,]*|[A-Za-z])-)?{_LETTER}"
    rf"(?:(?:[ '\u200c\u200d-]|[ -]\d[\d,]*-)?{_LETTER})*(?:-\d+)?"
)


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("", text)


def isolated(text: str) -> str:
    """A right-to-left name would otherwise draw the numbers and names beside it into its order."""
    # Qt's rich text looks inside an isolate for a paragraph's direction, unless a mark comes first.
    start = "\N{LEFT-TO-RIGHT MARK}\N{RIGHT-TO-LEFT ISOLATE}"
    return _NAME.sub(start + "\\g<0>\N{POP DIRECTIONAL ISOLATE}", printable(text))


def as_run(text: str) -> str:
    """A piece of a line that is already laid out, and runs one way from end to end."""
    run = printable(text).replace("\N{LEFT-TO-RIGHT MARK}", "")
    return f"\N{RIGHT-TO-LEFT MARK}{run}\N{RIGHT-TO-LEFT MARK}" if _NAME.search(run) else run
