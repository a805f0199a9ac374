"""Fit every model that applies to a system, each on a core of its own."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

from gmcal.cores import Crew, Heed, core_count
from gmcal.errors import InputError
from gmcal.fitting.fluids.contest import compare_fluids
from gmcal.fitting.leaving_out import left_out, with_free
from gmcal.fitting.nesting import adds_nothing, simpler_system
from gmcal.fitting.objective import Objective
from gmcal.fitting.preparation import prepare
from gmcal.fitting.ranking import Entry, Ranking
from gmcal.fitting.regression import fit_from, require_seed
from gmcal.fitting.space import free_parameters
from gmcal.fitting.uncertainty import independent_numbers
from gmcal.knowledge.filling import filled
from gmcal.models import Model, equations
from gmcal.system import System
from gmcal.system.equilibria import HIGH_KPA, highest_vapour_kPa
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import listed, missing_masses

# Every simulator has this one, so it deserves a try before any further model.
FREE_ALPHA = "NRTL, α free"


def compare_models(
    system: System,
    seed: int = 0,
    objective: str | None = None,
    progress: Callable[[Ranking], None] = lambda _: None,
    lookup: bool = True,
    cores: int | None = None,
    only: Collection[str] | None = None,
) -> Ranking:
    """`progress` is told the ranking so far, several times a second, and may raise `Cancelled`.

    A model that holds another waits for that one's fit, and starts from it. `only` names the
    models to fit, if not all.
    """
    require_seed(seed)
    system = filled(system, lookup)
    if system.awaits_molar_masses:
        raise InputError(missing_masses(system))
    Objective.of(system, objective)
    if highest_vapour_kPa(system) > HIGH_KPA:
        return compare_fluids(system, seed, objective, progress, lookup)
    contestants, skipped = _contestants(system, lookup)
    prepare(contestants["NRTL"])
    holds = {
        name: simpler.model.name if (simpler := simpler_system(own)) else None
        for name, own in contestants.items()
    } | {FREE_ALPHA: "NRTL"}
    holds = {name: held for name, held in holds.items() if only is None or name in only}
    ranking = Ranking((), skipped, {}, tuple(holds))
    crew = Crew[str, Entry](min(cores or core_count(), len(holds)), lambda: progress(ranking))

    def start(name: str, simpler: Entry | None) -> None:
        if name == FREE_ALPHA:
            own, floor = _with_free_alpha(simpler.system if simpler else contestants["NRTL"]), None
        else:
            own, floor = contestants[name], simpler.system.model if simpler else None
        task = partial(_fit, name, own, floor, seed, objective, lookup)
        # Those that others wait for, and those that waited, take the longest.
        crew.add(name, task, first=name in holds.values() or simpler is not None)

    def done(name: str, result: Entry | str) -> None:
        nonlocal ranking
        ranking = replace(ranking, pending=tuple(n for n in ranking.pending if n != name))
        if isinstance(result, str):
            ranking = replace(ranking, failed=ranking.failed | {name: result})
        else:
            entries = sorted(
                (*ranking.entries, result), key=lambda e: (e.free, list(holds).index(e.name))
            )
            ranking = replace(ranking, entries=tuple(entries))
        for richer in (other for other, held in holds.items() if held == name):
            start(richer, None if isinstance(result, str) else result)
        progress(ranking)

    for name in (name for name, held in holds.items() if held not in holds):
        start(name, None)
    crew.run(done)
    return ranking


def _contestants(system: System, lookup: bool) -> tuple[dict[str, System], dict[str, str]]:
    """The system with each model that applies, and why the others do not."""
    found, skipped, given = {}, {}, system.model
    splits = any(part.tie_lines for part in system.isotherms())
    splits |= any(series.is_liquid_liquid for series in system.series)
    splits |= "partially miscible" in system.pairs.values()
    for equation in (*equations().values(), *[given.equation] * given.equation.is_users):
        if equation.is_of_state:
            skipped[equation.name] = f"No vapour was measured above {HIGH_KPA:g} kPa."
            continue
        model = given.with_equation(equation)
        for old in (one for one in system.shelved if one.equation is equation):
            model = model.with_sizes_of(old)
        own = filled(system.with_model(model), lookup)
        if splits and not equation.can_split:
            skipped[model.name] = "It can never give two liquids."
        elif lacking := own.model.unsized:
            skipped[model.name] = f"It needs r and q of {listed([*map(own.name_of, lacking)])}."
        elif adds_nothing(model):
            skipped[model.name] = f"For a binary it is {equation.reduces_to}."
        else:
            found[model.name + " (your own)" * equation.is_users] = own
    return found, skipped


def _with_free_alpha(system: System) -> System:
    """From NRTL's fit, without the terms in T that it left at 0."""
    model = system.model
    free = {name for name in free_parameters(system) if model.is_blank or model.values[name]}
    names = tuple(p.name for p in model.parameters if p.name in free or p.stem == "alpha")
    return with_free(system, names)


def _fit(
    name: str,
    system: System,
    simpler: Model | None,
    seed: int,
    objective: str | None,
    lookup: bool,
    heed: Heed,
) -> Entry:
    def watch(_: object) -> None:
        heed()

    result, problem = fit_from(system, simpler, seed, objective, watch, lookup)
    report, fitted = result.report, result.system
    deviation = result.objective.score([Evidence(part) for part in fitted.isotherms()])
    return Entry(
        name,
        fitted,
        report.verdict,
        report.reason,
        report.rmsd,
        deviation,
        len(result.standard_errors),
        left_out(problem, heed),
        independent_numbers(problem),
    )
