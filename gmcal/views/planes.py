"""The planes that the `plane` and `distance` views test."""

from dataclasses import dataclass, replace

import numpy as np

from gmcal.models import Liquid
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.validation.sections import PlaneDip, plane_dips, resting_dips
from gmcal.views import floors, marks, styles
from gmcal.views.axes import Axis, magnified_around, number
from gmcal.views.field import joined
from gmcal.views.figure import Chart, Figure, Mark, Text, Trace
from gmcal.views.study import calculated_lines, chosen_lines, study, uses_model
from gmcal.views.styles import Style
from gmcal.views.view import NothingToDraw, Options, needs_parameters
from gmcal.views.words import NOT_FINITE, fraction_axis, numbered

DISTANCE = "gᴹ − plane"
_FAR = 0.15
_DEEP = 0.01
_STYLES = {
    marks.MEASURED: styles.MEASURED,
    marks.CALCULATED: styles.CALCULATED,
    marks.MODEL: styles.MODEL,
}


@dataclass(frozen=True, eq=False)
class Plane:
    """A tie-line's plane: through both ends, or the worse tangent. `kind` says whose it is."""

    row: int
    kind: str
    ends: Array
    dip: PlaneDip

    @property
    def touches(self) -> Array:
        """The end at which it is tangent, or else the middle of the chord."""
        end = self.dip.end
        return np.asarray(self.ends.mean(axis=0) if end is None else self.ends[end])

    @property
    def label(self) -> str:
        end = self.dip.end
        return "Plane through both ends" if end is None else f"Tangent at end {'I' * (end + 1)}"

    @property
    def is_on_edge(self) -> bool:
        return bool(self.touches.min() <= 0)

    @property
    def name(self) -> str:
        return self.kind.split()[0]

    @property
    def title(self) -> str:
        return f"{self.name} tie-line {self.row + 1}"

    @property
    def sums(self) -> str:
        dip = self.dip
        return f"sum of negative differences {number(dip.sum, 3)}, largest {number(dip.largest, 3)}"

    def distance(self, liquid: Liquid, x: Array) -> Array:
        return np.asarray(liquid.gibbs(x) - self.dip.plane @ x)

    def tie_line(self) -> Trace:
        return Trace(joined([self.ends]), replace(_STYLES[self.kind], width=1.6), self.name)

    def deepest(self) -> Trace:
        return Trace(
            self.dip.at[None][: int(self.dip.largest < 0)], styles.DEEPEST, "Deepest point"
        )


def chosen_planes(system: System, options: Options) -> list[Plane]:
    """As in the table: at the calculated tie-line where the workbook has one."""
    lines, by_model = chosen_lines(system, options), uses_model(system, options)
    ends, kinds = lines.ends.copy(), [marks.MODEL if by_model else marks.MEASURED] * len(lines)
    calculated = calculated_lines(system)
    for k, row in enumerate(() if by_model else lines.rows):
        if own := calculated.only(row):
            ends[k], kinds[k] = own.ends[0], marks.CALCULATED
    # The model's own tie-lines have one tangent plane, which holds both ends.
    dips_of = plane_dips if options.tangent_at_end or by_model else resting_dips
    if system.has_own_temperatures:
        rows = zip(lines.temperatures_K.tolist(), ends, strict=True)
        dips = [dips_of(system.liquid(temperature), pair[None])[0] for temperature, pair in rows]
    else:
        dips = dips_of(study(system).isothermal, ends)
    if not all(np.isfinite([dip.largest, *dip.plane]).all() for dip in dips):
        raise NothingToDraw(NOT_FINITE)
    return [Plane(*each) for each in zip(lines.rows.tolist(), kinds, ends, dips, strict=True)]


def at_own_temperature(system: System, options: Options) -> tuple[System, Options]:
    """Tie-lines at several temperatures share no surface, so the worst is shown at its own."""
    if not system.has_own_temperatures:
        return system, options
    row = worst_of(chosen_planes(system, options)).row
    temperature = float(system.tie_line_temperatures_K[row])
    return system.replace(temperature_K=temperature), replace(options, tie_line=row)


def worst_of(planes: list[Plane]) -> Plane:
    """Among planes that cut nothing, one well inside the triangle shows most."""
    return min(planes, key=lambda plane: (round(plane.dip.largest, 9), -plane.ends.min()))


def title(planes: list[Plane]) -> str:
    worst = worst_of(planes)
    if len(planes) == 1:
        return worst.title
    return f"{worst.title}, {'the worst' if worst.dip.largest else 'one'} of {len(planes)}"


def caption(plane: Plane) -> str:
    if plane.kind == marks.MODEL:
        return "A true tie-line's plane touches the surface at both ends and cuts it nowhere."
    is_far = np.abs(plane.ends - plane.dip.at).max(axis=1).min() > _FAR
    if plane.dip.end is None and plane.dip.largest < -_DEEP and is_far:
        return (
            "The surface dips below the plane far from both ends: the model prefers other liquids."
        )
    cause = "Rounding" if plane.kind == marks.CALCULATED else "Scatter"
    if plane.dip.end is not None:
        return f"{cause} tilts the tangent at a dilute end, so even a sound set dips below it."
    return f"The surface must not dip below the plane. {cause} alone gives a shallow dip."


def along_edge(system: System, plane: Plane, *, magnified: bool) -> Figure:
    """On an edge the surface is infinitely steep across, so the plane is a line along it."""
    if (plane.touches > 0).sum() < 2:
        raise NothingToDraw(f"Tie-line {plane.row + 1} ends at a pure liquid, which has no plane.")
    pair = np.flatnonzero(plane.touches > 0).tolist()
    along = floors.fractions(201, [*plane.ends[:, pair[0]], plane.dip.at[pair[0]]])

    def profile(fraction: Array) -> Array:
        x = np.zeros((3, len(fraction)))
        x[pair] = fraction, 1 - fraction
        return np.column_stack([fraction, plane.distance(study(system).isothermal, x)])

    curve, deepest = profile(along), profile(plane.deepest().points[:, pair[0]])
    ends = plane.ends[plane.ends[:, 3 - sum(pair)] <= 0]
    drawn: list[Mark] = [
        Trace(np.array([[0.0, 0], [1, 0]]), Style("grey", 1.2), plane.label),
        Trace(curve, styles.CURVE, DISTANCE),
        Trace(profile(ends[:, pair[0]]), _STYLES[plane.kind].without_line(), plane.name),
        Trace(deepest, styles.DEEPEST, "Deepest point"),
        *(Text(point[None], number(point[1], 3), "red") for point in deepest),
    ]
    values = curve[:, 1]
    axis = (
        magnified_around(DISTANCE, values, 0.1) if magnified else Axis.around(DISTANCE, values, 0)
    )
    title = f"{plane.title}, on the edge {numbered(system, pair)}\n{plane.sums}"
    chart = Chart(fraction_axis(system, pair[0]), axis, drawn, title)
    return Figure(
        [chart], "This plane touches the surface on an edge, so it is tested along that edge."
    )


def needs_a_ternary(system: System) -> str | None:
    if system.size == 2:
        return "A binary has a tangent line, not a plane: see Cut."
    if system.size == 4:
        return "Four components have no plane to draw. See Cut, or open one face as a ternary."
    return needs_parameters(system)
