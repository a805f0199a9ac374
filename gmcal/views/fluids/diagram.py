"""P-x-y or T-x-y, the triangle at a temperature and a pressure, or the tetrahedron."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations

import numpy as np

from gmcal.equilibrium.flash import flash
from gmcal.equilibrium.fluid_pair import PairDiagram, over_pressure, over_temperature
from gmcal.equilibrium.ternary import TernaryDiagram, ternary_diagram
from gmcal.models import Model
from gmcal.models.fluid import Fluid
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array, spread
from gmcal.system import System
from gmcal.system.equilibria import Equilibrium
from gmcal.validation.finding import missing_sizes
from gmcal.views import fields, floors, marks, styles
from gmcal.views.axes import BOTH_ENDS, LINEAR, LOGARITHMIC, Axis
from gmcal.views.feed import flashed_marks
from gmcal.views.field import joined
from gmcal.views.figure import Chart, Conditions, Figure, Mark, Panel, Tetrahedron, Trace
from gmcal.views.fluids.states import State, chosen_states, matches, states
from gmcal.views.styles import Style
from gmcal.views.view import Options
from gmcal.views.words import NO_PARAMETERS, NOT_CONVERGED, fraction_axis, names

# By the number of components. A triangle needs more room than a chart.
_MOST_PANELS = {2: 4, 3: 2, 4: 1}
_VAPOUR = Style("ink", marker="triangle", size=7.5, hollow=True)
# A measured phase this close to a pure component cannot be read on a linear axis.
_DILUTE, _PUREST = 0.01, 1e-9


def labels(system: System) -> list[str]:
    return [state.conditions.words for state in states(system)]


def compose(system: System, options: Options) -> Figure:
    every, notes = chosen_states(system, options), list[str]()
    if not system.has_parameters:
        notes += (
            [NO_PARAMETERS] * system.has_data if system.model.is_blank else [missing_sizes(system)]
        )
    if system.solids:
        notes.append(f"{system.model.name} has no solids, so none is drawn.")
    shown = [every[k] for k in spread(len(every), _MOST_PANELS[system.size])]
    if system.size == 4:
        shown = [State(every[0].conditions, [row for state in every for row in state.rows])]
    elif len(shown) < len(every):
        notes.append(
            f"{len(shown)} of the {len(every)} conditions are shown; choose one to see it."
        )
    is_single = len(every) == 1
    if system.size == 2:
        panels: list[Panel] = [_chart(system, options, state, notes) for state in shown]
        panels += _spread_out(panels[0], shown[0]) if is_single else []
    elif system.size == 3:
        panels = [_triangle(system, options, state, notes, is_single) for state in shown]
    else:
        panels = [Tetrahedron(names(system), row_marks(system, shown[0].rows))]
        if not shown[0].rows:
            notes.append("Four components have no flat diagram. Open one face, or see Cut.")
    caption = "What the model predicts; nothing was measured here."
    if any(state.rows for state in shown):
        caption = "The measured phases should lie on the model's curves, and at its corners."
    if system.size == 3 and is_single and system.has_parameters:
        caption += " Click to flash a feed."
    return Figure(
        panels,
        caption,
        min(len(panels), 2),
        notes=list(dict.fromkeys(notes)),
        conditions=every[0].conditions if is_single else Conditions(),
    )


def sides(splits: Iterable[Array], size: int) -> Array:
    """A line between each two phases of each (phases, n) split."""
    return joined((x[list(two)] for x in splits for two in combinations(range(len(x)), 2)), size)


def row_marks(system: System, rows: Sequence[Equilibrium]) -> list[Mark]:
    """The measured phases of three or four components, and the model's match for them."""
    known, size = matches(system), system.size
    model = [known[key].matched for one in rows if (key := (one.place, one.row)) in known]
    return [
        Trace(sides(model, size), styles.MODEL, marks.MODEL),
        Trace(sides((one.phases for one in rows), size), replace(styles.MEASURED, marker=None)),
        *_measured(rows, [one.phases for one in rows], size),
    ]


def _measured(rows: Sequence[Equilibrium], points: Sequence[Array], width: int) -> list[Mark]:
    return [
        Trace(
            joined((x[np.equal(r.kinds, kind)] for r, x in zip(rows, points, strict=True)), width),
            style,
            f"Measured: {kind}",
        )
        for kind, style in (("liquid", styles.MEASURED.without_line()), ("vapour", _VAPOUR))
    ]


@lru_cache(maxsize=8)
def fluid_at(model: Model, conditions: Conditions) -> Fluid:
    """It remembers its diagram."""
    return model.fluid(conditions.temperature_K or 0, conditions.pressure_kPa or 0)


def field_marks(diagram: TernaryDiagram) -> list[Mark]:
    critical = marks.critical_marks(diagram, stable_only=True)
    return [*fields.field_marks(diagram), *marks.region_marks(diagram, plain=True), *critical]


