"""g^M of each pair with its first two derivatives; for a binary, at several temperatures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gmcal.equilibrium.gaps import PairState, gibbs_derivatives, pair_states
from gmcal.equilibrium.pair_fields import PairFields, pair_fields
from gmcal.models import Liquid
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array, spread
from gmcal.system import Pair, System
from gmcal.system.rivals import with_rivals
from gmcal.validation.finding import celsius, fraction
from gmcal.views import solid_tangents, styles
from gmcal.views.axes import Axis, Magnified
from gmcal.views.field import joined
from gmcal.views.fields import SOLID, fill_marks
from gmcal.views.figure import Chart, Figure, Mark, Panel, Text, Trace
from gmcal.views.floors import fractions
from gmcal.views.study import is_computable, shown_range_K, study
from gmcal.views.styles import Style
from gmcal.views.view import NothingToDraw, Options, View, needs_parameters
from gmcal.views.with_solids import waiting_notes
from gmcal.views.words import GIBBS, NOT_CONVERGED, NOT_FINITE, fraction_axis, numbered, short

_TEMPERATURES = 5
# The derivatives diverge at the ends, so their axes are set by what lies further in than this.
_INNER = 0.004
_METASTABLE = replace(styles.TANGENT, dash="dotted")
# A curve's style and label.
_Look = tuple[Style, str]


@dataclass(frozen=True, eq=False)
class _Curve:
    """A pair at one temperature. `orders` holds g^M, g′ and g″ at each x. `state` is of the
    liquid alone, and `stable` has the tie-lines that there are with the solids."""

    phases: Phases
    state: PairState
    stable: PairFields
    x: Array
    orders: Array
    style: Style
    label: str

    @property
    def liquid(self) -> Liquid:
        return self.phases.liquid

    @property
    def is_hidden(self) -> Array:
        """For each gap, whether a solid forms first."""
        return np.asarray(~np.isin(self.state.gaps[:, 0], self.stable.gaps[:, 0]))

    def at(self, x: Array, order: int) -> Array:
        return np.stack([x, gibbs_derivatives(self.liquid, x)[order]], axis=-1)

    def tangents(self, order: int) -> Array:
        """Both ends of a gap have one slope, so on g′ the common tangent is level."""
        ends = np.clip(self.state.gaps, 1e-300, 1 - 1e-16)
        lines = self.at(ends, order)
        if order == 1:
            heights = self.at(ends, 0)[..., 1]
            lines[..., 1] = np.diff(heights) / np.diff(ends)
        return lines

    def above_tangents(self) -> Array:
        parts = []
        for gap in self.state.gaps:
            low, high = self.at(gap, 0)[:, 1]
            chord = low + (self.x - gap[0]) / (gap[1] - gap[0]) * (high - low)
            inside = (self.x >= gap[0] - 1e-12) & (self.x <= gap[1] + 1e-12)
            parts.append(np.column_stack([self.x, self.orders[0] - chord])[inside])
        return joined(parts)


def _curve(system: System, liquid: Liquid, pair: Pair, state: PairState, look: _Look) -> _Curve:
    phases = with_rivals(system, liquid).face(pair)
    stable = PairFields(state.gap_ends, np.zeros((len(state.gaps), 2), dtype=int), state.converged)
    if phases.rivals:
        (stable,) = pair_fields(phases)
    x = fractions(241, np.concatenate([state.gaps.ravel(), state.concave.ravel()]))
    return _Curve(phases, state, stable, x, gibbs_derivatives(phases.liquid, x)[:3], *look)


def _solid_marks(curves: Sequence[_Curve]) -> list[Mark]:
    """Each solid as a point, with its tangents; in its curve's colour where there are several."""
    own = [curve for curve in curves if curve.style is not styles.COMPARISON]
    drawn: list[Mark] = []
    lowest: dict[str, Array] = {}
    for curve in own:
        colour = curve.style.colour if len(own) > 1 else None
        line = solid_tangents.TANGENT.coloured(colour or "green")
        tangents, points = solid_tangents.on_pair(curve.phases, curve.stable, line)
        if colour:
            # Far above its melting point, a solid would only flatten the curves.
            stable = curve.phases.names(curve.stable.which.ravel())
            points = {name: at for name, at in points.items() if name in stable}
        drawn.append(tangents)
        drawn += [Trace(at, SOLID.coloured(colour or "ink"), "Solid") for at in points.values()]
        lowest = points | lowest
    return drawn + [
        Text(at, short(name), towards=(1 if at[0, 0] < 0.5 else -1, -0.5))
        for name, at in lowest.items()
    ]


