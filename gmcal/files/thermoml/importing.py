"""A ThermoML file's systems, and their workbooks."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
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
from gmcal.files.thermoml.isotherms import Group, isotherms, same_pressure
from gmcal.files.thermoml.mixture import Mixture, Point, name_sets
from gmcal.files.thermoml.sorting import kind_of, reason_to_skip
from gmcal.files.workbook.saving import save
from gmcal.models import Model
from gmcal.system import BinodalPoints, System
from gmcal.system.summary import summary
from gmcal.system.vapour_pressure import KILOPASCALS

# Over less than this, data cannot show that τ bends with temperature.
_WIDE_RANGE_K = 25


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
    for data_set in document.data_sets:
        if kind_of(data_set) and data_set.rows:
            usable[frozenset(data_set.compounds)].append(data_set)
        else:
            title = mixture_of(document, data_set).title if len(data_set.compounds) > 1 else ""
            reason = reason_to_skip(data_set) if data_set.rows else "it has no rows"
            unusable[title and f" ({title})", reason].append(data_set)
    mixtures = [(mixture_of(document, sets[0]), sets) for sets in usable.values()]
    binaries = {frozenset(m.keys): binary(m, sets) for m, sets in mixtures if m.size == 2}
    titled: list[tuple[str, System]] = []
    for mixture, sets in mixtures:
        if mixture.size > 2:
            titled += _isotherm_systems(document, mixture, isotherms(mixture, sets), binaries)
        elif (one := binaries[frozenset(mixture.keys)]).tie_lines or one.series:
            titled.append((mixture.title, _binary_system(document, one)))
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
    if len(temperatures) == 1 and not found.series:
        return "A/T"
    if len(temperatures) < 4 or max(temperatures) - min(temperatures) < _WIDE_RANGE_K:
        return "a+b/T"
    return "quadratic" if len(temperatures) < 6 else "extended"


def _binary_system(document: Document, found: Binary) -> System:
    return System(
        found.mixture.names,
        Model.of("NRTL", 2, _form_for(found)),
        tie_lines=tuple(found.tie_lines),
        substances=found.mixture.substances,
        source=_source(document, found.used),
        pressure_atm=_pressure_atm(found.liquid_points),
        series=tuple(found.series),
    )


def _isotherm_systems(
    document: Document,
    mixture: Mixture,
    groups: Sequence[Group],
    binaries: dict[frozenset[str], Binary],
) -> Iterator[tuple[str, System]]:
    has_pressures = _pressure_atm([point for group in groups for point in group.points]) is None
    for group in groups:
        temperature, notes = group.temperature_K, []
        source = _source(document, (one for point in group.points for one in point.sets))
        low, high = min(group.temperatures_K), max(group.temperatures_K)
        binodal = [(temperature, *x) for x in group.binodal]
        if group.has_own_temperatures:
            notes.append("each tie-line is at its own boiling point; the vapour was not taken.")
        elif high > low:
            notes.append(f"rows from {low:g} to {high:g} K were taken as one isotherm.")
            source += f" Measured from {low:g} to {high:g} K."
        system = System(
            mixture.names,
            Model.of("NRTL", mixture.size, "constant"),
            temperature,
            tuple(group.tie_lines),
            substances=mixture.substances,
            source=source,
            pressure_atm=_pressure_atm(group.points),
            series=[BinodalPoints(BinodalPoints.kind, *zip(*binodal, strict=True))]
            if binodal
            else (),
        )
        for pair in system.all_pairs:
            edge = binaries.get(frozenset(mixture.keys[index] for index in pair))
            if edge and any(abs(p.temperature_K - temperature) < 1 for p in edge.liquid_points):
                system = system.declare(pair, "partially miscible")
                notes.append(f"{system.pair_name(pair)} is partially miscible, by its own data.")
        title = f"{mixture.title} at {temperature:g} K"
        if has_pressures and (pressure := group.points[0].pressure_kPa):
            title += f" and {pressure:g} kPa"
        yield title, system.replace(assumptions=tuple(notes))
