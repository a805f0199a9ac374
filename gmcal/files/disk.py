"""Writing a file whole or not at all, and saying why it could not be."""

import errno
import os
import secrets
import shutil
import stat
from pathlib import Path

from gmcal.errors import InputError


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made: {error.strerror}.") from None


def write_file(path: Path, content: bytes) -> None:
    """For a picture or a report: all of it is written, or none."""
    try:
        write_atomically(path, content)
    except OSError as error:
        raise InputError(f"{path.name} was not written: {cause_of(error)}.") from error


def write_atomically(path: Path, content: bytes) -> None:
    path = path.resolve()
    if path.exists():
        # Only Windows enforces a lock, and a rename ignores a file's own permissions.
        for lock in (f"~${path.name}", f".~lock.{path.name}#"):
            if path.with_name(lock).exists():
                raise OSError(errno.EBUSY, f"it is open in a spreadsheet program ({lock} exists)")
        if not path.stat().st_mode & stat.S_IWUSR:
            raise OSError(errno.EROFS, "it is read-only")
    temporary = path.with_name(f".gmcal-{secrets.token_hex(6)}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, temporary)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def cause_of(error: OSError) -> str:
    if isinstance(error, PermissionError):
        return "it is open in another program such as Excel, or you may not write there"
    if isinstance(error, FileNotFoundError):
        return "its folder does not exist"
    return "the disk is full" if error.errno == errno.ENOSPC else error.strerror or str(error)
