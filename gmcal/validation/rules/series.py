"""How well the model gives the series of measurements."""

from collections.abc import Iterator

import numpy as np

from gmcal.system import BinodalPoints, CloudPoints, CriticalTemperatures, VapourLiquid
from gmcal.system.phases import has_vapour_pressures
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding, celsius
from gmcal.validation.rules import rule


@rule(34)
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
        yield Finding(
            "poor-fit",
            "warning",
            f"The model misses {series.name} by {error:.3g} {unit}",
            f"The model misses the {series.kind} series “{series.name}” by {error:.3g} {unit} on "
            f"average{how * is_distance} (the limit is {series.poor_percent:g} {unit}). Check its "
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


@rule(37)
def unused_vapours(evidence: Evidence) -> Iterator[Finding]:
    if any(row.vapour for row in evidence.system.tables[0].rows):
        yield Finding(
            "vapour-not-judged",
            "note",
            "The vapour of the tie-lines was not judged",
            "The two liquids of each row were compared with the model at that row's temperature. "
            "Their vapour and pressure are kept in the workbook, and were not.",
        )
