"""g^M along the line through a tie-line's ends, against the chord that joins them."""

from dataclasses import replace

import numpy as np

from gmcal.numerics.arrays import Array, spread
from gmcal.system import System
from gmcal.validation.finding import celsius
from gmcal.validation.sections import Dip, cut_dips, cut_extent, cut_profile
from gmcal.views import marks, styles
from gmcal.views.axes import Axis, magnified_around, number
from gmcal.views.field import joined
from gmcal.views.figure import Chart, Figure, Mark, Text, Trace
from gmcal.views.floors import fractions
from gmcal.views.study import TieLines, calculated_lines, chosen_lines, uses_model
from gmcal.views.styles import Style
from gmcal.views.view import Options, View, always, needs_parameters
from gmcal.views.with_solids import tie_line_notes
from gmcal.views.words import GIBBS, fraction_axis

_MOST_CURVES = 14


def _abscissa(system: System, ends: Array) -> tuple[Axis, int | None]:
    """The fraction that changes well along every tie-line, if there is one."""
    change = np.abs(ends[:, 0] - ends[:, 1])
    share = (change / change.max(axis=1, keepdims=True)).min(axis=0)
    if share.max() < 0.2:
        return Axis("Position along the cut, from side to side", 0, 1), None
    component = int(share.round(6).argmax())
    return fraction_axis(system, component), component


class _Section:
    """One tie-line's cut. Each of its arrays has the abscissa in its first column."""

    def __init__(self, system: System, line: TieLines, component: int | None, dip: Dip) -> None:
        (low,), (high,) = cut_extent(line.ends)
        first, second = line.ends[0]
        lowest = (dip.at - first) @ (second - first) / ((second - first) ** 2).sum()
        special = np.array([0.0, 1.0, lowest])

        def table(position: Array) -> Array:
            x, gibbs, chord = cut_profile(line.liquid(system), line.ends, position[:, None])
            across = (position - low) / (high - low) if component is None else x[component, :, 0]
            return np.column_stack([across, gibbs, chord, gibbs - chord])

        every = table(low + (high - low) * fractions(201, (special - low) / (high - low)))
        self.gibbs, self.chord, self.difference = (every[:, [0, k]] for k in (1, 2, 3))
        exact = table(special)
        self.ends, self.deepest = exact[:2, :2], exact[2:, [0, 3]][: int(dip.largest < 0)]

    @property
    def below(self) -> Array:
        """The outline of the parts under the chord."""
        x, depth = self.difference.T
        outline = np.column_stack([x, np.minimum(np.nan_to_num(depth), 0)])
        return np.vstack([outline, [[x[-1], 0], [x[0], 0]]])[: (len(x) + 2) * len(self.deepest)]


def _one(section: _Section, style: Style, name: str) -> tuple[list[Mark], list[Mark]]:
    curve = Style(style.colour, 1.8, "solid" if name != marks.CALCULATED else "dashed")
    ends = style.without_line()
    upper: list[Mark] = [
        Trace(section.chord, Style(style.colour, 0.9, "dotted"), f"{name}: chord"),
        Trace(section.gibbs, curve, f"{name}: gᴹ"),
        Trace(section.ends, ends, f"{name}: ends"),
    ]
    lower: list[Mark] = [
        Trace(section.below, replace(styles.NEGATIVE, width=0, fill=0.3), "Below the chord"),
        Trace(section.difference, curve, f"{name}: gᴹ − chord", in_legend=False),
        Trace(section.ends * [1, 0], ends),
        Trace(section.deepest, styles.DEEPEST, "Deepest point"),
    ]
    return upper, lower


def compose(system: System, options: Options) -> Figure:
    lines, by_model = chosen_lines(system, options), uses_model(system, options)
    dips = cut_dips(lines.liquid(system), lines.ends)
    x_axis, component = _abscissa(system, lines.ends)
    worst = int(np.argmin([dip.largest for dip in dips]))
    shown = np.union1d(spread(len(lines), _MOST_CURVES - 1), [worst])
    shown = np.arange(len(lines)) if len(lines) <= _MOST_CURVES else shown
    sections = {k: _Section(system, lines.where(np.array([k])), component, dips[k]) for k in shown}
    kind, upper, lower = "Model" if by_model else marks.MEASURED, list[Mark](), list[Mark]()
    scaled = list(sections.values())
    if len(lines) == 1:
        title = f"Tie-line {lines.rows[0] + 1}"
        title += f" at {celsius(lines.temperatures_K[0])}" * (system.size == 2)
        upper, lower = _one(sections[0], styles.MODEL if by_model else styles.MEASURED, kind)
        if not by_model and (calculated := calculated_lines(system).only(lines.rows[0])):
            (dip,) = cut_dips(calculated.liquid(system), calculated.ends)
            scaled.append(_Section(system, calculated, component, dip))
            more = _one(scaled[-1], styles.CALCULATED, marks.CALCULATED)
            upper, lower = upper + more[0], lower + more[1]
    else:
        title = f"{kind} tie-lines" + f", {len(shown)} of {len(lines)}" * (len(shown) < len(lines))
        for index, (k, section) in enumerate(sections.items()):
            style = replace(styles.nth_curve(index), width=1.4)
            name = f"{lines.rows[k] + 1}"
            name += f": {celsius(float(lines.temperatures_K[k]))}" * (system.size == 2)
            chord = Style(style.colour, 0.7, marker="square" if by_model else "circle", size=5)
            upper += [Trace(section.gibbs, style, name), Trace(section.ends, chord)]
            lower.append(Trace(section.difference, style, name))
        lower.append(Trace(sections[worst].deepest, styles.DEEPEST, "Deepest point"))
    if len(deepest := sections[worst].deepest):
        side = 1 if deepest[0, 0] < 0.5 else -1
        lower.append(Text(deepest, number(dips[worst].largest, 3), "red", (side, 0)))
    total = sum(dip.sum for dip in dips)
    sums = (
        f"sum of negative differences {number(total, 3)}, largest {number(dips[worst].largest, 3)}"
    )
    heights = Axis.around(GIBBS, *(section.gibbs[:, 1] for section in scaled))
    differences = np.concatenate([section.difference[:, 1] for section in scaled])
    zero = Trace(joined([np.array([[0.0, 0], [1, 0]])]), styles.GUIDE)
    caption = "gᴹ must not dip below the chord. Scatter in the data alone gives small dips."
    return Figure(
        [
            Chart(replace(x_axis, labelled=False), heights, upper, f"{title}: {sums}"),
            Chart(x_axis, magnified_around("gᴹ − chord", differences, 0.1), [zero, *lower]),
        ],
        "On a true tie-line, gᴹ touches the chord at both ends and is never below it."
        if by_model
        else caption,
        row_heights=(1, 1.1),
        notes=tie_line_notes(system, options),
    )


VIEW = View(
    "cut",
    "Cut",
    "The Gibbs energy along a tie-line, against its chord",
    70,
    compose,
    needs_parameters,
    uses_tie_line=always,
    tests_tie_line=True,
    is_molar=True,
)
