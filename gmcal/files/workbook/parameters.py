"""The model: its name in B5, and its parameters in the template or on a sheet of their own."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from gmcal.errors import InputError
from gmcal.files.cells.pages import Page
from gmcal.files.cells.sheet import Position, key_of
from gmcal.files.cells.values import Cells, as_number, listed
from gmcal.files.workbook.layouts import FIRST_USER_NUMBER, LAYOUTS, layout_of
from gmcal.files.workbook.template import Template
from gmcal.models import USER_CELLS, Equation, Model, Parameter, equations
from gmcal.models.forms import ENERGY_UNITS

HEADING = "Model parameters"
COMPARISON = "Comparison parameters"
_CHOICES = (
    "a model: 1 (NRTL), 2 (UNIQUAC), 3, 4, 5, a name such as F-NRTL, Wilson or Margules, or 6 and "
    "up for your own"
)
# A workbook may leave these empty, or at the 0 of a template that was made for another model.
_OPTIONAL = {"qp": "q′ was taken to equal q", "z": "z was taken to be 10"}


class ModelFileNeeded(InputError):
    """The workbook asks for the user's own model, and no Python file was named."""


def names_users_model(template: Template) -> bool:
    number = _model_number(template)
    return number is not None and number >= FIRST_USER_NUMBER


def _model_number(template: Template) -> int | None:
    value = template.sheet[template.at("B5")]
    match = re.fullmatch(r"(?:model ?)?(\d{1,3})(?: ?[:(-] ?[a-z].*)?", str(value).strip().lower())
    number = float(match[1]) if match else as_number(value)
    return int(number) if number is not None and number.is_integer() else None


def choose_model(
    cells: Cells, template: Template, size: int, users: Callable[[], Equation | None]
) -> Model | None:
    """The blank model that B5 names."""
    position = template.at("B5")
    value, number = cells.take(position), _model_number(template)
    if names_users_model(template):
        equation = users()
        return Model.of(equation, size) if equation else None
    numbered = [layout for layout in LAYOUTS if layout.code == number]
    for layout in numbered:
        if min(size, 3) in layout.sizes:
            return Model.of(layout.equation, size, layout.form)
    if numbered:
        cells.log.refuse(
            cells.place(position),
            f"model {number} is for binary systems only, but {cells.place(template.at('B3'))} "
            "does not say BINARY; use model 1, 2 or 3",
        )
        return None
    for name, equation in equations().items():
        for form in (None, *equation.forms):
            if key_of(value) == key_of(name + (form or "")):
                return Model.of(equation, size, form)
    if value is None and not any(as_number(cells.sheet[template.at(c)]) for c in USER_CELLS[:6]):
        cells.log.assume(cells.place(position), "no model is named, so NRTL was chosen")
        return Model.of("NRTL", size)
    cells.refuse(position, _CHOICES)
    return None


def template_places(model: Model, template: Template) -> dict[str, Position] | None:
    layout = layout_of(model)
    if layout is None:
        return None
    return {name: template.at(layout.cells[name]) for name in model.values}


def sheet_places(model: Model, cells: Cells) -> dict[str, Position]:
    """A name in column A and its value in B. The case of a letter tells A12 from a12."""
    known = {name: p.name for p in model.parameters for name in (p.label, p.name)}
    folded = {key_of(p.name): p.name for p in model.parameters if len(p.stem) > 1}
    places: dict[str, Position] = {}
    cells.used |= {(1, 1), (1, 2), (2, 1), (2, 2), (2, 3)}
    for row in cells.sheet.filled_rows(2):
        label = str(cells.sheet[row, 1]).strip()
        name = known.get(label) or folded.get(key_of(label))
        if name in places:
            cells.log.refuse(cells.place((row, 1)), f"{name} is given twice")
        elif name:
            places[name] = row, 2
            cells.used |= {(row, 1), (row, 3)}
        elif as_number(cells.sheet[row, 2]) is not None:
            cells.refuse((row, 1), f"one of the parameters {', '.join(model.values)}")
    return places


