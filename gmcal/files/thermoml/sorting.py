"""Tells which kind of measurement a data set is, or why it is none that gmcal can use."""

from typing import Literal

from gmcal.files.cells.values import listed
from gmcal.files.thermoml.amounts import MEASURES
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

Kind = Literal["liquids", "vapour", "dilution", "enthalpy", "cloud", "critical", "solid", "state"]


def kind_of(data_set: DataSet) -> Kind | None:
    return _basic_kind(data_set) or _further_kind(data_set)


def is_further(data_set: DataSet) -> bool:
    """Whether it only adds to what the mixture's other data sets make."""
    return _basic_kind(data_set) is None


def _further_kind(data_set: DataSet) -> Kind | None:
    """A "state" is the temperature or pressure of two liquids beside a vapour or a solid."""
    properties = set(data_set.properties)
    is_state = bool(properties & {TEMPERATURE.name, PRESSURE.name})
    others = data_set.phases - set(data_set.liquids)
    has_solid = any(phase.startswith("Crystal") for phase in others)
    is_known = all(phase == "Gas" or phase.startswith("Crystal") for phase in others)
    if len(data_set.compounds) not in (2, 3) or not (others and is_known and data_set.liquids):
        return None
    if len(data_set.liquids) > 1:
        return "state" if is_state else None
    if data_set.pure_liquid or not (is_state or properties & MEASURES.keys()):
        return None
    return "solid" if has_solid else "vapour" if len(data_set.compounds) == 3 else None


def _basic_kind(data_set: DataSet) -> Kind | None:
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
    if "solvent:" in names and len(data_set.liquids) > 1:
        return "fractions in the solvent alone, on a solute-free basis, which are not tie-lines"
    if "molarity" in names:
        return "molarities, which cannot become mole fractions without the densities"
    if len(data_set.liquids) > 1:
        return f"{what}, but not the mole or mass fractions of the two liquids"
    if size > 3 and len(data_set.phases) > 1:
        return "equilibrium of four components with a vapour or a solid; gmcal uses two or three"
    return f"{what}, which gmcal does not use" + (f" for {size} components" if size > 2 else "")
