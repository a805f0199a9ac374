"""The temperatures at which a binary has three phases, or a solid melts to a liquid like itself.

Each is solved by Newton's method from the tie-lines on its two sides, and kept only if nothing
lies below its tangent.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from gmcal.equilibrium.pair_fields import PairFields
from gmcal.equilibrium.steps import log_fractions
from gmcal.equilibrium.tangent import deepest_among, tangent_plane
from gmcal.models.phase import Kind
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array, quietly, two_fractions
from gmcal.numerics.solvers import solve

# From an array of temperatures in K.
PhasesAt = Callable[[Array], Phases]

_ITERATIONS = 30
_NUDGE = 1e-6
_LAST_STEP = 1e-8
_LONGEST_STEPS = np.array([1, 1, 1, 5, np.inf, np.inf])[:, None]
_BELOW = -1e-9
# Liquids this close in ln(x₁/x₂) are one.
_SAME = 1e-4
# By the middle phase and the number of solids beside it: if it is stable above, and if below.
_NAMES = {
    ("liquid", 2): ("eutectic", "inverse eutectic"),
    ("liquid", 1): ("monotectic", "inverse monotectic"),
    ("liquid", 0): ("three liquids", "three liquids"),
    ("solid", 2): ("eutectoid", "peritectoid"),
    ("solid", 1): ("metatectic", "peritectic"),
    ("solid", 0): ("inverse syntectic", "syntectic"),
}


@dataclass(frozen=True, eq=False)
class Invariant:
    """`phases` has a row of mole fractions for each phase, in rising order of x1. `names` are
    those of solids. A solid that melts, pure or congruently, has two phases; all else has three."""

    kind: str
    temperature_K: float
    phases: Array
    kinds: tuple[Kind, ...]
    names: tuple[str, ...]

    def is_like(self, other: "Invariant") -> bool:
        return (
            abs(self.temperature_K - other.temperature_K) < 1e-6
            and sorted(self.names) == sorted(other.names)
            and np.allclose(self.phases, other.phases, rtol=0, atol=_SAME)
        )


@dataclass(frozen=True, eq=False)
class Bracket:
    """Two temperatures with different tie-lines."""

    temperatures_K: tuple[float, float]
    sides: tuple[PairFields, PairFields]


@quietly
def invariants_in(phases_at: PhasesAt, brackets: Sequence[Bracket]) -> list[Invariant]:
    """Those that are reached from these brackets. One may be found several times."""
    triples, meltings = [], []
    for bracket in brackets:
        t = sum(bracket.temperatures_K) / 2
        for own, other in (bracket.sides, bracket.sides[::-1]):
            meltings += [(t, k) for k in set(own.which.flat) - set(other.which.flat) - {0}]
            thirds = list(zip(_logits(other.ends).flat, other.which.flat, strict=True))
            triples += [
                ((*u, third_u, t), (*which, third))
                for u, which in zip(_logits(own.ends), own.which, strict=True)
                for third_u, third in thirds
                if not (third and third in which)
            ]
    found = []
    if meltings:
        found += _melting_points(phases_at, *map(np.array, zip(*meltings, strict=True)))
    if triples:
        found += _three_phases(phases_at, *map(np.transpose, zip(*triples, strict=True)))
    return found


def _logits(x: Array) -> Array:
    ln_x = log_fractions(x)
    return np.asarray(ln_x[..., 0] - ln_x[..., 1])


def _compositions(phases: Phases, u: Array, which: Array) -> Array:
    x = two_fractions(u)
    for index, solid in phases.solids.items():
        x[:, which == index] = solid.composition[:, None]
    return x


def _gibbs(phases: Phases, x: Array, which: Array) -> Array:
    levels = (solid.level for solid in phases.solids.values())
    return np.asarray(np.choose(which, [phases.liquid.gibbs(x), *levels]))


def _melting_points(phases_at: PhasesAt, t: Array, which: Array) -> list[Invariant]:
    x = _compositions(phases_at(t), 0 * t, which)

    def above_liquid(at: Array) -> Array:
        phases = phases_at(at)
        return np.asarray(_gibbs(phases, x, which) - phases.liquid.gibbs(x))

    for _ in range(_ITERATIONS):
        height = above_liquid(t)
        step = height * _NUDGE / (above_liquid(t + _NUDGE) - height)
        t = np.maximum(t - np.clip(np.nan_to_num(step), -5, 5), 1)
        if not np.any(np.abs(step) > _LAST_STEP):
            break
    phases = phases_at(t)
    depth = deepest_among(phases, tangent_plane(phases.liquid, x))[0]
    return [
        Invariant(
            "melting point" if x[:, k].max() == 1 else "congruent melting",
            float(t[k]),
            x[:, [k, k]].T,
            ("liquid", "solid"),
            phases.names(np.array([0, which[k]])),
        )
        for k in np.flatnonzero((np.abs(step) <= _LAST_STEP) & (depth > _BELOW))
    ]


def _misses(phases_at: PhasesAt, unknowns: Array, which: Array) -> Array:
    """The unknowns are three logits, T and the two ends of the tangent. A liquid's potentials
    are those ends; a solid lies on the tangent, and its logit is idle."""
    u, t, plane = unknowns[:3], unknowns[3], unknowns[4:, None]
    phases = phases_at(t)
    x = _compositions(phases, u, which)
    height = _gibbs(phases, x, which) - (x * plane).sum(axis=0)
    potentials = log_fractions(x) + phases.liquid.ln_gamma(x) - plane
    return np.where(which > 0, np.stack([height, u]), potentials).reshape(6, -1)


def _three_phases(phases_at: PhasesAt, starts: Array, which: Array) -> list[Invariant]:
    count = starts.shape[1]
    unknowns = np.vstack([starts[:3] * (which == 0), starts[3], np.zeros((2, count))])
    nudges = _NUDGE * np.eye(6, 7, 1)[:, :, None]
    rows, solved = np.arange(count), np.zeros(count, dtype=bool)
    for _ in range(_ITERATIONS):
        trials = (unknowns[:, None, rows] + nudges).reshape(6, -1)
        misses = _misses(phases_at, trials, np.tile(which[:, rows], 7)).reshape(6, 7, -1)
        slopes = (misses[:, 1:] - misses[:, :1]).transpose(2, 0, 1) / _NUDGE
        step = solve(slopes, misses[:, 0].T).T
        largest = np.abs(step).max(axis=0)
        step /= np.maximum((np.abs(step) / _LONGEST_STEPS).max(axis=0), 1)
        unknowns[:, rows] -= np.nan_to_num(step)
        solved[rows] = largest <= _LAST_STEP
        if not (rows := rows[(largest > _LAST_STEP) & (unknowns[3, rows] > 5)]).size:
            break
    u, both_liquid = unknowns[:3], (which == 0) & np.roll(which == 0, 1, axis=0)
    solved &= ~(both_liquid & (np.abs(u - np.roll(u, 1, axis=0)) < _SAME)).any(axis=0)
    if not solved.any():
        return []
    u, t, plane, which = u[:, solved], unknowns[3, solved], unknowns[4:, solved], which[:, solved]
    phases = phases_at(t)
    x = _compositions(phases, u, which)
    warming = _gibbs(phases_at(t + 1e-3), x, which) - _gibbs(phases, x, which)
    found = []
    for k in np.flatnonzero(deepest_among(phases, plane)[0] > _BELOW):
        order = np.lexsort([which[:, k], np.log(x[0, :, k]) - np.log(x[1, :, k])])
        own, points = which[order, k], x[:, order, k]
        kinds = tuple(phases.kinds(points, own))
        name = _name(points, kinds, warming[order, k])
        found.append(Invariant(name, float(t[k]), points.T, kinds, phases.names(own)))
    return found


def _name(x: Array, kinds: tuple[Kind, ...], warming: Array) -> str:
    """`warming` is how much each phase's g rises with the temperature."""
    solids = [tuple(point) for point, kind in zip(x.T, kinds, strict=True) if kind == "solid"]
    if len(set(solids)) < len(solids):
        return "transition"
    # The rarer component keeps its precision where all three are nearly pure.
    low, middle, high = x[x.max(axis=1).argmin()]
    chord = (warming[0] * (high - middle) + warming[2] * (middle - low)) / (high - low)
    return _NAMES[kinds[1], kinds[::2].count("solid")][int(warming[1] > chord)]
