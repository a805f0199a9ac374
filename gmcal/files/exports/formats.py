"""What can be exported, and the way from a system to a file."""

from dataclasses import dataclass
from pathlib import Path

from gmcal.errors import InputError
from gmcal.files.disk import write_file
from gmcal.files.exports import typesetting
from gmcal.files.exports.parameters import parameter_table
from gmcal.files.exports.simulators.common import CannotHold, Listing, Simulator
from gmcal.files.exports.table import Table
from gmcal.files.exports.tie_lines import tie_line_table
from gmcal.scanning import modules_in
from gmcal.system import System
from gmcal.validation.check import check
from gmcal.validation.finding import listed
from gmcal.validation.report import Report


@dataclass(frozen=True)
class Format:
    """Excel takes a file for UTF-8 only if it starts with the mark of "utf-8-sig"."""

    title: str
    suffix: str
    encoding: str = "utf-8"


TABLES = {"parameters": parameter_table, "tie-lines": tie_line_table}
TABLE_FORMATS = {
    "csv": Format("CSV", ".csv", "utf-8-sig"),
    "html": Format("HTML", ".html"),
    "latex": Format("LaTeX", ".tex"),
}


def _simulators() -> dict[str, Simulator]:
    """By the names of their files."""
    modules = (m for m in modules_in("gmcal.files.exports.simulators") if hasattr(m, "SIMULATOR"))
    ordered = sorted(modules, key=lambda module: module.SIMULATOR.order)
    return {module.__name__.rpartition(".")[2]: module.SIMULATOR for module in ordered}


SIMULATORS = _simulators()


def format_of(name: str) -> Format:
    """Of a table, or of a simulator's file."""
    return TABLE_FORMATS.get(name) or Format(SIMULATORS[name].title, SIMULATORS[name].suffix)


def judged(system: System, lookup: bool = True) -> Report:
    """The report that the tables are made from."""
    report = check(system, lookup)
    if not report.system.has_parameters or report.system.awaits_molar_masses:
        raise InputError(report.reason)
    return report


def cautions(report: Report) -> list[str]:
    """Nobody should pass on a false set unawares."""
    is_suspect = report.verdict in ("incoherent", "doubtful")
    return [f"These parameters are {report.verdict}. {report.reason}"] * is_suspect


def typeset(table: Table, name: str, decimal_mark: str = ".") -> str:
    """Where the comma is the decimal mark, a spreadsheet expects semicolons between the cells."""
    if name == "csv":
        return typesetting.as_csv(table, ";" if decimal_mark == "," else ",", decimal_mark)
    return typesetting.as_html(table) if name == "html" else typesetting.as_latex(table)


def for_simulator(system: System, name: str) -> Listing:
    program = SIMULATORS[name]
    if not system.has_parameters:
        raise InputError(check(system, lookup=False).reason)
    listing = program.fluid_listing if system.model.equation.is_of_state else program.listing
    if listing is None:
        raise InputError(f"gmcal does not export {system.model.name} to {program.title}.")
    try:
        made = listing(system)
    except CannotHold as reason:
        raise InputError(f"{program.title} cannot hold this model: {reason}.") from None
    remarks = list(made.remarks)
    if system.model.form.is_constant and not system.model.equation.is_of_state:
        symbol = system.model.equation.symbol
        remarks.append(
            f"A constant {symbol} says nothing of temperatures other than those it was fitted at."
        )
    if system.solids:
        names = listed([f"“{solid.name}”" for solid in system.solids])
        remarks.append(
            f"Only the liquid is exported. With no solid {names}, {program.title} will give "
            "liquids that are supersaturated."
        )
    return Listing(made.text, tuple(remarks))


def save_text(text: str, form: Format, path: Path, system: System) -> None:
    if system.path and path.resolve() == Path(system.path).resolve():
        raise InputError(f"{path.name} is the file that was read. Choose another name.")
    write_file(path, text.encode(form.encoding))
