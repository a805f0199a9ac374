"""Feeds inside the regions of a ternary that may touch no edge.

Such a ring of tie-lines surrounds a solid of three components, or a ternary azeotrope, where the
difference between two fluids' g has an extreme.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from gmcal.models.fluid import Fluid
from gmcal.models.phase import Phase
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array, quietly
from gmcal.numerics.simplex import graded_mesh, lattice

_Difference = Callable[[Array], Array]
_BESIDE = 1e-5
_PATCH = lattice(3, 12) / 12 - 1 / 3


@quietly
def ring_feeds(phases: Phases) -> Array:
    """Shape (3, F)."""
    corner, feeds = np.eye(3)[0], []
    for index, one in enumerate(phases.rivals, start=1):
        if index not in phases.solids:
            feeds += _round_extremes(partial(_apart, phases.liquid, one), corner)
        elif (x := phases.solids[index].composition).all():
            feeds.append(x + _BESIDE * (corner - x))
    if isinstance(phases.liquid, Fluid):
        feeds += _round_extremes(phases.liquid.superheat, corner)
    return np.reshape(feeds, (-1, 3)).T


def _apart(liquid: Phase, other: Phase, x: Array) -> Array:
    return np.asarray(liquid.excess(x) - other.excess(x))


def _round_extremes(difference: _Difference, corner: Array) -> list[Array]:
    return [
        x for start in _extremes(difference) for x in _first_crossing(difference, start, corner)
    ]


def _extremes(difference: _Difference) -> list[Array]:
    mesh, found = graded_mesh(3), []
    for sign in (1, -1):
        apart = sign * difference(mesh.x)
        is_least = (apart <= apart[mesh.neighbours].min(axis=1)) & (mesh.x.min(axis=0) > 1e-7)
        for x in mesh.x.T[is_least & np.isfinite(apart)][:8]:
            for reach in 0.2 / 4 ** np.arange(5):
                patch = (np.sqrt(x)[:, None] + reach * _PATCH) ** 2
                patch /= patch.sum(axis=0)
                x = patch[:, (sign * difference(patch)).argmin()]
            found.append(x)
    return found


def _first_crossing(difference: _Difference, start: Array, end: Array) -> list[Array]:
    """Where their g are first equal on the way, if anywhere."""
    for _ in range(5):
        x = np.linspace(start, end, 64, axis=1)
        is_lower = difference(x) < 0
        if not (after := int(np.argmax(is_lower != is_lower[0]))):
            return []
        start, end = x[:, after - 1], x[:, after]
    return [(start + end) / 2]
