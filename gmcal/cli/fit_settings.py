"""What the flags of `fit` make of a system."""

import argparse
import math
from dataclasses import replace

from gmcal.errors import InputError
from gmcal.files import parse_number
from gmcal.fitting import free_parameters
from gmcal.models import Model
from gmcal.system import System


def as_asked(system: System, arguments: argparse.Namespace) -> System:
    return _with_settings(_with_model(system, arguments.model, arguments.form), arguments)


def _with_model(system: System, name: str | None, form: str | None) -> System:
    model = system.model
    if name and not (model.equation.is_users and name == model.name):
        model = model.with_equation(Model.of(name, system.size).equation)
    if form:
        model = model.with_form(form, system.typical_temperature_K)
    return system.with_model(model)


def _named(model: Model, name: str) -> list[str]:
    if found := [p.name for p in model.parameters if name in (p.name, p.stem)]:
        return found
    raise InputError(f"There is no parameter {name!r}; there are {', '.join(model.values)}.")


def _scale(model: Model, name: str) -> float:
    return next(model.scale(p) for p in model.parameters if p.name == name)


def _with_settings(system: System, arguments: argparse.Namespace) -> System:
    model, settings = system.model, system.fit_settings
    free = set(free_parameters(system))
    free.update(name for text in arguments.free for name in _named(model, text))
    for key, _, value in (text.partition("=") for text in arguments.fix):
        free.difference_update(_named(model, key))
        if value:
            names = _named(model, key)
            model = model.with_sizes({n: parse_number(value) / _scale(model, n) for n in names})
    if arguments.free or arguments.fix:
        settings = replace(settings, free=tuple(name for name in model.values if name in free))
    bounds = {name: (low, high) for name, low, high in settings.bounds}
    for key, _, span in (text.partition("=") for text in arguments.bounds):
        low, colon, high = span.partition(":")
        if not colon:
            raise InputError(f"Bounds are written as {key}=LOW:HIGH.")
        ends = parse_number(low) if low else -math.inf, parse_number(high) if high else math.inf
        for name in _named(model, key):
            bounds[name] = ends[0] / _scale(model, name), ends[1] / _scale(model, name)
    weights = dict(settings.weights)
    for kind, _, weight in (text.partition("=") for text in arguments.weight):
        weights[kind] = parse_number(weight)
    settings = replace(
        settings,
        bounds=tuple((name, *ends) for name, ends in bounds.items()),
        weights=tuple(weights.items()),
    )
    return system.replace(model=model, fit_settings=settings)
