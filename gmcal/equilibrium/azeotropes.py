"""Every azeotrope from no guess, and its kind as a fixed point of the residue curves.

An azeotrope has K = y/x = 1 for each component that is present, x being the overall liquid, so one
equation serves those with one liquid and with two. Each face is boiled on a mesh, and Newton's
method starts wherever a root could be. The index rule of Zharov and Serafimov checks the list.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import Literal, TypeAlias

import numpy as np

from gmcal.equilibrium.boiling import Boiling, bubble_points, overall_ln_gamma
from gmcal.errors import ConvergenceError, InputError
from gmcal.numerics.arrays import Array, distinct, quietly
from gmcal.numerics.simplex import Mesh, even_mesh
from gmcal.numerics.solvers import solve
from gmcal.system import System
from gmcal.system.phases import require_pressure, saturation_pressures

NodeKind: TypeAlias = Literal["unstable node", "saddle", "stable node"]
# Divisions of a face's mesh, by its number of components. A second try has three times as many.
_DIVISIONS = {2: 40, 3: 18, 4: 10}
_ITERATIONS = 30
_NUDGE = 1e-6
_LEAST_RATE = 1e-9
# A root with less of a component than this is the one on the face that lacks it.
_LEAST_FRACTION = 1e-10


@dataclass(frozen=True, eq=False)
class Azeotrope:
    """`x` is the vapour, and the overall liquid, which consists of the rows of `liquids`.

    `rates` tell how fast residue curves leave it: within its face, and then towards each component,
    with NaN for those that are present. A pure component is described in the same way.
    """

    x: Array
    temperature_K: float
    pressure_kPa: float
    liquids: Array
    rates: tuple[Array, Array]

    @property
    def kind(self) -> NodeKind:
        leaves = np.concatenate([self.rates[0], self.rates[1][self.x == 0]]) > 0
        return "unstable node" if leaves.all() else "saddle" if leaves.any() else "stable node"

    @property
    def is_heterogeneous(self) -> bool:
        return len(self.liquids) > 1

    @property
    def components(self) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self.x).tolist())

    def index_in(self, face: tuple[int, ...]) -> float:
        """Its term in the face's index rule; NaN if its kind is lost in rounding."""
        if not set(self.components) <= set(face):
            return 0
        towards = [k for k in face if k not in self.components]
        rates = np.concatenate([self.rates[0], self.rates[1][towards]])
        signs = np.where(np.abs(rates) > _LEAST_RATE, np.sign(rates), np.nan)
        return float(2 ** len(self.components) * signs.prod())

    def to_dict(self) -> dict[str, object]:
        return {
            "x": self.x.tolist(),
            "temperature_K": self.temperature_K,
            "kind": self.kind,
            "liquids": self.liquids.tolist(),
        }


@dataclass(frozen=True, eq=False)
class FixedPoints:
    """The azeotropes are in the order in which they boil. On each of the `doubtful_faces` the
    index rule fails, or some liquid could not be boiled, so that one may be missing."""

    pure: tuple[Azeotrope, ...]
    azeotropes: tuple[Azeotrope, ...]
    doubtful_faces: tuple[tuple[int, ...], ...]

    def doubt(self, system: System) -> str:
        """Empty if the list passed its check."""
        if not self.doubtful_faces:
            return ""
        return (
            f"The azeotropes found for {system.pair_name(self.doubtful_faces[0])} break the index "
            "rule, so one may be missing. That happens where two are about to merge, or where "
            "components boil alike."
        )


def azeotropes(system: System, pressure_kPa: float) -> list[Azeotrope]:
    """Every azeotrope at this pressure, from the lowest boiling to the highest."""
    found = fixed_points(system, pressure_kPa=pressure_kPa)
    if doubt := found.doubt(system):
        raise ConvergenceError(doubt)
    return list(found.azeotropes)


