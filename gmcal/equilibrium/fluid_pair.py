"""Two components under an equation of state: their fields over pressure, or over temperature.

The stable tie-lines are found at many levels, and at more wherever they move fast or change in
number, so that three-phase lines, azeotropes and critical points are closed in on.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gmcal.equilibrium.pair_fields import pair_fields
from gmcal.equilibrium.steps import log_fractions
from gmcal.errors import ConvergenceError
from gmcal.models import Model
from gmcal.models.fluid import Fluid
from gmcal.models.phase import Kind
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array, quietly

# From an array of levels: pressures in kPa, or temperatures in K.
FluidAt = Callable[[Array], Fluid]

_ROUNDS, _PARTS = 6, 4
# A curve that moves further in x between two levels gets more of them.
_SMOOTH = 0.015
# Across a change in number, a tie-line whose ends move less than this in ln x is the same one.
_SAME = 0.3
# A field ends in a critical point if its last tie-line is this short in x and in ln v together.
_CLOSED = 0.12
_LEAST_KPA, _MOST_KPA = 1e-20, 1e5


@dataclass(frozen=True, eq=False)
class PairField:
    """`x1` is (levels, 2), the lower first. `kinds` are those at the middle level."""

    levels: Array
    x1: Array
    kinds: tuple[Kind, ...]


@dataclass(frozen=True, eq=False)
class PairDiagram:
    """`three_phase` has rows (level, three x1), and `critical` rows (level, x1). `span` is the
    least and greatest level searched. If `converged` is False, a part may be missing."""

    fields: tuple[PairField, ...]
    three_phase: Array
    critical: Array
    span: tuple[float, float]
    converged: bool


@quietly
def crease(fluid_at: FluidAt, x: Array, dense: float, light: float) -> Array:
    """The level between these two at which each x turns from dense to light. For a pure fluid it
    is the boiling point, and for a mixture that can boil it lies inside a field."""
    low, high = np.log([dense, light])
    for _ in range(48):
        middle = (low + high) / 2
        boils = fluid_at(np.exp(middle)).superheat(x) > 0
        low, high = np.where(boils, low, middle), np.where(boils, middle, high)
    return np.asarray(np.exp(middle))


def vapour_pressures(fluid: Fluid) -> Array:
    """Of each component, in kPa; NaN above its critical temperature."""
    pure = np.eye(fluid.size).reshape(fluid.size, fluid.size, *[1] * len(fluid.batch_shape))
    found = crease(fluid.under, pure, 10 * _MOST_KPA, _LEAST_KPA)
    return np.where(fluid.is_supercritical(pure), np.nan, found)


def _seeds() -> Array:
    x1 = np.sin(np.linspace(0, np.pi / 2, 25)) ** 2
    return np.asarray(np.clip([x1, 1 - x1], 1e-5, 1))


def over_pressure(
    model: Model, temperature_K: float, shown_kPa: Array, quick: bool = False
) -> PairDiagram:
    """P-x-y, up to where the last vapour goes, and at least over the pressures to be shown."""
    fluid = model.fluid(temperature_K, 1.0)
    seeds = crease(fluid.under, _seeds(), _MOST_KPA, _LEAST_KPA)
    low = 0.5 * min(seeds.min(), shown_kPa.min(initial=np.inf))
    # Some pairs keep a dense gas at any pressure.
    most = max(3 * max(model.values["Pc1"], model.values["Pc2"]), 1.5 * shown_kPa.max(initial=0))
    scouts = np.unique([*np.geomspace(low, max(most, 2 * low), 30), *seeds[seeds < most]])
    scouted = pair_fields(Phases(fluid.under(scouts)))
    has_vapour = [
        "vapour" in fluid.under(p).kinds_at(state.ends.T)
        for p, state in zip(scouts, scouted, strict=True)
    ]
    last = max(np.flatnonzero(has_vapour), default=len(scouts) - 1)
    high = max(min(1.3 * scouts[last], scouts[-1]), 1.1 * shown_kPa.max(initial=0))
    if quick:
        found = zip(scouts.tolist(), scouted, strict=True)
        if states := [(p, one.ends) for p, one in found if one.converged and p <= high]:
            # So coarse a scan cannot place a critical point or a three-phase line.
            rough = _linked(fluid.under, states, True)
            return replace(
                rough, critical=np.zeros((0, 2)), three_phase=np.zeros((0, 4)), span=(low, high)
            )
    levels = np.concatenate([np.linspace(low, high, 30), scouts[scouts < high]])
    return _scan(fluid.under, levels, quick)


def over_temperature(
    model: Model, pressure_kPa: float, shown_K: Array, quick: bool = False
) -> PairDiagram:
    """T-x-y, round the temperatures to be shown, and up to where the last liquid goes."""
    fluid = model.fluid(1.0, pressure_kPa)
    hottest = max(model.values["Tc1"], model.values["Tc2"])
    seeds = crease(fluid.at, _seeds(), 0.1 * hottest, hottest)
    reach = max(np.ptp(shown_K), 20)
    low = max(min(seeds.min(), shown_K.min()) - 5, shown_K.min() - reach, shown_K.min() / 2)
    high = max(seeds.max(), shown_K.max()) + 5
    return _scan(fluid.at, np.concatenate([np.linspace(low, high, 50), seeds[seeds > low]]), quick)


@quietly
def _scan(fluid_at: FluidAt, levels: Array, quick: bool) -> PairDiagram:
    states: dict[float, Array] = {}
    failed: list[float] = []
    for _ in range(2 if quick else _ROUNDS):
        if not (new := sorted(set(levels.tolist()) - states.keys() - set(failed))):
            break
        for level, state in zip(new, pair_fields(Phases(fluid_at(np.array(new)))), strict=True):
            if state.converged:
                states[level] = state.ends
            else:
                failed.append(level)
        coarse = [
            np.linspace(below, above, _PARTS + 1)[1:-1]
            for (below, a), (above, b) in pairwise(sorted(states.items()))
            if a.shape != b.shape or np.abs(a - b).max(initial=0) > _SMOOTH
        ]
        levels = np.concatenate([[], *coarse])
    if not states:
        raise ConvergenceError("The diagram could not be computed. Check the parameters.")
    # On a three-phase line itself a flash may fail, and nothing is lost by that.
    found = np.array(list(states))
    is_whole = all(np.abs(found / level - 1).min(initial=1) < 1e-3 for level in failed)
    return _linked(fluid_at, sorted(states.items()), is_whole)


def _linked(fluid_at: FluidAt, states: list[tuple[float, Array]], converged: bool) -> PairDiagram:
    bands: list[list[tuple[float, Array]]] = []
    unfinished: list[list[tuple[float, Array]]] = []
    three_phase = []
    for level, lines in states:
        continued, ended, begun = unfinished, [], []
        if len(lines) != len(unfinished):
            continued, ended = [], unfinished.copy()
            for ends in lines:
                misses = [
                    np.abs(log_fractions(b[-1][1]) - log_fractions(ends)).max() for b in ended
                ]
                if min(misses, default=np.inf) < _SAME:
                    continued.append(ended.pop(int(np.argmin(misses))))
                else:
                    bands.append([])
                    continued.append(bands[-1])
                    begun.append(ends)
        if sorted((len(ended), len(begun))) == [1, 2]:
            first, second = begun if len(begun) == 2 else (band[-1][1] for band in ended)
            three_phase.append((level, *first[:, 0], second[1, 0]))
        for band, ends in zip(continued, lines, strict=True):
            band.append((level, ends))
        unfinished = continued
    fields, critical = [], []
    for band in bands:
        level, ends = band[len(band) // 2]
        kinds = tuple(fluid_at(np.array(level)).kinds_at(ends.T))
        levels, every = map(np.array, zip(*band, strict=True))
        fields.append(PairField(levels, every[:, :, 0], kinds))
        for level, ends in (band[0], band[-1]):
            apart = np.ptp(ends[:, 0]) + fluid_at(np.array(level)).contrast(ends.T)
            if apart < _CLOSED and states[0][0] < level < states[-1][0]:
                critical.append((level, ends[:, 0].mean()))
    return PairDiagram(
        tuple(fields),
        np.reshape(three_phase, (-1, 4)),
        np.reshape(critical, (-1, 2)),
        (states[0][0], states[-1][0]),
        converged,
    )
