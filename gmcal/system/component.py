"""A component: what it is, and its constants, each with its source."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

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
IN_MODELS = {"r": "r", "q": "q", "v": "molar volume"}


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
