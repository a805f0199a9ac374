"""Adds papers to the index. Each goes in whole or not at all, so stopping leaves it sound."""

import hashlib
import sqlite3
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

from gmcal.cores import core_count, processes
from gmcal.errors import InputError
from gmcal.files.disk import make_folder
from gmcal.files.library.archives import Member, members
from gmcal.files.library.digest import Paper, digest
from gmcal.knowledge.library import connected, index_file

# For fewer files than this, starting the processes would take longer than the work.
_FEW = 12
# Each process holds about 100 MB, and more could not be fed from one compressed stream.
_MOST_PROCESSES = 8
_WAITING_PER_PROCESS = 4
# Changed whenever more is read from a paper, so that adding it again indexes it again.
_READER = b"2"
_PAPERS_PER_COMMIT = 200


@dataclass
class Added:
    """How many papers were `new`, and how many `known` already. `skipped` names the damaged."""

    new: int = 0
    known: int = 0
    skipped: list[str] = field(default_factory=list)

    @property
    def sentence(self) -> str:
        text = f"{self.new:,} paper{' was' if self.new == 1 else 's were'} added"
        text += f", {self.known:,} already in the library" * bool(self.known)
        return text + f", and {len(self.skipped):,} skipped" * bool(self.skipped) + "."


@dataclass(frozen=True)
class Progress:
    fraction: float
    papers: int


def add(path: Path, progress: Callable[[Progress], None] = lambda _: None) -> Added:
    """From a .tgz or .zip archive, a folder or one file. `progress` may raise to stop it."""
    make_folder(index_file().parent)
    added = Added()
    with connected(writing=True) as index:
        assert index is not None
        index.execute("PRAGMA foreign_keys = ON")
        known = {mark for (mark,) in index.execute("SELECT digest FROM papers")}
        # The archive has each paper as XML and as JSON, and one of them is enough.
        stems: set[str] = set()

        def unknown() -> Iterator[Member]:
            for member in members(path):
                progress(Progress(member.done, added.new + added.known))
                stem = member.name.rpartition(".")[0]
                if member.problem:
                    added.skipped.append(f"{member.name}: {member.problem}")
                elif stem not in stems and _mark(member) not in known:
                    stems.add(stem)
                    yield member
                elif stem not in stems:
                    stems.add(stem)
                    added.known += 1

        try:
            for member, paper in _digested(unknown()):
                if isinstance(paper, str):
                    added.skipped.append(f"{member.name}: {paper}")
                    stems.discard(member.name.rpartition(".")[0])
                    continue
                _store(index, paper, _mark(member), member.name)
                added.new += 1
                if added.new % _PAPERS_PER_COMMIT == 0:
                    index.commit()
        except InputError as error:
            kept = [f"{added.sentence} They stay in the library."] * bool(added.new)
            raise InputError(*error.problems, *kept) from None
        finally:
            index.commit()
    if not (added.new or added.known):
        raise InputError(f"{path.name} holds no ThermoML file that can be read.", *added.skipped)
    return added


def _mark(member: Member) -> str:
    return hashlib.sha256(_READER + member.content).hexdigest()


def _digest_or_problem(content: bytes) -> Paper | str:
    try:
        return digest(content)
    except InputError as error:
        return " ".join(error.problems)
    except Exception as error:
        # Whatever is wrong with one paper, the others are still added.
        return f"Its data could not be read ({type(error).__name__})."


def _digested(files: Iterable[Member]) -> Iterator[tuple[Member, Paper | str]]:
    """In order, with only a few files in memory at a time."""
    files = iter(files)
    first = list(islice(files, _FEW))
    if len(first) < _FEW:
        yield from ((member, _digest_or_problem(member.content)) for member in first)
        return
    count = min(core_count(), _MOST_PROCESSES)
    waiting: deque[tuple[Member, Future[Paper | str]]] = deque()
    try:
        with processes(count) as pool:
            for member in chain(first, files, [None]):
                if member:
                    waiting.append((member, pool.submit(_digest_or_problem, member.content)))
                while len(waiting) > (count * _WAITING_PER_PROCESS if member else 0):
                    done, future = waiting.popleft()
                    yield done, future.result()
    except BrokenProcessPool:
        raise InputError("A process that was reading papers died. Add the archive again.") from None


def _store(index: sqlite3.Connection, paper: Paper, mark: str, name: str) -> None:
    """A later file of the same paper takes the place of the earlier."""
    if not index.in_transaction:
        index.execute("BEGIN IMMEDIATE")
    index.execute("SAVEPOINT paper")
    try:
        doi = paper.doi or name.encode(errors="replace").decode()
        index.execute("DELETE FROM papers WHERE doi = ? OR digest = ?", (doi, mark))
        row = doi, mark, paper.citation, paper.content
        number = index.execute("INSERT INTO papers VALUES (NULL, ?, ?, ?, ?)", row).lastrowid
        index.executemany("INSERT OR IGNORE INTO names VALUES (?, ?)", paper.names)
        facts = ((first, second, number, *rest) for first, second, *rest in paper.facts)
        index.executemany("INSERT INTO facts VALUES (?, ?, ?, ?, ?, ?)", facts)
        for entry in paper.entries:
            values = (
                number,
                entry.position,
                entry.title,
                "\n".join(entry.names),
                entry.summary,
                len(entry.compounds),
            )
            system = index.execute(
                "INSERT INTO systems VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)",
                (*values, *entry.range_K),
            ).lastrowid
            index.executemany(
                "INSERT INTO members VALUES (?, ?)", ((c, system) for c in entry.compounds)
            )
    except BaseException:
        if index.in_transaction:
            index.execute("ROLLBACK TO paper")
        raise
    index.execute("RELEASE paper")
