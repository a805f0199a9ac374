"""A system with the constants that it lacks taken from the tables. What the user gave stays."""

from dataclasses import replace

import numpy as np

from gmcal.knowledge import constants
from gmcal.knowledge.names import chemical_of
from gmcal.system import BubblePoints, Component, Pair, Solid, System, VapourPressure
from gmcal.system.beside import all_judged_series
from gmcal.system.component import IN_MODELS, MOLAR_MASS

_NOT_VOLATILE = VapourPressure(
    "Antoine", (-60, 0, 0), "kPa", source="the measured vapours, which hold none of it"
)
_FAR_K = 100.0

_USUAL_BOILING_K = 370.0


def filled(system: System, lookup: bool = True) -> System:
    """With what its model and data cannot do without: the very same object if that is nothing."""
    if lookup and system.awaits_molar_masses:
        system = with_molar_masses(system)
    # Under given parameters, Wilson's volumes of 1 mean that the parameters include their ratio.
    for parameter in system.model.unset_sizes:
        if parameter.stem != "v" or system.model.is_blank:
            index, key = parameter.components[0], IN_MODELS[parameter.stem]
            component = (
                with_constant(system.substances[index], key) if lookup else system.substances[index]
            )
            if value := component.value(key):
                model = system.model.with_sizes({parameter.name: value})
                system = system.with_substance(index, component).replace(model=model)
    if system.model.equation.is_of_state:
        return system
    if boiled := [one for one in all_judged_series(system) if isinstance(one, BubblePoints)]:
        looked_up = with_vapour_pressures(system, system.searched_range_K) if lookup else system
        for index in _left_behind(boiled):
            table = looked_up.substances[index].vapour_pressure
            is_far = table and (table.range_K or (0, 0))[0] > system.searched_range_K[1] + _FAR_K
            if not system.substances[index].vapour_pressure and (is_far or not table):
                component = replace(system.substances[index], vapour_pressure=_NOT_VOLATILE)
                looked_up = looked_up.with_substance(index, component)
        system = looked_up
    return system


def _left_behind(boiled: list[BubblePoints]) -> list[int]:
    """The components, such as a salt, that are in the measured liquids and in no vapour."""
    x, y = (np.vstack([one.fractions(phase) for one in boiled]) for phase in ("liquid", "vapour"))
    x, y = x[np.isfinite(y[:, 0])], y[np.isfinite(y[:, 0])]
    return np.flatnonzero((x > 0.005).any(axis=0) & (y < 1e-12).all(axis=0)).tolist()


def with_vapour_pressures(system: System, range_K: tuple[float, float]) -> System:
    substances = tuple(with_vapour_pressure(one, range_K) for one in system.substances)
    return system if substances == system.substances else system.replace(substances=substances)


def with_vapour(system: System) -> System:
    """With vapour pressures that hold from its own temperature to where most solvents boil."""
    here = system.typical_temperature_K
    return with_vapour_pressures(system, (here, max(here, _USUAL_BOILING_K)))


def with_molar_masses(system: System) -> System:
    substances = tuple(with_constant(component, MOLAR_MASS) for component in system.substances)
    return system if substances == system.substances else system.replace(substances=substances)


def with_constant(component: Component, key: str) -> Component:
    if key in component.constants or not (chemical := chemical_of(component)):
        return component
    return component.with_constant(key, constants.constant(chemical, key))


def with_vapour_pressure(component: Component, range_K: tuple[float, float]) -> Component:
    if component.vapour_pressure or not (chemical := chemical_of(component)):
        return component
    return replace(component, vapour_pressure=constants.vapour_pressure(chemical, range_K))


def as_another(system: System, index: int, name: str, identity: str = "") -> System:
    """With one component renamed or matched anew, less what was looked up for the old one."""
    old = system.substances[index]
    new, values = old.as_another(name, identity), system.model.values
    stale = [
        p.name
        for p in system.model.parameters
        if p.stem in IN_MODELS and p.components == (index,)
        if IN_MODELS[p.stem] not in new.constants and values[p.name] == old.value(IN_MODELS[p.stem])
    ]
    renamed = system.with_substance(index, new)
    # Asked last, since renaming should not wait for a look-up that can change nothing.
    if _filled_pairs(renamed) and chemical_of(old) != chemical_of(new):
        renamed = _disowned(renamed, index, old.name)
    renamed = _without_listed_solid(renamed, index, old)
    model = renamed.model.without_sizes(stale)
    notes = [
        replace(note, mark=model.fingerprint(note.pair))
        for note in renamed.notes
        if index in (note.pair or ())
    ]
    return renamed.replace(model=model, notes=dict.fromkeys((*renamed.notes, *notes)))


def _without_listed_solid(system: System, index: int, old: Component) -> System:
    """A melting point that a source gave for the old compound is not that of the new one."""
    stale = [s for s in system.solids if s.source and s.melting_K and s.composition[index] == 1]
    chemicals = [chemical_of(one) for one in (old, system.substances[index]) if stale]
    if not (stale and all(chemicals)) or chemicals[0] == chemicals[1]:
        return system
    solids = [Solid(s.name, s.composition) if s in stale else s for s in system.solids]
    return system.replace(solids=solids)


def _filled_pairs(system: System) -> set[Pair | None]:
    return {note.pair for note in system.notes if note.kind in ("prediction", "bank")}


def _disowned(system: System, index: int, old_name: str) -> System:
    """Parameters that tables gave for the old compound say nothing of the new one."""
    pairs = _filled_pairs(system)
    stale = [pair for pair in pairs if pair and index in pair]
    if pairs.issuperset(system.all_pairs):
        return system.replace(model=system.model.blanked())
    for pair in stale:
        text = f"The parameters of {system.pair_name(pair)} were filled in for {old_name}."
        system = system.noting("fit warning", [f"{text} Fill them in again."], pair)
    return system
