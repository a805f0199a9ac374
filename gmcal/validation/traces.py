"""Small fractions, whose errors no RMSD can see."""

from dataclasses import dataclass

import numpy as np

from gmcal.numerics.arrays import Array
from gmcal.validation.comparison import Comparison

# Smaller fractions are often printed with one digit, or lie at the limit of detection.
LEAST_JUDGED = 0.001
# A median error of this factor is a warning.
FOLD = 5.0


@dataclass(frozen=True, eq=False)
class TraceMiss:
    """One component in the `dilute` or the other liquid of the tie-lines `rows`."""

    component: int
    dilute: bool
    rows: Array
    measured: Array
    model: Array

    @property
    def folds(self) -> Array:
        ratios = np.maximum(self.model, 1e-300) / self.measured
        return np.asarray(np.maximum(ratios, 1 / ratios))

    @property
    def fold(self) -> float:
        return float(np.exp(np.median(np.log(self.folds))))


def missed_traces(comparison: Comparison) -> list[TraceMiss]:
    """The worst first. A tie-line that the model does not split has a finding of its own."""
    order = np.argsort(comparison.measured, axis=1, kind="stable")
    measured, model = (
        np.take_along_axis(x, order, axis=1) for x in (comparison.measured, comparison.matched)
    )
    is_split = comparison.splits.converged & ~comparison.unsplit
    found = []
    for side, component in np.ndindex(measured.shape[1:]):
        rows = np.flatnonzero(is_split & (measured[:, side, component] >= LEAST_JUDGED))
        if rows.size:
            place = rows, side, component
            found.append(TraceMiss(component, side == 0, rows, measured[place], model[place]))
    return sorted((miss for miss in found if miss.fold >= FOLD), key=lambda miss: -miss.fold)
