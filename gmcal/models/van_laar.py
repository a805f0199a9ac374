"""Van Laar: g^E = A12 A21 x1 x2 / (A12 x1 + A21 x2), in which A12 is ln γ1 at infinite dilution.

Van Laar's own equation for more components ties the pairs' A together. Here the pairs stay free,
and are added by Kohler's rule: each at its own ratio x_i : x_j, weighted by (x_i + x_j)².
"""

from collections.abc import Mapping, Sequence

from gmcal.models.equation import Equation, interactions, pairs, suffix
from gmcal.models.forms import Form
from gmcal.numerics.expression import Number, provided, share

# Keeps a pair with an A of 0, which is ideal, from giving 0/0.
_NOTHING = 1e-60


def excess(
    x: Sequence[Number], temperature: Number, values: Mapping[str, Number], form: Form
) -> Number:
    total = 0
    for i, j in pairs(len(x)):
        first, second = (form.value(suffix(*p), temperature, values) for p in ((i, j), (j, i)))
        mean = first * share(x[i], x[j]) + second * share(x[j], x[i])
        # With unlike signs the denominator passes through 0.
        product = first * second
        total = total + provided(x[i] * x[j] * (product / (mean + _NOTHING)), product + _NOTHING)
    return total


EQUATION = Equation(
    "van Laar",
    "gᴱ/RT = Σ (xi + xj) Aij Aji xi xj / (Aij xi + Aji xj), over the pairs",
    excess,
    interactions,
    interaction="Aij = {}",
    forms=("constant", "a+b/T", "extended"),
    has_coefficients=True,
    has_like_signs=True,
    domain="the two A of a pair must have the same sign",
    summary="Aij is ln γ of a trace of i in j, and has the sign of Aji",
)
