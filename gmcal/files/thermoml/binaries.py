"""A binary's measurements: tie-lines from its two branches, and its series of other kinds."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean

from gmcal.files.cells.numbers import decimal
from gmcal.files.cells.tie_lines import BranchPoint, solubilities, solute_in_solvent
from gmcal.files.thermoml.document import CONSOLUTE, TEMPERATURE, DataSet, Quantity
from gmcal.files.thermoml.isotherms import beside, same_pressure, tie_lines_at
from gmcal.files.thermoml.mixture import (
    PRESSED_KPA,
    Mixture,
    Point,
    join,
    named_apart,
    points_of,
    runs,
    with_temperature,
)
from gmcal.files.thermoml.solids import Crystals, solubility_series
from gmcal.files.thermoml.sorting import ACTIVITY_COEFFICIENT, EXCESS_ENTHALPY, kind_of
from gmcal.files.thermoml.vapours import IDEAL_VAPOUR_KPA, bubble_series, bubbles, is_pressed
from gmcal.system import (
    CloudPoints,
    ExcessEnthalpy,
    GivenLine,
    InfiniteDilution,
    LowerCritical,
    Series,
    TieLine,
    UpperCritical,
)

# Two branches are measured at the same temperature if they differ by no more than this.
_JOIN_K = 0.11
# The model takes no account of pressure.
_LIQUID_SPAN_KPA = 10_000.0
# A binary's two liquids meet a solid at one temperature, which is known to about this.
_INVARIANT_K = 2.0


@dataclass
class Binary:
    """`liquid_points` are the measurements of two liquids; `used` is every data set drawn on.
    The `rows` are the tie-lines, with their vapours and solids. `pressed` are the isotherms and
    isobars of VLE that reach a high pressure, with their points."""

    mixture: Mixture
    tie_lines: list[TieLine] = field(default_factory=list)
    series: list[Series] = field(default_factory=list)
    liquid_points: list[Point] = field(default_factory=list)
    used: list[DataSet] = field(default_factory=list)
    rows: list[GivenLine] = field(default_factory=list)
    pressed: list[tuple[Series, list[Point]]] = field(default_factory=list)


def binary(mixture: Mixture, sets: Sequence[DataSet], crystals: Crystals) -> Binary:
    found = Binary(mixture)

    def points(kind: str) -> list[Point]:
        own = [one for one in sets if kind_of(one) == kind]
        if kind in ("vapour", "solid"):
            return with_temperature(mixture, join(own, by_row=kind == "solid"))
        rows = [p for one in own for p in points_of(one)]
        return with_temperature(mixture, rows)

    _add_liquids(found, points("liquids"))
    _add_clouds(found, points("cloud"))
    _add_critical(found, points("critical"))
    _add_vapour(found, points("vapour"))
    _add_dilution(found, points("dilution"))
    _add_enthalpy(found, points("enthalpy"))
    saturated = crystals.saturated(points("solid"))
    found.series = named_apart([*found.series, *solubility_series(saturated)])
    found.used += [one for row in saturated for one in row.point.sets]
    _add_third_phases(found, [s for s in sets if kind_of(s) in ("liquids", "state")], crystals)
    return found


def _add_third_phases(found: Binary, sets: Sequence[DataSet], crystals: Crystals) -> None:
    """Two liquids and a third phase leave a binary no freedom but its temperature."""
    mixture = found.mixture
    found.rows = [GivenLine.of(line, None) for line in found.tie_lines]
    sets = [one for one in sets if len(one.liquids) == 2 < len(one.phases)]
    points = [p for p in join(sets, by_row=True) if TEMPERATURE in p.values]
    waiting = dict(enumerate(found.rows))
    for point in points:
        first = point.sets[0]
        spread = [p.temperature_K for p in points if p.sets[0] is first]
        apart = {
            k: abs((row.temperature_K or 0) - point.temperature_K) for k, row in waiting.items()
        }
        k = min(apart, key=apart.__getitem__, default=None)
        if first.crystals and max(spread) - min(spread) > _INVARIANT_K:
            mixture.skip(point, "a solid beside two liquids at several temperatures was left out")
        elif k is not None and apart[k] <= _JOIN_K:
            found.rows[k] = beside(mixture, point, crystals, waiting.pop(k))
            found.used += point.sets
        elif states := [one for one in point.sets if kind_of(one) == "state"]:
            reason = "the temperature or pressure of three phases, with no tie-line to give it to"
            mixture.skip(Point(point.values, states, point.row), reason)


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
    kept = []
    for point in points:
        if (point.pressure_kPa or 0) > PRESSED_KPA:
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


def _add_vapour(found: Binary, points: Sequence[Point]) -> None:
    rows = bubbles(found.mixture, points)
    found.pressed = [(series, run) for series, run in bubble_series(rows) if is_pressed(series)]
    for series, run in bubble_series([r for r in rows if r.pressure_kPa <= IDEAL_VAPOUR_KPA]):
        found.series.append(series)
        found.used += [one for point in run for one in point.sets]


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
    for name, run in runs(list(rows), may_be_isobar=False):
        columns = zip(*map(rows.__getitem__, run), strict=True)
        found.series.append(ExcessEnthalpy("excess enthalpy" + name, *columns))
