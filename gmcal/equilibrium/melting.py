"""A binary with its solids, over temperature: every two-phase field, and where each ends.

The stable tie-lines are found at many temperatures. Wherever their phases change, an invariant or
a critical point must lie between, and the search closes in until it has found one.
"""

from dataclasses import dataclass, replace
from itertools import pairwise, permutations

import numpy as np

from gmcal.equilibrium.binary import Band, BinaryDiagram, CriticalPoint, binary_diagram
from gmcal.equilibrium.invariants import Bracket, Invariant, PhasesAt, invariants_in
from gmcal.equilibrium.pair_fields import PairFields, pair_fields
from gmcal.equilibrium.tangent import METASTABLE, tangent_plane
from gmcal.models.phase import Kind
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array, quietly
from gmcal.system import System
from gmcal.system.rivals import with_rivals
from gmcal.system.system import DEFAULT_RANGE_K

_ROUNDS = 7
# Tie-lines are found this far on each side of an invariant.
_BESIDE_K = 5e-4
# A curve that moves further in x between two temperatures gets more of them.
_SMOOTH = 0.015
_SCOUTS = 24
# A range that the user or the data chose grows by no more than its own width, or than this.
_LEAST_REACH_K = 50.0


@dataclass(frozen=True, eq=False)
class Field(Band):
    """Two phases: the one at `low`, and the one at `high`. `names` are those of solids."""

    kinds: tuple[Kind, ...]
    names: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class MeltingDiagram:
    """Only what is stable, with the `invariants` in rising order of temperature. `liquid` is the
    diagram over the same range if no solid formed. If `converged` is False, a part may be missing.
    """

    range_K: tuple[float, float]
    fields: tuple[Field, ...]
    invariants: tuple[Invariant, ...]
    critical_points: tuple[CriticalPoint, ...]
    liquid: BinaryDiagram
    converged: bool

    @property
    def stable_liquids(self) -> BinaryDiagram:
        """The liquid's diagram, less the gaps and critical points that a solid hides."""
        regions = tuple(one for one in self.fields if "solid" not in one.kinds)
        is_loop = self.liquid.closed_loop and self.critical_points == self.liquid.critical_points
        return replace(
            self.liquid, regions=regions, critical_points=self.critical_points, closed_loop=is_loop
        )

    @property
    def hides_a_gap(self) -> bool:
        stable = self.stable_liquids.regions
        return any(
            count > sum(one.temperature_K[0] <= t <= one.temperature_K[-1] for one in stable)
            for t, count in zip(*self.liquid.gap_counts(), strict=True)
        )

    @property
    def liquidus(self) -> list[Array]:
        """Each branch, as rows (x1, temperature in K)."""
        return [
            np.column_stack([(one.low, one.high)[one.kinds.index("liquid")], one.temperature_K])
            for one in self.fields
            if len(set(one.kinds)) == 2
        ]


@quietly
def melting_diagram(system: System, liquid: BinaryDiagram) -> MeltingDiagram:
    """`liquid` is the diagram of the liquid alone, over the system's searched range."""

    def phases_at(temperatures_K: Array) -> Phases:
        return with_rivals(system, system.liquid(temperatures_K))

    range_K = _reaching_the_solids(system, phases_at)
    if range_K != liquid.range_K:
        liquid = binary_diagram(system.model, range_K, system.tie_line_temperatures_K)
    critical = tuple(point for point in liquid.critical_points if _is_stable(phases_at, point))
    tips = [
        Invariant(
            p.kind, p.temperature_K, np.array([[p.x1, 1 - p.x1]] * 2), ("liquid",) * 2, ("",) * 2
        )
        for p in critical
    ]
    scan = _Scan(phases_at, range_K, tips)
    scan.run(liquid.temperatures_K)
    invariants = sorted(scan.events[len(tips) :], key=lambda one: one.temperature_K)
    return MeltingDiagram(
        range_K, scan.fields(), tuple(invariants), critical, liquid, scan.has_converged()
    )


def _is_stable(phases_at: PhasesAt, point: CriticalPoint) -> bool:
    phases, x = phases_at(np.array([point.temperature_K])), np.array([[point.x1], [1 - point.x1]])
    return bool((phases.least_rival(tangent_plane(phases.liquid, x)) > METASTABLE).all())


def _reaching_the_solids(system: System, phases_at: PhasesAt) -> tuple[float, float]:
    """The searched range, widened to where the last solid melts and the last liquid freezes."""
    low, high = system.searched_range_K
    melting = [solid.melting_K for solid in system.solids if solid.melting_K]
    reach = max(high - low, _LEAST_REACH_K)
    coldest, hottest = max(low - reach, low / 2), high + reach
    if not system.measured_range_K and (low, high) == DEFAULT_RANGE_K:
        coldest, hottest = min([low, *melting]) / 2, max([hottest, *(t + 1 for t in melting)])
    down, up = np.linspace(low, coldest, _SCOUTS), np.linspace(high, hottest, _SCOUTS)
    states = pair_fields(phases_at(np.concatenate([down, up])))
    marks = [t for t in melting if coldest <= t <= hottest]
    for temperatures, side in ((down, states[:_SCOUTS]), (up, states[_SCOUTS:])):
        for t, (near, far) in zip(temperatures[1:].tolist(), pairwise(side), strict=True):
            is_frozen = np.diff(near.ends[near.which.all(axis=1), :, 0]).sum() > 1 - 1e-9
            if not far.converged or (is_frozen and t < low):
                break
            marks += [t] * (_solids_in(near) != _solids_in(far))
    margin = max(system.search_margin_K, 0.04 * np.ptp([low, high, *marks]))
    wanted = [low, high, *(max(t - margin, t / 2) for t in marks), *(t + margin for t in marks)]
    return float(min(wanted)), float(max(wanted))


