"""An extraction worked out and put in words, for its figure and its stream table."""

import threading
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from gmcal.equilibrium.cascade import extract
from gmcal.equilibrium.extraction import (
    Design,
    Infeasible,
    Stages,
    product,
    recovery,
    splitting,
)
from gmcal.equilibrium.least_solvent import Least, least_solvent
from gmcal.equilibrium.ternary import TernaryDiagram
from gmcal.errors import ConvergenceError
from gmcal.numerics.arrays import Array, quietly
from gmcal.system import System
from gmcal.views.catalogue.distribution import extraction_roles
from gmcal.views.study import diagram_of, study
from gmcal.views.view import NothingToDraw
from gmcal.views.with_solids import stream_notes
from gmcal.views.words import NOT_CONVERGED, NOT_FINITE

# Flows are shown for this many moles of feed.
BASIS = 100
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
# The figure and the table ask at the same moment, and the second should find the first's answer.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True, eq=False)
class Stream:
    name: str
    flows: Array
    recovery: float | None = None


@dataclass(frozen=True, eq=False)
class Outcome:
    """`problems` says why `stages` or `least` is missing, why the target is missed, or
    that a solid would form."""

    design: Design
    stages: Stages | None
    least: Least | None
    problems: tuple[str, ...]

    @property
    def heading(self) -> str:
        design = self.design
        stages = f"{design.count} {design.scheme}-current stages"
        return f"{stages if design.count > 1 else 'One stage'}, S/F = {design.ratio:.4g} by mole"

    @property
    def result(self) -> str:
        if self.stages is None:
            return ""
        left = self.design.solvent_free(self.stages.raffinates[-1])
        share = 100 * recovery(self.design, self.stages)[-1]
        return f"raffinate {left:.3g} (solvent-free), {share:.1f} % recovered"

    @property
    def limit(self) -> str:
        if self.least is None:
            return ""
        endless = " (∞ stages)" * (self.design.scheme == "counter")
        return f"Least S/F = {self.least.ratio:.3g} to reach {self.design.target:.4g}{endless}"

    def streams(self) -> list[Stream]:
        """What enters, what leaves, and then what passes between the stages."""
        design, stages = self.design, self.stages
        given = [Stream("F", design.feed_x), Stream("S", design.ratio * design.solvent_x)]
        if stages is None:
            return given
        shares = recovery(design, stages).tolist()
        raffinates = [
            Stream(numbered("R", k), n, shares[k]) for k, n in enumerate(stages.raffinates)
        ]
        extracts = [Stream(numbered("E", k), n) for k, n in enumerate(stages.extracts)]
        if design.scheme == "cross" and design.count > 1:
            extracts.insert(0, Stream("ΣE", product(design, stages)))
        return [*given, raffinates[-1], extracts[0], *raffinates[:-1], *extracts[1:]]


def numbered(letter: str, index: int) -> str:
    return letter + str(index + 1).translate(_LOWERED)


def outcome_of(system: System, design: Design | None) -> Outcome:
    """With no design, that of a suggested one."""
    with _ONE_AT_A_TIME:
        diagram = diagram_of(system)
        if not isinstance(diagram, TernaryDiagram):
            raise NothingToDraw(NOT_FINITE)
        if not diagram.regions:
            found = "no two liquids without a solid" if system.solids else "one liquid everywhere"
            raise NothingToDraw(
                f"The model gives {found}, so nothing can be extracted."
                if diagram.converged
                else NOT_CONVERGED
            )
        outcome = _outcome(system, design) if design else _suggested(system, diagram)
        solids = stream_notes(system, [(one.name, one.flows) for one in outcome.streams()])
        return replace(outcome, problems=(*outcome.problems, *solids))


@lru_cache(maxsize=8)
def _least(system: System, design: Design) -> Least | str:
    try:
        return least_solvent(study(system).isothermal, design)
    except (Infeasible, ConvergenceError) as error:
        return str(error)


def _least_for(system: System, design: Design) -> Least | str:
    """Without what has no bearing on it, so that it is not searched for again."""
    stages = 1 if design.scheme == "counter" else design.count
    return _least(system, replace(design, ratio=1.0, stages=stages))


@lru_cache(maxsize=8)
@quietly
def _outcome(system: System, design: Design) -> Outcome:
    stages, problems = None, []
    try:
        stages = extract(study(system).isothermal, design)
    except (Infeasible, ConvergenceError) as error:
        problems.append(str(error))
    least = _least_for(system, design)
    is_met = stages is not None and design.solvent_free(stages.raffinates[-1]) <= design.target
    # Stages that cross from one region to another can do what those of no one region can.
    bound = least.ratio if isinstance(least, Least) else np.inf
    if is_met and design.target < design.in_feed and design.ratio < 0.999 * bound:
        least = "The least solvent could not be found for these stages."
    if isinstance(least, str):
        return Outcome(design, stages, None, (*problems, least))
    if stages is not None and not is_met:
        problems.append(f"The wanted raffinate is not reached: {_shortfall(design, least)}")
    return Outcome(design, stages, least, tuple(problems))


def _shortfall(design: Design, least: Least) -> str:
    if design.ratio >= least.ratio:
        return "try more stages." if design.scheme == "counter" else "try nearer the least solvent."
    if least.pinch is not None:
        return "with so little solvent the cascade pinches, and no number of stages will do."
    return "there is too little solvent."


@lru_cache(maxsize=4)
@quietly
def _suggested(system: System, diagram: TernaryDiagram) -> Outcome:
    """A feed halfway up the main region, cleaned fivefold with some solvent to spare."""
    largest = max(diagram.regions, key=lambda r: np.abs(np.diff(r.binodal, axis=1)).max())
    roles = extraction_roles(system.measured_ends if system.tie_lines else largest.binodal)
    design = Design(*roles, in_feed=0.3, ratio=1.0, target=0.06)
    main = max(diagram.regions, key=lambda r: np.abs(np.diff(design.richness(r.binodal))).max())
    lines = main.binodal
    raffinates = lines[np.arange(len(lines)), design.richness(lines).argmin(axis=1)]
    left = np.nan_to_num(design.solvent_free(raffinates))
    in_feed = _rounded(np.clip((left.min() + left.max()) / 2, 1e-3, 0.4 + left.min() / 2))
    design = replace(design, in_feed=in_feed, target=_rounded((in_feed + 4 * left.min()) / 5))
    ratios = np.geomspace(0.02, 50, 41)
    ratios = ratios[splitting(study(system).isothermal, design, design.feed_x, ratios) == 2]
    least = _least_for(system, design)
    if isinstance(least, Least) and ratios.size:
        ratio = _rounded(np.clip(1.6 * least.ratio, ratios[0], ratios[-1]))
        for stages in (3, 4, 6):
            outcome = _outcome(system, replace(design, ratio=ratio, stages=stages))
            if not outcome.problems:
                return outcome
    if ratios.size:
        design = replace(design, ratio=_rounded(ratios[len(ratios) // 2]))
    outcome = _outcome(system, design)
    return outcome if outcome.stages else _outcome(system, replace(design, scheme="single"))


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")
