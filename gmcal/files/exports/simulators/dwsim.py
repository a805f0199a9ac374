"""DWSIM: the columns of its editor of interaction parameters, as tab-separated text.

By its NRTL.vb and UNIQUAC.vb, NRTL has τ12 = (A12 + B12 T + C12 T²)/(RT), and UNIQUAC has
τ12 = exp((−A12 + B12 T + C12 T²)/(RT)): the minus sign is on A alone. A user's database would not
do, since DWSIM prefers the pairs that it ships with.
"""

from gmcal.files.exports.captions import conditions
from gmcal.files.exports.simulators import peng_robinson
from gmcal.files.exports.simulators.common import (
    CannotHold,
    Listing,
    Simulator,
    coefficients,
    distinct_names,
    refuse_wilson,
    require_one_area,
    size_rows,
    tabbed,
)
from gmcal.files.tables.parameters.building import DWSIM_GAS_CONSTANT
from gmcal.models.equation import pairs
from gmcal.numerics.arrays import Array
from gmcal.system import System


def _listing(system: System) -> Listing:
    terms = coefficients(system.model)
    refuse_wilson(terms)
    require_one_area(system.model)
    if terms.e.any():
        raise CannotHold("it has no term in ln T")
    if terms.slope.any():
        raise CannotHold("its α does not depend on temperature")
    names, is_nrtl = distinct_names(system), terms.equation == "NRTL"
    columns: dict[str, Array] = {}
    for letter, matrix in (("A", terms.b if is_nrtl else -terms.b), ("B", terms.a), ("C", terms.f)):
        calories = DWSIM_GAS_CONSTANT * matrix
        columns |= {f"{letter}12": calories, f"{letter}21": calories.T}
    columns |= {"alpha12": terms.alpha} if is_nrtl else {}
    lines = [
        f"DWSIM {terms.equation} parameters in cal/mol{conditions(system)}",
        tabbed("ID1", "ID2", *columns),
        *(
            tabbed(names[i], names[j], *(matrix[i, j] for matrix in columns.values()))
            for i, j in pairs(system.size)
        ),
    ]
    remarks = [
        "Enter these in the property package's interaction parameters. Where DWSIM lists a pair "
        "the other way round, exchange 12 and 21."
    ]
    if not is_nrtl:
        lines += ["", *size_rows(system, names, {"r": "r", "q": "q"})]
        remarks.append("Give each compound this r and q, or DWSIM will use its own.")
    return Listing("\n".join([*lines, ""]), tuple(remarks))


def _peng_robinson(system: System) -> Listing:
    k, remarks = peng_robinson.constant_k(system)
    choice = "Choose the package Peng-Robinson (PR), not that of 1978, whose κ differs."
    return peng_robinson.table(system, "DWSIM", {"kij": k}, (*remarks, choice))


SIMULATOR = Simulator("DWSIM", ".txt", 20, _listing, _peng_robinson)
