"""A finding, and the words that findings share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array
from gmcal.system import Pair, System
from gmcal.system.component import MOLAR_MASS

Severity: TypeAlias = Literal["error", "warning", "note"]

_MOST_LISTED = 10


@dataclass(frozen=True)
class Remedy:
    """An edit that would settle a finding. It is applied only when the user says so."""

    label: str
    system: System


@dataclass(frozen=True, eq=False)
class Finding:
    """`title` says what is wrong in a few words, `message` where, by how much and what to do.

    The rest locates the evidence: the `view` that shows it, and in it a pair, a tie-line
    (counted from 0), a temperature, and (points, components) `marks`. `isotherm` is an index into
    the system's other isotherms, if it is there that the evidence lies.
    """

    code: str
    severity: Severity
    title: str
    message: str
    view: str = "diagram"
    pair: tuple[int, int] | None = None
    tie_line: int | None = None
    temperature_K: float | None = None
    marks: Array = field(default_factory=lambda: np.zeros((0, 0)))
    remedies: tuple[Remedy, ...] = ()
    isotherm: int | None = None

    def to_dict(self) -> dict[str, str]:
        return {"code": self.code, "severity": self.severity, "message": self.message}


def fraction(value: float) -> str:
    """Three figures, and more near 1, so that 0.99953 is not shown as pure."""
    if value < 1e-3:
        return f"{value:.2g}"
    if 0 < 1 - value < 1e-6:
        return f"1 − {1 - value:.1g}"
    decimals = int(np.clip(1 - np.floor(np.log10(max(1 - value, 1e-12))), 3, 7))
    return f"{value:.{decimals}f}" if value >= 0.01 else f"{value:.2g}"


def point(x: Iterable[float]) -> str:
    return f"({', '.join(map(fraction, x))})"


def gap_spans(system: System, pair: Pair, gaps: Array) -> str:
    """A gap that lies wholly beside the first component is told by the second, its trace."""
    spans: dict[int, list[str]] = {}
    for low, high in gaps:
        is_mirrored = low > 0.99
        ends = (1 - high, 1 - low) if is_mirrored else (low, high)
        # 1 − x has no digits left below this.
        first, last = ("under 1e-15" if is_mirrored and x < 1e-15 else fraction(x) for x in ends)
        spans.setdefault(pair[int(is_mirrored)], []).append(f"from {first} to {last}")
    parts = (f"of {system.name_of(index)} {listed(texts)}" for index, texts in spans.items())
    return f"mole fraction {', and '.join(parts)}"


def celsius(temperature_K: float) -> str:
    return f"{round(temperature_K - ZERO_CELSIUS, 2) + 0.0:g} °C"


def celsius_span(temperatures_K: Sequence[float]) -> str:
    """ "25 °C", or "25 °C to 60 °C"."""
    return " to ".join(dict.fromkeys(map(celsius, (min(temperatures_K), max(temperatures_K)))))


def whole_celsius(temperature_K: float) -> str:
    return celsius(round(temperature_K - ZERO_CELSIUS) + ZERO_CELSIUS)


def listed(items: Sequence[str], most: int = _MOST_LISTED, last: str = "and") -> str:
    """ "a, b and c", or "a, b, c and 7 more"."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return f" {last} ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def tie_lines(rows: Iterable[int]) -> str:
    """ "tie-line 3" or "tie-lines 1 to 8", for rows counted from 0."""
    numbers = np.array(sorted(rows)) + 1
    parts = []
    for run in np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1):
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else list(map(str, run))
    return f"tie-line{'s' * (len(numbers) > 1)} {listed(parts)}"


def missing_sizes(system: System) -> str:
    names = listed([system.name_of(index) for index in system.model.unsized])
    return (
        f"{system.model.name} needs {system.model.equation.constants} of {names}. Give them, or a "
        "name that gmcal knows. They are never taken to be 1 unless you say so."
    )


def missing_masses(system: System) -> str:
    lacking = [
        system.name_of(k) for k, c in enumerate(system.substances) if not c.value(MOLAR_MASS)
    ]
    return (
        f"The measurements are mass fractions, and cannot be used without the molar mass of "
        f"{listed(lacking)}. Give it in System, or a name that gmcal knows."
    )
