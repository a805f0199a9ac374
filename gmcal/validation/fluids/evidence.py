"""What the rules look at under an equation of state."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from gmcal.equilibrium.fluid_pair import vapour_pressures
from gmcal.equilibrium.pair_fields import pair_fields
from gmcal.equilibrium.proof import SplitProof, prove_splits
from gmcal.models.fluid import Fluid
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array, quietly
from gmcal.system import BubblePoints, Pair, Series, System
from gmcal.system.equilibria import stated_pressure_kPa
from gmcal.validation.evidence import Evidence, PairGaps
from gmcal.validation.fluids.matching import Match, bubble_points
from gmcal.validation.series import SeriesResult

_JUDGED_TEMPERATURES = 7


def as_liquids(system: System, pair: Pair, range_K: tuple[float, float] | None) -> Fluid | None:
    """The pair at each judged temperature where both can be liquids, under enough pressure to keep
    them so. What is known of how a pair mixes holds only there."""
    own = system.temperature_K if system.size > 2 else None
    span = (own, own) if own else range_K or system.judged_range_K
    temperatures = np.unique(np.linspace(*span, _JUDGED_TEMPERATURES))
    fluid = system.model.fluid(temperatures, 1.0).face(pair)
    boiling = vapour_pressures(fluid).sum(axis=0)
    rows = np.flatnonzero(np.isfinite(boiling))
    pressures = np.maximum(1.2 * boiling[rows], stated_pressure_kPa(system))
    return fluid.take(rows).under(pressures) if rows.size else None


class PairEvidence(Evidence):
    """Of one isotherm, for the rules on pairs and on the input, which serve every model."""

    @cached_property
    def pair_gaps(self) -> dict[Pair, PairGaps]:
        found = {pair: self._gaps(pair, None) for pair in self.system.all_pairs}
        return {pair: gaps for pair, gaps in found.items() if gaps}

    def gaps_where_believed(self, pair: Pair) -> PairGaps:
        range_K = self.beliefs[pair].range_K
        nothing = PairGaps(np.zeros((0, 2)), self.system.typical_temperature_K)
        return (self._gaps(pair, range_K) or nothing) if range_K else self.pair_gaps[pair]

    @quietly
    def _gaps(self, pair: Pair, range_K: tuple[float, float] | None) -> PairGaps | None:
        if (fluid := as_liquids(self.system, pair, range_K)) is None:
            return None
        states = pair_fields(Phases(fluid))
        gaps = [
            state.gaps[(fluid.take(k).kinds_at(state.ends.T) == "liquid").all(axis=0)]
            for k, state in enumerate(states)
        ]
        widest = int(np.argmax([np.diff(one).sum() for one in gaps]))
        converged = all(state.converged for state in states)
        return PairGaps(gaps[widest], float(fluid.temperature_K[widest]), converged)


def proofs_of(system: System, matches: Sequence[Match]) -> list[SplitProof | None]:
    """Whether each match's phases are the equilibrium of their feed."""
    sound = [one for one in matches if one.converged]
    if not sound:
        return [None] * len(matches)
    conditions = np.transpose([(one.measured.temperature_K, one.pressure_kPa) for one in sound])
    shape = max(len(one.phases) for one in sound), system.size
    phases = np.array([np.resize(one.phases, shape) for one in sound]).T
    feeds = np.array([one.feed for one in sound]).T
    proofs = iter(prove_splits(system.model.fluid(*conditions), feeds, phases))
    return [next(proofs) if one.converged else None for one in matches]


@quietly
def series_result(system: System, series: Series, matches: Sequence[Match]) -> SeriesResult:
    """With the errors that any other model is given, so that papers' figures can be compared."""
    nothing: Array = np.full(series.count, np.nan)
    if not matches:
        return SeriesResult(series, nothing, nothing)
    if not isinstance(series, BubblePoints):
        solute = vars(series)["solute"]
        model = np.array([np.nan if m.lacks_a_phase else m.matched[0, solute] for m in matches])
        errors = np.abs(model / series.saturated[:, solute] - 1)
        return SeriesResult(series, model, np.nan_to_num(errors, nan=1.0))
    pressures, y = bubble_points(system.model, matches)
    ratio = pressures / series.pressure_kPa
    errors = np.abs(y * ratio[:, None] - series.vapours).sum(axis=1)
    errors = np.where(np.isnan(errors), np.abs(ratio - 1), errors)
    # Beyond the model's critical point a liquid has no bubble point, only a nearest tie-line.
    apart = [1.0 if one.lacks_a_phase else np.abs(one.misses).sum() for one in matches]
    return SeriesResult(series, pressures, np.where(np.isnan(errors), apart, errors), y, nothing)
