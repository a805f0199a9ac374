"""A component: what it is, and its constants, each with its source."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any

from gmcal.errors import InputError
from gmcal.system.vapour_pressure import VapourPressure

# The `identity` of a component that is not what its name seems to say, nor any known compound.
UNMATCHED = "none"
MOLAR_MASS = "molar mass"
# Each constant, and its unit.
UNITS = {
    MOLAR_MASS: "g/mol",
    "r": "",
    "q": "",
    "molar volume": "cm³/mol",
    "critical temperature": "K",
    "critical pressure": "kPa",
    "acentric factor": "",
    "melting point": "K",
    "heat of fusion": "J/mol",
}
# The constants that are parameters of a model too, by the parameter's stem.
IN_MODELS = {
    "r": "r",
    "q": "q",
    "v": "molar volume",
    "Tc": "critical temperature",
    "Pc": "critical pressure",
    "omega": "acentric factor",
}


@dataclass(frozen=True)
class Constant:
    """With no `source`, it is the user's own."""

    value: float
    source: str = ""


@dataclass(frozen=True)
class Component:
    """`identity` is an InChIKey, `UNMATCHED`, or empty to go by the name."""

    name: str = ""
    identity: str = ""
    constants: Mapping[str, Constant] = field(default_factory=dict, hash=False)
    vapour_pressure: VapourPressure | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", str(self.name).strip())
        for key, constant in self.constants.items():
            least = -math.inf if key == "acentric factor" else 0
            if key not in UNITS:
                raise InputError(f"A constant is one of {', '.join(UNITS)}, not {key!r}.")
            if not least < constant.value < math.inf:
                raise InputError(f"A {key} must be above 0.")

    def value(self, key: str) -> float | None:
        return self.constants[key].value if key in self.constants else None

    def with_constant(self, key: str, constant: Constant | None) -> Component:
        constants = {k: c for k, c in self.constants.items() if k != key}
        return replace(self, constants=constants | ({key: constant} if constant else {}))

    def with_value(self, key: str, value: float | None) -> Component:
        """As the user's own, unless it is the value that is there."""
        if value == self.value(key):
            return self
        return self.with_constant(key, None if value is None else Constant(float(value)))

    def as_another(self, name: str, identity: str = "") -> Component:
        """What was looked up belonged to the old compound. What the user gave stays."""
        own = {key: constant for key, constant in self.constants.items() if not constant.source}
        pressure = self.vapour_pressure
        return Component(name, identity, own, None if pressure and pressure.source else pressure)


class Kept(Enum):
    """Stands for an argument that was left out, where None would clear the value."""

    AS_IT_IS = auto()


def gathered(
    given: tuple[Component, ...],
    names: Iterable[str] | None,
    molar_masses: Iterable[float] | Kept | None,
    vapour_pressures: Iterable[VapourPressure | None] | Kept,
) -> tuple[Component, ...]:
    """The components, with each list that was given in place of what they hold."""
    found = list(given)
    if names is not None:
        names = [str(name).strip() for name in names]
        found = found if len(found) == len(names) else [Component()] * len(names)
        found = [
            old if old.name == name else old.as_another(name)
            for old, name in zip(found, names, strict=True)
        ]

    def each(values: Iterable[Any] | None, what: str) -> Iterable[tuple[Component, Any]]:
        listed = [*(() if values is None else values)] or [None] * len(found)
        if len(listed) != len(found):
            raise InputError(
                f"The list of {what} is for {len(listed)} components; the system has {len(found)}."
            )
        return zip(found, listed, strict=True)

    if molar_masses is not Kept.AS_IT_IS:
        found = [c.with_value(MOLAR_MASS, mass) for c, mass in each(molar_masses, "molar masses")]
    if vapour_pressures is not Kept.AS_IT_IS:
        pressures = each(vapour_pressures, "vapour pressures")
        found = [replace(c, vapour_pressure=pressure) for c, pressure in pressures]
    return tuple(found)
