"""What the programs share of Peng-Robinson. All have a_ij = (1 − k_ij) √(a_i a_j), as gmcal does.

Each would take the critical constants from a bank of its own, so those are always listed too.
"""

import numpy as np

from gmcal.files.exports.captions import conditions, only_temperature_K
from gmcal.files.exports.simulators.common import (
    CannotHold,
    Listing,
    distinct_names,
    size_rows,
    sizes,
    tabbed,
)
from gmcal.models.equation import suffix
from gmcal.models.forms import REFERENCE_K
from gmcal.numerics.arrays import Array
from gmcal.system import System

CONSTANTS = {"Tc": "Tc (K)", "Pc": "Pc (kPa)", "omega": "omega"}


def k_terms(system: System) -> tuple[Array, Array]:
    """a and b of k = a + b T."""
    values, (a, b) = system.model.values, np.zeros((2, system.size, system.size))
    for i, j in system.all_pairs:
        b[i, j] = b[j, i] = values.get("kT" + suffix(i, j), 0.0)
        a[i, j] = a[j, i] = values["k" + suffix(i, j)] - REFERENCE_K * b[i, j]
    return a, b


def constant_k(system: System) -> tuple[Array, tuple[str, ...]]:
    """k for a program that takes one number, and any remark."""
    (a, b), temperature = k_terms(system), only_temperature_K(system)
    if not b.any():
        return a, ()
    if temperature is None:
        raise CannotHold("it takes a constant k, and this one depends on temperature")
    return a + b * temperature, (f"k depends on temperature, and is given at {temperature:g} K.",)


def table(
    system: System, title: str, columns: dict[str, Array], remarks: tuple[str, ...]
) -> Listing:
    names = distinct_names(system)
    lines = [
        f"{title} Peng-Robinson parameters{conditions(system)}",
        tabbed("Component i", "Component j", *columns),
        *(
            tabbed(names[i], names[j], *(matrix[i, j] for matrix in columns.values()))
            for i, j in system.all_pairs
        ),
        "",
        *size_rows(system, names, CONSTANTS),
    ]
    own = f"Give each component these critical constants, or {title} will use its own."
    return Listing("\n".join([*lines, ""]), (*remarks, own))


def pascals(system: System) -> list[float]:
    return [1000 * pressure for pressure in sizes(system.model, "Pc")]
