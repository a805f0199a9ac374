"""What can be exported, and the way from a system to a file."""

from dataclasses import dataclass
from pathlib import Path

from gmcal.errors import InputError
from gmcal.files.disk import write_file
from gmcal.files.exports import typesetting
from gmcal.files.exports.parameters import parameter_table
from gmcal.files.exports.simulators import aspen, chemsep, clapeyron, dwsim, peng_robinson, thermo
from gmcal.files.exports.simulators.common import CannotHold, Listing
from gmcal.files.exports.table import Table
from gmcal.files.exports.tie_lines import tie_line_table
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
SIMULATORS = {
    "aspen": (Format("Aspen Plus", ".txt"), aspen.listing),
    "dwsim": (Format("DWSIM", ".txt"), dwsim.listing),
    "chemsep": (Format("ChemSep", ".ipd"), chemsep.listing),
    "clapeyron": (Format("Clapeyron.jl", ".jl"), clapeyron.listing),
    "thermo": (Format("thermo", ".py"), thermo.listing),
}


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
    form, listing = SIMULATORS[name]
    if not system.has_parameters:
        raise InputError(check(system, lookup=False).reason)
    if system.model.equation.is_of_state:
        listing = peng_robinson.LISTINGS[name]
    try:
        made = listing(system)
    except CannotHold as reason:
        raise InputError(f"{form.title} cannot hold this model: {reason}.") from None
    remarks = list(made.remarks)
    if system.model.form.is_constant and not system.model.equation.is_of_state:
        symbol = system.model.equation.symbol
        remarks.append(
            f"A constant {symbol} says nothing of temperatures other than those it was fitted at."
        )
    if system.solids:
        names = listed([f"“{solid.name}”" for solid in system.solids])
        remarks.append(
            f"Only the liquid is exported. With no solid {names}, {form.title} will give liquids "
            "that are supersaturated."
        )
    return Listing(made.text, tuple(remarks))


def save_text(text: str, form: Format, path: Path, system: System) -> None:
    if system.path and path.resolve() == Path(system.path).resolve():
        raise InputError(f"{path.name} is the file that was read. Choose another name.")
    write_file(path, text.encode(form.encoding))
