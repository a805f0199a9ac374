"""The result of a fit, and its JSON."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gmcal.fitting.objective import Objective
from gmcal.fitting.plan import PairPlan
from gmcal.system import Pair, Solubility, System, pair_key
from gmcal.system.notes import FIRST_FIT, ParameterNote
from gmcal.validation.report import Report, strict


@dataclass(frozen=True)
class FitProgress:
    """`system` has the best parameters so far, not yet checked, when there are new ones."""

    fraction: float
    stage: str
    system: System | None = None
    rmsd: float | None = None


@dataclass(frozen=True)
class Alternative:
    """Another optimum with no error finding, which fits about as well.

    `difference` says which pairs it treats otherwise, if it has another shape.
    """

    system: System
    rmsd: float | None
    difference: str = ""


@dataclass(frozen=True, eq=False)
class Fit:
    """`report` is `check` of the fitted `system`, and `before` that of the given parameters.

    `coherent` is False if no set without an error finding was found; `system` is then the best
    there is. `standard_errors` has the free parameters, with None for one left undetermined.
    """

    system: System
    report: Report
    before: Report | None
    objective: Objective
    pairs: dict[Pair, PairPlan]
    standard_errors: dict[str, float | None]
    warnings: tuple[str, ...]
    alternatives: tuple[Alternative, ...]

    @property
    def coherent(self) -> bool:
        return self.report.verdict != "incoherent"

    @property
    def assumed(self) -> tuple[str, ...]:
        """A sentence for each pair."""
        return tuple(plan.sentence(self.system.pair_name(p)) for p, plan in self.pairs.items())

    @property
    def aad_percent(self) -> float | None:
        return aad_percent(self.report)

    def to_dict(self) -> dict[str, Any]:
        rmsd = self.report.rmsd
        added: dict[str, Any] = {
            "parameters": self.system.model.values,
            "convention": self.system.model.in_unit("K").convention,
            "assumed": {pair_key(pair): plan.held for pair, plan in self.pairs.items()},
            "objective": self.objective.name,
            "sigma": None if rmsd is None else 100 * rmsd,
            "before": self.before and {"verdict": self.before.verdict, "rmsd": self.before.rmsd},
            "standard_errors": self.standard_errors,
            "warnings": self.warnings,
            "alternatives": [
                {
                    "parameters": other.system.model.values,
                    "rmsd": other.rmsd,
                    "difference": other.difference,
                }
                for other in self.alternatives
            ],
        }
        if self.system.size == 2:
            added["aad_percent"] = self.aad_percent
        return self.report.to_dict() | dict(strict(added))


def recording_refit(fitted: System, given: System, before: Report | None) -> System:
    """So that a paper's citation is not taken to vouch for numbers that it never printed."""
    if not given.source:
        return fitted
    earlier = [note.text for note in given.notes if note.kind == "refit"]
    text = FIRST_FIT
    if before is not None:
        text = f"gmcal fitted these parameters in place of a set that was {before.verdict}."
    refit = ParameterNote("refit", (*earlier, text)[0], fitted.model.fingerprint())
    return fitted.replace(notes=(*fitted.notes, refit))


def aad_percent(report: Report) -> float | None:
    """A binary's mean of |Δx1|/x1 over every saturated liquid, as the literature prints it."""
    if report.system.size != 2:
        return None
    compared = [
        (line.measured[:, 0], np.resize(line.model[:2, 0], 2))
        for line in report.tie_lines
        if len(line.model)
    ]
    for result in report.series:
        if isinstance(result.series, Solubility):
            both = np.array([result.series.x, result.model])
            measured, model = 1 - both if result.series.solute else both
            compared.append((measured, np.nan_to_num(model)))
    errors = np.concatenate([[], *(np.abs(b - a)[a > 0] / a[a > 0] for a, b in compared)])
    return float(100 * errors.mean()) if errors.size else None
