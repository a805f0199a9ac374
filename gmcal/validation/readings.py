"""Other ways to read the same numbers: units, i and j, sign, order, and basis."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations, product

import numpy as np

from gmcal.knowledge.filling import with_molar_masses
from gmcal.models import Model
from gmcal.models.forms import CALORIE, ENERGY_UNITS
from gmcal.numerics.arrays import Array, quietly
from gmcal.system import GivenLine, System, mole_to_mass, pair_key
from gmcal.validation.comparison import POOR_RMSD, compare, rough_rmsds, tie_line_liquid

# What an energy in each unit is divided by to give kelvins.
_UNITS = ENERGY_UNITS | {f"k{unit}": ENERGY_UNITS[unit] / 1000 for unit in ("J/mol", "cal/mol")}
# Slips in converting, each with the factor that undoes it.
_SLIPS = {
    "energies in cal/mol were taken for J/mol": CALORIE,
    "energies in J/mol were taken for cal/mol": 1 / CALORIE,
    "energies in kJ/mol were taken for J/mol": 1000.0,
    "a division by R in J/(mol K) was needless": ENERGY_UNITS["J/mol"],
    "a division by R in cal/(mol K) was needless": ENERGY_UNITS["cal/mol"],
}
# No set that fits has all its interactions, as exponents, under the first, or one over the second.
_USUAL_SIZE = (0.1, 200.0)


@dataclass(frozen=True)
class Reading:
    """`description` completes "The numbers fit if ..."."""

    description: str
    system: System
    rmsd: float


def better_reading(system: System, given_rmsd: float | None, lookup: bool) -> Reading | None:
    """The simplest reading that fits the tie-lines far better than the given one does, and
    splits them."""
    is_poor = given_rmsd is None or given_rmsd > POOR_RMSD
    target = min(POOR_RMSD, (np.inf if given_rmsd is None else given_rmsd) / (2 if is_poor else 3))
    models = list(_other_models(system, is_poor))
    numbers = np.array([model.numbers for _, model in models])
    rough = rough_rmsds(system, numbers) if models else np.zeros(0)
    candidates = [
        (description, system.replace(model=model))
        for (description, model), estimate in zip(models, rough, strict=True)
        if estimate < 2 * target
    ]
    candidates += [
        (description, other)
        for description, other in _other_bases(with_molar_masses(system) if lookup else system)
        if is_poor or rough_rmsds(other, np.array([other.model.numbers]))[0] < 2 * target
    ]
    best: Reading | None = None
    for description, other in candidates:
        comparison = compare(tie_line_liquid(other), other.measured_ends)
        rmsd = None if comparison.fails_to_split.any() else comparison.rmsd
        # Simple readings come first, and a later one must be plainly better to displace them.
        if rmsd is not None and rmsd < (0.9 * best.rmsd if best else target):
            best = Reading(description, other, rmsd)
    return best


def _other_models(system: System, is_poor: bool) -> Iterator[tuple[str, Model]]:
    model = system.model
    if model.equation.is_users:
        return
    exchanges: list[tuple[str, list[tuple[int, int]]]] = [("", [])]
    exchanges.append(("i and j are exchanged in every pair", system.all_pairs))
    if system.size > 2:
        exchanges += [
            (f"i and j are exchanged in the pair {pair_key(pair)}", [pair])
            for pair in system.all_pairs
        ]
    for (exchange, pairs), (unit, values, is_common) in product(exchanges, _other_units(system)):
        # Among rare slips, chance alone would find one that betters a fair fit, or that fits
        # together with another rare one.
        is_credible = is_common or (is_poor and len(pairs) in (0, len(system.all_pairs)))
        if (unit or exchange) and is_credible:
            every = model.values | values
            swapped = {
                p.name: every[p.renamed(dict(zip(p.owners, p.owners[::-1], strict=True)))]
                for p in model.parameters
                if (p.role == "interaction" or p.ordered) and p.owners in pairs
            }
            description = ", and ".join(filter(None, (unit, exchange)))
            yield description, model.with_values(values | swapped)
    own = {p.name: model.values[p.name] for p in model.parameters if p.role == "structure"}
    for order in list(permutations(range(system.size)))[1:]:
        names = ", ".join(system.name_of(int(index)) for index in np.argsort(order))
        yield f"the parameters number the components in the order {names}", model.select(order)
        if own:
            description = f"the interactions alone number the components in the order {names}"
            yield description, model.select(order).with_values(own)


@quietly
def _other_units(system: System) -> list[tuple[str, dict[str, float], bool]]:
    """The interactions under each reading of their unit and sign, the given one first, and whether
    that reading is a common one."""
    model, temperature = system.model, system.typical_temperature_K
    parameters = [p for p in model.parameters if p.role == "interaction"]
    given = np.array([model.values[p.name] for p in parameters])
    given = given.reshape(-1, len(model.form.terms))
    is_factor = model.equation.exponential and model.form.is_constant
    # Each reading is a row of terms for each ordered pair, and for a factor its −ln.
    readings = [("", -np.log(given) if is_factor else given, True)]
    readings += _rescaled(model, given, readings[0][1], temperature)
    if model.equation.exponential:
        sign = "the exponent in τ has the opposite sign"
        readings += [
            (f"{text}, and {sign}" if text else sign, -rows, is_common)
            for text, rows, is_common in readings
        ]
    weights = [term.factor(temperature) for term in model.form.terms]
    found = []
    for description, rows, is_common in readings:
        if _USUAL_SIZE[0] < np.abs(rows @ weights).max() < _USUAL_SIZE[1]:
            numbers = (np.exp(-rows) if is_factor else rows).ravel().tolist()
            values = {p.name: number for p, number in zip(parameters, numbers, strict=True)}
            found.append((description, values, is_common))
    return found


def _rescaled(
    model: Model, given: Array, exponents: Array, temperature: float
) -> Iterator[tuple[str, Array, bool]]:
    form, is_ln_gamma = model.form, model.equation.has_coefficients
    is_energy = np.array([form.is_energy or form.is_constant or t.unit == "K" for t in form.terms])

    def times(factor: float) -> Array:
        return np.where(is_energy, exponents * factor, exponents)

    if (stated := model.energy_unit) != "K":
        # Nobody has converted these, so the only slip left is in the unit itself.
        for unit, size in _UNITS.items():
            if unit != stated:
                factor = _UNITS[stated] / size
                yield (
                    f"the energies are in {unit}, not {stated}",
                    times(factor),
                    unit in ENERGY_UNITS,
                )
        return
    if is_ln_gamma:
        yield "they give the decimal logarithm of γ, as older books do", given * np.log(10), True
    for unit, size in _UNITS.items():
        is_common = unit in ENERGY_UNITS
        if form.is_constant:
            text = f"they are energies A in {unit}, not {'ln γ' if is_ln_gamma else 'τ'}"
            yield text, given / size / temperature, is_common
        elif unit != "K":
            yield f"the energies are in {unit}, not K", times(1 / size), is_common
        if form.name == "a+b/T":
            text = f"they give an energy a + bT in {unit}"
            yield text, given[:, ::-1] / size, False
            if unit != "K":
                yield f"they give an energy aT + b in {unit}", given / size, False
    for text, factor in _SLIPS.items():
        yield text, times(factor), False
    for unit, size in ENERGY_UNITS.items():
        if form.is_constant and unit != "K":
            yield f"they still lack a division by R in {unit[:-3]}(mol K)", times(1 / size), False
        divisor = "T" if unit == "K" else f"RT in {unit}"
        yield f"a division by {divisor} was needless", times(size * temperature), False
    if not form.is_constant:
        yield "they still lack a division by T", times(1 / temperature), False


def _other_bases(system: System) -> Iterator[tuple[str, System]]:
    if system.molar_masses is None:
        return
    by_mass = system.basis == "mole"

    def relabelled(row: GivenLine) -> GivenLine:
        """The numbers that the workbook shows, on the other basis."""
        shown = row.liquids
        if not (by_mass or row.by_mass):
            shown = tuple(mole_to_mass(x, system.molar_masses or ()) for x in shown)
        return replace(row, liquids=shown, by_mass=by_mass)

    data = [
        *(replace(one, rows=tuple(map(relabelled, one.rows))) for one in system.tables),
        *system.given_series,
    ]
    basis = "mass" if by_mass else "mole"
    yield f"the compositions are {basis} fractions", system.replace(data=data, basis=basis)
