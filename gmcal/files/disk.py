"""Writing a file whole or not at all, and saying why it could not be."""

import ctypes
import errno
import os
import re
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from gmcal.errors import InputError
from gmcal.files.names import fault_in_name

T = TypeVar("T")
# A virus scanner, an indexer or a program that syncs files holds one for a moment. In seconds.
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)


def patiently(action: Callable[[], T]) -> T:
    """Tries again while the file is locked."""
    for pause in _PAUSES:
        try:
            return action()
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EBUSY):
                raise
        time.sleep(pause)
    return action()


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
        raise InputError(f"{shown_name(path)} was not written: {cause_of(error)}.") from error


def shown_name(path: Path) -> str:
    return re.sub("[\x00-\x1f\ud800-\udfff]", "\N{REPLACEMENT CHARACTER}", path.name)


def require_usable_name(path: Path) -> None:
    if fault := fault_in_name(path):
        raise OSError(fault)


def write_atomically(path: Path, content: bytes, *, as_private_as: Path | None = None) -> None:
    """A file keeps its permissions. A new one lets in nobody whom `as_private_as` keeps out."""
    require_usable_name(path)
    path = path.resolve()
    if is_old := path.exists():
        # Only Windows enforces a lock, and a rename ignores a file's own permissions.
        for lock in (f"~${path.name}", f".~lock.{path.name}#"):
            if os.path.lexists(path.with_name(lock)):
                raise OSError(errno.EBUSY, f"it is open in a spreadsheet program ({lock} exists)")
        if not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
            raise OSError(errno.EROFS, "it is read-only")
    model = path if is_old else as_private_as
    mode = 0o666 & (model.stat().st_mode | stat.S_IRUSR | stat.S_IWUSR) if model else 0o666
    temporary = path.with_name(f".gmcal-{secrets.token_hex(6)}.tmp")
    try:
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            if is_old:
                _copy_permissions(path, temporary)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        patiently(lambda: _replace(temporary, path))
    finally:
        with suppress(OSError):
            temporary.unlink()


def _copy_permissions(old: Path, new: Path) -> None:
    """As far as this user and this disk allow: a memory stick has none."""
    if sys.platform != "win32":
        status = old.stat()
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(new, owner, group)
        # On Linux this includes the access list.
        with suppress(OSError):
            shutil.copystat(old, new)
            os.utime(new)


def _replace(new: Path, old: Path) -> None:
    if sys.platform == "win32" and old.exists():
        # Unlike a rename, this keeps the access list. With no backup, a failure can lose the file.
        backup = new.with_suffix(".old")
        replace_file = ctypes.WinDLL("kernel32", use_last_error=True).ReplaceFileW
        if replace_file(str(old), str(new), str(backup), 0, None, None):
            with suppress(OSError):
                backup.unlink()
            return
        error = ctypes.WinError(ctypes.get_last_error())
        if backup.exists() and not old.exists():
            backup.replace(old)
        if isinstance(error, PermissionError):
            raise error
    new.replace(old)


def cause_of(error: OSError) -> str:
    if isinstance(error, PermissionError):
        return "it is open in another program such as Excel, or you may not write there"
    if isinstance(error, FileNotFoundError):
        return "its folder does not exist"
    causes: dict[int | None, str] = {
        errno.ENOSPC: "the disk is full",
        errno.ENAMETOOLONG: "its name is too long for this disk",
        errno.EINVAL: "this disk does not accept its name",
        errno.EILSEQ: "this disk does not accept its name",
    }
    return causes.get(error.errno) or error.strerror or str(error)
