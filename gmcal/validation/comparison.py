"""Measured tie-lines against the model's own, found by flashing their midpoints."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from gmcal.equilibrium.flash import Splits, split_feeds
from gmcal.equilibrium.split import relax, share_out
from gmcal.equilibrium.steps import log_fractions
from gmcal.equilibrium.ternary import ternary_diagram
from gmcal.models import Liquid
from gmcal.numerics.arrays import Array, normalise_logs, quietly, spread
from gmcal.system import System
from gmcal.validation.triangles import MeasuredTriangle, measured_triangles

# The limits of RMSD for a warning and for an error.
POOR_RMSD, WRONG_RMSD = 0.03, 0.1
# No fraction differs by this much between the ends of a short tie-line.
_SHORT = 0.2
_SCREENED_LINES = 6


@dataclass(frozen=True, eq=False)
class Comparison:
    """`matched` has the shape of the (F, 2, n) `measured`: the model's liquid for each end.

    `model_triangles` has, for each measured triangle, the model's three liquids or None.
    """

    measured: Array
    splits: Splits
    matched: Array
    triangles: tuple[MeasuredTriangle, ...]
    model_triangles: tuple[Array | None, ...]

    @property
    def deviations(self) -> Array:
        """Each tie-line's own root mean square deviation."""
        return np.asarray(np.sqrt(((self.measured - self.matched) ** 2).mean(axis=(1, 2))))

    @property
    def rmsd(self) -> float | None:
        return root_mean_square(self.deviations)

    @property
    def in_matched_triangle(self) -> Array:
        flags = np.zeros(len(self.measured), dtype=bool)
        for triangle, model in zip(self.triangles, self.model_triangles, strict=True):
            flags[list(triangle.rows)] = model is not None
        return flags

    @property
    def unsplit(self) -> Array:
        """The rows at whose midpoint the model is one liquid."""
        one = (self.splits.phase_counts == 1) & self.splits.converged
        return np.asarray(one & ~self.in_matched_triangle)

    @property
    def fails_to_split(self) -> Array:
        """The unsplit rows that nearness to a critical point does not excuse."""
        unsplit = self.unsplit
        return unsplit if unsplit.mean() > 0.5 else unsplit & ~are_short(self.measured)

    def model_phases(self, row: int) -> Array:
        """The liquids that this row is compared with, the two matched ones first."""
        phases = self.splits.phases(row)
        for triangle, model in zip(self.triangles, self.model_triangles, strict=True):
            if row in triangle.rows and model is not None:
                phases = model
        if len(phases) == 1:
            return phases
        unmatched = np.abs(phases[:, None] - self.matched[row]).max(axis=2).min(axis=1) > 0
        return np.vstack([self.matched[row], phases[unmatched]])


def are_short(ends: Array, among: Array | None = None) -> Array:
    """Which (F, 2, n) tie-lines seem to lie near a critical point. Where one molecule is far
    smaller than the others, all are short in mole fraction, so the longest sets the scale."""

    def lengths(lines: Array) -> Array:
        return np.asarray(np.abs(lines[:, 0] - lines[:, 1]).max(axis=1))

    longest = lengths(ends if among is None else among).max(initial=0)
    return np.asarray(lengths(ends) < min(_SHORT, longest / 2) - 1e-12)


def root_mean_square(deviations: Array) -> float | None:
    value = float(np.sqrt((deviations**2).mean())) if deviations.size else np.nan
    return value if np.isfinite(value) else None


def tie_line_liquid(system: System) -> Liquid:
    """The liquid at each tie-line's temperature: a batch for a binary."""
    return system.liquid(system.tie_line_temperatures_K if system.has_own_temperatures else None)


def compare(liquid: Liquid, measured: Array) -> Comparison:
    splits = split_feeds(liquid, measured.mean(axis=1).T)
    matched = match_liquids(measured, splits.x)
    matched[~splits.converged] = np.nan
    triangles = measured_triangles(measured)
    counterparts = [_model_triangle(_at_row(liquid, t.rows[0]), t) for t in triangles]
    for triangle, model in zip(triangles, counterparts, strict=True):
        if model is not None:
            matched[list(triangle.rows)] = model[triangle.corners]
    return Comparison(measured, splits, matched, tuple(triangles), tuple(counterparts))


def match_liquids(measured: Array, model: Array) -> Array:
    """For (F, p, n) measured liquids, the nearest p of the NaN-padded (F, most, n) model's.

    Where the model has one liquid, it stands for all.
    """
    choices = np.array(list(permutations(range(model.shape[1]), measured.shape[1])))
    candidates = model[:, choices]
    misses = np.nan_to_num(((candidates - measured[:, None]) ** 2).sum(axis=(2, 3)), nan=np.inf)
    nearest = candidates[np.arange(len(model)), misses.argmin(axis=1)]
    return np.where(np.isinf(misses.min(axis=1))[:, None, None], model[:, :1], nearest)


def _at_row(liquid: Liquid, row: int) -> Liquid:
    if liquid.temperature_K.ndim == 0:
        return liquid
    return Liquid(liquid.structure, float(liquid.temperature_K[row]), liquid.numbers)


def _model_triangle(liquid: Liquid, triangle: MeasuredTriangle) -> Array | None:
    if liquid.size == 3:
        candidates = ternary_diagram(liquid).three_phase
    else:
        splits = split_feeds(liquid, triangle.liquids.mean(axis=0)[:, None])
        candidates = splits.x[splits.phase_counts >= 3]
    if not len(candidates):
        return None
    measured = np.repeat(triangle.liquids[None], len(candidates), axis=0)
    matched = match_liquids(measured, candidates)
    return np.asarray(matched[((matched - measured) ** 2).sum(axis=(1, 2)).argmin()])


@quietly
def rough_rmsds(system: System, numbers: Array) -> Array:
    """For each row of parameters, the RMSD of a few tie-lines by a local flash."""
    lines = spread(len(system.tie_lines), _SCREENED_LINES)
    ends = np.tile(system.measured_ends[lines], (len(numbers), 1, 1))
    liquid = Liquid(
        system.model.structure,
        np.tile(system.tie_line_temperatures_K[lines], len(numbers)),
        list(np.repeat(numbers, len(lines), axis=0).T),
    )
    ln_feed = log_fractions(ends.mean(axis=1).T)
    ln_n, _ = relax(liquid, ln_feed, share_out(log_fractions(ends.T), ln_feed), iterations=12)
    squares = (match_liquids(ends, np.exp(normalise_logs(ln_n)).T) - ends) ** 2
    return np.asarray(np.sqrt(squares.reshape(len(numbers), -1).mean(axis=1)))
