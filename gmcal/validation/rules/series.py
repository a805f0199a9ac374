"""How well the model gives the series of measurements."""

from collections.abc import Iterator

import numpy as np

from gmcal.system import BinodalPoints, CloudPoints, CriticalTemperatures
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding, celsius
from gmcal.validation.rules import rule

_HOW = dict.fromkeys(("vle", "boiling"), ", summed over the partial pressures")
_HOW["solids"] = ", in the saturation ratio"


@rule(34, can_be_error=True)
def poor_series(evidence: Evidence) -> Iterator[Finding]:
    for result in evidence.series:
        error, series = result.mean_error_percent, result.series
        is_absent = series.is_liquid_liquid and np.isnan(result.model).all()
        if error is None or error <= series.poor_percent or is_absent:
            continue
        unit = "K" if isinstance(series, CriticalTemperatures) else "%"
        is_distance = isinstance(series, CloudPoints | BinodalPoints)
        how = (
            f", as a distance from its binodal{' in which 1 K counts as 1 %' * (series.size == 2)}"
        )
        how = _HOW.get(series.view, how * is_distance)
        yield Finding(
            "poor-fit",
            "error" if error > series.wrong_percent else "warning",
            f"The model misses “{series.name}” by {error:.3g} {unit}",
            f"The model misses the {series.kind} series “{series.name}” by {error:.3g} {unit} on "
            f"average{how} (the limit is {series.poor_percent:g} {unit}). Check its "
            "units, or refit; a free α or more terms in T may be needed.",
            series.view,
        )


@rule(13, can_be_error=True)
def no_binodal(evidence: Evidence) -> Iterator[Finding]:
    for result in evidence.series:
        series, absent = result.series, np.isnan(result.model)
        if isinstance(series, CloudPoints | BinodalPoints | CriticalTemperatures) and absent.any():
            temperature = series.temperature_K[absent.argmax()]
            what = series.kind if isinstance(series, CriticalTemperatures) else "binodal"
            yield Finding(
                "no-split",
                "error" if what == "binodal" else "warning",
                f"The model has no {what} where one was measured",
                f"The series “{series.name}” shows two liquids forming at {celsius(temperature)}, "
                f"and the model has no {what} {'near' if series.size == 2 else 'at'} that "
                "temperature. Check the parameters, or refit.",
                temperature_K=temperature,
            )
