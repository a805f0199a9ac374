"""Names, titles and axes that the views share."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from gmcal.models.forms import ZERO_CELSIUS
from gmcal.system import System
from gmcal.validation.finding import celsius
from gmcal.views.axes import Axis
from gmcal.views.figure import subscript

GIBBS = "gᴹ/RT"
NOT_FINITE = (
    "The model overflows with these parameters, so its equilibrium cannot be computed. "
    "Check their units and signs."
)
NOT_CONVERGED = "The calculation did not converge everywhere, so a part may be missing."
NO_VAPOUR_PRESSURES = "The model's vapour needs the vapour pressure of each component."
NO_PARAMETERS = "There are no parameters yet, so only the measurements are shown."

_LONGEST_NAME = 36


def short(name: str) -> str:
    """On one line, and cut in the middle if long, since isomers differ at either end."""
    name, half = " ".join(name.split()), _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[:half]}…{name[1 - half :]}"


def names(system: System) -> list[str]:
    return [short(system.name_of(index)) for index in range(system.size)]


def numbered(system: System, components: Sequence[int]) -> str:
    """ "hexane (1) + water (3)"."""
    given = names(system)
    return " + ".join(given[k] + f" ({k + 1})" * bool(system.components[k]) for k in components)


def system_title(system: System, conditions: str | None = None) -> str:
    """With no `conditions`, those are its own temperature, if it has one."""
    title = numbered(system, range(system.size))
    if conditions is None and system.size > 2 and system.temperature_K:
        conditions = celsius(system.temperature_K)
    if conditions:
        title += f" at {conditions}"
    if system.has_parameters:
        predicted = {note.pair for note in system.notes if note.kind == "prediction"}
        how = " partly" * (len(predicted) < len(system.all_pairs)) + " predicted by UNIFAC"
        title += f", {system.model.name}" + how * system.is_predicted
    return title


def fraction_axis(system: System, component: int = 0) -> Axis:
    about = f"mole fraction of {names(system)[component]}"
    is_first = system.size == 2 and component == 0
    return Axis(f"x{subscript(component)}", 0.0, 1.0, about=about, is_binary_fraction=is_first)


def temperature_axis(kelvins: ArrayLike) -> Axis:
    """Charts show °C, as the workbook does."""
    span = Axis.around("T", kelvins, margin=0)
    return Axis("T", span.low - ZERO_CELSIUS, span.high - ZERO_CELSIUS, unit="°C")
