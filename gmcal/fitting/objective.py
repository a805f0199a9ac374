"""What a fit minimises."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np

from gmcal.errors import InputError
from gmcal.numerics.arrays import Array
from gmcal.system import BubblePoints, Series, SolidSolubility, Solubility, System
from gmcal.system.beside import all_judged_series
from gmcal.system.kinds import SERIES, TIE_LINES
from gmcal.validation.evidence import Evidence

ObjectiveName: TypeAlias = Literal["balanced", "absolute", "relative"]

KINDS = (TIE_LINES, *SERIES)
# A fraction reported as 0 has no relative error; its deviation is divided by this instead.
_UNDETECTED = 0.01
# The balanced objective minds a fraction that is off by more than this factor, and this much.
_TOLERATED_FOLD = 2.0
_TRACE_WEIGHT = 8.0
# A fraction this small counts half: it is often printed with one digit.
_UNSURE = 3e-4
# A solubility that is 10 % off counts as a fraction that is off by 0.01.
_SATURATION_AS_FRACTION = 0.1


def _worth(series: Series) -> float:
    """What the squares of one of a ternary's rows count, beside that of one fraction."""
    if isinstance(series, SolidSolubility):
        return _SATURATION_AS_FRACTION**2
    return 1 / series.size if isinstance(series, BubblePoints) else 1.0


@dataclass(frozen=True)
class Objective:
    """Liquid-liquid data alone: the weighted mean square of the deviations.

    A binary with other kinds (`is_mixed`): the weighted sum of each kind's mean relative deviation,
    in which the series of a kind count alike. A ternary with other kinds: the weighted sum of each
    kind's mean square, since relative deviations would spoil its tie-lines.

    `shares` has the weight of one number of the tie-lines, then that of one row of each series.
    """

    name: ObjectiveName
    is_mixed: bool
    shares: tuple[float, ...]
    has_other_phases: bool = False

    @classmethod
    def of(cls, system: System, name: str | None) -> "Objective":
        name = name or system.fit_settings.objective
        if name not in (None, *get_args(ObjectiveName)):
            raise InputError(f"The objective is balanced, absolute or relative, not {name!r}.")
        name = None if name == "balanced" else name
        weights = dict.fromkeys(KINDS, 1.0) | dict(system.fit_settings.weights)
        if len(weights) > len(KINDS) or not all(0 <= w < np.inf for w in weights.values()):
            raise InputError(f"A weight is 0 or more, and is for one of {', '.join(KINDS)}.")
        numbers = sum(isotherm.measured_ends.size for isotherm in system.isotherms())
        every = all_judged_series(system)
        kinds = [TIE_LINES, *(series.kind for series in every)]
        counts = np.array([numbers, *(series.count for series in every)])
        shares = np.array([weights[kind] for kind in kinds], float) * (counts > 0)
        if not shares.any():
            raise InputError("There is nothing to fit to: add tie-lines or other measurements.")
        has_others = not all(series.is_liquid_liquid for series in every)
        is_mixed = has_others and system.size == 2
        is_mixed |= Solubility.kind in kinds and not (name or numbers)
        if is_mixed:
            shares /= np.maximum(counts, 1) * [kinds.count(kind) for kind in kinds]
        elif has_others:
            own = [counts[np.equal(kinds, kind)].sum() for kind in kinds]
            shares *= np.array([1.0, *map(_worth, every)]) / np.maximum(own, 1)
        else:
            # A saturated liquid is two fractions, as each end of a tie-line is.
            shares[1:] *= 2
        chosen: ObjectiveName = "balanced" if name is None else "absolute"
        shares /= shares @ counts
        return cls(
            "relative" if is_mixed or name == "relative" else chosen,
            is_mixed,
            tuple(shares.tolist()),
            has_others,
        )

    @property
    def description(self) -> str:
        if self.is_mixed:
            return "the weighted sum of each kind of measurement's mean relative deviation"
        what = "differences between measured and flashed compositions"
        what += ", and those of the other measurements" * self.has_other_phases
        if self.name == "balanced":
            return f"the squared {what}, raised where a small fraction is over twofold off"
        return f"the squared {self.name} {what}"

    def trace_misses(self, measured: Array, ln_model: Array, count: float) -> tuple[Array, Array]:
        """Terms whose squares add up to the share by which missed traces raise the cost, among
        `count` fractions in all; and their slopes by ln x.

        A share, not a sum, so that the balance is the same for data of any quality.
        """
        miss = ln_model - np.log(np.maximum(measured, 1e-300))
        beyond = np.sign(miss) * np.maximum(np.abs(miss) - np.log(_TOLERATED_FOLD), 0)
        weight = np.sqrt(_TRACE_WEIGHT / count) * measured / (measured + _UNSURE)
        return weight * np.arcsinh(beyond), weight * (beyond != 0) / np.hypot(1, beyond)

    def scale(self, measured: Array) -> Array:
        """What a difference from these (components, ...) mole fractions is divided by."""
        if self.name != "relative":
            return np.ones_like(measured)
        scale = np.where(measured > 0, measured, _UNDETECTED)
        if len(measured) == 2 and not self.is_mixed:
            # A binary's composition is x1 alone, as in the AAD that papers print.
            scale[1] = np.inf
        return scale

    def score(self, isotherms: Sequence[Evidence]) -> float:
        """The exact value, from global flashes, on the scale of a deviation: lower is better."""
        if not all(evidence.is_computable for evidence in isotherms):
            return np.inf
        compared = [evidence.comparison for evidence in isotherms if evidence.comparison]
        lines = [((c.matched - c.measured) / self.scale(c.measured.T).T).ravel() for c in compared]
        deviations = [np.concatenate([[], *lines])]
        for result in (result for evidence in isotherms for result in evidence.series):
            errors = result.errors if result.deviations is None else result.deviations
            if isinstance(result.series, Solubility) and self.name != "relative":
                errors = errors * result.series.x
            deviations.append(errors)
        power, raised = 1 if self.is_mixed else 2, 1.0
        total = sum(
            share * (np.abs(part) ** power).sum()
            for share, part in zip(self.shares, deviations, strict=True)
            if share
        )
        for c in compared if self.name == "balanced" and self.shares[0] else ():
            ln_model = np.log(np.maximum(c.matched, 1e-100))
            raised += (self.trace_misses(c.measured, ln_model, len(deviations[0]))[0] ** 2).sum()
        total *= raised
        return float(total ** (1 / power)) if np.isfinite(total) else np.inf
