"""The edits that the window offers, each from one `System` to the next. There is no Qt here."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from gmcal.errors import InputError
from gmcal.files import Pasted
from gmcal.models import Equation, Model
from gmcal.models.equation import suffix
from gmcal.models.forms import REFERENCE_K
from gmcal.system import System

_Item = TypeVar("_Item")


def blank(size: int) -> System:
    temperature = None if size == 2 else REFERENCE_K
    return System(("",) * size, Model.of("NRTL", size), temperature, pressure_atm=1.0)


def with_item(items: Sequence[_Item], index: int, item: _Item) -> tuple[_Item, ...]:
    """The index may be one past the end."""
    return (*items[:index], item, *items[index + 1 :])


def without_items(items: Sequence[_Item], indices: Sequence[int]) -> tuple[_Item, ...]:
    return tuple(item for index, item in enumerate(items) if index not in indices)


def with_values(system: System, values: Mapping[str, float]) -> System:
    for parameter in system.model.parameters:
        if parameter.positive and values.get(parameter.name, 1) <= 0:
            raise InputError(f"{parameter.label} must be above 0.")
    return system.replace(model=system.model.with_sizes(values))


def with_equation(system: System, equation: Equation) -> System:
    return system.with_model(system.model.with_equation(equation))


def with_form(system: System, form: str) -> System:
    return system.with_model(system.model.with_form(form, system.typical_temperature_K))


def with_taus(system: System, taus: Mapping[tuple[int, int], float]) -> System:
    """NRTL's τ at the typical temperature. The form's first term takes up the change."""
    model, temperature = system.model, system.typical_temperature_K
    first, values = model.form.terms[0], {}
    for (i, j), tau in taus.items():
        name = first.stem + suffix(i, j)
        change = (tau - model.tau(i, j, temperature)) / first.factor(temperature)
        values[name] = round(model.values[name] + float(change), 6)
    return system.replace(model=model.with_values(values))


def with_pasted(system: System, pasted: Pasted, *, replacing: bool = False) -> System:
    return system.replace(
        tie_lines=(*(() if replacing else system.tie_lines), *pasted.tie_lines),
        series=(*system.series, *(one for one in pasted.series if one not in system.series)),
        assumptions=tuple(dict.fromkeys((*system.assumptions, *pasted.assumptions))),
        suspicions=tuple(dict.fromkeys((*system.suspicions, *pasted.suspicions))),
    )


def with_points(system: System, index: int, columns: Mapping[str, Any]) -> System:
    series = replace(system.series[index], **columns)
    return system.replace(series=with_item(system.series, index, series))
