"""The phases that may form, and those that stand side by side in a split."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import TypeAlias

import numpy as np

from gmcal.models.crystal import Crystal
from gmcal.models.liquid import Liquid
from gmcal.models.phase import Phase, Remembering, Rows
from gmcal.numerics.arrays import ABSENT, Array


class Phases(Remembering):
    """The liquid and its rivals, at the same conditions. Solvers name each by its index."""

    def __init__(self, liquid: Liquid, *rivals: Phase) -> None:
        super().__init__()
        self.liquid, self.rivals, self.size = liquid, rivals, liquid.size
        self.members = (liquid, *rivals)
        self.solids = {k: one for k, one in enumerate(self.members) if isinstance(one, Crystal)}

    @classmethod
    def of(cls, given: Liquid | Phases) -> Phases:
        return given if isinstance(given, Phases) else cls(given)

    @property
    def count(self) -> int:
        """Of members in the batch."""
        return prod(np.broadcast_shapes(*(one.batch_shape for one in self.members)))

    @property
    def fluids(self) -> dict[int, Phase]:
        return {k: one for k, one in enumerate(self.members) if k not in self.solids}

    def face(self, components: Sequence[int]) -> Phases:
        """A solid that is not on the face keeps its index, and cannot form."""
        return Phases(self.liquid.face(components), *(one.face(components) for one in self.rivals))

    def take(self, rows: Rows) -> Phases:
        return Phases(self.liquid.take(rows), *(one.take(rows) for one in self.rivals))

    def least_fluid(self, x: Array) -> tuple[Array, Array]:
        """At each composition, the index of the fluid with the least g, and that g."""
        levels = np.stack(np.broadcast_arrays(*(one.gibbs(x) for one in self.fluids.values())))
        return np.array(list(self.fluids))[levels.argmin(axis=0)], levels.min(axis=0)

    def least_rival(self, planes: Array) -> Array:
        """For (n, F) planes, how high each rival with a closed form lies above them at least."""
        exact = filter(None, (one.lowest(planes) for one in self.rivals))
        return np.array([height for height, _ in exact]).reshape(-1, planes.shape[1])

    def is_solid(self, which: Array) -> Array:
        return np.array([k in self.solids for k in range(len(self.members))] + [False])[which]

    def side_by_side(self, which: Array) -> Coexisting:
        """`which` names the phase in each place of a split: (places, batch), or (places, 1)."""
        return Assemblage(self, which) if self.rivals and which.any() else self.liquid

    def kinds(self, x: Array, which: Array) -> Array:
        """The words for the phases `which`, whose compositions are x."""
        return np.choose(np.maximum(which, 0), [one.kinds_at(x) for one in self.members])

    def names(self, which: Array) -> tuple[str, ...]:
        """Of solids. A fluid has none."""
        return tuple(self.members[k].name for k in which)


class Assemblage:
    """Answers for (n, places, batch) compositions as a liquid does, each place by its own phase.

    A solid takes the potentials of a fluid beside it, all raised by its height above that fluid's
    plane. They are then level with the fluid's exactly when the two are in equilibrium.
    """

    def __init__(self, phases: Phases, which: Array) -> None:
        self.phases, self.which = phases, which
        self.is_solid = phases.is_solid(which)

    def take(self, rows: Rows) -> Assemblage:
        which = self.which if self.which.shape[1] == 1 else self.which[:, rows]
        return Assemblage(self.phases.take(rows), which)

    def held_at(self, x: Array) -> Assemblage:
        return self

    def gibbs(self, x: Array) -> Array:
        return np.choose(self.which, [one.gibbs(x) for one in self.phases.members])

    def ln_gamma(self, x: Array) -> Array:
        own = np.choose(self.which, [one.ln_gamma(x) for one in self.phases.members])
        return self._beside_fluid(x, own)

    def response(self, x: Array) -> tuple[Array, Array]:
        ln_gammas, responses = zip(*(one.response(x) for one in self.phases.members), strict=True)
        own = np.choose(self.which, ln_gammas)
        return self._beside_fluid(x, own), np.choose(self.which, responses)

    def _beside_fluid(self, x: Array, ln_gamma: Array) -> Array:
        if not self.is_solid.any():
            return ln_gamma
        ln_x = np.log(np.maximum(x, ABSENT**3))
        potentials = ln_x + ln_gamma
        plane = np.take_along_axis(potentials, self.is_solid.argmin(axis=0)[None, None], axis=1)
        height = (x * (potentials - plane)).sum(axis=0)
        return np.where(self.is_solid, plane + height - ln_x, ln_gamma)


Coexisting: TypeAlias = Liquid | Assemblage


def solid_places(together: Coexisting) -> Array | None:
    """Which places hold a solid, or None if none does."""
    if isinstance(together, Assemblage) and together.is_solid.any():
        return together.is_solid
    return None
