"""Which compound a name, a CAS number or an InChIKey stands for.

The lists of the package chemicals are searched as text. Its own search keeps one compound for each
name, so it cannot tell that a name is ambiguous; it takes "B" for boron; and the first name that it
does not know makes it load every list.
"""

import mmap
import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice

from gmcal.knowledge.storage import package_folder, remembered
from gmcal.system import Component
from gmcal.system.component import UNMATCHED

# Checked by the package's authors, and so searched first.
_CURATED = (
    "Inorganic db",
    *(f"chemical identifiers {n}" for n in ("example user db", "pubchem small")),
)
_LARGE = "chemical identifiers pubchem large"
_CAS, _KEY, _NAMES = 1, 6, 7
_INCHIKEY = re.compile(r"(?:inchikey=)?([a-z]{14}-[a-z]{10}-[a-z])")
_ROLES = re.compile(
    r"((component|compound|species|solvent|solute|diluent|carrier|liquid|phase|feed|extract"
    r"|raffinate|oil|salt|gas|air|acid|base|alcohol|ester|ether|alkane|hydrocarbon|polymer|fuel"
    r"|sugar|unknown|ionic|organic|aqueous|il|des|[a-z]|\d+|i+)\b[ _#().-]*)*"
)
_SHORT_FORMS = {
    "h2o": "water",
    "meoh": "methanol",
    "etoh": "ethanol",
    "acoh": "acetic acid",
    "mecn": "acetonitrile",
    "etoac": "ethyl acetate",
    "dmso": "dimethyl sulfoxide",
    "dmf": "n,n-dimethylformamide",
    "thf": "tetrahydrofuran",
    "nmp": "1-methyl-2-pyrrolidinone",
    "mek": "2-butanone",
    "mibk": "4-methyl-2-pentanone",
    "mtbe": "methyl tert-butyl ether",
    "etbe": "ethyl tert-butyl ether",
    "dipe": "diisopropyl ether",
    "nacl": "sodium chloride",
    "kcl": "potassium chloride",
    "co2": "carbon dioxide",
}
# Names that leave out where a group sits.
_LACKS_LOCANT = re.compile(
    r"(prop|but|pent|hex|hept|oct)anol|(but|pent|hex|hept|oct)ene|(pent|hex|hept|oct)anone"
    r"|(prop|but|pent|hex)anediol|xylene|cresol|picoline|lutidine|toluidine|amyl alcohol|naphthol"
    r"|(di|tri)(chloro|methyl|ethyl)(benzene|ethane|ethylene|pentane)|(chloro|nitro|methyl)phenol"
)
# Among the synonyms are trade names and codes. A chemical name ends as one.
_CHEMICAL = re.compile(
    r"(ane|ene|yne|ol|one|al|ate|ite|ide|ine|ile|ole|ose|an|in|yl|yde|form|acid|ether|ester|urea)"
    r"\b[^a-z]*(-?[a-z]{1,5}-?\W*)?$"
)
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_MAY_SEARCH = ContextVar("may_search", default=True)


class NeedsSearch(Exception):
    """Within `from_memory`, a name was met for the first time."""


@contextmanager
def from_memory() -> Iterator[None]:
    """For a thread that must not wait while the lists are read."""
    token = _MAY_SEARCH.set(False)
    try:
        yield
    finally:
        _MAY_SEARCH.reset(token)


@dataclass(frozen=True)
class Chemical:
    name: str
    cas: str
    formula: str
    molar_mass: float
    smiles: str
    key: str

    @property
    def description(self) -> str:
        return f"{self.name}, {self.formula.translate(_SUBSCRIPTS)}, {self.molar_mass:.2f} g/mol"


@dataclass(frozen=True)
class Match:
    """With a `doubt`, which completes "Not used, because ...", it is only a suggestion."""

    chemical: Chemical
    doubt: str = ""


def skeleton(key: str) -> str:
    """The part of an InChIKey that stereoisomers share."""
    return key[:14]


def plain(name: str) -> str:
    """In lower case, with the dashes and Greek letters of the lists."""
    text = unicodedata.normalize("NFKC", name[:300]).casefold()
    for letter, spelt in zip("αβγδε", ("alpha", "beta", "gamma", "delta", "epsilon"), strict=True):
        text = text.replace(letter, spelt).replace(f".{spelt}.", spelt)
    text = re.sub("[\u2010-\u2015\u2212]", "-", text).replace("′", "'").replace("sulph", "sulf")
    return re.sub(r" ?- ?", "-", " ".join(text.split()))


@lru_cache(maxsize=512)
def identify(text: str) -> Match | None:
    query = plain(text)
    # Papers number their components: "water (1)".
    query = re.sub(r" ?\([1-4]\)$", "", query)
    if not re.fullmatch(r"\d+-\d\d-\d", query) and _ROLES.fullmatch(query):
        return None
    if not _MAY_SEARCH.get():
        raise NeedsSearch
    found = _search(_SHORT_FORMS.get(query, query))
    return Match(Chemical(*found[0]), found[1]) if found else None


