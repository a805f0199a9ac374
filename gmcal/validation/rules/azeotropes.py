"""Azeotropes that the bubble points show and the model lacks, or the other way round."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from gmcal.equilibrium.azeotropes import Azeotrope, fixed_points
from gmcal.errors import InputError
from gmcal.numerics.arrays import Array
from gmcal.system import BubblePoints, Pair, System
from gmcal.system.system import ON_EDGE
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import Finding, Severity, fraction, point
from gmcal.validation.measured_azeotropes import (
    PLAIN,
    crossings,
    enclosure,
    near_triples,
    signed_rows,
    vapours_across,
)
from gmcal.validation.rules import rule

# By this much in y − x, the measurements must enclose an azeotrope or stay clear of one.
_SURELY = 0.005


def _of_model(system: System, series: BubblePoints) -> list[Azeotrope] | None:
    """At the series' conditions. None if the list cannot be trusted."""
    name = "temperature_K" if series.is_isothermal else "pressure_kPa"
    try:
        found = fixed_points(system, **{name: float(np.median(getattr(series, name)))})
    except InputError:
        return None
    return None if found.doubtful_faces else list(found.azeotropes)


def _finding(
    series: BubblePoints, is_false: bool, severity: Severity, name: str, where: str, x: Array
) -> Finding:
    if is_false:
        code, title = "false-azeotrope", f"The model gives {name} a false azeotrope"
        fault = f"The model has an azeotrope near {where}, which “{series.name}” rules out."
    else:
        code, title = "missing-azeotrope", f"The model lacks the azeotrope of {name}"
        fault = f"“{series.name}” shows an azeotrope near {where}, and the model has none there."
    advice = (
        " A distillation designed with it would be wrong. Check the vapour pressures, or refit."
    )
    return Finding(code, severity, title, fault + advice, series.view, marks=x[None])


def _on_edge(system: System, series: BubblePoints, model: Array, pair: Pair) -> Iterator[Finding]:
    every = series.fractions()
    on_edge = (every[:, pair].sum(axis=1) > 1 - ON_EDGE) & np.isfinite(series.vapours + model)[:, 0]
    x, y, ours = (values[on_edge, pair[0]] for values in (every, series.vapours, model))
    rows = signed_rows(x, y)
    x, y, ours = x[rows], y[rows], ours[rows]
    measured, modelled = crossings(x, y), crossings(x, ours)
    is_false = len(modelled) > len(measured)
    if not is_false:
        found = _of_model(system, series) if len(modelled) < len(measured) else None
        if found is None or sum(one.components == pair for one in found) >= len(measured):
            return
    extra, others = (modelled, measured) if is_false else (measured, modelled)
    place = extra[np.abs(extra[:, None] - others).min(axis=1, initial=1).argmax()]
    is_plain = (np.abs(y - x)[(y > x) != (ours > x)] > PLAIN).sum() > 1
    mark = np.eye(system.size)[list(pair)].T @ [place, 1 - place]
    where = f"a mole fraction of {system.name_of(pair[0])} of {fraction(place)}"
    severity: Severity = "error" if is_plain else "warning"
    yield _finding(series, is_false, severity, system.pair_name(pair), where, mark)


def _inside(system: System, series: BubblePoints, model: Array) -> Iterator[Finding]:
    x, y = series.fractions(), series.vapours
    rows = np.isfinite(y + model)[:, 0] & (x.min(axis=1) > ON_EDGE)
    x, y, model = x[rows], y[rows], model[rows]
    if not rows.any():
        return
    if series.ends:
        across = np.nan_to_num([vapours_across(np.array(series.ends)[rows], v) for v in (y, model)])
        theirs, ours = np.minimum(across.max(axis=1), -across.min(axis=1))
        near = y[np.where(across[0], np.abs(across[0]), 1).argmin()]
    else:
        if not len(triples := near_triples(x)):
            return
        each = np.array([enclosure((v - x)[triples]) for v in (y, model)])
        theirs, ours = each.max(axis=1)
        near = x[triples[each.max(axis=0).argmax()]].mean(axis=0)
    is_false = ours > _SURELY and theirs < -_SURELY
    if is_false or (theirs > _SURELY and ours <= 0):
        found = _of_model(system, series)
        if found is not None and any(one.x.all() for one in found) == is_false:
            yield _finding(series, is_false, "warning", "the ternary", point(near), near)


@rule(18, can_be_error=True)
def wrong_azeotropes(evidence: Evidence) -> Iterator[Finding]:
    system = evidence.system
    for result in evidence.series:
        series = result.series
        if isinstance(series, BubblePoints) and series.is_at_one_condition:
            for first, second in () if series.ends else combinations(range(system.size), 2):
                yield from _on_edge(system, series, result.y, (first, second))
            if system.size == 3:
                yield from _inside(system, series, result.y)
