"""How well a fitted model predicts measurements that it was not fitted to.

The rows are dealt into folds. For each fold the parameters are fitted again without it, from the
optimum of all the data and with the same shape, and the fold is then predicted by global flashes.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from gmcal.cores import Heed
from gmcal.errors import InputError
from gmcal.fitting.objective import Objective
from gmcal.fitting.problem import Problem
from gmcal.fitting.search import POLISH
from gmcal.fitting.solid_terms import SLOPE_SPAN_K, is_free, with_fitted_solids
from gmcal.numerics.arrays import Array
from gmcal.numerics.least_squares import minimise
from gmcal.system import Solid, SolidSolubility, System
from gmcal.system.beside import all_judged_series
from gmcal.validation.comparison import root_mean_square
from gmcal.validation.evidence import Evidence
from gmcal.validation.triangles import measured_triangles

FOLDS = 5
# With fewer rows, too little would be left to fit, or to tell two models apart.
_LEAST_ROWS = 4
_LEAST_SERIES_ROWS = 3


@dataclass(frozen=True, eq=False)
class LeftOut:
    """`misses` has the RMSD of each tie-line that was left out; or, where there are other kinds of
    measurement, the objective's deviation for each fold. It is infinite where a set gave no answer.
    `rmsd` is that of the tie-lines in either case."""

    misses: Array
    rmsd: float | None

    @property
    def error(self) -> float:
        return float(np.sqrt((self.misses**2).mean()))


def folds_of(system: System) -> list[Array]:
    """For each row of each data set, its fold, or −1 if it is never left out: the side of a
    tie-triangle, whose liquids the other sides repeat; a tie-line with a solid, which may alone fix
    its g; or a row of a very short series."""
    found, dealt = [], 0
    for part in system.isotherms():
        ends = part.measured_ends
        sides = {row for triangle in measured_triangles(ends) for row in triangle.rows}
        sides |= {row for row, given in enumerate(part.tables[0].rows) if given.solid}
        # Dealt in order of length, so that no fold takes a whole stretch of the binodal.
        lengths = np.abs(ends[:, 0] - ends[:, 1]).sum(axis=1)
        order = [row for row in np.argsort(lengths, kind="stable") if row not in sides]
        found.append(np.full(len(ends), -1))
        found[-1][order] = (dealt + np.arange(len(order))) % FOLDS
        dealt += len(order)
    for series in system.series:
        is_dealt = series.count >= _LEAST_SERIES_ROWS
        found.append(np.where(is_dealt, (dealt + np.arange(series.count)) % FOLDS, -1))
        dealt += series.count * is_dealt
    return found if dealt >= _LEAST_ROWS else []


def _only(system: System, kept: list[Array]) -> System:
    rows = [np.flatnonzero(flags).tolist() for flags in kept]
    tables = [
        replace(table, rows=tuple(table.rows[row] for row in own))
        for table, own in zip(system.tables, rows, strict=False)
    ]
    rest = zip(system.given_series, rows[len(tables) :], strict=True)
    return system.replace(data=(*tables, *(series.only(own) for series, own in rest if own)))


def left_out(problem: Problem, heed: Heed) -> LeftOut | None:
    """For a problem whose system has the fitted model. None if the data are too few."""
    system, folds = problem.system, folds_of(problem.system)
    lines, scores = [np.zeros(0)], []
    for fold in sorted(set(np.concatenate([[], *folds]).tolist()) - {-1}):
        hidden = _only(system, [each == fold for each in folds])
        try:
            fitted = _refitted(problem, _only(system, [each != fold for each in folds]), heed)
        except InputError:
            # Without this fold there is nothing left to fit to.
            return None
        parts = [
            Evidence(part)
            for part in hidden.replace(model=fitted.model, solids=fitted.solids).isotherms()
        ]
        lines += [
            part.comparison.deviations if part.comparison else np.full(len(part.measured), np.inf)
            for part in parts
        ]
        # A fold may hold only kinds that are weighed by 0.
        with suppress(InputError):
            scores.append(_objective(problem, hidden).score(parts))
    if not folds:
        return None
    deviations = np.concatenate(lines)
    misses = np.array(scores) if any(problem.objective.shares[1:]) else deviations
    if not misses.size:
        return None
    return LeftOut(np.where(np.isfinite(misses), misses, np.inf), root_mean_square(deviations))


def _objective(problem: Problem, part: System) -> Objective:
    """The same aim, for some of the rows."""
    aim = problem.objective
    if aim.is_mixed:
        return Objective.of(part, None if part.series else "relative")
    return Objective.of(part, aim.name)


def _refitted(problem: Problem, part: System, heed: Heed) -> System:
    # Fewer temperatures must not change which parameters are free.
    free = tuple(parameter.name for parameter in problem.space.parameters)
    part = with_free(part, free)
    fewer = problem.but(system=part, objective=_objective(problem, part), held=frozenset())
    fewer.temperatures_K = problem.temperatures_K
    space = fewer.space
    point = minimise(
        lambda points: fewer.expand(points, POLISH.stage),
        space.point_of(part.model)[None],
        space.bounds,
        POLISH.iterations,
        10 * POLISH.tolerance,
        lambda *_: heed(),
    )[0][0]
    return with_fitted_solids(part.replace(model=space.model_at(point)), fewer.series)


def with_free(system: System, names: tuple[str, ...]) -> System:
    """Naming the free parameters would hold each solid's g too, so a free one is forgotten."""
    rows = [one for one in all_judged_series(system) if isinstance(one, SolidSolubility)]

    def forgotten(solid: Solid) -> Solid:
        temperatures = [t for one in rows if one.solid == solid.name for t in one.temperature_K]
        if not temperatures or not is_free(system, solid):
            return solid
        if solid.fusion_J_mol is not None and np.ptp(temperatures) < SLOPE_SPAN_K:
            # No fit would give its heat of fusion back.
            return solid
        return replace(solid, gibbs=None, fusion_J_mol=None, at_K=None)

    solids = list(map(forgotten, system.solids))
    return system.replace(solids=solids, fit_settings=replace(system.fit_settings, free=names))
