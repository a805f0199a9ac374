"""Parameters for a pair from its names alone: predicted by UNIFAC, or from ChemSep's bank."""

import json
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from gmcal.equilibrium.gaps import pair_states
from gmcal.errors import InputError
from gmcal.knowledge import constants, unifac
from gmcal.knowledge.filling import filled
from gmcal.knowledge.names import Chemical, match_of
from gmcal.knowledge.storage import package_folder
from gmcal.models import Liquid, Model
from gmcal.models.equation import suffix
from gmcal.models.model import plainest
from gmcal.numerics.arrays import Array, quietly, two_fractions, x_log_x
from gmcal.system import Pair, System

_X = two_fractions(unifac.LOGITS)
# Beside the two liquids of a gap, the rest of the curve only chooses among sets that give them.
_CURVE_WEIGHT = 0.003
_CLEARLY_CONVEX = 0.02
_BANKS = {"NRTL": "nrtl", "UNIQUAC": "uniquac", "Wilson": "wilson", "Peng-Robinson": "pr"}


def from_unifac(system: System, pair: Pair) -> System:
    """The pair's two interactions, fitted to UNIFAC at the system's typical temperature."""
    if system.model.equation.is_of_state:
        raise InputError(f"UNIFAC gives no k for {system.model.name}.")
    system, chemicals = _ready(system, pair)
    temperature = system.typical_temperature_K
    target = unifac.ln_gamma(*chemicals, temperature)
    if target is None:
        raise InputError(f"UNIFAC lacks groups or parameters for {system.pair_name(pair)}.")
    own = system.model.select(pair)
    if len({p.components for p in own.parameters if p.role == "interaction"}) > 2:
        own = own.with_equation(plainest(own.equation))
    form = "constant" if own.equation.has_coefficients else "A/T"
    binary = Model.of(own.equation, 2, form).with_values(
        {
            p.name: own.values[p.name]
            for p in own.parameters
            if p.role != "interaction" and p.stem != "alphaT"
        }
    )
    energies = _fitted(binary, temperature, target)
    model = system.model.with_energies(
        dict(zip((pair, pair[::-1]), energies, strict=True)), temperature
    )
    rounded = {
        p.name: float(f"{model.values[p.name]:.5g}")
        for p in model.parameters
        if p.role == "interaction" and set(p.components) == set(pair)
    }
    text = f"{unifac.NAME} at {temperature:.5g} K"
    return system.replace(model=model.with_values(rounded)).noting("prediction", [text], pair)


def from_chemsep(system: System, pair: Pair) -> System:
    plain = plainest(system.model.equation).name
    if plain not in _BANKS:
        raise InputError(f"ChemSep's bank has no parameters for {system.model.name}.")
    system, chemicals = _ready(system, pair)
    bank, model = _bank(_BANKS[plain]), system.model
    entries = [bank.get(f"{a.cas} {b.cas}") for a, b in (chemicals, chemicals[::-1])]
    if model.equation.is_of_state:
        # A k is listed one way round only.
        entries = [entries[0] or entries[1]] * 2
    if not (entries[0] and entries[1]):
        raise InputError(f"ChemSep's bank has no {model.name} set for {system.pair_name(pair)}.")
    text = "ChemSep's bank, most of whose sets were fitted to vapour-liquid data"
    if model.equation.is_of_state:
        own = [p for p in model.parameters if p.owners == pair]
        model = model.with_values({p.name: entries[0]["kij"] * (p.stem == "k") for p in own})
        return system.replace(model=model).noting("bank", [text], pair)
    _require_banks_sizes(system, pair, chemicals)
    # The bank gives τ = b/T for NRTL, and a Boltzmann factor exp(b/T) for the others.
    sign = -1 if model.equation.exponential else 1
    energies = {pair: sign * entries[0]["bij"], pair[::-1]: sign * entries[1]["bij"]}
    model = model.with_energies(energies, system.typical_temperature_K)
    if "alphaij" in entries[0]:
        shapes = {"alpha": entries[0]["alphaij"], "alphaT": 0.0}
        # The bank's set is plain NRTL, so what a richer model adds to this pair is put to rest.
        model = model.with_values(
            {
                p.name: shapes.get(p.stem, p.default)
                for p in model.parameters
                if p.owners == tuple(sorted(pair)) and p.role != "interaction"
            }
        )
    return system.replace(model=model).noting("bank", [text], pair)


SOURCES: dict[str, Callable[[System, Pair], System]] = {
    "UNIFAC": from_unifac,
    "ChemSep": from_chemsep,
}


def predicted(system: System) -> System:
    """Every pair from UNIFAC, or where that cannot, from the bank."""
    for pair in system.all_pairs:
        try:
            system = from_unifac(system, pair)
        except InputError as first:
            try:
                system = from_chemsep(system, pair)
            except InputError as second:
                raise InputError(*dict.fromkeys((*first.problems, *second.problems))) from None
    return system


