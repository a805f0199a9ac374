"""Solids, and where they form, in sentences."""

from fractions import Fraction
from math import lcm

import numpy as np

from gmcal.equilibrium.invariants import Invariant
from gmcal.equilibrium.melting import MeltingDiagram
from gmcal.equilibrium.ternary import TernaryDiagram
from gmcal.system import Solid, System
from gmcal.validation.finding import celsius, fraction, listed, point
from gmcal.views.words import short

ONE_COMPONENT = "A salt counts as one component: it does not split into ions."


def _number(value: float) -> str:
    return f"{value:.10g}".replace("-", "−")


def formula_of(solid: Solid) -> list[float]:
    """The moles of each component: small whole numbers if there are such, else the fractions."""
    x = np.array(solid.composition)
    ratios = [Fraction(ratio).limit_denominator(6) for ratio in (x / x[solid.key]).tolist()]
    moles = np.array(ratios, dtype=float) * lcm(*(ratio.denominator for ratio in ratios))
    is_exact = np.allclose(moles / moles.sum(), x, rtol=1e-9, atol=0)
    return list((moles.round() if is_exact else x).tolist())


def made_of(system: System, solid: Solid) -> str:
    if max(solid.composition) == 1:
        return f"pure {system.name_of(solid.key)}"
    moles = enumerate(formula_of(solid))
    return " + ".join(f"{count:.6g} {system.name_of(k)}" for k, count in moles if count)


def constants_of(solid: Solid) -> str:
    heat = "" if solid.fusion_J_mol is None else f", ΔH = {_number(solid.fusion_J_mol)} J/mol"
    if solid.melting_K is not None:
        return f"melts at {_number(solid.melting_K)} K{heat}"
    if solid.gibbs is None:
        return "g is to be fitted"
    when = f" at {_number(solid.at_K)} K" if solid.at_K else ""
    return f"g/RT = {_number(solid.gibbs)}{when}{heat}"


def solid_sentences(system: System) -> list[str]:
    return [
        f"Solid “{solid.name}”, {made_of(system, solid)}: {constants_of(solid)}"
        + f" ({solid.source})" * bool(solid.source)
        + "."
        for solid in system.solids
    ]


def invariant_words(one: Invariant) -> str:
    what = one.kind.capitalize()
    if len(one.phases) == 2:
        what = f"{short(one.names[1])} melts" + " congruently" * (one.kind != "melting point")
    return f"{what} at {celsius(one.temperature_K)} ({one.temperature_K:.2f} K)"


def invariant_sentences(diagram: MeltingDiagram) -> list[str]:
    lines = []
    for one in diagram.invariants:
        phases = [
            f"solid {name}" if name else f"a liquid of x1 = {fraction(x1)}"
            for name, x1 in zip(one.names, one.phases[:, 0].tolist(), strict=True)
        ]
        words = invariant_words(one)
        lines.append(f"{words}: {listed(phases)}." if len(phases) == 3 else f"Solid {words}.")
    return lines + ["Some of the solids' equilibria did not converge."] * (not diagram.converged)


def field_sentences(diagram: TernaryDiagram) -> list[str]:
    """The solubility on each edge, and every tie-triangle that has a solid."""
    lines = []
    for one in (one for one in diagram.other_regions if set(one.kinds) == {"liquid", "solid"}):
        for end, x in zip(one.ends, one.binodal[[0, -1], one.kinds.index("liquid")], strict=True):
            lines += [f"Solid {max(one.names)} saturates {point(x)}."] * (end.kind == "edge")
    for three in (one for one in diagram.other_triangles if "solid" in one.kinds):
        corners = zip(three.kinds, three.names, three.x, strict=True)
        phases = [f"{kind} {name or point(x)}" for kind, name, x in corners]
        lines.append(f"Three phases: {listed(phases)}.")
    return lines
