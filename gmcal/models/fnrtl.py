"""F-NRTL: NRTL with term i of its sum multiplied by F_i.

Marcilla, Olaya, Serrano and Labarta, Fluid Phase Equilib. 296 (2010) 15-24.
"""

from collections.abc import Mapping, Sequence

from gmcal.models import nrtl
from gmcal.models.equation import Equation, Parameter, suffix
from gmcal.models.forms import Form
from gmcal.numerics.expression import Number


def excess(
    x: Sequence[Number], temperature: Number, values: Mapping[str, Number], form: Form
) -> Number:
    terms = nrtl.local_terms(x, temperature, values, form)
    return sum(values["F" + suffix(i)] * term for i, term in enumerate(terms))


def parameters(size: int, form: Form) -> list[Parameter]:
    factors = [Parameter("F", (i,), "factor", 1.0, bounds=(0.05, 20.0)) for i in range(size)]
    return nrtl.parameters(size, form) + factors


EQUATION = Equation(
    "F-NRTL",
    "gᴱ/RT = Σi Fi xi (Σj τji Gji xj) / (Σk Gki xk),  Gij = exp(−αij τij)",
    excess,
    parameters,
    interaction="τij = {}",
    reduces_to="NRTL",
    has_nrtl_pairs=True,
    summary="NRTL with a factor F for each component's term",
)
