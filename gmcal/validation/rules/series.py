"""How well the model gives a binary's other measurements."""

from collections.abc import Iterator

from gmcal.equilibrium.vapour import has_vapour_pressures
from gmcal.system import VapourLiquid
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding
from gmcal.validation.rules import rule

_POOR_PERCENT = 25.0
VIEWS = {
    "solubility": "diagram",
    "VLE": "vle",
    "infinite dilution": "dilution",
    "excess enthalpy": "enthalpy",
}


@rule(34)
def poor_series(evidence: Evidence) -> Iterator[Finding]:
    for result in evidence.series:
        error, series = result.mean_error_percent, result.series
        if error is not None and error > _POOR_PERCENT:
            yield Finding(
                "poor-fit",
                "warning",
                f"The model misses {series.name} by {error:.3g} %",
                f"The model misses the {series.kind} series “{series.name}” by {error:.3g} % on "
                f"average (the limit is {_POOR_PERCENT:g} %). Check its units, or fit with it "
                "included.",
                VIEWS[series.kind],
            )


@rule(36)
def unused_vapour_data(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    has_data = any(isinstance(series, VapourLiquid) for series in system.series)
    if has_data and not has_vapour_pressures(system):
        yield Finding(
            "no-vapour-pressure",
            "warning",
            "The vapour-liquid data could not be checked",
            "The vapour-liquid data were not compared with the model, because a component has no "
            "vapour pressure. Give its Antoine or DIPPR 101 constants, or a name that gmcal knows.",
        )
