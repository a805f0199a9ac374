"""What the rules of the verdict look at. Each part is computed once, when first asked for."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gmcal.equilibrium.binary import BinaryDiagram
from gmcal.equilibrium.diagram import phase_diagram
from gmcal.equilibrium.gaps import pair_states
from gmcal.equilibrium.pair_fields import pair_fields
from gmcal.equilibrium.proof import SplitProof, prove_splits
from gmcal.equilibrium.properties import ln_gamma_infinite
from gmcal.equilibrium.tangent import mesh_gibbs
from gmcal.equilibrium.ternary import TernaryDiagram, ternary_diagram
from gmcal.models import Liquid, Model
from gmcal.numerics.arrays import Array, quietly
from gmcal.system import Pair, System
from gmcal.system.beside import judged_series
from gmcal.system.rivals import with_rivals
from gmcal.validation.beliefs import Belief, beliefs
from gmcal.validation.binodal import from_each_region
from gmcal.validation.comparison import Comparison, compare, tie_line_liquid
from gmcal.validation.series import SeriesResult, compare_series
from gmcal.validation.type_range import TypeRange, depends_on_temperature, type_range

# Beyond this, solubilities underflow and no equilibrium can be computed.
_COMPUTABLE_LN_GAMMA = 300
_ON_BINODAL = 0.03


@dataclass(frozen=True, eq=False)
class PairGaps:
    """A pair's gaps as rows (low, high). For a binary: at the judged temperature that has most."""

    gaps: Array
    temperature_K: float
    converged: bool = True
    # The liquid alone would split, but a solid forms first.
    is_hidden: bool = False


