"""The phase diagram of a system."""

from dataclasses import replace
from functools import partial

from gmcal.equilibrium.binary import BinaryDiagram, binary_diagram
from gmcal.equilibrium.flash import phases_for
from gmcal.equilibrium.melting import melting_diagram
from gmcal.equilibrium.ternary import TernaryDiagram, ternary_diagram
from gmcal.errors import InputError
from gmcal.system import System


def phase_diagram(
    system: System, pressure_kPa: float | None = None
) -> TernaryDiagram | BinaryDiagram:
    """A ternary's triangle at its temperature, or a binary's T-x plane over its searched range."""
    if system.size == 4:
        raise InputError("Four components have no flat phase diagram. Take one face, or flash.")
    if system.size == 3:
        return ternary_diagram(phases_for(system, None, pressure_kPa, 1))
    if system.model.equation.is_of_state:
        raise InputError(
            f"A binary's diagram under {system.model.name} is drawn by the view Diagram. For its "
            "numbers, export that view, or flash."
        )
    also_at = (*system.tie_line_temperatures_K, *(system.measured_range_K or ()))
    liquid = binary_diagram(system.model, system.searched_range_K, also_at)
    if not any(solid.is_known for solid in system.solids):
        return liquid
    return replace(liquid, add_solids=partial(melting_diagram, system, liquid))
