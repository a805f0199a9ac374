"""The solute's activity coefficient at infinite dilution in the other component."""

from dataclasses import dataclass

from gmcal.system.series import TEMPERATURE, Quantity, Series


@dataclass(frozen=True)
class InfiniteDilution(Series):
    kind = "infinite dilution"
    columns = TEMPERATURE, Quantity("gamma", "gamma", "(gamma|γ).*")
    view = "dilution"

    solute: int
    gamma: tuple[float, ...]
