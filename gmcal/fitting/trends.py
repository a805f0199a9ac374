"""Across several isotherms, no more terms in T than the data pay for.

Each interaction starts as an energy that does not depend on T. A pair then gets its next term
if that fits enough better, by Schwarz's criterion (Ann. Statist. 6 (1978) 461-464).
"""

from dataclasses import replace

import numpy as np

from gmcal.fitting.judging import EXACT
from gmcal.fitting.problem import Problem
from gmcal.fitting.progress import Reporter
from gmcal.fitting.search import Search
from gmcal.fitting.solving import Solution, finish, solve
from gmcal.models.equation import suffix
from gmcal.numerics.arrays import Array
from gmcal.system import Pair
from gmcal.system.beside import spans_temperatures

_STARTS = 4
# Over a narrower range, the best set with every term lies beside one with few.
_WIDE_K = 15.0


def with_fewest_terms(problem: Problem) -> Problem:
    """The problem itself, if the terms are the user's choice or there is only one isotherm."""
    system, settings = problem.system, problem.system.fit_settings
    model, terms = system.model, system.model.form.terms
    if not spans_temperatures(system) or settings.free or settings.bounds or len(terms) < 2:
        return problem
    energy, temperature = next(t for t in terms if t.unit == "K"), system.typical_temperature_K
    values = {
        p.name: model.form.value(suffix(*p.components), temperature, model.values)
        / energy.factor(temperature)
        * (p.stem == energy.stem)
        for p in model.parameters
        if p.role == "interaction"
    }
    held = frozenset(
        p.name for p in problem.space.parameters if p.name in values and p.stem != energy.stem
    )
    lean = replace(model.with_values(values), is_blank=model.is_blank)
    return problem.but(system=system.replace(model=lean), held=held)


def with_paid_terms(lean: Solution, seed: int, reporter: Reporter) -> Solution:
    search, best = lean.search, lean
    while search.problem.held and len(search.found):
        tried = [_freeing(search, pair, seed, reporter) for pair in search.problem.system.all_pairs]
        richer = [other for other in tried if other and len(other.found)]
        other = min(richer, key=lambda other: other.costs[0], default=search)
        if not _pays(search.problem, other.problem, np.sqrt([search.costs[0], other.costs[0]])):
            break
        search = other
    if search is not lean.search and (judged := finish(search, reporter.part(0.3))):
        best = _better(best, Solution(search, min(judged, key=lambda c: c.rank), judged))
    low, high = best.problem.system.measured_range_K or (0, 0)
    # With bubble points or solubilities such a search takes several times as long, for little.
    is_wide = high - low >= _WIDE_K and all(s.is_liquid_liquid for s, _ in best.problem.series)
    if lean.search.problem.held and (best.chosen.faults or is_wide):
        best = _better(best, solve(best.problem.but(held=frozenset()), seed, reporter))
    return best


def _freeing(search: Search, pair: Pair, seed: int, reporter: Reporter) -> Search | None:
    """The minima beside the best so far, with one more term for this pair."""
    problem = search.problem
    own = [
        p for p in problem.system.model.parameters if p.name in problem.held and p.owners == pair
    ]
    if not own:
        return None
    richer = problem.but(held=problem.held - {p.name for p in own if p.stem == own[0].stem})
    other = Search(richer, seed, [problem.space.model_at(x) for x in search.found[:_STARTS]])
    other.refine(reporter.step(richer, "Trying more terms in T", 0.08))
    return other


def _better(lean: Solution, rich: Solution) -> Solution:
    (faults, before), (rich_faults, after) = lean.chosen.rank, rich.chosen.rank
    if faults != rich_faults:
        return lean if faults < rich_faults else rich
    same_terms = lean.search.problem.held == rich.search.problem.held
    pays = _pays(lean.search.problem, rich.search.problem, np.array([before, after]))
    return rich if pays or (same_terms and after < before) else lean


def _pays(lean: Problem, rich: Problem, deviations: Array) -> bool:
    """A tie-line or a row counts as one observation, since its fractions miss together."""
    count = sum(len(part.tie_lines) for part in lean.system.isotherms())
    count = max(count + sum(one.count for one in lean.system.series if not one.is_liquid_liquid), 3)
    before, after = np.hypot(deviations, EXACT)
    added = len(lean.held) - len(rich.held)
    return bool(added and 2 * count * np.log(before / after) > added * np.log(count))