def _solids_in(state: PairFields) -> tuple[set[int], int]:
    """Which solids are there, and how many tie-lines join two."""
    return set(state.which.flat) - {0}, int(state.which.all(axis=1).sum())


class _Scan:
    def __init__(self, phases_at: PhasesAt, range_K: tuple[float, float], tips: list[Invariant]):
        self.phases_at, self.range_K, self.events = phases_at, range_K, list(tips)
        self.states: dict[float, PairFields] = {}
        self.failed = False

    def run(self, temperatures: Array) -> None:
        low, high = self.range_K
        tried: set[tuple[float, float]] = set()
        for _ in range(_ROUNDS):
            beside = [e.temperature_K + side * _BESIDE_K for e in self.events for side in (-1, 1)]
            wanted = {t for t in (*temperatures.tolist(), *beside) if low <= t <= high}
            # At an invariant itself the flash may give either side's tie-lines.
            self.states = {t: state for t, state in self.states.items() if self._is_clear(t)}
            if not (new := sorted(filter(self._is_clear, wanted - self.states.keys()))):
                return
            for t, state in zip(new, pair_fields(self.phases_at(np.array(new))), strict=True):
                if state.converged:
                    self.states[t] = state
                self.failed |= not state.converged
            changes = [one for one in self._changes() if one.temperatures_K not in tried]
            tried |= {one.temperatures_K for one in changes}
            for found in invariants_in(self.phases_at, changes):
                if low <= found.temperature_K <= high and not any(map(found.is_like, self.events)):
                    self.events.append(found)
            temperatures = np.concatenate([[], *(self._more(*span) for span in self._spans())])

    def _is_clear(self, t: float) -> bool:
        return all(abs(t - event.temperature_K) > _BESIDE_K / 2 for event in self.events)

    def _spans(self) -> list[tuple[float, float]]:
        return list(pairwise(sorted(self.states)))

    def _changes(self) -> list[Bracket]:
        return [
            Bracket((cold, warm), (self.states[cold], self.states[warm]))
            for cold, warm in self._spans()
            if not np.array_equal(self.states[cold].which, self.states[warm].which)
        ]

    def _between(self, cold: float, warm: float) -> list[Invariant]:
        return [event for event in self.events if cold <= event.temperature_K <= warm]

    def _more(self, cold: float, warm: float) -> Array:
        """Temperatures to add, where a change has no cause yet or a curve is coarse."""
        below, above = self.states[cold], self.states[warm]
        parts = 1 if self._between(cold, warm) else 8
        if parts > 1 and np.array_equal(below.which, above.which):
            parts = min(int(np.abs(below.ends - above.ends).max(initial=0) / _SMOOTH * 1.5), 8)
        return np.linspace(cold, warm, parts + 1)[1:-1]

    def has_converged(self) -> bool:
        explained = (self._between(*one.temperatures_K) for one in self._changes())
        return not self.failed and all(explained)

    def fields(self) -> tuple[Field, ...]:
        """Each tie-line continues the nearest with its phases, unless an event ends that one."""
        phases = self.phases_at(np.array(self.range_K))
        bands: list[tuple[tuple[str, ...], list[tuple[float, ...]]]] = []
        unfinished, cold = list[int](), -np.inf
        for warm, state in sorted(self.states.items()):
            events = self._between(cold, warm)
            for index in unfinished.copy():
                names, rows = bands[index]
                if last := _meeting(events, names, rows[-1][1:]):
                    rows.append(last)
                    unfinished.remove(index)
            continued = []
            for ends, which in zip(state.ends[:, :, 0], state.which, strict=True):
                names = phases.names(which)
                misses = {
                    k: np.abs(ends - bands[k][1][-1][1:]).sum()
                    for k in unfinished
                    if bands[k][0] == names
                }
                if (first := _meeting(events, names, tuple(ends))) or not misses:
                    continued.append(len(bands))
                    bands.append((names, [first] if first else []))
                else:
                    continued.append(min(misses, key=misses.__getitem__))
                    unfinished.remove(continued[-1])
                bands[continued[-1]][1].append((warm, *ends))
            unfinished, cold = continued, warm
        return tuple(
            Field(t, low, high, tuple("solid" if name else "liquid" for name in names), names)
            for names, rows in bands
            for t, low, high in [np.transpose(rows)]
        )


def _meeting(
    events: list[Invariant], names: tuple[str, ...], ends: tuple[float, ...]
) -> tuple[float, ...] | None:
    """(T, low, high) of this tie-line at the event in which it takes part, if there is one."""
    rows = [
        (event.temperature_K, *event.phases[[a, b], 0].tolist())
        for event in events
        for a, b in permutations(range(len(event.names)), 2)
        if (event.names[a], event.names[b]) == names and event.phases[a, 0] <= event.phases[b, 0]
    ]
    near = [
        (miss, row) for row in rows if (miss := np.abs(np.subtract(row[1:], ends)).max()) < 0.05
    ]
    return min(near)[1] if near else None
