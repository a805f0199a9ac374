"""The binary liquids that a map ranges over."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from gmcal.models import Liquid, Model


@dataclass(frozen=True)
class Family:
    """NRTL with one α, and with τ that do not depend on T. `factors` are F-NRTL's F_i and F_j."""

    alpha: float
    factors: tuple[float, float] = (1.0, 1.0)

    def model(self, tau_ij: float = 0.0, tau_ji: float = 0.0) -> Model:
        values = {"alpha12": self.alpha, "F1": self.factors[0], "F2": self.factors[1]}
        return Model.of("F-NRTL", 2, "constant", tau12=tau_ij, tau21=tau_ji, **values)

    def liquids(self, tau_ij: ArrayLike, tau_ji: ArrayLike) -> Liquid:
        """A batch. The two τ are the first of its parameters."""
        model = self.model()
        return Liquid(model.structure, 1.0, [tau_ij, tau_ji, *model.numbers[2:]])
