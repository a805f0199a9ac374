"""The Gibbs energy of the vapour with the liquid's, and the tangent at a bubble point."""

from dataclasses import replace
from functools import partial

import numpy as np

from gmcal.equilibrium.boiling import bubble_temperatures
from gmcal.errors import ConvergenceError
from gmcal.numerics.arrays import Array, spread
from gmcal.system import System
from gmcal.system.beside import has_vapour
from gmcal.validation.finding import celsius, fraction, point
from gmcal.views import floors, styles, vapours
from gmcal.views.axes import Axis, magnified_around, number
from gmcal.views.boiling_planes import BoilingPlane, measured_planes, mixture_rows, planes_at
from gmcal.views.field import Field, joined, zero_lines
from gmcal.views.figure import Chart, Conditions, Feed, Figure, Mark, Panel, Scene, Trace, subscript
from gmcal.views.marks import raised
from gmcal.views.planes import DISTANCE
from gmcal.views.styles import Style
from gmcal.views.vapours import Row
from gmcal.views.view import NothingToDraw, Options, View
from gmcal.views.words import GIBBS, fraction_axis, numbered, short, system_title

_PANELS = 4
_LIQUID, _VAPOUR = 0, 1
_MODEL_VAPOUR = Style("purple", marker="square", size=7.5, hollow=True)


def _label(row: Row) -> str:
    conditions = f"{celsius(row.temperature_K)}, {number(row.pressure_kPa)} kPa"
    if len(row.x) == 2:
        return f"x₁ = {fraction(row.x[0])}, {conditions}"
    return f"{short(row.series)}, row {row.number}: {conditions}"


def _marks(plane: BoilingPlane) -> list[tuple[Trace, int]]:
    """Each with the phase on which it stands. A row with no number is the model's own."""
    row, whose = plane.row, "Measured" if plane.row.number else "Model"
    deepest = plane.at[None][: int(plane.largest < 0)]
    return [
        (Trace(deepest, styles.DEEPEST, "Deepest point"), int(plane.dips_in_vapour)),
        (Trace(plane.y[None], _MODEL_VAPOUR, "Model vapour"), _VAPOUR),
        (Trace(row.liquids, replace(vapours.LIQUID, size=7), f"{whose} liquid"), _LIQUID),
        (Trace(row.y[None], replace(vapours.VAPOUR, hollow=False), "Measured vapour"), _VAPOUR),
    ]


def _chart(system: System, plane: BoilingPlane) -> Chart:
    """Of a binary, or along the edge on which a ternary's liquid lies."""
    first, second = pair = np.flatnonzero(plane.row.x).tolist()

    def on(phase: int, x: Array) -> Array:
        return np.column_stack([x[:, first], plane.phases.members[phase].gibbs(x.T)])

    along = floors.fractions(161, [plane.row.x[first], plane.at[first]])
    x = np.column_stack([along, 1 - along]) @ np.eye(system.size)[pair]
    curves, line = (on(_LIQUID, x), on(_VAPOUR, x)), x @ plane.plane
    under = np.column_stack([along, line + np.minimum(plane.lower(x.T), 0)])
    dips = np.vstack([under, np.column_stack([along, line])[::-1]])[: None if plane.largest else 0]
    tangent = np.array([[0, plane.plane[second]], [1, plane.plane[first]]])
    drawn = [
        Trace(dips, replace(styles.NEGATIVE, width=0), "Negative differences"),
        Trace(curves[0], styles.CURVE, "Liquid"),
        Trace(curves[1], Style("green", 2, "dashed"), "Vapour"),
        Trace(tangent, Style("red", 1.2), "Tangent at the liquid"),
        *(replace(mark, points=on(phase, mark.points)) for mark, phase in _marks(plane)),
    ]
    axis = Axis.around(GIBBS, *(curve[:, 1] for curve in curves), margin=0.1)
    index, edge = subscript(first), f", on {numbered(system, pair)}" * (system.size > 2)
    across = replace(fraction_axis(system, first), symbol=f"x{index}, y{index}")
    title = f"{_title(plane)}{edge}\n{plane.sums}"

    def feed_at(place: Array) -> Feed:
        return tuple(
            (np.array([place[0], 1 - place[0]]) @ np.eye(system.size)[pair]).tolist()
        ), None

    return Chart(across, axis, drawn, title, feed_at=None if plane.row.number else feed_at)


def _title(plane: BoilingPlane) -> str:
    row = plane.row
    if row.number or len(row.x) == 2:
        return _label(row)
    return f"The liquid {point(row.x)} boils at {celsius(row.temperature_K)}"


