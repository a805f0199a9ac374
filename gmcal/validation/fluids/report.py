"""An equation of state's report."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gmcal.equilibrium.proof import SplitProof
from gmcal.validation.fluids.matching import Match, rmsd_of
from gmcal.validation.report import Report, TieLineResult, strict


@dataclass(frozen=True, eq=False)
class FluidReport(Report):
    """`matches` and `proofs` cover every measured equilibrium, the tie-lines among them. A
    tie-line's vapour counts in its deviation, and is the third row of its `model`."""

    matches: tuple[Match, ...] = ()
    proofs: tuple[SplitProof | None, ...] = ()

    @property
    def proved_count(self) -> int:
        return sum(bool(proof and proof.holds) for proof in self.proofs)

    @property
    def reason(self) -> str:
        if self.verdict != "coherent" or not self.matches:
            return super().reason
        proved = " and are proved stable" * (self.proved_count == len(self.matches))
        rmsd = rmsd_of(self.matches)
        return f"The model's phases match the measured ones (RMSD {rmsd:.2g}){proved}."

    def to_dict(self) -> dict[str, Any]:
        rows = [
            {
                "temperature_K": one.measured.temperature_K,
                "pressure_kPa": one.measured.pressure_kPa,
                "kinds": one.measured.kinds,
                "measured": one.measured.phases,
                "model": one.matched,
                "model_pressure_kPa": one.pressure_kPa,
                "deviation": one.deviation,
                "proved": bool(proof and proof.holds),
            }
            for one, proof in zip(self.matches, self.proofs, strict=True)
        ]
        total = sum((one.misses**2).sum() for one in self.matches) if rows else None
        return super().to_dict() | dict(strict({"equilibria": rows, "sum_of_squares": total}))


def as_tie_line(one: Match, proof: SplitProof | None) -> TieLineResult:
    given = one.measured
    if not one.converged:
        return TieLineResult(given.phases[:2], given.temperature_K, np.zeros((0, len(one.feed))))
    others = one.phases[np.abs(one.phases[:, None] - one.matched).max(axis=2).min(axis=1) > 0]
    model = one.phases if len(one.phases) == 1 else np.vstack([one.matched, others])
    return TieLineResult(
        given.phases[:2],
        given.temperature_K,
        model,
        one.deviation,
        proof,
        phase_count=len(given.phases),
        phase_word="phase",
    )
