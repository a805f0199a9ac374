"""A finished figure, moved from mole fractions to mass fractions."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from gmcal.numerics.arrays import Array, quietly
from gmcal.validation.finding import fraction
from gmcal.views.field import Field
from gmcal.views.figure import (
    Chart,
    Figure,
    Mark,
    Panel,
    Rewording,
    Scene,
    Tetrahedron,
    Text,
    Triangle,
)

NO_MASSES = "Mass fractions need the molar mass of each component."


@quietly
def weighed(x: Array, masses: Array) -> Array:
    """Compositions on the last axis. The reciprocals of the masses undo it."""
    weights = x * masses
    total = weights.sum(axis=-1, keepdims=True)
    # A construction point far outside the triangle may have no mass, and so no place.
    return np.asarray(weights / np.where(total > 0, total, np.nan))


def weighed_first(x1: Array | float, masses: Array) -> Array:
    """A binary's w₁."""
    return weighed(np.stack([x1, np.subtract(1, x1)], axis=-1), masses)[..., 0]


def with_w1(words: str, x1: float) -> Rewording:
    return lambda masses: f"{words}, w₁ = {fraction(float(weighed_first(x1, masses)))}"


def has_compositions(panel: Panel) -> bool:
    floor = panel.floor if isinstance(panel, Scene) else panel
    return floor.x.is_binary_fraction if isinstance(floor, Chart) else True


def by_mass(figure: Figure, masses: Sequence[float]) -> Figure:
    """Tie-lines stay straight, and the lever rule then holds for masses."""
    weights = np.array(masses)
    panels = [_panel(p, weights) if has_compositions(p) else p for p in figure.panels]
    return replace(figure, panels=panels, is_by_mass=True)


def _mover(floor: Chart | Triangle | Tetrahedron, masses: Array) -> Callable[[Array], Array]:
    """What follows the composition in a point, a temperature or a height, stays."""

    def move(points: Array) -> Array:
        moved = np.array(points, dtype=float)
        if isinstance(floor, Chart):
            moved[..., 0] = weighed_first(moved[..., 0], masses)
        else:
            moved[..., : len(masses)] = weighed(moved[..., : len(masses)], masses)
        return moved

    return move


def _marks(marks: Sequence[Mark], move: Callable[[Array], Array], masses: Array) -> list[Mark]:
    def moved(mark: Mark) -> Mark:
        mark = replace(mark, points=move(mark.points))
        if mark.by_mass is None:
            return mark
        words = mark.by_mass(masses)
        return replace(mark, text=words) if isinstance(mark, Text) else replace(mark, label=words)

    return [moved(mark) if len(mark.points) else mark for mark in marks]


def _field(field: Field, floor: Chart | Triangle, masses: Array) -> Field:
    back = _mover(floor, 1 / masses)
    grid = _mover(floor, masses)(field.grid)
    return replace(field, grid=grid, at=lambda point: field.at(back(point)))


def _floor(floor: Chart | Triangle, masses: Array) -> Chart | Triangle:
    back, feed_at = _mover(floor, 1 / masses), floor.feed_at
    moved: Chart | Triangle = floor
    if isinstance(moved, Triangle):
        moved = replace(moved, symbol="w")
    else:
        low, high = weighed_first(np.array([moved.x.low, moved.x.high]), masses).tolist()
        about = moved.x.about.replace("mole fraction", "mass fraction", 1)
        # Rounding must not carry the end of a spread-out axis to 1, which it cannot show.
        high = high if moved.x.high >= 1 else min(high, 1 - 1e-15)
        moved = replace(moved, x=replace(moved.x, symbol="w₁", low=low, high=high, about=about))
    return replace(
        moved,
        marks=_marks(floor.marks, _mover(floor, masses), masses),
        field=floor.field and _field(floor.field, floor, masses),
        feed_at=(lambda point: feed_at(back(point))) if feed_at else None,
    )


def _panel(panel: Panel, masses: Array) -> Panel:
    if isinstance(panel, Tetrahedron):
        return replace(panel, symbol="w", marks=_marks(panel.marks, _mover(panel, masses), masses))
    if not isinstance(panel, Scene):
        return _floor(panel, masses)
    move = _mover(panel.floor, masses)
    return replace(
        panel,
        floor=_floor(panel.floor, masses),
        surfaces=[_field(field, panel.floor, masses) for field in panel.surfaces],
        marks=_marks(panel.marks, move, masses),
        sheets=[replace(sheet, points=move(sheet.points)) for sheet in panel.sheets],
    )
