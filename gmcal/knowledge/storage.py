"""The user's data folder, other packages' tables, and answers kept from one run to the next."""

import hashlib
import importlib.util
import json
import os
import secrets
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache, wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

import platformdirs

from gmcal.bundled import is_frozen
from gmcal.version import __version__

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
# chemicals and thermo load their tables on first use, and a second thread would see half of one.
LOADING = threading.RLock()


def library_folder() -> Path:
    if named := os.environ.get("GMCAL_LIBRARY"):
        return Path(named)
    return platformdirs.user_data_path("gmcal", appauthor=False) / "library"


@cache
def package_folder(name: str) -> Path:
    """Found without importing the package, which takes longer than a whole check."""
    found = importlib.util.find_spec(name)
    assert found is not None and found.origin is not None
    return Path(found.origin).parent


@cache
def _edition() -> str:
    """Changes whenever the tables, or the code that reads them, are replaced."""
    files = [package_folder(name) / "__init__.py" for name in ("chemicals", "thermo")]
    files += sorted(Path(__file__).parent.glob("*.py"))
    if is_frozen():
        # The code is then inside the program's file. Its two programs on Windows share answers.
        files = sorted(Path(sys.executable).parent.glob("gmcal*")) or [Path(sys.executable)]
    stamps = [(file.name, file.stat().st_mtime_ns) for file in files if file.exists()]
    return hashlib.sha256(repr((__version__, stamps)).encode()).hexdigest()


def remembered(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Keep each answer, which must be plain JSON, in memory and on disk.

    The disk only saves time, so a fault in reading or writing it is no fault of the caller's.
    """

    @lru_cache(maxsize=2048)
    def recall(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        key = hashlib.sha256(repr((function.__name__, args, kwargs)).encode()).hexdigest()
        file = library_folder() / "cache" / f"{key[:32]}.json"
        with suppress(OSError, ValueError, TypeError):
            edition, answer = json.loads(file.read_bytes())
            if edition == _edition():
                return answer  # type: ignore[no-any-return]
        answer = function(*args, **kwargs)
        draft = file.with_suffix(f".{secrets.token_hex(4)}")
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            draft.write_text(json.dumps([_edition(), answer]), encoding="utf-8")
            draft.replace(file)
        except OSError:
            # Windows refuses to replace a file that another process is reading.
            with suppress(OSError):
                draft.unlink()
        return answer

    return wraps(function)(recall)  # type: ignore[return-value]
