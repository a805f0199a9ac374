"""Tells which kind of measurement a data set is, or why it is none that gmcal can use."""

from typing import Literal

from gmcal.files.cells.values import listed
from gmcal.files.thermoml.document import (
    CLOUD_POINT,
    CONSOLUTE,
    MASS_FRACTION,
    MOLE_FRACTION,
    PRESSURE,
    TEMPERATURE,
    DataSet,
)

ACTIVITY_COEFFICIENT = "Activity coefficient"
EXCESS_ENTHALPY = "Excess molar enthalpy (molar enthalpy of mixing), kJ/mol"

Kind = Literal["liquids", "vapour", "dilution", "enthalpy", "cloud", "critical"]


def kind_of(data_set: DataSet) -> Kind | None:
    properties = set(data_set.properties)
    names = {quantity.name for row in data_set.rows for quantity in row}
    has_fractions = bool(properties & {MOLE_FRACTION, MASS_FRACTION})
    size = len(data_set.compounds)
    if not 2 <= size <= 4 or any(name.startswith("Solvent:") for name in names):
        return None
    if CLOUD_POINT in properties or properties & CONSOLUTE.keys():
        is_known = size == 2 and not any(p.startswith("Crystal") for p in data_set.phases)
        return ("cloud" if CLOUD_POINT in properties else "critical") if is_known else None
    if len(data_set.liquids) > 1 or data_set.pure_liquid:
        return "liquids" if has_fractions else None
    if size > 2 or not data_set.liquids:
        return None
    if ACTIVITY_COEFFICIENT in properties and not has_fractions:
        return "dilution"
    if EXCESS_ENTHALPY in properties and len(data_set.phases - {"Gas"}) == 1:
        return "enthalpy"
    is_boiling = has_fractions or properties & {TEMPERATURE.name, PRESSURE.name}
    return "vapour" if is_boiling and data_set.phases == {*data_set.liquids, "Gas"} else None


def reason_to_skip(data_set: DataSet) -> str:
    """For a data set that has no kind."""
    size = len(data_set.compounds)
    names = " ".join(quantity.name for row in data_set.rows[:1] for quantity in row).lower()
    what = listed([name.split(", ")[0].lower() for name in data_set.properties]) or "no property"
    if size < 2:
        return "properties of a pure compound"
    if size > 4:
        return f"{size} components, and gmcal takes at most 4"
    if CLOUD_POINT in data_set.properties:
        return "cloud temperatures of more than two components or beside a solid, not tie-lines"
    if "solvent:" in names:
        return "fractions in the solvent alone, on a solute-free basis, which are not tie-lines"
    if "molarity" in names:
        return "molarities, which cannot become mole fractions without the densities"
    if len(data_set.liquids) > 1:
        return f"{what}, but not the mole or mass fractions of the two liquids"
    if any(phase.startswith("Crystal") for phase in data_set.phases):
        return "equilibrium with a solid, not between two liquids"
    if size > 2 and "Gas" in data_set.phases:
        return f"vapour-liquid data of {size} components; gmcal uses those of binaries only"
    return f"{what}, which gmcal does not use" + (f" for {size} components" if size > 2 else "")
