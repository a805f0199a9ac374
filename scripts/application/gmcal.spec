# PyInstaller's recipe. It is run by `python run.py build`.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

from gmcal.version import __version__
from scripts.application import contents, icons, licences

here = Path(SPECPATH)
found = Analysis(
    [str(here / "start.py")],
    pathex=[str(contents.ROOT)],
    hookspath=[str(here / "hooks")],
    # PyOpenGL chooses its platform by name, and its hook leaves out Wayland's.
    hiddenimports=[*contents.modules(), *collect_submodules("OpenGL.platform")],
    datas=[
        *contents.own_files(),
        *(table for name in contents.WITH_TABLES for table in collect_data_files(name)),
    ],
    excludes=list(contents.UNUSED_MODULES),
)
code = PYZ(found.pure)
files = [entry for entry in found.binaries + found.datas if contents.is_wanted(entry[0])]
files += licences.of(entry[0] for entry in found.pure)
icon = icons.write(Path(workpath))


def program(name, console):
    return EXE(
        code, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False
    )


# On Windows a program either has a console or has none. Elsewhere one serves both purposes.
consoles = {
    "win32": {"gmcal": True, "gmcal-gui": False},
    "darwin": {"gmcal": False},
}.get(sys.platform, {"gmcal": True})
folder = COLLECT(*(program(*each) for each in consoles.items()), files, name="gmcal", upx=False)
if sys.platform == "darwin":
    BUNDLE(folder, name="gmcal.app", icon=icon, bundle_identifier="gmcal", version=__version__)