def _chart(x_axis: Axis, curves: Sequence[_Curve], order: int, under: Sequence[Mark] = ()) -> Chart:
    """The first curve sets the scale of g″, which is magnified so that its sign shows."""
    inner = [c.orders[order][np.minimum(c.x, 1 - c.x) > _INNER * bool(order)] for c in curves]
    solids = [] if order else _solid_marks(curves)
    if order == 2:
        depth = max(-min(np.nanmin(values, initial=0.0) for values in inner), 0) or 1.0
        knee = 10.0 ** np.clip(np.floor(np.log10(depth)), -4, 0)
        axis = Axis.around("g″", -min(depth, 1e6), 100, scale=Magnified(knee))
    else:
        axis = Axis.around("g′" if order else GIBBS, *inner, 0, *(m.points[:, 1] for m in solids))
    drawn = [*under, Trace(np.array([[0.0, 0], [1, 0]]), styles.GUIDE)]
    drawn += [Trace(np.column_stack([c.x, c.orders[order]]), c.style, c.label) for c in curves]
    for curve in curves:
        if curve.style is not styles.COMPARISON:
            if order < 2:
                lines, hidden = curve.tangents(order), curve.is_hidden
                drawn.append(Trace(joined(lines[~hidden]), styles.TANGENT, "Common tangent"))
                if hidden.any():
                    label = "Common tangent, if no solid forms"
                    drawn.append(Trace(joined(lines[hidden]), _METASTABLE, label))
            inflections = curve.at(curve.state.concave.ravel(), order)
            drawn.append(Trace(inflections, styles.INFLECTION, "Inflection point"))
    return Chart(x_axis, axis, [*drawn, *solids])


def _shaded(chart: Chart, curve: _Curve) -> Chart:
    heights = [chart.y.low, chart.y.low, chart.y.high, chart.y.high]

    def box(ends: Array) -> Array:
        return np.column_stack([ends[[0, 1, 1, 0]], heights])

    stable = curve.stable
    solid = fill_marks(
        (tuple(curve.phases.kinds(ends.T, which)), box(ends[:, 0]))
        for ends, which in zip(stable.ends, stable.which, strict=True)
        if which.any()
    )
    liquids = Trace(joined(map(box, stable.gaps)), styles.TWO_LIQUIDS, "Two liquids")
    return replace(chart, marks=[liquids, *solid, *chart.marks])


def _pairs(system: System, options: Options) -> Figure:
    columns, converged, finding = list[list[Chart]](), True, options.finding
    for pair in system.all_pairs:
        curves = []
        for one, style, label in _sets(system, options):
            (state,) = pair_states(one.liquid().face(pair))
            curves.append(_curve(one, one.liquid(), pair, state, (style, label)))
        own = curves[0]
        converged &= own.stable.converged
        orders = range(3 if system.size == 3 else 1)
        x_axis = replace(fraction_axis(system, pair[0]), about="")
        charts = [
            _shaded(_chart(replace(x_axis, labelled=k == orders[-1]), curves, k), own)
            for k in orders
        ]
        marks = list(charts[0].marks)
        if finding and finding.pair == pair and len(finding.marks):
            marks.append(Trace(own.at(finding.marks[:, pair[0]], 0), styles.FINDING, finding.title))
        title = f"{numbered(system, pair)}\n{_gaps_in_words(own.state)}"
        if own.is_hidden.any():
            title = f"{numbered(system, pair)}\na gap that a solid hides"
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
    even = np.linspace(*shown_range_K(system), _TEMPERATURES - len(measured))
    return np.unique(np.concatenate([measured, even]).round(6))


def _over_temperature(system: System, options: Options) -> Figure:
    temperatures, curves = _temperatures(system, options), list[_Curve]()
    for one, style, label in _sets(system, options):
        states = pair_states(one.liquid(temperatures))
        for index, (t, state) in enumerate(zip(temperatures, states, strict=True)):
            look = (styles.nth_curve(index), celsius(t)) if one is system else (style, label)
            curves.append(_curve(one, one.liquid(t), (0, 1), state, look))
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
    converged = all(curve.stable.converged for curve in curves)
    return Figure(
        panels,
        "The liquid splits between the ends of a common tangent, and g″ is negative inside.",
        2,
        notes=[NOT_CONVERGED] * (not converged) if is_computable(system) else [NOT_FINITE],
    )


def compose(system: System, options: Options) -> Figure:
    if not study(system).is_finite:
        raise NothingToDraw(NOT_FINITE)
    figure = _over_temperature(system, options) if system.size == 2 else _pairs(system, options)
    return replace(figure, notes=[*figure.notes, *waiting_notes(system)])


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
