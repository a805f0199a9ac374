"""A model with its parameter values."""

from __future__ import annotations

import hashlib
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from gmcal.errors import InputError
from gmcal.models.equation import Equation, Parameter, suffix
from gmcal.models.fluid import Fluid
from gmcal.models.forms import ENERGY_UNITS, REFERENCE_K, Form
from gmcal.models.liquid import Liquid, Structure
from gmcal.models.nrtl import non_randomness
from gmcal.numerics.arrays import Array, quietly
from gmcal.scanning import modules_in

_SIZES = ("r", "q", "v", "Tc", "Pc", "omega")


@cache
def equations() -> dict[str, Equation]:
    """The built-in models by name, the usual ones first: every file here that defines one."""
    modules = modules_in("gmcal.models")
    found = [module.EQUATION for module in modules if hasattr(module, "EQUATION")]
    found.sort(key=lambda e: (e.name != "NRTL", bool(e.reduces_to), e.has_coefficients, e.name))
    found.sort(key=lambda e: e.is_of_state)
    return {equation.name: equation for equation in found}


@lru_cache(maxsize=128)
def _structure(equation: Equation, form: Form, size: int) -> Structure:
    return Structure(equation, form, size, tuple(equation.parameters(size, form)))


@dataclass(frozen=True)
class Model:
    """Build one with `Model.of`. `is_blank` means that no interactions have been given yet, and
    `unset` names the sizes of molecules that have not. Energies are held in kelvins, and shown and
    saved in `energy_unit`."""

    equation: Equation
    form: Form
    size: int
    numbers: tuple[float, ...]
    is_blank: bool = False
    unset: frozenset[str] = field(default=frozenset(), compare=False)
    energy_unit: str = "K"

    def __post_init__(self) -> None:
        if self.energy_unit != "K":
            # Each energy is exactly what its digits in that unit give, so a file reads back alike.
            numbers = (self.shown(p) / self.scale(p) for p in self.parameters)
            object.__setattr__(self, "numbers", tuple(numbers))

    @classmethod
    def of(
        cls, name: str | Equation, size: int, form: str | None = None, /, **values: float
    ) -> Model:
        """For example `Model.of("NRTL", 2, "A/T", A12=1629.2, A21=483.11, alpha12=0.2)`.

        The form defaults to A/T for a binary and to constant τ otherwise. A parameter left out
        takes its default; UNIQUAC's q′ (`qp1` …) takes the value of q.
        """
        equation = name if isinstance(name, Equation) else _equation_named(name)
        if form is None:
            form = "A/T" if size == 2 and "A/T" in equation.forms else equation.forms[0]
        if form not in equation.forms:
            raise InputError(
                f"{equation.name} has no form {form!r}; it has {', '.join(equation.forms)}."
            )
        shape = equation.form_named(form)
        parameters = _structure(equation, shape, size).parameters
        areas = {
            p.name: values[f"q{suffix(*p.components)}"]
            for p in parameters
            if p.stem == "qp" and f"q{suffix(*p.components)}" in values
        }
        sizes = frozenset(p.name for p in parameters if p.stem in _SIZES and p.components)
        blank = cls(equation, shape, size, tuple(p.default for p in parameters), True, sizes)
        return blank.with_values(areas | values)

    @property
    def name(self) -> str:
        return self.equation.name

    @property
    def structure(self) -> Structure:
        return _structure(self.equation, self.form, self.size)

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return self.structure.parameters

    @property
    def values(self) -> dict[str, float]:
        return {p.name: value for p, value in zip(self.parameters, self.numbers, strict=True)}

    def in_unit(self, unit: str) -> Model:
        """The same model, its energies shown in this unit. Other forms have none."""
        return replace(self, energy_unit=unit if self.form.is_energy else "K")

    def scale(self, parameter: Parameter) -> float:
        """What the number held is multiplied by to give the one shown."""
        return ENERGY_UNITS[self.energy_unit] if parameter.role == "interaction" else 1.0

    def shown(self, parameter: Parameter) -> float:
        value, scale = self.numbers[self.parameters.index(parameter)], self.scale(parameter)
        return value if scale == 1 else float(f"{value * scale:.14g}")

    def unit_of(self, parameter: Parameter) -> str:
        if self.scale(parameter) == 1:
            return parameter.unit
        per = {"K": "mol", "": "(mol K)", "1/K": "(mol K²)"}[parameter.unit]
        return self.energy_unit.replace("mol", per)

    def with_shown(self, changes: Mapping[str, float]) -> Model:
        """`with_values`, for numbers in the unit that is shown."""
        scales = {p.name: self.scale(p) for p in self.parameters}
        return self.with_values({k: value / scales.get(k, 1.0) for k, value in changes.items()})

    def fingerprint(self, pair: tuple[int, int] | None = None) -> str:
        """Of all the numbers or of a pair's, and the same once a spreadsheet has cut them short."""
        own = [p for p in self.parameters if pair is None or set(p.components) <= set(pair)]
        values = self.values
        text = " ".join(f"{p.name}={values[p.name] + 0.0:.12g}" for p in own)
        return "p" + hashlib.sha256(text.encode()).hexdigest()[:12]

    @property
    def convention(self) -> str:
        """How the interactions follow from the parameters, such as "τij = A/T"."""
        form = self.form
        text = self.equation.interaction.format(
            form.boltzmann_formula if self.equation.exponential else form.formula
        )
        if self.energy_unit != "K":
            constant = f"{ENERGY_UNITS[self.energy_unit]:.5g} {self.energy_unit[:-3]}(mol K)"
            text = f"{text.replace('/T', '/(RT)')}, R = {constant}"
        return text + (f", ΔT = T − {REFERENCE_K} K" if "ΔT" in text else "")

    @property
    def unset_sizes(self) -> list[Parameter]:
        """Each r, q, v or critical constant that is 1 only because nobody gave it."""
        values = self.values
        return [p for p in self.parameters if p.name in self.unset and values[p.name] == p.default]

    @property
    def unsized(self) -> list[int]:
        """The components without whose constants it cannot run. Wilson can, on equal volumes."""
        return sorted({p.components[0] for p in self.unset_sizes if p.stem != "v"})

    def with_values(self, changes: Mapping[str, float]) -> Model:
        known = {p.name: p for p in self.parameters}
        for name, value in changes.items():
            if name not in known:
                raise InputError(
                    f"{self.name} ({self.form.name}) has no parameter {name!r}; "
                    f"it has {', '.join(known)}."
                )
            if not math.isfinite(value):
                raise InputError(f"{known[name].label} must be a finite number, not {value}.")
        numbers = tuple(float(changes.get(name, old)) for name, old in self.values.items())
        is_blank = self.is_blank and all(known[name].role != "interaction" for name in changes)
        return replace(self, numbers=numbers, is_blank=is_blank, unset=self.unset - set(changes))

    def with_sizes(self, changes: Mapping[str, float]) -> Model:
        """`with_values`, but UNIQUAC's q′ follows q for as long as the two are equal."""
        old = self.values
        twins = {
            "qp" + p.name[1:]: changes[p.name]
            for p in self.parameters
            if p.stem == "q" and p.name in changes and old.get("qp" + p.name[1:]) == old[p.name]
        }
        return self.with_values(twins | dict(changes))

    def blanked(self) -> Model:
        """Without its interactions."""
        defaults = {p.name: p.default for p in self.parameters if p.role == "interaction"}
        return replace(self.with_values(defaults), is_blank=True)

    def with_sizes_of(self, other: Model) -> Model:
        """With each r, q or v that it lacks and the other has."""
        has = other.values.keys() - {p.name for p in other.unset_sizes}
        return self.with_sizes(
            {p.name: other.values[p.name] for p in self.unset_sizes if p.name in has}
        )

    def without_sizes(self, names: Iterable[str]) -> Model:
        model = self.with_sizes(dict.fromkeys(names := set(names), 1.0))
        return replace(model, unset=model.unset | names)

    def with_energies(
        self, kelvins: Mapping[tuple[int, int], float], temperature_K: float
    ) -> Model:
        """With energies A that do not depend on T for these ordered pairs: A/T is NRTL's τ, and
        −ln of a Boltzmann factor. A constant τ takes its value at this temperature."""
        values = {}
        for p in self.parameters:
            if p.role != "interaction" or p.components[:2] not in kelvins:
                continue
            energy = kelvins[p.components[0], p.components[1]]
            if self.equation.exponential and not self.form.is_energy:
                energy = -energy
            values[p.name] = energy * (p.unit == "K")
            if self.form.is_constant:
                reduced = energy / temperature_K
                values[p.name] = math.exp(reduced) if self.equation.exponential else reduced
        return self.with_values(values)

    def with_equation(self, equation: Equation) -> Model:
        """Numbers carry over only between models in which they mean the same. A number that takes
        the place of several has their mean."""
        old, form = self.equation, self.form.name
        if equation is old:
            return self
        if old.is_users or form not in equation.forms:
            follows_t = equation.has_coefficients and not self.form.is_constant
            form = "a+b/T" if follows_t else ""
        model = Model.of(equation, self.size, form or None).in_unit(self.energy_unit)
        is_akin = plainest(equation) is plainest(old) or (old.is_users and equation.is_users)
        if not (is_akin or (old.has_coefficients and equation.has_coefficients)):
            return model
        values, shared = self.values, {}
        for p in model.parameters:
            meaning = p.stands_for or p.name
            alike = [q.name for q in self.parameters if (q.stands_for or q.name) == meaning]
            if alike := [p.name] if p in self.parameters else alike:
                shared[p.name] = sum(values[name] for name in alike) / len(alike)
        return replace(model.with_values(shared), is_blank=self.is_blank)

    @property
    def as_plainest(self) -> Model | None:
        """The NRTL that a richer model equals with these numbers, if there is one."""
        plain = self.with_equation(plainest(self.equation))
        return plain if plain.with_equation(self.equation).numbers == self.numbers else None

    def at(self, temperature_K: ArrayLike) -> Liquid:
        """The liquid at one temperature, or at an array of them."""
        if self.equation.is_of_state:
            raise InputError(
                f"{self.name} gives a liquid or a vapour only at a pressure, and none was given."
            )
        self._require_interactions()
        return Liquid(self.structure, temperature_K, self.numbers)

    def fluid(self, temperature_K: ArrayLike, pressure_kPa: ArrayLike) -> Fluid:
        """An equation of state at one temperature and pressure, or at arrays of them."""
        self._require_interactions()
        if lacking := [p.name for p in self.unset_sizes]:
            raise InputError(f"{self.name} needs {', '.join(lacking)}. None is ever assumed.")
        for parameter, value in zip(self.parameters, self.numbers, strict=True):
            if parameter.positive and value <= 0:
                raise InputError(f"{parameter.label} must be above 0, not {value:g}.")
        return Fluid.of(self.structure, self.numbers, temperature_K, pressure_kPa)

    def _require_interactions(self) -> None:
        if self.is_blank:
            raise InputError("This system has no parameters yet. Type them in, or fit them.")

    @quietly
    def tau(self, i: int, j: int, temperature_K: ArrayLike) -> Array:
        """The interaction of the ordered pair: τ_ij, or for Wilson Λ_ij without its volumes."""
        return self._interaction((i, j), temperature_K)

    def _interaction(self, components: Sequence[int], temperature_K: ArrayLike) -> Array:
        compute = self.form.boltzmann_factor if self.equation.exponential else self.form.value
        temperature = np.asarray(temperature_K, dtype=float)
        return np.full(temperature.shape, compute(suffix(*components), temperature, self.values))

    def alpha(self, i: int, j: int, temperature_K: ArrayLike) -> Array:
        """The non-randomness in G_ij, for NRTL and the models that hold it."""
        return np.asarray(non_randomness(i, j, np.asarray(temperature_K), self.values))

    @quietly
    def with_form(self, name: str, temperature_K: float) -> Model:
        """The same interactions at this temperature, in another form of T-dependence.

        Terms that both forms have are kept; the new form's first term takes up the rest.
        """
        target = Model.of(self.equation, self.size, name)
        if target.form == self.form:
            return self
        old, form = self.values, target.form
        values = {key: old.get(key, default) for key, default in target.values.items()}
        first = form.terms[0]
        for parameter in target.parameters:
            if parameter.role == "interaction" and parameter.stem == first.stem:
                wanted = self._interaction(parameter.components, temperature_K)
                if self.equation.exponential and not form.is_constant:
                    wanted = -np.log(wanted) if form.is_energy else np.log(wanted)
                missing = wanted - form.value(suffix(*parameter.components), temperature_K, values)
                values[parameter.name] += float(missing / first.factor(temperature_K))
            elif parameter.stem == "alpha" and not any("alphaT" in key for key in values):
                i, j = parameter.components
                values[parameter.name] = float(self.alpha(i, j, temperature_K))
        target = target.in_unit(self.energy_unit)
        return replace(target.with_values(values), is_blank=self.is_blank, unset=self.unset)

    def select(self, components: Sequence[int]) -> Model:
        """The model of these components, in this order: a face, a pair or a renumbering."""
        if self.equation.is_users:
            raise InputError("The components of a user's own model cannot be renumbered.")
        target, old = Model.of(self.equation, len(components), self.form.name), self.values
        numbers, unset = [], set()
        for parameter in target.parameters:
            numbers.append(old[name := parameter.renamed(components)])
            unset |= {parameter.name} if name in self.unset else set()
        return replace(
            target, numbers=tuple(numbers), is_blank=self.is_blank, unset=frozenset(unset)
        ).in_unit(self.energy_unit)


def plainest(equation: Equation) -> Equation:
    """The simplest model that this one holds, which may be itself."""
    return plainest(equations()[equation.reduces_to]) if equation.reduces_to else equation


def _equation_named(name: str) -> Equation:
    def letters(text: str) -> str:
        return re.sub(r"[\s_-]", "", text.casefold().replace("α", "alpha"))

    for known, equation in equations().items():
        if letters(known) == letters(name):
            return equation
    raise InputError(f"There is no model {name!r}; the models are {', '.join(equations())}.")
