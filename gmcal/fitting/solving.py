"""The best set of one shape, with one list of free parameters."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gmcal.errors import ConvergenceError
from gmcal.fitting.judging import EXACT, Candidate, judge, shortlist
from gmcal.fitting.preparation import with_usual_shape
from gmcal.fitting.problem import STERN_STAKE, Problem
from gmcal.fitting.progress import Reporter
from gmcal.fitting.search import Search
from gmcal.fitting.uncertainty import held_back
from gmcal.models import Model

# The search ends once so many generations in a row have not cut the cost by this share.
_PATIENCE = {2: 1, 3: 1, 4: 2}
_GAIN = 0.04
_MOST_GENERATIONS = 10
# With a dozen parameters there is always a little more to gain, and it is seldom worth having.
_GENERATIONS_FROM_A_FIT = 3
# A given α gives way only for a deviation smaller by this factor.
_CLEARLY_BETTER = 1.1
# It is tried if any of this many best sets is on the verge of a second gap.
_LOOKED_AT = 4


@dataclass(frozen=True, eq=False)
class Solution:
    """A search, its choice, and all that it judged."""

    search: Search
    chosen: Candidate
    judged: list[Candidate]

    @property
    def problem(self) -> Problem:
        """With the chosen model, whose α may not be the given one."""
        return self.search.problem.with_model(self.chosen.system.model)


def solve(problem: Problem, seed: int, reporter: Reporter, hints: Sequence[Model] = ()) -> Solution:
    """`hints` are further starts."""
    given = problem.system.model
    known = [given] if problem.system.has_parameters else []
    search, judged = _search(problem, [*known, *hints], seed, reporter)
    if all(candidate.faults for candidate in judged):
        again, more = _search(problem.but(least_stake=STERN_STAKE), known, seed, reporter)
        search = again if any(not candidate.faults for candidate in more) else search
        judged += more
    allowed = [m for m in known if problem.space.allows(m) or search.problem.space.allows(m)]
    baselines = [judge(problem, model) for model in allowed]
    if not baselines and not judged:
        raise ConvergenceError(
            "The fit found no parameters for which the model is finite. "
            "Check the fixed parameters and the bounds."
        )
    return Solution(search, best_of(judged, baselines), judged)


def best_of(found: Sequence[Candidate], baselines: Sequence[Candidate]) -> Candidate:
    """Never worse than a sound set that the fit was given."""

    def is_worse(candidate: Candidate, baseline: Candidate) -> bool:
        if baseline.faults or candidate.score > baseline.score:
            return not baseline.faults
        # Traces that were good enough are not bettered at the price of the RMSD.
        is_balanced = baseline.problem.objective.name == "balanced" and baseline.handicap == 1
        return is_balanced and (candidate.rmsd or 0) > (baseline.rmsd or 0)

    every = [*baselines, *found]
    eligible = [c for c in every if not any(is_worse(c, baseline) for baseline in baselines)]
    return min(eligible or every, key=lambda candidate: candidate.rank)


def finish(search: Search, reporter: Reporter) -> list[Candidate]:
    search.polish(reporter.step(search.problem, "Polishing the best sets", 0.5))
    return shortlist(search, reporter.step(search.problem, "Judging the best sets", 0.5))


def _search(
    problem: Problem, known: list[Model], seed: int, reporter: Reporter
) -> tuple[Search, list[Candidate]]:
    search = _explore(problem, known, seed, reporter)
    return search, finish(search, reporter)


def _explore(problem: Problem, known: list[Model], seed: int, reporter: Reporter) -> Search:
    def begin(problem: Problem) -> Search:
        search = Search(problem, seed, known)
        search.explore(reporter.step(problem, "Searching", 0.4 / patience))
        return search

    model = problem.system.model
    is_rugged = model.equation.is_users or any(p.role == "factor" for p in model.parameters)
    patience = _PATIENCE[problem.system.size] + 2 * is_rugged
    search = begin(problem)
    pinched = [pair for point in search.found[:_LOOKED_AT] for pair in held_back(problem, point)]
    if usual := with_usual_shape(problem, pinched):
        other = begin(problem.with_model(usual))
        if other.costs.min(initial=np.inf) * _CLEARLY_BETTER**2 < search.costs[0]:
            search = other
    idle = 0
    is_refining = model.equation.reduces_to and not is_rugged
    for _ in range((_GENERATIONS_FROM_A_FIT if is_refining else _MOST_GENERATIONS) - 1):
        least = search.costs.min(initial=np.inf)
        search.explore(reporter.step(search.problem, "Searching", 0.5 / patience))
        best = search.costs.min(initial=np.inf)
        idle = 0 if EXACT**2 < best < (1 - _GAIN) * least else idle + 1
        if idle == patience:
            break
    return search
