"""Where the files that ship with the program are."""

import sys
from pathlib import Path


def is_frozen() -> bool:
    """Whether this is the self-contained application."""
    return bool(getattr(sys, "frozen", False))


def _folder(name: str) -> Path:
    """Inside the package in a wheel or the application, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name


RESOURCES = _folder("resources")
DOCS = _folder("docs")
LABS = DOCS / "labs"
EXAMPLES = _folder("example_workbooks")
