"""The binary liquids that a map ranges over."""

from dataclasses import dataclass
from typing import TypeAlias

from numpy.typing import ArrayLike

from gmcal.equilibrium.gaps import curvature_slopes_recipe
from gmcal.models import Liquid, Model
from gmcal.models.liquid import Symbols
from gmcal.numerics.expression import Node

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


def curvature_gradient_recipe(symbols: Symbols) -> list[Node]:
    """For a family's liquids: the curvature, and its slopes by τ_ij, τ_ji and ln(x_i/x_j)."""
    value, by_logit, _ = curvature_slopes_recipe(symbols)
    return [value, *(symbols.by(tau)(value) for tau in symbols.parameters[:2]), by_logit]
