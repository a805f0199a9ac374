"""How well the data determine the fitted parameters, and what else holds them in place."""

import numpy as np

from gmcal.errors import InputError
from gmcal.fitting.fluids.problem import STEP, FluidProblem, problem_of
from gmcal.fitting.objective import Objective
from gmcal.fitting.pair_shape import PairShape
from gmcal.fitting.plan import shapes
from gmcal.fitting.population import Population
from gmcal.fitting.problem import MARGIN, Problem, Stage
from gmcal.fitting.solid_terms import is_free
from gmcal.fitting.space import Space
from gmcal.models import Model
from gmcal.numerics.arrays import Array, quietly
from gmcal.system import BubblePoints, Pair, System
from gmcal.validation.beliefs import beliefs
from gmcal.validation.finding import listed

# A direction that changes the deviations this much less than the best-known one is unknown.
_UNSEEN = 1e-9
# Nothing is measured more finely than this, however well the model happens to fit.
_LEAST_SCATTER = 1e-5


def independent_numbers(problem: Problem) -> int:
    """A tie-line's midpoint only says which one it is, and leaves as many numbers as components."""
    size = problem.system.size
    count = sum(group.x.shape[2] * size * (group.x.shape[1] - 1) for group in problem.equilibria)
    for series, _ in problem.series:
        count += len(series.temperature_K)
        if isinstance(series, BubblePoints):
            count += int(np.isfinite(series.vapours[:, 1:]).sum())
    return count - sum(is_free(problem.system, solid) for solid in problem.system.solids)


@quietly
def standard_errors(problem: Problem, model: Model) -> dict[str, float | None]:
    """From the linearised deviations at the fit. None for a parameter that they do not fix."""
    space = problem.space
    population = Population(space, space.point_of(model)[None])
    deviations, jacobian, weights = population.weighted(
        problem.terms(population, Stage(False, 0)).deviations
    )
    scaled, squares = np.sqrt(weights)[:, None] * jacobian[0], (weights * deviations[0] ** 2).sum()
    return linearised_errors(space, model, scaled, squares, independent_numbers(problem))


@quietly
def linearised_errors(
    space: Space, model: Model, scaled: Array, squares: float, numbers: int
) -> dict[str, float | None]:
    """From the weighted deviations' slopes by the coordinates, their sum of squares, and how many
    independent numbers they hold."""
    unknown: dict[str, float | None] = {parameter.name: None for parameter in space.parameters}
    point, spare = space.point_of(model)[None], numbers - len(unknown)
    if spare <= 0 or not np.isfinite(scaled).all():
        return unknown
    variance = max(squares, _LEAST_SCATTER**2) / spare
    _, strengths, directions = np.linalg.svd(scaled, full_matrices=False)
    seen = strengths > _UNSEEN * strengths[0]
    effects = space.values_at(point)[1][0] @ directions.T
    errors = np.sqrt(variance * ((effects[:, seen] / strengths[seen]) ** 2).sum(axis=1))
    loose = (np.abs(effects[:, ~seen]) > 1e-6 * space.units(model)[:, None]).any(axis=1)
    return {
        name: None if free else float(error)
        for name, error, free in zip(unknown, errors, loose, strict=True)
    }


def fluid_errors(problem: FluidProblem, model: Model) -> dict[str, float | None]:
    local = problem.expand(problem.space.point_of(model)[None] / STEP)
    slopes, squares = local.jacobian[0] / STEP, float(local.cost[0])
    return linearised_errors(problem.space, model, slopes, squares, problem.independent_numbers)


def errors_as_given(system: System, lookup: bool = True) -> dict[str, float | None]:
    """The standard errors at a system's own parameters, of those that a fit would change; none
    without measurements. A term of T-dependence that is exactly 0 counts as fixed, but for the
    first of an interaction that has no other."""
    model = system.model
    stems = [] if model.equation.is_users else [term.stem for term in model.form.terms]
    terms = [p for p in model.parameters if p.stem in stems]
    used = {p.components for p in terms if model.shown(p)}
    held = frozenset(
        p.name for p in terms if not model.shown(p) and (p.stem != stems[0] or p.components in used)
    )
    believed = [beliefs(part, lookup) for part in system.isotherms()]
    try:
        if model.equation.is_of_state:
            return fluid_errors(problem_of(system, None, held), model)
        aim, shape = Objective.of(system, None), shapes(system, believed)[0]
        return standard_errors(Problem(system, aim, shape, believed, lookup, held), model)
    except InputError:
        return {}


def on_errors(
    space: Space, model: Model, errors: dict[str, float | None], numbers: int, step: float = 1.0
) -> list[str]:
    """`step` is a change in a coordinate that matters."""
    sentences = []
    values = np.array([model.values[name] for name in errors])
    sizes = np.array([np.inf if error is None else error for error in errors.values()])
    labels = np.array([parameter.label for parameter in space.parameters])
    vague = sizes > 0.5 * np.maximum(np.abs(values), 0.5 * step * space.units(model))
    if numbers <= len(errors):
        sentences.append(
            f"The data hold {numbers} independent numbers for {len(errors)} "
            "parameters, so they cannot determine them. Add measurements, or fix some parameters."
        )
    elif vague.any():
        sentences.append(
            f"The data leave {listed(labels[vague].tolist())} undetermined: the standard error is "
            "over half the value. Other values fit about as well, so use the set only as a whole, "
            "and only near these measurements."
        )
    pinned = (np.abs(values - space.limits) < 1e-5 * space.units(model)).any(axis=0)
    if pinned.any():
        sentences.append(f"The fit ended on a bound of {listed(labels[pinned].tolist())}.")
    return sentences


def cautions(problem: Problem, model: Model, errors: dict[str, float | None]) -> list[str]:
    space, system, objective = problem.space, problem.system, problem.objective
    sentences = on_errors(space, model, errors, independent_numbers(problem))
    if system.size == 2 and system.tie_lines and objective.name == "relative":
        first, second = system.measured_ends.min(axis=(0, 1))
        if second < first / 10 and not objective.is_mixed:
            sentences.append(
                f"A binary's relative differences are those of x1, so the traces of "
                f"{system.name_of(1)} count for little. To fit them closely, make it component 1."
            )
    for pair in held_back(problem, space.point_of(model)):
        plan = problem.plans[pair]
        verge = "splitting" if plan.state == "miscible" else "a second gap"
        advice = "Do not use them at another temperature unchecked."
        if plan.state == "miscible" and plan.is_assumed:
            advice = "If it really splits, declare it partially miscible and fit again."
        sentences.append(
            f"{problem.system.pair_name(pair)} is on the verge of {verge}: coherence, not the "
            f"data, stops its parameters there. {advice}"
        )
    return sentences


@quietly
def held_back(problem: Problem, point: Array) -> list[Pair]:
    """The pairs that would split, or split twice, if the fit were not restrained."""
    population = Population(problem.space, point[None])
    liquid, pairs = population.liquid(problem.temperatures_K), []
    for pair, plan in problem.plans.items() if problem.system.model.equation.can_split else ():
        if any(solid.lies_on(pair) for solid in problem.system.solids):
            continue
        shape = PairShape(population, liquid.face(pair))
        room = shape.least().values if plan.state == "miscible" else shape.single_gap(0).values
        if room.min() < 1.5 * MARGIN:
            pairs.append(pair)
    return pairs
