"""The temperatures over which a set keeps the type of its diagram."""

from dataclasses import dataclass

import numpy as np

from gmcal.equilibrium.gaps import pair_states
from gmcal.equilibrium.properties import ln_gamma_infinite
from gmcal.equilibrium.ternary import ternary_diagram
from gmcal.numerics.arrays import Array
from gmcal.system import Pair, System

# How far beyond the isotherms `check` looks, and how far a fit holds the type.
SEARCHED_K, HELD_K = 50.0, 10.0


@dataclass(frozen=True)
class Limit:
    """The last temperature with the type. `change` is empty where the search merely ended.

    `closing` names a pair if all that happens is that its gap opens or closes.
    """

    temperature_K: float
    change: str = ""
    closing: Pair | None = None


@dataclass(frozen=True)
class TypeRange:
    low: Limit
    high: Limit


def depends_on_temperature(system: System) -> bool:
    both = system.typical_temperature_K + np.array([0.0, 1.0])
    ln_gamma = ln_gamma_infinite(system.liquid(both))
    return bool(np.any(ln_gamma[..., 0] != ln_gamma[..., 1]))


def stations(system: System) -> Array:
    """Each isotherm, the temperatures halfway between them, and one `HELD_K` beyond each end."""
    measured = np.sort([part.typical_temperature_K for part in system.isotherms()])
    outer = max(measured[0] - HELD_K, measured[0] / 2), measured[-1] + HELD_K
    return np.unique([*measured, *(measured[1:] + measured[:-1]) / 2, *outer])


def type_range(system: System, beyond_K: float = SEARCHED_K) -> TypeRange:
    """Around the main isotherm of three or four components, to about 1 K.

    The pairs are tested at every kelvin, and the inside of a triangle at the `stations` and at the
    ends of the range.
    """
    low, high = system.measured_range_K or (system.typical_temperature_K,) * 2
    inside = _inner_regions(system, system.typical_temperature_K)
    ends = max(low - beyond_K, low / 2), high + beyond_K
    return TypeRange(*(_limit(system, end, inside) for end in ends))


def _limit(system: System, end: float, inside: tuple[int, int] | None) -> Limit:
    start = system.typical_temperature_K
    limit = _limit_of_pairs(system, np.linspace(start, end, int(np.ceil(abs(end - start))) + 1))
    if inside is None:
        return limit
    on_the_way = [t for t in stations(system) if (t - start) * (limit.temperature_K - t) > 0.01]
    same = start
    for other in (*sorted(on_the_way, key=lambda t: abs(t - start)), limit.temperature_K):
        if (found := _inner_regions(system, other)) in (inside, None):
            same = other
            continue
        while abs(other - same) > 1:
            middle = (same + other) / 2
            between = _inner_regions(system, middle)
            if between in (inside, None):
                same = middle
            else:
                other, found = middle, between
        assert found is not None
        kind = int(found[0] == inside[0])
        what = ("a region of three liquids", "an island")[kind]
        return Limit(
            float(same), f"{what} {'appears' if found[kind] > inside[kind] else 'vanishes'}"
        )
    return limit


def _limit_of_pairs(system: System, temperatures: Array) -> Limit:
    limit, count = Limit(float(temperatures[-1])), len(temperatures)
    for pair in system.all_pairs:
        states = pair_states(system.liquid(temperatures[:count]).face(pair))
        gaps = np.array([len(state.gaps) if state.converged else -1 for state in states])
        if (changed := np.flatnonzero(gaps != gaps[0])).size:
            count, name = int(changed[0]), system.pair_name(pair)
            before, after = gaps[0], gaps[count]
            if min(before, after) < 0:
                change = f"the gaps of {name} cannot be computed"
            elif after > before:
                change = f"{name} {'gets another gap' if before else 'splits'}"
            else:
                change = f"{name} {'loses a gap' if after else 'mixes'}"
            closing = pair if {before, after} == {0, 1} else None
            limit = Limit(float(temperatures[count - 1]), change, closing)
    return limit


def _inner_regions(system: System, temperature_K: float) -> tuple[int, int] | None:
    """The numbers of tie-triangles and of islands, where there is a diagram to count them in."""
    if system.size != 3:
        return None
    diagram = ternary_diagram(system.liquid(temperature_K))
    if not diagram.converged:
        return None
    return len(diagram.three_phase), sum(region.is_island for region in diagram.regions)
