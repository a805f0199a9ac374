"""Where the files that ship with the program are."""

from pathlib import Path


def _folder(name: str) -> Path:
    """Inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name


RESOURCES = _folder("resources")
DOCS = _folder("docs")
LABS = DOCS / "labs"
EXAMPLES = _folder("example_workbooks")