def _ready(system: System, pair: Pair) -> tuple[System, tuple[Chemical, Chemical]]:
    equation = system.model.equation
    if not ("A/T" in equation.forms or equation.has_coefficients or equation.is_of_state):
        raise InputError(f"The parameters of {system.model.name} cannot be filled from a table.")
    chemicals = []
    for index in pair:
        match = match_of(system.substances[index])
        if match is None or match.doubt:
            raise InputError(
                f"It is not known which compound “{system.name_of(index)}” is. Choose it under "
                "its name, in System."
            )
        chemicals.append(match.chemical)
    is_bare = system.model.is_blank and not (system.has_data or equation.is_of_state)
    if is_bare and system.model.form.is_constant:
        # With nothing measured the temperature is free to change, and energies follow it.
        form = "a+b/T" if equation.has_coefficients else "A/T"
        system = system.with_model(system.model.with_form(form, system.typical_temperature_K))
    system = filled(system)
    if lacking := [system.name_of(index) for index in pair if index in system.model.unsized]:
        needs = f"{equation.name} needs {equation.constants}"
        raise InputError(f"{needs} of {lacking[0]}, which no table has.")
    return system, (chemicals[0], chemicals[1])


def _require_banks_sizes(system: System, pair: Pair, chemicals: tuple[Chemical, Chemical]) -> None:
    values = system.model.values
    for index, chemical in zip(pair, chemicals, strict=True):
        for stem, key in (("r", "r"), ("q", "q"), ("qp", "q"), ("v", "molar volume")):
            value = values.get(stem + suffix(index))
            listed = constants.constant(chemical, key) if value else None
            if value and listed and abs(value / listed.value - 1) > 0.02:
                raise InputError(
                    f"ChemSep's set needs {stem}{index + 1} = {listed.value:g}, and this system "
                    f"has {value:g}."
                )


@cache
def _bank(name: str) -> dict[str, dict[str, Any]]:
    file = package_folder("thermo") / "Interaction Parameters" / "ChemSep" / f"{name}.json"
    return dict(json.loads(file.read_bytes())["data"])


@quietly
def _fitted(model: Model, temperature_K: float, target: Array) -> list[float]:
    """A12 and A21: from the best point of a grid that gives as many gaps, by finer grids."""
    gap = _widest_gap(target) if model.equation.can_split else None
    weights = np.sqrt(_X[0] * _X[1]) * np.gradient(unifac.LOGITS)
    weights /= weights.sum()

    def liquid(levels: Array) -> Liquid:
        numbers = levels / model.form.terms[0].factor(temperature_K)
        return Liquid(model.structure, temperature_K, [*numbers, *model.numbers[2:]])

    def best(levels: Array) -> Array:
        ln_gamma = liquid(levels).ln_gamma(_X[:, :, None])
        cost = weights @ ((ln_gamma - target[..., None]) ** 2).sum(axis=0)
        if gap is not None:
            potentials = np.log(_X[:, gap, None]) + ln_gamma[:, gap]
            cost = _CURVE_WEIGHT * cost + (np.diff(potentials, axis=1) ** 2).sum(axis=(0, 1))
        else:
            slopes = 1 + np.gradient(ln_gamma[0] - ln_gamma[1], unifac.LOGITS, axis=0)
            cost = np.where(slopes.min(axis=0) > _CLEARLY_CONVEX, cost, np.inf)
        levels = levels[:, np.argsort(np.nan_to_num(cost, nan=np.inf), kind="stable")[:40]]
        alike = [len(state.gaps) == (gap is not None) for state in pair_states(liquid(levels))]
        return np.asarray(levels[:, np.argmax(alike)])

    steps = np.linspace(-1, 1, 41)
    grid = np.array(np.meshgrid(steps, steps)).reshape(2, -1)
    point = np.array([1.5, 1.5]) if model.equation.exponential else np.array([5.0, 5.0])
    for reach in 2 * point[0] * np.array([1, 0.2, 0.04, 0.008]):
        point = best(point[:, None] + reach * grid)
    return list((point * temperature_K).tolist())


def _widest_gap(ln_gamma: Array) -> Array | None:
    """The two places on the grid that the lower convex hull of g^M bridges."""
    x, gibbs = _X[0], (x_log_x(_X) + _X * ln_gamma).sum(axis=0)
    hull: list[int] = []
    for k in range(len(x)):
        while len(hull) > 1:
            a, b = hull[-2:]
            if (gibbs[b] - gibbs[a]) * (x[k] - x[a]) < (gibbs[k] - gibbs[a]) * (x[b] - x[a]):
                break
            hull.pop()
        hull.append(k)
    widest = int(np.diff(hull).argmax())
    return np.array(hull[widest : widest + 2]) if np.diff(hull).max() > 2 else None
