"""Solids, against the liquids that were measured beside them or without them."""

from collections.abc import Iterator

import numpy as np

from gmcal.numerics.arrays import Array
from gmcal.system import Solid, SolidSolubility
from gmcal.system.solid import LEAST_FUSION_J_MOL_K
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding, Severity, celsius, point, tie_lines
from gmcal.validation.rules import rule
from gmcal.validation.saturation import supersaturation
from gmcal.validation.single_liquids import SPLIT_DEEP, SPLIT_SHALLOW, rows_named, split_depths

# ln of the saturation ratio, beyond the scatter of the solid's own measurements.
SUPERSATURATED, FAR_SUPERSATURATED = 0.02, 0.1


def _scatter(evidence: Evidence, solid: Solid) -> float:
    own = [
        result.errors
        for result in evidence.series
        if isinstance(result.series, SolidSolubility) and result.series.solid == solid.name
    ]
    errors = np.nan_to_num(np.concatenate([[], *own]))
    return min(float(errors.max(initial=0)), SolidSolubility.poor_percent / 100)


def _severity(excess: Array) -> Severity:
    return "error" if np.nanmax(excess) > FAR_SUPERSATURATED else "warning"


@rule(14, can_be_error=True)
def metastable_against_solid(evidence: Evidence) -> Iterator[Finding]:
    system, comparison = evidence.system, evidence.comparison
    for solid in (one for one in system.solids if one.is_known):
        if comparison is None:
            return
        ratio = supersaturation(solid, evidence.liquid, comparison.splits)
        ratio[[row.solid == solid.name for row in system.tables[0].rows]] = 0
        excess = ratio - _scatter(evidence, solid)
        # A solid that misses its own measurements excuses an error, but not all mention.
        is_beyond = (excess > SUPERSATURATED) | (ratio > FAR_SUPERSATURATED)
        if (rows := np.flatnonzero(is_beyond)).size:
            worst = int(rows[excess[rows].argmax()])
            yield Finding(
                "metastable-solid",
                _severity(excess),
                f"{solid.name[:1].upper()}{solid.name[1:]} would come out of {tie_lines(rows)}",
                f"The solid “{solid.name}” lies below the tangent plane of {tie_lines(rows)}, "
                f"where only liquids were measured: tie-line {worst + 1} is saturated "
                f"{np.exp(min(ratio[worst], 99)):.3g} times over, and so is metastable. Check the "
                "solid's constants, or refit. If the solid was present, name it in that row.",
                tie_line=worst,
                marks=np.vstack([evidence.measured[worst], solid.composition]),
            )


@rule(35)
def other_solid_first(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    for result in evidence.series:
        series = result.series
        if not isinstance(series, SolidSolubility) or result.splits is None:
            continue
        liquid = system.liquid(np.array(series.temperature_K))
        for solid in (s for s in system.solids if s.is_known and s.name != series.solid):
            excess = supersaturation(solid, liquid, result.splits) - _scatter(evidence, solid)
            if (rows := np.flatnonzero(excess - result.errors > FAR_SUPERSATURATED)).size:
                yield Finding(
                    "metastable-solid",
                    "warning",
                    f"The model gives {solid.name} where {series.solid} was found",
                    f"In {rows_named(rows, series)} the measured solid is “{series.solid}”, but by "
                    f"the model “{solid.name}” comes out first. Check the two solids, or refit.",
                    series.view,
                    marks=series.fractions()[rows],
                )


@rule(17, can_be_error=True)
def split_beside_solubility(evidence: Evidence) -> Iterator[Finding]:
    for result in evidence.series:
        series = result.series
        if not isinstance(series, SolidSolubility) or result.splits is None or series.ends:
            continue
        depths = split_depths(series, result.splits)
        if (rows := np.flatnonzero(depths > SPLIT_SHALLOW)).size:
            worst = int(depths.argmax())
            # A liquidus is flat at a monotectic, where points are printed right across the gap.
            is_flat = np.ptp(np.take(series.temperature_K, rows)) < 2 and series.size == 2
            if is_flat and evidence.beliefs[0, 1].state == "partially miscible":
                continue
            first, second, *_ = map(point, result.splits.phases(worst))
            yield Finding(
                "split-beside-solid",
                "error" if depths[worst] > SPLIT_DEEP and not is_flat else "warning",
                f"The model splits a liquid that {series.solid} saturates",
                f"One saturated liquid was measured in {rows_named(rows, series)}, but the model "
                f"splits it: row {worst + 1} into {first} and {second}, at "
                f"{celsius(series.temperature_K[worst])}. Refit with these solubilities included.",
                temperature_K=series.temperature_K[worst],
                marks=series.fractions()[rows],
            )


@rule(38, once=True)
def solid_without_g(evidence: Evidence) -> Iterator[Finding]:
    for solid in (one for one in evidence.system.solids if not one.is_known):
        yield Finding(
            "solid-unknown",
            "warning",
            f"The solid {solid.name} has no g yet",
            f"The solid “{solid.name}” was left out of the diagram, and its measurements were not "
            "judged. Give it a g, or a melting point and a heat of fusion, or fit it to its "
            "solubility.",
        )


@rule(56, once=True)
def tiny_heat_of_fusion(evidence: Evidence) -> Iterator[Finding]:
    for solid in evidence.system.solids:
        heat = solid.fusion_J_mol or 0
        if solid.melting_K and heat < LEAST_FUSION_J_MOL_K * solid.melting_K:
            yield Finding(
                "unusual-constant",
                "note",
                f"The heat of fusion of {solid.name} may be in kJ/mol",
                f"The solid “{solid.name}” has a heat of fusion of {heat:g} J/mol, which is too "
                "little for its melting point, so it hardly ever forms. Your value is the one "
                "used. Check its unit.",
            )
