"""What the programs share: every form of T-dependence as one sum, and what none can hold."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from gmcal.errors import InputError
from gmcal.files.exports.captions import names_of, only_temperature_K
from gmcal.files.exports.typesetting import delimited
from gmcal.models import Model
from gmcal.models.equation import suffix
from gmcal.models.forms import REFERENCE_K
from gmcal.numerics.arrays import Array
from gmcal.system import System


class CannotHold(Exception):
    """Its text completes "The program cannot hold this model: ..."."""


@dataclass(frozen=True)
class Listing:
    """`remarks` say what the user must do or know for the program to give the same γ."""

    text: str
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Simulator:
    """A program. `listing` writes an activity model, and `fluid_listing` an equation of state."""

    title: str
    suffix: str
    order: int
    listing: Callable[[System], Listing]
    fluid_listing: Callable[[System], Listing] | None = None


@dataclass(frozen=True, eq=False)
class Coefficients:
    """Matrices by [i, j]. a + b/T + e ln T + f T is NRTL's τ, UNIQUAC's ln τ, or Wilson's ln Λ
    with its volumes. α is `alpha` + `slope` (T − 273.15)."""

    equation: str
    a: Array
    b: Array
    e: Array
    f: Array
    alpha: Array
    slope: Array


def coefficients(model: Model) -> Coefficients:
    if model.equation.is_users:
        raise CannotHold("it is your own equation")
    if model.equation.reduces_to:
        if (plain := model.as_plainest) is None:
            raise CannotHold(f"it has no {model.name}, and these parameters are not plain NRTL's")
        model = plain
    values, equation = model.values, model.name
    if equation not in ("NRTL", "UNIQUAC", "Wilson"):
        raise CannotHold(f"gmcal exports NRTL, UNIQUAC and Wilson to it, and this is {equation}")
    if values.get("z", 10) != 10:
        raise CannotHold(f"its UNIQUAC has z = 10, and this one has z = {values['z']:g}")
    matrices = np.zeros((6, model.size, model.size))
    for i, j in permutations(range(model.size), 2):
        pair = suffix(*sorted((i, j)))
        matrices[:4, i, j] = _terms(model, suffix(i, j))
        matrices[4:, i, j] = values.get("alpha" + pair, 0), values.get("alphaT" + pair, 0)
        if equation == "Wilson":
            matrices[0, i, j] += math.log(values["v" + suffix(j)] / values["v" + suffix(i)])
    return Coefficients(equation, *matrices)


def _terms(model: Model, pair: str) -> list[float]:
    own = {term.stem: model.values[term.stem + pair] for term in model.form.terms}
    if model.form.is_constant:
        if model.equation.exponential and own["tau"] <= 0:
            raise CannotHold(f"τ{pair} is not above 0")
        return [math.log(own["tau"]) if model.equation.exponential else own["tau"], 0, 0, 0]
    if not model.form.is_energy:
        return [own.get(stem, 0) for stem in "abef"]
    # (A + B ΔT + C ΔT²)/T, multiplied out.
    (a, b, c), t = (own.get(stem, 0) for stem in "ABC"), REFERENCE_K
    sign = -1 if model.equation.exponential else 1
    return [sign * term for term in (b - 2 * c * t, a - b * t + c * t * t, 0, c)]


def energies_K(system: System, terms: Coefficients) -> tuple[Array, tuple[str, ...]]:
    """The A of τ = A/T or exp(−A/T), for a program that has no other term, and any remark."""
    if terms.e.any() or terms.f.any() or terms.slope.any() or (terms.a.any() and terms.b.any()):
        raise CannotHold(
            "it takes one energy for each direction, and these parameters depend on temperature "
            "in another way. Fit them in the form A/T"
        )
    sign = 1 if terms.equation == "NRTL" else -1
    if not terms.a.any():
        return sign * terms.b, ()
    temperature = only_temperature_K(system)
    if temperature is None:
        raise CannotHold(
            "it takes energies, which equal a constant τ at one temperature only, and this "
            "system does not have just one. Fit the parameters in the form A/T"
        )
    remark = (
        f"The constant tau became energies, which give the same model at {temperature:g} K only."
    )
    return sign * terms.a * temperature, (remark,)


def sizes(model: Model, stem: str) -> list[float]:
    return [model.values[stem + suffix(k)] for k in range(model.size)]


def require_one_area(model: Model) -> None:
    if model.name == "UNIQUAC" and sizes(model, "qp") != sizes(model, "q"):
        raise CannotHold("its UNIQUAC has no q′, and here q′ differs from q")


def refuse_wilson(terms: Coefficients) -> None:
    if terms.equation == "Wilson":
        raise CannotHold("its Wilson equation uses molar volumes of its own, which would change γ")


def distinct_names(system: System) -> list[str]:
    names = names_of(system)
    if len({name.casefold() for name in names}) < len(names):
        raise InputError("Two components have the same name, so their pairs would be confused.")
    return names


def digits(value: float) -> str:
    """Enough to give the same γ, without the noise of a conversion. Always a float's literal."""
    return repr(float(f"{value:.14g}") + 0.0)


def tabbed(*cells: str | float) -> str:
    return "\t".join(delimited(c, "\t") if isinstance(c, str) else digits(c) for c in cells)


def size_rows(system: System, names: Iterable[str], headings: dict[str, str]) -> list[str]:
    """The components' constants as a table, with the program's heading for each stem."""
    columns = (sizes(system.model, stem) for stem in headings)
    rows = zip(names, *columns, strict=True)
    return [tabbed("Component", *headings.values()), *(tabbed(*row) for row in rows)]
