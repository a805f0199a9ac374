"""The reference cases, and outside data that are not part of the project."""

import json
from pathlib import Path

import pytest

import gmcal

SHARED = Path(__file__).resolve().parents[2] / "shared"
ARCHIVE = SHARED / "archive" / "ThermoML-part.tgz"
CASES = Path(__file__).parent / "data" / "cases"
CASE_NAMES = sorted(path.stem for path in CASES.glob("*.json"))

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the outside data are not here")


def case(name):
    """Workbook cells, reference values from an independent calculation, and the verdict."""
    return json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))


def outside(folder, name):
    if not SHARED.is_dir():
        pytest.skip("the outside data are not here")
    return json.loads((SHARED / folder / f"{name}.json").read_text(encoding="utf-8"))


def given(name):
    """A small input that once was misjudged."""
    return gmcal.load(CASES.parent / "inputs" / f"{name}.xlsx")
