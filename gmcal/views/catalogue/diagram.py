"""The phase diagram: a triangle, T against x, or a tetrahedron."""

from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from gmcal.equilibrium.sketch import Sketch
from gmcal.equilibrium.ternary import TernaryDiagram, ternary_diagram
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.validation.finding import celsius
from gmcal.views import marks, styles, with_solids
from gmcal.views.axes import BOTH_ENDS, Axis
from gmcal.views.feed import feed_marks
from gmcal.views.field import joined
from gmcal.views.figure import Chart, Figure, Mark, Panel, Tetrahedron, Trace
from gmcal.views.floors import floor
from gmcal.views.published import published_marks
from gmcal.views.study import (
    diagram_of,
    inner_splits,
    inner_tie_lines,
    is_computable,
    measured_lines,
    model_notes,
    shown_diagram,
    study,
)
from gmcal.views.styles import Style
from gmcal.views.view import Options, View, always
from gmcal.views.words import NOT_CONVERGED, names

# A branch that stays this close to a pure component cannot be read on a linear axis.
_DILUTE = 0.03
# Below this, 1 − x is lost in rounding.
_PUREST = 1e-14
_NO_SOLID_FIELDS = f"{with_solids.LIQUID_ALONE}. Open a face as a ternary to see where solids form."


def compose(system: System, options: Options) -> Figure:
    feed, feed_notes = feed_marks(system, options)
    others, other_notes = published_marks(system, options.published)
    feed_notes += other_notes
    over = [
        *others,
        *_other_isotherms(system, options),
        *marks.tie_line_marks(system, options),
        *with_solids.measured_marks(system, system.temperature_K if system.size > 2 else None),
        *marks.finding_marks(system, options),
        *feed,
    ]
    if system.size == 4:
        inside, notes = _quaternary_marks(system, options)
        inside += with_solids.point_marks(system, None)
        notes += [_NO_SOLID_FIELDS] * bool(system.solids and is_computable(system))
        notes += with_solids.waiting_notes(system)
        caption = "What the model predicts; nothing was measured."
        if system.tie_lines:
            caption = "The model's tie-lines should lie along the measured ones."
        return Figure(
            [Tetrahedron(names(system), [*inside, *over])],
            f"{caption} Drag to turn the figure.",
            notes=[*notes, *feed_notes],
        )
    diagram, notes = shown_diagram(system, options)
    compared, comparison_notes = _comparison_marks(system, options)
    labels = with_solids.label_marks(system, options, diagram)
    drawn = [
        *with_solids.whole_marks(diagram),
        *compared,
        *over,
        *labels,
        # The spinodal, on which an unstable plait point lies, is cut off where a solid forms.
        *marks.critical_marks(
            with_solids.stable_liquids(diagram), any(solid.is_known for solid in system.solids)
        ),
        *with_solids.point_marks(system, diagram),
    ]
    panel = floor(system, options, drawn, flashes=is_computable(system))
    has_solids = with_solids.has_solid_fields(diagram)
    panels = _with_dilute_ends(panel, has_solids, labels) if isinstance(panel, Chart) else [panel]
    if diagram is None and not (system.has_data or system.has_parameters):
        caption = "Type the parameters in System, and paste the measurements in Tie-lines."
    elif diagram is None:
        caption = "The measurements alone."
    elif has_solids and system.has_data:
        caption = "L is a liquid and S a solid; the measured points should lie on the curves. "
        caption += "Click to flash a feed."
    elif has_solids:
        caption = "What the model predicts. L is a liquid and S a solid. Click to flash a feed."
    elif not (isinstance(diagram, Sketch) or diagram.regions) and diagram.converged:
        caption = "The model gives one liquid everywhere in this diagram."
    elif system.tie_lines or system.series:
        caption = "The measured points should lie on the binodal. Click to flash a feed."
    elif options.published:
        caption = "What the model predicts, with other measurements laid over it."
    else:
        caption = "What the model predicts; nothing was measured. Click to flash a feed."
    if system.size > 2 and system.has_own_temperatures:
        low, high = (celsius(pick(system.tie_line_temperatures_K)) for pick in (min, max))
        curves = f"; the curves are at {celsius(system.typical_temperature_K)}" * bool(diagram)
        caption = f"Each tie-line is at its own temperature, {low} to {high}{curves}."
    notes = [*notes, *with_solids.waiting_notes(system), *comparison_notes, *feed_notes]
    return Figure(panels, caption, len(panels), notes=notes)


def _other_isotherms(system: System, options: Options) -> list[Mark]:
    """Each one's measurements and binodal, in a colour of its own."""
    drawn: list[Mark] = []
    for index, part in enumerate(system.isotherms()[1:] if options.all_isotherms else ()):
        style, at = styles.nth_points(1 + index), celsius(part.typical_temperature_K)
        if diagram := shown_diagram(part, options)[0]:
            curve = Style(style.colour, 1.4, dash="dashed")
            drawn.append(Trace(marks.binodal(diagram), curve, f"Binodal, {at}"))
            curve = replace(curve, dash="dotted")
            drawn.append(Trace(with_solids.solubility_curve(diagram), curve, f"Solubility, {at}"))
        lines = marks.segments(measured_lines(part))
        drawn.append(Trace(lines, replace(style, width=0.7), f"Measured, {at}"))
        for saturated in with_solids.measured_marks(system, part.temperature_K):
            own = saturated.style.coloured(style.colour)
            drawn.append(Trace(saturated.points, own, f"{saturated.label}, {at}"))
    return drawn


