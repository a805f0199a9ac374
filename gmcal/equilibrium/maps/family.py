"""The binary liquids that a map ranges over."""

from dataclasses import dataclass
from typing import TypeAlias

from numpy.typing import ArrayLike

from gmcal.models import Liquid, Model

# One α, or α_ij and α_ji.
Alpha: TypeAlias = float | tuple[float, float]


@dataclass(frozen=True)
class Family:
    """NRTL with a given α, and τ that do not depend on T. `factors` are F-NRTL's F_i and F_j."""

    alpha: Alpha
    factors: tuple[float, float] = (1.0, 1.0)

    def model(self, tau_ij: float = 0.0, tau_ji: float = 0.0) -> Model:
        name, values = "F-NRTL", {"F1": self.factors[0], "F2": self.factors[1]}
        if isinstance(self.alpha, tuple):
            name, values = "NRTL-2alpha", {"alpha12": self.alpha[0], "alpha21": self.alpha[1]}
        else:
            values["alpha12"] = self.alpha
        return Model.of(name, 2, "constant", tau12=tau_ij, tau21=tau_ji, **values)

    @property
    def mean_alpha(self) -> float:
        return sum(self.alpha) / 2 if isinstance(self.alpha, tuple) else self.alpha

    def liquids(self, tau_ij: ArrayLike, tau_ji: ArrayLike) -> Liquid:
        """A batch. The two τ are the first of its parameters."""
        model = self.model()
        return Liquid(model.structure, 1.0, [tau_ij, tau_ji, *model.numbers[2:]])
