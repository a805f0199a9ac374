"""Numbers as people type them and journals print them."""

import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

from gmcal.errors import InputError

_LONGEST = 80
_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_FOOTNOTE = re.compile("[*†‡ᵃᵇᶜᵈᵉᶠ]+$")
_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–—‒‐‑", "-")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
    | {"’": "'", "≤": "<", "≥": ">", "º": "°", "˚": "°"}
)
_PLAIN = r"[0-9.,]+(?:[eE][+-]?[0-9]+)?"
_UNCERTAINTY = rf"(?: ?[(\[] ?±? ?{_PLAIN} ?[)\]]| ?(?:±|\+/-) ?{_PLAIN})"
_NUMBER = re.compile(
    rf"""(?:(?P<bound>[<>])=?[ ]?)?
    (?P<sign>[+-]?)[ ]?
    (?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)
    {_UNCERTAINTY.replace(" ", "[ ]")}?
    (?:[ ]?(?:[eEdD]|[×xX*·⋅∙][ ]?10(?!0)[ ]?(?:\^|\*\*)?)[ ]?
        (?P<open>\()?(?P<exponent>[+-]?[ ]?[0-9]{{1,3}})(?(open)\)))?
    {_UNCERTAINTY.replace(" ", "[ ]")}?
    [ ]?(?P<unit>%|°[ ]?[CK]|[A-Za-z]+(?:/[A-Za-z]+)?)?""",
    re.VERBOSE,
)
_BRACKETED_MANTISSA = re.compile(rf"^\((-?{_PLAIN}) ?± ?{_PLAIN}\)")


@dataclass(frozen=True)
class Written:
    """A number and what was written around it.

    `grouped` is its value if `mark` separates thousands, where that is possible: 1234 for "1,234".
    """

    value: float
    bound: str = ""
    unit: str = ""
    mark: str = ""
    grouped: float | None = None


def tidy(text: str) -> str:
    """The text with one kind of space and of minus, and with powers as ^n."""
    text = _SUPERSCRIPTS.sub(lambda match: "^" + match[0], _FOOTNOTE.sub("", text.strip()))
    text = unicodedata.normalize("NFKC", text.translate(_LOOKALIKES)).translate(_LOOKALIKES)
    return " ".join(text.split())


def scan(text: str) -> Written | None:
    """None unless the whole text is one finite number."""
    text = tidy(text).removeprefix("'") if len(text) < _LONGEST else ""
    text = re.sub(r"^([<>]? ?)10\^", r"\g<1>1×10^", _BRACKETED_MANTISSA.sub(r"\1", text))
    match = _NUMBER.fullmatch(text)
    parts = match and _split_digits(match["digits"])
    if not match or not parts:
        return None
    whole, mark, decimals = parts
    exponent = int((match["exponent"] or "0").replace(" ", ""))
    unit = (match["unit"] or "").replace(" ", "")
    value = float(f"{match['sign']}{whole or 0}.{decimals}e{exponent - 2 * (unit == '%')}")
    if not math.isfinite(value):
        return None
    may_group = re.fullmatch("[1-9][0-9]{0,2}[.,][0-9]{3}", match["digits"])
    is_bare = match["exponent"] is None and unit != "%"
    grouped = float(match["sign"] + whole + decimals) if may_group and is_bare else None
    return Written(value, match["bound"] or "", unit, mark, grouped)


def _split_digits(digits: str) -> tuple[str, str, str] | None:
    """The whole part, the decimal mark and the decimals, without separators of thousands."""
    if not any(character.isdigit() for character in digits):
        return None
    for whole in ("[0-9]*", r"[1-9][0-9]{0,2}(?P<by>[.,' ])[0-9]{3}(?:(?P=by)[0-9]{3})*"):
        decimals = "[0-9]*|(?:[0-9]{3} )+[0-9]{1,3}"
        match = re.fullmatch(f"(?P<whole>{whole})(?:(?P<mark>[.,])(?P<rest>{decimals}))?", digits)
        if match and not (match["mark"] and match["mark"] in match["whole"]):
            rest = (match["rest"] or "").replace(" ", "")
            return re.sub("[^0-9]", "", match["whole"]), match["mark"] or "", rest
    return None


def parse_number(text: str, *, may_be_thousands: bool = True) -> float:
    """One typed number, such as "−0,25", "3.2×10-4", "0.512(3)" or "12 %".

    "1,234" is refused as ambiguous, unless the quantity cannot run to thousands.
    """
    written = scan(text)
    if written is None or written.bound or written.unit not in ("", "%"):
        raise InputError(f"{quoted(text)} is not a number.")
    if may_be_thousands and written.mark == "," and written.grouped is not None:
        raise InputError(f"{quoted(text)} {ambiguity(written)}.")
    return written.value


def ambiguity(written: Written) -> str:
    return f"could be {written.value:g} or {written.grouped:g}; write it in one of those ways"


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= 40 else f'"{text[:39]}…"'


def decimal(value: float) -> Decimal:
    """The number as it was typed, so that 27.15 + 273.15 gives 300.3 and 3.6 % gives 0.036."""
    return Decimal(repr(float(value)))
