"""Several isotherms of one mixture in one system."""

from collections.abc import Sequence

from gmcal.errors import InputError
from gmcal.system.measurements import GivenLine, TieLine, TieLines
from gmcal.system.solid import Solid
from gmcal.system.system import System

SAME_K = 0.005


def temperatures_of(system: System) -> list[float]:
    return [table.temperature_K or system.temperature_K or 0 for table in system.tables]


def with_temperature(system: System, temperature_K: float) -> System:
    """Says that all that was measured at the system's temperature was measured at this one."""
    _require_new(temperatures_of(system)[1:], temperature_K)
    series = [
        one.with_columns(
            {
                "temperature_K": [
                    temperature_K if t == system.temperature_K else t for t in one.temperature_K
                ]
            }
        )
        for one in system.given_series
    ]
    return system.with_series(series).replace(temperature_K=temperature_K)


def with_isotherm(system: System, temperature_K: float, lines: Sequence[TieLine] = ()) -> System:
    _require_new(temperatures_of(system), temperature_K)
    rows = tuple(GivenLine.of(line, system.molar_masses) for line in lines)
    return system.replace(data=(*system.data, TieLines(temperature_K, rows)))


def without_main_isotherm(system: System) -> System:
    swapped = system.showing_isotherm(0)
    return swapped.replace(data=(swapped.data[0], *swapped.data[2:]))


def join_isotherms(systems: Sequence[System]) -> System:
    """The first system, with the tie-lines of the others."""
    first, *others = systems
    if not others:
        return first
    if first.size == 2 or any(other.components != first.components for other in others):
        raise InputError("Only isotherms of the same components, in one order, can be joined.")
    solids, remarks = joined_solids(systems)
    joined = first.replace(solids=solids)
    for part in (isotherm for other in others for isotherm in other.isotherms()):
        joined = with_isotherm(joined, part.temperature_K or 0, part.tie_lines)
    # A declaration holds at every temperature of a system, so only one that all share is kept.
    pairs = {k: v for k, v in first.pairs.items() if all(o.pairs.get(k) == v for o in others)}
    # A paper's boiling points come with each of its isotherms.
    series = first.given_series
    for other in others:
        series += [one for one in other.given_series if one not in series]
    notes = [note for system in systems for note in system.assumptions]
    return joined.with_series(series).replace(
        pairs=pairs,
        source=_joined_sources([system.source for system in systems]),
        pressure_atm=first.pressure_atm if len({s.pressure_atm for s in systems}) == 1 else None,
        assumptions=tuple(dict.fromkeys(notes + remarks)),
        suspicions=tuple(dict.fromkeys(note for s in systems for note in s.suspicions)),
    )


def joined_solids(systems: Sequence[System]) -> tuple[list[Solid], list[str]]:
    """One of each name: the first that has a g. With them come remarks on any g that is dropped."""
    found: dict[str, Solid] = {}
    remarks = []
    for solid in (solid for system in systems for solid in system.solids):
        kept = found.setdefault(solid.name, solid)
        if not kept.has_composition_of(solid):
            raise InputError(f"Two solids of different compositions are called “{solid.name}”.")
        if not kept.is_known:
            found[solid.name] = solid
        elif solid.is_known and solid != kept:
            remarks.append(f"The solid “{solid.name}” had more than one g; the first was kept.")
    return list(found.values()), remarks


def _require_new(temperatures_K: Sequence[float], temperature_K: float) -> None:
    if any(abs(other - temperature_K) < SAME_K for other in temperatures_K):
        raise InputError(f"There is already an isotherm at {temperature_K:g} K.")


def _joined_sources(sources: Sequence[str]) -> str:
    """Those of one paper differ in their last sentence alone, and it is cited once."""
    parts: list[str] = []
    for source in sources:
        paper, _, rest = source.rpartition(". ")
        is_cited = bool(paper) and any(part.startswith(f"{paper}. ") for part in parts[-1:])
        if not any(source in part for part in parts):
            parts += [f"{parts.pop()} {rest}" if is_cited else source]
    return " ".join(parts)
