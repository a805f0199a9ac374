"""How far a set can be trusted beyond its data."""

from collections.abc import Iterator

from gmcal.system import Pair, System
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding, listed, whole_celsius
from gmcal.validation.rules import rule


@rule(53, once=True)
def type_range(evidence: Evidence) -> Iterator[Finding]:
    if (found := evidence.type_range) is None:
        return
    low, high = (whole_celsius(limit.temperature_K) for limit in (found.low, found.high))
    changes = [
        f"Just {side} that, {limit.change}."
        for side, limit in (("below", found.low), ("above", found.high))
        if limit.change
    ]
    searched = {
        0: "No change was found in all the range searched.",
        1: "The search went no further the other way.",
    }
    yield Finding(
        "type-range",
        "note",
        f"The diagram keeps its type from {low} to {high}",
        " ".join(
            [
                f"The same pairs split, with the same kinds of region, from {low} to {high}.",
                *changes,
                searched.get(len(changes), ""),
            ]
        ).strip(),
    )


@rule(54, once=True)
def fit_warnings(evidence: Evidence) -> Iterator[Finding]:
    for warning in evidence.system.fit_warnings:
        yield Finding("fit-warning", "note", f"From the fit: {_gist(warning)}", warning)


def _gist(warning: str) -> str:
    return warning.split(". ")[0].split(": ")[0].rstrip(".")


@rule(49, once=True)
def borrowed_parameters(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    for text in dict.fromkeys(note.text for note in system.notes if note.pair):
        notes = [note for note in system.notes if note.text == text]
        names = listed([system.pair_name(note.pair or ()) for note in notes])
        what = "a prediction" if notes[0].kind == "prediction" else "taken from a bank"
        ideal = [system.pair_name(pair) for pair in system.all_pairs if _is_ideal(system, pair)]
        yield Finding(
            "prediction",
            "note",
            f"The parameters of {names} are {what}",
            f"The parameters of {names} come from {text}, and were not fitted to this system. "
            "Take them as a starting point, not as a measurement."
            + (f" The interactions of {listed(ideal)} are still 0." if ideal else ""),
        )


def _is_ideal(system: System, pair: Pair) -> bool:
    own = (p for p in system.model.parameters if set(p.components) == set(pair))
    return all(system.model.values[p.name] == p.default for p in own if p.role == "interaction")
