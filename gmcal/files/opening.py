"""Opens a file as the template if it is one, and else as a plain table."""

from os import PathLike
from pathlib import Path

from gmcal.errors import InputError
from gmcal.files.cells.containers import decode, open_sheets, read_bytes
from gmcal.files.cells.pages import headed
from gmcal.files.cells.sheet import Sheet, key_of
from gmcal.files.cells.values import Log, as_number
from gmcal.files.tables import (
    Answers,
    Grid,
    Unsettled,
    grid_of_sheet,
    grid_of_text,
    guess,
    system_from,
)
from gmcal.files.tables.sorting import KINDS
from gmcal.files.workbook import measurement_sheets
from gmcal.files.workbook.parameters import ModelFileNeeded
from gmcal.files.workbook.reader import Reading
from gmcal.files.workbook.template import SHEET_NAME, NoTemplate, find_template
from gmcal.knowledge.filling import with_molar_masses
from gmcal.system import System

_FLAGS = {
    "components": "--components A+B+C",
    "temperature_K": "--temperature CELSIUS",
    "pressure_kPa": "--pressure KPA",
    "basis": "--basis mole or --basis mass",
    "kind": f"--kind, one of {', '.join(KINDS[:-1])}",
    "solids": "--solid NAME, or --solid LABEL=NAME for each label",
    "meaning": "--parameters MODEL,UNIT, such as NRTL,J/mol",
}


def load(
    path: str | PathLike[str],
    model_file: str | PathLike[str] | None = None,
    *,
    lookup: bool = True,
    temperature_K: float | None = None,
) -> System:
    """Read a workbook or a plain table. `InputError` names every faulty cell.

    `model_file` is the Python file of the user's own model, for a workbook that asks for one.
    With `lookup`, mass fractions take the molar masses that they lack from the names.
    `temperature_K` is for a plain table that states none.
    """
    return load_with(path, model_file, lookup, Answers(temperature_K=temperature_K))


def load_with(
    path: str | PathLike[str],
    model_file: str | PathLike[str] | None,
    lookup: bool,
    answers: Answers,
) -> System:
    try:
        found = open_file(Path(path), model_file, lookup)
    except ModelFileNeeded as error:
        raise ModelFileNeeded(*error.problems, "Name that file with --model-file.") from None
    if isinstance(found, System):
        return found
    try:
        system = system_from(guess(found, answers), answers)
    except Unsettled as error:
        raise InputError(f"{error} Settle it with {_FLAGS[error.answer]}.") from None
    except InputError as error:
        lead = "No sheet holds the GMcal template, so the file was read as a plain table."
        raise InputError(lead, *error.problems) from None
    system = system.replace(path=str(Path(path).absolute()))
    return with_molar_masses(system) if lookup and system.awaits_molar_masses else system


def open_file(
    path: Path, model_file: str | PathLike[str] | None, lookup: bool
) -> System | list[Grid]:
    """The system of a workbook, or the cells of anything else."""
    content = read_bytes(path)
    sheets = open_sheets(content)
    if _hold_template(sheets):
        return Reading(sheets, model_file, lookup).system(str(path.absolute()))
    if sheets and sheets[0].is_text:
        return [grid_of_text(decode(content))]
    return [grid_of_sheet(sheet) for sheet in sheets]


def _hold_template(sheets: list[Sheet]) -> bool:
    """A plain table can have numbers where the template has, but has them elsewhere too."""
    if any(key_of(sheet.name) == key_of(SHEET_NAME) for sheet in sheets):
        return True
    try:
        template = find_template(
            [s for s in sheets if not headed([s], measurement_sheets.HEADING)], Log()
        )
    except InputError as error:
        return not isinstance(error, NoTemplate)
    unused = (template.at(f"{column}{row}") for column in "AC" for row in (2, 3, 4, 5))
    numbers = sum(as_number(template.sheet[position]) is not None for position in unused)
    return numbers < 2 and bool(template.settings_in_place or not template.sheet.is_text)
