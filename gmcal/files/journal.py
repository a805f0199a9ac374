"""What a fit of a whole folder has written so far, so that it can go on after an interruption."""

import hashlib
import json
from pathlib import Path
from typing import Any

from gmcal.errors import InputError
from gmcal.files.disk import cause_of

NAME = "gmcal-journal.jsonl"


def digest(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


class Journal:
    """A line for each event, of which the last counts. A file is claimed before it is written, so
    one that an interruption left behind is still known to be gmcal's."""

    def __init__(self, folder: Path) -> None:
        self._path, self._last = folder / NAME, dict[str, dict[str, Any]]()
        try:
            lines = self._path.read_bytes().splitlines() if self._path.exists() else []
        except OSError as error:
            raise InputError(f"{self._path} cannot be read: {error.strerror}.") from None
        for line in lines:
            try:
                entry = json.loads(line)
                self._last[entry["file"]] = entry
            except (ValueError, KeyError, TypeError):
                # The interruption may have cut a line short.
                continue

    def finished(self, file: Path, task: str) -> Any:
        """What was recorded with the file, if it is there and is the result of this very task."""
        entry = self._last.get(file.name, {})
        return entry.get("result") if entry.get("task") == task and file.exists() else None

    def may_write(self, file: Path) -> bool:
        """Unless somebody else made the file, or has changed it since."""
        if not (file.exists() or file.is_symlink()):
            return True
        entry = self._last.get(file.name)
        return entry is not None and entry.get("digest") in (None, digest(file))

    def claim(self, file: Path) -> None:
        self._append({"file": file.name})

    def record(self, file: Path, task: str, result: object) -> None:
        self._append({"file": file.name, "digest": digest(file), "task": task, "result": result})

    def _append(self, entry: dict[str, Any]) -> None:
        try:
            with self._path.open("a", encoding="ascii") as journal:
                journal.write("\n" + json.dumps(entry))
        except OSError as error:
            raise InputError(f"{self._path} cannot be written: {cause_of(error)}.") from None
        self._last[entry["file"]] = entry
