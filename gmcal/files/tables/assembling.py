"""From a guess to a `System`, and that into another."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median, mode

from gmcal.errors import InputError
from gmcal.files.cells.sheet import MAX_TIE_LINES, too_many_rows
from gmcal.files.cells.solids import Solids
from gmcal.files.cells.values import Log
from gmcal.files.tables.data_sets import PartReader
from gmcal.files.tables.guess import Answers, Guess, Unsettled
from gmcal.files.tables.matching import index_among, is_same
from gmcal.files.tables.sorting import LEFT_OUT
from gmcal.models import Model
from gmcal.system import GivenLine, Series, System, TieLines
from gmcal.system.isotherms import joined_solids, temperatures_of
from gmcal.system.reordering import reordered
from gmcal.system.solid_edits import with_solid
from gmcal.system.system import KINDS, ONE_ISOTHERM_K
from gmcal.system.vapour_pressure import KILOPASCALS


def system_from(guess: Guess, answers: Answers) -> System:
    log, names = Log(), guess.names
    for part in guess.parts:
        if not part.kind:
            answer = "kind" if part.layout.size else "components"
            raise Unsettled(answer, f"{part.block.title}: {part.reason}.")
    if len(names) not in KINDS:
        raise Unsettled("components", "It is unclear which two to four components are meant.")
    found: list[GivenLine | Series] = []
    solids = Solids(names)
    for part in guess.parts:
        if part.kind == LEFT_OUT:
            log.assume(part.block.title, f"left out{f', since {part.reason}' * bool(part.reason)}")
        else:
            found += PartReader(part, names, answers, solids, log).read()
    model, stated_K = _model(guess, answers, log)
    log.raise_problems()
    if not found and model.is_blank:
        raise InputError("No measurements or parameters were found in it.")
    lines = [one for one in found if isinstance(one, GivenLine)]
    series = _joined([one for one in found if isinstance(one, Series)])
    if len(lines) > MAX_TIE_LINES:
        raise too_many_rows("The table")
    pressures = {line.pressure_kPa for line in lines}
    pressure = pressures.pop() if len(pressures) == 1 else None
    if pressure and not any(line.vapour for line in lines):
        lines = [replace(line, pressure_kPa=None) for line in lines]
    tables, temperature = [TieLines(None, tuple(lines))], None
    if len(names) > 2:
        tables = _isotherms(lines)
        wanted = stated_K or answers.temperature_K or 0
        tables.sort(key=lambda one: abs((one.temperature_K or 0) - wanted) > ONE_ISOTHERM_K)
        measured = [t for one in series for t in one.temperature_K]
        temperature = tables[0].temperature_K if tables else mode(measured or [wanted])
        if not temperature:
            raise Unsettled("temperature_K", "No temperature is stated.")
        tables[:1] = [replace(one, temperature_K=None) for one in tables[:1]]
    return System(
        names,
        model,
        temperature,
        data=(*tables, *series),
        solids=solids.found,
        source=guess.source,
        pressure_atm=pressure and float(f"{pressure / KILOPASCALS['atm']:.6g}"),
        assumptions=log.assumptions,
        suspicions=log.suspicions,
    )


def _joined(parts: Sequence[Series]) -> list[Series]:
    """Points of one kind that the page had put in several columns or runs."""
    whole: dict[object, Series] = {}
    for index, part in enumerate(parts):
        key = (part.name, part.by_mass) if part.is_liquid_liquid or part.has_solid() else index
        if first := whole.get(key):
            fields = (quantity.field for quantity in part.columns)
            part = part.with_columns({f: getattr(first, f) + getattr(part, f) for f in fields})
        whole[key] = part
    return list(whole.values())


def _model(guess: Guess, answers: Answers, log: Log) -> tuple[Model, float | None]:
    if guess.parameters is None:
        return Model.of("NRTL", len(guess.names)), None
    grid, table = guess.parameter_tables[guess.parameters]
    equation, meaning = answers.equation or table.equation, answers.meaning or table.meaning
    if not (equation and meaning):
        lack = "the unit or convention of their numbers" if equation else "which model they are for"
        raise Unsettled("meaning", f"The parameters do not state {lack}.")
    if len(guess.parameter_tables) > 1:
        count = len(guess.parameter_tables)
        log.assume(f"Row {min(table.rows)}", f"this one of {count} tables of parameters was read")
    model = table.model(
        grid.cells(log), guess.names, equation=equation, meaning=meaning, same=is_same
    )
    return model, table.temperature_K


def _isotherms(lines: Sequence[GivenLine]) -> list[TieLines]:
    """One table, each row at its own temperature, where most rows would be alone in theirs."""
    starts: list[float] = []
    for temperature in sorted({line.temperature_K or 0 for line in lines}):
        starts += [temperature] * (not starts or temperature - starts[-1] > ONE_ISOTHERM_K)
    groups: dict[float, list[GivenLine]] = {}
    for line in lines:
        groups.setdefault(max(s for s in starts if s <= (line.temperature_K or 0)), []).append(line)
    lone = sum(len(rows) == 1 for rows in groups.values())
    if (len(groups) > 2 and 2 * lone > len(groups)) or any(line.vapour for line in lines):
        return [TieLines(round(median(line.temperature_K or 0 for line in lines), 6), tuple(lines))]
    return [TieLines(mode(r.temperature_K for r in rows), tuple(rows)) for rows in groups.values()]


def merged(system: System, table: System, *, replacing: bool = False) -> System:
    """With the table's measurements, beside those of the system or in their place, and with its
    parameters if it has any."""
    if table.size != system.size:
        raise InputError(f"The table has {table.size} components, and this system {system.size}.")
    table = _with_solids_of(system, reordered(table, _order(system, table)))
    names = [own or other for own, other in zip(system.components, table.components, strict=True)]
    system = system.replace(components=names, source=system.source or table.source)
    if not table.model.is_blank:
        system = system.with_model(table.model.with_sizes_of(system.model))
    if not table.has_data:
        return system
    solids, _ = joined_solids([system, table])
    system = system.replace(solids=solids)
    if replacing or not system.has_data:
        return system.replace(
            data=table.data,
            temperature_K=table.temperature_K,
            pressure_atm=table.pressure_atm or system.pressure_atm,
            assumptions=table.assumptions,
            suspicions=table.suspicions,
        )
    tables, temperatures = system.tables, temperatures_of(system)
    for new, at in zip(table.tables, temperatures_of(table), strict=True):
        near = [k for k, t in enumerate(temperatures) if abs(t - at) <= ONE_ISOTHERM_K]
        if system.size == 2 or near:
            k = near[0] if system.size > 2 else 0
            rows = [replace(r, temperature_K=r.temperature_K or at) for r in new.rows]
            added = TieLines(None, tuple(rows)).at(temperatures[k] if system.size > 2 else None)
            tables[k] = replace(tables[k], rows=tables[k].rows + added.rows)
        elif new.rows:
            tables.append(replace(new, temperature_K=at))
    series = [one for one in table.given_series if one not in system.given_series]
    return system.replace(
        data=(*tables, *system.given_series, *series),
        assumptions=dict.fromkeys((*system.assumptions, *table.assumptions)),
        suspicions=dict.fromkeys((*system.suspicions, *table.suspicions)),
    )


def _with_solids_of(system: System, table: System) -> System:
    """A solid of which the table knows only the composition is the system's own, by any name."""
    for solid in table.solids:
        own, alike = (
            [s for s in one.solids if s.has_composition_of(solid)] for one in (system, table)
        )
        is_free = all(s.name != other.name for s in own for other in table.solids)
        if len(own) == len(alike) == 1 and is_free and not solid.is_known:
            table = with_solid(table, own[0], instead_of=solid.name)
    return table


def _order(system: System, table: System) -> list[int]:
    """For each component of the system, its place in the table."""
    places = {k: index_among(name, system.components) for k, name in enumerate(table.components)}
    found = {own: k for k, own in places.items() if own is not None}
    spare = [k for k in range(table.size) if k not in found.values()]
    for own in (own for own in range(system.size) if own not in found):
        found[own] = own if own in spare else spare[0]
        spare.remove(found[own])
        if system.components[own] and table.components[found[own]]:
            raise InputError(
                f"The table has {table.components[found[own]]}, where this system has "
                f"{system.components[own]}. If they are the same, change the name above."
            )
    return [found[own] for own in range(system.size)]
