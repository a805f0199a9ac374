"""Has PyOpenGL call the library that Qt's contexts belong to."""

import ctypes
import os
import sys


def follow_qt(platform_name: str) -> None:
    """After Qt has made a context, and before `OpenGL.GL` is imported."""
    # Left alone, PyOpenGL guesses from the desktop, which need not be what Qt is using.
    if interface := {"xcb": "glx", "wayland": "egl"}.get(platform_name):
        os.environ.setdefault("PYOPENGL_PLATFORM", interface)
    if sys.platform == "win32":
        # With no good driver, as over Remote Desktop, Qt loads this and not opengl32.dll.
        name = os.environ.get("QT_OPENGL_DLL") or "opengl32sw.dll"
        find_loaded = ctypes.WinDLL("kernel32").GetModuleHandleW
        find_loaded.argtypes, find_loaded.restype = [ctypes.c_wchar_p], ctypes.c_void_p
        if handle := find_loaded(name):
            use_library(ctypes.WinDLL(name, handle=handle))


def use_library(library: ctypes.CDLL) -> None:
    from OpenGL import platform

    # A new one, since importing the module has bound some functions of the usual library.
    chosen = type(platform.PLATFORM)()
    chosen.GL = library
    chosen.install(vars(platform))
