"""thermo: a Python file that defines `model`.

Its NRTL has τij = a + b/T + e ln T + f T and αij = c + d T. Its UNIQUAC's ln τij and Wilson's
ln Λij are a + b/T + c ln T + d T.
"""

from gmcal.files.exports.captions import conditions, names_of
from gmcal.files.exports.simulators.common import (
    Listing,
    coefficients,
    digits,
    require_one_area,
    sizes,
)
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.system import System


def listing(system: System) -> Listing:
    terms = coefficients(system.model)
    require_one_area(system.model)
    if terms.equation == "NRTL":
        matrices = {"tau_as": terms.a, "tau_bs": terms.b, "tau_es": terms.e, "tau_fs": terms.f}
        matrices |= {"alpha_cs": terms.alpha - ZERO_CELSIUS * terms.slope, "alpha_ds": terms.slope}
    else:
        stem = "tau" if terms.equation == "UNIQUAC" else "lambda"
        lettered = {"a": terms.a, "b": terms.b, "c": terms.e, "d": terms.f}
        matrices = {f"{stem}_{letter}s": matrix for letter, matrix in lettered.items()}
    lines = [
        f"# {terms.equation} parameters{conditions(system)}. Row i, column j holds the pair ij.",
        "# For another state: model.to_T_xs(T, xs).gammas()",
        f"from thermo import {terms.equation}",
        "",
        # In ASCII, so that the file reads alike in any code page.
        f"components = {names_of(system)!a}",
        f"model = {terms.equation}(",
        f"    T={digits(system.typical_temperature_K)},",
        f"    xs=[1 / {system.size}] * {system.size},",
    ]
    for stem in "rq" if terms.equation == "UNIQUAC" else "":
        lines.append(f"    {stem}s=[{', '.join(map(digits, sizes(system.model, stem)))}],")
    for key, matrix in matrices.items():
        # thermo fills in zeros for the rest, but needs one matrix to do so.
        if matrix.any() or key.endswith("_as") or key == "alpha_cs":
            rows = (f"        [{', '.join(map(digits, row))}]," for row in matrix)
            lines += [f"    {key}=[", *rows, "    ],"]
    return Listing("\n".join([*lines, ")", ""]))
