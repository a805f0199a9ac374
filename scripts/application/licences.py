"""The licences of the packages in the application, which must travel with them."""

import re
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from scripts.application.contents import ROOT

# Some packages name their licence in their metadata alone.
_NOTICE = re.compile(r"licen[cs]e|copying|notice|/METADATA$", re.IGNORECASE)


def of(modules: Iterable[str]) -> list[tuple[str, str, str]]:
    """As PyInstaller lists files: the place in the application, the source, and the kind."""
    owners = metadata.packages_distributions()
    packages = {module.partition(".")[0] for module in modules} - {"gmcal"}
    files = {"gmcal/LICENSE": ROOT / "LICENSE"}
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (file := Path(folder, "LICENSE.txt")).is_file():
            files["Python/LICENSE.txt"] = file
    for name in {name for package in packages for name in owners.get(package, ())}:
        for file in metadata.files(name) or ():
            if file.parts[0].endswith(".dist-info") and _NOTICE.search(file.as_posix()):
                files["/".join((name, *file.parts[1:]))] = file.locate()
    return [(f"licences/{place}", str(file), "DATA") for place, file in sorted(files.items())]