def read_values(model: Model, cells: Cells, places: Mapping[str, Position]) -> Model:
    """The model with the sheet's numbers; blank if no interaction is given."""
    is_users = model.equation.is_users
    values: dict[str, float] = {}
    for parameter in model.parameters:
        position = places.get(parameter.name)
        if position is None:
            continue
        if is_users and parameter.role == "structure":
            # The user's function does not use this cell, so it may hold anything.
            value = as_number(cells.sheet[position])
            cells.used |= set() if value is None else {position}
        else:
            large = is_users or parameter.unit in ("K", "kPa")
            expected = f"a number for {parameter.label}"
            value = cells.number(position, expected, large=large, unit=model.unit_of(parameter))
        if value == 0 and parameter.stem in _OPTIONAL:
            cells.log.assume(cells.place(position), _OPTIONAL[parameter.stem] + ", not 0")
        elif value is not None:
            values[parameter.name] = value
    interactions = [p for p in model.parameters if p.role == "interaction"]
    is_blank = bool(interactions) and not any(p.name in values for p in interactions)
    for parameter in model.parameters:
        position = places.get(parameter.name)
        if parameter.name in values and position and not is_users:
            _check_value(cells, position, parameter, values, is_blank)
        elif parameter.name not in values and not is_blank:
            _note_missing(cells, position, parameter, model, values)
    usable = {name: value for name, value in values.items() if math.isfinite(value)}
    filled = Model.of(model.equation, model.size, model.form.name, **usable)
    filled = filled.in_unit(model.energy_unit).with_shown(usable)
    return replace(filled, is_blank=is_blank)


def _check_value(
    cells: Cells, position: Position, parameter: Parameter, values: dict[str, float], is_blank: bool
) -> None:
    value = values[parameter.name]
    if parameter.role == "structure" and value <= 0 and parameter.stem != "omega":
        del values[parameter.name]
        if not is_blank:
            cells.refuse(position, f"{parameter.label}, above 0")


def _note_missing(
    cells: Cells,
    position: Position | None,
    parameter: Parameter,
    model: Model,
    values: Mapping[str, float],
) -> None:
    is_users = model.equation.is_users
    if parameter.stem in _OPTIONAL or (is_users and parameter.role == "structure"):
        return
    # Left out together, r and q come from the component's name or are asked for by the verdict.
    # So does any critical constant.
    if parameter.stem in ("r", "q") and not {s + parameter.name[1:] for s in "rq"} & values.keys():
        return
    if parameter.role == "structure" and model.equation.is_of_state:
        return
    place = cells.place(position) if position else f"{cells.sheet.name}, {parameter.name}"
    terms = [
        p.name
        for p in model.parameters
        if p.role == parameter.role == "interaction" and p.components == parameter.components
    ]
    if is_users or parameter.stem == "alphaT" or any(name in values for name in terms):
        cells.log.assume(place, "a parameter that is left empty was read as 0")
    elif position is None:
        cells.log.refuse(place, "this parameter needs a row of its own")
    elif terms[:1] in ([], [parameter.name]):
        cells.refuse(position, f"a number for {listed(terms, last='or') or parameter.label}")


def shown_values(model: Model) -> dict[str, float | None]:
    """A blank model leaves empty what a person must still supply."""

    def is_wanting(p: Parameter, value: float) -> bool:
        if p.stem == "qp":
            return value == model.values[p.name.replace("qp", "q")]
        return p.role == "interaction" or p in model.unset_sizes

    def is_unsized(p: Parameter) -> bool:
        twins = [q for q in model.unset_sizes if q.components == p.components and q.stem != "v"]
        return p.role == "structure" and (len(twins) == 2 or model.equation.is_of_state)

    return {
        p.name: None
        if (model.is_blank or is_unsized(p)) and is_wanting(p, value)
        else model.shown(p)
        for p, value in zip(model.parameters, model.numbers, strict=True)
    }


def parameter_page(model: Model) -> Page:
    values = shown_values(model)
    rows = [(p.name, values[p.name], model.unit_of(p)) for p in model.parameters]
    return Page(HEADING, [(HEADING, model.convention), ("Name", "Value", "Unit"), *rows])


def comparison_page(model: Model) -> Page:
    first = COMPARISON, f"{model.name} {model.form.name}", model.energy_unit, model.convention
    return Page(COMPARISON, [first, *parameter_page(model).rows[1:]])


def read_comparison(cells: Cells, size: int) -> Model | None:
    models = {f"{name} {form}": (name, form) for name, e in equations().items() for form in e.forms}
    named = cells.choice((1, 2), models, "a model and its form, such as NRTL A/T")
    unit = cells.choice((1, 3), {unit: unit for unit in ENERGY_UNITS}, "K, J/mol or cal/mol")
    cells.used.add((1, 4))
    if not (named and unit):
        return None
    model = Model.of(named[0], size, named[1]).in_unit(unit)
    model = read_values(model, cells, sheet_places(model, cells))
    return None if model.is_blank else model
