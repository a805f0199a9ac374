"""The system as a fit needs it, and the related models that a fit also tries."""

from dataclasses import replace

import numpy as np

from gmcal.errors import InputError
from gmcal.fitting.problem import Problem
from gmcal.models import Model
from gmcal.system import Pair, System, VapourLiquid
from gmcal.system.phases import has_vapour_pressures
from gmcal.validation.finding import missing_sizes


def prepare(system: System) -> tuple[System, list[str]]:
    """The system to fit, and a sentence for each change that the user would not expect."""
    has_vapour_data = any(isinstance(series, VapourLiquid) for series in system.series)
    weighed = dict(system.fit_settings.weights).get(VapourLiquid.kind, 1)
    if has_vapour_data and weighed and not has_vapour_pressures(system):
        raise InputError(
            "The vapour-liquid data cannot be fitted without each component's vapour pressure. "
            "Give Antoine or DIPPR 101 constants or names that gmcal knows, or weigh VLE by 0."
        )
    model, notes = system.model, []
    if model.unsized:
        raise InputError(missing_sizes(system))
    if model.is_blank and model.unset_sizes:
        notes.append("A component's molar volume v is still 1. Give the real values.")
    settings = system.fit_settings
    spans_temperatures = bool(system.other_isotherms) and not (settings.free or settings.bounds)
    if spans_temperatures and model.form.is_constant and "a+b/T" in model.equation.forms:
        assert system.temperature_K is not None
        undefined = model.equation.exponential and not np.all(np.array(model.numbers) > 0)
        model = model.blanked() if undefined else model
        model = model.with_form("a+b/T", system.temperature_K)
        notes.append(f"To span several isotherms, the parameters now follow {model.convention}.")
    # The calculated tie-lines belong to the old parameters.
    tables = [
        replace(t, rows=tuple(row.with_calculated(()) for row in t.rows)) for t in system.tables
    ]
    return system.replace(model=model, data=(*tables, *system.given_series)), notes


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
