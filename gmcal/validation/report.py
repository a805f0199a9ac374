"""The result of `check`, and its JSON."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from gmcal.equilibrium.binary import BinaryDiagram
from gmcal.equilibrium.proof import SplitProof
from gmcal.equilibrium.ternary import TernaryDiagram
from gmcal.numerics.arrays import Array
from gmcal.system import (
    BubblePoints,
    CriticalTemperatures,
    Miscibility,
    Pair,
    System,
    mole_to_mass,
    pair_key,
)
from gmcal.validation.beliefs import Belief
from gmcal.validation.finding import Finding, Severity, listed, missing_masses, missing_sizes
from gmcal.validation.sections import Dip, PlaneDip
from gmcal.validation.series import SeriesResult
from gmcal.validation.type_range import TypeRange

Verdict: TypeAlias = Literal["coherent", "doubtful", "incoherent", "unchecked"]


def verdict_of(system: System, findings: Sequence[Finding]) -> Verdict:
    severities = {finding.severity for finding in findings}
    if "error" in severities:
        return "incoherent"
    if not (system.has_data or system.pairs):
        return "unchecked"
    return "doubtful" if "warning" in severities else "coherent"


def gravest_first(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda finding: get_args(Severity).index(finding.severity)))


def strict(value: Any) -> Any:
    """Plain Python values for JSON, with None for a number that is not finite."""
    if isinstance(value, dict):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return strict(value.tolist())
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value


@dataclass(frozen=True, eq=False)
class TieLineResult:
    """A measured tie-line against the model.

    `model` has a row for each of the model's liquids, the matches of the two measured ends first;
    it is empty where none could be computed. `deviation` is this tie-line's own RMSD.
    """

    measured: Array
    temperature_K: float
    model: Array
    deviation: float | None = None
    proof: SplitProof | None = None
    cut: Dip | None = None
    calculated_cut: Dip | None = None
    plane: PlaneDip | None = None
    # How many phases the model should have here, and what they are called.
    phase_count: int = 2
    phase_word: str = "liquid"

    @property
    def proved(self) -> bool:
        """The liquids of `model` are proved to be the equilibrium of the measured midpoint."""
        return self.proof is not None and self.proof.holds

    def to_dict(self) -> dict[str, Any]:
        def sums(dip: Dip | None) -> dict[str, float | None]:
            return {"sum": dip.sum if dip else None, "largest": dip.largest if dip else None}

        return {
            "measured": self.measured,
            "temperature_K": self.temperature_K,
            "model": self.model,
            "deviation": self.deviation,
            "proved": self.proved,
            "cut": sums(self.cut),
            "calculated_cut": self.calculated_cut and sums(self.calculated_cut),
            "plane": sums(self.plane),
        }


@dataclass(frozen=True, eq=False)
class Report:
    """`findings` has the gravest first. `verdict`, `findings` and `rmsd` cover every isotherm;
    `tie_lines`, `diagram`, `gaps` and `beliefs` are those of the main one, and `other_isotherms`
    the rest.

    `diagram` is None for four components, and where the parameters are missing or overflow.
    """

    system: System
    verdict: Verdict
    findings: tuple[Finding, ...]
    rmsd: float | None
    tie_lines: tuple[TieLineResult, ...]
    diagram: TernaryDiagram | BinaryDiagram | None
    gaps: dict[Pair, Array]
    beliefs: dict[Pair, Belief]
    lookup: bool
    series: tuple[SeriesResult, ...] = ()
    other_isotherms: tuple["Report", ...] = ()
    type_range: TypeRange | None = None

    def modelled(self, pair: Pair) -> Miscibility:
        """What the parameters give."""
        if pair not in self.gaps:
            return "unknown"
        return "partially miscible" if len(self.gaps[pair]) else "miscible"

    @property
    def assumed(self) -> list[Pair]:
        """The pairs of which nothing firm is known at some isotherm, so the model is trusted."""
        parts = (self, *self.other_isotherms)
        return [
            pair
            for pair in self.gaps
            if any(part.beliefs[pair].severity == "note" for part in parts)
            and self.beliefs[pair].origin != "solid"
        ]

    @property
    def reason(self) -> str:
        """The main reason for the verdict, in one sentence."""
        if self.system.awaits_molar_masses:
            return missing_masses(self.system)
        if self.system.model.unsized and not self.system.model.is_blank:
            return missing_sizes(self.system)
        if not self.system.has_parameters:
            return "There are no parameters yet: type them in, or fit them to the data."
        if self.verdict == "unchecked":
            doubts = [finding.title for finding in self.findings if finding.severity == "warning"]
            lack = "There are no measurements and no declared pairs to check against"
            return (
                ". ".join([*["This is a prediction"] * self.system.is_predicted, lack, *doubts[:1]])
                + "."
            )
        if self.verdict != "coherent":
            others = sum(finding.severity != "note" for finding in self.findings) - 1
            more = "is 1 more finding" if others == 1 else f"are {others} more findings"
            return self.findings[0].title + (f", and there {more}." if others else ".")
        claim = f"The model agrees with all that is given{self._series_error}"
        if self.rmsd is not None:
            proved = all(line.proved for line in self.all_tie_lines)
            claim = f"The tie-lines match (RMSD {self.rmsd:.2g}){' and are proved stable' * proved}"
        if self.assumed:
            return f"{claim}. It is assumed that {self._assumption}."
        return f"{claim}, and each pair mixes or splits as it is believed to."

    @property
    def _series_error(self) -> str:
        errors = [
            error
            for result in self.all_series.values()
            if not isinstance(result.series, CriticalTemperatures)
            if (error := result.mean_error_percent) is not None
        ]
        what = "errors up to" if errors[1:] else "error"
        return f" (mean {what} {round(max(errors), 1):g} %)" if errors else ""

    @property
    def _assumption(self) -> str:
        parts = []
        for verb, state in (("mix", "miscible"), ("split", "partially miscible")):
            if names := [
                self.system.pair_name(p) for p in self.assumed if self.modelled(p) == state
            ]:
                parts.append(f"{listed(names)} {verb}")
        return ", and that ".join(parts)

    @property
    def all_tie_lines(self) -> list[TieLineResult]:
        return [line for part in (self, *self.other_isotherms) for line in part.tie_lines]

    @property
    def all_series(self) -> dict[str, SeriesResult]:
        """Of every isotherm, by name. A name that two share gets their kind, then a number."""
        results = [result for part in (self, *self.other_isotherms) for result in part.series]
        names, named = [result.series.name for result in results], dict[str, SeriesResult]()
        for result in results:
            name = result.series.name
            if names.count(name) > 1:
                name = f"{name} ({result.series.kind})"
            named[f"{name} {len(named) + 1}" if name in named else name] = result
        return named

    @property
    def mean_error_percent(self) -> dict[str, float | None]:
        return {name: result.mean_error_percent for name, result in self.all_series.items()}

    def totals(self, test: Literal["cut", "calculated_cut", "plane"]) -> tuple[float, float] | None:
        """The sum and the largest of a test over all the tie-lines that have it."""
        dips: list[Dip] = [getattr(line, test) for line in self.tie_lines if getattr(line, test)]
        return (
            (sum(d.sum for d in dips), float(np.min([d.largest for d in dips]))) if dips else None
        )

    def with_model_tie_lines(self) -> System:
        """The system with the model's tie-lines in place of the calculated ones."""
        masses = self.system.molar_masses or ()
        return self.system.with_rows(
            row.with_calculated(
                [
                    mole_to_mass(x, masses) if row.by_mass else tuple(x)
                    for x in new.model[:2].tolist()
                ]
                * (len(new.model) > 1)
            )
            for row, new in zip(self.system.tables[0].rows, self.tie_lines, strict=True)
        )

    def to_dict(self) -> dict[str, Any]:
        system = self.system
        result: dict[str, Any] = {
            "file": system.path,
            "kind": system.kind,
            "model": system.model.name,
            "components": [system.name_of(index) for index in range(system.size)],
            "verdict": self.verdict,
            "findings": [finding.to_dict() for finding in self.findings],
            "assumptions": system.assumptions,
            "rmsd": self.rmsd,
            "tie_lines": [line.to_dict() for line in self.all_tie_lines],
            "pairs": {
                pair_key(pair): {"state": b.state, "from": b.reason, "model": self.modelled(pair)}
                for pair, b in self.beliefs.items()
            },
        }
        if system.size > 2:
            result["gaps"] = {pair_key(pair): self.gaps.get(pair, []) for pair in system.all_pairs}
            kept = self.type_range
            result["type_range_K"] = kept and [kept.low.temperature_K, kept.high.temperature_K]
        if system.size == 3:
            result |= {"type": None, "plait_points": [], "three_phase": []}
        if system.size == 2:
            result |= {"critical_points": [], "closed_loop": False}
        if isinstance(self.diagram, TernaryDiagram):
            result["type"], result["three_phase"] = self.diagram.type, self.diagram.three_phase
            result["plait_points"] = [asdict(point) for point in self.diagram.plait_points]
        if isinstance(self.diagram, BinaryDiagram):
            melting = self.diagram.with_solids
            stable = melting.stable_liquids if melting else self.diagram
            result["critical_points"] = [asdict(point) for point in stable.critical_points]
            result["closed_loop"] = stable.closed_loop
            if melting:
                result["invariants"] = [asdict(point) for point in melting.invariants]
        if system.series or self.all_series:
            result["mean_error_percent"] = self.mean_error_percent
        if boiling := {
            name: one.boiling_errors
            for name, one in self.all_series.items()
            if isinstance(one.series, BubblePoints)
        }:
            result["bubble_point_errors"] = boiling
        if system.solids:
            result["solids"] = [asdict(solid) for solid in system.solids]
        return dict(strict(result))
