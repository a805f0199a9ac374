"""A binary's measurements: tie-lines from its two branches, and its series of other kinds."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

from gmcal.files.cells.numbers import decimal
from gmcal.files.cells.tie_lines import BranchPoint, solubilities, solute_in_solvent
from gmcal.files.thermoml.document import CONSOLUTE, DataSet, Quantity
from gmcal.files.thermoml.isotherms import same_pressure, tie_lines_at
from gmcal.files.thermoml.mixture import Mixture, Point, join, points_of, with_temperature
from gmcal.files.thermoml.sorting import ACTIVITY_COEFFICIENT, EXCESS_ENTHALPY, kind_of
from gmcal.system import (
    CloudPoints,
    ExcessEnthalpy,
    InfiniteDilution,
    LowerCritical,
    Series,
    TieLine,
    UpperCritical,
    VapourLiquid,
)

# Two branches are measured at the same temperature if they differ by no more than this.
_JOIN_K = 0.11
# The model takes no account of pressure, and its vapour is ideal.
_LIQUID_SPAN_KPA = 10_000.0
_IDEAL_VAPOUR_KPA = 1000.0
_PRESSED_KPA = 2000.0


@dataclass
class Binary:
    """`liquid_points` are the measurements of two liquids; `used` is every data set drawn on."""

    mixture: Mixture
    tie_lines: list[TieLine] = field(default_factory=list)
    series: list[Series] = field(default_factory=list)
    liquid_points: list[Point] = field(default_factory=list)
    used: list[DataSet] = field(default_factory=list)


def binary(mixture: Mixture, sets: Sequence[DataSet]) -> Binary:
    found = Binary(mixture)

    def points(kind: str) -> list[Point]:
        own = [one for one in sets if kind_of(one) == kind]
        rows = join(own) if kind == "vapour" else [p for one in own for p in points_of(one)]
        return with_temperature(mixture, rows)

    _add_liquids(found, points("liquids"))
    _add_clouds(found, points("cloud"))
    _add_critical(found, points("critical"))
    _add_vapour(found, points("vapour"))
    _add_dilution(found, points("dilution"))
    _add_enthalpy(found, points("enthalpy"))
    seen: Counter[str] = Counter()
    for index, series in enumerate(found.series):
        # Results are reported by the name of the series.
        seen[series.name] += 1
        if seen[series.name] > 1:
            found.series[index] = replace(series, name=f"{series.name} ({seen[series.name]})")
    return found


def _add_liquids(found: Binary, points: Sequence[Point]) -> None:
    mixture = found.mixture
    lowest = min((point.pressure_kPa or 0 for point in points), default=0)
    branches: list[tuple[Point, BranchPoint]] = []
    for point in points:
        liquids = point.sets[0].liquids
        known = [phase for phase in liquids if mixture.has_fractions(point, phase)]
        if (point.pressure_kPa or 0) > lowest + _LIQUID_SPAN_KPA:
            mixture.skip(point, "over 10 MPa above the other points; the models ignore pressure")
        elif len(known) == len(liquids) > 1:
            found.tie_lines += tie_lines_at(mixture, point, point.temperature_K)
            found.liquid_points.append(point)
        elif not known:
            mixture.skip(point, "the composition of neither liquid is given")
        elif x := mixture.fractions(point, known[0]):
            branches.append((point, BranchPoint(point.temperature_K, x, known[0])))
            found.liquid_points.append(point)
    lone = []
    for point, branch in _join_branches(found, branches):
        if 0 < min(branch.x) <= max(branch.x) < 1:
            lone.append(branch)
        else:
            mixture.skip(point, "a solubility of zero says only that it was too small to measure")
    found.tie_lines.sort(key=lambda line: line.temperature_K or 0)
    found.series += solubilities(lone, found.tie_lines, mixture.names, mixture.molar_masses)
    found.used += [point.sets[0] for point in found.liquid_points]


def _join_branches(
    found: Binary, branches: list[tuple[Point, BranchPoint]]
) -> list[tuple[Point, BranchPoint]]:
    """Makes tie-lines of the points nearest in temperature, and returns those left over."""
    branches = sorted(branches, key=lambda pair: pair[1].temperature_K)
    candidates = []
    for i, (point, a) in enumerate(branches):
        for j in range(i + 1, len(branches)):
            other, b = branches[j]
            if b.temperature_K - a.temperature_K > _JOIN_K:
                break
            if same_pressure(point, other) and _are_opposite(a, b):
                pressures = abs((point.pressure_kPa or 0) - (other.pressure_kPa or 0))
                candidates.append((b.temperature_K - a.temperature_K, pressures, i, j))
    paired: set[int] = set()
    for *_, i, j in sorted(candidates):
        if not paired & {i, j}:
            paired |= {i, j}
            a, b = sorted((branches[i][1], branches[j][1]), key=lambda end: str(end.side))
            temperature = round(fmean((a.temperature_K, b.temperature_K)), 6)
            found.tie_lines.append(TieLine(a.x, b.x, temperature))
    return [branch for index, branch in enumerate(branches) if index not in paired]


def _are_opposite(a: BranchPoint, b: BranchPoint) -> bool:
    """As against two measurements of one liquid: a phase's number can change between sets."""
    apart = abs(a.x[0] - b.x[0])
    return apart > (
        0.3 if a.side == b.side else 0.1 * min(max(a.x[0], b.x[0]), max(a.x[1], b.x[1]))
    )


