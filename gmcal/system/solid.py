"""A solid that may form: a pure component, or a compound such as a hydrate."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Self

import numpy as np

from gmcal.errors import InputError
from gmcal.models.crystal import Crystal
from gmcal.models.forms import GAS_CONSTANT
from gmcal.models.liquid import Liquid
from gmcal.numerics.arrays import Array
from gmcal.system.measurements import Composition, composition

# Fractions this close are one formula, rounded differently.
_SAME = 0.002
# ΔH/T of melting is above this even for plastic crystals, and under it if kJ are taken for J.
LEAST_FUSION_J_MOL_K = 1.0


@dataclass(frozen=True)
class Solid:
    """Its g, for each mole of its components and in units of RT, comes from one of two sources.

    A `melting_K` and `fusion_J_mol` put it below the liquid of its own composition. Or `gibbs` is
    g itself, which a fit may change; with `at_K` and `fusion_J_mol` it holds at that temperature
    and follows van 't Hoff's equation. With neither, the solid waits to be fitted.
    """

    name: str
    composition: Composition
    gibbs: float | None = None
    melting_K: float | None = None
    fusion_J_mol: float | None = None
    _: KW_ONLY
    at_K: float | None = None
    # Where its melting point and heat of fusion are from, unless they are the user's own.
    source: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", str(self.name).strip())
        if not self.name:
            raise InputError("A solid needs a name.")
        try:
            object.__setattr__(self, "composition", composition(self.composition))
        except InputError as error:
            raise InputError(f"The solid “{self.name}” is impossible. {error}") from None
        if fault := self._fault():
            raise InputError(f"The solid “{self.name}” {fault}.")

    def _fault(self) -> str:
        numbers = (self.gibbs, self.melting_K, self.fusion_J_mol, self.at_K)
        if not all(math.isfinite(number) for number in numbers if number is not None):
            return "has a constant that is not a finite number"
        if any(t is not None and t <= 0 for t in (self.melting_K, self.at_K)):
            return "has a temperature that is not above 0 K"
        if self.melting_K is not None:
            if self.gibbs is not None:
                return "has both a g and a melting point: give one of the two"
            if self.fusion_J_mol is None or self.fusion_J_mol <= 0:
                return "has a melting point, and so needs a heat of fusion above 0"
        elif self.fusion_J_mol is not None and (self.gibbs is None or self.at_K is None):
            return "has a heat of fusion, and so needs a melting point, or a g and its temperature"
        return ""

    @property
    def is_known(self) -> bool:
        return self.gibbs is not None or self.melting_K is not None

    @property
    def is_fitted(self) -> bool:
        """Whether a fit finds its g."""
        return self.melting_K is None

    @property
    def key(self) -> int:
        """Its scarcest component, such as a hydrate's salt. Solubility is told by that one."""
        return int(np.argmin(np.where(self.composition, self.composition, 2)))

    def require_known(self) -> None:
        if not self.is_known:
            raise InputError(
                f"The solid “{self.name}” has no g yet. Give it one, or a melting point and a heat "
                "of fusion, or fit it to its solubility."
            )

    def level(self, liquid: Liquid) -> Array:
        """Its g at the liquid's temperatures."""
        self.require_known()
        base = self.gibbs if self.is_fitted else liquid.gibbs(self.composition)
        cooling = 1 / liquid.temperature_K - 1 / (self.melting_K or self.at_K or math.inf)
        return np.asarray(base - (self.fusion_J_mol or 0) / GAS_CONSTANT * cooling)

    def beside(self, liquid: Liquid) -> Crystal:
        return Crystal(self.name, self.composition, self.level(liquid))

    def has_composition_of(self, other: "Solid") -> bool:
        return math.dist(self.composition, other.composition) < _SAME

    def lies_on(self, components: Sequence[int]) -> bool:
        return not np.delete(self.composition, components).any()

    def select(self, components: Sequence[int]) -> Self:
        return replace(self, composition=tuple(self.composition[k] for k in components))
