"""NRTL: g^E = Σ_i x_i (Σ_j τ_ji G_ji x_j) / (Σ_k G_ki x_k), with G_ij = exp(−α_ij τ_ij).

Renon and Prausnitz, AIChE J. 14 (1968) 135-144, doi 10.1002/aic.690140124.
With the extended form, α_ij = alpha + alphaT (T − 273.15).
"""

from collections.abc import Callable, Mapping, Sequence

from gmcal.models.equation import Equation, Parameter, interactions, pairs, suffix
from gmcal.models.forms import ZERO_CELSIUS, Form
from gmcal.numerics.expression import Number, exp


def non_randomness(i: int, j: int, temperature: Number, values: Mapping[str, Number]) -> Number:
    """α_ij, which is also α_ji unless the values hold both."""
    pair = suffix(i, j) if "alpha" + suffix(i, j) in values else suffix(j, i)
    return values["alpha" + pair] + values.get("alphaT" + pair, 0) * (temperature - ZERO_CELSIUS)


def local_terms(
    x: Sequence[Number],
    temperature: Number,
    values: Mapping[str, Number],
    form: Form,
    tau_of: Callable[[int, int], Number] | None = None,
) -> list[Number]:
    """Each component's term of the sum. `tau_of` gives τ_ij, if the form alone does not."""
    terms = []
    for i in range(len(x)):
        numerator, denominator = 0, x[i]
        for j in range(len(x)):
            if j != i:
                tau = tau_of(j, i) if tau_of else form.value(suffix(j, i), temperature, values)
                weight = exp(-non_randomness(j, i, temperature, values) * tau)
                numerator = numerator + (tau * weight) * x[j]
                denominator = denominator + weight * x[j]
        terms.append(x[i] * (numerator / denominator))
    return terms


def excess(
    x: Sequence[Number], temperature: Number, values: Mapping[str, Number], form: Form
) -> Number:
    return sum(local_terms(x, temperature, values, form))


def parameters(size: int, form: Form) -> list[Parameter]:
    found = interactions(size, form)
    for pair in pairs(size):
        found.append(Parameter("alpha", pair, "shape", 0.2, bounds=(0.05, 1.0)))
        if form.name == "extended":
            found.append(Parameter("alphaT", pair, "shape", 0.0, "1/K", (-0.002, 0.002)))
    return found


EQUATION = Equation(
    "NRTL",
    "gᴱ/RT = Σi xi (Σj τji Gji xj) / (Σk Gki xk),  Gij = exp(−αij τij)",
    excess,
    parameters,
    interaction="τij = {}",
    has_nrtl_pairs=True,
)
