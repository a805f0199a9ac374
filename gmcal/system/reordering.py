"""The same system with its components in another order."""

from collections.abc import Sequence
from dataclasses import replace

from gmcal.system.measurements import Composition, GivenLine, TieLines
from gmcal.system.system import Pair, System, pair_key


def reordered(system: System, order: Sequence[int]) -> System:
    """Component k of the result is component `order[k]`."""
    place = {old: new for new, old in enumerate(order)}
    model = system.model.select(order)

    def moved(x: Composition) -> Composition:
        return tuple(x[index] for index in order)

    def line(row: GivenLine) -> GivenLine:
        liquids = tuple(map(moved, row.liquids))
        return replace(row, liquids=liquids, vapour=row.vapour and moved(row.vapour))

    def pair(old: Pair) -> Pair:
        low, high = sorted(place[index] for index in old)
        return low, high

    names = {p.name: p.renamed(place) for p in system.model.parameters}
    settings, kept = system.fit_settings, system.comparison
    notes = [replace(note, pair=note.pair and pair(note.pair)) for note in system.notes]
    return system.replace(
        substances=[system.substances[index] for index in order],
        solids=[solid.select(order) for solid in system.solids],
        model=model,
        shelved=[old.select(order) for old in system.shelved if not old.equation.is_users],
        comparison=kept.select(order) if kept and not kept.equation.is_users else None,
        pairs={pair_key(pair(old)): system.declared(old) for old in system.all_pairs},
        data=[
            *(TieLines(one.temperature_K, tuple(map(line, one.rows))) for one in system.tables),
            *(one.reordered(order) for one in system.given_series),
        ],
        fit_settings=replace(
            settings,
            free=settings.free and tuple(names.get(name, name) for name in settings.free),
            bounds=tuple((names.get(name, name), low, high) for name, low, high in settings.bounds),
        ),
        notes=[replace(note, mark=model.fingerprint(note.pair)) for note in notes],
    )
