"""The Qt application, on a desktop or with no display at all, and whether it has OpenGL."""

import os
import sys
from functools import cache

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtGui import QFontDatabase, QOffscreenSurface, QOpenGLContext
from PySide6.QtWidgets import QApplication

from gmcal.gui.render.opengl_library import follow_qt

_OLDEST_OPENGL = (2, 1)


def has_display() -> bool:
    named = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in named)


def application(*, wants_display: bool = True) -> QApplication:
    """Without a display Qt would abort, so it is then told to draw off screen."""
    if isinstance(running := QApplication.instance(), QApplication):
        return running
    # The offscreen platform finds no fonts on Windows or macOS, which always have a display.
    is_offscreen = not has_display() or (not wants_display and sys.platform == "linux")
    QCoreApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
    made = QApplication(["gmcal", *["-platform", "offscreen"] * is_offscreen])
    made.setApplicationName("gmcal")
    return made


def font_families() -> list[str]:
    """Qt adds the foundry in brackets where two make one family."""
    families = (
        name for name in QFontDatabase.families() if not QFontDatabase.isPrivateFamily(name)
    )
    return list(dict.fromkeys(name.partition(" [")[0] for name in families))


@cache
def _can_make_context() -> bool:
    if application().platformName() in ("offscreen", "minimal"):
        return False
    context, surface = QOpenGLContext(), QOffscreenSurface()
    surface.create()
    if not (context.create() and context.makeCurrent(surface)):
        return False
    version = context.format().majorVersion(), context.format().minorVersion()
    context.doneCurrent()
    return version >= _OLDEST_OPENGL and not context.isOpenGLES()


@cache
def _can_draw() -> bool:
    """A driver may give a context and still fail, so one surface is really drawn."""
    try:
        follow_qt(application().platformName())
        from gmcal.gui.render.surfaces import draws_correctly

        return draws_correctly()
    except Exception:
        return False


def has_opengl() -> bool:
    """Setting GMCAL_NO_OPENGL says no, for a driver that misbehaves."""
    return not os.environ.get("GMCAL_NO_OPENGL") and _can_make_context() and _can_draw()
