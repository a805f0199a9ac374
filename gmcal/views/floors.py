"""The plane on which a system is drawn, a triangle or T against x, and grids that cover it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from gmcal.models import Liquid
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.views.axes import Axis
from gmcal.views.field import ColourScale, Field, joined
from gmcal.views.figure import Chart, Feed, Mark, Sheet, Trace, Triangle
from gmcal.views.marks import t_x
from gmcal.views.study import shown_range_K, study
from gmcal.views.styles import Style
from gmcal.views.view import NothingToDraw, Options
from gmcal.views.words import NOT_FINITE, fraction_axis, names, temperature_axis

# A function of a liquid and its (components, ...) compositions.
Quantity = Callable[[Liquid, Array], Array]

# Extra nodes round a place of interest, in the angle of `fractions`.
_CLOSE_BY = np.array([-0.06, -0.035, -0.017, -0.006, 0, 0.006, 0.017, 0.035, 0.06])


def floor(
    system: System, options: Options, marks: Sequence[Mark] = (), *, flashes: bool = False
) -> Chart | Triangle:
    """`flashes` makes a click in it choose a feed."""
    if system.size == 3:
        feed_at = _ternary_feed if flashes else None
        return Triangle(names(system), options.right_triangle, marks, feed_at=feed_at)
    temperatures = temperature_axis(shown_range_K(system))
    feed_at = _binary_feed if flashes else None
    return Chart(fraction_axis(system), temperatures, marks, feed_at=feed_at)


def _ternary_feed(point: Array) -> Feed:
    return tuple(point.tolist()), None


def _binary_feed(point: Array) -> Feed:
    return (float(point[0]), float(1 - point[0])), float(point[1] + ZERO_CELSIUS)


def fractions(count: int, through: ArrayLike = ()) -> Array:
    """From 0 to 1, closer towards the ends, where x ln x bends most, and round these values."""
    through = np.ravel(through)
    angles = 2 * np.arcsin(np.sqrt(np.clip(through[np.isfinite(through)], 0, 1)))
    every = np.concatenate([np.linspace(0, np.pi, count), (angles[:, None] + _CLOSE_BY).ravel()])
    return np.asarray(np.sin(np.unique(np.clip(every, 0, np.pi)) / 2) ** 2)


def grid(system: System, options: Options, through: Array | None = None) -> Array:
    """Points that cover the floor, and in a triangle pass exactly `through` these compositions."""
    count = 41 if options.quick else 73
    if system.size == 2:
        return t_x(fractions(count + 20), np.linspace(*shown_range_K(system), count // 2)[:, None])
    x = np.zeros((0, 3)) if through is None else through
    first, share = (
        fractions(count, x[:, 0])[:, None],
        fractions(count, x[:, 1] / (x[:, 1] + x[:, 2])),
    )
    parts = np.broadcast_arrays(first, (1 - first) * share, (1 - first) * (1 - share))
    return np.stack(parts, axis=-1)


def evaluate(system: System, quantity: Quantity, points: Array) -> Array:
    """The quantity at points of the floor."""
    flat = points.reshape(-1, points.shape[-1])
    if system.size == 2:
        liquid, x = system.liquid(flat[:, 1] + ZERO_CELSIUS), np.stack([flat[:, 0], 1 - flat[:, 0]])
    else:
        liquid, x = study(system).isothermal, flat.T
    return quantity(liquid, x).reshape(points.shape[:-1])


def sample(system: System, quantity: Quantity, points: Array) -> Array:
    """As `evaluate`, with NaN for what overflows. A view can draw nothing if all of it does."""
    values = evaluate(system, quantity, points)
    finite = np.abs(values) < 1e100
    if not (finite[1:, 1:] & finite[:-1, 1:] & finite[1:, :-1] & finite[:-1, :-1]).any():
        raise NothingToDraw(NOT_FINITE)
    return np.where(finite, values, np.nan)


def field(
    system: System,
    quantity: Quantity,
    points: Array,
    values: Array,
    colours: ColourScale,
    label: str = "",
) -> Field:
    def at(point: Array) -> float:
        return float(evaluate(system, quantity, point[None])[0])

    return Field(points, values, colours, label or colours.axis.symbol, at)


def rim(points: Array) -> Array:
    """The closed border of a grid."""
    return np.concatenate([points[0], points[:, -1], points[-1, ::-1], points[::-1, 0]])


def level_sheet(points: Array, label: str) -> tuple[Sheet, Trace]:
    """The plane at height 0 over a grid, and its outline."""
    corners = points[[0, -1]][:, [0, -1]]
    level = np.dstack([corners, np.zeros((2, 2))])
    outline = Trace(joined([rim(level)[k : k + 2] for k in (0, 2, 4, 6)]), Style("grey", 1))
    return Sheet(level, Style("grey", fill=0.25), label), outline


def signed_colours(axis: Axis) -> ColourScale:
    return ColourScale(replace(axis, about=""), signed=True)
