"""The phase diagram with its vapour at one temperature: a triangle, or P against x and y."""

import numpy as np

from gmcal.equilibrium.ternary import ternary_diagram
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.system import System
from gmcal.system.beside import bubble_points, has_vapour
from gmcal.system.measurements import require_temperature
from gmcal.system.phases import phases_of
from gmcal.views import fields, marks, vapours
from gmcal.views.catalogue.vle import boiling_chart
from gmcal.views.feed import feed_marks
from gmcal.views.figure import Conditions, Figure
from gmcal.views.floors import floor
from gmcal.views.view import Options, View
from gmcal.views.words import NOT_CONVERGED, system_title

# The slider runs this far beyond the lowest and the highest boiling point.
_MARGIN_K = 3.0


def _conditions(system: System, options: Options) -> tuple[float, float, tuple[float, float]]:
    """T, P and the range in which some mixture boils. Where the user has not chosen, they are
    those of a measurement, or else such that the picture has a liquid and a vapour."""
    temperature, pressure = options.boiling_K or options.explored_K, options.pressure_kPa
    rows = vapours.rows_at(system, temperature, pressure)
    if rows and not (temperature and pressure):
        rows = [row for row in rows if len(row.liquids) > 1] or rows
        middle = sorted(rows, key=lambda row: (row.temperature_K, row.pressure_kPa))[len(rows) // 2]
        temperature = temperature or middle.temperature_K
        # While T slides among isobaric measurements, P stays.
        if not options.boiling_K or all(one.is_isothermal for one in bubble_points(system)):
            pressure = pressure or middle.pressure_kPa
    pressure = vapours.pressure_of(system, Options(pressure_kPa=pressure))
    fixed = vapours.fixed_points_of(system, pressure)
    boils = sorted(point.temperature_K for point in (*fixed.pure, *fixed.azeotropes))
    if temperature is None and boils[0] < (system.temperature_K or 0) < boils[-1]:
        temperature = system.temperature_K
    if temperature is None:
        # Two liquids stand beside a vapour only a little above their azeotrope.
        has_two = any(point.is_heterogeneous for point in fixed.azeotropes)
        usual = (boils[0] + boils[1 if has_two else -1]) / 2
        temperature = round(usual - ZERO_CELSIUS, 1) + ZERO_CELSIUS
    return temperature, pressure, (boils[0] - _MARGIN_K, boils[-1] + _MARGIN_K)


def _binary(system: System, options: Options) -> Figure:
    isothermal = [one for one in bubble_points(system) if one.is_isothermal]
    usual = isothermal[0].temperature_K[0] if isothermal else system.typical_temperature_K
    temperature, notes = options.boiling_K or usual, list[str]()
    low, high = system.searched_range_K
    conditions = Conditions(None, temperature, (low, max(high, ZERO_CELSIUS + 150)))
    return Figure(
        [boiling_chart(system, conditions, vapours.rows_at(system, temperature, None), notes)],
        "Above the bubble curve all is liquid, and below the dew curve all is vapour.",
        title=system_title(system, conditions.words),
        notes=notes,
        conditions=conditions,
    )


def compose(system: System, options: Options) -> Figure:
    vapours.require_finite(system)
    if options.boiling_K is not None:
        require_temperature(options.boiling_K)
    if system.size == 2:
        return _binary(system, options)
    temperature, pressure, span = _conditions(system, options)
    conditions, rows = (
        Conditions(pressure, temperature, span),
        vapours.rows_at(system, temperature, pressure),
    )
    unknown = [solid.name for solid in system.solids if not solid.is_known]
    solids = [solid for solid in system.solids if solid.is_known]
    here = system.replace(temperature_K=temperature, data=(), solids=solids)
    vapours.require_finite(here)
    phases = phases_of(here, None, pressure)
    diagram = ternary_diagram(phases)
    feed, feed_notes = feed_marks(here, options, pressure)
    drawn = [
        *marks.region_marks(diagram, plain=True),
        *fields.field_marks(diagram),
        *fields.solid_marks(here),
        *marks.critical_marks(diagram, stable_only=True),
        *vapours.measured_marks(rows),
        # A feed's own labels need the room.
        *(feed or fields.field_labels(here, options, diagram, phases)),
    ]
    if any("vapour" in region.kinds for region in diagram.other_regions):
        caption = "Each tie-line joins a liquid to its vapour. Click to flash a feed."
    else:
        is_gas = "vapour" in phases.kinds(np.eye(3), phases.least_fluid(np.eye(3))[0])
        low, high = span[0] + _MARGIN_K - ZERO_CELSIUS, span[1] - _MARGIN_K - ZERO_CELSIUS
        state = "Nothing condenses" if is_gas else "Nothing boils"
        caption = f"{state} here. At this pressure, mixtures boil from {low:.1f} to {high:.1f} °C."
    notes = [
        *[NOT_CONVERGED] * (not diagram.converged),
        *vapours.vapour_doubts(system, [temperature], pressure),
        *(f"The solid “{name}” has no Gibbs energy yet, and is left out." for name in unknown),
        *feed_notes,
    ]
    return Figure(
        [floor(here, options, drawn, flashes=True)],
        caption,
        title=system_title(system, conditions.words),
        notes=notes,
        conditions=conditions,
    )


VIEW = View(
    "isotherm",
    "Isotherm",
    "The phase diagram with its vapour, at one temperature",
    126,
    compose,
    vapours.needs_a_vapour,
    lambda system: system.size < 4 and has_vapour(system),
    group="Vapour",
    boils=True,
    takes_pressure=lambda system: system.size == 3,
    takes_temperature=True,
)
