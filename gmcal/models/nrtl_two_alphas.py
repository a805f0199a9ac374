"""NRTL with α_ij and α_ji apart, as some banks have them: G_ij = exp(−α_ij τ_ij)."""

from dataclasses import replace

from gmcal.models import nrtl
from gmcal.models.equation import Equation, Parameter
from gmcal.models.forms import Form


def parameters(size: int, form: Form) -> list[Parameter]:
    found = []
    for p in nrtl.parameters(size, form):
        if p.role == "interaction":
            found.append(p)
            continue
        # Held at one value, the two α would leave plain NRTL, so a fit changes them.
        own = replace(p, role="correction", step=0.15) if p.stem == "alpha" else p
        for pair in (p.components, p.components[::-1]):
            found.append(replace(own, components=pair, ordered=2, stands_for=p.name))
    return found


EQUATION = Equation(
    "NRTL-2alpha",
    f"{nrtl.EQUATION.formula},  αij ≠ αji",
    nrtl.excess,
    parameters,
    interaction="τij = {}",
    reduces_to="NRTL",
    has_nrtl_pairs=True,
    summary="NRTL with unequal αij and αji",
)
