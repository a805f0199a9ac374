"""Where bubble points themselves show an azeotrope: y − x passes through 0 between them."""

from itertools import combinations, groupby

import numpy as np

from gmcal.numerics.arrays import Array

# A smaller |y − x| has no sure sign, and one beyond the second is sure even alone.
_SIGNED, PLAIN = 0.002, 0.02
_NEIGHBOURS, _NEAR = 8, 0.4


def signed_rows(x: Array, y: Array) -> Array:
    """Of a pair's rows, in rising order of x, those whose y − x has a sign to be trusted."""
    rows = np.flatnonzero(np.abs(y - x) > _SIGNED)
    rows = rows[np.argsort(x[rows], kind="stable")]
    runs = [list(run) for _, run in groupby(rows.tolist(), lambda row: y[row] > x[row])]
    trusted = (run for run in runs if len(run) > 1 or abs(y - x)[run[0]] > PLAIN)
    return np.array([row for run in trusted for row in run], dtype=int)


def crossings(x: Array, y: Array) -> Array:
    """For ordered rows, the x at which y − x changes sign."""
    excess = y - x
    k = np.flatnonzero(excess[:-1] * excess[1:] < 0)
    return np.asarray(x[k] + (x[k + 1] - x[k]) * excess[k] / (excess[k] - excess[k + 1]))


def near_triples(x: Array) -> Array:
    """For (rows, 3) liquids, the (triples, 3) rows that lie close together."""
    apart = np.linalg.norm(x[:, None] - x, axis=2)
    nearest = np.argsort(apart, axis=1, kind="stable")[:, 1 : _NEIGHBOURS + 1]
    triples = {
        tuple(sorted((row, a, b)))
        for row, others in enumerate(nearest.tolist())
        for a, b in combinations(others, 2)
        if max(apart[row, a], apart[row, b], apart[a, b]) < _NEAR
    }
    return np.array(sorted(triples), dtype=int).reshape(-1, 3)


def enclosure(vectors: Array) -> Array:
    """For (triples, 3, 3) values of y − x, how deep 0 lies in their triangle; negative outside."""
    a, b = vectors, np.roll(vectors, 1, axis=1)
    turns = np.cross(a, b).sum(axis=2) / np.sqrt(3) / (np.linalg.norm(a - b, axis=2) + 1e-300)
    return np.asarray(np.maximum(turns.min(axis=1), (-turns).min(axis=1)))


def vapours_across(ends: Array, y: Array) -> Array:
    """For (rows, 2, 3) boiling tie-lines, how far each vapour lies to one side of its own; NaN
    where it lies beyond an end, or the tie-line is on an edge."""
    along = ends[:, 1] - ends[:, 0]
    along *= np.sign(along[:, [np.abs(along).mean(axis=0).argmax()]])
    length, offset = np.linalg.norm(along, axis=1), y - ends.mean(axis=1)
    is_between = np.abs((offset * along).sum(axis=1)) < length**2 / 2
    side = np.cross(along, offset).sum(axis=1) / np.sqrt(3) / length
    return np.where(is_between & (y.min(axis=1) > 0), side, np.nan)
