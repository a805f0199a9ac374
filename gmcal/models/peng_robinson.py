"""Peng-Robinson: P = RT/(v − b) − a/(v² + 2bv − b²), one equation for vapour and liquids.

Peng and Robinson, Ind. Eng. Chem. Fundam. 15 (1976) 59-64, doi 10.1021/i160057a011.
a = Σ Σ x_i x_j (1 − k_ij) √(a_i a_j), b = Σ x_i b_i, and κ = 0.37464 + 1.54226 ω − 0.26992 ω².
"""

from collections.abc import Mapping, Sequence

from gmcal.models import cubic
from gmcal.models.equation import Equation, Parameter, pairs, suffix
from gmcal.models.forms import MIXING_FORMS, Form
from gmcal.numerics.expression import Number, sqrt


def mixing(
    x: Sequence[Number], temperature: Number, values: Mapping[str, Number], form: Form
) -> tuple[Number, Number]:
    """A/B and B."""
    attractions, sizes = [], []
    for own in map(suffix, range(len(x))):
        omega, reduced = values["omega" + own], temperature / values["Tc" + own]
        kappa = 0.37464 + 1.54226 * omega - 0.26992 * omega * omega
        alpha = (1 + kappa * (1 - sqrt(reduced))) ** 2
        sizes.append(cubic.OMEGA_B / (reduced * values["Pc" + own]))
        attractions.append(cubic.OMEGA_A * alpha / (reduced * reduced * values["Pc" + own]))
    a = sum(own * (part * part) for own, part in zip(attractions, x, strict=True))
    for i, j in pairs(len(x)):
        k = form.value(suffix(i, j), temperature, values)
        a = a + (2 * (1 - k) * sqrt(attractions[i] * attractions[j])) * (x[i] * x[j])
    b = sum(own * part for own, part in zip(sizes, x, strict=True))
    return a / b, b * values["P"]


def excess(
    x: Sequence[Number], temperature: Number, values: Mapping[str, Number], form: Form
) -> Number:
    return cubic.energy(*mixing(x, temperature, values, form), values["Y"])


def parameters(size: int, form: Form) -> list[Parameter]:
    found = [
        Parameter(term.stem, pair, "interaction", 0.0, term.unit, is_symmetric=True)
        for pair in pairs(size)
        for term in form.terms
    ]
    for own in ((index,) for index in range(size)):
        found.append(Parameter("Tc", own, "structure", 1.0, "K", (5.0, 1000.0), True))
        found.append(Parameter("Pc", own, "structure", 1.0, "kPa", (200.0, 25000.0), True))
        found.append(Parameter("omega", own, "structure", 1.0, "", (-0.4, 1.5)))
    return found


EQUATION = Equation(
    "Peng-Robinson",
    "P = RT/(v − b) − a/(v² + 2bv − b²),  a = ΣΣ xi xj (1 − kij) √(ai aj),  b = Σ xi bi",
    excess,
    parameters,
    interaction="kij = {}",
    forms=tuple(MIXING_FORMS),
    summary="One equation of state for vapour and liquids, for gases and high pressures",
    mixing=mixing,
)
