"""The system under study."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from itertools import combinations
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from gmcal.errors import InputError
from gmcal.models import Liquid, Model
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array
from gmcal.system.component import MOLAR_MASS, Component
from gmcal.system.measurements import Isotherm, Series, TieLine, require_temperature
from gmcal.system.notes import NoteKind, ParameterNote
from gmcal.system.vapour_pressure import VapourPressure

Miscibility: TypeAlias = Literal["miscible", "partially miscible", "unknown"]
# Two components, counted from 0, the lower first.
Pair: TypeAlias = tuple[int, int]

KINDS = {2: "binary", 3: "ternary", 4: "quaternary"}
DEFAULT_RANGE_K = (ZERO_CELSIUS, ZERO_CELSIUS + 150)
DEFAULT_MARGIN_K = 10.0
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


class _Kept(Enum):
    """Stands for an argument that was left out, where None would clear the value."""

    AS_IT_IS = auto()


@dataclass(frozen=True, init=False)
class System:
    """Two, three or four components, a model, and what was measured.

    Three or four components have one `temperature_K`; a binary is studied over temperature.
    `pairs` maps keys such as "1-2" to "miscible" or "partially miscible". `components`,
    `molar_masses` and `vapour_pressures` are views of the `substances`, and may be given as such.
    """

    substances: tuple[Component, ...]
    model: Model
    temperature_K: float | None
    tie_lines: tuple[TieLine, ...]
    pairs: Mapping[str, Miscibility] = field(hash=False)
    source: str
    pressure_atm: float | None
    # A binary with no measurements is searched over this range; one with measurements, over
    # their range widened by the margin.
    temperature_range_K: tuple[float, float]
    search_margin_K: float
    other_isotherms: tuple[Isotherm, ...]
    series: tuple[Series, ...]
    fit_settings: FitSettings
    notes: tuple[ParameterNote, ...]
    # The rest tells how the system was read, and takes no part in comparisons.
    path: str | None = field(compare=False)
    basis: Literal["mole", "mass"] = field(compare=False)
    assumptions: tuple[str, ...] = field(compare=False)
    suspicions: tuple[str, ...] = field(compare=False)

    def __init__(
        self,
        components: Iterable[str] | None = None,
        model: Model | None = None,
        temperature_K: float | None = None,
        tie_lines: Iterable[TieLine] = (),
        pairs: Mapping[str, Miscibility] | None = None,
        molar_masses: Iterable[float] | _Kept | None = _Kept.AS_IT_IS,
        source: str = "",
        pressure_atm: float | None = None,
        temperature_range_K: tuple[float, float] = DEFAULT_RANGE_K,
        search_margin_K: float = DEFAULT_MARGIN_K,
        other_isotherms: Iterable[Isotherm] = (),
        series: Iterable[Series] = (),
        vapour_pressures: Iterable[VapourPressure | None] | _Kept = _Kept.AS_IT_IS,
        fit_settings: FitSettings | None = None,
        path: str | None = None,
        basis: Literal["mole", "mass"] = "mole",
        assumptions: Iterable[str] = (),
        suspicions: Iterable[str] = (),
        *,
        substances: Iterable[Component] = (),
        notes: Iterable[ParameterNote] = (),
    ) -> None:
        if not isinstance(model, Model):
            raise InputError("A system needs a model, such as Model.of('NRTL', 3).")
        given = {
            "substances": _substances(
                tuple(substances), components, molar_masses, vapour_pressures
            ),
            "model": model,
            "temperature_K": temperature_K,
            "tie_lines": tuple(map(_tie_line, tie_lines)),
            "pairs": {key: state for key, state in (pairs or {}).items() if state != "unknown"},
            "source": source.strip(),
            "pressure_atm": pressure_atm,
            "temperature_range_K": tuple(sorted(temperature_range_K)),
            "search_margin_K": search_margin_K,
            "other_isotherms": tuple(other_isotherms),
            "series": tuple(series),
            "fit_settings": fit_settings or FitSettings(),
            "notes": tuple(note for note in notes if note.holds_for(model)),
            "path": path,
            "basis": basis,
            "assumptions": tuple(assumptions),
            "suspicions": tuple(suspicions),
        }

        def settle(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        for name, value in given.items():
            settle(name, value)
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
            *(("A tie-line", len(line.first)) for line in lines),
            *((f"The series {series.name!r}", 2) for series in self.series),
        ):
            if size != self.size:
                raise InputError(f"{what} is for {size} components; the system has {self.size}.")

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

    def with_substance(self, index: int, component: Component) -> System:
        substances = (*self.substances[:index], component, *self.substances[index + 1 :])
        return self.replace(substances=substances)

    def noting(self, kind: NoteKind, texts: Iterable[str], pair: Pair | None = None) -> System:
        """With these notes on a pair's parameters, or on all, in place of any that were there."""
        added = (ParameterNote(kind, text, self.model.fingerprint(pair), pair) for text in texts)
        return self.replace(notes=(*(note for note in self.notes if note.pair != pair), *added))

    @property
    def fit_warnings(self) -> tuple[str, ...]:
        return tuple(note.text for note in self.notes if note.kind == "fit warning")

    @property
    def is_predicted(self) -> bool:
        return any(note.kind == "prediction" for note in self.notes)

    @property
    def components(self) -> tuple[str, ...]:
        return tuple(substance.name for substance in self.substances)

    @property
    def molar_masses(self) -> tuple[float, ...] | None:
        """None unless every component has one."""
        masses = [substance.value(MOLAR_MASS) for substance in self.substances]
        return None if None in masses else tuple(mass or 0.0 for mass in masses)

    @property
    def vapour_pressures(self) -> tuple[VapourPressure | None, ...]:
        """Empty, or one for each component."""
        pressures = tuple(substance.vapour_pressure for substance in self.substances)
        return pressures if any(pressures) else ()

    @property
    def size(self) -> int:
        return len(self.substances)

    @property
    def kind(self) -> str:
        return KINDS[self.size]

    @property
    def has_parameters(self) -> bool:
        """False too while UNIQUAC waits for some r and q."""
        return not (self.model.is_blank or self.model.unsized)

    @property
    def has_data(self) -> bool:
        return bool(self.tie_lines or self.other_isotherms or self.series)

    @property
    def all_pairs(self) -> list[tuple[int, int]]:
        return list(combinations(range(self.size), 2))

    def name_of(self, index: int) -> str:
        return self.substances[index].name or f"component {index + 1}"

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
    def judged_range_K(self) -> tuple[float, float]:
        return self.measured_range_K or self.searched_range_K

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
            None,
            self.model.select(keep),
            None if len(keep) == 2 else self.temperature_K,
            tuple(TieLine(a[keep], b[keep], own_temperature) for a, b in ends[on_face]),
            {
                pair_key((a, b)): self.declared((keep[a], keep[b]))
                for a, b in combinations(range(len(keep)), 2)
            },
            source=self.source,
            pressure_atm=self.pressure_atm,
            substances=[replace(self.substances[k], name=self.name_of(k)) for k in keep],
        )


def _substances(
    given: tuple[Component, ...],
    names: Iterable[str] | None,
    molar_masses: Iterable[float] | _Kept | None,
    vapour_pressures: Iterable[VapourPressure | None] | _Kept,
) -> tuple[Component, ...]:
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

    if molar_masses is not _Kept.AS_IT_IS:
        found = [c.with_value(MOLAR_MASS, mass) for c, mass in each(molar_masses, "molar masses")]
    if vapour_pressures is not _Kept.AS_IT_IS:
        pressures = each(vapour_pressures, "vapour pressures")
        found = [replace(c, vapour_pressure=pressure) for c, pressure in pressures]
    return tuple(found)


def _tie_line(line: Any) -> TieLine:
    return line if isinstance(line, TieLine) else TieLine(*line)


def _untimed(lines: Sequence[TieLine]) -> tuple[TieLine, ...]:
    """An isotherm's tie-lines take their temperature from it."""
    return tuple(replace(t, temperature_K=None) if t.temperature_K else t for t in lines)
