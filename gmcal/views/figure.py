"""What a figure holds, in terms that need no toolkit.

Points are rows in their panel's own coordinates: (x, y) in a chart, mole fractions in a triangle
or a tetrahedron, and in a scene those of its floor followed by the height.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from gmcal.numerics.arrays import Array
from gmcal.validation.finding import celsius
from gmcal.views.axes import Axis, number
from gmcal.views.field import ColourScale, Field
from gmcal.views.styles import Colour, Style

# Mole fractions, and for a binary the temperature in K.
Feed: TypeAlias = tuple[tuple[float, ...], float | None]
# From the molar masses, the words of a mark that quotes a composition or an amount.
Rewording: TypeAlias = Callable[[Array], str] | None


@dataclass(frozen=True, eq=False)
class Trace:
    """Lines, markers or filled shapes, as the style says. A row of NaN lifts the pen.

    A trace with a label is exported with the figure's numbers, and the legend lists each label
    once.
    """

    points: Array
    style: Style
    label: str = ""
    in_legend: bool = True
    by_mass: Rewording = None


@dataclass(frozen=True, eq=False)
class Text:
    """Plain text beside a point, on the side `towards` (right, up) if there is room.

    In a triangle, one that `keeps_inside` moves in from the edges, and one that `is_spare` is left
    out where the triangle is small.
    """

    points: Array
    text: str
    colour: Colour = "ink"
    towards: tuple[float, float] = (1.0, 1.0)
    by_mass: Rewording = None
    keeps_inside: bool = False
    is_spare: bool = False


Mark: TypeAlias = Trace | Text


@dataclass(frozen=True)
class Handle:
    """A pair's point, which the user may drag. One with no pair is a probe, and edits nothing."""

    pair: tuple[int, int] | None
    point: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Chart:
    """`feed_at` turns a click at (x, y) into a feed."""

    x: Axis
    y: Axis
    marks: Sequence[Mark] = ()
    title: str = ""
    field: Field | None = None
    square: bool = False
    handles: Sequence[Handle] = ()
    feed_at: Callable[[Array], Feed] | None = None

    @property
    def columns(self) -> list[str]:
        return [self.x.label, self.y.label]

    @property
    def corners(self) -> Array:
        return np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])

    def to_plane(self, points: Array) -> Array:
        """Onto the unit square."""
        return np.stack([self.x.position(points[..., 0]), self.y.position(points[..., 1])], axis=-1)

    def from_plane(self, place: Array) -> Array | None:
        """The point at this place, or None outside the panel."""
        inside = place.min() >= 0 and place.max() <= 1
        return np.array([self.x.value(place[0]), self.y.value(place[1])]) if inside else None

    def describe(self, point: Array) -> str:
        return f"{self.x.reading(point[0])},  {self.y.reading(point[1])}"


@dataclass(frozen=True, eq=False)
class Triangle:
    """`order` has the components at the top, on the right and on the left."""

    names: Sequence[str]
    right_angled: bool = False
    marks: Sequence[Mark] = ()
    title: str = ""
    field: Field | None = None
    feed_at: Callable[[Array], Feed] | None = None
    symbol: str = "x"
    order: tuple[int, ...] = (0, 1, 2)

    @property
    def columns(self) -> list[str]:
        return _fraction_columns(self.names, self.symbol)

    @property
    def corners(self) -> Array:
        places = np.array([[0, 1] if self.right_angled else [0.5, 3**0.5 / 2], [1, 0], [0, 0]])
        return places[np.argsort(self.order)]

    def to_plane(self, points: Array) -> Array:
        return np.asarray(points[..., :3] @ self.corners)

    def from_plane(self, place: Array) -> Array | None:
        first, second = np.linalg.solve(self.corners[list(self.order[:2])].T, place)
        x = np.array([first, second, 1 - first - second])[np.argsort(self.order)]
        # A pointer just outside an edge means that edge.
        return np.maximum(x, 0) / np.maximum(x, 0).sum() if x.min() > -0.01 else None

    def describe(self, point: Array) -> str:
        return _describe_fractions(self.names, point, self.symbol)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A translucent surface in one colour, on a (rows, columns, coordinates) grid."""

    points: Array
    style: Style
    label: str = ""


@dataclass(frozen=True, eq=False)
class Shell:
    """A surface that may fold over itself: rows of points, and the triangles that join them.

    It is coloured by height. It has no contour map, so its scene stands beside one.
    """

    points: Array
    triangles: Array
    colours: ColourScale
    label: str


@dataclass(frozen=True, eq=False)
class Scene:
    """Surfaces over a floor, in 3D. `marks` stand in space; the floor has its own.

    `beside_map` says that the figure already has this scene's contour map next to it.
    A surface whose label is among the `veils` is translucent, in that style.
    """

    floor: Chart | Triangle
    z: Axis
    surfaces: Sequence[Field]
    marks: Sequence[Mark] = ()
    sheets: Sequence[Sheet] = ()
    title: str = ""
    beside_map: bool = False
    elevation: float = 24.0
    shells: Sequence[Shell] = ()
    veils: Mapping[str, Style] = dataclasses.field(default_factory=dict)

    @property
    def columns(self) -> list[str]:
        return [*self.floor.columns, self.z.label]

    def maps(self) -> list[Chart | Triangle]:
        """A contour map of each surface, with the floor's marks on it."""
        several = len(self.surfaces) > 1
        return [
            replace(self.floor, field=surface, title=surface.label if several else self.title)
            for surface in self.surfaces
        ]


