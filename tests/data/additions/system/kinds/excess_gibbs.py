from dataclasses import dataclass

from gmcal.models.forms import GAS_CONSTANT
from gmcal.system.kinds.enthalpy import JOULES
from gmcal.system.kinds.liquid_property import LiquidProperty
from gmcal.system.series import TEMPERATURE, X1, Quantity

_ENERGY = Quantity("gibbs_J_mol", "GE (J/mol)", "gek?jmol", JOULES, is_signed=True)


@dataclass(frozen=True)
class ExcessGibbs(LiquidProperty):
    kind = "excess Gibbs energy"
    columns = TEMPERATURE, X1, _ENERGY

    gibbs_J_mol: tuple[float, ...]

    @staticmethod
    def recipe(symbols):
        return [GAS_CONSTANT * symbols.temperature * symbols.excess]
