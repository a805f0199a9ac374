"""The system as a fit needs it, and the related models that a fit also tries."""

from dataclasses import replace

import numpy as np

from gmcal.errors import InputError
from gmcal.fitting.problem import Problem
from gmcal.models import Model
from gmcal.system import BubblePoints, Pair, System
from gmcal.system.beside import all_judged_series, spans_temperatures
from gmcal.system.phases import missing_vapour_pressures
from gmcal.validation.finding import missing_sizes


def prepare(system: System) -> tuple[System, list[str]]:
    """The system to fit, and a sentence for each change that the user would not expect."""
    weights = dict(system.fit_settings.weights)
    boiled = [one.kind for one in all_judged_series(system) if isinstance(one, BubblePoints)]
    if any(weights.get(kind, 1) for kind in boiled) and (lack := missing_vapour_pressures(system)):
        raise InputError(
            f"The vapour-liquid data cannot be fitted. {lack} A name that gmcal knows brings them. "
            f"Or weigh {boiled[0]} by 0."
        )
    model, notes = system.model, []
    if model.unsized:
        raise InputError(missing_sizes(system))
    if model.is_blank and model.unset_sizes:
        notes.append("A component's molar volume v is still 1. Give the real values.")
    settings = system.fit_settings
    needs_trend = spans_temperatures(system) and not (settings.free or settings.bounds)
    if needs_trend and model.form.is_constant and "a+b/T" in model.equation.forms:
        assert system.temperature_K is not None
        undefined = model.equation.exponential and not np.all(np.array(model.numbers) > 0)
        model = model.blanked() if undefined else model
        model = model.with_form("a+b/T", system.temperature_K)
        span = "isotherms" if system.other_isotherms else "temperatures"
        notes.append(f"To span several {span}, the parameters now follow {model.convention}.")
    return without_calculated(system.replace(model=model)), notes


def without_calculated(system: System) -> System:
    """The calculated tie-lines belong to the old parameters."""
    tables = [
        replace(t, rows=tuple(row.with_calculated(()) for row in t.rows)) for t in system.tables
    ]
    return system.replace(data=(*tables, *system.given_series))


def with_usual_shape(problem: Problem, held_back: list[Pair]) -> Model | None:
    """The model with its usual α for each splitting pair whose larger α holds the fit back.

    NRTL cannot give one wide gap with a large α. Settings that name the free parameters hold
    the others strictly.
    """
    model = problem.system.model
    if problem.system.fit_settings.free is not None:
        return None
    usual = {
        p.name: p.default
        for p in model.parameters
        for pair in held_back
        if p.stem == "alpha" and p.components == pair
        if problem.plans[pair].state != "miscible" and model.values[p.name] > p.default
    }
    return model.with_values(usual) if usual else None
