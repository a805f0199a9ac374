"""NRTL whose energies depend on composition: τ_ij = (τ_iji x_i + τ_ijj x_j) / (x_i + x_j).

Marcilla, Olaya and Labarta offer it for systems with three liquids. τ_ij has no limit where x_i
and x_j both vanish, but g^E and ln γ have, since that τ then counts for nothing.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from gmcal.models import nrtl
from gmcal.models.equation import Equation, Parameter, suffix
from gmcal.models.forms import Form
from gmcal.numerics.expression import Number, share


def excess(
    x: Sequence[Number], temperature: Number, values: Mapping[str, Number], form: Form
) -> Number:
    def tau(i: int, j: int) -> Number:
        low, high = sorted((i, j))
        first, second = (form.value(suffix(i, j, k), temperature, values) for k in (low, high))
        return second + (first - second) * share(x[low], x[high])

    return sum(nrtl.local_terms(x, temperature, values, form, tau))


def parameters(size: int, form: Form) -> list[Parameter]:
    plain = nrtl.parameters(size, form)
    found = []
    for pair, group in groupby(
        (p for p in plain if p.role == "interaction"), lambda p: p.components
    ):
        terms = list(group)
        found += [replace(p, components=(*pair, k), stands_for=p.name) for k in pair for p in terms]
    return found + [p for p in plain if p.role != "interaction"]


EQUATION = Equation(
    "NRTL-x",
    f"{nrtl.EQUATION.formula},  τij = (τiji xi + τijj xj) / (xi + xj)",
    excess,
    parameters,
    interaction="τijk = {}",
    reduces_to="NRTL",
    summary="NRTL with energies that depend on composition",
)
