"""The system under study."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from gmcal.errors import InputError
from gmcal.models import Liquid, Model
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array
from gmcal.system.measurements import Isotherm, Series, TieLine, require_temperature
from gmcal.system.vapour_pressure import VapourPressure

Miscibility: TypeAlias = Literal["miscible", "partially miscible", "unknown"]
# Two components, counted from 0, the lower first.
Pair: TypeAlias = tuple[int, int]

KINDS = {2: "binary", 3: "ternary", 4: "quaternary"}
DEFAULT_RANGE_K = (ZERO_CELSIUS, ZERO_CELSIUS + 150)
# A tie-line lies on an edge if the other fractions are below this in both liquids.
ON_EDGE = 0.001


def pair_key(pair: Sequence[int]) -> str:
    """ "1-3" for (0, 2)."""
    return "-".join(str(index + 1) for index in sorted(pair))


@dataclass(frozen=True)
class FitSettings:
    """What a fit may change, and what it aims at. None leaves the choice to gmcal."""

    free: tuple[str, ...] | None = None
    # (parameter, low, high); either end may be infinite.
    bounds: tuple[tuple[str, float, float], ...] = ()
    objective: Literal["absolute", "relative"] | None = None
    # (kind, weight), the kinds being "tie-lines" and each series' `kind`. The default is 1.
    weights: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class FitRecord:
    """What a fit warned of. It stays with the parameters that have this `fingerprint`."""

    fingerprint: str
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class System:
    """Two, three or four components, a model, and what was measured.

    Three or four components have one `temperature_K`; a binary is studied over temperature.
    `pairs` maps keys such as "1-2" to "miscible" or "partially miscible".
    """

    components: tuple[str, ...]
    model: Model
    temperature_K: float | None = None
    tie_lines: tuple[TieLine, ...] = ()
    pairs: Mapping[str, Miscibility] = field(default_factory=dict, hash=False)
    molar_masses: tuple[float, ...] | None = None
    source: str = ""
    pressure_atm: float | None = None
    # A binary with no measurements is searched over this range; one with measurements, over
    # their range widened by the margin.
    temperature_range_K: tuple[float, float] = DEFAULT_RANGE_K
    search_margin_K: float = 10.0
    other_isotherms: tuple[Isotherm, ...] = ()
    series: tuple[Series, ...] = ()
    # Empty, or one for each component.
    vapour_pressures: tuple[VapourPressure | None, ...] = ()
    fit_settings: FitSettings = FitSettings()
    fit_record: FitRecord | None = None
    # The rest tells how the system was read, and takes no part in comparisons.
    path: str | None = field(default=None, compare=False)
    basis: Literal["mole", "mass"] = field(default="mole", compare=False)
    assumptions: tuple[str, ...] = field(default=(), compare=False)
    suspicions: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        def settle(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        for name in ("other_isotherms", "series", "vapour_pressures"):
            settle(name, tuple(getattr(self, name)))
        settle("components", tuple(str(name).strip() for name in self.components))
        settle("source", self.source.strip())
        settle("tie_lines", tuple(_tie_line(line) for line in self.tie_lines))
        settle("pairs", {key: state for key, state in self.pairs.items() if state != "unknown"})
        settle("temperature_range_K", tuple(sorted(self.temperature_range_K)))
        if self.molar_masses is not None:
            settle("molar_masses", tuple(self.molar_masses))
        if self.fit_record and self.fit_record.fingerprint != self.model.fingerprint:
            settle("fit_record", None)
        self._check_sizes()
        self._check_temperatures()
        if self.size > 2:
            others = [
                Isotherm(o.temperature_K, _untimed(o.tie_lines)) for o in self.other_isotherms
            ]
            settle("other_isotherms", tuple(others))
            settle("tie_lines", _untimed(self.tie_lines))
        keys = [pair_key(pair) for pair in self.all_pairs]
        for key, state in self.pairs.items():
            if key not in keys or state not in get_args(Miscibility):
                raise InputError(
                    f"A pair is one of {', '.join(keys)}, and is "
                    f"{' or '.join(get_args(Miscibility))}; {key!r} is given as {state!r}."
                )

    def _check_sizes(self) -> None:
        if self.size not in KINDS:
            raise InputError(f"A system has 2, 3 or 4 components, not {self.size}.")
        lines = [*self.tie_lines, *(t for other in self.other_isotherms for t in other.tie_lines)]
        for what, size in (
            ("The model", self.model.size),
            ("The list of molar masses", len(self.molar_masses or self.components)),
            ("The list of vapour pressures", len(self.vapour_pressures or self.components)),
            *(("A tie-line", len(line.first)) for line in lines),
            *((f"The series {series.name!r}", 2) for series in self.series),
        ):
            if size != self.size:
                raise InputError(f"{what} is for {size} components; the system has {self.size}.")
        if not all(0 < mass < np.inf for mass in self.molar_masses or ()):
            raise InputError("A molar mass must be above 0.")

    def _check_temperatures(self) -> None:
        if self.size == 2:
            if any(line.temperature_K is None for line in self.tie_lines):
                raise InputError("Each tie-line of a binary needs its temperature.")
            require_temperature(self.temperature_range_K[0])
        elif self.temperature_K is None:
            raise InputError(f"A {self.kind} system needs a temperature.")
        else:
            require_temperature(self.temperature_K)
            if any(t.temperature_K not in (None, self.temperature_K) for t in self.tie_lines):
                raise InputError("Tie-lines at another temperature belong in `other_isotherms`.")

    def replace(self, **changes: Any) -> System:
        """A copy with these fields changed."""
        return replace(self, **changes)

    def with_model(self, model: Model) -> System:
        """Choices of what to fit are dropped if they speak of other parameters."""
        settings = self.fit_settings
        if model.values.keys() != self.model.values.keys():
            settings = replace(settings, free=None, bounds=())
        return self.replace(model=model, fit_settings=settings)

    def with_fit_warnings(self, warnings: Sequence[str]) -> System:
        record = FitRecord(self.model.fingerprint, tuple(warnings)) if warnings else None
        return self.replace(fit_record=record)

    @property
    def fit_warnings(self) -> tuple[str, ...]:
        return self.fit_record.warnings if self.fit_record else ()

    @property
    def size(self) -> int:
        return len(self.components)

    @property
    def kind(self) -> str:
        return KINDS[self.size]

    @property
    def has_parameters(self) -> bool:
        return not self.model.is_blank

    @property
    def has_data(self) -> bool:
        return bool(self.tie_lines or self.other_isotherms or self.series)

    @property
    def all_pairs(self) -> list[tuple[int, int]]:
        return list(combinations(range(self.size), 2))

    def name_of(self, index: int) -> str:
        return self.components[index] or f"component {index + 1}"

    def pair_name(self, pair: Sequence[int]) -> str:
        return " + ".join(self.name_of(index) for index in pair)

    def declared(self, pair: Sequence[int]) -> Miscibility:
        return self.pairs.get(pair_key(pair), "unknown")

    def declare(self, pair: Sequence[int], state: Miscibility) -> System:
        return self.replace(pairs={**self.pairs, pair_key(pair): state})

    @property
    def measured_ends(self) -> Array:
        """Shape (tie-lines, 2, components)."""
        return np.array([line.ends for line in self.tie_lines]).reshape(-1, 2, self.size)

    @property
    def tie_line_temperatures_K(self) -> Array:
        return np.array([line.temperature_K or self.temperature_K for line in self.tie_lines])

    @property
    def measured_range_K(self) -> tuple[float, float] | None:
        temperatures = [
            *self.tie_line_temperatures_K,
            *(other.temperature_K for other in self.other_isotherms),
            *(t for series in self.series for t in series.temperature_K),
        ]
        return (float(min(temperatures)), float(max(temperatures))) if temperatures else None

    @property
    def searched_range_K(self) -> tuple[float, float]:
        """Where a binary's diagram and critical points are looked for."""
        if self.measured_range_K is None:
            return self.temperature_range_K
        low, high = self.measured_range_K
        return max(low - self.search_margin_K, min(low, 1.0)), high + self.search_margin_K

    @property
    def typical_temperature_K(self) -> float:
        """The system's own, or the middle of a binary's range."""
        return self.temperature_K or sum(self.searched_range_K) / 2

    def liquid(self, temperature_K: float | Array | None = None) -> Liquid:
        """The model at the system's temperature, or at another. A binary must be told one."""
        if temperature_K is None:
            temperature_K = self.temperature_K
        if temperature_K is None:
            raise InputError("A binary system has no temperature of its own: give one.")
        return self.model.at(temperature_K)

    def isotherms(self) -> list[System]:
        """This system and each of its other isotherms, every one on its own."""
        return [self.replace(other_isotherms=())] + [
            self.replace(temperature_K=o.temperature_K, tie_lines=o.tie_lines, other_isotherms=())
            for o in self.other_isotherms
        ]

    def showing_isotherm(self, index: int) -> System:
        """The same data, with one of the other isotherms and the main one changing places."""
        assert self.temperature_K is not None
        others = list(self.other_isotherms)
        chosen, others[index] = others[index], Isotherm(self.temperature_K, self.tie_lines)
        return self.replace(
            temperature_K=chosen.temperature_K, tie_lines=chosen.tie_lines, other_isotherms=others
        )

    def face(self, components: Sequence[int]) -> System:
        """The system of these components alone, with the tie-lines that lie on that face."""
        keep = list(components)
        ends = self.measured_ends
        on_face = np.all(1 - ends[:, :, keep].sum(axis=2) < ON_EDGE, axis=1)
        own_temperature = self.temperature_K if len(keep) == 2 else None
        return System(
            tuple(self.name_of(index) for index in keep),
            self.model.select(keep),
            None if len(keep) == 2 else self.temperature_K,
            tuple(TieLine(a[keep], b[keep], own_temperature) for a, b in ends[on_face]),
            {
                pair_key((a, b)): self.declared((keep[a], keep[b]))
                for a, b in combinations(range(len(keep)), 2)
            },
            self.molar_masses and tuple(self.molar_masses[index] for index in keep),
            self.source,
            self.pressure_atm,
        )


def _tie_line(line: Any) -> TieLine:
    return line if isinstance(line, TieLine) else TieLine(*line)


def _untimed(lines: Sequence[TieLine]) -> tuple[TieLine, ...]:
    """An isotherm's tie-lines take their temperature from it."""
    return tuple(replace(t, temperature_K=None) if t.temperature_K else t for t in lines)
