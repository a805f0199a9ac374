"""The workbook's names and constants, against what is known of the chemicals."""

from collections.abc import Iterator

import numpy as np

from gmcal.errors import InputError
from gmcal.knowledge import constants, filling, library
from gmcal.knowledge.names import Chemical, chemical_of, match_of
from gmcal.system import System
from gmcal.system.component import IN_MODELS, MOLAR_MASS, UNITS, UNMATCHED
from gmcal.validation.beliefs import suspected_labels
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding, Remedy, celsius, listed
from gmcal.validation.rules import rule

# Two usual conventions for the r and q of an alcohol differ by 30 %.
_FAR_FACTOR = {MOLAR_MASS: 1.02, "r": 1.35, "q": 1.35, "molar volume": 1.2, "vapour pressure": 1.2}
_FAR_FACTOR |= {"critical temperature": 1.03, "critical pressure": 1.15}
# Crystal forms differ in both, and some sources count a transition's heat with that of fusion.
_FAR_FACTOR |= {"melting point": 1.1, "heat of fusion": 2.0}
_FAR_ACENTRIC = 0.06


@rule(29)
def suspect_labels(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    if not evidence.lookup or not (suspect := suspected_labels(system)):
        return
    advice, remedies = "Check the names against the source.", []
    if suspect.order:
        renamed = system.replace(substances=[system.substances[k] for k in suspect.order])
        names = ", ".join(map(renamed.name_of, range(system.size)))
        advice = f"They make sense if the columns are {names}. {advice}"
        remedies.append(Remedy("Name them in that order", renamed))
    name = system.pair_name(suspect.pair)
    yield Finding(
        "suspect-labels",
        "warning",
        "The components may be named in the wrong order",
        f"The measurements show {name} splitting, but {suspect.reason}. {advice} Until then, "
        "nothing that is known of these names is used.",
        pair=suspect.pair,
        remedies=tuple(remedies),
    )


@rule(55, once=True)
def doubtful_name(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    for index, component in enumerate(system.substances if evidence.lookup else ()):
        if (match := match_of(component)) and match.doubt:
            answers = {f"It is {match.chemical.name}": match.chemical.key, "It is not": UNMATCHED}
            yield Finding(
                "doubtful-name",
                "note",
                f"Is “{component.name}” {match.chemical.name}?",
                f"“{component.name}” may be {match.chemical.description}. Nothing that is known of "
                f"that compound was used, because {match.doubt}.",
                remedies=tuple(
                    Remedy(label, filling.as_another(system, index, component.name, identity))
                    for label, identity in answers.items()
                ),
            )


@rule(56, once=True)
def unusual_constant(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    for index, component in enumerate(system.substances if evidence.lookup else ()):
        if not (chemical := chemical_of(component)):
            continue
        far = [
            f"its {key}{where} is {_figure(given)} here, and {_figure(usual)} in the table "
            f"({source})"
            for key, where, given, usual, source in _beside_tables(system, index, chemical)
            if _is_far(key, given, usual)
        ]
        if far:
            yield Finding(
                "unusual-constant",
                "note",
                f"A constant of {system.name_of(index)} is far from the table's",
                f"For {chemical.name}, {listed(far)}. Your value is the one used. Check it, its "
                "unit, and the name.",
            )


def _figure(value: float) -> str:
    return f"{float(f'{value:.4g}'):g}"


def _is_far(key: str, given: float, usual: float) -> bool:
    if key == "acentric factor":
        return abs(given - usual) > _FAR_ACENTRIC
    return not 1 / _FAR_FACTOR[key] <= given / usual <= _FAR_FACTOR[key]


def _beside_tables(
    system: System, index: int, chemical: Chemical
) -> Iterator[tuple[str, str, float, float, str]]:
    """Each constant in use that the user gave: its name, where it is compared, both values, and
    the table's source."""
    component, model = system.substances[index], system.model
    given = {MOLAR_MASS: component.value(MOLAR_MASS)}
    for p in model.parameters:
        if p.stem in IN_MODELS and p.components == (index,) and p not in model.unset_sizes:
            given[IN_MODELS[p.stem]] = model.values[p.name]
    for key, value in given.items():
        if value and (usual := constants.constant(chemical, key)):
            yield key, "", value, usual.value, usual.source
    for solid in system.solids:
        if solid.melting_K and solid.lies_on([index]) and not solid.source:
            melting = {"melting point": solid.melting_K, "heat of fusion": solid.fusion_J_mol}
            for key, value in melting.items():
                if value and (usual := constants.constant(chemical, key)):
                    yield key, f" in {UNITS[key]}", value, usual.value, usual.source
    own = component.vapour_pressure
    if (
        own
        and not own.source
        and (table := constants.vapour_pressure(chemical, system.judged_range_K))
    ):
        t = float(np.clip(system.typical_temperature_K, *table.range_K or (0, np.inf)))
        where = f" in kPa at {celsius(t)}"
        yield "vapour pressure", where, float(own.kPa(t)), float(table.kPa(t)), table.source


@rule(57, once=True)
def unreadable_library(evidence: Evidence) -> Iterator[Finding]:
    try:
        for first, second in evidence.system.all_pairs if evidence.lookup else ():
            library.facts_on(*(evidence.system.substances[k] for k in (first, second)))
    except InputError as error:
        yield Finding("no-library", "note", "The library of papers was not consulted", str(error))
