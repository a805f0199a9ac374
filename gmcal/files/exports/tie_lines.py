"""Measured against calculated tie-lines, with distribution coefficients and selectivities."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from gmcal.errors import InputError
from gmcal.files.exports.captions import mixture
from gmcal.files.exports.equilibria import equilibrium_table
from gmcal.files.exports.other_phases import series_blocks, third_phase_blocks
from gmcal.files.exports.rounding import rmsd_text
from gmcal.files.exports.table import ABSENT, Block, Cell, Formula, Number, Table, significant
from gmcal.numerics.arrays import Array
from gmcal.system import GivenLine, System, mole_to_mass
from gmcal.validation.comparison import root_mean_square
from gmcal.validation.finding import listed
from gmcal.validation.fluids.report import FluidReport
from gmcal.validation.report import Report, TieLineResult

_LEAST_DECIMALS, _MOST_DECIMALS = 4, 6
_NOT_TWO = {
    0: "no solution",
    1: "one liquid",
    3: "three liquids, of which the nearest two are shown,",
    4: "four liquids, of which the nearest two are shown,",
}
# Dividing by less could overflow.
_NIL = 1e-150
_Line = tuple[int, GivenLine, TieLineResult]


@dataclass(frozen=True)
class _Roles:
    """Liquid II is the solvent's, and liquid I the carrier's."""

    carrier: int
    solvent: int
    solutes: tuple[int, ...]

    def is_reversed(self, ends: Array) -> bool:
        richness = ends[:, self.solvent] - ends[:, self.carrier]
        return bool(richness[0] > richness[1])


def tie_line_table(report: Report) -> Table:
    """For each isotherm, and for each basis that it was given in."""
    if isinstance(report, FluidReport) and report.matches:
        return equilibrium_table(report)
    system = report.system
    series = series_blocks(report)
    if not report.all_tie_lines:
        if series:
            return Table(series)
        raise InputError("This system has no tie-lines to make a table of.")
    roles = _roles(np.array([line.measured for line in report.all_tie_lines]))
    blocks = []
    for table, part in zip(system.tables, (report, *report.other_isotherms), strict=True):
        both = zip(table.rows, part.tie_lines, strict=True)
        lines = [(number, row, result) for number, (row, result) in enumerate(both, 1)]
        for by_mass in (False, True):
            if own := [line for line in lines if line[1].by_mass == by_mass]:
                blocks += _blocks(system, own, roles, by_mass)
        blocks += third_phase_blocks(system, table)
    return Table(blocks + series)


def _roles(ends: Array) -> _Roles:
    """Carrier and solvent differ most between the liquids; the solvent takes up more solute."""
    order = np.argsort(np.abs(ends[:, 0] - ends[:, 1]).mean(axis=0), kind="stable").tolist()
    solutes, (first, second) = tuple(sorted(order[:-2])), sorted(order[-2:])
    roles = _Roles(first, second, solutes)
    ordered = np.array([line[::-1] if roles.is_reversed(line) else line for line in ends])
    uptake = np.diff(ordered[:, :, list(solutes)], axis=1).sum()
    return roles if uptake >= 0 else _Roles(second, first, solutes)


def _blocks(system: System, lines: Sequence[_Line], roles: _Roles, by_mass: bool) -> list[Block]:
    """The compositions, then their ratios: together they would be too wide for a page."""
    letter, basis = ("w", "mass") if by_mass else ("x", "mole")
    temperatures = {result.temperature_K for *_, result in lines}
    varies = len(temperatures) > 1
    places = [_decimals(x) for _, row, _ in lines for end in row.liquids[:2] for x in end]
    decimals = max([_LEAST_DECIMALS, *(n for n in places if n <= _MOST_DECIMALS)])
    fractions = [f"{letter}_{{{k + 1}}}^{{{n}}}" for n in ("I", "II") for k in range(system.size)]
    shared = (roles.carrier, *roles.solutes) if roles.solutes else (0, 1)
    ratios = [*(f"D_{{{k + 1}}}" for k in shared), *(f"S_{{{k + 1}}}" for k in roles.solutes)]

    def headings(symbols: list[str]) -> list[Cell]:
        both = (Formula(f"{symbol} {kind}") for kind in ("exp", "calc") for symbol in symbols)
        return ["No.", *["T/K"] * varies, *both]

    of_fractions: list[list[Cell]] = []
    of_ratios: list[list[Cell]] = []
    for number, row, result in lines:
        measured, model = _liquids(system, row, result, roles)
        start: list[Cell] = [Number(str(number)), *[Number(f"{result.temperature_K:g}")] * varies]
        of_fractions.append([*start, *(_measured(x, decimals) for x in measured.ravel().tolist())])
        of_ratios.append([*start, *_ratios(measured, shared, roles)])
        if model is None:
            of_fractions[-1] += [ABSENT] * len(fractions)
            of_ratios[-1] += [ABSENT] * len(ratios)
        else:
            of_fractions[-1] += [_calculated(x, decimals) for x in model.ravel().tolist()]
            of_ratios[-1] += _ratios(model, shared, roles)

    where = "" if varies else f" at {min(temperatures):g} K"
    subject = f"of {mixture(system)}{where}, in {basis} fractions"
    meaning = f"D_{{i}} = {letter}_{{i}}^{{II}}/{letter}_{{i}}^{{I}}"
    meaning += f", S_{{i}} = D_{{i}}/D_{{{roles.carrier + 1}}}" * bool(roles.solutes)
    title = "Distribution coefficients" + " and selectivities" * bool(roles.solutes)
    notes = _notes(system, lines)
    return [
        Block(
            f"Measured and calculated tie-lines {subject}", headings(fractions), of_fractions, notes
        ),
        Block(
            f"{title} {subject}, with calculated values",
            headings(ratios),
            of_ratios,
            (Formula(meaning),),
        ),
    ]


def _liquids(
    system: System, row: GivenLine, result: TieLineResult, roles: _Roles
) -> tuple[Array, Array | None]:
    """The measured two and the model's, if it has two, on the row's basis and in order."""
    step = -1 if roles.is_reversed(result.measured) else 1
    measured, model = np.array(row.liquids[:2])[::step], result.model[:2][::step]
    if len(model) < 2:
        return measured, None
    if row.by_mass:
        model = np.array([mole_to_mass(x, system.molar_masses or ()) for x in model.tolist()])
    # The solver carries an absent component as a trace.
    return measured, np.where(measured.sum(axis=0) > 0, model, 0.0)


def _notes(system: System, lines: Sequence[_Line]) -> tuple[str, ...]:
    notes = [f"{system.model.name} was flashed at each measured midpoint, taken in mole fractions."]
    for count, outcome in _NOT_TWO.items():
        if numbers := [str(number) for number, _, result in lines if len(result.model) == count]:
            notes.append(f"It gives {outcome} for no. {listed(numbers)}.")
    rmsd = root_mean_square(np.array([result.deviation for *_, result in lines], dtype=float))
    return (*notes, f"{rmsd_text(rmsd)} in mole fraction.") if rmsd is not None else tuple(notes)


def _decimals(value: float) -> int:
    return -int(Decimal(f"{value:.10g}").as_tuple().exponent)


def _measured(value: float, decimals: int) -> Number:
    """With every digit that was given, but not those that a conversion has made up."""
    if _decimals(value) <= decimals:
        return Number(f"{value:.{decimals}f}")
    return (
        Number(f"{value:.8g}") if float(f"{value:.8g}") == value else _calculated(value, decimals)
    )


def _calculated(value: float, decimals: int) -> Number:
    is_trace = 0 < value < 10.0 ** (1 - decimals)
    return Number(significant(value, 2) if is_trace else f"{value:.{decimals}f}")


def _ratios(ends: Array, shared: Sequence[int], roles: _Roles) -> list[Cell]:
    def ratio(above: float | None, below: float | None) -> float | None:
        return above / below if above is not None and below and below > _NIL else None

    coefficients = [ratio(second, first) for first, second in ends.T.tolist()]
    values = [coefficients[k] for k in shared]
    values += [ratio(coefficients[k], coefficients[roles.carrier]) for k in roles.solutes]
    return [ABSENT if value is None else Number(significant(value, 3)) for value in values]
