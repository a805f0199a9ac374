"""What a column's heading says that it holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from gmcal.files.cells.numbers import tidy
from gmcal.files.cells.series import is_headed
from gmcal.files.cells.sheet import key_of
from gmcal.files.tables import captions
from gmcal.system.kinds import SERIES

FRACTION, LABEL, IGNORED, NAME = "fraction", "label", "ignored", "name"
SOLID = "solid"
VAPOUR, FEED, CALCULATED = "vapour", "feed", "calculated"
# The columns of any kind of series that are not fractions, by field.
AMOUNTS = {q.field: q for kind in SERIES.values() for q in kind.columns if not q.phase}

_SYMBOL = re.compile(
    r"(?:(?P<scale>100+|10\^?\d) ?[·×*]? ?)?"
    r"(?P<letter>[xwyXWY])(?P<marks>['′″]*|(?-i:I{1,2}))[_ ,(]*"
    r"(?P<digits>[1-4]{1,2})?(?![\d])(?P<rest>.*)"
)
_NOT_MEASURED = re.compile(r"[uU]r? ?\(|[σΔδ±]|(?i:s\.?d\b|std|err|dev|uncert|rms)")
_LABELS = r"(tie)?line(no|number)?|tl|no|nr|n|run|exp(eriment)?|sample|phase|layer|point|liquid|id|"
_SOLID = r"(eq(uil(ibrium)?)?|stable)?solids?(phases?)?[a-d]?|(phase|equilibrium)?(region|zone)s?"
_CRITICAL = r"t?[ul]cs?t(o?c|k)?|tc(rit)?(o?c|k)?"
# Names that begin as H^E and γ do: hexane, heptanol, γ-valerolactone.
_CHEMICAL = r"he(x|p|l|mi|n|t)(?!.*(j|cal)\W*mol)|(γ|gamma)(-(?!inf)[a-z]{4}|.*lact(one|am))"
_UNITS = r"\b(?:wt|weight|mass|mole?|molar)\b\.?[ -]?(?:%|frac\w*\.?|percent)?|%|w/w|\(k?g\)"
_PHASES = (
    r"(?<![^\W_])(?:in|of|the|phase|layer|liquid|org(?:anic)?|aq(?:ueous)?|extract|raffinate|top"
    r"|bottom|upper|lower|light|heavy|exp\w*|calc(?!i[ftu])\w*|feed|overall|(?-i:I{1,2}))(?![^\W_])|['′″]+"
    r"|\(\d\)|(?<=[ _])[12]$"
)
_GROUPS = {
    FEED: r"feed|overall|initial|global|total|\bmix",
    VAPOUR: r"vapou?r|\bgas\b",
    SOLID: r"residue|\bsolids?\b(?!\W{1,3}liquid)",
}


@dataclass(frozen=True)
class Heading:
    """`what` is an amount's field or one of the constants here. A fraction has the `digits` or the
    `name` of its component; its `tag` is whatever else tells its phase from the others'."""

    text: str = ""
    what: str = ""
    digits: str = ""
    name: str = ""
    letter: str = ""
    basis: str = ""
    group: str = ""
    tag: str = ""
    # 2 for "100 x", whose numbers are 10² times the fraction.
    power: int = 0


def heading_of(text: str, above: str = "") -> Heading:
    """`above` is the heading that spans this column and others."""
    own = tidy(text)[:200]
    both = f"{above} {own}".strip()
    if _NOT_MEASURED.match(own):
        return Heading(own, IGNORED)
    if re.fullmatch(_SOLID, key_of(own)):
        return Heading(own, SOLID)
    group = next((g for g, pattern in _GROUPS.items() if captions.says(both, pattern)), "")
    group = group or CALCULATED * captions.is_of_a_model(re.sub(r"_|(?<=\d)(?=[a-z])", " ", both))
    for field, quantity in () if re.match(_CHEMICAL, own, re.I) else AMOUNTS.items():
        plain = re.sub(r"(?i)[_ ,]?\(?exp\w*\.?\)?", "", own)
        if is_headed(quantity, plain) or (field == "temperature_K" and _is_temperature(own)):
            digits = re.search(r"(?:γ|gamma)\W*_?([12])", own)
            return Heading(
                own, IGNORED if group == CALCULATED else field, digits[1] if digits else ""
            )
    if own and re.fullmatch(_LABELS, key_of(own)):
        return Heading(own, LABEL)
    bases = captions.bases_in(both)
    basis = bases.pop() if len(bases) == 1 else ""
    match = _SYMBOL.fullmatch(own)
    if match and (match["digits"] or not re.match(r"[^\W\d]", own[match.end("letter") :])):
        letter, rest = match["letter"].lower(), match["rest"]
        name = "" if match["digits"] else _name_in(rest)
        tag = key_of(above) + re.sub(r"[\s_()]", "", match["marks"] + rest.replace(name, ""))
        power = (int(scale[-1]) or len(scale) - 1) if (scale := match["scale"]) else 0
        basis = basis or "mass" * (letter == "w")
        return Heading(own, FRACTION, match["digits"] or "", name, letter, basis, group, tag, power)
    name = _name_in(own)
    tag = key_of(above) + re.sub(r"[\s_()]", "", own.replace(name, ""))
    return Heading(own, NAME if name else "", "", name, "", basis, group, tag)


def _is_temperature(text: str) -> bool:
    """Under a name of its own, as in "Tcloud (°C)"."""
    return is_critical(text) or bool(re.match(r"[Tt]_?\w{0,6} ?[(/\[,] ?(K|°C)\b", text))


def is_critical(text: str) -> bool:
    return bool(re.fullmatch(_CRITICAL, key_of(text)))


def _name_in(text: str) -> str:
    text = re.sub(_PHASES, " ", re.sub(_UNITS, " ", text, flags=re.I), flags=re.I)
    text = re.sub(r"\([\W_]*\)|\[[\W_]*\]", "", text).strip(" _,/-.")
    if text.count("(") != text.count(")") or re.fullmatch(r"\([^()]*\)", text):
        text = text.strip("() ")
    return " ".join(text.replace("_", " ").split()) if re.search(r"[^\W\d]{2}", text) else ""


def joined_words(words: Sequence[str], names: Sequence[str]) -> list[str]:
    """Headings that were cut at spaces, put together again: "acetic acid", "x1 I", "(wt %)"."""
    line = " ".join(words)
    for name in sorted(filter(None, names), key=len, reverse=True):
        line = re.sub(re.escape(name), lambda m: m[0].replace(" ", "\0"), line, flags=re.I)
    line = re.sub(r"\([^()]*\)", lambda m: m[0].replace(" ", "\0"), line)
    line = re.sub(
        r"(?i)\b(tie|100+|10\^\d) | (?=acid|acetate|ether|alcohol|glycol)",
        lambda m: (m[1] or "") + "\0",
        line,
    )
    found: list[str] = []
    for word in (word.replace("\0", " ") for word in line.split(" ")):
        is_suffix = not re.sub(_PHASES, "", re.sub(_UNITS, "", word, flags=re.I), flags=re.I)
        is_label = word.lower() == "phase" and found and heading_of(found[-1]).what in AMOUNTS
        if found and is_suffix and not is_label:
            found[-1] += f" {word}"
        else:
            found.append(word)
    return found
