"""Runs PyInstaller, and packs what it makes into one file to download."""

import platform
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from gmcal.version import __version__
from scripts.application.contents import ROOT

DIST = ROOT / "dist"
FOLDER = "gmcal.app" if sys.platform == "darwin" else "gmcal"
_SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
# Outside Windows the application has symbolic links, which Python's zip files would not keep.
_ENDING = "zip" if sys.platform == "win32" else "tar.gz"
ARCHIVE = DIST / f"gmcal-{__version__}-{_SYSTEM}-{platform.machine().lower()}.{_ENDING}"


def build() -> None:
    # A failed build must not leave an older archive to be taken for its own.
    ARCHIVE.unlink(missing_ok=True)
    places = ["--distpath", str(DIST), "--workpath", str(ROOT / "build")]
    recipe = str(Path(__file__).with_name("gmcal.spec"))
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--clean", *places, recipe]
    if subprocess.call(command, cwd=ROOT):
        sys.exit("The build failed; PyInstaller's messages are above.")
    if sys.platform == "linux":
        _strip_python(DIST / FOLDER)
    _pack()
    files = (file for file in (DIST / FOLDER).rglob("*") if file.is_file())
    size = sum(file.lstat().st_size for file in files)
    print(f"{ARCHIVE}: {ARCHIVE.stat().st_size / 1e6:.0f} MB, and {size / 1e6:.0f} MB unpacked")


def _strip_python(folder: Path) -> None:
    """Of its debugging symbols. PyInstaller's own option strips numpy too, which can break it."""
    files = [*folder.rglob("libpython3*"), *folder.rglob("lib-dynload/*.so")]
    if files and shutil.which("strip"):
        subprocess.check_call(["strip", "--strip-debug", *files])


def _pack() -> None:
    if sys.platform == "win32":
        shutil.make_archive(str(ARCHIVE.with_suffix("")), "zip", DIST, FOLDER)
        return
    with tarfile.open(ARCHIVE, "w:gz", compresslevel=6) as archive:
        archive.add(DIST / FOLDER, FOLDER)
