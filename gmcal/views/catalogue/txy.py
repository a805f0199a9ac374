"""A ternary's bubble and dew temperatures at one pressure, as surfaces."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gmcal.equilibrium.boiling_surface import BoilingSurface
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.views import floors, styles, vapours
from gmcal.views.field import ColourScale, Field, joined
from gmcal.views.figure import Conditions, Figure, Mark, Scene, Trace
from gmcal.views.marks import raised
from gmcal.views.styles import Style
from gmcal.views.view import Options, View, always
from gmcal.views.words import NOT_CONVERGED, system_title, temperature_axis

_BUBBLE, _DEW = "Bubble surface", "Dew surface"
# The dew surface is translucent, so these lines of its grid give it a shape.
_RIBS = slice(10, -1, 10)


def _at(x: Array, temperature_K: Array | float) -> Array:
    """Points of the scene."""
    heights = np.broadcast_to(np.subtract(temperature_K, ZERO_CELSIUS), x.shape[:-1])
    return np.concatenate([x, heights[..., None]], axis=-1)


def _model_marks(surface: BoilingSurface) -> list[Mark]:
    bubble, dew = _at(surface.grid, surface.bubble_K), _at(surface.grid, surface.dew_K)
    regions = surface.gaps.regions
    binodal = [_at(one.liquids[:, k], one.temperatures_K) for one in regions for k in (0, 1)]
    ribs = joined([*dew[_RIBS], *dew.swapaxes(0, 1)[_RIBS]])
    return [
        Trace(ribs, Style(vapours.VEIL.colour, 0.6, opacity=0.55)),
        Trace(floors.rim(bubble), Style("ink", 1.2)),
        Trace(floors.rim(dew), Style(vapours.VEIL.colour, 1.5)),
        Trace(joined(binodal, 4), replace(styles.CURVE, width=1.4), "Boiling binodal"),
        vapours.vapour_line([_at(one.vapours, one.temperatures_K) for one in regions], 4),
    ]


def compose(system: System, options: Options) -> Figure:
    conditions = Conditions(pressure := vapours.pressure_of(system, options))
    found, rows = vapours.residue_map(system, pressure), vapours.rows_at(system, None, pressure)
    surface = found.surface
    known = [one.temperature_K for one in found.points] + [row.temperature_K for row in rows]
    axis = temperature_axis(np.append(surface.bubble_K, known))

    def field(kelvins: Array, label: str, exact: Callable[[Array], Array]) -> Field:
        def at(point: Array) -> float:
            return float(exact(point[:, None])[0]) - ZERO_CELSIUS

        return Field(surface.grid, kelvins - ZERO_CELSIUS, ColourScale(axis), label, at)

    fields = [
        field(surface.bubble_K, _BUBBLE, surface.bubble_temperatures),
        field(surface.dew_K, _DEW, surface.dew_temperatures),
    ]
    nodes = vapours.node_marks(found.fixed.azeotropes)
    boils = {tuple(one.x): one.temperature_K - ZERO_CELSIUS for one in found.fixed.azeotropes}
    liquids = [_at(x, row.temperature_K) for row in rows for x in row.liquids]
    gases = [_at(row.y, row.temperature_K) for row in rows]
    above = [
        *_model_marks(surface),
        Trace(np.reshape(liquids, (-1, 4)), vapours.LIQUID, "Measured: liquid"),
        Trace(np.reshape(gases, (-1, 4)), vapours.VAPOUR, "Measured: vapour"),
        *raised(nodes, lambda points: [boils[tuple(x)] for x in points]),
    ]
    below = vapours.gap_marks(surface.gaps, filled=not options.flat)
    scene = Scene(
        floors.floor(system, options, [*below, *nodes]),
        axis,
        fields,
        above,
        elevation=20,
        veils={_DEW: vapours.VEIL},
    )
    notes = vapours.map_notes(system, found) + [NOT_CONVERGED] * bool(np.isnan(surface.dew_K).any())
    return Figure(
        [scene],
        "Under the bubble surface all is liquid, and over the dew surface all is vapour.",
        title=system_title(system, conditions.words),
        notes=list(dict.fromkeys(notes)),
        conditions=conditions,
    )


VIEW = View(
    "txy",
    "T-x-y",
    "The bubble and dew temperatures over the triangle",
    124,
    compose,
    vapours.needs_a_boiling_ternary,
    vapours.is_boiling_ternary,
    group="Vapour",
    boils=True,
    takes_pressure=always,
)
