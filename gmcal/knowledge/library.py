"""The index of the user's copy of the ThermoML archive: its layout, and how it is read."""

import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from gmcal.errors import InputError
from gmcal.knowledge.ionic import ionic_liquid
from gmcal.knowledge.names import chemical_of, plain, skeleton
from gmcal.knowledge.statement import Certainty, Statement
from gmcal.knowledge.storage import library_folder
from gmcal.system import Component, Miscibility
from gmcal.system.component import UNMATCHED

ARCHIVE_LINK = "https://doi.org/10.18434/mds2-2422"
LAYOUT_VERSION = 1
# A compound is known by the skeleton of its InChIKey. `content` is the paper's file, compressed.
LAYOUT = """
CREATE TABLE papers (
    id INTEGER PRIMARY KEY, doi TEXT UNIQUE, digest TEXT UNIQUE, citation TEXT, content BLOB);
CREATE TABLE names (name TEXT, compound TEXT, PRIMARY KEY (name, compound)) WITHOUT ROWID;
CREATE TABLE systems (
    id INTEGER PRIMARY KEY, paper INTEGER REFERENCES papers ON DELETE CASCADE, position INTEGER,
    title TEXT, names TEXT, summary TEXT, size INTEGER, low_K REAL, high_K REAL);
CREATE TABLE members (compound TEXT, system INTEGER REFERENCES systems ON DELETE CASCADE);
CREATE TABLE facts (
    first TEXT, second TEXT, paper INTEGER REFERENCES papers ON DELETE CASCADE,
    splits INTEGER, is_marginal INTEGER, temperature_K REAL);
CREATE INDEX systems_by_paper ON systems (paper);
CREATE INDEX members_by_compound ON members (compound, system);
CREATE INDEX members_by_system ON members (system);
CREATE INDEX facts_by_pair ON facts (first, second);
CREATE INDEX facts_by_paper ON facts (paper);
"""
# A measurement speaks for this far in temperature, and two of one paper for what lies between them.
_NEAR_K, _BRACKET_K = 5.0, 30.0
_MOST_CITED = 3
# Faults of the moment or of the disk, as when a virus scanner holds the file. The index is sound.
_PASSING = ("BUSY", "LOCKED", "FULL", "READONLY", "CANTOPEN", "IOERR", "NOMEM", "PERM", "NOLFS")


class DamagedLibrary(InputError):
    """The index cannot be read. The message says how to rebuild it."""


def index_file() -> Path:
    return library_folder() / "index.sqlite"


@contextmanager
def connected(*, writing: bool = False) -> Iterator[sqlite3.Connection | None]:
    """None if there is no index yet, unless it is for `writing`."""
    file = index_file()
    if not writing and not file.is_file():
        yield None
        return
    try:
        with closing(sqlite3.connect(file, timeout=20)) as index:
            version, is_new = index.execute(
                "SELECT user_version, NOT (user_version OR EXISTS (SELECT 1 FROM sqlite_master)) "
                "FROM pragma_user_version"
            ).fetchone()
            if writing:
                # Else SQLite would lock out every reader from its first 2 MB until the commit.
                index.execute("PRAGMA cache_spill = OFF")
            if is_new and writing:
                # Another process may have seen it empty too.
                layout = re.sub("CREATE (TABLE|INDEX)", r"\g<0> IF NOT EXISTS", LAYOUT)
                index.executescript(
                    f"BEGIN IMMEDIATE; {layout} PRAGMA user_version = {LAYOUT_VERSION}; COMMIT;"
                )
            elif not is_new and version != LAYOUT_VERSION:
                raise sqlite3.DatabaseError("it was made by another program or release")
            yield None if is_new and not writing else index
    except sqlite3.DatabaseError as error:
        if getattr(error, "sqlite_errorname", "").removeprefix("SQLITE_").startswith(_PASSING):
            raise InputError(f"The library's index, {file}, cannot be used now: {error}.") from None
        raise damaged(error) from None


def damaged(cause: Exception) -> DamagedLibrary:
    return DamagedLibrary(
        f"The library's index is damaged ({cause}). To rebuild it, delete {index_file()} and add "
        "the archive again."
    )


def spellings(name: str) -> list[str]:
    """The forms under which a name is indexed."""
    liquid = ionic_liquid(name)
    # SQLite takes no half of a surrogate pair, which an undecodable argument becomes.
    spelt = plain(name).encode(errors="replace").decode()
    return [spelt, *([liquid.signature] if liquid and liquid.signature else [])]


def compounds_of(index: sqlite3.Connection, component: Component) -> list[str]:
    """By its identity; else by the archive's own name for it; else by the name's match."""
    if component.identity:
        return [] if component.identity == UNMATCHED else [skeleton(component.identity)]
    for name in spellings(component.name):
        rows = index.execute("SELECT compound FROM names WHERE name = ?", (name,)).fetchall()
        if rows:
            return [compound for (compound,) in rows]
    chemical = chemical_of(component)
    return [skeleton(chemical.key)] if chemical else []


@dataclass(frozen=True)
class Fact:
    """One paper's finding that a pair splits, or mixes, at one temperature."""

    doi: str
    splits: bool
    is_marginal: bool
    temperature_K: float


def facts_on(first: Component, second: Component) -> list[Fact]:
    with connected() as index:
        if index is None:
            return []
        one, other = (compounds_of(index, component) for component in (first, second))
        if len(one) != 1 or len(other) != 1:
            return []
        rows = index.execute(
            "SELECT doi, splits, is_marginal, temperature_K FROM facts JOIN papers ON paper = id "
            "WHERE first = ? AND second = ? ORDER BY doi",
            sorted(one + other),
        )
        return [Fact(doi, bool(splits), bool(marginal), t) for doi, splits, marginal, t in rows]


def from_papers(facts: Sequence[Fact], temperature_K: float) -> Statement | None:
    own: dict[tuple[bool, str], list[Fact]] = defaultdict(list)
    for fact in facts:
        own[fact.splits, fact.doi].append(fact)
    speaking = {key: near for key, each in own.items() if (near := _near(each, temperature_K))}
    if not speaking:
        return None
    dois = {splits: [doi for said, doi in speaking if said == splits] for splits in (True, False)}
    splits = len(dois[True]) >= len(dois[False])
    agreeing, against = dois[splits], dois[not splits]
    certainty: Certainty = "sure" if len(agreeing) > 1 else "likely"
    cited = ", ".join(agreeing[:_MOST_CITED]) + ", …" * (len(agreeing) > _MOST_CITED)
    count = "one paper" if len(agreeing) == 1 else f"{len(agreeing)} papers"
    found = "two liquids" if splits else "one liquid across the whole range"
    reason = f"{count} in the library measured {found} (doi {cited})"
    if against:
        certainty = "likely" if len(agreeing) >= 3 * len(against) else "marginal"
        reason += f", though doi {against[0]} did not"
    elif all(fact.is_marginal for near in speaking.values() for fact in near):
        certainty, reason = "marginal", reason + ", near a critical temperature"
    state: Miscibility = "partially miscible" if splits else "miscible"
    return Statement(state, certainty, "library", reason)


def _near(facts: list[Fact], temperature_K: float) -> list[Fact]:
    """Those of one paper that speak for this temperature."""
    if near := [f for f in facts if abs(f.temperature_K - temperature_K) <= _NEAR_K]:
        return near
    below = [f for f in facts if 0 < temperature_K - f.temperature_K <= _BRACKET_K]
    above = [f for f in facts if 0 < f.temperature_K - temperature_K <= _BRACKET_K]
    return below + above if below and above else []
