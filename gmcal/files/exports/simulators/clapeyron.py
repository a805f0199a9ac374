"""Clapeyron.jl: a Julia file that defines `model`, with the parameters passed as matrices.

By its aspenNRTL.jl, τij = t0 + t1/T + t2 ln T + t3 T and αij = a0 + a1 T. By its UNIQUAC.jl,
τij = exp(−aij/T), with q′ as q_p.
"""

from collections.abc import Iterable, Mapping

from gmcal.errors import InputError
from gmcal.files.exports.captions import conditions
from gmcal.files.exports.simulators import peng_robinson
from gmcal.files.exports.simulators.common import (
    Listing,
    Simulator,
    coefficients,
    digits,
    distinct_names,
    energies_K,
    refuse_wilson,
    sizes,
)
from gmcal.knowledge.filling import with_molar_masses
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array
from gmcal.system import System

# A dollar sign would run what follows it. Julia refuses unpaired marks of writing direction.
_ESCAPES = {ord(sign): f"\\{sign}" for sign in '\\"$'} | {
    code: f"\\u{code:04x}" for code in (*range(0x202A, 0x202F), *range(0x2066, 0x206A))
}


def _listing(system: System) -> Listing:
    terms = coefficients(system.model)
    refuse_wilson(terms)
    remarks: tuple[str, ...] = ()
    vectors: dict[str, Iterable[float]] = {}
    if terms.equation == "NRTL":
        kind = "aspenNRTL"
        matrices = {"a0": terms.alpha - ZERO_CELSIUS * terms.slope, "a1": terms.slope}
        matrices |= {"t0": terms.a, "t1": terms.b, "t2": terms.e, "t3": terms.f}
    else:
        kelvins, remarks = energies_K(system, terms)
        kind, matrices = "UNIQUAC", {"a": kelvins}
        vectors = {key: sizes(system.model, key.replace("_", "")) for key in ("r", "q", "q_p")}
        if masses := with_molar_masses(system).molar_masses:
            vectors["Mw"] = masses
        else:
            remarks += ("Clapeyron.jl also needs molar masses. Add Mw if it lacks these names.",)
    call = f"{kind}(components; puremodel = BasicIdeal, userlocations = parameters)"
    return _julia_file(system, terms.equation, matrices, vectors, call, remarks)


def _julia_file(
    system: System,
    equation: str,
    matrices: Mapping[str, Array],
    vectors: Mapping[str, Iterable[float]],
    call: str,
    remarks: tuple[str, ...],
) -> Listing:
    lines = [
        f"# {equation} parameters{conditions(system)}. Row i, column j holds the pair ij.",
        *(f"# {remark}" for remark in remarks),
        "using Clapeyron",
        "",
        "components = [",
        *(f'    "{name.translate(_ESCAPES)}"' for name in distinct_names(system)),
        "]",
        "parameters = (",
    ]
    for key, matrix in matrices.items():
        rows = (" " * 8 + " ".join(map(digits, row)) for row in matrix)
        lines += [f"    {key} = [", *rows, "    ],"]
    lines += [f"    {key} = [{', '.join(map(digits, row))}]," for key, row in vectors.items()]
    lines += [")", f"model = {call}"]
    return Listing("\n".join([*lines, ""]), remarks)


def _peng_robinson(system: System) -> Listing:
    (k, remarks), masses = peng_robinson.constant_k(system), with_molar_masses(system).molar_masses
    if masses is None:
        raise InputError("Clapeyron.jl needs the molar masses too. Give them in System.")
    model = system.model
    vectors = {
        "Tc": sizes(model, "Tc"),
        "Pc": peng_robinson.pascals(system),
        "acentricfactor": sizes(model, "omega"),
    }
    call = "PR(components; userlocations = parameters)"
    return _julia_file(system, "Peng-Robinson", {"k": k}, {**vectors, "Mw": masses}, call, remarks)


SIMULATOR = Simulator("Clapeyron.jl", ".jl", 40, _listing, _peng_robinson)
