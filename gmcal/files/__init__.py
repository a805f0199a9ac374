"""Workbooks, pasted tables and ThermoML, in and out. Nothing here computes an equilibrium."""

from gmcal.files.cells.numbers import parse_number
from gmcal.files.gallery import Example, examples
from gmcal.files.names import safe_file_name, unused_path
from gmcal.files.opening import load
from gmcal.files.thermoml import Found, Imported, ThermoML, import_thermoml, read_thermoml
from gmcal.files.workbook.parameters import ModelFileNeeded
from gmcal.files.workbook.saving import Saved, save, save_workbook

__all__ = [
    "Example",
    "Found",
    "Imported",
    "ModelFileNeeded",
    "Saved",
    "ThermoML",
    "examples",
    "import_thermoml",
    "load",
    "parse_number",
    "read_thermoml",
    "safe_file_name",
    "save",
    "save_workbook",
    "unused_path",
]
