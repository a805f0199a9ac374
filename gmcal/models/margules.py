"""Margules: g^E = x1 x2 (A21 x1 + A12 x2), in which A12 is ln γ1 at infinite dilution.

More components follow Wohl's three-suffix equation with no ternary constant. That is the sum of the
pairs' g^E in the form of Redlich and Kister, in which equal A give a regular solution.
"""

from collections.abc import Mapping, Sequence

from gmcal.models.equation import Equation, interactions, pairs, suffix
from gmcal.models.forms import Form
from gmcal.numerics.expression import Number


def excess(
    x: Sequence[Number], temperature: Number, values: Mapping[str, Number], form: Form
) -> Number:
    total = 0
    for i, j in pairs(len(x)):
        first, second = (form.value(suffix(*p), temperature, values) for p in ((i, j), (j, i)))
        total = total + x[i] * x[j] * ((first + second) / 2 + (second - first) / 2 * (x[i] - x[j]))
    return total


EQUATION = Equation(
    "Margules",
    "gᴱ/RT = Σ xi xj (Aji xi + Aij xj + (Aij + Aji) (1 − xi − xj)/2), over the pairs",
    excess,
    interactions,
    interaction="Aij = {}",
    forms=("constant", "a+b/T", "extended"),
    has_coefficients=True,
    summary="A cubic in x; Aij is ln γ of a trace of i in j",
)