def _at_low_pressure(found: Binary, points: Sequence[Point]) -> list[Point]:
    """A few MPa move a cloud point by kelvins, and may hold a gas in the place of a liquid."""
    kept = []
    for point in points:
        if (point.pressure_kPa or 0) > _PRESSED_KPA:
            found.mixture.skip(point, "measured above 2 MPa; the models ignore pressure")
        else:
            kept.append(point)
    return kept


def _any_x1(mixture: Mixture, point: Point) -> float | None:
    phases = sorted({quantity.phase for quantity in point.values} - {"Gas"})
    phase = next((phase for phase in phases if mixture.has_fractions(point, phase)), None)
    x = None if phase is None else mixture.fractions(point, phase)
    return x[0] if x else None


def _add_clouds(found: Binary, points: Sequence[Point]) -> None:
    rows = []
    for point in _at_low_pressure(found, points):
        if (x1 := _any_x1(found.mixture, point)) and x1 < 1:
            rows.append((x1, point.temperature_K))
            found.liquid_points.append(point)
            found.used += point.sets
        else:
            found.mixture.skip(point, "a cloud point with no mole or mass fraction between 0 and 1")
    if rows:
        x, temperatures = zip(*sorted(rows), strict=True)
        found.series.append(CloudPoints(CloudPoints.kind, temperatures, x))


def _add_critical(found: Binary, points: Sequence[Point]) -> None:
    points = _at_low_pressure(found, points)
    for kind in (UpperCritical, LowerCritical):
        own = [p for p in points if kind.kind in map(CONSOLUTE.get, p.sets[0].properties)]
        if own:
            x1 = tuple(_any_x1(found.mixture, point) for point in own)
            found.series.append(kind(kind.kind, tuple(p.temperature_K for p in own), x1))
            found.used += [point.sets[0] for point in own]


def _liquid_x1(mixture: Mixture, point: Point) -> float | None:
    phase = point.sets[0].liquids[0]
    if not mixture.has_fractions(point, phase):
        mixture.skip(point, "the liquid's mole or mass fraction is not given")
        return None
    x = mixture.fractions(point, phase)
    return x[0] if x else None


def _runs(points: Sequence[Point], *, may_be_isobar: bool) -> list[tuple[str, list[Point]]]:
    """Each data set's isotherms or isobars, with the words that end their names."""
    by_set = defaultdict(list)
    for point in points:
        by_set[point.sets[0]].append(point)
    runs = []
    for own in by_set.values():
        namings = [[f" at {point.temperature_K:g} K" for point in own]]
        namings += [[f" at {point.pressure_kPa or 0:g} kPa" for point in own]] * may_be_isobar
        names = min(namings, key=lambda names: len(set(names)))
        if 3 * len(set(names)) > max(len(own), 3):
            names = [""] * len(own)
        for name in dict.fromkeys(names):
            runs.append((name, [p for p, its in zip(own, names, strict=True) if its == name]))
    return runs


def _add_vapour(found: Binary, points: Sequence[Point]) -> None:
    mixture = found.mixture
    rows = {}
    for point in points:
        pressure = point.pressure_kPa
        if pressure is None or pressure <= 0:
            mixture.skip(point, "vapour-liquid data with no pressure")
        elif pressure > _IDEAL_VAPOUR_KPA:
            mixture.skip(point, "vapour-liquid data above 1 MPa, where the vapour is not ideal")
        elif (x1 := _liquid_x1(mixture, point)) is not None:
            y = mixture.fractions(point, "Gas") if mixture.has_fractions(point, "Gas") else None
            rows[point] = point.temperature_K, pressure, x1, y[0] if y else None
            found.used += point.sets
    for name, run in _runs(list(rows), may_be_isobar=True):
        found.series.append(
            VapourLiquid("VLE" + name, *zip(*map(rows.__getitem__, run), strict=True))
        )


def _add_dilution(found: Binary, points: Sequence[Point]) -> None:
    mixture = found.mixture
    rows = defaultdict(list)
    for point in points:
        x1 = _liquid_x1(mixture, point)
        solute = 0 if x1 == 0 else 1
        phase = point.sets[0].liquids[0]
        gamma = point.values.get(Quantity(ACTIVITY_COEFFICIENT, phase, mixture.keys[solute]), 0)
        if x1 in (0, 1) and gamma > 0:
            rows[solute].append((point.temperature_K, gamma))
            found.used += point.sets
        elif x1 is not None:
            mixture.skip(point, "activity coefficients that are not at infinite dilution")
    for solute, values in rows.items():
        temperatures, gammas = zip(*sorted(values), strict=True)
        name = f"γ∞ of {solute_in_solvent(mixture.names, solute)}"
        found.series.append(InfiniteDilution(name, temperatures, solute, gammas))


def _add_enthalpy(found: Binary, points: Sequence[Point]) -> None:
    rows = {}
    for point in _at_low_pressure(found, points):
        kilojoules = point.values.get(Quantity(EXCESS_ENTHALPY, point.sets[0].liquids[0]))
        if kilojoules is None:
            found.mixture.skip(point, "the excess enthalpy is not given")
        elif (x1 := _liquid_x1(found.mixture, point)) is not None:
            rows[point] = point.temperature_K, x1, float(1000 * decimal(kilojoules))
            found.used += point.sets
    for name, run in _runs(list(rows), may_be_isobar=False):
        columns = zip(*map(rows.__getitem__, run), strict=True)
        found.series.append(ExcessEnthalpy("excess enthalpy" + name, *columns))
