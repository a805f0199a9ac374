"""thermo: a Python file that defines `model`.

Its NRTL has τij = a + b/T + e ln T + f T and αij = c + d T. Its UNIQUAC's ln τij and Wilson's
ln Λij are a + b/T + c ln T + d T.
"""

from gmcal.files.exports.captions import conditions, names_of
from gmcal.files.exports.simulators import peng_robinson
from gmcal.files.exports.simulators.common import (
    Listing,
    Simulator,
    coefficients,
    digits,
    require_one_area,
    sizes,
)
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.system.equilibria import stated_pressure_kPa


def _listing(system: System) -> Listing:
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


def _peng_robinson(system: System) -> Listing:
    def row(values: Array | list[float]) -> str:
        return f"[{', '.join(map(digits, values))}]"

    a, b = peng_robinson.k_terms(system)
    lines = [
        f"# Peng-Robinson parameters{conditions(system)}, with kij = a + b T. Pressures are in Pa.",
        "# For another state: at(T, P, zs).lnphis_l, or .lnphis_g",
        "from thermo import PRMIX",
        "",
        f"components = {names_of(system)!a}",
        f"a = [{', '.join(map(row, a))}]",
        f"b = [{', '.join(map(row, b))}]",
        "",
        "",
        "def at(T, P, zs):",
        "    return PRMIX(",
        f"        Tcs={row(sizes(system.model, 'Tc'))},",
        f"        Pcs={row(peng_robinson.pascals(system))},",
        f"        omegas={row(sizes(system.model, 'omega'))},",
        "        kijs=[[p + q * T for p, q in zip(*rows)] for rows in zip(a, b)],",
        "        T=T,",
        "        P=P,",
        "        zs=zs,",
        "    )",
        "",
        "",
        f"model = at({digits(system.typical_temperature_K)}, "
        f"{digits(1000 * stated_pressure_kPa(system))}, [1 / {system.size}] * {system.size})",
    ]
    return Listing("\n".join([*lines, ""]))


SIMULATOR = Simulator("thermo", ".py", 50, _listing, _peng_robinson)
