"""Fit parameters that pass `check`."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gmcal.errors import InputError
from gmcal.fitting import remarks
from gmcal.fitting.fluids.regression import fit_fluid
from gmcal.fitting.judging import EXACT, Candidate, judge
from gmcal.fitting.nesting import holding, likeliest_shapes, no_worse_than, simpler_system
from gmcal.fitting.objective import Objective
from gmcal.fitting.plan import Shape, shapes, without_assumptions
from gmcal.fitting.preparation import prepare
from gmcal.fitting.problem import Problem
from gmcal.fitting.progress import Reporter
from gmcal.fitting.result import Alternative, Fit, FitProgress, recording_refit
from gmcal.fitting.solving import Solution, best_of, solve
from gmcal.fitting.trends import with_fewest_terms, with_paid_terms
from gmcal.fitting.uncertainty import standard_errors
from gmcal.knowledge.filling import filled
from gmcal.models import Model
from gmcal.system import System
from gmcal.validation.beliefs import beliefs
from gmcal.validation.check import check, report_on
from gmcal.validation.comparison import POOR_RMSD
from gmcal.validation.finding import missing_masses

# Another optimum is offered if its deviation is within this factor of the chosen one's, and
# it has another shape, or some coordinate differs by this much.
_ABOUT_AS_GOOD = 1.25
_ANOTHER = 1.0
_MOST_ALTERNATIVES = 3


def fit(
    system: System,
    seed: int = 0,
    objective: str | None = None,
    progress: Callable[[FitProgress], None] | None = None,
    lookup: bool = True,
) -> Fit:
    """Search for the parameters that fit best, among those with no error finding.

    `objective` is "balanced", "absolute" or "relative", and overrides the system's `fit_settings`.
    `lookup` is as for `check`.
    """
    if system.model.equation.is_of_state:
        require_seed(seed)
        return fit_fluid(system, seed, objective, progress, lookup)[0]
    return fit_from(system, None, seed, objective, progress, lookup)[0]


def require_seed(seed: int) -> None:
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"The seed is a whole number, 0 or more, not {seed!r}.")


def fit_from(
    system: System,
    simpler: Model | None,
    seed: int,
    objective: str | None,
    progress: Callable[[FitProgress], None] | None,
    lookup: bool,
) -> tuple[Fit, Problem]:
    """`fit`, and the problem that it solved. `simpler` is the fit of the model that this one holds,
    if that is already known."""
    require_seed(seed)
    complete = filled(system, lookup)
    if complete.awaits_molar_masses:
        raise InputError(missing_masses(complete))
    aim = Objective.of(complete, objective)
    prepared, notes = prepare(complete)
    before = check(system, lookup) if not system.model.is_blank else None
    if objective and not aim.is_mixed:
        saved = None if aim.name == "balanced" else aim.name
        prepared = prepared.replace(fit_settings=replace(system.fit_settings, objective=saved))
    reporter, believed = (
        Reporter(progress),
        [beliefs(part, lookup) for part in prepared.isotherms()],
    )
    plausible = shapes(prepared, believed)
    full = Problem(prepared, aim, plausible[0], believed, lookup)
    best, others = _best(full, plausible, simpler, seed, reporter)
    chosen, problem = best.chosen, best.problem
    reporter.step(problem, "Checking the result", 1.0)(0.0, None)
    rivals = [other.chosen for other in others if _is_another_shape(other.chosen, chosen)]
    notes += remarks.changed_alphas(prepared.model, problem)

    def recorded(candidate: Candidate, problem: Problem) -> System:
        alike = [other for other in (chosen, *rivals) if other.split_pairs != candidate.split_pairs]
        own = remarks.on_result(problem.with_model(candidate.system.model), candidate, alike)
        failure = [remarks.failure(problem)] * candidate.has_errors
        noted = candidate.system.noting("fit warning", [*failure, *notes, *own])
        return recording_refit(noted, system, before)

    fitted = recorded(chosen, problem)
    report = report_on(fitted, chosen.isotherms)
    alternatives = tuple(
        Alternative(recorded(c, c.problem), c.rmsd, remarks.difference(c, chosen))
        for c in (*rivals, *_other_optima(best))[:_MOST_ALTERNATIVES]
    )
    reporter.finish(FitProgress(1.0, "Done", fitted, report.rmsd))
    errors = standard_errors(problem, fitted.model)
    plans = _as_found(problem.plans, chosen)
    result = Fit(fitted, report, before, aim, plans, errors, fitted.fit_warnings, alternatives)
    return result, problem


def _best(
    full: Problem, plausible: list[Shape], simpler: Model | None, seed: int, reporter: Reporter
) -> tuple[Solution, list[Solution]]:
    """The choice, and the best sets of the other shapes."""
    system = full.system
    if simpler is None and (plainer := simpler_system(system)):
        problem = full.but(system=plainer)
        simpler = _best(problem, plausible, None, seed, reporter.part(0.3))[0].chosen.system.model
    lean, starts = with_fewest_terms(full), []
    floor = simpler and simpler.with_equation(system.model.equation)
    richer = floor and holding(full, lean, floor)
    if richer:
        lean, starts = richer, [lean.system.model] * system.has_parameters
        plausible = likeliest_shapes(richer, plausible)
    elif floor:
        starts = [floor]
    best, *others = _solve_shapes(lean, plausible, starts, seed, reporter.part(0.6))
    best = with_paid_terms(best, seed, reporter.part(0.7))
    if system.has_parameters and (best.search.problem.held or richer) and system.model != floor:
        given = judge(full.but(plans=best.search.problem.plans) if richer else full, system.model)
        if full.space.allows(system.model) and best_of([best.chosen], [given]) is given:
            best = solve(given.problem, seed, reporter.part(0.7))
    if floor and richer:
        best = no_worse_than(floor, [best, *others])
    return best, others


def _solve_shapes(
    problem: Problem, plausible: list[Shape], starts: list[Model], seed: int, reporter: Reporter
) -> list[Solution]:
    """The best set of each shape, the one to choose first."""
    solutions: list[Solution] = []

    def attempt(shape: Shape, share: float) -> None:
        hints = [*starts, *(solution.chosen.system.model for solution in solutions)]
        solutions.append(solve(problem.but(plans=shape), seed, reporter.part(share), hints))
        solutions.sort(key=lambda solution: solution.chosen.rank)

    for done, shape in enumerate(plausible):
        attempt(shape, 1 / (len(plausible) - done + 0.2))
    best, freer = solutions[0].chosen, without_assumptions(plausible[0])
    if (best.faults == 2 or (best.rmsd or 0) > POOR_RMSD) and freer not in plausible:
        attempt(freer, 1.0)
    return solutions


def _is_another_shape(other: Candidate, chosen: Candidate) -> bool:
    fits = other.score <= _ABOUT_AS_GOOD * np.hypot(chosen.score, EXACT)
    return bool(fits and not other.faults and other.split_pairs != chosen.split_pairs)


def _as_found(plans: Shape, chosen: Candidate) -> Shape:
    """An assumption that the result does not keep was not made."""
    freed = without_assumptions(plans)
    return {
        pair: plan if (pair in chosen.split_pairs) == (plan.state != "miscible") else freed[pair]
        for pair, plan in plans.items()
    }


def _other_optima(solution: Solution) -> list[Candidate]:
    search, chosen = solution.search, solution.chosen
    problem, space = search.problem, search.problem.space
    known = {candidate.system.model: candidate for candidate in solution.judged}
    kept, places = list[Candidate](), [space.point_of(chosen.system.model)]
    bar = _ABOUT_AS_GOOD * max(chosen.score, np.sqrt(search.costs.min(initial=np.inf)))
    for point, cost in zip(search.found, search.costs, strict=True):
        if np.sqrt(cost) > bar or len(places) > _MOST_ALTERNATIVES:
            break
        if np.abs(point - places).max(axis=1).min() > _ANOTHER:
            model = space.model_at(point)
            candidate = known.get(model) or judge(problem, model)
            places.append(point)
            if not candidate.faults and candidate.score <= _ABOUT_AS_GOOD * chosen.score:
                kept.append(candidate)
    return kept
