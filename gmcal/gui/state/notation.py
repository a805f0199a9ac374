"""Parameters and temperatures as a paper prints them. There is no Qt here."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from gmcal.errors import InputError
from gmcal.files import parse_number
from gmcal.files.cells.temperatures import to_kelvin
from gmcal.models import FORMS, Equation, Model, Parameter
from gmcal.models.forms import ENERGY_UNITS, MIXING_FORMS, ZERO_CELSIUS
from gmcal.models.model import plainest
from gmcal.system.measurements import require_temperature

_TAU_RANGE = (-4.0, 10.0)
_FACTOR_RANGE = (0.01, 4.0)
_K_RANGES = {"k": (-0.3, 0.6), "kT": (-0.003, 0.003)}
# Where several terms share the work, a slider can shift their sum by this much either way.
_REACH = 3.0


@dataclass(frozen=True)
class Notation:
    """A form of T-dependence, and the unit in which its energies are typed."""

    form: str
    unit: str = "K"
    symbol: str = field(default="τ", compare=False)

    @property
    def label(self) -> str:
        form = (MIXING_FORMS | FORMS)[self.form]
        if form.is_constant:
            return f"{self.symbol} itself"
        formula = form.formula if self.unit == "K" else form.formula.replace("/T", "/(RT)")
        return formula + f", A in {self.unit}" * form.is_energy


def definition(model: Model) -> str:
    """The equation that gives the typed numbers their meaning."""
    if model.equation.is_users:
        return "Each number is named after its cell in the workbook."
    if model.form.is_constant:
        return f"{model.equation.symbol}ij as typed, at any temperature"
    energy = {"NRTL": "Δg", "UNIQUAC": "Δu"}.get(plainest(model.equation).name, "Δλ")
    known_as = f", and A is {energy}{'/R' * (model.energy_unit == 'K')}"
    return model.convention + known_as * (model.form.name == "A/T")


def notations(equation: Equation) -> list[Notation]:
    return [
        Notation(form, unit, equation.symbol)
        for form in equation.forms
        for unit in (ENERGY_UNITS if equation.form_named(form).is_energy else ("K",))
    ]


def slider_range(model: Model, parameter: Parameter, temperature_K: float) -> tuple[float, float]:
    """Where the parameter usually lies, in the model's own units."""
    value = model.values[parameter.name]
    term = next((term for term in model.form.terms if term.stem == parameter.stem), None)
    if parameter.bounds:
        low, high = parameter.bounds
        if parameter.role == "correction":
            reach = 2 * _REACH * parameter.step
            low, high = max(low, parameter.default - reach), min(high, parameter.default + reach)
        elif parameter.components and not model.equation.is_of_state:
            high = min(high, 10.0)
    elif term is None:
        low, high = value - max(_REACH, abs(value)), value + max(_REACH, abs(value))
    elif model.equation.is_of_state:
        low, high = _K_RANGES[parameter.stem]
    elif parameter.positive:
        low, high = _FACTOR_RANGE
    else:
        weight = abs(float(term.factor(temperature_K))) or 1.0
        low, high = (limit / weight for limit in _TAU_RANGE)
        if len(model.form.terms) > 1:
            low, high = value - _REACH / weight, value + _REACH / weight
    return min(low, value), max(high, value)


def read_temperature(text: str) -> float:
    """Kelvins, from "25", "25 °C" or "298.15 K"."""
    match = re.fullmatch(r"(.*?)\s*°?\s*([KkCc]?)", text.strip(), re.DOTALL)
    assert match is not None
    if not match[1]:
        raise InputError("Give a temperature, such as 25 or 298.15 K.")
    number = parse_number(match[1], may_be_thousands=False)
    kelvins = number if match[2] in ("K", "k") else to_kelvin(number)
    require_temperature(kelvins)
    return kelvins


def split_unit(text: str, units: Iterable[str]) -> tuple[str, str]:
    """The number as typed, and whichever of the units follows it, in any case; or else ""."""
    for unit in units:
        if match := re.fullmatch(rf"(.*[\d.)])\s*{re.escape(unit)}", text.strip(), re.IGNORECASE):
            return match[1], unit
    return text, ""


def in_celsius(temperature_K: float) -> float:
    return round(temperature_K - ZERO_CELSIUS, 10) + 0.0
