"""Feeds inside the regions of a ternary that may touch no edge.

Such a ring of tie-lines surrounds a solid of three components, or a ternary azeotrope, where the
difference between two fluids' g has an extreme.
"""

import numpy as np

from gmcal.models.phase import Phase
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array, quietly
from gmcal.numerics.simplex import graded_mesh, lattice

_BESIDE = 1e-7
_PATCH = lattice(3, 12) / 12 - 1 / 3


@quietly
def ring_feeds(phases: Phases) -> Array:
    """Shape (3, F)."""
    corner, feeds = np.eye(3)[0], []
    for index, one in enumerate(phases.rivals, start=1):
        if index not in phases.solids:
            for extreme in _extremes(phases.liquid, one):
                feeds += _first_crossing(phases.liquid, one, extreme, corner)
        elif (x := phases.solids[index].composition).all():
            feeds.append(x + _BESIDE * (corner - x))
    return np.reshape(feeds, (-1, 3)).T


def _extremes(liquid: Phase, other: Phase) -> list[Array]:
    mesh, found = graded_mesh(3), []
    for sign in (1, -1):
        apart = sign * (liquid.excess(mesh.x) - other.excess(mesh.x))
        is_least = (apart <= apart[mesh.neighbours].min(axis=1)) & (mesh.x.min(axis=0) > 1e-7)
        for x in mesh.x.T[is_least][:8]:
            for reach in 0.2 / 4 ** np.arange(5):
                patch = (np.sqrt(x)[:, None] + reach * _PATCH) ** 2
                patch /= patch.sum(axis=0)
                x = patch[:, (sign * (liquid.excess(patch) - other.excess(patch))).argmin()]
            found.append(x)
    return found


def _first_crossing(liquid: Phase, other: Phase, start: Array, end: Array) -> list[Array]:
    """Where their g are first equal on the way, if anywhere."""
    for _ in range(5):
        x = np.linspace(start, end, 64, axis=1)
        is_lower = liquid.excess(x) < other.excess(x)
        if not (after := int(np.argmax(is_lower != is_lower[0]))):
            return []
        start, end = x[:, after - 1], x[:, after]
    return [(start + end) / 2]
