"""A ThermoML file's systems, and their workbooks."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from statistics import median

from gmcal.errors import InputError
from gmcal.files.cells.containers import read_bytes
from gmcal.files.disk import make_folder
from gmcal.files.names import safe_file_name, unused_path
from gmcal.files.opening import load
from gmcal.files.thermoml.binaries import Binary, binary
from gmcal.files.thermoml.document import Compound, DataSet, Document, parse
from gmcal.files.thermoml.isotherms import Group, same_pressure
from gmcal.files.thermoml.mixture import Mixture, Point, name_sets, named_apart
from gmcal.files.thermoml.solids import Crystals
from gmcal.files.thermoml.sorting import is_further, kind_of, reason_to_skip
from gmcal.files.thermoml.ternaries import groups_of, is_at_high_pressure
from gmcal.files.workbook.saving import save
from gmcal.models import Model
from gmcal.system import (
    BinodalPoints,
    BubblePoints,
    GivenLine,
    Series,
    Solid,
    SolidSolubility,
    System,
    TieLines,
    VapourPressure,
)
from gmcal.system.summary import summary
from gmcal.system.vapour_pressure import KILOPASCALS

# Over less than this, data cannot show that τ bends with temperature.
_WIDE_RANGE_K = 25
# Over more than this, a constant τ will not do.
_NARROW_RANGE_K = 10
_AT_HIGH_PRESSURE = " at high pressure"
_INVOLATILE = VapourPressure(
    "Antoine", (-30, 0, 0), "kPa", source="a salt, which stays in the liquid"
)


@dataclass(frozen=True)
class Found:
    """One isotherm or binary. `summary` counts its measurements."""

    title: str
    file_name: str
    system: System
    summary: str


@dataclass(frozen=True)
class ThermoML:
    """`skipped` says what was left out or mended, and why; `notes`, what else was assumed."""

    citation: str
    systems: tuple[Found, ...]
    skipped: tuple[str, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Imported:
    written: tuple[Path, ...]
    skipped: tuple[str, ...]
    notes: tuple[str, ...]


def read_thermoml(path: str | PathLike[str]) -> ThermoML:
    """Every isotherm and binary in the file, each with a blank NRTL model."""
    return contents_of(parse(read_bytes(Path(path))))


def contents_of(document: Document) -> ThermoML:
    usable: dict[frozenset[str], list[DataSet]] = defaultdict(list)
    unusable: dict[tuple[str, str], list[DataSet]] = defaultdict(list)
    # The tie-lines settle the order of the systems, and of their components.
    for data_set in sorted(document.data_sets, key=is_further):
        if kind_of(data_set) and data_set.rows:
            usable[frozenset(data_set.compounds)].append(data_set)
        else:
            title = mixture_of(document, data_set).title if len(data_set.compounds) > 1 else ""
            reason = reason_to_skip(data_set) if data_set.rows else "it has no rows"
            unusable[title and f" ({title})", reason].append(data_set)
    mixtures = [(mixture_of(document, sets[0]), sets) for sets in usable.values()]
    crystals = {m: Crystals(document, m, sets) for m, sets in mixtures}
    binaries = {
        frozenset(m.keys): binary(m, sets, crystals[m]) for m, sets in mixtures if m.size == 2
    }
    titled: list[tuple[str, System]] = []
    for mixture, sets in mixtures:
        if mixture.size > 2:
            groups = groups_of(mixture, sets, crystals[mixture])
            titled += _isotherm_systems(document, mixture, groups, binaries, crystals[mixture])
        else:
            titled += _binary_systems(
                document, binaries[frozenset(mixture.keys)], crystals[mixture]
            )
    skipped = [sentence for mixture, _ in mixtures for sentence in mixture.explanations()]
    skipped += [f"{name_sets(sets)}{of}: {reason}." for (of, reason), sets in unusable.items()]
    if not titled:
        skipped.append("The file has no liquid-liquid tie-lines, and nothing else that gmcal uses.")
    notes = [f"{title}: {note}" for title, system in titled for note in system.assumptions]
    return ThermoML(
        document.citation, tuple(_named(titled)), tuple(skipped), (*document.notes, *notes)
    )


def import_thermoml(path: str | PathLike[str], folder: str | PathLike[str]) -> Imported:
    return write_workbooks(read_thermoml(path), Path(folder))


def write_workbooks(contents: ThermoML, folder: Path) -> Imported:
    """One for each system. No file is overwritten."""
    written, skipped = [], list(contents.skipped)
    if contents.systems:
        make_folder(folder)
    for found in contents.systems:
        try:
            written.append(_write(found.system, folder / found.file_name))
        except InputError as error:
            if isinstance(error.__cause__, OSError):
                raise
            skipped.append(f"{found.title}: {' '.join(error.problems)}")
    return Imported(tuple(written), tuple(skipped), contents.notes)


def _write(system: System, path: Path) -> Path:
    with suppress(InputError):
        # Importing a file twice does not make copies.
        if path.exists() and load(path) == system:
            return path
    return save(system, unused_path(path))


def mixture_of(document: Document, data_set: DataSet) -> Mixture:
    compounds = [
        document.compounds.get(key) or Compound(f"compound {key.rpartition(' ')[2]}", None)
        for key in data_set.compounds
    ]
    return Mixture(data_set.compounds, compounds)


def _named(titled: Sequence[tuple[str, System]]) -> Iterator[Found]:
    seen: Counter[str] = Counter()
    for title, system in titled:
        stem = "+".join(safe_file_name(name[:28], "compound") for name in system.components)
        stem = safe_file_name(stem) + (f"_{system.temperature_K:g}K" if system.size > 2 else "")
        stem += "_high_pressure" * title.endswith(_AT_HIGH_PRESSURE)
        seen[stem.casefold()] += 1
        stem += f"_{seen[stem.casefold()]}" if seen[stem.casefold()] > 1 else ""
        yield Found(title, f"{stem}.xlsx", system, summary(system))


def _source(document: Document, sets: Iterable[DataSet]) -> str:
    origin = f"{name_sets(sets)} of its file in the NIST ThermoML archive."
    return f"{document.citation}. {origin}" if document.citation else origin


def _pressure_atm(points: Sequence[Point]) -> float | None:
    stated = [point.pressure_kPa for point in points if point.pressure_kPa]
    if not stated or not all(same_pressure(point, points[0]) for point in points):
        return None
    return float(f"{median(stated) / KILOPASCALS['atm']:.4g}")


def _form_for(found: Binary) -> str:
    """As many terms for each τ as the temperatures can fix, with some to spare."""
    temperatures = {round(point.temperature_K) for point in found.liquid_points}
    if len(temperatures) <= 1 and all(isinstance(one, SolidSolubility) for one in found.series):
        return "A/T"
    if len(temperatures) < 4 or max(temperatures) - min(temperatures) < _WIDE_RANGE_K:
        return "a+b/T"
    return "quadratic" if len(temperatures) < 6 else "extended"


def _solids(crystals: Crystals, rows: Sequence[GivenLine], series: Sequence[Series]) -> list[Solid]:
    named = [one.solid for one in series if isinstance(one, SolidSolubility)]
    return crystals.named([*named, *(row.solid for row in rows)])


def _binary_systems(
    document: Document, found: Binary, crystals: Crystals
) -> Iterator[tuple[str, System]]:
    """VLE at high pressure stand apart, since no activity model with an ideal vapour suits them."""
    mixture = found.mixture
    system = System(
        mixture.names,
        Model.of("NRTL", 2, _form_for(found)),
        data=(TieLines(None, tuple(found.rows)), *found.series),
        solids=_solids(crystals, found.rows, found.series),
        substances=mixture.substances,
        source=_source(document, found.used),
        pressure_atm=_pressure_atm(found.liquid_points),
    )
    if system.has_data:
        yield mixture.title, system
    if found.pressed:
        used = (one for _, run in found.pressed for point in run for one in point.sets)
        yield (
            mixture.title + _AT_HIGH_PRESSURE,
            system.replace(
                model=Model.of("NRTL", 2, "a+b/T"),
                data=named_apart(series for series, _ in found.pressed),
                solids=(),
                source=_source(document, used),
                pressure_atm=None,
            ),
        )


def _isotherm_systems(
    document: Document,
    mixture: Mixture,
    groups: Sequence[Group],
    binaries: dict[frozenset[str], Binary],
    crystals: Crystals,
) -> Iterator[tuple[str, System]]:
    has_pressures = _pressure_atm([point for group in groups for point in group.points]) is None
    for group in groups:
        temperature, notes = group.temperature_K, []
        points = [*group.points, *group.further]
        source = _source(document, (one for point in points for one in point.sets))
        low, high = min(group.temperatures_K), max(group.temperatures_K)
        if group.has_own_temperatures:
            notes.append("each tie-line with a vapour is at its own boiling point.")
        elif high > low and group.points:
            notes.append(f"rows from {low:g} to {high:g} K were taken as one isotherm.")
            source += f" Measured from {low:g} to {high:g} K."
        series = named_apart(group.series)
        if binodal := [(temperature, *x) for x in group.binodal]:
            series.insert(0, BinodalPoints(BinodalPoints.kind, *zip(*binodal, strict=True)))
        is_wide = any(abs(p.temperature_K - temperature) > _NARROW_RANGE_K for p in group.further)
        substances = list(mixture.substances)
        if any(r.vapour for r in group.tie_lines) or any(
            isinstance(s, BubblePoints) for s in series
        ):
            for index in mixture.salts:
                substances[index] = replace(substances[index], vapour_pressure=_INVOLATILE)
        system = System(
            mixture.names,
            Model.of("NRTL", mixture.size, "A/T" if is_wide else "constant"),
            temperature,
            data=(TieLines(None, tuple(group.tie_lines)), *series),
            solids=_solids(crystals, group.tie_lines, series),
            substances=substances,
            source=source,
            pressure_atm=_pressure_atm(group.points) if group.points else None,
        )
        for pair in system.all_pairs:
            edge = binaries.get(frozenset(mixture.keys[index] for index in pair))
            if edge and any(abs(p.temperature_K - temperature) < 1 for p in edge.liquid_points):
                system = system.declare(pair, "partially miscible")
                notes.append(f"{system.pair_name(pair)} is partially miscible, by its own data.")
        title = f"{mixture.title} at {temperature:g} K"
        if not group.points:
            title = title if low == high else f"{mixture.title} from {low:g} to {high:g} K"
            title += f",{_AT_HIGH_PRESSURE}" * is_at_high_pressure(group)
        elif has_pressures and system.pressure_atm and (pressure := group.points[0].pressure_kPa):
            title += f" and {pressure:g} kPa"
        yield title, system.replace(assumptions=tuple(notes))
