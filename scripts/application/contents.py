"""What the application holds. Lists say what is left out, so that anything new goes in."""

import tomllib
from fnmatch import fnmatchcase
from pathlib import Path, PurePath

ROOT = Path(__file__).resolve().parents[2]

# Libraries import these in functions that gmcal never calls, or only if they are installed.
UNUSED_MODULES = (
    *("scipy", "matplotlib", "numba", "sympy", "mpmath", "IPython", "PIL", "lxml", "xlwt"),
    *("pytest", "_pytest", "hypothesis", "mypy", "rich", "pygments", "setuptools", "pip"),
    *("tkinter", "curses", "readline", "ssl", "_ssl", "_hashlib", "pydoc_data", "numpy.f2py"),
    *("PySide6.QtNetwork", "PySide6.QtTest", "PySide6.QtDBus", "OpenGL_accelerate"),
)
# The packages whose tables gmcal reads.
WITH_TABLES = ("chemicals", "thermo")
_UNUSED_FILES = (
    *(f"chemicals/{name}/*" for name in ("Law", "Safety", "Environment", "Heat Capacity")),
    *(f"thermo/{name}/*" for name in ("Law", "Misc", "Scalar Parameters")),
    "thermo/Interaction Parameters/*eppr78*",
    "thermo/Interaction Parameters/*enry*",
    # The same assignments are read from a database beside it.
    "thermo/Phase Change/DDBST UNIFAC assignments.tsv",
    "thermo/Phase Change/Bell 2018*",
    "PySide6/*translations/*",
    "OpenGL/DLLS/*",
    "tzdata/*",
    "*/__pycache__/*",
    "*.pyi",
)
# A Linux desktop's graphics driver and fonts load these too, and an older copy would break them.
_OF_THE_DESKTOP = (
    *("libstdc++.so*", "libgcc_s.so*", "libz.so*", "libexpat.so*", "libX11.so*", "libX11-xcb.so*"),
    *("libfontconfig.so*", "libfreetype.so*", "libgbm.so*", "libdrm.so*", "libwayland-*"),
    *("libzstd.so*", "libbrotli*", "libpng16.so*"),
)
# Each would bring in more of Qt, or the whole of GTK.
_UNUSED_PLUGINS = (
    *("generic/*", "egldeviceintegrations/*", "*/*virtualkeyboard*", "platformthemes/*gtk*"),
    *(f"platforms/*q{name}*" for name in ("eglfs", "linuxfb", "minimal", "vnc", "vkkhr", "direct")),
    *(f"imageformats/*q{name}*" for name in ("pdf", "gif", "tga", "wbmp", "webp", "icns")),
)


def modules() -> list[str]:
    """Some are found only by scanning, and no import statement names them."""
    files = sorted((ROOT / "gmcal").rglob("*.py"))
    names = (".".join(file.relative_to(ROOT).with_suffix("").parts) for file in files)
    return [name.removesuffix(".__init__") for name in names if not name.endswith("__main__")]


def own_files() -> list[tuple[str, str]]:
    """Each with the folder that it has in the wheel."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    folders = project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    return [
        (str(file), str(Path(place, file.parent.relative_to(ROOT / folder))))
        for folder, place in ({"gmcal": "gmcal"} | folders).items()
        for file in sorted((ROOT / folder).rglob("*"))
        if file.is_file() and not (folder == "gmcal" and file.suffix == ".py")
    ]


def is_wanted(place: str | PurePath) -> bool:
    """By its place in the application."""
    return not _matches(PurePath(place), (*_UNUSED_FILES, *_OF_THE_DESKTOP))


def is_wanted_plugin(file: str) -> bool:
    return not _matches(PurePath(*PurePath(file).parts[-2:]), _UNUSED_PLUGINS)


def _matches(path: PurePath, patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(path.as_posix(), pattern) for pattern in patterns)
