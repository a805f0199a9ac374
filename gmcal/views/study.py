"""What the views ask of the engine, kept for the last few systems."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeVar

import numpy as np

from gmcal.equilibrium.binary import BinaryDiagram
from gmcal.equilibrium.flash import split_feeds
from gmcal.equilibrium.melting import MeltingDiagram
from gmcal.equilibrium.sketch import Sketch, sketch
from gmcal.equilibrium.ternary import TernaryDiagram
from gmcal.models import Liquid
from gmcal.numerics.arrays import Array, distinct, quietly, spread
from gmcal.numerics.simplex import lattice
from gmcal.system import System
from gmcal.validation.comparison import match_liquids
from gmcal.validation.evidence import Evidence
from gmcal.validation.finding import celsius, missing_masses, missing_sizes
from gmcal.views.view import NothingToDraw, Options
from gmcal.views.words import NO_PARAMETERS, NOT_CONVERGED, NOT_FINITE

# How many of the model's own tie-lines are offered where none were measured.
_OFFERED = 9
_Kind = TypeVar("_Kind")


@lru_cache(maxsize=4)
def study(system: System) -> Evidence:
    """Each of its parts is computed when first asked for, so a view pays only for what it shows."""
    return Evidence(system)


def is_computable(system: System) -> bool:
    return system.has_parameters and study(system).is_computable


def series_of(system: System, kind: type[_Kind]) -> list[_Kind]:
    return [series for series in system.series if isinstance(series, kind)]


def diagram_of(system: System) -> TernaryDiagram | BinaryDiagram | None:
    """A binary's is over the range that its solids need."""
    diagram = study(system).diagram if system.has_parameters else None
    whole = melting_of(diagram)
    return replace(whole.liquid, add_solids=lambda: whole) if whole else diagram


def melting_of(diagram: object) -> MeltingDiagram | None:
    return diagram.with_solids if isinstance(diagram, BinaryDiagram) else None


def shown_range_K(system: System) -> tuple[float, float]:
    """Of a binary's pictures."""
    whole = melting_of(diagram_of(system)) if system.solids else None
    return whole.range_K if whole else system.searched_range_K


def _is_sketched(system: System, options: Options) -> bool:
    """While a slider moves, a sketch stands in for a ternary's diagram."""
    return options.quick and system.size == 3 and not system.solids and is_computable(system)


def _sketch_of(system: System) -> Sketch:
    liquid = study(system).isothermal
    found: Sketch = liquid.remember(sketch, lambda: sketch(liquid))
    return found


def shown_diagram(
    system: System, options: Options
) -> tuple[TernaryDiagram | BinaryDiagram | Sketch | None, list[str]]:
    """For a view that only draws it; with its notes."""
    if _is_sketched(system, options):
        return _sketch_of(system), model_notes(system)
    return diagram_of(system), diagram_notes(system)


def model_notes(system: System) -> list[str]:
    """Why the model is missing from a picture that shows the measurements anyway."""
    if system.awaits_molar_masses:
        return [missing_masses(system)]
    if not (system.has_parameters or system.model.is_blank):
        return [missing_sizes(system)]
    if not system.has_parameters:
        return [NO_PARAMETERS] * system.has_data
    return [] if is_computable(system) else [NOT_FINITE]


def diagram_notes(system: System) -> list[str]:
    diagram = diagram_of(system)
    has_failed = any(part and not part.converged for part in (diagram, melting_of(diagram)))
    return [NOT_CONVERGED] if has_failed else model_notes(system)


@dataclass(frozen=True, eq=False)
class TieLines:
    """(F, 2, n) `ends`, with the place of each in the list of choices."""

    rows: Array
    ends: Array
    temperatures_K: Array

    def __len__(self) -> int:
        return len(self.rows)

    def where(self, keep: Array) -> "TieLines":
        return TieLines(self.rows[keep], self.ends[keep], self.temperatures_K[keep])

    def only(self, row: int | None) -> "TieLines":
        return self if row is None else self.where(self.rows == row)

    def liquid(self, system: System) -> Liquid:
        if system.has_own_temperatures:
            return system.liquid(self.temperatures_K)
        return study(system).isothermal


def measured_lines(system: System) -> TieLines:
    ends = system.measured_ends
    return TieLines(np.arange(len(ends)), ends, system.tie_line_temperatures_K)


def calculated_lines(system: System) -> TieLines:
    """The authors' own, less those of no length, which stand for a feed that did not split."""
    rows, ends = study(system).calculated_rows, study(system).calculated
    lines = TieLines(rows, ends, system.tie_line_temperatures_K[rows])
    return lines.where((ends[:, 0] != ends[:, 1]).any(axis=1))


