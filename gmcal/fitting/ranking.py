"""Several models' fits of one system, and which of them to recommend."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from gmcal.fitting.leaving_out import LeftOut
from gmcal.system import System
from gmcal.validation.finding import listed
from gmcal.validation.report import Verdict, strict

# A model is clearly beaten by one whose error is smaller by this factor, by this much, which is
# about how well a mole fraction is measured, and by a standard error of the difference.
_CLEARLY, _MEASURABLE = 1.25, 0.001
# With nothing to leave out, the fit's own deviation must be smaller by this factor.
_CLEARLY_UNTESTED = 2.0


@dataclass(frozen=True, eq=False)
class Entry:
    """One model's fit. `free` counts the parameters that it fitted, and `deviation` is the value of
    its objective. `left_out` is None if the data are too few, and `numbers` is how many independent
    ones they hold."""

    name: str
    system: System
    verdict: Verdict
    reason: str
    rmsd: float | None
    deviation: float
    free: int
    left_out: LeftOut | None
    numbers: int

    @property
    def can_fit_anything(self) -> bool:
        """Then its fit is no evidence, and there is no other."""
        return self.left_out is None and self.free >= self.numbers

    @property
    def error(self) -> float:
        """What models are compared by."""
        return self.left_out.error if self.left_out else self.deviation

    def beats(self, other: "Entry") -> bool:
        if "incoherent" in (self.verdict, other.verdict):
            return self.verdict != "incoherent"
        if self.can_fit_anything and self.free > other.free:
            return False
        if (self.verdict, other.verdict) == ("doubtful", "coherent"):
            # More freedom makes more false regions, and a closer fit does not pay for one.
            return False
        if (self.verdict, other.verdict) == ("coherent", "doubtful") and self.error <= other.error:
            return True
        factor = _CLEARLY if self.left_out and other.left_out else _CLEARLY_UNTESTED
        if not max(factor * self.error, self.error + _MEASURABLE) < other.error:
            return False
        if not (self.left_out and other.left_out and math.isfinite(other.error)):
            return True
        gains = other.left_out.misses - self.left_out.misses
        return bool(gains.mean() > gains.std() / np.sqrt(max(len(gains) - 1, 1)))


@dataclass(frozen=True, eq=False)
class Ranking:
    """`entries` has the simplest first. `skipped` and `failed` give the reason for each model that
    does not apply or gave no fit, and `pending` names those that are still being fitted."""

    entries: tuple[Entry, ...]
    skipped: dict[str, str]
    failed: dict[str, str]
    pending: tuple[str, ...] = ()

    def beaten_by(self, entry: Entry) -> list[Entry]:
        return [other for other in self.entries if other.beats(entry)]

    @property
    def recommended(self) -> Entry | None:
        """Of equally simple ones, a coherent one, and then the most usual that predicts about as
        well as any."""

        def standing_of(entry: Entry) -> tuple[int, bool]:
            return entry.free, entry.verdict != "coherent"

        unbeaten = [e for e in self.entries if e.verdict != "incoherent" and not self.beaten_by(e)]
        simplest = [e for e in unbeaten if standing_of(e) == min(map(standing_of, unbeaten))]
        least = min((entry.error for entry in simplest), default=0.0)
        return next((entry for entry in simplest if entry.error <= _CLEARLY * least), None)

    @property
    def advice(self) -> str:
        best = self.recommended
        if best is None:
            if not self.entries:
                return "No model could be fitted."
            return "No model gave a set without errors. Check the data and the declared pairs."
        text = f"{best.name} is the simplest model that no other clearly beats."
        if rivals := [e.name for e in self.entries if e.free < best.free]:
            text += f" Simpler, but beaten: {listed(rivals)}."
        if best.left_out is None:
            text += " The data are too few to leave any out, so the fits alone were compared."
        if best.verdict == "doubtful":
            text += f" Its set is doubtful. {best.reason}"
        return text

    def remark(self, entry: Entry) -> str:
        best = self.recommended
        if entry is best and not self.pending:
            return "recommended"
        if entry.verdict == "incoherent":
            return "has errors"
        if better := self.beaten_by(entry):
            return f"beaten by {min(better, key=lambda e: (e.free, e.error)).name}"
        if self.pending or best is None:
            return ""
        if (entry.verdict, best.verdict) == ("doubtful", "coherent"):
            return "has warnings"
        if entry.can_fit_anything and entry.free > best.free:
            return "too many parameters for these data"
        return f"not clearly {'better' if entry.error < best.error else 'worse'}"

    def to_dict(self) -> dict[str, Any]:
        best = self.recommended
        rows = [
            {
                "name": entry.name,
                "model": entry.system.model.name,
                "convention": entry.system.model.in_unit("K").convention,
                "verdict": entry.verdict,
                "reason": entry.reason,
                "rmsd": entry.rmsd,
                "deviation": entry.deviation,
                "free_parameters": entry.free,
                "left_out_rmsd": entry.left_out and entry.left_out.rmsd,
                "left_out_error": entry.left_out and entry.left_out.error,
                "beaten_by": [other.name for other in self.beaten_by(entry)],
                "parameters": entry.system.model.values,
                "warnings": entry.system.fit_warnings,
            }
            for entry in self.entries
        ]
        found = {"recommended": best and best.name, "advice": self.advice, "models": rows}
        return dict(strict(found | {"skipped": self.skipped, "failed": self.failed}))