@quietly
def fixed_points(
    system: System, *, temperature_K: float | None = None, pressure_kPa: float | None = None
) -> FixedPoints:
    """At the pressure, or else at the temperature."""
    if system.model.equation.is_of_state:
        raise InputError(
            f"Azeotropes are searched for under an activity model, not under {system.model.name}. "
            "A pair's show on its diagram."
        )
    if pressure_kPa is not None:
        require_pressure(pressure_kPa)
    search = _Search(system, temperature_K, pressure_kPa)
    size = system.size
    faces = [face for k in range(2, size + 1) for face in combinations(range(size), k)]
    pure, roots = search.pure(), list[Azeotrope]()
    for fineness in (1, 3):
        more, unboiled = search.roots(faces, fineness)
        roots += more
        roots = [roots[k] for k in distinct(np.array([np.sqrt(one.x) for one in roots]), 1e-6)]
        doubtful = [
            face
            for face in faces
            if sum(one.index_in(face) for one in (*pure, *roots)) != 1 - (-1) ** len(face)
            or face in unboiled
        ]
        if not doubtful:
            break
    roots.sort(key=lambda one: one.temperature_K if pressure_kPa else -one.pressure_kPa)
    return FixedPoints(tuple(pure), tuple(roots), tuple(doubtful))


@cache
def _mesh(size: int, fineness: int) -> Mesh:
    return even_mesh(size, _DIVISIONS[size] * fineness)


@dataclass(frozen=True)
class _Search:
    system: System
    temperature_K: float | None
    pressure_kPa: float | None

    def pure(self) -> list[Azeotrope]:
        boiling = self._boil(np.eye(self.system.size))
        for k in np.flatnonzero(~np.isfinite(boiling.pressure_kPa)).tolist():
            raise InputError(
                f"By its vapour pressure, {self.system.name_of(k)} does not boil at this pressure. "
                "Check the pressure, the constants and their units."
            )
        return [_described(boiling, k, np.zeros(0)) for k in range(self.system.size)]

    def _boil(self, x: Array, start_K: Array | None = None) -> Boiling:
        t = self.temperature_K if start_K is None else start_K
        return bubble_points(self.system, x, t, self.pressure_kPa)

    def roots(
        self, faces: list[tuple[int, ...]], fineness: int
    ) -> tuple[list[Azeotrope], list[tuple[int, ...]]]:
        """Those that the meshes lead to, and the faces on which some point did not boil."""
        size, meshes = self.system.size, [_mesh(len(face), fineness) for face in faces]
        points = [np.eye(size)[:, face] @ mesh.x for face, mesh in zip(faces, meshes, strict=True)]
        boiling, first = self._boil(np.hstack(points)), 0
        starts, seeds, unboiled = [], [], []
        for face, mesh, x in zip(faces, meshes, points, strict=True):
            ln_k = boiling.ln_k[list(face), first : first + x.shape[1]]
            own = _hopeful(mesh, ln_k)
            seeds.append(first + own)
            starts.append(np.maximum(x[:, own], 1e-4 * x.any(axis=1, keepdims=True)))
            unboiled += [face] * (not np.isfinite(ln_k).all())
            first += x.shape[1]
        x, seed = np.hstack(starts), np.concatenate(seeds)
        state = x / x.sum(axis=0), boiling.temperature_K[seed], boiling.pressure_kPa[seed]
        x, t, slopes = self._newton(*state)
        kept = distinct(np.sqrt(x.T), 1e-6)
        if not kept:
            return [], unboiled
        found = self._boil(x[:, kept], t[kept])
        rates = [_rates(x[:, k], slopes[:, :, k]) for k in kept]
        return [_described(found, k, one) for k, one in enumerate(rates)], unboiled

    def _newton(self, x: Array, t: Array, p: Array) -> tuple[Array, Array, Array]:
        """The roots that are reached, their temperatures, and the slopes of ln K there.

        The unknowns are moves towards each corner, and the logarithm of T or of P.
        """
        size, p = len(x), np.array(p if self.pressure_kPa is None else 0 * t + self.pressure_kPa)
        slopes, solved = np.zeros((size, size + 1, len(t))), np.zeros(len(t), dtype=bool)
        rows, t = np.arange(len(t)), t.copy()
        for _ in range(_ITERATIONS):
            if not rows.size:
                break
            here, present = x[:, rows], x[:, rows] > 0
            ln_k, slopes[:, :, rows] = self._slopes(here, t[rows], p[rows])
            matrix = np.zeros((size + 1, size + 1, len(rows)))
            matrix[:size] = np.where(
                present[:, None], slopes[:, :, rows], np.eye(size, size + 1)[..., None]
            )
            matrix[size, :size] = present
            right = np.vstack([np.where(present, -ln_k, 0), np.zeros(len(rows))])
            step = solve(matrix.transpose(2, 0, 1), right.T).T
            relative = np.where(present, step[:size] / here, 0)
            stride = np.sqrt((step[:size] ** 2).sum(axis=0))
            length = np.minimum(1, np.minimum(0.15 / stride, 0.1 / np.abs(step[size])))
            move = relative * length
            here = here * np.where(move > 0, 1 + move, np.exp(np.maximum(move, -4)))
            x[:, rows] = here / here.sum(axis=0)
            (p if self.pressure_kPa is None else t)[rows] *= np.exp(step[size] * length)
            solved[rows] = np.abs(relative).max(axis=0) + np.abs(step[size]) < 1e-7
            is_inside = (np.where(present, here, 1) > _LEAST_FRACTION).all(axis=0)
            rows = rows[~solved[rows] & is_inside & np.isfinite(t[rows] * p[rows])]
            # Starts that have met go on as one.
            rows = rows[np.unique(np.log(x[:, rows]).round(3), axis=1, return_index=True)[1]]
        return x[:, solved], t[solved], slopes[:, :size, solved]

    def _slopes(self, x: Array, t: Array, p: Array) -> tuple[Array, Array]:
        """ln K, and its slopes as (n, n + 1, F), by differences of flashes."""
        size, count = x.shape
        nudges = _NUDGE * np.maximum(x, 1e-3)
        moved = x[:, None] + nudges * (x > 0) * (np.eye(size)[:, :, None] - x[:, None])
        every = np.concatenate([x[:, None], moved, x[:, None]], axis=1).reshape(size, -1)
        conditions = np.tile([t, p], size + 2)
        conditions[int(self.pressure_kPa is None), -count:] *= np.exp(_NUDGE)
        ln_gamma, _ = overall_ln_gamma(self.system.liquid(conditions[0]), every)
        ln_k = ln_gamma + np.log(saturation_pressures(self.system, conditions[0]) / conditions[1])
        ln_k = ln_k.reshape(size, size + 2, count)
        return ln_k[:, 0], (ln_k[:, 1:] - ln_k[:, :1]) / np.vstack([nudges, 0 * t + _NUDGE])


