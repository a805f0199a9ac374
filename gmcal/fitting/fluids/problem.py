"""What a fit of an equation of state minimises, with its slopes, for many sets at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gmcal.equilibrium.nearest import completed, nearest
from gmcal.equilibrium.steps import log_fractions
from gmcal.errors import InputError
from gmcal.fitting.derivatives import with_parameter_slopes
from gmcal.fitting.fluids.limits import Limit, plausible
from gmcal.fitting.objective import Objective
from gmcal.fitting.preparation import without_calculated
from gmcal.fitting.space import Space
from gmcal.models.fluid import Fluid
from gmcal.models.liquid import ln_gamma_recipe
from gmcal.numerics.arrays import Array, quietly
from gmcal.numerics.least_squares import Expansion
from gmcal.system import System
from gmcal.system.equilibria import Equilibrium, equilibria
from gmcal.validation.finding import missing_masses, missing_sizes
from gmcal.validation.fluids.matching import BELOW, Batch, Match, batches

# A change in k that matters. A point is a row of the space's coordinates, divided by this.
STEP = 0.1
# What a row costs, beyond its length, if the model has no phases like it.
_UNMATCHED = 0.1
_STIFFNESS = 30.0
# A dip counts as this much deeper than it is, so that a set ends on the stable side.
_CLEAR = 0.005
_TRACE_WEIGHT = 8.0
# A fraction this small counts half among the traces. Gases dissolve in water by about so much.
_UNSURE = 3e-5
_UNDETECTED = 0.01


class FluidObjective(Objective):
    @property
    def description(self) -> str:
        what = "differences between measured and model compositions and pressures"
        if self.name == "balanced":
            return f"the squared {what}, raised by the factors by which small fractions are off"
        return f"the squared {self.name} {what}"


@dataclass(frozen=True, eq=False)
class FluidProblem:
    """It is far slower if it `minds_stability`, and then a metastable match costs dearly."""

    system: System
    space: Space
    objective: Objective
    rows: Sequence[Equilibrium]
    limits: Sequence[Limit]
    minds_stability: bool = False

    @property
    def independent_numbers(self) -> int:
        """What was measured, less what only says which tie-line it is."""
        shapes = [(*one.phases.shape, int(np.isnan(one.phases[:, 0]).sum())) for one in self.rows]
        return sum(n * (places - 1) - unknown * (n - 1) for places, n, unknown in shapes)

    def _weights(self, batch: Batch) -> Array:
        given = dict(self.system.fit_settings.weights)
        return np.sqrt([given.get(one.kind, 1.0) for one in batch.members])

    def _fluid(self, batch: Batch, values: Array) -> Fluid:
        numbers: list[Array | float] = list(self.space.model.numbers)
        for index, column in zip(self.space.indices, values.T, strict=True):
            numbers[index] = np.repeat(column, len(batch.rows))
        return batch.fluid(self.space.model, numbers, len(values))

    def _slopes(self, fluid: Fluid, x: Array) -> Array:
        """Of ln φ, as (n, free, p, F)."""
        outputs = fluid.evaluate(with_parameter_slopes(ln_gamma_recipe, self.space.indices), x)
        return outputs[len(x) :].reshape(len(x), -1, *x.shape[1:])

    @quietly
    def imbalance(self, points: Array) -> Expansion:
        """Of the fugacities at the measured phases. It is almost linear in k, and is defined
        whether or not the model splits, so it leads to a start from anywhere."""
        values, parts = self.space.values_at(STEP * points)[0], []
        for batch in batches(self.rows):
            fluid, measured = self._fluid(batch, values), np.tile(batch.measured, len(points))
            ln_x = completed(fluid, measured)
            ln_phi, slopes = fluid.ln_gamma(np.exp(ln_x)), self._slopes(fluid, np.exp(ln_x))
            sure = np.exp(ln_x) / (np.exp(ln_x) + _UNSURE)
            weight = sure[:, 1:] * sure[:, :1] * np.tile(self._weights(batch), len(points))
            potentials = ln_x + ln_phi
            change = (slopes[:, :, 1:] - slopes[:, :, :1]) * weight[:, None]
            parts.append(((potentials[:, 1:] - potentials[:, :1]) * weight, change.swapaxes(0, 1)))
        return self._expansion(points, *_stacked(parts, len(points)))

    @quietly
    def expand(self, points: Array) -> Expansion:
        values, copies = self.space.values_at(STEP * points)[0], len(points)
        plain, traces = [], []
        for batch in batches(self.rows):
            measured = np.tile(batch.measured, copies)
            weight = np.tile(self._weights(batch), copies)
            near = nearest(self._fluid(batch, values), measured, batch.pressure_weight)
            by_k, shift_by_k = near.moves(self._slopes(near.fluid, np.exp(near.ln_x)))
            if self.minds_stability:
                depth, by_depth = near.instability(self._slopes, by_k, shift_by_k)
                stiffness = _STIFFNESS * weight * (near.found & (depth < BELOW))
                plain.append((stiffness * np.nan_to_num(depth - _CLEAR), stiffness * by_depth))
            by_k = np.where(near.found, by_k.swapaxes(0, 1), 0)
            # With no split, one phase stands for all.
            ln_x = np.where(near.found, near.ln_x, log_fractions(measured.mean(1, keepdims=True)))
            (miss, slope), (fold, steepness) = self._terms(measured, ln_x)
            plain.append((miss * weight, slope * weight * by_k))
            traces.append((fold * weight, steepness * weight * by_k))
            scale = (batch.pressure_weight or 0.0) * weight
            shift = np.where(near.found, scale * near.shift, _UNMATCHED * weight)
            plain.append((shift, np.where(near.found, scale * shift_by_k, 0)))
        residuals, jacobian = _stacked(plain, copies)
        if self.objective.name != "balanced":
            return self._expansion(points, residuals, jacobian)
        # The cost is a product, so that the balance is the same for data of any quality.
        folds, fold_slopes = _stacked(traces, copies)
        total = np.sqrt((residuals**2).sum(axis=1, keepdims=True))
        raised = np.sqrt(1 + (folds**2).sum(axis=1, keepdims=True))
        both = np.hstack([residuals * raised, folds * total])
        slopes = np.hstack([jacobian * raised[..., None], fold_slopes * total[..., None]])
        return self._expansion(points, both, slopes, (total * raised)[:, 0] ** 2)

    def _terms(self, measured: Array, ln_x: Array) -> tuple[tuple[Array, Array], ...]:
        """The deviations, and the traces' terms, each with its slopes by ln x."""
        is_known, given = np.isfinite(measured), np.nan_to_num(measured)
        x, miss = np.nan_to_num(np.exp(ln_x)), np.nan_to_num(ln_x - log_fractions(given))
        count = sum(np.isfinite(one.phases).sum() for one in self.rows)
        weight = np.sqrt(_TRACE_WEIGHT / count) * given / (given + _UNSURE)
        scale = is_known * 1.0
        if self.objective.name == "relative":
            scale /= np.where(given > 0, given, _UNDETECTED)
        traces = weight * np.arcsinh(miss), weight / np.hypot(1, miss)
        return ((x - given) * scale, x * scale), traces

    def _expansion(
        self, points: Array, residuals: Array, jacobian: Array, cost: Array | None = None
    ) -> Expansion:
        values, slopes = self.space.values_at(STEP * points)
        margins, by_value = self.margins(values)
        margins, by_value = _STIFFNESS * margins, _STIFFNESS * by_value
        cost = (residuals**2).sum(axis=1) if cost is None else cost
        cost = np.nan_to_num(cost + (np.minimum(margins, 0) ** 2).sum(axis=1), nan=np.inf)
        slopes = STEP * slopes
        return Expansion(
            cost, residuals, np.nan_to_num(jacobian) @ slopes, margins, by_value @ slopes
        )

    def margins(self, values: Array) -> tuple[Array, Array]:
        """How far each set is inside each limit, and the slopes of that by the free parameters."""
        model, free = self.space.model, list(self.space.indices)
        terms = {term.stem: term for term in model.form.terms}
        matrix = np.array(
            [
                [
                    one.side * terms[p.stem].factor(one.temperature_K)
                    if p.owners == one.pair
                    else 0
                    for p in model.parameters
                ]
                for one in self.limits
            ]
        )
        numbers = np.tile(model.numbers, (len(values), 1))
        numbers[:, free] = values
        margins = numbers @ matrix.T - [one.side * one.k for one in self.limits]
        # A limit on a pair that is held fixed would only add a constant.
        return margins * matrix[:, free].any(axis=1), matrix[:, free]

    @quietly
    def score(self, matches: Sequence[Match]) -> float:
        """The cost from the stable phases, on the scale of a deviation."""
        total, raised = 0.0, 1.0
        for batch in batches([one.measured for one in matches]):
            own, weight = [matches[row] for row in batch.rows], self._weights(batch)
            ln_x = log_fractions(np.array([one.matched for one in own]).T)
            (miss, _), (fold, _) = self._terms(batch.measured, ln_x)
            shift = np.log([one.pressure_kPa for one in own] / batch.pressure_kPa)
            is_lost = [one.lacks_a_phase or not one.converged for one in own]
            shift = np.where(is_lost, _UNMATCHED, shift * (batch.pressure_weight or 0))
            total += ((miss * weight) ** 2).sum() + ((shift * weight) ** 2).sum()
            raised += ((fold * weight) ** 2).sum() * (self.objective.name == "balanced")
        return float(np.sqrt(total * raised / sum(one.misses.size for one in matches)))


