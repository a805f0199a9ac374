"""NRTL with a ternary term of Wohl's kind, which leaves every binary as it is.

Each three components add x1 x2 x3 (t1 x1 + t2 x2 + t3 x3) / (1 + t4 x1 x2 x3). Here t1, t2, t3
and t4 are t123, t213, t312 and u123, so that four components can have a term for each face.
Marcilla, Olaya and Labarta, Fluid Phase Equilib. 426 (2016) 47-55.
"""

from collections.abc import Mapping, Sequence
from itertools import combinations
from math import prod

from gmcal.models import nrtl
from gmcal.models.equation import Equation, Parameter, suffix
from gmcal.models.forms import Form
from gmcal.numerics.expression import Number, provided


def led_by_each(group: tuple[int, ...]) -> list[tuple[int, ...]]:
    """123, 213 and 312; or 12 and 21."""
    return [(k, *(other for other in group if other != k)) for k in group]


def wohl_terms(x: Sequence[Number], values: Mapping[str, Number], stem: str, count: int) -> Number:
    """The sum of the terms of every so many components."""
    total = 0
    for group in combinations(range(len(x)), count):
        product, bend = prod(x[k] for k in group), values["u" + suffix(*group)]
        weight = sum(values[stem + suffix(*led)] * x[led[0]] for led in led_by_each(group))
        # The product is at most 1/4 or 1/27, so this keeps the denominator above 0 everywhere.
        total = total + provided(product * weight / (1 + bend * product), count**count + bend)
    return total


def excess(
    x: Sequence[Number], temperature: Number, values: Mapping[str, Number], form: Form
) -> Number:
    return nrtl.excess(x, temperature, values, form) + wohl_terms(x, values, "t", 3)


def parameters(size: int, form: Form) -> list[Parameter]:
    found = nrtl.parameters(size, form)
    for triple in combinations(range(size), 3):
        found += [
            Parameter("t", led, "correction", bounds=(-100.0, 100.0), ordered=1, step=5.0)
            for led in led_by_each(triple)
        ]
        found.append(Parameter("u", triple, "correction", bounds=(-20.0, 300.0), step=20.0))
    return found


TERM = "Σ xi xj xk (tijk xi + tjik xj + tkij xk) / (1 + uijk xi xj xk)"
EQUATION = Equation(
    "NRTL-Wohl",
    f"gᴱ/RT = NRTL + {TERM}",
    excess,
    parameters,
    interaction="τij = {}",
    reduces_to="NRTL",
    has_nrtl_pairs=True,
    domain="the u of three components must be above −27",
    summary="NRTL with a ternary Wohl term, which leaves the binaries as they are",
)
