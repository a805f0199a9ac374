"""Finds the library's systems by their components, and opens them."""

import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache

from gmcal.errors import InputError
from gmcal.files.library.digest import compound_key
from gmcal.files.thermoml.document import parse
from gmcal.files.thermoml.importing import Found, contents_of
from gmcal.knowledge.library import ARCHIVE_LINK, compounds_of, connected, damaged
from gmcal.knowledge.names import match_of
from gmcal.system import Component, System

_HITS = """
SELECT doi, citation, position, title, names, summary, size, low_K, high_K
FROM systems JOIN papers ON papers.id = paper WHERE systems.id IN ({}) ORDER BY size, doi, position
"""


@dataclass(frozen=True)
class Hit:
    doi: str
    citation: str
    position: int
    title: str
    names: str
    summary: str
    size: int
    low_K: float
    high_K: float

    @property
    def components(self) -> list[str]:
        return self.names.split("\n")


def paper_count() -> int:
    with connected() as index:
        return index.execute("SELECT count(*) FROM papers").fetchone()[0] if index else 0


@contextmanager
def _required() -> Iterator[sqlite3.Connection]:
    with connected() as index:
        if index is None:
            raise InputError(
                f"The library is empty. Get the ThermoML archive from {ARCHIVE_LINK}, and add it."
            )
        yield index


def _marks(values: Sequence[str]) -> str:
    return ", ".join("?" * len(values))


def search(names: Sequence[str]) -> list[Hit]:
    """The systems that hold all these components, the smallest first."""
    if not names:
        raise InputError("Name one component at least.")
    with _required() as index:
        each = [compounds_of(index, Component(name)) for name in names]
        for name, compounds in zip(names, each, strict=True):
            if not compounds:
                match = match_of(Component(name))
                hint = f" Did you mean {match.chemical.name}?" if match else ""
                raise InputError(f"No compound is known as “{name}”.{hint}")
        holding = (f"SELECT system FROM members WHERE compound IN ({_marks(c)})" for c in each)
        rows = index.execute(
            _HITS.format(" INTERSECT ".join(holding)), [c for cs in each for c in cs]
        )
        return [Hit(*row) for row in rows]


def published_on(system: System) -> list[Hit]:
    """The systems that consist of this one's components, or of some of them: the largest first,
    and the nearest in temperature first among those."""
    with _required() as index:
        compounds = [
            key for component in system.substances for key in compounds_of(index, component)
        ]
        within = (
            f"SELECT system FROM members JOIN systems ON id = system WHERE compound IN "
            f"({_marks(compounds)}) GROUP BY system HAVING count(*) = size"
        )
        hits = [Hit(*row) for row in index.execute(_HITS.format(within), compounds)]
    return sorted(hits, key=lambda hit: (-hit.size, kelvins_apart(hit, system)))


def kelvins_apart(hit: Hit, system: System) -> float:
    low, high = system.searched_range_K if system.size == 2 else (system.typical_temperature_K,) * 2
    return max(hit.low_K - high, low - hit.high_K, 0.0)


def open_hit(hit: Hit) -> Found:
    with _required() as index:
        row = index.execute("SELECT content FROM papers WHERE doi = ?", (hit.doi,)).fetchone()
    try:
        systems = _systems_in(row[0]) if row and row[0] else ()
    except zlib.error as error:
        raise damaged(error) from None
    # A later release may find more systems in a paper, and so number them otherwise.
    for found in (*systems[hit.position : hit.position + 1], *systems):
        if found.title == hit.title:
            return found
    raise InputError(f"The library no longer has {hit.title}. Search again.")


@lru_cache(maxsize=8)
def _systems_in(content: bytes) -> tuple[Found, ...]:
    return contents_of(parse(zlib.decompress(content))).systems


def places_in(system: System, other: System) -> list[int]:
    """For each component of a published system, its place in the open one."""
    with _required() as index:
        own = [compounds_of(index, component) for component in system.substances]
    keys = [compound_key(component.name, component.identity) for component in other.substances]
    return [next(k for k, compounds in enumerate(own) if key in compounds) for key in keys]
