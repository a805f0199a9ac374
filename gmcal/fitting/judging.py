"""The choice among a search's minima, by the rules of the verdict."""

from dataclasses import dataclass

import numpy as np

from gmcal.fitting.problem import MARGIN, Problem, Stage
from gmcal.fitting.search import Search, Watcher
from gmcal.fitting.solid_terms import with_fitted_solids
from gmcal.models import Model
from gmcal.system import Pair, System
from gmcal.system.beside import shows_two_liquids
from gmcal.validation import rules
from gmcal.validation.comparison import root_mean_square
from gmcal.validation.evidence import Evidence
from gmcal.validation.rules.limits import unconverged_parts
from gmcal.validation.rules.pairs import false_split, missing_split
from gmcal.validation.rules.regions import unconfirmed_region
from gmcal.validation.rules.solids import metastable_against_solid, split_beside_solubility
from gmcal.validation.rules.tie_lines import missed_trace, no_split
from gmcal.validation.rules.vapour import split_while_boiling
from gmcal.validation.type_range import HELD_K, Limit, depends_on_temperature, type_range

# A set with a warning must fit this much better than one without, to be chosen.
DOUBT = 1.3
# So must one with a split that nothing confirms, for each such pair. An island counts as two.
EARNED = 1.5
# Deviations this small are all as good as none.
EXACT = 1e-5

_MOST_JUDGED = 8
# The search's grids are coarse, so its best few get another chance with wider margins.
_MOST_REPAIRED = 3
_STRICTER = (Stage(False, 400.0, 2 * MARGIN), Stage(False, 400.0, 10 * MARGIN))


@dataclass(frozen=True, eq=False)
class Candidate:
    """`faults` is 0 for a set that keeps every promise, 1 if it has not the planned shape, and 2 if
    it has an error finding or could not be computed. `handicap` is for what makes it doubtful."""

    problem: Problem
    system: System
    score: float
    rmsd: float | None
    faults: int
    handicap: float
    isotherms: list[Evidence]

    @property
    def rank(self) -> tuple[int, float]:
        return self.faults, np.hypot(self.score, EXACT) * self.handicap

    @property
    def has_errors(self) -> bool:
        return self.faults == 2 and any(map(rules.errors, self.isotherms))

    @property
    def split_pairs(self) -> set[Pair]:
        return _split_pairs(self.isotherms)


def judge(problem: Problem, model: Model) -> Candidate:
    system = with_fitted_solids(problem.system.replace(model=model), problem.series)
    isotherms = [
        Evidence(part, problem.lookup, believed)
        for part, believed in zip(system.isotherms(), problem.beliefs, strict=True)
    ]
    score = problem.objective.score(isotherms)
    deviations = [part.comparison.deviations for part in isotherms if part.comparison]
    rmsd = root_mean_square(np.concatenate([[], *deviations]))
    if not np.isfinite(score) or any(rules.errors(e) or unconverged_parts(e) for e in isotherms):
        return Candidate(problem, system, score, rmsd, 2, 1.0, isotherms)
    doubts = [false_split, missing_split, unconfirmed_region, no_split]
    doubts += [metastable_against_solid, split_beside_solubility, split_while_boiling]
    doubts += [missed_trace] * (problem.objective.name == "balanced")
    is_doubtful = any(f.severity != "note" for e in isotherms for rule in doubts for f in rule(e))
    split = _split_pairs(isotherms)
    unearned = sum(
        all(b[pair].state != "partially miscible" for b in problem.beliefs) for pair in split
    )
    shows_two = bool(system.tie_lines) or (system.size > 2 and shows_two_liquids(system))
    # A salt's two liquids end at the solid, and are no island.
    unearned += 2 * (not split and shows_two and not system.solids)
    hidden = {pair for e in isotherms for pair, found in e.pair_gaps.items() if found.is_hidden}
    has_shape = all(
        plan.state == "either"
        or pair in hidden - split
        or (pair in split) == (plan.state != "miscible")
        for pair, plan in problem.plans.items()
    )
    faults = int(not has_shape or bool(changes_of_type(problem, system)))
    handicap = DOUBT**is_doubtful * EARNED**unearned
    return Candidate(problem, system, score, rmsd, faults, handicap, isotherms)


def _split_pairs(isotherms: list[Evidence]) -> set[Pair]:
    return {pair for each in isotherms for pair, found in each.pair_gaps.items() if len(found.gaps)}


def changes_of_type(problem: Problem, system: System) -> list[Limit]:
    """Between several isotherms or just beyond them, those that the data do not foretell."""
    if not system.other_isotherms or system.solids or not depends_on_temperature(system):
        return []
    # Bubble points reach far above the isotherms, where a gap may well close.
    kept = type_range(
        system.with_series(s for s in system.given_series if s.is_liquid_liquid), HELD_K
    )
    return [
        limit
        for limit in (kept.low, kept.high)
        if limit.change and not (limit.closing and problem.plans[limit.closing].exceptions)
    ]


def shortlist(search: Search, watcher: Watcher) -> list[Candidate]:
    """Judge the search's minima in turn, until no later one could be chosen."""
    problem, judged = search.problem, list[Candidate]()
    for index, (point, cost) in enumerate(
        zip(search.found[:_MOST_JUDGED], search.costs, strict=False)
    ):
        faults, bar = min((candidate.rank for candidate in judged), default=(2, np.inf))
        if faults == 0 and np.sqrt(cost) > bar:
            break

        def watch(*_: object, index: int = index) -> None:
            watcher(index / _MOST_JUDGED, None)

        watch()
        judged.append(judge(problem, problem.space.model_at(point)))
        for stage in _STRICTER if index < _MOST_REPAIRED else ():
            if judged[-1].faults:
                point = search.tighten(point, stage, watch)
                judged.append(judge(problem, problem.space.model_at(point)))
    return judged
