"""The least solvent that gives the wanted raffinate.

In cross-current it is for the stages chosen. In counter-current it is for endless stages, where
an operating line falls on a tie-line (Hunter and Nash's construction).
"""

from dataclasses import dataclass

import numpy as np

from gmcal.equilibrium.continuation import between
from gmcal.equilibrium.extraction import RATIOS, Design, Infeasible, settle
from gmcal.equilibrium.ternary import Region, ternary_diagram
from gmcal.errors import ConvergenceError
from gmcal.models import Liquid
from gmcal.numerics.arrays import ABSENT, Array, quietly
from gmcal.numerics.solvers import solve

# Each search looks at this many points at once, then between the two that hold its answer.
_POINTS = 40
_UNREACHABLE = "The wanted raffinate is out of reach"
_NOT_TRACED = "The least solvent could not be found, since the tie-lines did not converge."


@dataclass(frozen=True, eq=False)
class Least:
    """`pinch` is the (2, 3) tie-line at which the stages crowd, if that is what sets the limit."""

    ratio: float
    pinch: Array | None = None


@quietly
def least_solvent(liquid: Liquid, design: Design) -> Least:
    """Raises `Infeasible` if no amount will do."""
    if design.target >= design.in_feed:
        raise Infeasible("The feed is already as lean as the wanted raffinate.")
    if design.scheme != "counter":
        return Least(_in_cross_current(liquid, design))
    diagram = ternary_diagram(liquid)
    if not diagram.converged:
        raise ConvergenceError(_NOT_TRACED)
    found: list[Least] = []
    reason = "no two-liquid region has such a raffinate."
    for region in diagram.regions:
        family = _Family(liquid, design, region)
        if (start := family.wanted()) is not None:
            try:
                found.append(family.least(start))
            except Infeasible as error:
                reason = str(error)
    if not found:
        raise Infeasible(f"{_UNREACHABLE}: {reason}")
    return min(found, key=lambda least: least.ratio)


def _in_cross_current(liquid: Liquid, design: Design) -> float:
    ratios, best, answer = np.geomspace(*RATIOS, 2 * _POINTS), np.inf, None
    for _ in range(3):
        left = _left_by(liquid, design, ratios)
        best = min(best, left.min())
        if (reached := left <= design.target).any():
            k = int(reached.argmax())
            near = [k, max(k - 1, 0)]
            answer = float(ratios[k])
            if k and np.isfinite(left[k - 1]):
                answer = float(np.interp(design.target, left[near], ratios[near]))
        else:
            # The ratios that would do may all lie between two of these.
            k = int(left.argmin())
            near = [min(k + 1, len(ratios) - 1), max(k - 1, 0)]
        ratios = np.geomspace(ratios[near[1]], ratios[near[0]], _POINTS)
    if answer is not None:
        return answer
    if np.isinf(best):
        raise Infeasible(f"{_UNREACHABLE}: no amount of solvent gives two liquids in every stage.")
    stages = "one stage leaves" if design.count == 1 else f"{design.count} stages leave"
    raise Infeasible(f"{_UNREACHABLE}: with any amount of solvent, {stages} at least {best:.3g}.")


def _left_by(liquid: Liquid, design: Design, ratios: Array) -> Array:
    """The last raffinate's solvent-free fraction, or infinity if a stage is not two liquids."""
    streams, rows = np.tile(design.feed_x, (len(ratios), 1)), np.arange(len(ratios))
    for _ in range(design.count):
        if rows.size:
            fresh = ratios[rows, None] / design.count * design.solvent_x
            stage = settle(liquid, design, streams + fresh)
            if not stage.liquids.all():
                raise ConvergenceError("The least solvent was not found: a flash did not converge.")
            streams, rows = stage.raffinates[stage.liquids == 2], rows[stage.liquids == 2]
    left = np.full(len(ratios), np.inf)
    left[rows] = design.solvent_free(streams)
    return left


