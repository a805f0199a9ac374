"""A table of measurements other than tie-lines. Each kind of them is a file in `kinds`."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np

from gmcal.errors import InputError
from gmcal.numerics.arrays import Array
from gmcal.system.measurements import Composition, completed, composition, mass_to_mole


@dataclass(frozen=True)
class Quantity:
    """A column: the series' field, the heading that is written, and a pattern of those that are
    read. `units` are factors to the heading's own. `phase` is set for a fraction."""

    field: str
    heading: str
    pattern: str
    units: Mapping[str, float] | None = None
    phase: str = ""
    is_optional: bool = False
    is_signed: bool = False

    def allows(self, value: float) -> bool:
        if self.phase:
            return 0 <= value <= 1
        return math.isfinite(value) and (value > 0 or self.is_signed)


TEMPERATURE = Quantity("temperature_K", "T (K)", "t|ta?(o?c|k)|temp.*")
X1 = Quantity("x1", "x1", "[xw]1?", phase="liquid")
FRACTIONS = tuple(Quantity(f"x{k}", f"x{k}", f"[xw]{k}", phase="liquid") for k in (1, 2, 3))


@dataclass(frozen=True)
class Series:
    """Every tuple is a column. The fractions of a liquid may be `by_mass`, and then those of
    its vapour may be too."""

    kind: ClassVar[str]
    columns: ClassVar[tuple[Quantity, ...]]
    size: ClassVar[int] = 2
    # The view that shows it. Those on the diagram tell where two liquids form.
    view: ClassVar[str] = "diagram"
    # A mean error above this is a poor fit.
    poor_percent: ClassVar[float] = 25.0
    # And above this, an error.
    wrong_percent: ClassVar[float] = math.inf

    name: str
    temperature_K: tuple[float, ...]
    by_mass: bool = field(default=False, kw_only=True)
    vapour_by_mass: bool = field(default=False, kw_only=True)
    # Where the rows stand for the midpoints of tie-lines, the two liquids of each.
    ends: tuple[tuple[Composition, Composition], ...] = field(default=(), kw_only=True)
    # The series by mass that it is a view of.
    given: "Series | None" = field(default=None, init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", self.name.strip())
        for column in self.columns:
            values = tuple(None if v is None else float(v) for v in getattr(self, column.field))
            object.__setattr__(self, column.field, values)
            if not values or len(values) != len(self.temperature_K):
                raise InputError(f"The columns of {self.name!r} are empty or differ in length.")
            for value in values:
                if value is not None and not column.allows(value):
                    raise InputError(
                        f"In {self.name!r}, {value:g} is not a possible {column.field}."
                    )
        if self.vapour_by_mass and not self.by_mass:
            raise InputError(f"In {self.name!r}, the vapour is by mass and the liquid is not.")
        if getattr(self, "solute", 0) not in (0, 1):
            raise InputError(f"The solute of {self.name!r} must be one of the two components.")
        liquid = [getattr(self, c.field) for c in self.columns if c.phase == "liquid"]
        if len(liquid) > 1:
            for row in zip(*liquid, strict=True):
                composition(row)

    @classmethod
    def has_solute(cls) -> bool:
        return "solute" in cls.__dataclass_fields__

    @classmethod
    def has_solid(cls) -> bool:
        return "solid" in cls.__dataclass_fields__

    @property
    def count(self) -> int:
        return len(self.temperature_K)

    @property
    def span_K(self) -> tuple[float, ...]:
        """The temperatures of which it tells."""
        return self.temperature_K

    @property
    def is_liquid_liquid(self) -> bool:
        return self.view == "diagram"

    @property
    def saturated(self) -> Array:
        """Each row's liquid as (rows, components), for a kind whose liquids lie on the binodal."""
        return np.zeros((0, self.size))

    def fractions(self, phase: str = "liquid") -> Array:
        """Each row's composition as (rows, components), scaled to add up to 1; NaN for a blank."""
        columns = [getattr(self, column.field) for column in self.columns if column.phase == phase]
        x = np.array(columns, dtype=float).T
        return np.hstack([x, 1 - x]) if self.size == 2 else x / x.sum(axis=1, keepdims=True)

    def with_columns(self, columns: Mapping[str, Any]) -> Self:
        return replace(self, **columns)

    def only(self, rows: Iterable[int]) -> Self:
        rows = list(rows)
        columns = {c.field: [getattr(self, c.field)[row] for row in rows] for c in self.columns}
        return self.with_columns(
            {**columns, "ends": tuple(self.ends[k] for k in rows if self.ends)}
        )

    def by_mole(self, molar_masses: Sequence[float] | None) -> Self | None:
        if not self.by_mass:
            return self
        if not molar_masses:
            return None
        masses = molar_masses[::-1] if getattr(self, "solute", 0) else molar_masses
        columns: dict[str, Any] = {"by_mass": False, "vapour_by_mass": False}
        for phase in ("liquid", "vapour")[: 1 + self.vapour_by_mass]:
            columns |= self._mapped(phase, lambda w: mass_to_mole(composition(w), masses))
        view = self.with_columns(columns)
        object.__setattr__(view, "given", self)
        return view

    def reordered(self, order: Sequence[int]) -> Self:
        if self.has_solute():
            return self.with_columns({"solute": list(order).index(vars(self)["solute"])})

        def moved(x: Composition) -> Composition:
            return tuple(x[index] for index in order)

        return self.with_columns(self._mapped("liquid", moved) | self._mapped("vapour", moved))

    def _mapped(self, phase: str, change: Callable[[Composition], Composition]) -> dict[str, Any]:
        names = [column.field for column in self.columns if column.phase == phase]
        rows = [
            row if None in row else change(row if len(row) > 1 else completed(*row))
            for row in zip(*(getattr(self, name) for name in names), strict=True)
        ]
        return {name: [row[k] for row in rows] for k, name in enumerate(names)}