def _surfaces(system: System, options: Options, plane: BoilingPlane, title: str) -> list[Panel]:
    """Both phases sheared so that the plane is level, and the lower of them from above."""
    grid = floors.grid(system, options, np.vstack([plane.row.liquids, plane.y, plane.at]))
    x = grid.reshape(-1, 3).T
    liquid, vapour = (plane.distance(k, x).reshape(grid.shape[:2]) for k in (_LIQUID, _VAPOUR))
    liquid, vapour = (np.where(np.abs(v) < 1e-9, 0.0, v) for v in (liquid, vapour))
    # The far corners rise so high that they would flatten the part that matters.
    between = np.linspace(plane.row.liquids, plane.y, 21).reshape(-1, 3).T
    reach = [np.percentile(v, share) for v, share in ((liquid, 22), (vapour, 6))]
    top = float(max(1.5 * plane.lower(between).max(), -2 * plane.largest, 2 * plane.gap, *reach))
    axis = Axis.around(DISTANCE, plane.largest, top, -0.04 * top, margin=0)
    lower = np.minimum(liquid, vapour)
    scale = magnified_around(DISTANCE, np.append(lower, plane.largest), 0.01, margin=0)
    colours = floors.signed_colours(scale)

    def field(values: Array, label: str, phases: tuple[int, ...]) -> Field:
        def at(place: Array) -> float:
            return min(float(plane.distance(k, place[:, None])[0]) for k in phases)

        return Field(grid, values, colours, label, at)

    def height(phase: int, places: Array) -> Array:
        return plane.distance(phase, places.T)

    sheet, outline = floors.level_sheet(grid, "Tangent plane")
    crossing = Trace(
        zero_lines(grid, liquid - vapour),
        Style("purple", 1.4, "dashed"),
        "Both phases have the same gᴹ",
    )
    ribs = np.dstack([grid, np.where(vapour < top, vapour, np.nan)])
    mesh = joined([*ribs[6::6], *ribs.swapaxes(0, 1)[::6], ribs[0], ribs[:, -1]])
    above: list[Mark] = [outline, Trace(mesh, Style(vapours.VEIL.colour, 0.6, opacity=0.55))]
    for mark, phase in _marks(plane):
        above += raised([mark], partial(height, phase))
    surfaces = [field(liquid, "Liquid", (_LIQUID,)), field(vapour, "Vapour", (_VAPOUR,))]
    floor, veils = floors.floor(system, options), {"Vapour": vapours.VEIL}
    from_above = replace(
        floors.floor(system, options, flashes=not plane.row.number),
        marks=[crossing, *(mark for mark, _ in _marks(plane))],
        field=field(lower, "The lower phase", (_LIQUID, _VAPOUR)),
        title=f"{title if options.flat else 'The lower of the two, from above'}\n{plane.sums}",
    )
    return [Scene(floor, axis, surfaces, above, [sheet], title, True, 24, veils=veils), from_above]


def _own_row(system: System, options: Options) -> Row:
    """With nothing measured, the model's bubble point of the chosen liquid or of an even one."""
    is_chosen = options.feed is not None and len(options.feed) == system.size
    x = np.array(options.feed) if is_chosen else np.full(system.size, 1 / system.size)
    if x.max() >= 1:
        raise NothingToDraw("A pure liquid has no tangent. Press Reset, and choose a mixture.")
    found = bubble_temperatures(
        system, x[:, None], pressure := vapours.pressure_of(system, options)
    )
    if not np.isfinite(temperature := float(found.temperature_K[0])):
        raise ConvergenceError(f"The bubble point of the liquid {point(x)} was not found.")
    return Row("", 0, temperature, pressure, found.splits.phases(0), np.nan * x, x)


def _caption(plane: BoilingPlane) -> str:
    flat = "line" if np.count_nonzero(plane.row.x) == 2 else "plane"
    if not plane.row.number:
        return f"At a bubble point, one {flat} touches both phases. Click to choose the liquid."
    if plane.largest and not plane.dips_in_vapour:
        return f"The liquid dips below its own tangent {flat}: the model would split it."
    if not plane.gap:
        return f"One {flat} touches both phases, and cuts neither."
    how = "would have boiled already" if plane.gap < 0 else "would not boil yet"
    where = f"{number(abs(plane.gap), 2)} {'below' if plane.gap < 0 else 'above'}"
    return f"The vapour should touch the {flat}. It comes {where}: the model's liquid {how}."


def compose(system: System, options: Options) -> Figure:
    vapours.require_finite(system)
    is_measured = bool(mixture_rows(system))
    every = (
        measured_planes(system) if is_measured else planes_at(system, [_own_row(system, options)])
    )
    if options.point is not None and options.point < len(every):
        every = [every[options.point]]
    worst = max(every, key=lambda plane: plane.miss)
    row, caption = worst.row, _caption(worst)
    panels: list[Panel]
    if system.size == 2:
        panels = [_chart(system, every[k]) for k in spread(len(every), _PANELS)]
        if len(panels) > 1:
            caption = "At a bubble point, one tangent touches the liquid's curve and the vapour's."
    elif row.x.all():
        title = _title(worst) + f"\nthe worst of {len(every)} points" * (len(every) > 1)
        panels = _surfaces(system, options, worst, title)
    else:
        panels = [_chart(system, worst)]
    conditions = Conditions(None if is_measured else row.pressure_kPa)
    return Figure(
        panels,
        caption,
        min(len(panels), 2),
        title=system_title(system, conditions.words),
        notes=vapours.boiling_notes(
            system, [plane.row.temperature_K for plane in every], conditions.pressure_kPa or 0
        ),
        conditions=conditions,
    )


VIEW = View(
    "vapour",
    "Vapour gᴹ",
    "The Gibbs energy of the liquid and of the vapour, with the tangent at a bubble point",
    130,
    compose,
    vapours.needs_a_vapour,
    lambda system: system.size < 4 and has_vapour(system),
    points=lambda system: [_label(row) for row in mixture_rows(system)],
    is_molar=True,
    group="Vapour",
    boils=True,
    takes_pressure=lambda system: not mixture_rows(system),
)
