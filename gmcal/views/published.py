"""Other papers' measurements, laid over a system's diagram."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gmcal.files import library
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.validation.finding import celsius
from gmcal.views import marks, styles
from gmcal.views.field import joined
from gmcal.views.figure import Mark, Trace
from gmcal.views.view import Published

# A pair's points are drawn on an isotherm's edge if they were measured this near its temperature.
NEAR_K = 5.0


def short_citation(hit: library.Hit) -> str:
    """ "Rachmawati et al. (2019)"."""
    author, year = (
        hit.citation.split(",")[0].strip(),
        re.findall(r"\(((?:19|20)\d\d)\)", hit.citation),
    )
    if not author or not year:
        return hit.doi
    return f"{author[:24]}{' et al.' * (';' in hit.citation)} ({year[-1]})"


def published_from(system: System, hit: library.Hit) -> Published:
    other = library.open_hit(hit).system
    return Published(short_citation(hit), other, tuple(library.places_in(system, other)))


def published_marks(system: System, published: Sequence[Published]) -> tuple[list[Mark], list[str]]:
    """The marks, and a note for each paper that has nothing to draw."""
    drawn: list[Mark] = []
    notes = []
    for index, one in enumerate(published):
        points, label = _points(system, one), one.label
        if one.system.size < system.size:
            label += f", pair {'-'.join(str(k + 1) for k in sorted(one.places))}" * (
                one.system.size == 2
            )
        if one.system.temperature_K:
            label += f", {celsius(one.system.temperature_K)}"
        if not len(points):
            notes.append(f"{label} has no liquid-liquid point near this temperature.")
        style = replace(styles.nth_points(1 + index % 5), hollow=index // 5 % 2 == 0, size=8.5)
        has_lines = one.system.size > 2
        drawn.append(Trace(points, replace(style, width=0.7 * has_lines, dash="dotted"), label))
    return drawn, notes


def _points(system: System, one: Published) -> Array:
    other = one.system
    groups = [(np.array(line.ends), line.temperature_K) for line in other.tie_lines]
    for series in other.series:
        rows = zip(series.saturated, series.temperature_K, strict=False)
        groups += [(x[None], t) for x, t in rows]
    spread = np.eye(system.size)[list(one.places)]
    near = [
        marks.placed(x @ spread, t)
        for x, t in groups
        if t is None
        or system.size in (2, other.size)
        or abs(t - system.typical_temperature_K) <= NEAR_K
    ]
    return joined(near, system.size)
