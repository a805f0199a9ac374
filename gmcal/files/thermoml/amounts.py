"""A phase's mole fractions from molalities, ratios and fractions of the solvent alone."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from gmcal.files.thermoml.document import MASS_FRACTION, MOLE_FRACTION, Quantity
from gmcal.files.thermoml.mixture import Mixture, Point
from gmcal.system import Composition
from gmcal.system.doubts import ROUNDING


class _Measure(NamedTuple):
    """The amount of a compound, `per` that of "all", of the "solvent" or of the solvent's "rest".
    Each of the two is in moles, or in grams or kilograms."""

    per: str
    unit: str
    per_unit: str


_OF_SOLVENT = "Solvent: "
_TO_OTHER = " ratio of component to other component of binary solvent"
MEASURES = {
    MOLE_FRACTION: _Measure("all", "mol", "mol"),
    MASS_FRACTION: _Measure("all", "g", "g"),
    "Molality, mol/kg": _Measure("rest", "mol", "kg"),
    "Amount ratio of solute to solvent": _Measure("rest", "mol", "mol"),
    "Mass ratio of solute to solvent": _Measure("rest", "g", "g"),
    _OF_SOLVENT + MOLE_FRACTION: _Measure("solvent", "mol", "mol"),
    _OF_SOLVENT + MASS_FRACTION: _Measure("solvent", "g", "g"),
    _OF_SOLVENT + "Molality, mol/kg": _Measure("rest", "mol", "kg"),
    _OF_SOLVENT + "Amount" + _TO_OTHER: _Measure("rest", "mol", "mol"),
    _OF_SOLVENT + "Mass" + _TO_OTHER: _Measure("rest", "g", "g"),
}


def _given(mixture: Mixture, point: Point, phase: str) -> dict[int, Quantity]:
    """One measure for each compound that has any, and none for the last."""
    found: dict[int, Quantity] = {}
    for name in MEASURES:
        for index, key in enumerate(mixture.keys):
            if (quantity := Quantity(name, phase, key)) in point.values:
                found.setdefault(index, quantity)
    return dict(list(found.items())[: mixture.size - 1])


def _why_unknown(mixture: Mixture, point: Point, phase: str) -> str:
    """Empty if the point fixes the composition of that liquid."""
    if len(_given(mixture, point, phase)) == mixture.size - 1:
        return ""
    names = " ".join(quantity.name for quantity in point.values).lower()
    if "concentration" in names or "volume fraction" in names:
        return "molarities or volumes, which cannot become mole fractions without the densities"
    return "the liquid's composition is not given in full"


def liquid_of(mixture: Mixture, point: Point, phase: str) -> Composition | None:
    """None, with the reason noted, if it cannot be found."""
    if reason := _why_unknown(mixture, point, phase):
        mixture.skip(point, reason)
        return None
    if mixture.has_fractions(point, phase):
        return mixture.fractions(point, phase)
    return _solved(mixture, point, _given(mixture, point, phase))


def vapour_of(mixture: Mixture, point: Point) -> Composition | None:
    """A salt whose fraction is not given stays in the liquid."""
    if mixture.has_fractions(point, "Gas"):
        return mixture.fractions(point, "Gas")
    given = _given(mixture, point, "Gas")
    absent = [index for index in mixture.salts if index not in given]
    if any(point.values[q] == 1 and MEASURES[q.name].per == "all" for q in given.values()):
        absent = [index for index in range(mixture.size) if index not in given][1:]
    if given and len(given) + len(absent) == mixture.size - 1:
        return _solved(mixture, point, given, absent)
    if given:
        mixture.skip(point, "the vapour is given only in part, so the rest was taken without it")
    return None


def _solved(
    mixture: Mixture, point: Point, given: dict[int, Quantity], absent: Collection[int] = ()
) -> Composition | None:
    """Each measure is a linear equation in the mole fractions."""
    measures = {index: MEASURES[quantity.name] for index, quantity in given.items()}
    is_weighed = any({m.unit, m.per_unit} != {"mol"} for m in measures.values())
    if is_weighed and not mixture.molar_masses:
        mixture.skip(point, "amounts by mass, but no formula from which to find a molar mass")
        return None
    each, masses = np.eye(mixture.size), np.array(mixture.molar_masses or [1.0] * mixture.size)
    units = {"mol": np.ones(mixture.size), "g": masses, "kg": masses / 1000}
    equations = [each[index] for index in absent]
    for index, measure in measures.items():
        base = each[_base(mixture, point, given, index)].sum(axis=0) * units[measure.per_unit]
        equations.append(each[index] * units[measure.unit] - point.values[given[index]] * base)
    try:
        x = np.linalg.solve(np.array([*equations, np.ones(mixture.size)]), each[-1])
    except np.linalg.LinAlgError:
        x = -each[0]
    if not x.min() >= -ROUNDING:
        mixture.skip(point, "the amounts given make no possible composition")
        return None
    x[x < 1e-15] = 0
    return tuple(float(f"{fraction:.10g}") for fraction in x / x.sum())


def _base(mixture: Mixture, point: Point, given: dict[int, Quantity], index: int) -> list[int]:
    """The compounds that a measure counts against."""
    quantity, everyone = given[index], range(mixture.size)
    per, plain = MEASURES[quantity.name].per, [k for k in everyone if k not in given]
    if per == "all":
        return list(everyone)
    if per == "solvent":
        return [index, *plain]
    others = [other for k, other in given.items() if k != index]
    # Papers give two molalities for a kilogram of the same solvent, whatever the file calls it.
    if quantity.name.startswith(_OF_SOLVENT) or any("Molality" in q.name for q in others):
        return plain
    stated = next((one.solvents[quantity] for one in point.sets if quantity in one.solvents), ())
    mixed = [k for k, other in given.items() if other.name.startswith(_OF_SOLVENT)]
    return [k for k in everyone if k != index and mixture.keys[k] in stated] or plain + mixed
