"""Follow a ternary's tie-lines from one end of their region to the other.

A tie-line is ln x, of shape (3, 2). Steps are measured in √x, in which an edge of the triangle
is an ordinary point of the path, and a dilute corner gets its share of attention.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from gmcal.equilibrium.coexistence import equalise
from gmcal.equilibrium.spinodal import solve_plait_points
from gmcal.equilibrium.tangent import is_plainly_unstable
from gmcal.models import Liquid
from gmcal.models.phases import Coexisting, Phases, solid_places
from gmcal.numerics.arrays import ABSENT, Array, normalise_logs, quietly
from gmcal.numerics.solvers import solve_definite

_LONGEST_STEP = 0.09
_MOST_STEPS = 600
# The cosine of the sharpest turn that one step may make.
_STRAIGHT = 0.9
# A tie-line whose ends differ by less than this in every ln x may be about to close.
_CLOSING = 0.25
# Ends whose ln v differ by this much are far from one critical point, however alike their x.
_TWO_SHEETS = 0.7
_LN_ABSENT = float(np.log(ABSENT))


@dataclass(frozen=True, eq=False)
class Path:
    """(3, 2, tie-lines) in order. "beyond" means that the last may have passed a third phase."""

    ln_x: Array
    ending: Literal["edge", "plait", "loop", "beyond"]


def normal(ln_x: Array) -> Array:
    """The one way in which the tangent plane can tilt and still pass through both ends."""
    a, b = np.exp(ln_x).T
    return np.asarray(a[[1, 2, 0]] * b[[2, 0, 1]] - a[[2, 0, 1]] * b[[1, 2, 0]])


@quietly
def follow(phases: Phases, which: Array, start: Array, side: float) -> Path:
    """Move to the side of the first tie-line on which `side` × normal · x is positive."""
    points, step, together = [start], _LONGEST_STEP / 2, phases.side_by_side(which[:, None])
    tangent, _ = _survey(together, start, side)
    for _ in range(_MOST_STEPS):
        here = points[-1]
        root, x = np.exp(here / 2), np.exp(here)[..., None]
        length, held = np.linalg.norm(root[:, 0] - root[:, 1]), together.held_at(x)
        # Only two of one phase can merge, in a plait point or in a trivial solution.
        can_merge = which[0] == which[1] and phases.liquid.contrast(x) < _TWO_SHEETS
        if can_merge:
            step = min(step, 0.35 * length)
        if tangent is None or step < 1e-6 * length:
            break
        if can_merge and (plait := _plait_ahead(phases.liquid, here, tangent)) is not None:
            return Path(np.stack([*points, plait], axis=2), "plait")
        if (edge := _edge_ahead(held, here, tangent, step)) is not None:
            return Path(np.stack([*points, edge], axis=2), "edge")
        if not can_merge and len(points) > 3 and _is_ahead(start, here, tangent, step):
            return Path(np.stack([*points, start], axis=2), "loop")
        move = step * tangent / root
        guess = here + 2 * np.where(move > 0, np.log1p(np.abs(move)), np.maximum(move, -3))
        solved, converged = equalise(held, guess[..., None], tangent[None, ..., None], 8)
        if held is not together:
            # An end that has crossed the crease has passed a third phase before it.
            converged &= (held.gibbs(np.exp(solved)) <= together.gibbs(np.exp(solved))).all()
        found = solved[..., 0]
        miss = np.linalg.norm(np.exp(found / 2) - root - step * tangent) / step
        ahead, plane = _survey(together, found, side) if converged[0] else (None, found)
        if ahead is None or miss > 0.4 or (ahead * tangent).sum() < _STRAIGHT:
            step /= 2.5
            continue
        points.append(found)
        tangent, step = ahead, min(_LONGEST_STEP, step * (1.8 if miss < 0.1 else 1))
        if is_plainly_unstable(phases, plane):
            break
    return Path(np.stack(points, axis=2), "beyond")


def _survey(together: Coexisting, ln_x: Array, side: float) -> tuple[Array | None, Array]:
    """The path's direction in √x, or None if an end is inside the spinodal; and the plane."""
    ln_gamma, response = (part[..., 0] for part in together.response(np.exp(ln_x)[..., None]))
    plane = (ln_x + ln_gamma)[:, 0]
    # The response has one eigenvalue of 1, so these two say that the others are positive.
    if not (np.all(np.linalg.det(response.T) > 0) and np.all(np.trace(response) > 1)):
        return None, plane
    tilt = np.repeat(side * normal(ln_x)[:, None, None], 2, axis=2)
    tangent = solve_definite(response, tilt)[:, 0] * np.exp(ln_x / 2) * ~_solid_ends(together)
    return tangent / np.linalg.norm(tangent), plane


