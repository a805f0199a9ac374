"""Where a system is saved, so that nothing of the user's is lost."""

from dataclasses import dataclass, fields
from os import PathLike
from pathlib import Path

from gmcal.errors import InputError
from gmcal.files.cells.containers import ZIP_SIGNATURE, is_xlsx, open_sheets, read_bytes, unpack
from gmcal.files.cells.values import listed
from gmcal.files.disk import cause_of, require_usable_name, shown_name, write_atomically
from gmcal.files.names import unused_path
from gmcal.files.workbook.keeping import Original
from gmcal.files.workbook.reader import Reading
from gmcal.system import System

_OTHER_SUFFIXES = (".xls", ".xlsm", ".xlsb", ".xltx", ".csv", ".tsv", ".txt", ".ods", ".fods")


@dataclass(frozen=True)
class Saved:
    """`note` is a sentence for the user if the name changed or something was not kept."""

    path: Path
    note: str = ""


def save(system: System, path: str | PathLike[str]) -> Path:
    """Write an .xlsx workbook, keeping whatever else the system's own file holds.

    Returns the path written. It is a new one where writing to `path` would have lost something.
    """
    return save_workbook(system, path).path


def save_workbook(system: System, path: str | PathLike[str], *, replace: bool = False) -> Saved:
    """`replace` says that the user agreed to lose an unrelated file at `path`."""
    asked = Path(path)
    try:
        return _save(system, asked, replace)
    except OSError as error:
        raise InputError(
            f"{shown_name(asked)} was not saved: {cause_of(error)}. Any earlier file is unchanged."
        ) from error


def _save(system: System, asked: Path, replace: bool) -> Saved:
    require_usable_name(asked)
    if asked.is_dir():
        raise InputError(f"{asked} is a folder; give the name of a workbook.")
    target, notes = asked, []
    if asked.suffix.lower() != ".xlsx":
        stem = asked.stem if asked.suffix.lower() in _OTHER_SUFFIXES else asked.name
        target = unused_path(asked.with_name(stem + ".xlsx"))
        notes.append("gmcal writes .xlsx files only")
    source = Path(system.path) if system.path and Path(system.path).is_file() else None
    original = _open(source, system) if source else None
    is_taken = target.exists() and target.stat().st_size > 0
    if is_taken and not replace and not (source and target.samefile(source)):
        other = _open(target, system)
        if other is None or (other.has_extras() and original and original.has_extras()):
            notes.append(f"{target.name} holds other work, and was left as it is")
            target = unused_path(target)
        elif other.has_extras():
            source, original = target, other
    content, lost, fixed = _render(system, original)
    if source and (lost or original is None):
        if target.exists() and target.samefile(source):
            target = unused_path(target)
        what = f"{listed(lost)}, which gmcal cannot keep" if lost else "anything else that it holds"
        notes.append(f"{source.name} was left as it is, with {what}")
    if fixed:
        notes.append(
            f"values took the place of the formulas in {listed(fixed)}, which a spreadsheet could "
            "otherwise have recalculated from the cells that changed"
        )
    write_atomically(target, content, as_private_as=source if target != asked or lost else None)
    return Saved(target, f"Saved as {target.name}: {'; '.join(notes)}." if notes else "")


def _read(content: bytes, system: System, lookup: bool = True) -> Reading:
    equation = system.model.equation
    return Reading(open_sheets(content), equation if equation.is_users else None, lookup)


def _open(path: Path, system: System) -> Original | None:
    """None unless the file is an .xlsx workbook that holds the template."""
    try:
        content = read_bytes(path)
        if content.startswith(ZIP_SIGNATURE) and is_xlsx(unpack(content)):
            return Original(content, _read(content, system))
    except InputError:
        pass
    return None


def _render(system: System, original: Original | None) -> tuple[bytes, list[str], list[str]]:
    """The least invasive content that reads back as the system.

    With it come what it leaves out, and the cells whose formulas gave way to their values.
    """
    from gmcal.files.workbook.draft import Draft
    from gmcal.files.workbook.writer import write
    from gmcal.files.xlsx.package import CannotEdit

    lost = ["its layout and notes"] if original else []
    for is_gentle in (True, False) if original else ():
        assert original is not None
        # Writing marks cells as gmcal's, so each attempt has a reading of its own.
        start = Original(original.content, _read(original.content, system))
        try:
            draft = Draft(start, is_gentle=is_gentle)
            content = write(draft, system)
        except CannotEdit as obstacle:
            lost.append(str(obstacle))
            break
        except Exception:
            # A file that can be read may still be too irregular to edit.
            break
        if not _differences(content, system):
            return content, draft.editor.dropped + draft.lost, draft.editor.fixed
    content = write(Draft(None, is_gentle=False), system)
    if differences := _differences(content, system):
        raise InputError("This system was not saved, because it would not read back.", *differences)
    return content, lost, []


def _differences(content: bytes, system: System) -> tuple[str, ...]:
    try:
        # A look-up would add the molar masses that this system still waits for.
        found = _read(content, system, not system.awaits_molar_masses).system()
    except InputError as error:
        return error.problems
    return tuple(
        f"A workbook cannot hold its {field.name.replace('_', ' ')} as given."
        for field in fields(System)
        if field.compare and getattr(found, field.name) != getattr(system, field.name)
    )
