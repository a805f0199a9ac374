"""Pressures at which an activity model, with its ideal vapour, no longer serves."""

from collections.abc import Iterator

from gmcal.models import Model
from gmcal.system.equilibria import HIGH_KPA, equilibria, highest_vapour_kPa
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding, Remedy
from gmcal.validation.rules import rule

# Liquids alone feel a change of pressure only when it is about this large.
_SQUEEZING_KPA = 5000.0


@rule(28, once=True)
def high_pressure(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    highest, name = highest_vapour_kPa(system), system.model.name
    pressures = [one.pressure_kPa for one in equilibria(system)] or [0.0]
    if system.model.equation.is_of_state:
        return
    if highest > HIGH_KPA:
        title = f"The pressure is too high for {name}"
        fault = (
            f"A vapour was measured at up to {highest:.5g} kPa. {name} takes the vapour to be "
            f"ideal, which fails above about {HIGH_KPA:g} kPa, and it has no place for a gas above "
            "its critical temperature."
        )
    elif max(pressures) - min(pressures) > _SQUEEZING_KPA:
        title = f"{name} does not feel the pressure"
        fault = (
            f"The liquids were measured from {min(pressures):.5g} to {max(pressures):.5g} kPa, and "
            f"{name} gives the same ones at every pressure."
        )
    else:
        return
    remedy = Remedy("Use Peng-Robinson", system.with_model(Model.of("Peng-Robinson", system.size)))
    yield Finding(
        "high-pressure",
        "warning" if highest > HIGH_KPA else "note",
        title,
        f"{fault} Choose the model Peng-Robinson, and fit it.",
        remedies=(remedy,),
    )