def _comparison_marks(system: System, options: Options) -> tuple[list[Mark], list[str]]:
    """The other set's diagram, at this system's temperatures."""
    if options.comparison is None or options.comparison.size != system.size:
        return [], []
    other = system.replace(model=options.comparison.model)
    diagram = diagram_of(other)
    if diagram is None or not diagram.converged:
        return [], ["The diagram of the comparison set could not be computed."]
    if not (diagram.regions or with_solids.has_solid_fields(diagram)):
        return [], ["The comparison set gives one liquid everywhere."]
    binodal = marks.binodal(with_solids.stable_liquids(diagram) or diagram)
    saturation = replace(styles.COMPARISON, dash="long", width=1.5)
    drawn: list[Mark] = [
        Trace(binodal, styles.COMPARISON, "Comparison: binodal"),
        Trace(with_solids.solubility_curve(diagram), saturation, "Comparison: solubility"),
    ]
    if isinstance(diagram, TernaryDiagram):
        fan = joined((line for region in diagram.regions for line in region.tie_lines), 3)
        thin = replace(styles.COMPARISON, width=0.8, dash="dotted")
        triangles = marks.closed(diagram.three_phase)
        drawn.append(Trace(fan, thin, "Comparison: tie-lines"))
        drawn.append(Trace(triangles, replace(thin, width=1.8), "Comparison: three liquids"))
    is_shared = any(solid.gibbs is not None for solid in system.solids)
    return drawn, ["The comparison set is drawn with this system's g for each solid."] * is_shared


def _with_dilute_ends(chart: Chart, has_solids: bool, labels: list[Mark]) -> list[Panel]:
    """The chart and, if a branch hugs an end of its axis, the same again with both ends spread."""
    x1 = np.concatenate([[], *(m.points[:, 0] for m in chart.marks if isinstance(m, Trace))])
    # A pure solid is at an end, and is no dilute liquid.
    x1 = x1[(x1 > 0) & (x1 < 1) if has_solids else np.isfinite(x1)]
    ends = [side for side in (x1[x1 < 0.5], 1 - x1[x1 > 0.5]) if side.size]
    if not any(np.percentile(side, 25) < _DILUTE for side in ends):
        return [chart]

    def shown(points: Array) -> Array:
        return np.column_stack([np.clip(points[:, 0], _PUREST, 1 - _PUREST), points[:, 1]])

    spread = [replace(m, points=shown(m.points)) for m in chart.marks if m not in labels]
    within = np.clip(x1[(x1 > 0) & (x1 < 1)], _PUREST, 1 - _PUREST)
    axis = Axis.around(
        "x₁", within, 0.5, scale=BOTH_ENDS, about="dilute ends spread out", margin=0.04
    )
    return [chart, replace(chart, x=replace(axis, is_binary_fraction=True), marks=spread)]


def _quaternary_marks(system: System, options: Options) -> tuple[list[Mark], list[str]]:
    """The diagram of each face, and the model's splits inside where none were measured."""
    if not is_computable(system):
        return [], model_notes(system)
    drawn: list[Mark] = []
    converged = True
    liquid = study(system).isothermal
    for face in () if options.quick else combinations(range(4), 3):
        diagram = liquid.remember(face, partial(ternary_diagram, liquid.face(face)))
        converged &= diagram.converged
        on_face = [*marks.region_marks(diagram), *marks.critical_marks(diagram)]
        drawn += [
            Trace(trace.points @ np.eye(4)[list(face)], trace.style, f"{trace.label}, on a face")
            for trace in on_face
            if isinstance(trace, Trace)
            and trace.style not in (styles.FAN, styles.SPINODAL, styles.UNSTABLE_CRITICAL)
        ]
    if not system.tie_lines:
        style = replace(styles.MODEL, width=0.8, dash="solid", size=4.5, opacity=0.75)
        drawn.append(
            Trace(joined(inner_tie_lines(system, options.quick), 4), style, "Model tie-lines")
        )
        sides = [
            x[[*three, three[0]]]
            for x in inner_splits(system, options.quick)
            for three in combinations(range(len(x)), 3)
        ]
        drawn.append(
            Trace(joined(sides, 4), replace(styles.THREE_LIQUIDS, fill=0), "Three or four liquids")
        )
    return drawn, [] if converged else [NOT_CONVERGED]


VIEW = View(
    "diagram",
    "Diagram",
    "The phase diagram that the parameters predict, with any measurements on it",
    40,
    compose,
    uses_tie_line=always,
)
