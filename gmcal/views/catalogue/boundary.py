"""Each pair's τ on NRTL's map of no gap, one gap and two."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from gmcal.equilibrium.miscibility import Alpha, miscibility_map, published_boundary
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.validation.finding import celsius
from gmcal.views import styles
from gmcal.views.axes import Axis, number
from gmcal.views.field import joined, region
from gmcal.views.figure import Chart, Figure, Handle, Mark, Text, Trace, subscript
from gmcal.views.styles import Style
from gmcal.views.view import NothingToDraw, Options, View, needs_parameters
from gmcal.views.words import numbered

_USUAL = (-6.0, 12.0)
_WIDEST = (-18.0, 30.0)
_STEP = 6.0
# A path shorter than this gets a closer look too.
_SHORT_PATH = 3.0
_FARTHEST = 1e6


def _limits(taus: Array) -> tuple[float, float]:
    """In coarse steps, so that the map holds still while a point moves."""
    low = min(_USUAL[0], _STEP * math.floor(max(taus.min(), _WIDEST[0]) / _STEP))
    return low, max(_USUAL[1], _STEP * math.ceil(min(taus.max(), _WIDEST[1]) / _STEP))


def _map(
    alpha: Alpha, factors: tuple[float, float], limits: tuple[float, float], quick: bool
) -> list[Mark]:
    found = miscibility_map(alpha, limits, factors, rough=quick)
    grid = np.stack(np.meshgrid(found.tau, found.tau), axis=-1)
    marks: list[Mark] = [
        Trace(region(grid, found.least_curvature, -np.inf, 0), styles.TWO_LIQUIDS, "One gap"),
        Trace(region(grid, found.second_gap, -np.inf, 0), Style("amber", fill=0.5), "Two gaps"),
        Trace(joined(found.boundary), styles.CURVE, "Boundary, computed"),
        Trace(joined(found.two_gap_boundary), Style("amber", 1.2)),
    ]
    if np.allclose(alpha, 0.2, rtol=1e-9, atol=0) and factors == (1.0, 1.0):
        tau = np.linspace(*limits, 200)
        published = np.column_stack([tau, published_boundary(tau)])
        marks.append(Trace(published, Style("ink", 1, "dashed"), "Marcilla et al. (2011), α = 0.2"))
    zeros = np.array([[[limits[0], 0], [limits[1], 0]], [[0, limits[0]], [0, limits[1]]]])
    clear = Text(np.array([[limits[0], limits[0]]]), "miscible", "grey")
    return [*marks, Trace(joined(zeros), replace(styles.GUIDE, opacity=0.6)), clear]


def _taus(system: System, pair: tuple[int, int], temperature_K: Array | float) -> Array:
    i, j = pair
    return np.stack(
        [system.model.tau(i, j, temperature_K), system.model.tau(j, i, temperature_K)], -1
    )


def _path(system: System) -> tuple[list[Mark], Array]:
    """A binary's τ from its coldest to its warmest temperature."""
    temperatures = np.linspace(*(system.judged_range_K), 60)
    path = _taus(system, (0, 1), temperatures)
    marks: list[Mark] = [Trace(path, Style("red", 2.2), "τ over temperature")]
    if np.ptp(temperatures) > 0:
        heading = path[-1] - path[0]
        for k, sign in ((0, -1), (-1, 1)):
            marks.append(Trace(path[[k]], Style("red", marker="circle", size=5)))
            right, up = sign * heading / (np.abs(heading).max() or 1) + [0.6, 0]
            marks.append(Text(path[[k]], celsius(temperatures[k]), "red", (right, up)))
    return marks, path


def compose(system: System, options: Options) -> Figure:
    model, temperature = system.model, system.typical_temperature_K
    alike: dict[tuple[Alpha, tuple[float, float]], list[tuple[int, int]]] = defaultdict(list)
    for i, j in system.all_pairs:
        factors = model.values.get(f"F{i + 1}", 1.0), model.values.get(f"F{j + 1}", 1.0)
        first, second = float(model.alpha(i, j, temperature)), float(model.alpha(j, i, temperature))
        alike[first if first == second else (first, second), factors].append((i, j))
    panels, notes = list[Chart](), list[str]()
    for (alpha, factors), pairs in alike.items():
        drawn, shown = _path(system) if system.size == 2 else ([], np.zeros((0, 2)))
        points = np.array([_taus(system, pair, temperature) for pair in pairs])
        if not np.isfinite([*shown, *points]).all():
            raise NothingToDraw("τ overflows with these parameters. Check their units and signs.")
        limits, handles = _limits(np.vstack([shown, points])), []
        for pair, point in zip(pairs, points, strict=True):
            name = numbered(system, pair) if system.size > 2 else f"τ at {celsius(temperature)}"
            style = replace(styles.nth_points(system.all_pairs.index(pair) + 1), size=11)
            drawn.append(Trace(point[None], style, name))
            handles.append(Handle(pair, (float(point[0]), float(point[1]))))
            if point.min() < limits[0] or point.max() > limits[1]:
                notes.append(f"{name} lies off the map, at ({', '.join(map(number, point))}).")
        i, j = pairs[0]
        names = ("ij", "ji") if len(pairs) > 1 else (subscript(i, j), subscript(j, i))
        across, up = (Axis("τ" + name, *limits) for name in names)
        title = f"α = {' and '.join(map(number, np.atleast_1d(alpha)))}"
        if factors != (1.0, 1.0):
            title += f", F = {number(factors[0], 3)} and {number(factors[1], 3)}"
        marks = [*_map(alpha, factors, limits, options.quick), *drawn]
        panels.append(Chart(across, up, marks, title, square=True, handles=handles))
        # Beside a huge τ the reach is lost in rounding, which leaves an axis no length.
        is_near = len(shown) and np.abs(shown).max() < _FARTHEST
        if is_near and (reach := max(np.ptp(shown, axis=0).max(), 0.5)) < _SHORT_PATH:
            across, up = (
                replace(axis, low=middle - reach, high=middle + reach)
                for axis, middle in zip((across, up), shown.mean(axis=0), strict=True)
            )
            panels.append(Chart(across, up, marks, "Round the path", square=True))
    if model.values.get("alphaT12") and system.size == 2:
        notes.append(f"α depends on temperature; the map is that of {celsius(temperature)}.")
    return Figure(
        panels,
        "A pair that mixes must lie outside the shaded regions. Drag a point to change its τ.",
        (1, 2, 2, 2, 3, 3)[len(panels) - 1],
        notes=notes,
    )


def why_not(system: System) -> str | None:
    model = system.model
    if not model.equation.has_nrtl_pairs:
        more = ", in which two τ alone do not fix a pair" * bool(model.equation.reduces_to)
        return f"The miscibility map is NRTL's; this system uses {model.name}{more}."
    return needs_parameters(system)


VIEW = View(
    "boundary",
    "Boundary",
    "Each pair's τ on NRTL's miscibility map",
    60,
    compose,
    why_not,
)