def _triangle(
    system: System, options: Options, state: State, notes: list[str], is_single: bool
) -> Panel:
    drawn, at = list[Mark](), state.conditions
    if system.has_parameters:
        fluid = fluid_at(system.model, at)
        diagram = ternary_diagram(fluid)
        notes += [NOT_CONVERGED] * (not diagram.converged)
        drawn += [
            *field_marks(diagram),
            *fields.field_labels(system, options, diagram, Phases(fluid)),
        ]
    if other := _compared(system, options, notes):
        diagram = ternary_diagram(fluid_at(other, at))
        curves = (
            r.binodal[:, k] for r in (*diagram.regions, *diagram.other_regions) for k in (0, 1)
        )
        drawn.append(Trace(joined(curves, 3), styles.COMPARISON, "Comparison"))
    drawn += [*row_marks(system, state.rows), *marks.finding_marks(system, options) * is_single]
    flashes = is_single and system.has_parameters
    if flashes and options.feed is not None and len(options.feed) == 3:
        bare = system.replace(solids=(), data=())
        drawn += flashed_marks(
            bare, flash(bare, options.feed, at.temperature_K, at.pressure_kPa), None
        )
    return replace(floors.floor(system, options, drawn, flashes=flashes), title=f"At {at.words}")


def _compared(system: System, options: Options, notes: list[str]) -> Model | None:
    other = options.comparison
    if other is None or other.size != system.size or not other.has_parameters:
        return None
    if not other.model.equation.is_of_state:
        notes.append(f"The comparison is {other.model.name}, which cannot be drawn here.")
        return None
    return other.model


@lru_cache(maxsize=8)
def _pair_diagram(
    model: Model, at: Conditions, shown: tuple[float, ...], quick: bool
) -> PairDiagram:
    if at.temperature_K:
        return over_pressure(model, at.temperature_K, np.array(shown), quick)
    return over_temperature(model, at.pressure_kPa or 0, np.array(shown), quick)


def _chart(system: System, options: Options, state: State, notes: list[str]) -> Chart:
    at, rows = state.conditions, state.rows
    zero = 0.0 if at.temperature_K else ZERO_CELSIUS
    levels = tuple(one.pressure_kPa if at.temperature_K else one.temperature_K for one in rows)
    shown = levels or (() if at.temperature_K else system.searched_range_K)

    def points(x1: Array, level: Array | float) -> Array:
        return np.column_stack(np.broadcast_arrays(x1, level - zero))

    drawn, span = list[Mark](), (0.0, np.inf)
    if system.has_parameters:
        diagram = _pair_diagram(system.model, at, shown, options.quick)
        span = diagram.span
        notes += [NOT_CONVERGED] * (not diagram.converged)
        shapes, curves = [], dict[tuple[str, Style], list[Array]]()
        for field in diagram.fields:
            both = [points(side, field.levels) for side in field.x1.T]
            shapes.append((field.kinds, np.vstack([both[0], both[1][::-1]])))
            for kind, side in zip(field.kinds, both, strict=True):
                curve = (
                    ("Dew curve", fields.DEW)
                    if kind == "vapour"
                    else ("Bubble curve", fields.BUBBLE)
                )
                curves.setdefault(
                    curve if "vapour" in field.kinds else ("Binodal", styles.CURVE), []
                ).append(side)
        liquids = joined(outline for kinds, outline in shapes if "vapour" not in kinds)
        lines = joined(points(row[1:], row[0]) for row in diagram.three_phase)
        drawn += [
            *fields.fill_marks(shape for shape in shapes if "vapour" in shape[0]),
            Trace(liquids, styles.TWO_LIQUIDS, "Two liquids"),
            *(Trace(joined(parts), style, label) for (label, style), parts in curves.items()),
            Trace(lines, Style("amber", 2.6), "Three phases"),
            Trace(points(*diagram.critical.T[::-1]), styles.CRITICAL, "Critical point"),
        ]
        notes += [f"The model gives one phase at {at.words}."] * (not diagram.fields)
    if other := _compared(system, options, notes):
        bands = _pair_diagram(other, at, shown, options.quick).fields
        sides = joined(points(side, band.levels) for band in bands for side in band.x1.T)
        drawn.append(Trace(sides, styles.COMPARISON.coloured("green"), "Comparison"))
    given = [points(one.phases[:, 0], level) for one, level in zip(rows, levels, strict=True)]
    drawn += _measured(rows, given, 2)
    heights = np.concatenate([np.subtract(shown, zero), *(mark.points[:, 1] for mark in drawn)])
    axis = Axis.around("T", heights, unit="°C", margin=0.03)
    if at.temperature_K:
        wide = bool(levels) and max(levels) > 200 * min(levels)
        axis = Axis.around(
            "P", heights, unit="kPa", scale=LOGARITHMIC if wide else LINEAR, margin=0.04
        )
    # A field that goes on must not seem to end where the search did.
    low, high = max(axis.low, span[0] - zero), min(axis.high, span[1] - zero)
    axis = replace(axis, low=low, high=high) if low < high else axis
    return Chart(replace(fraction_axis(system), symbol="x₁, y₁"), axis, drawn, f"At {at.words}")


def _spread_out(chart: Panel, state: State) -> list[Panel]:
    """The same again with both ends spread, if one kind of phase always hugs an end."""
    assert isinstance(chart, Chart)
    ends = [np.nanmin([one.phases[k].min() for k in range(len(one.kinds))]) for one in state.rows]
    if not ends or not 0 < np.median(ends) < _DILUTE:
        return []
    drawn = [
        replace(
            m,
            points=np.column_stack([np.clip(m.points[:, 0], _PUREST, 1 - _PUREST), m.points[:, 1]]),
        )
        for m in chart.marks
    ]
    least = max(min(end for end in ends if end > 0) / 30, _PUREST)
    axis = Axis(
        "x₁, y₁",
        least,
        1 - least,
        BOTH_ENDS,
        about="dilute ends spread out",
        is_binary_fraction=True,
    )
    return [replace(chart, x=axis, marks=drawn)]
