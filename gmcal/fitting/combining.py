"""Binaries put together into a ternary or a quaternary."""

import math
from collections.abc import Sequence
from itertools import combinations

from gmcal.errors import InputError
from gmcal.models import FORMS, Form, Model
from gmcal.models.equation import suffix
from gmcal.models.forms import REFERENCE_K
from gmcal.system import Component, System, pair_key
from gmcal.validation.finding import listed

# Each term, as so much of 1, 1/T, ln T and T: the terms of the extended form.
_AS_EXTENDED = {
    "A": {"b": 1.0},
    "B": {"a": 1.0, "b": -REFERENCE_K},
    "C": {"a": -2 * REFERENCE_K, "b": REFERENCE_K**2, "f": 1.0},
}


def combine_binaries(systems: Sequence[System], temperature_K: float) -> System:
    """One binary for each pair, matched by the components' names, all with the same model.

    Forms of T-dependence that differ are rewritten, exactly, in the extended form.
    """
    names = _components(systems)
    first = systems[0].model
    if len({system.model.equation for system in systems}) > 1 or first.equation.is_users:
        raise InputError("The binaries must all use the same built-in model.")
    same_form = len({system.model.form.name for system in systems}) == 1
    form = first.form if same_form else FORMS["extended"]
    values: dict[str, float] = {}
    substances: dict[int, Component] = {}
    pairs = {}
    for system in systems:
        places = [list(names).index(name.casefold()) for name in system.components]
        model = _in_form(system.model, form)
        for parameter in model.parameters:
            name = parameter.renamed(places)
            value = model.values[parameter.name]
            if not math.isclose(values.setdefault(name, value), value, rel_tol=1e-4):
                owner = f" of {system.pair_name(parameter.owners)}" * bool(parameter.owners)
                raise InputError(
                    f"The binaries disagree on {parameter.stem}{owner}: {values[name]:g} and "
                    f"{value:g}. Give both the same value, and fit again."
                )
        for place, new in zip(places, system.substances, strict=True):
            old = substances.get(place, new)
            substances[place] = Component(
                old.name,
                old.identity or new.identity,
                {**new.constants, **old.constants},
                old.vapour_pressure or new.vapour_pressure,
            )
        low, high = system.measured_range_K or (0, math.inf)
        # What is known of a pair holds only at the temperatures for which it was stated.
        if low - 1e-6 <= temperature_K <= high + 1e-6:
            pairs[pair_key(places)] = system.declared((0, 1))
    return System(
        tuple(names.values()),
        Model.of(first.equation, len(names), form.name, **values),
        temperature_K,
        pairs=pairs,
        substances=[substances[place] for place in range(len(names))],
        source="; ".join(dict.fromkeys(filter(None, (system.source for system in systems)))),
    )


def _components(systems: Sequence[System]) -> dict[str, str]:
    """Each name as first written, under its lower-case key."""
    if not systems or any(s.size != 2 or not s.has_parameters for s in systems):
        raise InputError("Only binary systems that have parameters can be combined.")
    if not all(all(system.components) for system in systems):
        raise InputError("Name the components of each binary, so that they can be matched.")
    names: dict[str, str] = {}
    for system in systems:
        for name in system.components:
            names.setdefault(name.casefold(), name)
    given = sorted(sorted(name.casefold() for name in system.components) for system in systems)
    if len(names) not in (3, 4) or given != sorted(map(sorted, combinations(names, 2))):
        raise InputError(
            "Give one binary for each pair of three or four components. These are "
            f"{listed([system.pair_name((0, 1)) for system in systems])}."
        )
    return names


def _in_form(model: Model, form: Form) -> Model:
    if model.form == form:
        return model
    if model.form.is_constant:
        return model.with_form(form.name, REFERENCE_K)
    sign = -1 if model.equation.exponential and model.form.is_energy else 1
    values = {p.name: model.values[p.name] for p in model.parameters if p.role != "interaction"}
    for parameter in model.parameters:
        if parameter.role == "interaction":
            for stem, amount in _AS_EXTENDED.get(parameter.stem, {parameter.stem: 1.0}).items():
                name = stem + suffix(*parameter.components)
                values[name] = values.get(name, 0.0) + sign * amount * model.values[parameter.name]
    return Model.of(model.equation, 2, form.name, **values)
