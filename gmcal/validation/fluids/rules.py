"""The findings on an equation of state's matches. They have the codes and limits of any model."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from gmcal.equilibrium.proof import SplitProof
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.system.equilibria import Equilibrium, liquid_pressure_kPa, stated_pressure_kPa
from gmcal.validation.comparison import POOR_RMSD, WRONG_RMSD
from gmcal.validation.finding import Finding, Severity, celsius, fraction, listed, point, tie_lines
from gmcal.validation.fluids.matching import Match, rmsd_of
from gmcal.validation.traces import FOLD, LEAST_JUDGED

PLAUSIBLE_K = (-1.0, 1.0)
_NEAR = 0.03
# No fraction differs by this much between phases that lie near a critical point.
_SHORT = 0.2
_COUNTS = {2: "two", 3: "three", 4: "four"}


def conditions(temperature_K: float, pressure_kPa: float) -> str:
    return f"{celsius(temperature_K)} and {pressure_kPa:.6g} kPa"


def in_words(kinds: Sequence[str]) -> str:
    """ "two liquids and a vapour"."""
    counts = {kind: kinds.count(kind) for kind in ("liquid", "vapour") if kind in kinds}
    return listed([f"{_COUNTS[n]} {kind}s" if n > 1 else f"a {kind}" for kind, n in counts.items()])


def named(system: System, rows: Sequence[Equilibrium]) -> str:
    """ "tie-lines 1 to 3", or "row 2 of “P-x-y”"."""
    parts = []
    for place, own in groupby(rows, lambda one: one.place):
        text = tie_lines(one.row for one in own)
        if place >= len(system.tables):
            name = system.series[place - len(system.tables)].name
            text = f"{text.replace('tie-line', 'row')} of “{name}”"
        elif system.other_isotherms:
            text += f" at {celsius(system.isotherms()[place].typical_temperature_K)}"
        parts.append(text)
    return listed(parts)


def _about(one: Match, code: str, severity: Severity, title: str, message: str) -> Finding:
    given = one.measured
    return Finding(
        code,
        severity,
        title,
        message,
        tie_line=given.row if given.place == 0 else None,
        temperature_K=given.temperature_K,
        marks=given.phases[np.isfinite(given.phases[:, 0])],
    )


def _at(one: Match) -> str:
    return conditions(one.measured.temperature_K, one.measured.pressure_kPa)


def implausible_k(system: System) -> Iterator[Finding]:
    low, high = PLAUSIBLE_K
    for pair in system.all_pairs:
        k = system.model.tau(*pair, system.judged_range_K)
        if not low <= k.min() <= k.max() <= high:
            yield Finding(
                "implausible-parameters",
                "error",
                "No real fluid has these parameters",
                f"The k of {system.pair_name(pair)} reaches {k[np.abs(k).argmax()]:.3g}, and real "
                f"pairs lie between {low:g} and {high:g}. Look for a misprint or a percentage.",
                pair=pair,
            )


def on_matches(system: System, matches: Sequence[Match]) -> Iterator[Finding]:
    sound = [one for one in matches if one.converged]
    for rule in (_missing_phase, _metastable, _boiling, _condensed, _misfit, _missed_trace):
        yield from rule(system, sound)


def _missing_phase(system: System, matches: Sequence[Match]) -> Iterator[Finding]:
    lacking = [one for one in matches if one.lacks_a_phase and not _is_falsely_near(one)]

    def is_near_critical(one: Match) -> bool:
        x = one.measured.phases
        closest = np.abs(x - np.roll(x, 1, axis=0)).max(axis=1).min()
        # A liquid whose vapour was not analysed gives no length to judge by.
        return not closest > _SHORT and len(lacking) <= len(matches) / 2

    for is_excused in (False, True):
        if own := [one for one in lacking if is_near_critical(one) == is_excused]:
            first, rows = own[0], named(system, [one.measured for one in own])
            advice = "Check the parameters and the pressure, or refit."
            if is_excused:
                advice = "They may lie near a critical point, which a cubic seldom places well."
            yield _about(
                first,
                "no-split",
                "warning" if is_excused else "error",
                f"The model has too few phases for {rows}",
                f"The model has no equilibrium like that of {rows}. At {_at(first)}, "
                f"{in_words(first.measured.kinds)} were measured, and it gives "
                f"{in_words(first.kinds)}. {advice}",
            )


def _is_falsely_near(one: Match) -> bool:
    def miss(x: Array) -> float:
        return float(np.nanmax(np.abs(x - one.measured.phases)))

    return one.metastable is not None and miss(one.metastable) <= _NEAR < miss(one.matched) / 2


def _metastable(system: System, matches: Sequence[Match]) -> Iterator[Finding]:
    if false := list(filter(_is_falsely_near, matches)):
        worst = max(false, key=lambda one: one.deviation)
        rows = named(system, [one.measured for one in false])
        yield _about(
            worst,
            "metastable-tie-line",
            "error",
            f"The model's match for {rows} is metastable",
            f"Beside {rows} the model has phases with equal fugacities, but they are not its "
            f"equilibrium. At {_at(worst)} a flash finds {in_words(worst.kinds)}: "
            f"{listed(list(map(point, worst.phases)))}. Refit with a stability test.",
        )


def _boiling(system: System, matches: Sequence[Match]) -> Iterator[Finding]:
    """A dense gas is often reported as a liquid, so this alone is no error."""
    boiled = [
        one
        for one in matches
        if one.metastable is not None and "vapour" in one.kinds
        if "vapour" not in one.measured.kinds and one.deviation > POOR_RMSD
    ]
    if boiled:
        rows = named(system, [one.measured for one in boiled])
        yield _about(
            boiled[0],
            "boils",
            "warning",
            f"The model boils {rows}",
            f"Two liquids were measured for {rows}, but at {_at(boiled[0])} the model has a "
            "vapour. If the pressure was higher, give it.",
        )


def _condensed(system: System, matches: Sequence[Match]) -> Iterator[Finding]:
    dense = [
        one
        for one in matches
        if "vapour" in one.measured.kinds and "vapour" not in one.kinds and not one.lacks_a_phase
    ]
    if dense:
        rows = named(system, [one.measured for one in dense])
        yield _about(
            dense[0],
            "dense-vapour",
            "note",
            f"The model's vapour is a liquid for {rows}",
            f"For {rows}, the phase that matches the measured vapour is as dense as a liquid. "
            "Near a critical point that is only a name. Elsewhere the model's split may be false.",
        )


def _misfit(system: System, matches: Sequence[Match]) -> Iterator[Finding]:
    """The tie-lines together, and each series."""
    last = len(system.tables) - 1
    for place, members in groupby(matches, lambda one: max(one.measured.place, last)):
        own = list(members)
        if (rmsd := rmsd_of(own)) > POOR_RMSD:
            worst = max(own, key=lambda one: one.deviation)
            what = "the tie-lines" if place == last else f"“{system.series[place - last - 1].name}”"
            counted = ", with 2 % in pressure counted as 0.01" * worst.measured.is_at_free_pressure
            title = (
                f"The model misses {what}" if rmsd > WRONG_RMSD else f"The fit of {what} is poor"
            )
            yield _about(
                worst,
                "poor-fit",
                "error" if rmsd > WRONG_RMSD else "warning",
                f"{title}, with an RMSD of {rmsd:.3f}",
                f"The model's phases miss those of {what} by {rmsd:.4f} in mole fraction (RMSD"
                f"{counted}; over {POOR_RMSD} is poor, and over {WRONG_RMSD} wrong), and "
                f"{named(system, [worst.measured])} by most, {worst.deviation:.3f}. Check the "
                "data, their pressures and the critical constants, or refit.",
            )


def _missed_trace(system: System, matches: Sequence[Match]) -> Iterator[Finding]:
    """As for any model, a fraction too small to be sure of does not change the verdict. But gases
    dissolve by no more, so here it is noted."""
    for component in range(system.size):
        places: dict[tuple[bool, str], list[tuple[float, float, float, Match]]] = {}
        for one in (one for one in matches if not one.lacks_a_phase):
            given = one.measured
            for kind, x, model in zip(given.kinds, given.phases, one.matched, strict=True):
                if x[component] > 0:
                    is_sure = x[component] >= LEAST_JUDGED or np.isnan(given.phases).any()
                    fold = float(np.exp(abs(np.log(max(model[component], 1e-300) / x[component]))))
                    rich = f"the liquid that is rich in {system.name_of(int(x.argmax()))}"
                    place = bool(is_sure), "the vapour" if kind == "vapour" else rich
                    places.setdefault(place, []).append((fold, x[component], model[component], one))
        missed = [
            (is_sure, *sorted(rows, key=lambda row: row[0])[(len(rows) - 1) // 2], where)
            for (is_sure, where), rows in places.items()
        ]
        if missed := [row for row in missed if row[1] >= FOLD]:
            is_sure, fold, measured, model, one, where = max(missed, key=lambda row: row[:2])
            name = system.name_of(component)
            times = f"{fold:,.0f}" if 10 <= fold < 1e6 else f"{fold:.2g}"
            yield _about(
                one,
                "missed-trace",
                "warning" if is_sure else "note",
                f"The model has the solubility of {name} {times} times off",
                f"In {where}, the model's fraction of {name} is off by a factor of {times} in the "
                f"median (the limit is {FOLD:g}). In {named(system, [one.measured])} it is "
                f"{fraction(model)}, against {fraction(measured)} measured. The RMSD cannot see "
                "this. One k seldom gives both solubilities of a pair, least of all with water.",
            )


def limits(
    system: System, matches: Sequence[Match], proofs: Sequence[SplitProof | None]
) -> Iterator[Finding]:
    """What the calculation could not do."""
    pairs = list(zip(matches, proofs, strict=True))
    if failed := [one.measured for one, proof in pairs if proof is None or proof.is_refuted]:
        yield Finding(
            "not-converged",
            "warning",
            "Part of the calculation did not converge",
            f"The flash of {named(system, failed)} did not converge, so the absence of other "
            "findings is no assurance.",
        )
    unproved: dict[str, list[Equilibrium]] = {}
    for one, proof in pairs:
        if proof and not (proof.holds or proof.is_refuted):
            unproved.setdefault(proof.reason, []).append(one.measured)
    for reason, rows in unproved.items():
        yield Finding(
            "not-proved",
            "note",
            f"Stability is not proved for {named(system, rows)}",
            f"A search found nothing below the model's plane for {named(system, rows)}, but the "
            f"split is not proved, because {reason}.",
        )


def left_aside(system: System, matches: Sequence[Match]) -> Iterator[Finding]:
    judged = {one.measured.place - len(system.tables) for one in matches}
    aside = [f"“{one.name}”" for place, one in enumerate(system.series) if place not in judged]
    aside += [f"the solid “{solid.name}”" for solid in system.solids]
    if aside:
        yield Finding(
            "not-judged",
            "warning",
            f"{system.model.name} was not compared with all of the data",
            f"{system.model.name} is judged by tie-lines, bubble points and solubilities of "
            f"liquids. It was not compared with {listed(aside)}; an activity model would be.",
        )
    lacks = any(not (r.pressure_kPa or r.vapour) for table in system.tables for r in table.rows)
    lacks |= any(one.measured.kind == "solubility" for one in matches)
    taken = liquid_pressure_kPa(system)
    is_raised = taken > stated_pressure_kPa(system)
    if lacks and (is_raised or system.pressure_atm is None):
        why = ", so that they cannot boil" * is_raised
        yield Finding(
            "no-pressure",
            "note",
            "Some measurements have no pressure",
            f"The liquids that have no pressure of their own were taken to be at {taken:.5g} kPa"
            f"{why}. Give another pressure in System if you know it.",
        )
