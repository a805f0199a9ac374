"""Workbooks, pasted tables and ThermoML, in and out. Nothing here computes an equilibrium."""

from gmcal.files.cells.numbers import parse_number
from gmcal.files.gallery import Example, examples
from gmcal.files.names import safe_file_name, unused_path
from gmcal.files.tables.clipboard import parse_pasted_table
from gmcal.files.tables.pasted import Pasted, series_from_rows, series_headings, tie_lines_from_rows
from gmcal.files.thermoml import Found, Imported, ThermoML, import_thermoml, read_thermoml
from gmcal.files.workbook.parameters import ModelFileNeeded
from gmcal.files.workbook.reader import load
from gmcal.files.workbook.saving import Saved, save, save_workbook

__all__ = [
    "Example",
    "Found",
    "Imported",
    "ModelFileNeeded",
    "Pasted",
    "Saved",
    "ThermoML",
    "examples",
    "import_thermoml",
    "load",
    "parse_number",
    "parse_pasted_table",
    "read_thermoml",
    "safe_file_name",
    "save",
    "save_workbook",
    "series_from_rows",
    "series_headings",
    "tie_lines_from_rows",
    "unused_path",
]