def _hopeful(mesh: Mesh, ln_k: Array) -> Array:
    """Mesh points round which every ln K comes to their mean, or at which all come closest."""
    apart = ln_k - ln_k.mean(axis=0)
    around = np.concatenate([apart[:, :, None], apart[:, mesh.neighbours]], axis=2)
    crossed = ((around.min(axis=2) <= 0) & (around.max(axis=2) >= 0)).all(axis=0)
    miss, reach = np.abs(apart).max(axis=0), np.ptp(around, axis=2).max(axis=0)
    closest = (miss <= miss[mesh.neighbours].min(axis=1)) & (miss < reach)
    return np.flatnonzero(crossed | closest)


def _rates(x: Array, slopes: Array) -> Array:
    """The eigenvalues of dx/dξ = x − y within the face. T and P are stationary at an azeotrope."""
    face = np.flatnonzero(x)
    matrix = -(x[:, None] * slopes)[np.ix_(face, face)]
    return np.asarray(np.linalg.eigvals(matrix[:-1, :-1] - matrix[:-1, -1:]).real)


def _described(boiling: Boiling, k: int, rates: Array) -> Azeotrope:
    x = boiling.x[:, k]
    return Azeotrope(
        x,
        float(boiling.temperature_K[k]),
        float(boiling.pressure_kPa[k]),
        boiling.splits.phases(k),
        (rates, np.where(x > 0, np.nan, -np.expm1(boiling.ln_k[:, k]))),
    )
