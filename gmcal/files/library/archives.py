"""The papers in an archive, a folder or a single file. Nothing is ever unpacked onto the disk."""

import gzip
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from io import FileIO
from pathlib import Path
from typing import IO

from gmcal.errors import InputError
from gmcal.files.cells.containers import MAX_MEGABYTES

MAX_FILES = 200_000
MAX_GIGABYTES = 20
_PAPERS = (".xml", ".json")
_BROKEN = (OSError, EOFError, RuntimeError, tarfile.TarError, zipfile.BadZipFile, zlib.error)


@dataclass(frozen=True)
class Member:
    """`done` is the share of the archive that has been read. With a `problem` it has no content."""

    name: str
    content: bytes
    done: float
    problem: str = ""


@dataclass(frozen=True)
class _Listed:
    name: str
    size: int
    done: float
    open: Callable[[], IO[bytes] | None]


def members(path: Path) -> Iterator[Member]:
    if not path.exists():
        raise InputError(f"{path} does not exist.")
    total = 0
    try:
        for count, listed in enumerate(_listing(path)):
            total += listed.size
            if count >= MAX_FILES or total > MAX_GIGABYTES * 2**30:
                limits = f"{MAX_FILES:,} files and {MAX_GIGABYTES} GB unpacked"
                raise InputError(f"{path.name} is too large: the limits are {limits}.")
            is_hidden = listed.name.rpartition("/")[2].startswith("._")
            if (
                listed.name.lower().endswith(_PAPERS) and not is_hidden
            ) or listed.name == path.name:
                yield _read(listed)
    except _BROKEN as error:
        raise InputError(f"{path.name} is damaged, cut short or unreadable: {error}.") from None


def _read(listed: _Listed) -> Member:
    limit = MAX_MEGABYTES * 2**20
    content, problem = b"", f"It is over the limit of {MAX_MEGABYTES} MB."
    try:
        if listed.size <= limit and (file := listed.open()):
            with file:
                content, problem = file.read(limit), ""
    except (*_BROKEN, NotImplementedError) as error:
        problem = f"It cannot be read: {error}."
    return Member(listed.name, content, listed.done, problem)


def _listing(path: Path) -> Iterator[_Listed]:
    if path.is_dir():
        files = sorted(file for file in path.rglob("*") if file.is_file())
        for k, file in enumerate(files):
            name = file.relative_to(path).as_posix()
            yield _Listed(name, file.stat().st_size, k / len(files), partial(FileIO, file))
    elif path.suffix.lower() in _PAPERS:
        yield _Listed(path.name, path.stat().st_size, 0.0, partial(FileIO, path))
    elif zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            entries = archive.infolist()
            for k, entry in enumerate(entries):
                yield _Listed(
                    entry.filename, entry.file_size, k / len(entries), partial(archive.open, entry)
                )
    elif tarfile.is_tarfile(path):
        yield from _tar_listing(path)
    else:
        raise InputError(
            f"{path.name} is not a .tgz or .zip archive, a folder, or a ThermoML file."
        )


def _tar_listing(path: Path) -> Iterator[_Listed]:
    with path.open("rb") as file:
        is_gzip = file.read(2) == b"\x1f\x8b"
        file.seek(0)
        # tarfile's own stream takes a gzip file that was cut short for one that has ended.
        stream = gzip.GzipFile(fileobj=file) if is_gzip else file
        with tarfile.open(fileobj=stream, mode="r|*", bufsize=2**16) as archive:
            for entry in archive:
                if entry.isfile():
                    done = file.tell() / path.stat().st_size
                    yield _Listed(entry.name, entry.size, done, partial(archive.extractfile, entry))
