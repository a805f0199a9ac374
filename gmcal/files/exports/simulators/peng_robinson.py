"""Peng-Robinson for each program. All of them have a_ij = (1 − k_ij) √(a_i a_j), as gmcal does.

Each would take the critical constants from a bank of its own, so those are always listed too.
"""

import numpy as np

from gmcal.errors import InputError
from gmcal.files.exports.captions import conditions, names_of, only_temperature_K
from gmcal.files.exports.simulators.chemsep import cas_numbers, plain_names
from gmcal.files.exports.simulators.clapeyron import julia_file
from gmcal.files.exports.simulators.common import (
    CannotHold,
    Listing,
    digits,
    distinct_names,
    size_rows,
    sizes,
    tabbed,
)
from gmcal.knowledge.filling import with_molar_masses
from gmcal.models.equation import suffix
from gmcal.models.forms import REFERENCE_K
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.system.equilibria import stated_pressure_kPa

_CONSTANTS = {"Tc": "Tc (K)", "Pc": "Pc (kPa)", "omega": "omega"}


def _matrices(system: System) -> tuple[Array, Array]:
    """a and b of k = a + b T."""
    values, (a, b) = system.model.values, np.zeros((2, system.size, system.size))
    for i, j in system.all_pairs:
        b[i, j] = b[j, i] = values.get("kT" + suffix(i, j), 0.0)
        a[i, j] = a[j, i] = values["k" + suffix(i, j)] - REFERENCE_K * b[i, j]
    return a, b


def _constant(system: System) -> tuple[Array, tuple[str, ...]]:
    """k for a program that takes one number, and any remark."""
    (a, b), temperature = _matrices(system), only_temperature_K(system)
    if not b.any():
        return a, ()
    if temperature is None:
        raise CannotHold("it takes a constant k, and this one depends on temperature")
    return a + b * temperature, (f"k depends on temperature, and is given at {temperature:g} K.",)


def _table(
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
        *size_rows(system, names, _CONSTANTS),
    ]
    own = f"Give each component these critical constants, or {title} will use its own."
    return Listing("\n".join([*lines, ""]), (*remarks, own))


def _aspen(system: System) -> Listing:
    a, b = _matrices(system)
    remark = "Choose PENG-ROB, and enter these under PRKBV with the temperature units set to K."
    return _table(system, "Aspen Plus", {"KAIJ": a, "KBIJ": b, "KCIJ": 0 * a}, (remark,))


def _dwsim(system: System) -> Listing:
    k, remarks = _constant(system)
    choice = "Choose the package Peng-Robinson (PR), not that of 1978, whose κ differs."
    return _table(system, "DWSIM", {"kij": k}, (*remarks, choice))


def _chemsep(system: System) -> Listing:
    (k, remarks), numbers, names = _constant(system), cas_numbers(system), plain_names(system)
    lines = [
        *size_rows(system, names, _CONSTANTS),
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


def _pascals(system: System) -> list[float]:
    return [1000 * pressure for pressure in sizes(system.model, "Pc")]


def _clapeyron(system: System) -> Listing:
    (k, remarks), masses = _constant(system), with_molar_masses(system).molar_masses
    if masses is None:
        raise InputError("Clapeyron.jl needs the molar masses too. Give them in System.")
    model = system.model
    vectors = {
        "Tc": sizes(model, "Tc"),
        "Pc": _pascals(system),
        "acentricfactor": sizes(model, "omega"),
    }
    call = "PR(components; userlocations = parameters)"
    return julia_file(system, "Peng-Robinson", {"k": k}, {**vectors, "Mw": masses}, call, remarks)


def _thermo(system: System) -> Listing:
    def row(values: Array | list[float]) -> str:
        return f"[{', '.join(map(digits, values))}]"

    a, b = _matrices(system)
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
        f"        Pcs={row(_pascals(system))},",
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


LISTINGS = {
    "aspen": _aspen,
    "dwsim": _dwsim,
    "chemsep": _chemsep,
    "clapeyron": _clapeyron,
    "thermo": _thermo,
}
