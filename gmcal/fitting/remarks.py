"""What a fit has to say of its result."""

from collections.abc import Iterator, Sequence

from gmcal.fitting.judging import Candidate, changes_of_type
from gmcal.fitting.problem import Problem
from gmcal.fitting.uncertainty import cautions, standard_errors
from gmcal.models import Model
from gmcal.validation.finding import listed, whole_celsius

_FAR_BELOW = 1000


def on_result(problem: Problem, result: Candidate, alike: Sequence[Candidate]) -> list[str]:
    """`alike` are sets of other shapes that fit about as well."""
    model, measure = result.system.model, "an RMSD" if result.rmsd else "a deviation"
    sentences = [
        f"Two shapes fit alike: this set has {measure} of {result.rmsd or result.score:.3g}, and "
        f"one in which {difference(other, result)} has {other.rmsd or other.score:.3g}. The data "
        "cannot settle that, so the fit offers both. Look the pair up, and declare it."
        for other in alike
    ]
    sentences += [
        f"The diagram changes its type close to the data: at about "
        f"{whole_celsius(limit.temperature_K)}, {limit.change}. Use the set only at its isotherms."
        for limit in (changes_of_type(problem, result.system) if result.faults == 1 else ())
    ]
    sentences += _unmeasured_purities(result)
    return sentences + cautions(problem, model, standard_errors(problem, model))


def _unmeasured_purities(result: Candidate) -> Iterator[str]:
    """A very large τ can fit every tie-line, and leave next to nothing dissolved on the edge."""
    evidence = result.isotherms[0]
    system, measured = evidence.system, evidence.measured
    for pair, found in evidence.pair_gaps.items() if system.size > 2 and len(measured) else ():
        for low, high in found.gaps[:1]:
            for (solute, solvent), fraction in ((pair, low), (pair[::-1], 1 - high)):
                least = measured[..., solute].min()
                if fraction < least / _FAR_BELOW:
                    yield (
                        f"The set gives {system.name_of(solute)} a solubility in pure "
                        f"{system.name_of(solvent)} over {_FAR_BELOW:,} times below any that was "
                        "measured. Add a tie-line on that edge before you rely on it there."
                    )


def difference(other: Candidate, chosen: Candidate) -> str:
    """ "water + phenol splits", or nothing for the same shape."""
    changes = [
        f"{other.system.pair_name(pair)} {'splits' if pair in other.split_pairs else 'mixes'}"
        for pair in sorted(other.split_pairs ^ chosen.split_pairs)
    ]
    return listed(changes) if changes else ""


def changed_alphas(given: Model, problem: Problem) -> list[str]:
    fitted = problem.system.model.values
    changed = [
        f"{p.label} = {fitted[p.name]:g} instead of the given {given.values[p.name]:g}"
        for p in given.parameters
        if p.role == "shape"
        and p not in problem.space.parameters
        and fitted[p.name] != given.values[p.name]
    ]
    if not changed:
        return []
    return [
        f"The fit holds {listed(changed)}, with which a gap as wide as the data's breaks in two. "
        "To keep the given value, hold fixed parameters strictly."
    ]


def failure(problem: Problem) -> str:
    model = problem.system.model
    advice = "Check the data and the declared pairs, free α, or try another model"
    if not model.equation.can_split:
        advice = f"{model.name} can never split: use NRTL or UNIQUAC"
    elif problem.system.size == 2 and len(model.form.terms) < 3:
        advice += " or a form with more terms in T"
    return f"No coherent set was found. This is the best that was, and it has errors. {advice}."
