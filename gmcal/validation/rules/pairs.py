"""Which pairs the model splits, against what is known of them."""

from collections.abc import Iterator

import numpy as np

from gmcal.equilibrium.binary import BinaryDiagram
from gmcal.numerics.arrays import Array
from gmcal.system import Pair, System
from gmcal.validation.beliefs import Belief
from gmcal.validation.evidence import Evidence, PairGaps
from gmcal.validation.finding import Finding, Remedy, Severity, celsius, gap_spans
from gmcal.validation.rules import rule


def _where(system: System, pair: Pair, found: PairGaps) -> str:
    return f"{gap_spans(system, pair, found.gaps)}, at {celsius(found.temperature_K)}"


def _declarations(system: System, pair: Pair, belief: Belief) -> tuple[Remedy, ...]:
    """The user can overrule whatever the workbook does not itself say."""
    if belief.origin in ("declared", "measured"):
        return ()
    return (
        Remedy("They do split", system.declare(pair, "partially miscible")),
        Remedy("They mix", system.declare(pair, "miscible")),
    )


def _stated(name: str, belief: Belief) -> str:
    if belief.origin in ("declared", "measured"):
        how = "declared" if belief.origin == "declared" else "measured to be"
        return f"{name} is {how} {belief.state}"
    return (
        f"{name} {'is' if belief.is_sure else 'seems to be'} {belief.state}, since {belief.reason}"
    )


def _on_edge(system: System, pair: Pair, gaps: Array) -> Array:
    marks = np.zeros((gaps.size, system.size))
    marks[:, list(pair)] = np.stack([gaps.ravel(), 1 - gaps.ravel()], axis=1)
    return marks


def _about_pair(
    system: System,
    pair: Pair,
    found: PairGaps,
    kind: tuple[str, Severity],
    title: str,
    message: str,
    remedies: tuple[Remedy, ...] = (),
) -> Finding:
    return Finding(
        *kind,
        title,
        message,
        "diagram" if system.size == 2 else "binaries",
        pair,
        temperature_K=found.temperature_K,
        marks=_on_edge(system, pair, found.gaps),
        remedies=remedies,
    )


@rule(10, can_be_error=True)
def false_split(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    for pair in evidence.pair_gaps:
        belief, name = evidence.beliefs[pair], system.pair_name(pair)
        if belief.state == "miscible" and len((found := evidence.gaps_where_believed(pair)).gaps):
            yield _about_pair(
                system,
                pair,
                found,
                ("false-split", belief.severity),
                f"The model splits {name}, which {'mix' if belief.is_sure else 'seem to mix'}",
                f"{_stated(name, belief)}. But the parameters split it into two liquids "
                f"({_where(system, pair, found)}). Refit with this pair kept miscible.",
                _declarations(system, pair, belief),
            )


@rule(11, can_be_error=True)
def missing_split(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    for pair, found in evidence.pair_gaps.items():
        belief, name = evidence.beliefs[pair], system.pair_name(pair)
        is_excused = found.is_hidden and belief.origin not in ("declared", "measured")
        if not (len(found.gaps) or is_excused) and belief.state == "partially miscible":
            low, high = map(celsius, evidence.judged_range_K)
            when = f"at {celsius(found.temperature_K)}"
            if system.size == 2 and low != high:
                when = f"from {low} to {high}"
            advice = "Refit with this pair made to split."
            if not system.model.equation.can_split:
                advice = f"{system.model.name} can never split: use NRTL or UNIQUAC."
            title = (
                f"The model mixes {name}, which {'split' if belief.is_sure else 'seem to split'}"
            )
            fault = "mix it in all proportions"
            if found.is_hidden:
                title = f"A solid takes the place of the two liquids of {name}"
                fault = "give a solid in place of its two liquids"
                advice = "Check the solid, or refit."
            yield _about_pair(
                system,
                pair,
                found,
                ("missing-split", belief.severity),
                title,
                f"{_stated(name, belief)}. But the parameters {fault} {when}. " + advice,
                _declarations(system, pair, belief),
            )


@rule(12, can_be_error=True)
def multiple_gaps(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    for pair, found in evidence.pair_gaps.items():
        if len(found.gaps) > 1:
            name, count = system.pair_name(pair), "two" if len(found.gaps) == 2 else "several"
            yield _about_pair(
                system,
                pair,
                found,
                ("multiple-gaps", "error"),
                f"The model gives {name} {count} separate gaps",
                f"The parameters give {name} {count} separate miscibility gaps "
                f"({_where(system, pair, found)}), with one liquid between them. That is an "
                "artefact of the equation, typical of large τ with a large α. Refit this pair.",
            )


@rule(31)
def unconfirmed_split(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    for pair, found in evidence.pair_gaps.items():
        belief, name = evidence.beliefs[pair], system.pair_name(pair)
        if evidence.has_data and len(found.gaps) and belief.state == "unknown":
            yield _about_pair(
                system,
                pair,
                found,
                ("unconfirmed-split", "warning"),
                f"The data do not confirm the split of {name}",
                f"The parameters split {name} ({_where(system, pair, found)}), but "
                f"{belief.reason}. Look the pair up, and declare it miscible or partially "
                "miscible.",
                _declarations(system, pair, belief),
            )


@rule(50)
def extrapolation(evidence: Evidence) -> Iterator[Finding]:
    system, diagram = evidence.system, evidence.diagram
    if not isinstance(diagram, BinaryDiagram) or not evidence.has_data:
        return
    temperatures, counts = diagram.gap_counts()
    sampled = diagram.temperatures_K
    low, high = evidence.judged_range_K
    most_inside = len(evidence.pair_gaps[0, 1].gaps)
    for beyond in (sampled[sampled <= low][::-1], sampled[sampled >= high]):
        outwards = np.array([counts[temperatures == t].sum() for t in beyond])
        # A gap is new if there are more than nearer to the data, where one may have closed.
        appears = (outwards > np.minimum.accumulate(outwards)) & (
            (outwards < 2) | (most_inside < 2)
        )
        if appears.any():
            first = float(beyond[appears.argmax()])
            farthest = float(beyond[appears][-1])
            found = PairGaps(diagram.gaps_at(farthest), farthest)
            what = "a second gap" if len(found.gaps) > 1 else "a new gap"
            yield _about_pair(
                system,
                (0, 1),
                found,
                ("extrapolation", "note"),
                f"The model has {what} outside the measured temperatures",
                f"From about {celsius(round(first - 0.15) + 0.15)} "
                f"{'down' if first < low else 'up'}wards, outside the measured temperatures, the "
                f"parameters give {what} ({_where(system, (0, 1), found)}). Do not use them there.",
            )
