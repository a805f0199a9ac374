"""ChemSep: a library of interaction parameters, laid out as its own nrtl.ipd is.

A row has two CAS numbers, then A12 and A21 in cal/mol, then NRTL's α. NRTL has τ12 = A12/(RT), and
UNIQUAC has τ12 = exp(−A12/(RT)).
"""

import re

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
    require_one_area,
    size_rows,
)
from gmcal.knowledge.names import chemical_of
from gmcal.models.equation import pairs
from gmcal.models.forms import ENERGY_UNITS
from gmcal.system import System
from gmcal.validation.finding import listed


def _listing(system: System) -> Listing:
    terms = coefficients(system.model)
    refuse_wilson(terms)
    require_one_area(system.model)
    kelvins, remarks = energies_K(system, terms)
    calories, numbers = kelvins * ENERGY_UNITS["cal/mol"], _cas_numbers(system)
    names = _plain_names(system)
    is_nrtl = terms.equation == "NRTL"
    lines = []
    if not is_nrtl:
        lines += [*size_rows(system, names, {"r": "r", "q": "q"}), ""]
    lines += [
        "[IPD]",
        f"Comment={terms.equation} parameters{conditions(system)}",
        "Units=cal/mol",
        *(f"# {remark}" for remark in remarks),
        f"# ID/CASN  ID/CASN  A12  A21{'  alpha12' * is_nrtl}  Name/Name",
    ]
    for i, j in pairs(system.size):
        values = map(digits, [calories[i, j], calories[j, i], *[terms.alpha[i, j]] * is_nrtl])
        lines.append("  ".join([numbers[i], numbers[j], *values, f"{names[i]}/{names[j]}"]))
    if not is_nrtl:
        remarks += ("Give each component the r and q listed, or ChemSep will use its own.",)
    return Listing("\n".join([*lines, ""]), remarks)


def _plain_names(system: System) -> list[str]:
    """A slash parts the two names, and a bracket may open a section."""
    return [name.translate(str.maketrans("/[]", "-()")) for name in distinct_names(system)]


def _cas_numbers(system: System) -> list[str]:
    numbers = [found.cas if (found := chemical_of(one)) else "" for one in system.substances]
    lacking = [system.name_of(k) for k, n in enumerate(numbers) if not re.match(r"\d+-\d\d-\d$", n)]
    if lacking:
        raise InputError(
            f"ChemSep finds a pair by its CAS numbers, and none is known for {listed(lacking)}. "
            "Give a name that gmcal knows, or the CAS number as the name."
        )
    if len(set(numbers)) < len(numbers):
        raise InputError("ChemSep finds a pair by its CAS numbers, and two components share one.")
    return numbers


def _peng_robinson(system: System) -> Listing:
    (k, remarks), numbers, names = (
        peng_robinson.constant_k(system),
        _cas_numbers(system),
        _plain_names(system),
    )
    lines = [
        *size_rows(system, names, peng_robinson.CONSTANTS),
        "",
        "[IPD]",
        f"Comment=Peng-Robinson parameters{conditions(system)}",
        "# ID/CASN  ID/CASN  k12  Name/Name",
        *(
            "  ".join([numbers[i], numbers[j], digits(k[i, j]), f"{names[i]}/{names[j]}"])
            for i, j in system.all_pairs
        ),
    ]
    own = "Give each component the critical constants listed, or ChemSep will use its own."
    return Listing("\n".join([*lines, ""]), (*remarks, own))


SIMULATOR = Simulator("ChemSep", ".ipd", 30, _listing, _peng_robinson)
