"""A binary's heat of mixing."""

from dataclasses import dataclass

from gmcal.models.forms import CALORIE, GAS_CONSTANT
from gmcal.models.liquid import Symbols
from gmcal.numerics.expression import Node
from gmcal.system.kinds.liquid_property import LiquidProperty
from gmcal.system.series import TEMPERATURE, X1, Quantity

JOULES = {"J/mol": 1.0, "kJ/mol": 1e3, "cal/mol": CALORIE, "kcal/mol": 1e3 * CALORIE}
_HEAT = Quantity(
    "enthalpy_J_mol", "HE (J/mol)", "(hm?e|excess(molar)?enthalpy).*", JOULES, is_signed=True
)


@dataclass(frozen=True)
class ExcessEnthalpy(LiquidProperty):
    kind = "excess enthalpy"
    columns = TEMPERATURE, X1, _HEAT
    view = "enthalpy"

    enthalpy_J_mol: tuple[float, ...]

    @staticmethod
    def recipe(symbols: Symbols) -> list[Node]:
        """H^E = −R T² ∂g^E/∂T, in J/mol."""
        temperature = symbols.temperature
        return [-GAS_CONSTANT * temperature**2 * symbols.by(temperature)(symbols.excess)]
