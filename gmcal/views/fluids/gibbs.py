"""An equation of state's g^M: whole, along a tie-line, and less a tangent plane."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

import numpy as np

from gmcal.equilibrium.pair_fields import pair_fields
from gmcal.equilibrium.proof import TOLERANCE, prove
from gmcal.equilibrium.tangent import tangent_plane
from gmcal.equilibrium.ternary import ternary_diagram
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.validation.sections import cut_dips, cut_extent
from gmcal.views import floors, marks, styles
from gmcal.views.axes import Axis, magnified_around, number
from gmcal.views.field import ColourScale, Field, joined
from gmcal.views.figure import Chart, Figure, Mark, Panel, Scene, Trace
from gmcal.views.fluids.diagram import field_marks, sides
from gmcal.views.fluids.states import Subject, require_split, subject
from gmcal.views.planes import DISTANCE
from gmcal.views.styles import Style
from gmcal.views.view import NothingToDraw, Options
from gmcal.views.words import GIBBS, NOT_CONVERGED, fraction_axis, system_title

_Height = Callable[[Array], Array]
_OTHER_ROOT = Style("grey", 1.2, "dashed")


def _figure(
    system: System, one: Subject, panels: list[Panel], caption: str, columns: int = 1
) -> Figure:
    title = system_title(system, one.conditions.words)
    return Figure(panels, caption, columns, title=title, conditions=one.conditions)


def _given(one: Subject) -> Array:
    """The measured phases that were analysed."""
    x = one.given.phases if one.given else one.phases[:0]
    return np.asarray(x[np.isfinite(x[:, 0])])


def _splits(one: Subject) -> list[Mark]:
    size = one.fluid.size
    return [
        Trace(np.vstack([sides([x], size), x]) if len(x) < 2 else sides([x], size), style, label)
        for x, style, label in (
            (one.phases, styles.MODEL, "Model"),
            (_given(one), styles.MEASURED, marks.MEASURED),
        )
    ]


def _field(system: System, options: Options, one: Subject, height: _Height) -> tuple[Array, Array]:
    grid = floors.grid(system, options, one.phases)
    return grid, height(grid.reshape(-1, 3).T).reshape(grid.shape[:2])


def _along_pair(one: Subject, pair: list[int], height: _Height) -> tuple[Array, list[Mark]]:
    """The curve over an edge, and the phases on it."""

    def on_curve(x1: Array) -> Array:
        x = np.zeros((one.fluid.size, len(x1)))
        x[pair] = x1, 1 - x1
        return np.column_stack([x1, height(x)])

    phases = [
        Trace(on_curve(one.phases[:, pair[0]]), styles.MODEL.without_line(), "Model"),
        Trace(on_curve(_given(one)[:, pair[0]]), styles.MEASURED.without_line(), marks.MEASURED),
    ]
    return on_curve(floors.fractions(301, one.phases[:, pair[0]])), list(phases)


def surface(system: System, options: Options) -> Figure:
    one = subject(system, options)
    if system.size == 2:
        return _curve(system, one)
    grid, values = _field(system, options, one, one.mixing)
    axis, diagram = Axis.around(GIBBS, values, 0, margin=0), ternary_diagram(one.fluid)
    field = Field(grid, values, ColourScale(axis), GIBBS, lambda x: float(one.mixing(x)))
    # On a contour map, fills would muddy the bands.
    below = [
        m
        for m in field_marks(diagram)
        if not (options.flat and isinstance(m, Trace) and m.style.fill)
    ]
    floor = floors.floor(system, options, [*below, *_splits(one)])
    above = marks.raised(_splits(one), lambda x: one.mixing(x.T))
    caption = (
        "The phases share one tangent plane. A ridge parts the liquid's root from the vapour's."
    )
    figure = _figure(system, one, [Scene(floor, axis, [field], above, title=one.title)], caption)
    return replace(figure, notes=[NOT_CONVERGED] * (not diagram.converged))


def _curve(system: System, one: Subject) -> Figure:
    curve, phases = _along_pair(one, [0, 1], one.mixing)
    x = np.stack([curve[:, 0], 1 - curve[:, 0]])
    other = np.abs(one.fluid.superheat(x))
    (state,) = pair_fields(Phases(one.fluid))
    tangents = joined(np.column_stack([ends[:, 0], one.mixing(ends.T)]) for ends in state.ends)
    axis = Axis.around(GIBBS, curve[:, 1], 0, margin=0.25)
    raised = np.where(curve[:, 1] + other < axis.high, curve[:, 1] + other, np.nan)
    drawn = [
        Trace(np.column_stack([curve[:, 0], raised]), _OTHER_ROOT, "The other root"),
        Trace(curve, styles.CURVE, "The stable root"),
        Trace(tangents, styles.TANGENT, "Common tangent"),
        *phases[1:],
    ]
    chart = Chart(fraction_axis(system), axis, drawn, one.title)
    return _figure(system, one, [chart], "Phases in equilibrium share one tangent.")


def cut(system: System, options: Options) -> Figure:
    one = subject(system, options)
    ends, kind = _given(one), marks.MEASURED
    if len(ends) < 2:
        require_split(one)
        ends, kind = one.phases, "Model"
    kinds = one.given.kinds if one.given and kind == marks.MEASURED else one.fluid.kinds_at(ends.T)
    symbols = ["V" if k == "vapour" else f"L{'₁₂₃₄'[index]}" for index, k in enumerate(kinds)]
    pairs = [(a, b) for a, b in combinations(range(len(ends)), 2) if (ends[a] != ends[b]).any()]
    if not pairs:
        raise NothingToDraw("These phases have one composition, so there is no chord between them.")
    lines = ends[np.array(pairs)]
    upper, lower, dips = list[Mark](), list[Mark](), cut_dips(one.fluid, lines)
    for index, ((a, b), line) in enumerate(zip(pairs, lines, strict=True)):
        (low,), (high,) = cut_extent(line[None])
        at_ends = np.array([-low, 1 - low]) / (high - low)
        position = floors.fractions(301, at_ends)
        along = low + (high - low) * position
        gibbs = one.mixing(np.maximum(line[0, :, None] + np.outer(line[1] - line[0], along), 0))
        heights = one.mixing(line.T)
        chord = heights[0] + along * (heights[1] - heights[0])
        style, name = styles.nth_curve(index), f"{kind}: {symbols[a]} to {symbols[b]}"
        tips = Style(style.colour, 0.8, marker="circle" if kind == marks.MEASURED else "square")
        upper.append(Trace(np.column_stack([position, gibbs]), style, name))
        upper.append(Trace(np.column_stack([at_ends, heights]), tips))
        lower.append(Trace(np.column_stack([position, gibbs - chord]), style, name))
    across = Axis("Position along the cut, from side to side", 0, 1)
    differences = np.concatenate([mark.points[:, 1] for mark in lower])
    title = f"{one.title}: largest negative difference {number(min(d.largest for d in dips), 3)}"
    heights_axis = Axis.around(GIBBS, *(mark.points[:, 1] for mark in upper))
    zero = Trace(np.array([[0.0, 0], [1, 0]]), styles.GUIDE)
    panels: list[Panel] = [
        Chart(replace(across, labelled=False), heights_axis, upper, title),
        Chart(across, magnified_around("gᴹ − chord", differences, 0.1), [zero, *lower]),
    ]
    caption = "gᴹ must not dip below the chord. Scatter in the data alone gives small dips."
    return _figure(system, one, panels, caption)


def distance(system: System, options: Options) -> Figure:
    one = subject(system, options)
    present = np.flatnonzero(one.phases.max(axis=0) > 0).tolist()
    if len(present) < 2:
        raise NothingToDraw("A pure fluid has no tangent plane.")
    plane = tangent_plane(one.fluid, one.phases.T).min(axis=1)

    def height(x: Array) -> Array:
        values = one.fluid.gibbs(x) - plane @ x
        return np.where(np.abs(values) < 1e-9, 0.0, values)

    (bound,) = prove(one.fluid.face(present), plane[present, None], one.phases.T[present, :, None])
    proof = f"proved nowhere below {number(-TOLERANCE)}" if bound.stable else "not proved"
    title = f"{one.title}: {proof}"
    caption = "The model's plane touches the surface at each of its phases, and cuts it nowhere."
    if len(present) == 2:
        curve, phases = _along_pair(one, present, height)
        zero = Trace(np.array([[0.0, 0], [1, 0]]), Style("grey", 1.2), "The model's tangent")
        drawn = [zero, Trace(curve, styles.CURVE, DISTANCE), *phases]
        axis = magnified_around(DISTANCE, curve[:, 1], 0.01)
        return _figure(
            system, one, [Chart(fraction_axis(system, present[0]), axis, drawn, title)], caption
        )
    grid, values = _field(system, options, one, height)
    axis = magnified_around(DISTANCE, values, 0.01, margin=0)
    field = Field(grid, values, floors.signed_colours(axis), DISTANCE, lambda x: float(height(x)))
    sheet, outline = floors.level_sheet(grid, "The model's plane")
    floor, above = (
        floors.floor(system, options),
        marks.raised(_splits(one)[:1], lambda x: height(x.T)),
    )
    scene = Scene(floor, axis, [field], [outline, *above], [sheet], title, True, 16)
    flat = replace(
        floor,
        marks=_splits(one),
        field=field,
        title=title if options.flat else "The same from above",
    )
    return _figure(system, one, [scene, flat], caption, 2)
