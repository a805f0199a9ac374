"""Opens a page in the user's browser."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from gmcal.bundled import is_frozen

_SET_BY_PYINSTALLER = ("LD_LIBRARY_PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH")


def open_page(address: str | QUrl) -> None:
    with _users_libraries():
        QDesktopServices.openUrl(QUrl(address))


@contextmanager
def _users_libraries() -> Iterator[None]:
    """A program started from the application would load the application's libraries, and may
    crash. They are put back afterwards, since gmcal's own workers need them."""
    if not is_frozen():
        yield
        return
    own = {name: os.environ.pop(name) for name in _SET_BY_PYINSTALLER if name in os.environ}
    if "LD_LIBRARY_PATH_ORIG" in os.environ:
        os.environ["LD_LIBRARY_PATH"] = os.environ["LD_LIBRARY_PATH_ORIG"]
    _search_for_dlls_in(None)
    try:
        yield
    finally:
        os.environ.update(own)
        _search_for_dlls_in(getattr(sys, "_MEIPASS", None))


def _search_for_dlls_in(folder: str | None) -> None:
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetDllDirectoryW(folder)