@lru_cache(maxsize=4)
@quietly
def model_lines(system: System) -> TieLines:
    """The model's match for each measured tie-line that it splits; with no data, a selection."""
    measured = measured_lines(system)
    if not is_computable(system):
        return measured.where(measured.rows < 0)
    if comparison := study(system).comparison:
        ends = comparison.matched
        lines = TieLines(measured.rows, ends, measured.temperatures_K)
        return lines.where(np.abs(ends[:, 0] - ends[:, 1]).max(axis=1) > 0)
    diagram = diagram_of(system)
    if isinstance(diagram, BinaryDiagram):
        diagram = whole.stable_liquids if (whole := melting_of(diagram)) else diagram
        rows = [(t, *gap) for t in diagram.gap_counts()[0] for gap in diagram.gaps_at(t)]
        table = np.array(rows).reshape(-1, 3)
        wanted = np.linspace(table[0, 0], table[-1, 0], _OFFERED + 2)[1:-1] if rows else table
        nearest = [table[np.abs(table[:, 0] - t).argmin(), 0] for t in wanted]
        table = table[np.isin(table[:, 0], nearest)]
        ends = np.stack([table[:, 1:], 1 - table[:, 1:]], axis=2)
        return TieLines(np.arange(len(ends)), ends, table[:, 0])
    if isinstance(diagram, TernaryDiagram):
        ends = np.concatenate([np.zeros((0, 2, 3)), *(r.tie_lines for r in diagram.regions)])
        ends = ends[ends.min(axis=(1, 2)) > 0]
    else:
        ends = inner_tie_lines(system)
    ends = ends[spread(len(ends), _OFFERED)]
    return TieLines(np.arange(len(ends)), ends, np.full(len(ends), system.temperature_K))


@quietly
def shown_model_lines(system: System, options: Options) -> TieLines:
    """`model_lines`, without tracing a diagram that is only to be sketched."""
    if not _is_sketched(system, options) or (options.tie_line is not None and not system.tie_lines):
        return model_lines(system)
    if not (measured := measured_lines(system)):
        ends = _sketch_of(system).tie_lines
        ends = ends[spread(len(ends), _OFFERED)]
        return TieLines(np.arange(len(ends)), ends, np.full(len(ends), system.temperature_K))
    splits = split_feeds(study(system).liquid, measured.ends.mean(axis=1).T)
    lines = replace(measured, ends=match_liquids(measured.ends, splits.x))
    return lines.where(splits.converged & (splits.phase_counts > 1))


@lru_cache(maxsize=4)
def inner_splits(system: System, quick: bool = False) -> list[Array]:
    """The distinct splits of feeds spread through the inside of a tetrahedron."""
    feeds = lattice(4, 4 if quick else 7) + 0.3
    splits = split_feeds(study(system).isothermal, feeds / feeds.sum(axis=0))
    found = np.flatnonzero(splits.converged & (splits.phase_counts > 1))
    return [splits.phases(k) for k in found[distinct(np.nan_to_num(splits.x[found]), 0.06)]]


def inner_tie_lines(system: System, quick: bool = False) -> Array:
    return np.array([x for x in inner_splits(system, quick) if len(x) == 2]).reshape(-1, 2, 4)


def uses_model(system: System, options: Options) -> bool:
    return options.model_tie_lines or not system.tie_lines


def chosen_lines(system: System, options: Options) -> TieLines:
    """The tie-lines to test, for a view that has nothing to show without one."""
    if not study(system).is_finite or (uses_model(system, options) and not is_computable(system)):
        raise NothingToDraw(NOT_FINITE)
    by_model = uses_model(system, options)
    lines = shown_model_lines(system, options) if by_model else measured_lines(system)
    if chosen := lines.only(options.tie_line):
        return chosen
    if options.tie_line is None:
        raise NothingToDraw(
            "The model splits none of the measured tie-lines, so it has none of its own to test."
            if system.tie_lines
            else "There is no tie-line to test: none was measured, and the model gives none."
        )
    if 0 <= options.tie_line < len(system.tie_lines):
        raise NothingToDraw(
            f"The model does not split the midpoint of tie-line {options.tie_line + 1}, "
            "so it has no tie-line of its own there."
        )
    raise NothingToDraw(f"There is no tie-line {options.tie_line + 1}.")


def tie_line_choices(system: System, model_tie_lines: bool = False) -> list[str]:
    """A label for each value of `Options.tie_line`. With no data, the model's own are offered."""
    is_given = system.tie_lines or system.model.equation.is_of_state
    lines = measured_lines(system) if is_given else model_lines(system)
    kind = "Model tie-line" if model_tie_lines or not system.tie_lines else "Tie-line"
    return [
        f"{kind} {row + 1}" + (f", {celsius(t)}" if system.has_own_temperatures else "")
        for row, t in zip(lines.rows, lines.temperatures_K, strict=True)
    ]
