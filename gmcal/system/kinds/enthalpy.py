"""A binary's heat of mixing."""

from dataclasses import dataclass

from gmcal.models.forms import CALORIE
from gmcal.system.series import TEMPERATURE, X1, Quantity, Series

JOULES = {"J/mol": 1.0, "kJ/mol": 1e3, "cal/mol": CALORIE, "kcal/mol": 1e3 * CALORIE}
_HEAT = Quantity(
    "enthalpy_J_mol", "HE (J/mol)", "(hm?e|excess(molar)?enthalpy).*", JOULES, is_signed=True
)


@dataclass(frozen=True)
class ExcessEnthalpy(Series):
    kind = "excess enthalpy"
    columns = TEMPERATURE, X1, _HEAT
    view = "enthalpy"

    x1: tuple[float, ...]
    enthalpy_J_mol: tuple[float, ...]