def _solid_ends(together: Coexisting) -> Array:
    solid = solid_places(together)
    return np.zeros(2, dtype=bool) if solid is None else solid[:, 0]


def _is_ahead(target: Array, ln_x: Array, tangent: Array, step: float) -> bool:
    way = np.exp(target / 2) - np.exp(ln_x / 2)
    distance = np.linalg.norm(way)
    return bool(distance < 1.3 * step and (way * tangent).sum() > _STRAIGHT * distance)


def _plait_ahead(liquid: Liquid, ln_x: Array, tangent: Array) -> Array | None:
    root = np.exp(ln_x / 2)
    spread = np.abs(ln_x[:, 0] - ln_x[:, 1]).max()
    shrinking = (tangent[:, 0] - tangent[:, 1]) @ (root[:, 0] - root[:, 1]) < 0
    if spread > _CLOSING or not shrinking:
        return None
    middle = ln_x.mean(axis=1, keepdims=True)
    found = np.log(solve_plait_points(liquid, np.exp(middle)))
    # The midpoints approach a plait point as the square of the length, so a true one is near.
    if found.size and np.abs(found - middle).max() < spread / 4:
        return np.repeat(found, 2, axis=1)
    return None


def _edge_ahead(together: Coexisting, ln_x: Array, tangent: Array, step: float) -> Array | None:
    root, solid = np.exp(ln_x / 2), _solid_ends(together)
    reach = np.where(tangent < 0, -root / tangent, np.inf)
    reach = np.where(solid & (ln_x < _LN_ABSENT + 1), 0, reach).max(axis=1)
    absent = int(reach.argmin())
    if reach[absent] > 1.3 * step:
        return None
    guess = ln_x.copy()
    guess[absent, ~solid] += _LN_ABSENT - ln_x[absent].max()
    # Holding the absent component's √x fixed, in effect at 0, picks the tie-line on the edge.
    across = np.zeros((1, 3, 2, 1))
    across[0, absent] = ABSENT**-0.5
    solved, converged = equalise(together, guess[..., None], across)
    moved = np.linalg.norm(np.exp(solved[..., 0] / 2) - root)
    return solved[..., 0] if converged[0] and moved < 2 * step else None


@quietly
def between(together: Coexisting, path: Array, positions: Array) -> tuple[Array, Array]:
    """The tie-lines at fractional positions along a path, and which of them converged."""
    before = np.minimum(positions.astype(int), path.shape[2] - 2)
    root = np.exp(path / 2)
    chord = root[..., before + 1] - root[..., before]
    guess = 2 * np.log(root[..., before] + (positions - before) * chord)
    span = np.sqrt((chord**2).sum(axis=(0, 1)))
    held = together.held_at(root[..., before] ** 2)
    solved, converged = equalise(held, guess, (chord / span)[None])
    drift = np.sqrt(((np.exp(solved / 2) - np.exp(guess / 2)) ** 2).sum(axis=(0, 1)))
    return solved, converged & (drift < span)


@quietly
def opening(liquid: Liquid, plait: Array, flat: Array) -> Array | None:
    """A short tie-line beside a plait point, whose flat direction in ln x is `flat`."""
    spreads = np.array([0.08, 0.03, 0.01, 0.003])
    offsets = (flat / np.abs(flat).max())[:, None, None] * np.stack([-spreads, spreads])
    guess = normalise_logs(np.log(plait)[:, None, None] + offsets)
    root = np.exp(guess / 2)
    across = root - root[:, ::-1]
    solved, converged = equalise(liquid, guess, (across / np.abs(across).max(axis=(0, 1)))[None])
    converged &= np.abs(solved - guess).max(axis=(0, 1)) < spreads / 2
    return solved[..., converged.argmax()] if converged.any() else None
