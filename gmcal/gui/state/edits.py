"""The edits that the window offers, each from one `System` to the next. There is no Qt here."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from gmcal.errors import InputError
from gmcal.files.cells.fractions import Basis
from gmcal.models import Equation, Model
from gmcal.models.equation import suffix
from gmcal.models.forms import REFERENCE_K
from gmcal.system import Composition, GivenLine, Series, System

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
    """A model that was tried before comes back as it was left."""
    old = next((one for one in system.shelved if one.equation is equation), None)
    model = old if old and not old.is_blank else system.model.with_equation(equation)
    changed = system.with_model(model.with_sizes_of(old or model))
    if model.is_blank or model in system.shelved:
        return changed
    # The numbers carried over, and so does what is known of where they came from.
    notes = (replace(note, mark=model.fingerprint(note.pair)) for note in system.notes)
    return changed.replace(notes=notes)


def with_form(system: System, form: str, unit: str = "K") -> System:
    model = system.model.with_form(form, system.typical_temperature_K)
    return system.with_model(model.in_unit(unit))


def with_taus(system: System, taus: Mapping[tuple[int, int], float]) -> System:
    """NRTL's τ at the typical temperature. The form's first term takes up the change."""
    model, temperature = system.model, system.typical_temperature_K
    first, values = model.form.terms[0], {}
    for (i, j), tau in taus.items():
        name = first.stem + suffix(i, j)
        change = (tau - model.tau(i, j, temperature)) / first.factor(temperature)
        values[name] = round(model.values[name] + float(change), 6)
    return system.replace(model=model.with_values(values))


def with_calculated(system: System, table: System) -> System:
    rows, given = system.tables[0].rows, table.tables[0].rows
    if len(given) != len(rows):
        raise InputError(
            f"The paper's calculated tie-lines go one to each of the {len(rows)} measured ones, "
            f"but there are {len(given)}."
        )

    def on_basis(row: GivenLine, other: GivenLine) -> Sequence[Composition]:
        line = other.by_mole(system.molar_masses)
        if row.by_mass == other.by_mass:
            return other.liquids[:2]
        if line is None or system.molar_masses is None:
            raise InputError(
                "One table is by mass and one by mole, so the molar masses are needed."
            )
        return [Basis(row.by_mass, system.molar_masses).from_mole(x) for x in line.ends]

    return system.with_rows(
        a.with_calculated(on_basis(a, b)) for a, b in zip(rows, given, strict=True)
    )


def with_series(system: System, index: int, series: Series) -> System:
    return system.with_series(with_item(system.given_series, index, series))