def match_of(component: Component) -> Match | None:
    """An identity beats a name, even where the lists do not have it."""
    if component.identity == UNMATCHED:
        return None
    return identify(component.identity or component.name)


def chemical_of(component: Component) -> Chemical | None:
    """What may be used without asking."""
    match = match_of(component)
    return match.chemical if match and not match.doubt else None


@remembered
def _search(query: str) -> tuple[tuple[str, str, str, float, str, str], str] | None:
    if key := _INCHIKEY.fullmatch(query):
        rows = [*_rows(key[1], _KEY)] or [*islice(_rows(skeleton(key[1]) + "-", _KEY, True), 1)]
        return (_fields(rows[0]), "") if rows else None
    if re.fullmatch(r"\d+-\d\d-\d", query) and (rows := [*_rows(query, _CAS)]):
        return _fields(rows[0]), ""
    spellings = (
        query,
        query.removeprefix("n-"),
        query.replace(" ", ""),
        query.replace("yl", "yl ").replace("  ", " "),
    )
    for spelling in dict.fromkeys(spellings):
        if rows := [*_rows(spelling, None)]:
            own = [row for row in rows if spelling in map(str.lower, row[_NAMES : _NAMES + 2])]
            return _fields((own or rows)[0]), _doubt(spelling, own, rows)
    return None


def _doubt(name: str, own: list[list[str]], rows: list[list[str]]) -> str:
    """`own` are the rows in which this is the compound's main name."""
    if _LACKS_LOCANT.fullmatch(name):
        return "the name fits several isomers"
    if len({skeleton(row[_KEY]) for row in own or rows}) > 1:
        return "the name is listed for several compounds"
    if not own and (len(name) < 6 or not _CHEMICAL.search(name)):
        return "it is only an abbreviation, a code or a trade name"
    if not own and re.search(r"\b(oil|poly|resin|mixture|mixed|isomers)|^poly", name):
        return "the name is that of a mixture"
    return ""


def _fields(row: list[str]) -> tuple[str, str, str, float, str, str]:
    return row[_NAMES + 1] or row[_NAMES], row[_CAS], row[2], float(row[3]), row[4], row[_KEY]


@cache
def _curated() -> tuple[bytes, bytes]:
    """As it is, and in lower case."""
    folder = package_folder("chemicals") / "Identifiers"
    text = b"\n".join((folder / f"{name}.tsv").read_bytes() for name in _CURATED)
    return text, text.lower()


def _rows(value: str, column: int | None, is_prefix: bool = False) -> Iterator[list[str]]:
    """The rows with this in a column, or among the names. The large list is the last resort."""
    found = [*_scan(*_curated(), value, column, is_prefix)]
    if not found:
        with (
            (package_folder("chemicals") / "Identifiers" / f"{_LARGE}.tsv").open("rb") as file,
            mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text,
        ):
            # Its names are in lower case already, and its keys in upper case.
            found = [
                *_scan(text, text, value.upper() if column == _KEY else value, column, is_prefix)
            ]
    yield from found


def _scan(
    text: bytes | mmap.mmap,
    searched: bytes | mmap.mmap,
    value: str,
    column: int | None,
    is_prefix: bool,
) -> Iterator[list[str]]:
    needle, end = b"\t" + value.encode(errors="replace"), 0
    while (place := searched.find(needle, end)) >= 0:
        end = place + len(needle)
        if not is_prefix and searched[end : end + 1] not in b"\t\r\n":
            continue
        start, end = searched.rfind(b"\n", 0, place) + 1, searched.find(b"\n", place)
        end = len(searched) if end < 0 else end
        row = text[start:end].decode(errors="replace").rstrip().split("\t")
        cells = row[_NAMES:] if column is None else row[column : column + 1]
        if len(row) > _NAMES + 1 and any(
            cell.lower().startswith(value.lower()) if is_prefix else cell.lower() == value.lower()
            for cell in cells
        ):
            yield row


@cache
def _common_names() -> tuple[list[str], set[str]]:
    """Every chemical name of the curated lists in order, and the main ones among them."""
    rows = [line.split("\t") for line in _curated()[1].decode(errors="replace").splitlines()]
    main = {row[_NAMES + 1] for row in rows if len(row) > _NAMES + 1}
    others = (name for row in rows for name in row[_NAMES:] if len(name) < 40)
    return sorted(main | {name for name in others if _CHEMICAL.search(name)}), main


def completions(start: str, most: int = 12) -> list[str]:
    """Names that begin so: the main ones first, and the short ones first among those."""
    prefix, (names, main) = plain(start), _common_names()
    if len(prefix) < 2:
        return []
    found = names[bisect_left(names, prefix) : bisect_left(names, prefix + "\uffff")]
    return sorted(found, key=lambda name: (name not in main, len(name)))[:most]