def _stacked(parts: Sequence[tuple[Array, Array]], copies: int) -> tuple[Array, Array]:
    """Values (..., copies × rows) and slopes (free, ..., copies × rows), by copy."""

    def by_copy(array: Array, leading: int) -> Array:
        split = array.reshape(leading, -1, copies, array.shape[-1] // copies)
        return split.transpose(2, 1, 3, 0).reshape(copies, -1, leading)

    values = np.hstack([by_copy(value, 1)[..., 0] for value, _ in parts])
    return values, np.hstack([by_copy(slope, len(slope)) for _, slope in parts])


def problem_of(
    system: System, objective: str | None, held: frozenset[str] = frozenset()
) -> FluidProblem:
    """For a system that has its constants."""
    if system.awaits_molar_masses:
        raise InputError(missing_masses(system))
    if system.model.unsized:
        raise InputError(missing_sizes(system))
    # It knows which names and weights are allowed.
    Objective.of(system, objective)
    weights = dict(system.fit_settings.weights)
    rows = [one for one in equilibria(system) if weights.get(one.kind, 1)]
    if not rows:
        raise InputError(
            f"{system.model.name} is fitted to tie-lines, bubble points and solubilities of "
            "liquids, and there are none."
        )
    name = objective or system.fit_settings.objective
    aim = FluidObjective("relative" if name == "relative" else "absolute", False, ())
    aim = replace(aim, name="balanced") if name in (None, "balanced") else aim
    system = without_calculated(system).replace(model=replace(system.model, is_blank=False))
    # This refuses constants that no fluid has.
    system.model.fluid(system.typical_temperature_K, 1.0)
    return FluidProblem(system, Space(system, held), aim, rows, plausible(system))
