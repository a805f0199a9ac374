"""File names that every platform accepts, and that overwrite nothing."""

import itertools
import os
import re
import sys
import unicodedata
from pathlib import Path, PurePath

_LONGEST_BYTES = 120
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def safe_file_name(text: str, fallback: str = "system") -> str:
    """A name without extension, made from a user's text such as "water + 1,4-dioxane"."""
    name = re.sub(r"[^\w+,.()\[\]-]+", "_", unicodedata.normalize("NFKC", text))
    name = name.replace("_+_", "+").encode()[:_LONGEST_BYTES].decode(errors="ignore")
    name = name.strip("._-") or fallback
    return f"_{name}" if _DEVICES.match(name) else name


def fault_in_name(path: PurePath, platform: str = sys.platform) -> str | None:
    """Why no file can have this name. Windows would write some of them, but somewhere else."""
    try:
        if b"\0" in os.fsencode(path):
            return "a name cannot hold the character U+0000"
    except UnicodeEncodeError as error:
        return f"a name cannot hold U+{ord(error.object[error.start]):04X} on this computer"
    if platform == "win32":
        if sign := re.search(r'[<>:"|?*\x00-\x1f]', path.name):
            return f"Windows does not allow {sign[0]!r} in a name"
        if device := _DEVICES.match(path.name):
            return f"Windows keeps the name {device[1].upper()} for a device"
        if path.name.endswith((" ", ".")):
            return "Windows does not allow a name to end in a space or a full stop"
    return None


def unused_path(path: Path) -> Path:
    """The path itself, or "name (2).xlsx" and so on."""
    stem = re.sub(r" \(\d+\)$", "", path.stem)
    numbered = (path.with_stem(f"{stem} ({number})") for number in itertools.count(2))
    return next(one for one in itertools.chain([path], numbered) if not one.exists())
