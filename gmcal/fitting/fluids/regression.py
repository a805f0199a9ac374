"""Fit an equation of state's k from no guess, among the sets that pass `check`.

Starts are scattered over every plausible k, and one is led by the fugacities alone. The best are
improved on a few of the rows and then on all, and their optima are judged by global flashes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gmcal.fitting.fluids import limits
from gmcal.fitting.fluids.problem import STEP, FluidProblem, problem_of
from gmcal.fitting.result import Alternative, Fit, FitProgress, recording_refit
from gmcal.fitting.uncertainty import fluid_errors, on_errors
from gmcal.knowledge.filling import filled
from gmcal.models import Model
from gmcal.numerics.arrays import Array, distinct, spread
from gmcal.numerics.least_squares import minimise
from gmcal.system import System
from gmcal.validation.beliefs import beliefs
from gmcal.validation.check import check
from gmcal.validation.comparison import POOR_RMSD
from gmcal.validation.fluids.evidence import PairEvidence
from gmcal.validation.fluids.judging import faults
from gmcal.validation.fluids.matching import Match, match, rmsd_of

_SCREENED_ROWS = 14
_STARTS_PER_PAIR, _IMPROVED, _POLISHED = 30, 8, 3
# Most pairs lie in the first range; those with water need the second.
_RANGES = np.array([(-0.1, 0.2), (-0.4, 0.8)])
_ABOUT_AS_GOOD = 1.25
_OF_PAIRS = ("false-split", "missing-split")

Watch = Callable[[float, str], None]


@dataclass(frozen=True, eq=False)
class Candidate:
    """`faults` is 2 for an error, 1 for a pair that goes against what is likely, and else 0."""

    problem: FluidProblem
    model: Model
    matches: Sequence[Match]
    faults: int
    score: float

    @property
    def rank(self) -> tuple[int, float]:
        return self.faults, self.score


def fit_fluid(
    system: System,
    seed: int,
    objective: str | None,
    progress: Callable[[FitProgress], None] | None,
    lookup: bool,
) -> tuple[Fit, FluidProblem]:
    """`fit`, and the problem that it solved."""
    complete = filled(system, lookup)
    if objective in ("balanced", "absolute", "relative"):
        saved = None if objective == "balanced" else objective
        complete = complete.replace(fit_settings=replace(complete.fit_settings, objective=saved))  # type: ignore[arg-type]
    free = problem_of(complete, objective)
    before = check(system, lookup) if not system.model.is_blank else None
    believed = [beliefs(part, lookup) for part in free.system.isotherms()]
    held = replace(free, limits=[*free.limits, *limits.believed(free.system, believed)])

    def watching(start: float, width: float) -> Watch:
        return lambda done, stage: (
            progress(FitProgress(start + width * done, stage)) if progress else None
        )

    def judged(problem: FluidProblem, model: Model) -> Candidate:
        trial = problem.system.replace(model=model)
        parts = [
            PairEvidence(p, lookup, b) for p, b in zip(trial.isotherms(), believed, strict=True)
        ]
        matches = match(model, problem.rows)
        found = faults(trial, parts, matches)
        grave = any(f.severity == "error" for f in found)
        unlikely = any(f.code in _OF_PAIRS and f.severity == "warning" for f in found)
        return Candidate(
            problem, model, matches, 2 if grave else int(unlikely), problem.score(matches)
        )

    candidates = [judged(held, model) for model in search(held, seed, watching(0, 0.5))]
    if before and free.space.allows(free.system.model):
        candidates.append(judged(held, free.system.model))
    best = min(candidates, key=lambda one: one.rank)
    if any(one.metastable is not None and one.deviation > POOR_RMSD for one in best.matches):
        candidates += [judged(held, m) for m in _stable_sets(held, best.model, watching(0.5, 0.2))]
    if min(one.faults for one in candidates) == 2 and len(held.limits) > len(free.limits):
        candidates += [judged(free, model) for model in search(free, seed, watching(0.7, 0.15))]
    watching(0.85, 0)(0, "Checking the result")
    chosen, *others = sorted(candidates, key=lambda one: one.rank)

    def recorded(one: Candidate) -> System:
        fitted = one.problem.system.replace(model=one.model)
        return recording_refit(fitted.noting("fit warning", _cautions(one)), system, before)

    fitted = recorded(chosen)
    report = check(fitted, lookup)
    rivals = [o for o in others if not o.faults and o.score <= _ABOUT_AS_GOOD * chosen.score]
    places = np.array([free.space.point_of(one.model) for one in (chosen, *rivals)])
    alternatives = tuple(
        Alternative(recorded(rivals[k - 1]), rmsd_of(rivals[k - 1].matches))
        for k in distinct(places, STEP)[1:]
    )
    if progress:
        progress(FitProgress(1.0, "Done", fitted, report.rmsd))
    plans = limits.plans(fitted, chosen.problem.limits)
    errors = fluid_errors(chosen.problem, chosen.model)
    result = Fit(
        fitted, report, before, free.objective, plans, errors, fitted.fit_warnings, alternatives
    )
    return result, replace(chosen.problem, system=fitted)


def improved(
    problem: FluidProblem, starts: Array, tolerance: float, watch: Callable[[float], None]
) -> tuple[Array, Array]:
    low, high = problem.space.bounds
    most = 20 if problem.minds_stability else 60
    return minimise(
        problem.expand,
        starts,
        (low / STEP, high / STEP),
        most,
        tolerance,
        lambda k, *_: watch(k / most),
    )


def _screened(problem: FluidProblem) -> FluidProblem:
    return replace(
        problem, rows=[problem.rows[k] for k in spread(len(problem.rows), _SCREENED_ROWS)]
    )


def _stable_sets(problem: FluidProblem, metastable: Model, watch: Watch) -> list[Model]:
    """Where the best set's matches are metastable: from it, and from the best set on the way
    to it from every k at 0."""
    space, problem = problem.space, replace(problem, minds_stability=True)
    best, plain = (space.point_of(one) / STEP for one in (metastable, space.model.blanked()))
    way = plain + np.outer(1 - np.geomspace(1, 0.02, 10), best - plain)
    starts = np.array([best, way[_screened(problem).expand(way).cost.argmin()]])
    stage = "Seeking stable phases"
    points, costs = improved(_screened(problem), starts, 1e-2, lambda done: watch(done / 2, stage))
    points, _ = improved(
        problem, points[[costs.argmin()]], 1e-2, lambda done: watch((1 + done) / 2, stage)
    )
    return [space.model_at(STEP * point) for point in points]


def search(problem: FluidProblem, seed: int, watch: Watch) -> list[Model]:
    """The best few distinct optima."""
    space, rng = problem.space, np.random.default_rng(seed)
    bounds = space.bounds[0] / STEP, space.bounds[1] / STEP
    few = _screened(problem)
    given = space.point_of(space.model)[None] / STEP
    watch(0, "Searching")
    led = minimise(problem.imbalance, given, bounds, 15, 1e-4)[0]
    scattered = np.repeat(given, _STARTS_PER_PAIR * len(space.levels), axis=0)
    low, high = _RANGES[rng.integers(2, size=(len(scattered), len(space.levels)))].transpose(
        2, 0, 1
    )
    scattered[:, list(space.levels)] = rng.uniform(low, high) / STEP
    scattered = np.clip(scattered, *bounds)
    best = np.argsort(few.expand(scattered).cost)[:_IMPROVED] if space.levels else slice(0)
    starts = np.vstack([led, given, scattered[best]])
    points, costs = improved(few, starts, 1e-3, lambda done: watch(0.1 + done / 2, "Searching"))
    points = points[np.argsort(costs, kind="stable")]
    points = points[distinct(points, 0.2)[:_POLISHED]]
    points, _ = improved(problem, points, 1e-6, lambda done: watch(0.6 + 0.4 * done, "Polishing"))
    # What the data do not feel at all stays as it was given, and not where a start put it.
    local = problem.expand(points)
    is_unfelt = np.abs(local.jacobian).max(axis=1) < 1e-30
    points = np.where(is_unfelt & np.isfinite(local.cost)[:, None], led, points)
    return [space.model_at(STEP * point) for point in points[distinct(points, 0.01)]]


def _cautions(one: Candidate) -> list[str]:
    problem, model = one.problem, one.model
    sentences = [
        "No set without an error finding was found, so this is only the best there was. One k for "
        "each pair may be too few for these data."
    ] * (one.faults == 2)
    errors = fluid_errors(problem, model)
    sentences += on_errors(problem.space, model, errors, problem.independent_numbers, STEP)
    values = np.array([[model.values[name] for name in errors]])
    reached = zip(problem.limits, problem.margins(values)[0][0], strict=True)
    for limit in {k.pair: k for k, margin in reached if margin < 1e-4 and margin}.values():
        cause = "what is plausible"
        if limit.belief:
            cause = f"that the pair is held to {'split' if limit.side > 0 else 'mix'}"
        sentences.append(
            f"The k of {problem.system.pair_name(limit.pair)} ended on a limit: {cause}, and not "
            "the data, stops it there."
        )
    return sentences
