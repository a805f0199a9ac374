"""The system under study."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import combinations
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from gmcal.errors import InputError
from gmcal.models import Liquid, Model
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array
from gmcal.system.component import MOLAR_MASS, Component, Kept, gathered
from gmcal.system.kinds import SolidSolubility
from gmcal.system.measurements import GivenLine, Isotherm, TieLine, TieLines, require_temperature
from gmcal.system.notes import NoteKind, ParameterNote
from gmcal.system.series import Series
from gmcal.system.solid import Solid
from gmcal.system.vapour_pressure import VapourPressure

Miscibility: TypeAlias = Literal["miscible", "partially miscible", "unknown"]
# Two components, counted from 0, the lower first.
Pair: TypeAlias = tuple[int, int]
DataSet: TypeAlias = TieLines | Series

KINDS = {2: "binary", 3: "ternary", 4: "quaternary"}
DEFAULT_RANGE_K = (ZERO_CELSIUS, ZERO_CELSIUS + 150)
DEFAULT_MARGIN_K = 10.0
# A tie-line lies on an edge if the other fractions are below this in both liquids.
ON_EDGE = 0.001
# Measurements this close in temperature are drawn and listed together.
ONE_ISOTHERM_K = 0.5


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


@dataclass(frozen=True, init=False)
class System:
    """Two, three or four components, a model, and what was measured.

    Three or four components have one `temperature_K`; a binary is studied over temperature.
    `pairs` maps keys such as "1-2" to "miscible" or "partially miscible". `components`,
    `molar_masses` and `vapour_pressures` are views of the `substances`, and may be given as such.

    `data` holds the measurements as they were given: the tie-lines at the system's temperature,
    those of each other isotherm, and then the series. `tie_lines`, `other_isotherms` and `series`
    are views of it in mole fractions, and are empty while mass fractions lack a molar mass.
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
    solids: tuple[Solid, ...]
    # What `data` holds and no view shows, so that comparisons see it.
    unseen_data: tuple[object, ...] = field(init=False, repr=False)
    data: tuple[DataSet, ...] = field(compare=False, repr=False)
    # Another set, kept to be drawn and reported beside this one.
    comparison: Model | None = field(compare=False, repr=False)
    # The parameters of each model that was tried before this one.
    shelved: tuple[Model, ...] = field(compare=False, repr=False)
    shelved_notes: tuple[ParameterNote, ...] = field(compare=False, repr=False)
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
        tie_lines: Iterable[TieLine] | Kept = Kept.AS_IT_IS,
        pairs: Mapping[str, Miscibility] | None = None,
        molar_masses: Iterable[float] | Kept | None = Kept.AS_IT_IS,
        source: str = "",
        pressure_atm: float | None = None,
        temperature_range_K: tuple[float, float] = DEFAULT_RANGE_K,
        search_margin_K: float = DEFAULT_MARGIN_K,
        other_isotherms: Iterable[Isotherm] | Kept = Kept.AS_IT_IS,
        series: Iterable[Series] | Kept = Kept.AS_IT_IS,
        vapour_pressures: Iterable[VapourPressure | None] | Kept = Kept.AS_IT_IS,
        fit_settings: FitSettings | None = None,
        path: str | None = None,
        basis: Literal["mole", "mass"] = "mole",
        assumptions: Iterable[str] = (),
        suspicions: Iterable[str] = (),
        *,
        solids: Iterable[Solid] = (),
        substances: Iterable[Component] = (),
        notes: Iterable[ParameterNote] = (),
        data: Iterable[DataSet] = (),
        shelved: Iterable[Model] = (),
        shelved_notes: Iterable[ParameterNote] = (),
        comparison: Model | None = None,
    ) -> None:
        if not isinstance(model, Model):
            raise InputError("A system needs a model, such as Model.of('NRTL', 3).")
        shelved, notes = tuple(shelved), dict.fromkeys((*notes, *shelved_notes))
        given = {
            "substances": gathered(tuple(substances), components, molar_masses, vapour_pressures),
            "model": model,
            "solids": tuple(solids),
            "temperature_K": temperature_K,
            "pairs": {key: state for key, state in (pairs or {}).items() if state != "unknown"},
            "source": source.strip(),
            "pressure_atm": pressure_atm,
            "temperature_range_K": tuple(sorted(temperature_range_K)),
            "search_margin_K": search_margin_K,
            "shelved": shelved,
            "shelved_notes": tuple(
                n for n in notes if not n.holds_for(model) and any(map(n.holds_for, shelved))
            ),
            "comparison": comparison if comparison and comparison.size == model.size else None,
            "fit_settings": fit_settings or FitSettings(),
            "notes": tuple(note for note in notes if note.holds_for(model)),
            "path": path,
            "basis": basis,
            "assumptions": tuple(assumptions),
            "suspicions": tuple(suspicions),
        }

        vars(self).update(given)
        vars(self)["data"] = self._gathered(tuple(data), tie_lines, other_isotherms, series)
        self._check_sizes()
        self._check_temperatures()
        self._check_solids()
        vars(self).update(self._views())
        keys = [pair_key(pair) for pair in self.all_pairs]
        for key, state in self.pairs.items():
            if key not in keys or state not in get_args(Miscibility):
                raise InputError(
                    f"A pair is one of {', '.join(keys)}, and is "
                    f"{' or '.join(get_args(Miscibility))}; {key!r} is given as {state!r}."
                )

    def _gathered(
        self,
        data: tuple[DataSet, ...],
        tie_lines: Iterable[Any] | Kept,
        isotherms: Iterable[Isotherm] | Kept,
        series: Iterable[Series] | Kept,
    ) -> tuple[DataSet, ...]:
        """The data, with each view that was given in place of its part."""
        masses = self.molar_masses

        def rows(lines: Iterable[Any]) -> tuple[GivenLine, ...]:
            every = (line if isinstance(line, TieLine) else TieLine(*line) for line in lines)
            return tuple(GivenLine.of(line, masses) for line in every)

        tables = [one for one in data if isinstance(one, TieLines)]
        main = tuple(row for one in tables if one.temperature_K is None for row in one.rows)
        others = [one for one in tables if one.temperature_K is not None]
        rest = [one for one in data if isinstance(one, Series)]
        if tie_lines is not Kept.AS_IT_IS:
            main = rows(tie_lines)
        if isotherms is not Kept.AS_IT_IS:
            others = [TieLines(one.temperature_K, rows(one.tie_lines)) for one in isotherms]
        if series is not Kept.AS_IT_IS:
            rest = [s.given if s.given and s.given.by_mole(masses) == s else s for s in series]
        first = TieLines(None, main).at(self.temperature_K if self.size > 2 else None)
        return first, *(one.at(one.temperature_K) for one in others), *rest

    def _views(self) -> dict[str, object]:
        masses, (main, *others) = self.molar_masses, self.tables
        is_by_mass = any(t.by_mass for t in self.tables) or (masses and self.basis == "mass")
        views: dict[str, object] = {"basis": "mass" if is_by_mass else "mole"}
        if self.awaits_molar_masses:
            empty = dict.fromkeys(("tie_lines", "other_isotherms", "series"), ())
            return views | empty | {"unseen_data": self.data}
        rows = (row for table in self.tables for row in table.rows)
        return views | {
            "tie_lines": main.by_mole(masses),
            "other_isotherms": tuple(
                Isotherm(one.temperature_K or 0, one.by_mole(masses)) for one in others
            ),
            "series": tuple(one.by_mole(masses) for one in self.given_series),
            "unseen_data": tuple(
                (index, *beside)
                for index, r in enumerate(rows)
                if any(beside := (r.pressure_kPa, r.vapour_by_mole(masses), r.solid))
            ),
        }

    def _check_sizes(self) -> None:
        if self.size not in KINDS:
            raise InputError(f"A system has 2, 3 or 4 components, not {self.size}.")
        for what, size in (
            ("The model", self.model.size),
            *(("A tie-line", len(row.liquids[0])) for one in self.tables for row in one.rows),
            *((f"The series {series.name!r}", series.size) for series in self.given_series),
            *((f"The solid “{solid.name}”", len(solid.composition)) for solid in self.solids),
        ):
            if size != self.size:
                raise InputError(f"{what} is for {size} components; the system has {self.size}.")

    def _check_temperatures(self) -> None:
        if self.size == 2:
            if any(line.temperature_K is None for line in self.tables[0].rows):
                raise InputError("Each tie-line of a binary needs its temperature.")
            require_temperature(self.temperature_range_K[0])
        elif self.temperature_K is None:
            raise InputError(f"A {self.kind} system needs a temperature.")
        else:
            require_temperature(self.temperature_K)

    def _check_solids(self) -> None:
        names = [solid.name for solid in self.solids]
        for name in names:
            if names.count(name) > 1:
                raise InputError(f"Two solids are called “{name}”.")
        named = [row.solid for table in self.tables for row in table.rows if row.solid]
        named += [one.solid for one in self.given_series if isinstance(one, SolidSolubility)]
        for name in named:
            if name not in names:
                raise InputError(f"The measurements name a solid “{name}” that the system lacks.")

    def replace(self, **changes: Any) -> System:
        """A copy with these fields changed."""
        kept = {name: getattr(self, name) for name in _STORED}
        if any(table.by_mass for table in self.tables):
            # It came from the rows, and so goes with them.
            del kept["basis"]
        return System(**kept | changes)

    @property
    def compared(self) -> System | None:
        """The system with the parameters that are kept as a comparison."""
        return self.replace(model=self.comparison, comparison=None) if self.comparison else None

    @property
    def tables(self) -> list[TieLines]:
        """The tie-lines as given, the system's own first."""
        return [one for one in self.data if isinstance(one, TieLines)]

    @property
    def given_series(self) -> list[Series]:
        return [one for one in self.data if isinstance(one, Series)]

    @property
    def awaits_molar_masses(self) -> bool:
        return any(one.by_mass for one in self.data) and self.molar_masses is None

    def with_rows(self, rows: Iterable[GivenLine]) -> System:
        """With these tie-lines in place of those at its own temperature."""
        return self.replace(data=(TieLines(None, tuple(rows)), *self.data[1:]))

    def with_series(self, series: Iterable[Series]) -> System:
        return self.replace(data=(*self.tables, *series))

    def with_model(self, model: Model) -> System:
        """Choices of what to fit are dropped if they speak of other parameters."""
        settings = self.fit_settings
        if model.values.keys() != self.model.values.keys():
            settings = replace(settings, free=None, bounds=())
        old, shelved = self.model, self.shelved
        if model.equation is not old.equation:
            shelved = (*(one for one in shelved if one.equation is not old.equation), old)
        return self.replace(model=model, fit_settings=settings, shelved=shelved)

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
        return bool(self.tables[0].rows or self.data[1:])

    @property
    def all_pairs(self) -> list[tuple[int, int]]:
        return list(combinations(range(self.size), 2))

    def saturated_here(self) -> Array:
        """The liquids of its series that lie on the binodal, at a ternary's own temperature."""
        found = [np.zeros((0, self.size))]
        for series in (one for one in self.series if len(one.saturated)):
            apart = np.abs(np.subtract(series.temperature_K, self.temperature_K or 0))
            found.append(series.saturated[(apart <= ONE_ISOTHERM_K) | (self.size == 2)])
        return np.concatenate(found)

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
    def has_own_temperatures(self) -> bool:
        return self.size == 2 or any(line.temperature_K for line in self.tie_lines)

    @property
    def measured_range_K(self) -> tuple[float, float] | None:
        temperatures = [
            *self.tie_line_temperatures_K,
            *(other.temperature_K for other in self.other_isotherms),
            *(t for series in self.series for t in series.span_K),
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
        return self.model.at(self.own_or(temperature_K))

    def own_or(self, temperature_K: float | Array | None) -> float | Array:
        if temperature_K is None:
            temperature_K = self.temperature_K
        if temperature_K is None:
            raise InputError("A binary system has no temperature of its own: give one.")
        return temperature_K

    def isotherms(self) -> list[System]:
        """This system and each of its other isotherms, on its own. The first has the series."""
        main, *others = self.tables
        if not others:
            return [self]
        return [self.replace(data=(main, *self.given_series))] + [
            self.replace(temperature_K=one.temperature_K, data=[TieLines(None, one.rows)])
            for one in others
        ]

    def showing_isotherm(self, index: int) -> System:
        """The same data, with one of the other isotherms and the main one changing places."""
        main, *others = self.tables
        chosen, others[index] = others[index], TieLines(self.temperature_K, main.rows)
        data = TieLines(None, chosen.rows), *others, *self.given_series
        return self.replace(temperature_K=chosen.temperature_K, data=data)

    def face(self, components: Sequence[int]) -> System:
        """The system of these components alone, with the tie-lines that lie on that face."""
        keep = list(components)
        ends = self.measured_ends
        on_face = np.all(1 - ends[:, :, keep].sum(axis=2) < ON_EDGE, axis=1)
        lines = zip(ends[on_face], self.tie_line_temperatures_K[on_face].tolist(), strict=True)
        return System(
            None,
            self.model.select(keep),
            None if len(keep) == 2 else self.temperature_K,
            tuple(TieLine(a[keep], b[keep], temperature) for (a, b), temperature in lines),
            {
                pair_key((a, b)): self.declared((keep[a], keep[b]))
                for a, b in combinations(range(len(keep)), 2)
            },
            source=self.source,
            pressure_atm=self.pressure_atm,
            solids=[solid.select(keep) for solid in self.solids if solid.lies_on(keep)],
            substances=[replace(self.substances[k], name=self.name_of(k)) for k in keep],
        )


_VIEWS = ("tie_lines", "other_isotherms", "series", "unseen_data")
_STORED = [one.name for one in fields(System) if one.name not in _VIEWS]
