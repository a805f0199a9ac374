"""Meshes of the simplex Σ x = 1, with the coordinates on the first axis."""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import permutations

import numpy as np

from gmcal.numerics.arrays import Array

# Relative to the largest, the weights of the layers that hug each face.
_DILUTE_LAYERS = {
    2: (1e-14, 1e-12, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 3e-6, 1e-5),
    3: (1e-13, 1e-8, 1e-6, 1e-5, 6e-5),
    4: (1e-12, 1e-5),
}
_DIVISIONS = {2: 180, 3: 60, 4: 28}


@dataclass(frozen=True)
class Mesh:
    """`neighbours[m]` lists the points next to point m, padded with m itself."""

    x: Array
    neighbours: Array

    @cached_property
    def moves(self) -> Array:
        """From each point to each of its neighbours, as (neighbours, components, points)."""
        return np.stack([self.x[:, other] - self.x for other in self.neighbours.T])


def lattice(size: int, divisions: int) -> Array:
    """All whole-number points with coordinates that add up to `divisions`."""
    free = np.indices((divisions + 1,) * (size - 1)).reshape(size - 1, -1)
    free = free[:, free.sum(axis=0) <= divisions]
    return np.vstack([free, divisions - free.sum(axis=0)])


@cache
def graded_mesh(size: int) -> Mesh:
    """Even in √x, in which x ln x has the same curvature everywhere, then logarithmic."""
    divisions, dilute = _DIVISIONS[size], _DILUTE_LAYERS[size]
    rest = np.linspace(0, 1, divisions + 2 - len(dilute))[1:] ** 2
    return _weighted_mesh(size, np.concatenate([dilute, rest]))


def even_mesh(size: int, divisions: int) -> Mesh:
    """With points on the faces themselves, and somewhat closer together beside them."""
    return _weighted_mesh(size, np.linspace(0, 1, divisions + 1) ** 1.5)


def _weighted_mesh(size: int, weights: Array) -> Mesh:
    divisions = len(weights) - 1
    counts = lattice(size, divisions)
    x = weights[counts]
    own = np.arange(counts.shape[1])
    index = np.full((divisions + 2,) * size, -1, dtype=np.int32)
    index[tuple(counts)] = own
    steps = [np.eye(size, dtype=int)[[i, j]] for i, j in permutations(range(size), 2)]
    found = np.array([index[tuple(counts + (up - down)[:, None])] for up, down in steps])
    return Mesh(x / x.sum(axis=0), np.where(found < 0, own, found).T.copy())


def graded_logits(count: int, limit: float, spacing: float) -> Array:
    """Values of ln(x/(1 − x)) up to ±limit, about `spacing` apart in the middle."""
    even = np.linspace(-1, 1, count)
    reach = spacing * (count - 1) / 2
    return reach * even + (limit - reach) * even**7
