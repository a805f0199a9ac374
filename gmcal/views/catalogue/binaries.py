"""g^M of each pair with its first two derivatives; for a binary, at several temperatures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gmcal.equilibrium.gaps import PairState, gibbs_derivatives, pair_states
from gmcal.models import Liquid
from gmcal.numerics.arrays import Array, spread
from gmcal.system import System
from gmcal.validation.finding import celsius, fraction
from gmcal.views import styles
from gmcal.views.axes import Axis, Magnified
from gmcal.views.field import joined
from gmcal.views.figure import Chart, Figure, Mark, Panel, Trace
from gmcal.views.floors import fractions
from gmcal.views.study import is_computable, study
from gmcal.views.styles import Style
from gmcal.views.view import NothingToDraw, Options, View, needs_parameters
from gmcal.views.words import GIBBS, NOT_CONVERGED, NOT_FINITE, fraction_axis, numbered

_TEMPERATURES = 5
# The derivatives diverge at the ends, so their axes are set by what lies further in than this.
_INNER = 0.004


@dataclass(frozen=True, eq=False)
class _Curve:
    """A pair at one temperature. `orders` holds g^M, g′ and g″ at each x."""

    liquid: Liquid
    state: PairState
    x: Array
    orders: Array
    style: Style
    label: str

    def at(self, x: Array, order: int) -> Array:
        return np.stack([x, gibbs_derivatives(self.liquid, x)[order]], axis=-1)

    def tangents(self, order: int) -> Array:
        """Both ends of a gap have one slope, so on g′ the common tangent is level."""
        ends = np.clip(self.state.gaps, 1e-300, 1 - 1e-16)
        lines = self.at(ends, order)
        if order == 1:
            heights = self.at(ends, 0)[..., 1]
            lines[..., 1] = np.diff(heights) / np.diff(ends)
        return joined(lines)

    def above_tangents(self) -> Array:
        parts = []
        for gap in self.state.gaps:
            low, high = self.at(gap, 0)[:, 1]
            chord = low + (self.x - gap[0]) / (gap[1] - gap[0]) * (high - low)
            inside = (self.x >= gap[0] - 1e-12) & (self.x <= gap[1] + 1e-12)
            parts.append(np.column_stack([self.x, self.orders[0] - chord])[inside])
        return joined(parts)


def _curve(liquid: Liquid, state: PairState, style: Style, label: str) -> _Curve:
    x = fractions(241, np.concatenate([state.gaps.ravel(), state.concave.ravel()]))
    return _Curve(liquid, state, x, gibbs_derivatives(liquid, x)[:3], style, label)


def _chart(x_axis: Axis, curves: Sequence[_Curve], order: int, under: Sequence[Mark] = ()) -> Chart:
    """The first curve sets the scale of g″, which is magnified so that its sign shows."""
    inner = [c.orders[order][np.minimum(c.x, 1 - c.x) > _INNER * bool(order)] for c in curves]
    if order == 2:
        depth = max(-min(np.nanmin(values, initial=0.0) for values in inner), 0) or 1.0
        knee = 10.0 ** np.clip(np.floor(np.log10(depth)), -4, 0)
        axis = Axis.around("g″", -min(depth, 1e6), 100, scale=Magnified(knee))
    else:
        axis = Axis.around("g′" if order else GIBBS, *inner, 0)
    drawn = [*under, Trace(np.array([[0.0, 0], [1, 0]]), styles.GUIDE)]
    drawn += [Trace(np.column_stack([c.x, c.orders[order]]), c.style, c.label) for c in curves]
    for curve in curves:
        if curve.style is not styles.COMPARISON:
            if order < 2:
                drawn.append(Trace(curve.tangents(order), styles.TANGENT, "Common tangent"))
            inflections = curve.at(curve.state.concave.ravel(), order)
            drawn.append(Trace(inflections, styles.INFLECTION, "Inflection point"))
    return Chart(x_axis, axis, drawn)


def _shaded(chart: Chart, gaps: Array) -> Chart:
    heights = [chart.y.low, chart.y.low, chart.y.high, chart.y.high]
    boxes = joined(np.column_stack([gap[[0, 1, 1, 0]], heights]) for gap in gaps)
    return replace(chart, marks=[Trace(boxes, styles.TWO_LIQUIDS, "Two liquids"), *chart.marks])


def _pairs(system: System, options: Options) -> Figure:
    columns, converged, finding = list[list[Chart]](), True, options.finding
    for pair in system.all_pairs:
        curves = []
        for one, style, label in _sets(system, options):
            liquid = one.liquid().face(pair)
            curves.append(_curve(liquid, pair_states(liquid)[0], style, label))
        own = curves[0]
        converged &= own.state.converged
        orders = range(3 if system.size == 3 else 1)
        x_axis = replace(fraction_axis(system, pair[0]), about="")
        charts = [
            _shaded(_chart(replace(x_axis, labelled=k == orders[-1]), curves, k), own.state.gaps)
            for k in orders
        ]
        marks = list(charts[0].marks)
        if finding and finding.pair == pair and len(finding.marks):
            marks.append(Trace(own.at(finding.marks[:, pair[0]], 0), styles.FINDING, finding.title))
        title = f"{numbered(system, pair)}\n{_gaps_in_words(own.state)}"
        columns.append([replace(charts[0], title=title, marks=marks), *charts[1:]])
    return Figure(
        [chart for line in zip(*columns, strict=True) for chart in line],
        "A pair splits between the ends of a common tangent, and g″ is negative inside.",
        3,
        (1.5, 1, 1.2) if system.size == 3 else (),
        notes=[NOT_CONVERGED] * (not converged) if is_computable(system) else [NOT_FINITE],
    )


def _gaps_in_words(state: PairState) -> str:
    if not len(state.gaps):
        return "no gap" if state.converged else "gaps not found"
    if len(state.gaps) > 1:
        return f"{len(state.gaps)} gaps"
    return "gap from {} to {}".format(*map(fraction, state.gaps[0]))


def _sets(system: System, options: Options) -> list[tuple[System, Style, str]]:
    sets = [(system, styles.CURVE, "Model")]
    other = options.comparison
    if other and other.size == system.size and other.has_parameters:
        sets.append((system.replace(model=other.model), styles.COMPARISON, "Comparison"))
    return sets


def _temperatures(system: System, options: Options) -> Array:
    measured = np.unique(system.tie_line_temperatures_K)
    if options.tie_line is not None and options.tie_line < len(system.tie_lines):
        return system.tie_line_temperatures_K[[options.tie_line]]
    if options.finding and options.finding.temperature_K:
        return np.array([options.finding.temperature_K])
    if len(measured) >= 3:
        return np.asarray(measured[spread(len(measured), _TEMPERATURES)])
    even = np.linspace(*system.searched_range_K, _TEMPERATURES - len(measured))
    return np.unique(np.concatenate([measured, even]).round(6))


def _over_temperature(system: System, options: Options) -> Figure:
    temperatures, curves = _temperatures(system, options), list[_Curve]()
    for one, style, label in _sets(system, options):
        states = pair_states(one.liquid(temperatures))
        for index, (t, state) in enumerate(zip(temperatures, states, strict=True)):
            look = (styles.nth_curve(index), celsius(t)) if one is system else (style, label)
            curves.append(_curve(one.liquid(t), state, *look))
    x_axis = fraction_axis(system)
    upper = replace(x_axis, labelled=False)
    humps = [Trace(c.above_tangents(), c.style, c.label) for c in curves]
    height = Axis.around("gᴹ − tangent", *(hump.points[:, 1] for hump in humps), 0)
    rows = np.isin(system.tie_line_temperatures_K.round(6), temperatures.round(6))
    ends = system.measured_ends[rows, :, 0]
    gibbs = system.liquid(system.tie_line_temperatures_K[rows]).gibbs(
        np.stack([ends.T, 1 - ends.T])
    )
    points = np.stack([ends.T, gibbs], axis=-1).reshape(-1, 2)
    measured = Trace(points, styles.MEASURED.without_line(), "Measured")
    first = _chart(upper, curves, 0)
    panels: list[Panel] = [
        replace(first, marks=[*first.marks, measured]),
        Chart(upper, height, humps),
        _chart(x_axis, curves, 1),
        _chart(x_axis, curves, 2),
    ]
    converged = all(curve.state.converged for curve in curves)
    return Figure(
        panels,
        "The liquid splits between the ends of a common tangent, and g″ is negative inside.",
        2,
        notes=[NOT_CONVERGED] * (not converged) if is_computable(system) else [NOT_FINITE],
    )


def compose(system: System, options: Options) -> Figure:
    if not study(system).is_finite:
        raise NothingToDraw(NOT_FINITE)
    return _over_temperature(system, options) if system.size == 2 else _pairs(system, options)


VIEW = View(
    "binaries",
    "Binaries",
    "The Gibbs energy of each pair, with its derivatives, common tangents and gaps",
    30,
    compose,
    needs_parameters,
    uses_tie_line=lambda system: system.size == 2 and bool(system.tie_lines),
    is_molar=True,
)
