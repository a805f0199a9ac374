"""Wording that the tables and the simulators' files share."""

from gmcal.files.exports.table import one_line
from gmcal.system import System


def names_of(system: System) -> list[str]:
    return [one_line(name) or f"component {k}" for k, name in enumerate(system.components, 1)]


def numbered_names(system: System) -> list[str]:
    """Papers often give the number with the name already."""
    return [
        name if name.endswith((f" ({k})", f"component {k}")) else f"{name} ({k})"
        for k, name in enumerate(names_of(system), 1)
    ]


def mixture(system: System) -> str:
    return " + ".join(numbered_names(system))


def only_temperature_K(system: System) -> float | None:
    """None for a system that is studied at several."""
    temperatures = {*(system.measured_range_K or ())}
    if system.size > 2:
        temperatures.add(system.typical_temperature_K)
    return temperatures.pop() if len(temperatures) == 1 else None


def conditions(system: System) -> str:
    """Such as " at 298.15 K"; nothing for a binary with no measurements."""
    if temperature := only_temperature_K(system):
        return f" at {temperature:g} K"
    span = system.measured_range_K
    if span and span[0] < span[1]:
        return f" from {span[0]:g} to {span[1]:g} K"
    return f" at {system.typical_temperature_K:g} K" if system.size > 2 else ""
