"""Each pair's τ on NRTL's map of no gap, one gap and two."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from gmcal.equilibrium.maps.family import Alpha, Family
from gmcal.equilibrium.miscibility import miscibility_map, published_boundary
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.validation.finding import celsius
from gmcal.views import styles
from gmcal.views.field import joined, region
from gmcal.views.figure import Chart, Figure, Handle, Mark, Text, Trace
from gmcal.views.nrtl_maps import (
    GROUP,
    PlacedPair,
    family_title,
    pair_taus,
    placed,
    tau_axes,
    tau_limits,
)
from gmcal.views.styles import Style
from gmcal.views.view import Options, View, needs_parameters

# A path shorter than this gets a closer look too.
_SHORT_PATH = 3.0
_FARTHEST = 1e6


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


def _path(system: System) -> tuple[list[Mark], Array]:
    """A binary's τ from its coldest to its warmest temperature."""
    temperatures = np.linspace(*(system.judged_range_K), 60)
    path = pair_taus(system, (0, 1), temperatures)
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
    alike: dict[Family, list[PlacedPair]] = defaultdict(list)
    for one in (placed(system, pair) for pair in system.all_pairs):
        alike[one.family].append(one)

    panels, notes = list[Chart](), list[str]()
    for family, pairs in alike.items():
        drawn, shown = _path(system) if system.size == 2 else ([], np.zeros((0, 2)))
        limits, handles = tau_limits(np.vstack([shown, *(one.taus for one in pairs)])), []
        for one in pairs:
            drawn.append(one.mark(one.taus, family))
            handles.append(Handle(one.pair, (float(one.taus[0]), float(one.taus[1]))))
            notes += one.notes(limits)
        across, up = tau_axes([one.pair for one in pairs], limits)
        marks = [*_map(family.alpha, family.factors, limits, options.quick), *drawn]
        panels.append(Chart(across, up, marks, family_title(family), square=True, handles=handles))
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
        return f"This map is NRTL's; this system uses {model.name}{more}."
    return needs_parameters(system)


VIEW = View(
    "boundary",
    "Boundary",
    "Each pair's τ on NRTL's miscibility map",
    60,
    compose,
    why_not,
    group=GROUP,
)
