"""Aspen Plus: the grid of its form of binary parameters, as tab-separated text.

NRTL has τij = aij + bij/T + eij ln T + fij T and αij = cij + dij (T − 273.15). UNIQUAC's ln τij
and Wilson's ln Λij are aij + bij/T + cij ln T + dij T + eij/T², with no minus sign and no volumes.
"""

from gmcal.files.exports.captions import conditions
from gmcal.files.exports.simulators import peng_robinson
from gmcal.files.exports.simulators.common import (
    Listing,
    Simulator,
    coefficients,
    distinct_names,
    size_rows,
    tabbed,
)
from gmcal.models.equation import pairs
from gmcal.system import System

_SETS = {"NRTL": "NRTL-1", "UNIQUAC": "UNIQ-1", "Wilson": "WILSON-1"}
_MOST_A, _MOST_B = 50, 15000
_SIZES = {"r": "GMUQR", "q": "GMUQQ", "qp": "GMUQQ1"}


def _listing(system: System) -> Listing:
    terms, names = coefficients(system.model), distinct_names(system)
    if terms.equation == "NRTL":
        letters = {"C": terms.alpha, "D": terms.slope, "E": terms.e, "F": terms.f}
        shared = "CD"
    else:
        letters, shared = {"C": terms.e, "D": terms.f}, ""
    columns = {}
    for letter, matrix in ({"A": terms.a, "B": terms.b} | letters).items():
        columns[f"{letter}IJ"] = matrix
        if letter not in shared:
            columns[f"{letter}JI"] = matrix.T
    lines = [
        f"Aspen Plus {terms.equation} parameters{conditions(system)}",
        tabbed("Component i", "Component j", "Source", "Temperature units", *columns),
        *(
            tabbed(names[i], names[j], "USER", "K", *(matrix[i, j] for matrix in columns.values()))
            for i, j in pairs(system.size)
        ),
    ]
    remarks = [
        f"Enter these under Binary Interaction, {_SETS[terms.equation]}, with the temperature "
        "units set to K. Set every other coefficient of these pairs to 0."
    ]
    if terms.equation == "UNIQUAC":
        lines += ["", *size_rows(system, names, _SIZES)]
        remarks.append("Enter GMUQR, GMUQQ and GMUQQ1 too, or Aspen will use its own r and q.")
        if abs(terms.a).max() > _MOST_A or abs(terms.b).max() > _MOST_B:
            remarks.append(
                f"Aspen's manual limits a to ±{_MOST_A} and b to ±{_MOST_B}, and this set goes "
                "beyond, so Aspen may object."
            )
    return Listing("\n".join([*lines, ""]), tuple(remarks))


def _peng_robinson(system: System) -> Listing:
    a, b = peng_robinson.k_terms(system)
    remark = "Choose PENG-ROB, and enter these under PRKBV with the temperature units set to K."
    return peng_robinson.table(
        system, "Aspen Plus", {"KAIJ": a, "KBIJ": b, "KCIJ": 0 * a}, (remark,)
    )


SIMULATOR = Simulator("Aspen Plus", ".txt", 10, _listing, _peng_robinson)
