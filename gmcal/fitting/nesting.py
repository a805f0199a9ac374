"""A model that holds a simpler one starts from that one's fit, and never ends up worse."""

from collections.abc import Sequence
from dataclasses import replace

from gmcal.fitting.judging import Candidate, judge
from gmcal.fitting.plan import Shape, without_assumptions
from gmcal.fitting.problem import Problem
from gmcal.fitting.solving import Solution
from gmcal.models import Model, equations
from gmcal.system import System


def adds_nothing(model: Model) -> bool:
    """True of a ternary term in a binary."""
    name = model.equation.reduces_to
    return bool(name) and model.with_equation(equations()[name]).parameters == model.parameters


def simpler_system(system: System) -> System | None:
    """With the model that its own holds, and the fit's settings in that model's names. None if
    there is none, or if the settings leave it nothing to fit."""
    model, settings = system.model, system.fit_settings
    if not model.equation.reduces_to:
        return None
    simpler = model.with_equation(equations()[model.equation.reduces_to])
    while adds_nothing(simpler):
        simpler = simpler.with_equation(equations()[simpler.equation.reduces_to])
    names = {
        p.name: name for p in model.parameters if (name := p.stands_for or p.name) in simpler.values
    }
    free = settings.free and tuple(dict.fromkeys(names[n] for n in settings.free if n in names))
    bounds = tuple((names[name], *ends) for name, *ends in settings.bounds if name in names)
    if free == ():
        return None
    return system.replace(
        model=simpler,
        fit_settings=replace(settings, free=free, bounds=bounds),  # type: ignore[arg-type]
    )


def holding(problem: Problem, lean: Problem, floor: Model) -> Problem | None:
    """The problem that starts from `floor`, the simpler model's fit in this model's terms, with no
    more terms in T than that has. None if the user's bounds or fixed values rule it out."""
    given = problem.system.model
    # The simpler fit may have had to give up an α, which it says.
    alphas = {p.name: floor.values[p.name] for p in given.parameters if p.role == "shape"}
    is_strict = problem.system.fit_settings.free is not None
    if not problem.with_model(given if is_strict else given.with_values(alphas)).space.allows(
        floor
    ):
        return None
    held = frozenset(name for name in lean.held if not floor.values[name])
    return problem.but(system=problem.system.replace(model=floor), held=held)


def likeliest_shapes(richer: Problem, plausible: list[Shape]) -> list[Shape]:
    """The simplest, and that of the simpler model's fit. The rest fitted worse then, and more
    freedom is a reason for fewer splits, not for more. Factors change every curve's shape, and so
    are given them all."""
    if any(parameter.role == "factor" for parameter in richer.system.model.parameters):
        return plausible
    split = judge(richer, richer.system.model).split_pairs
    alike = [
        shape
        for shape in (*plausible, without_assumptions(plausible[0]))
        if all(
            plan.state == "either" or (pair in split) == (plan.state != "miscible")
            for pair, plan in shape.items()
        )
    ]
    return [plausible[0], *(shape for shape in alike[:1] if shape != plausible[0])]


def no_worse_than(floor: Model, solutions: Sequence[Solution]) -> Solution:
    """The first solution if it fits as well as `floor`; else the best set that does."""
    best = solutions[0]
    problem = best.search.problem
    bar = judge(problem.but(plans=without_assumptions(problem.plans)), floor)

    def will_do(candidate: Candidate) -> bool:
        if 2 in (candidate.faults, bar.faults) and candidate.faults != bar.faults:
            return bar.faults == 2
        minds_rmsd = problem.objective.name != "relative"
        is_further = minds_rmsd and (candidate.rmsd or 0) > (bar.rmsd or 0)
        return candidate.score <= bar.score and not is_further

    if will_do(best.chosen):
        return best
    fitting = [
        replace(solution, chosen=candidate)
        for solution in solutions
        for candidate in (solution.chosen, *solution.judged)
        if will_do(candidate)
    ]
    return min([replace(best, chosen=bar), *fitting], key=lambda solution: solution.chosen.rank)
