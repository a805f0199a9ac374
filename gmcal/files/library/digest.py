"""What one paper adds to the index: its systems, and what it found of each pair."""

import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gmcal.files.thermoml.document import (
    CLOUD_POINT,
    CONSOLUTE,
    TEMPERATURE,
    DataSet,
    Document,
    parse,
)
from gmcal.files.thermoml.importing import Found, contents_of, mixture_of
from gmcal.files.thermoml.mixture import points_of
from gmcal.knowledge.library import spellings
from gmcal.knowledge.names import plain, skeleton
from gmcal.system import Solubility, System
from gmcal.system.system import ON_EDGE
from gmcal.validation.leads import beyond_pair, separations

# Properties that can only be measured on one liquid. An enthalpy of mixing, or a boiling point,
# can be measured across a gap.
_OF_ONE_LIQUID = (
    "Mass density",
    "Viscosity",
    "Kinematic viscosity",
    "Refractive index",
    "Speed of sound",
    "Excess molar volume",
    "Molar volume",
    "Relative permittivity",
    "Surface tension",
)
# The whole range is covered if no step in mole fraction, from 0 to 1, is larger than this.
_WIDEST_STEP = 0.2
_ORDINARY_KPA = 1500.0
# Two liquids this alike, or this near to the turn of a curve of cloud points, are nearly critical.
_ALIKE, _NEAR_TURN_K = 0.05, 5.0

# Two compounds, whether they split, whether only just, and the temperature.
PairFact = tuple[str, str, bool, bool, float]


@dataclass(frozen=True)
class Entry:
    """One isotherm or binary, at this `position` among the paper's."""

    position: int
    title: str
    names: tuple[str, ...]
    summary: str
    compounds: tuple[str, ...]
    range_K: tuple[float, float]


@dataclass(frozen=True)
class Paper:
    """`content` is the compressed file, if it holds a measurement of two phases."""

    doi: str
    citation: str
    content: bytes | None
    names: set[tuple[str, str]]
    entries: list[Entry]
    facts: set[PairFact]


def compound_key(name: str, inchikey: str) -> str:
    return skeleton(inchikey) or plain(name)


def digest(content: bytes) -> Paper:
    document = parse(content)
    systems = contents_of(document).systems
    facts = [fact for found in systems for fact in _from_tie_lines(found.system)]
    for data_set in document.data_sets:
        if len(data_set.compounds) == 2 and document.compounds.keys() >= set(data_set.compounds):
            facts += _from_binary(document, data_set)
    is_kept = systems or any(len(s.compounds) > 1 and len(s.phases) > 1 for s in document.data_sets)
    return Paper(
        document.doi,
        document.citation,
        zlib.compress(content, 3) if is_kept else None,
        {
            (spelling, compound_key(c.name, c.inchikey))
            for c in document.compounds.values()
            for spelling in spellings(c.name)
        },
        [_entry(position, found) for position, found in enumerate(systems)],
        {(min(a, b), max(a, b), splits, just, round(t * 2) / 2) for a, b, splits, just, t in facts},
    )


def _keys(system: System) -> tuple[str, ...]:
    return tuple(compound_key(c.name, c.identity) for c in system.substances)


def _entry(position: int, found: Found) -> Entry:
    system = found.system
    return Entry(
        position,
        found.title,
        system.components,
        found.summary,
        _keys(system),
        system.judged_range_K,
    )


def _from_tie_lines(system: System) -> Iterator[PairFact]:
    keys, ends = _keys(system), system.measured_ends
    if (system.pressure_atm or 0) * 101.325 > _ORDINARY_KPA:
        return
    for i, j in system.all_pairs:
        for row in np.flatnonzero(beyond_pair(ends, (i, j)) < ON_EDGE):
            if (system.tables[0].rows[row].pressure_kPa or 0) > _ORDINARY_KPA:
                continue
            is_narrow = bool(separations(ends[[row]])[0] < _ALIKE)
            yield keys[i], keys[j], True, is_narrow, float(system.tie_line_temperatures_K[row])
    for series in system.series:
        if isinstance(series, Solubility):
            yield from ((keys[0], keys[1], True, False, t) for t in series.temperature_K)


def _from_binary(document: Document, data_set: DataSet) -> Iterator[PairFact]:
    mixture = mixture_of(document, data_set)
    first, second = (compound_key(c.name, c.identity) for c in mixture.substances)
    points = [p for p in points_of(data_set) if (p.pressure_kPa or 0) <= _ORDINARY_KPA]
    is_critical = bool(CONSOLUTE.keys() & data_set.properties)
    is_turning = is_critical or CLOUD_POINT in data_set.properties
    temperatures = [p.temperature_K for p in points if is_turning and TEMPERATURE in p.values]
    for t in temperatures:
        # The curve may turn at either end of what was measured.
        to_end = min(max(temperatures) - t, t - min(temperatures))
        yield first, second, True, is_critical or to_end < _NEAR_TURN_K, t
    is_one_liquid = data_set.liquids == ["Liquid"] and data_set.phases <= {"Liquid", "Gas"}
    if is_one_liquid and any(name.startswith(_OF_ONE_LIQUID) for name in data_set.properties):
        covered: dict[float, list[float]] = defaultdict(lambda: [0.0, 1.0])
        for point in points:
            is_complete = TEMPERATURE in point.values and mixture.has_fractions(point, "Liquid")
            if is_complete and (x := mixture.fractions(point, "Liquid")):
                covered[round(point.temperature_K)].append(x[0])
        for t, fractions in covered.items():
            if np.diff(sorted(fractions)).max() <= _WIDEST_STEP:
                yield first, second, False, False, t