class Evidence:
    """For a system with parameters, at one isotherm. `lookup` lets in what is known of its
    chemicals."""

    def __init__(
        self, system: System, lookup: bool = False, believed: Mapping[Pair, Belief] | None = None
    ) -> None:
        self.system, self.lookup, self._believed = system, lookup, believed
        self.measured = system.measured_ends
        self.has_data = bool(system.tie_lines or system.series)
        self.judged_range_K = system.judged_range_K

    def with_model(self, model: Model) -> "Evidence":
        return Evidence(self.system.replace(model=model), self.lookup, self.beliefs)

    @cached_property
    def beliefs(self) -> dict[Pair, Belief]:
        return dict(self._believed or beliefs(self.system, self.lookup))

    @cached_property
    def liquid(self) -> Liquid:
        """At each tie-line's temperature."""
        return tie_line_liquid(self.system) if self.system.has_own_temperatures else self.isothermal

    @cached_property
    def isothermal(self) -> Liquid:
        """At the temperature of three or four components."""
        return self.system.liquid()

    @cached_property
    def judged_liquid(self) -> Liquid:
        """At the system's temperature, or across a binary's judged range."""
        if self.system.size > 2:
            return self.isothermal
        return self.system.liquid(np.linspace(*self.judged_range_K, 21))

    @cached_property
    def ln_gamma_infinite(self) -> Array:
        return ln_gamma_infinite(self.judged_liquid)

    @cached_property
    def is_finite(self) -> bool:
        values = (self.ln_gamma_infinite, mesh_gibbs(self.judged_liquid))
        return all(np.isfinite(array).all() for array in values)

    @cached_property
    def is_computable(self) -> bool:
        return self.is_finite and np.abs(self.ln_gamma_infinite).max() < _COMPUTABLE_LN_GAMMA

    @cached_property
    def diagram(self) -> TernaryDiagram | BinaryDiagram | None:
        if self.system.size == 4 or not self.is_computable:
            return None
        return (
            ternary_diagram(with_rivals(self.system, self.isothermal))
            if self.system.size == 3
            else phase_diagram(self.system)
        )

    @cached_property
    def pair_gaps(self) -> dict[Pair, PairGaps]:
        system, diagram = self.system, self.diagram
        if not self.is_computable:
            return {}
        if isinstance(diagram, BinaryDiagram):
            return {(0, 1): self._most_gaps(diagram, self.judged_range_K)}
        assert system.temperature_K is not None
        if diagram is not None and not system.solids:
            return {p: PairGaps(gaps, system.temperature_K) for p, gaps in diagram.gaps.items()}
        return {p: self._stable_gaps(p, np.array([system.temperature_K])) for p in system.all_pairs}

    def _stable_gaps(self, pair: Pair, temperatures_K: Array) -> PairGaps:
        """At the temperature where they are most, and then widest, with the solids let in."""
        phases = with_rivals(self.system, self.system.liquid(temperatures_K)).face(pair)
        fields = pair_fields(phases)
        sizes = [(len(one.gaps), np.diff(one.gaps).sum()) for one in fields]
        best = sizes.index(max(sizes))
        may_hide = bool(phases.rivals) and not len(fields[best].gaps)
        is_hidden = may_hide and any(len(state.gaps) for state in pair_states(phases.liquid))
        converged = all(one.converged for one in fields)
        return PairGaps(fields[best].gaps, float(temperatures_K[best]), converged, is_hidden)

    def gaps_where_believed(self, pair: Pair) -> PairGaps:
        range_K = self.beliefs[pair].range_K
        if range_K and isinstance(self.diagram, BinaryDiagram):
            return self._most_gaps(self.diagram, range_K)
        return self.pair_gaps[pair]

    def _most_gaps(self, diagram: BinaryDiagram, range_K: tuple[float, float]) -> PairGaps:
        low, high = range_K
        temperatures, counts = diagram.gap_counts()
        judged = (temperatures >= low) & (temperatures <= high)
        if not judged.any():
            return PairGaps(np.zeros((0, 2)), low)
        if self.system.solids:
            return self._stable_gaps((0, 1), temperatures[judged])
        most = temperatures[judged & (counts == counts[judged].max())]
        widest = max(most, key=lambda t: np.diff(diagram.gaps_at(t)).min())
        return PairGaps(diagram.gaps_at(widest), float(widest))

    @cached_property
    def type_range(self) -> TypeRange | None:
        system = self.system
        if system.solids or system.size == 2:
            return None
        if self.is_computable and depends_on_temperature(system):
            return type_range(system)
        return None

    @cached_property
    def comparison(self) -> Comparison | None:
        if not self.system.tie_lines or not self.is_computable:
            return None
        return compare(self.liquid, self.measured)

    @cached_property
    def calculated_rows(self) -> Array:
        return np.flatnonzero([line.calculated is not None for line in self.system.tie_lines])

    @cached_property
    def calculated(self) -> Array:
        """The authors' calculated tie-lines, for the rows that have one."""
        lines = [self.system.tie_lines[row].calculated for row in self.calculated_rows]
        return np.array(lines).reshape(-1, 2, self.system.size)

    @cached_property
    def proofs(self) -> list[SplitProof]:
        """For each measured tie-line, whether the model's liquids are its equilibrium."""
        if self.comparison is None:
            return []
        shape = self.system.size, self.system.size
        liquids = [
            np.resize(self.comparison.model_phases(k), shape) for k in range(len(self.measured))
        ]
        return prove_splits(self.liquid, self.measured.mean(axis=1).T, np.array(liquids).T)

    @cached_property
    def series(self) -> list[SeriesResult]:
        if not self.is_computable:
            return []
        return [
            quietly(compare_series)(series, self.system) for series in judged_series(self.system)
        ]

    @cached_property
    def regions_with_data(self) -> dict[int, list[int]]:
        """For each region of a ternary's diagram that holds measured tie-lines, their rows. One
        that only binodal points lie on has none."""
        held: dict[int, list[int]] = {}
        diagram, comparison = self.diagram, self.comparison
        if isinstance(diagram, TernaryDiagram) and diagram.regions and comparison:
            split = (comparison.splits.phase_counts > 1) | comparison.in_matched_triangle
            for row in np.flatnonzero(split & comparison.splits.converged):
                held.setdefault(diagram.region_of(comparison.matched[row]), []).append(int(row))
        if isinstance(diagram, TernaryDiagram) and len(points := self.system.saturated_here()):
            each = from_each_region(diagram, points)
            for region in each.argmin(axis=0)[each.min(axis=0) < _ON_BINODAL] if len(each) else ():
                held.setdefault(int(region), [])
        return held
