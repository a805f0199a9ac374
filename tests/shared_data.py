"""The reference cases, and outside data that are not part of the project."""

import json
from pathlib import Path

import pytest

import gmcal
from gmcal.files import examples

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


def varied_examples():
    """One of each kind of model, phase and size, for tests that would take too long on all."""
    stems = (
        "ternary_nrtl_incoherent ternary_no_data binary_misprinted water_butanol_mixed quaternary "
        "user_model ternary_boiling ternary_hydrate binary_monotectic carbon_dioxide_decane"
    )
    by_stem = {example.path.stem: example for example in examples()}
    return [by_stem[stem] for stem in stems.split()]