@dataclass(frozen=True, eq=False)
class Tetrahedron:
    names: Sequence[str]
    marks: Sequence[Mark] = ()
    title: str = ""
    symbol: str = "x"
    order: tuple[int, ...] = (0, 1, 2, 3)

    @property
    def columns(self) -> list[str]:
        return _fraction_columns(self.names, self.symbol)

    def describe(self, point: Array) -> str:
        return _describe_fractions(self.names, point, self.symbol)


Panel: TypeAlias = Chart | Triangle | Scene | Tetrahedron


@dataclass(frozen=True)
class Conditions:
    """Those at which a view of the vapour was drawn. Over `span_K`, some mixture boils."""

    pressure_kPa: float | None = None
    temperature_K: float | None = None
    span_K: tuple[float, float] | None = None

    @property
    def words(self) -> str:
        t, p = self.temperature_K, self.pressure_kPa
        return " and ".join(([celsius(t)] if t else []) + ([f"{number(p, 6)} kPa"] if p else []))


@dataclass(frozen=True, eq=False)
class Figure:
    """Panels fill rows of `columns`, whose heights are in the ratio `row_heights`.

    `caption` says in a line what to look for. `notes` are warnings, printed in the picture.
    One that `can_be_by_mass` shows compositions, and would mean the same in mass fractions.
    With `leads`, the first panel has the left of two columns to itself.
    A map of NRTL gives the `alpha` that it is drawn for.
    """

    panels: Sequence[Panel]
    caption: str
    columns: int = 1
    row_heights: Sequence[float] = ()
    title: str = ""
    notes: Sequence[str] = ()
    quick: bool = False
    is_flattened: bool = False
    can_be_by_mass: bool = False
    is_by_mass: bool = False
    alpha: float | None = None
    conditions: Conditions = Conditions()
    leads: bool = False

    @property
    def needs_opengl(self) -> bool:
        return any(isinstance(panel, Scene) for panel in self.panels)

    def flattened(self) -> Figure:
        """The same figure with contour maps in place of its surfaces."""
        if not self.needs_opengl:
            return self
        panels: list[Panel] = []
        for panel in self.panels:
            if not isinstance(panel, Scene):
                panels.append(panel)
            elif not panel.beside_map:
                panels += panel.maps()
        return replace(self, panels=panels, columns=len(panels), is_flattened=True)

    @property
    def colours(self) -> ColourScale | None:
        """What the colour bar shows. All the fields of a figure share it."""
        for panel in self.panels:
            if isinstance(panel, Scene) and panel.surfaces:
                return panel.surfaces[0].colours
            if isinstance(panel, Chart | Triangle) and panel.field:
                return panel.field.colours
        return None

    def traces(self) -> Iterator[Trace]:
        for panel in self.panels:
            floor = panel.floor.marks if isinstance(panel, Scene) else ()
            yield from (mark for mark in (*floor, *panel.marks) if isinstance(mark, Trace))

    def legend(self) -> dict[str, Style]:
        """Only what is really drawn."""
        entries: dict[str, Style] = {}
        for trace in self.traces():
            if trace.label and trace.in_legend and np.isfinite(trace.points).all(axis=1).any():
                entries.setdefault(trace.label, trace.style)
        for scene in (panel for panel in self.panels if isinstance(panel, Scene)):
            entries |= {sheet.label: sheet.style for sheet in scene.sheets if sheet.label}
            entries |= scene.veils
        return entries


def subscript(*components: int) -> str:
    """ "₁₂" for 0 and 1."""
    return "".join("₁₂₃₄"[index] for index in components)


def _fraction_columns(names: Sequence[str], symbol: str) -> list[str]:
    return [f"{symbol}{subscript(index)}, {name}" for index, name in enumerate(names)]


def _describe_fractions(names: Sequence[str], point: Array, symbol: str) -> str:
    parts = (f"{name} {x:.4f}" for name, x in zip(names, point, strict=False))
    return "By mass:  " * (symbol == "w") + ",  ".join(parts)
