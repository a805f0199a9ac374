"""NRTL with Wohl's terms for the pairs, as well as the ternary one.

Each pair adds xi xj (a1 xi + a2 xj) / (1 + a3 xi xj). Here a1, a2 and a3 are wij, wji and uij.
Marcilla, Olaya and Labarta, Fluid Phase Equilib. 426 (2016) 47-55.
"""

from collections.abc import Mapping, Sequence

from gmcal.models import nrtl_wohl
from gmcal.models.equation import Equation, Parameter, pairs
from gmcal.models.forms import Form
from gmcal.numerics.expression import Number


def excess(
    x: Sequence[Number], temperature: Number, values: Mapping[str, Number], form: Form
) -> Number:
    return nrtl_wohl.excess(x, temperature, values, form) + nrtl_wohl.wohl_terms(x, values, "w", 2)


def parameters(size: int, form: Form) -> list[Parameter]:
    found = nrtl_wohl.parameters(size, form)
    for pair in pairs(size):
        found += [
            Parameter("w", led, "correction", bounds=(-20.0, 20.0), ordered=1)
            for led in nrtl_wohl.led_by_each(pair)
        ]
        found.append(Parameter("u", pair, "correction", bounds=(-3.0, 50.0), step=3.0))
    return found


EQUATION = Equation(
    "NRTL-Wohl-all",
    f"gᴱ/RT = NRTL + Σ xi xj (wij xi + wji xj) / (1 + uij xi xj) + {nrtl_wohl.TERM}",
    excess,
    parameters,
    interaction="τij = {}",
    reduces_to="NRTL-Wohl",
    domain="the u of a pair must be above −4, and that of three components above −27",
    summary="NRTL with Wohl terms for each pair, and the ternary one",
)
