"""Each measured phase beside an equation of state's, with its temperature and pressure."""

from collections.abc import Iterable, Iterator

import numpy as np

from gmcal.files.exports.captions import mixture
from gmcal.files.exports.table import ABSENT, Block, Cell, Formula, Number, Table, significant
from gmcal.validation.fluids.matching import Match
from gmcal.validation.fluids.report import FluidReport


def _calculated(value: float) -> str:
    return f"{value:.6f}" if value > 0.999 else significant(value, 4)


def phase_rows(matches: Iterable[tuple[int, Match]]) -> Iterator[list[str]]:
    """For each phase: the row's number, T, both pressures, the kind, and both compositions."""
    for number, one in matches:
        given = one.measured
        start = [str(number), *(f"{v:.6g}" for v in (given.temperature_K, given.pressure_kPa))]
        start.append(f"{one.pressure_kPa:.5g}")
        for kind, x, model in zip(given.kinds, given.phases, one.matched, strict=True):
            is_there = one.converged and not one.lacks_a_phase
            measured = [f"{value:.6g}" if np.isfinite(value) else "" for value in x]
            yield [*start, kind, *measured, *(_calculated(v) if is_there else "" for v in model)]


def equilibrium_table(report: FluidReport) -> Table:
    system = report.system
    headings: list[Cell] = ["No.", "T/K", "P/kPa exp", "P/kPa calc", "Phase"]
    headings += [
        Formula(f"x_{{{k + 1}}} {how}") for how in ("exp", "calc") for k in range(system.size)
    ]
    rows: list[list[Cell]] = [
        [text if place == 4 else Number(text) if text else ABSENT for place, text in enumerate(row)]
        for row in phase_rows(enumerate(report.matches, 1))
    ]
    caption = f"Measured and calculated phases of {mixture(system)}, in mole fractions"
    note = (
        f"Calculated with {system.model.name}. For a bubble point, the calculated phases and "
        "pressure are those of the model's equilibrium that lies nearest."
    )
    return Table([Block(caption, headings, rows, (note,))])
