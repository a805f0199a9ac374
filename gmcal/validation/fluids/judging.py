"""The findings on an equation of state, and its report."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gmcal.system import System
from gmcal.system.equilibria import equilibria
from gmcal.validation.finding import Finding
from gmcal.validation.fluids import rules
from gmcal.validation.fluids.evidence import PairEvidence, proofs_of, series_result
from gmcal.validation.fluids.matching import Match, match, rmsd_of
from gmcal.validation.fluids.report import FluidReport, as_tie_line
from gmcal.validation.report import gravest_first, verdict_of
from gmcal.validation.rules import chemicals, inputs, pairs, use

_OF_EACH_ISOTHERM = (
    pairs.false_split,
    pairs.missing_split,
    pairs.multiple_gaps,
    chemicals.suspect_labels,
    pairs.unconfirmed_split,
    inputs.suspect_input,
)
_OF_THE_WHOLE = (
    use.borrowed_parameters,
    use.fit_warnings,
    chemicals.doubtful_name,
    chemicals.unusual_constant,
    chemicals.unreadable_library,
)


def faults(
    system: System, isotherms: Sequence[PairEvidence], matches: Sequence[Match]
) -> list[Finding]:
    """The findings that need no proof, among which are all the errors."""
    shared = {f.message: f for part in isotherms for rule in _OF_EACH_ISOTHERM for f in rule(part)}
    of_pairs = [
        # A remedy that was made for one isotherm alone would drop the others.
        replace(f, view="diagram", remedies=f.remedies * (len(isotherms) == 1))
        for f in shared.values()
    ]
    return [*rules.implausible_k(system), *of_pairs, *rules.on_matches(system, matches)]


def check_fluid(system: System, lookup: bool) -> FluidReport:
    isotherms = [PairEvidence(part, lookup) for part in system.isotherms()]
    matches = match(system.model, equilibria(system))
    proofs, whole = proofs_of(system, matches), PairEvidence(system, lookup)
    findings = gravest_first(
        [
            *faults(system, isotherms, matches),
            *rules.limits(system, matches, proofs),
            *rules.left_aside(system, matches),
            *(finding for rule in _OF_THE_WHOLE for finding in rule(whole)),
        ]
    )
    verdict = verdict_of(system, findings)

    def part(place: int, evidence: PairEvidence) -> FluidReport:
        rows = [k for k, one in enumerate(matches) if one.measured.place == place]
        lines = tuple(as_tie_line(matches[k], proofs[k]) for k in rows)
        gaps = {pair: found.gaps for pair, found in evidence.pair_gaps.items()}
        rmsd = _rmsd([matches[k] for k in rows])
        return FluidReport(
            evidence.system, verdict, findings, rmsd, lines, None, gaps, evidence.beliefs, lookup
        )

    main, *others = (part(*each) for each in enumerate(isotherms))
    series = tuple(
        series_result(system, one, [m for m in matches if m.measured.place == place])
        for place, one in enumerate(system.series, len(isotherms))
    )
    return replace(
        main,
        system=system,
        rmsd=_rmsd([one for one in matches if one.measured.is_tie_line]),
        series=series,
        other_isotherms=tuple(others),
        matches=tuple(matches),
        proofs=tuple(proofs),
    )


def _rmsd(matches: Sequence[Match]) -> float | None:
    return rmsd if matches and np.isfinite(rmsd := rmsd_of(matches)) else None
