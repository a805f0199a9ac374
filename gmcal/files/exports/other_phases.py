"""Tables of the solids, and of what was measured beside a vapour or a solid."""

import math

from gmcal.files.exports.captions import mixture
from gmcal.files.exports.table import ABSENT, Block, Cell, Formula, Number, significant
from gmcal.system import BubblePoints, Series, SolidSolubility, System, TieLines
from gmcal.system.series import Quantity
from gmcal.validation.report import Report

_CONDITIONS = {"temperature_K": "T/K", "pressure_kPa": "P/kPa"}
_CONSTANTS = {
    "gibbs": Formula("g/RT"),
    "at_K": Formula("T_{g}/K"),
    "melting_K": Formula("T_{m}/K"),
    "fusion_J_mol": Formula("ΔH/(J/mol)"),
}


def _column(values: list[float | None] | tuple[float | None, ...]) -> list[Cell]:
    """With every digit that was given, and as many decimals in each row if they are few."""
    texts = [None if value is None else f"{value:.8g}" for value in values]
    places = max((len(text.partition(".")[2]) for text in texts if text), default=0)
    if places <= 6 and not any("e" in text for text in texts if text):
        return [ABSENT if value is None else Number(f"{value:.{places}f}") for value in values]
    return [ABSENT if value is None else Number(significant(value, 6)) for value in values]


def _block(caption: str, columns: dict[Cell, list[Cell]], *notes: str | Formula) -> Block:
    """Without the columns that hold nothing."""
    kept = {name: cells for name, cells in columns.items() if any(c != ABSENT for c in cells)}
    return Block(caption, list(kept), [list(r) for r in zip(*kept.values(), strict=True)], notes)


def solids_blocks(system: System) -> list[Block]:
    if not (solids := system.solids):
        return []
    columns: dict[Cell, list[Cell]] = {"Solid": [solid.name for solid in solids]}
    for k in range(system.size):
        columns[Formula(f"x_{{{k + 1}}}")] = _column([round(s.composition[k], 6) for s in solids])
    for field, heading in _CONSTANTS.items():
        columns[heading] = _column([getattr(solid, field) for solid in solids])
    note = Formula("g is for a mole of the solid's components, from the pure liquids, at T_{g}.")
    notes = [note] * any(solid.gibbs is not None for solid in solids)
    return [_block(f"Solids of {mixture(system)}", columns, *notes)]


def third_phase_blocks(system: System, table: TieLines) -> list[Block]:
    """The rows are numbered as in the table of their liquids."""
    rows = {n: r for n, r in enumerate(table.rows, 1) if r.vapour or r.pressure_kPa or r.solid}
    if not rows:
        return []
    usual = table.temperature_K or system.temperature_K
    columns: dict[Cell, list[Cell]] = {
        "No.": [Number(str(number)) for number in rows],
        "T/K": _column([row.temperature_K or usual for row in rows.values()]),
        "P/kPa": _column([row.pressure_kPa for row in rows.values()]),
    }
    for by_mass, symbol in ((False, "y_{{{}}}"), (True, "w_{{{}}}^{{V}}")):
        for k in range(system.size):
            columns[Formula(symbol.format(k + 1))] = _column(
                [r.vapour[k] if r.vapour and r.by_mass == by_mass else None for r in rows.values()]
            )
    columns["Solid"] = [row.solid or ABSENT for row in rows.values()]
    return [_block(f"Conditions and third phases of the tie-lines of {mixture(system)}", columns)]


def _heading(quantity: Quantity, series: Series) -> Cell:
    if not quantity.phase:
        return _CONDITIONS[quantity.field]
    letter, number = quantity.field[0], quantity.field[1]
    if quantity.phase == "vapour" and series.vapour_by_mass:
        return Formula(f"w_{{{number}}}^{{V}}")
    return Formula(f"{'w' if series.by_mass and letter == 'x' else letter}_{{{number}}}")


def series_blocks(report: Report) -> list[Block]:
    """Each as it was given, with the model's deviation in every row."""
    blocks, system = [], report.system
    for series, result in zip(system.given_series, report.series, strict=False):
        if not isinstance(series, BubblePoints | SolidSolubility):
            continue
        columns = {_heading(q, series): _column(getattr(series, q.field)) for q in series.columns}
        errors = (100 * error for error in result.errors.tolist())
        columns["Deviation/%"] = [
            Number(f"{e:.2f}") if math.isfinite(e) else ABSENT for e in errors
        ]
        if isinstance(series, SolidSolubility):
            what, note = f"Liquids saturated with {series.solid}", "of the solid's activity"
        else:
            what, note = "Bubble points", "of the pressure and the vapour"
        caption = f"{what} of {mixture(system)}: {series.name}"
        blocks.append(_block(caption, columns, f"The deviation is {system.model.name}'s, {note}."))
    return blocks
