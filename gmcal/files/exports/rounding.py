"""The fewest digits with which printed parameters still say what the exact ones do."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from gmcal.files.exports.table import significant
from gmcal.models import Model
from gmcal.numerics.arrays import quietly
from gmcal.numerics.simplex import lattice
from gmcal.system import System
from gmcal.validation.check import check
from gmcal.validation.comparison import compare, root_mean_square, tie_line_liquid
from gmcal.validation.fluids.report import FluidReport
from gmcal.validation.report import Report

_DIGITS = range(2, 15)
# A fit closer than this is exact, and its RMSD is the noise of the solver.
_EXACT = 1e-5
# An RMSD of 0.10 would print alike with 5 % more, so it is held to this share as well.
_RMSD_SHARE = 0.01
# With no tie-lines, almost any digits keep the verdict, so ln γ itself is held to this.
_LN_GAMMA = 0.01
_K = 2e-4


@dataclass(frozen=True)
class Rounded:
    """`texts` are in the unit that is shown, and `report` is of exactly those numbers. `digits` is
    None if none could be dropped."""

    texts: dict[str, str]
    digits: int | None
    report: Report


def rmsd_text(rmsd: float) -> str:
    return f"RMSD < {_EXACT:.5f}" if rmsd < _EXACT else f"RMSD = {significant(rmsd, 2)}"


def rounded(exact: Report, free: Collection[str]) -> Rounded:
    """Constants such as r, q and a fixed α keep their digits."""
    system, model = exact.system, exact.system.model
    if system.notes:
        # Notes on the parameters are tied to their digits, so no rounded set would have them.
        exact = check(system := system.replace(notes=()), exact.lookup)
    given = {p.name: f"{model.shown(p) + 0.0:.15g}" for p in model.parameters}
    loose = [p.name for p in model.parameters if p.name in free or p.role == "interaction"]
    for digits in _DIGITS:
        shorter = {name: significant(float(given[name]), digits) for name in loose}
        changed = {k: text for k, text in shorter.items() if float(text) != float(given[k])}
        if not changed:
            break
        trial = system.replace(model=model.with_shown({k: float(t) for k, t in changed.items()}))
        if _is_close(exact, trial):
            report = check(trial, exact.lookup)
            if _judgement(report) == _judgement(exact):
                return Rounded(given | changed, digits, report)
    return Rounded(given, None, exact)


def _is_close(exact: Report, trial: System) -> bool:
    """Far cheaper than the whole check, which is then run about once."""
    if isinstance(exact, FluidReport):
        return _is_close_fluid(exact, trial.model)
    if exact.rmsd is None:
        return _ln_gamma_change(exact.system, trial.model) <= _LN_GAMMA
    deviations = [
        compare(tie_line_liquid(part), part.measured_ends).deviations
        for part in trial.isotherms()
        if part.tie_lines
    ]
    rmsd = root_mean_square(np.concatenate(deviations))
    return rmsd is not None and (
        max(rmsd, exact.rmsd) < _EXACT or abs(rmsd - exact.rmsd) <= _RMSD_SHARE * exact.rmsd
    )


def _is_close_fluid(exact: FluidReport, model: Model) -> bool:
    """A trace's ln x moves tens of times as far as k does, so k itself is held."""
    span, given = exact.system.judged_range_K, exact.system.model
    changes = [model.tau(*pair, span) - given.tau(*pair, span) for pair in exact.system.all_pairs]
    return bool(np.abs(changes).max() <= _K)


@quietly
def _ln_gamma_change(system: System, model: Model) -> float:
    x = (lattice(system.size, 6) + 0.001) / (6 + 0.001 * system.size)
    span = system.judged_range_K if system.size == 2 else system.measured_range_K or ()
    changes = [
        model.at(t).ln_gamma(x) - system.model.at(t).ln_gamma(x)
        for t in (*span, system.typical_temperature_K)
    ]
    return float(np.abs(changes).max())


def _judgement(report: Report) -> tuple[object, ...]:
    """The verdict with its grounds, and each deviation as it is printed."""
    return (
        report.verdict,
        {(f.code, f.severity) for f in report.findings if f.severity != "note"},
        [
            {pair: len(gaps) for pair, gaps in part.gaps.items()}
            for part in (report, *report.other_isotherms)
        ],
        report.rmsd is not None and rmsd_text(report.rmsd),
        [error and significant(error, 2) for error in report.mean_error_percent.values()],
    )
