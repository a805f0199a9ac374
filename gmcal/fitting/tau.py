"""A binary's τ12 and τ21, solved exactly from the two liquids at each temperature."""

from dataclasses import dataclass

import numpy as np

from gmcal.equilibrium.gaps import curvature_recipe
from gmcal.equilibrium.tangent import deepest
from gmcal.errors import InputError
from gmcal.fitting.derivatives import with_parameter_slopes
from gmcal.models import Liquid, Model
from gmcal.models.liquid import ln_gamma_recipe
from gmcal.numerics.arrays import Array, quietly
from gmcal.system import System

# Starts for each of the two unknowns: τ for NRTL, and ln τ for UNIQUAC.
_STARTS = {False: (-1.5, 0.5, 2.0, 4.5, 8.0), True: (-3.0, -1.2, -0.3, 0.3, 1.0)}


@dataclass(frozen=True, eq=False)
class SolvedTaus:
    """One entry for each tie-line; NaN where no τ makes it the stable equilibrium."""

    temperature_K: Array
    tau12: Array
    tau21: Array


def can_solve_tau(system: System) -> bool:
    """Two liquids fix two numbers, so the model must have just two interactions."""
    model = system.model
    if system.size != 2 or "constant" not in model.equation.forms or model.equation.is_users:
        return False
    return len({p.components for p in model.parameters if p.role == "interaction"}) == 2


@quietly
def solve_tau(system: System) -> SolvedTaus:
    """Equal activities have several roots. Of the stable ones, that with the smallest τ is taken.

    α, r and q are the model's own at each temperature.
    """
    model = system.model
    if not can_solve_tau(system):
        raise InputError("τ can be solved for a binary whose model has just two of them.")
    starts = np.array(_STARTS[model.equation.exponential])
    count, tries = len(system.tie_lines), len(starts) ** 2
    temperatures = np.repeat(system.tie_line_temperatures_K, tries)
    x = np.repeat(system.measured_ends.T, tries, axis=2)
    unknowns = np.tile(np.reshape(np.meshgrid(starts, starts), (2, -1)), count)
    recipe = with_parameter_slopes(ln_gamma_recipe, (0, 1))
    for _ in range(25):
        liquid = _liquid(model, temperatures, unknowns)
        outputs = liquid.evaluate(recipe, x)
        potentials = np.log(x) + outputs[:2]
        miss = potentials[:, 1] - potentials[:, 0]
        slopes = (outputs[2:, 0] - outputs[2:, 1]).reshape(2, 2, -1)
        (a, b), (c, d) = slopes * (np.exp(unknowns) if model.equation.exponential else 1)
        step = np.stack([d * miss[0] - b * miss[1], a * miss[1] - c * miss[0]]) / (a * d - b * c)
        size = np.abs(step).max(axis=0)
        unknowns = unknowns + step / np.maximum(1, size / 1.5)

    sound = (size < 1e-8) & (liquid.evaluate(curvature_recipe, x)[0] > 0).all(axis=0)
    sizes = np.where(sound, np.abs(unknowns).sum(axis=0), np.inf).reshape(count, tries)
    solved = np.full((2, count), np.nan)
    while (rows := np.flatnonzero(np.isfinite(sizes.min(axis=1, initial=np.inf)))).size:
        least = sizes[rows].min(axis=1, keepdims=True)
        members = rows * tries + sizes[rows].argmin(axis=1)
        stable = deepest(liquid.take(members), potentials[:, 0, members])[0] > -1e-7
        solved[:, rows[stable]] = np.array(liquid.take(members[stable]).numbers[:2])
        sizes[rows] = np.where(stable[:, None] | (sizes[rows] < least + 1e-5), np.inf, sizes[rows])
    return SolvedTaus(system.tie_line_temperatures_K, *solved)


def _liquid(model: Model, temperatures: Array, unknowns: Array) -> Liquid:
    constant = Model.of(model.equation, 2, "constant")
    numbers: list[Array | float] = list(
        np.exp(unknowns) if model.equation.exponential else unknowns
    )
    for parameter in constant.parameters[2:]:
        is_alpha = parameter.stem == "alpha"
        numbers.append(
            model.alpha(parameter.components[0], parameter.components[1], temperatures)
            if is_alpha
            else model.values[parameter.name]
        )
    return Liquid(constant.structure, temperatures, numbers)