class _Family:
    """A region's tie-lines, raffinate first, at fractional positions from its lean end."""

    def __init__(self, liquid: Liquid, design: Design, region: Region) -> None:
        self.liquid, self.design = liquid, design
        lines = region.binodal
        if np.diff(design.richness(lines)).sum() < 0:
            lines = lines[:, ::-1]
        if lines[0, :, design.solute].sum() > lines[-1, :, design.solute].sum():
            lines = lines[::-1]
        # A tie-line that is there twice would leave no direction between its copies.
        self.lines = lines[np.append(True, np.abs(np.diff(lines, axis=0)).max(axis=(1, 2)) > 1e-9)]

    def at(self, positions: Array) -> tuple[Array, Array]:
        """Those that converge, which all do but some beside a plait point."""
        ln_x, solved = between(self.liquid, np.log(np.maximum(self.lines, ABSENT)).T, positions)
        if not solved.any():
            raise ConvergenceError(_NOT_TRACED)
        return positions[solved], np.exp(ln_x.T[solved])

    def wanted(self) -> float | None:
        """The position of the wanted raffinate."""
        left = self.design.solvent_free(self.lines[:, 0]) - self.design.target
        rising = np.flatnonzero((left[:-1] < 0) & (left[1:] >= 0))
        if not rising.size:
            return None
        low, high = float(rising[0]), float(rising[0] + 1)
        for _ in range(6):
            positions, lines = self.at(np.linspace(low, high, _POINTS)[1:-1])
            is_lean = self.design.solvent_free(lines[:, 0]) < self.design.target
            high = positions[~is_lean].min(initial=high)
            low = positions[positions < high].max(initial=low)
        return high

    def least(self, start: float) -> Least:
        """Try each richer tie-line as the first stage's. The richest that works needs least."""
        reach = len(self.lines) - 1 - start
        shares = np.union1d(np.linspace(0, 1, 300), np.geomspace(1e-8, 1, 120))
        positions, lines = self.at(start + reach * shares)
        if positions[0] != start:
            raise ConvergenceError(_NOT_TRACED)
        for _ in range(3):
            k = int(self._ratios(lines)[0].argmin())
            ends = positions[k], positions[min(k + 1, len(positions) - 1)]
            more, added = self.at(np.linspace(*ends, _POINTS))
            positions, order = np.unique(np.append(positions, more), return_index=True)
            lines = np.concatenate([lines, added])[order]
        ratios, needs = self._ratios(lines)
        k = int(ratios.argmin())
        if np.isinf(needs[0]):
            raise Infeasible("the solvent brings too much solute to leave it so lean.")
        if np.isinf(ratios[k]):
            raise Infeasible("no extract of its two-liquid region balances this feed.")
        is_pinched = k + 1 < len(lines) and np.isinf(ratios[k + 1])
        return Least(float(ratios[k]), lines[needs[: k + 1].argmax()] if is_pinched else None)

    def _ratios(self, lines: Array) -> tuple[Array, Array]:
        """The solvent for each first stage, infinite if the stages cannot get from there to the
        first of the `lines`; and the solvent over the raffinate that it takes to pass each."""
        design, raffinate = self.design, lines[0, 0]
        # Compositions richer than a tie-line lie on the positive side of its normal.
        normals = np.cross(lines[:, 0], lines[:, 1]) * np.linalg.det(np.eye(3)[design.roles])
        pull = normals @ design.solvent_x
        needs = np.where(pull < 0, (normals @ raffinate) / pull, np.inf)
        streams = np.stack(np.broadcast_arrays(lines[:, 1], raffinate, -design.solvent_x), axis=2)
        extract, left, solvent = solve(streams, np.tile(design.feed_x, (len(lines), 1))).T
        passes = solvent >= np.maximum.accumulate(needs) * left
        return np.where(passes & (extract > 0) & (left > 0) & (solvent > 0), solvent, np.inf), needs
