"""Tables for papers, and parameters in the conventions of other programs."""

from gmcal.files.exports.formats import (
    SIMULATORS,
    TABLE_FORMATS,
    TABLES,
    Format,
    cautions,
    for_simulator,
    format_of,
    judged,
    save_text,
    typeset,
)
from gmcal.files.exports.table import Table

__all__ = [
    "SIMULATORS",
    "TABLES",
    "TABLE_FORMATS",
    "Format",
    "Table",
    "cautions",
    "for_simulator",
    "format_of",
    "judged",
    "save_text",
    "typeset",
]
