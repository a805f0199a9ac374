"""Compare models for data at high pressure, where only an equation of state applies."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gmcal.fitting.fluids.problem import STEP, FluidProblem
from gmcal.fitting.fluids.regression import fit_fluid, improved
from gmcal.fitting.leaving_out import FOLDS, LeftOut
from gmcal.fitting.ranking import Entry, Ranking
from gmcal.fitting.space import free_parameters
from gmcal.models import Model, equations
from gmcal.system import FitSettings, System
from gmcal.system.equilibria import highest_vapour_kPa
from gmcal.validation.fluids.matching import match, rmsd_of

_LEAST_ROWS = 4


def compare_fluids(
    system: System,
    seed: int,
    objective: str | None,
    progress: Callable[[Ranking], None],
    lookup: bool,
) -> Ranking:
    """A constant k and, where the data have several temperatures, one that is linear in T."""
    reason = f"Its ideal vapour fails at {highest_vapour_kPa(system):.5g} kPa."
    skipped = {name: reason for name, one in equations().items() if not one.is_of_state}
    known = (m for m in (system.model, *system.shelved) if m.equation.is_of_state)
    model, here = next(known, Model.of("Peng-Robinson", system.size)), system.typical_temperature_K
    contestants = {model.name: system.with_model(model.with_form("constant", here))}
    linear = system.with_model(model.with_form("linear", here))
    if len(free_parameters(linear.replace(fit_settings=FitSettings()))) > len(system.all_pairs):
        contestants[f"{model.name}, k linear in T"] = linear
    else:
        skipped[f"{model.name}, k linear in T"] = "The data have one temperature."
    ranking = Ranking((), skipped, {}, tuple(contestants))

    def heed(_: object) -> None:
        progress(ranking)

    for name, own in contestants.items():
        result, problem = fit_fluid(own, seed, objective, heed, lookup)
        report, free = result.report, len(result.standard_errors)
        matches = match(result.system.model, problem.rows)
        facts = report.verdict, report.reason, rmsd_of(matches), problem.score(matches)
        tested = _left_out(problem, heed)
        entry = Entry(name, result.system, *facts, free, tested, problem.independent_numbers)
        ranking = replace(ranking, entries=(*ranking.entries, entry), pending=ranking.pending[1:])
        progress(ranking)
    return ranking


def _left_out(problem: FluidProblem, heed: Callable[[object], None]) -> LeftOut | None:
    rows, space = problem.rows, problem.space
    if len(rows) < _LEAST_ROWS:
        return None
    start, predicted = space.point_of(problem.system.model)[None] / STEP, []
    for fold in range(min(FOLDS, len(rows))):
        rest = replace(problem, rows=[one for k, one in enumerate(rows) if k % FOLDS != fold])
        model = space.model_at(STEP * improved(rest, start, 1e-4, heed)[0][0])
        predicted += match(model, rows[fold::FOLDS])
    misses = np.nan_to_num([one.deviation for one in predicted], nan=np.inf)
    return LeftOut(misses, rmsd_of(predicted) if np.isfinite(misses).all() else None)
