"""Measured solubilities against the model's."""

from dataclasses import dataclass, replace

import numpy as np

from gmcal.models.forms import ZERO_CELSIUS
from gmcal.numerics.arrays import Array, spread
from gmcal.system import Solid, SolidSolubility, System
from gmcal.system.beside import solubilities
from gmcal.system.system import ONE_ISOTHERM_K
from gmcal.validation.finding import celsius, fraction
from gmcal.validation.saturation import saturated_liquids, solid_of
from gmcal.views import styles
from gmcal.views.axes import LINEAR, LOGARITHMIC, Axis, Scale
from gmcal.views.by_mass import weighed
from gmcal.views.figure import Chart, Figure, Mark, Trace, subscript
from gmcal.views.study import is_computable, model_notes, study
from gmcal.views.styles import Style
from gmcal.views.view import NothingToDraw, Options, View
from gmcal.views.with_solids import waiting_notes
from gmcal.views.words import names, short, system_title

_MOST_CURVES = 10
_CURVE_POINTS = 100
# Solvents this close in composition are one.
_ONE_SOLVENT = 0.004
_NOTHING = "No solubility was measured. Paste a table of them, or add one from a file."


@dataclass(frozen=True, eq=False)
class _Run:
    """Rows of one series along which the temperature changes, or else the solvent. `x` and the
    model's `saturated` are (rows, components)."""

    label: str
    solid: Solid
    t: Array
    x: Array
    saturated: Array
    is_over_temperature: bool


def _solvent(x: Array, key: int) -> Array:
    """The last component's share of those besides the key."""
    others = np.delete(x, key, axis=1)
    return np.asarray(np.nan_to_num(others[:, -1] / others.sum(axis=1)))


def _clusters(values: Array, apart: float) -> list[Array]:
    order = np.argsort(values, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(values[order]) > apart) + 1)


def _runs(system: System, series: SolidSolubility, saturated: Array) -> list[_Run]:
    solid, t, x = solid_of(system, series), np.array(series.temperature_K), series.fractions()
    solvent, runs = _solvent(x, solid.key), []
    isotherms, solvents = _clusters(t, ONE_ISOTHERM_K), _clusters(solvent, _ONE_SOLVENT)
    is_over_temperature = system.size == 2 or len(solvents) < len(isotherms)
    groups = solvents if is_over_temperature else isotherms
    for rows in groups:
        rows = rows[np.argsort(x[rows, 0] if is_over_temperature else solvent[rows])]
        label = short(series.name)
        if len(groups) > 1 and is_over_temperature:
            other = names(system)[1 if solid.key == 2 else 2]
            label += f", {fraction(solvent[rows].mean())} {other} by mole"
        elif len(groups) > 1:
            label += f", {celsius(t[rows].mean())}"
        runs.append(_Run(label, solid, t[rows], x[rows], saturated[rows], is_over_temperature))
    return runs


def _curve(system: System, run: _Run) -> tuple[Array, Array]:
    """The temperatures and saturated liquids of the model, at and between the rows."""
    rows = np.column_stack([run.t, run.x])
    steps = (np.abs(np.diff(rows, axis=0)) / (np.ptp(rows, axis=0) + 1e-9)).max(axis=1)
    places = np.cumsum([0, *steps])
    along = np.union1d(places, np.linspace(0, places[-1], _CURVE_POINTS))
    t, *x = (np.interp(along, places, column) for column in rows.T)
    return t, saturated_liquids(run.solid, system.liquid(t), np.array(x)).T


def _scale(*values: Array) -> Scale:
    every = np.concatenate(values)
    every = every[every > 0]
    return LOGARITHMIC if every.size and every.max() > 20 * every.min() else LINEAR


class _Painter:
    """Lays the runs out, on the basis that was asked for."""

    def __init__(self, system: System, options: Options, runs: list[_Run]) -> None:
        self.system, self.runs, self.finding = system, runs, options.finding
        self.masses = system.molar_masses if options.by_mass else None
        self.letter, self.basis = ("w", "mass") if self.masses else ("x", "mole")

    def on_basis(self, x: Array) -> Array:
        return weighed(x, np.array(self.masses)) if self.masses else x

    def placed(self, run: _Run, t: Array, x: Array) -> Array:
        x, key = self.on_basis(x), run.solid.key
        across = t - ZERO_CELSIUS if run.is_over_temperature else _solvent(x, key)
        return np.column_stack([across, x[:, key]])

    def rings(self, run: _Run, points: Array) -> list[Mark]:
        """Round the rows that the chosen finding names."""
        if self.finding is None or self.finding.marks.shape[1:] != (self.system.size,):
            return []
        same = (np.abs(run.x[:, None] - self.finding.marks).max(axis=2) < 1e-12).any(axis=1)
        return [Trace(points[same], styles.FINDING, self.finding.title)]

    def solubility(self, key: int, is_over_temperature: bool) -> Chart:
        drawn: list[Mark] = []
        for index, run in enumerate(self.runs):
            if (run.solid.key, run.is_over_temperature) != (key, is_over_temperature):
                continue
            dots, measured = styles.nth_points(index), self.placed(run, run.t, run.x)
            if np.isfinite(run.saturated).any():
                style = Style(dots.colour, 1.6)
                if len(run.t) == 1:
                    style = replace(dots, hollow=True, size=11)
                model = self.placed(run, *_curve(self.system, run))
                drawn.append(Trace(model, style, f"Model: {run.label}", in_legend=False))
            drawn += [Trace(measured, dots, run.label), *self.rings(run, measured)]
        across, up = np.vstack([mark.points for mark in drawn]).T
        name, symbol = names(self.system), self.letter + subscript(key)
        x_axis = Axis.around("T", across, unit="°C")
        if not is_over_temperature:
            other = 1 if key == 2 else 2
            about = f"{name[other]}, on a basis free of {name[key]}"
            x_axis = Axis(f"{self.letter}′{subscript(other)}", 0.0, 1.0, about=about)
        about = f"{self.basis} fraction of {name[key]} at saturation"
        return Chart(x_axis, Axis.around(symbol, up, scale=_scale(up), about=about), drawn)

    def parity(self, title: str) -> Chart:
        drawn: list[Mark] = []
        for index, run in enumerate(self.runs):
            points = np.column_stack(
                [self.on_basis(x)[:, run.solid.key] for x in (run.x, run.saturated)]
            )
            drawn += [Trace(points, styles.nth_points(index), run.label), *self.rings(run, points)]
        values = np.concatenate([mark.points.ravel() for mark in drawn])
        axis = Axis.around(f"Measured {self.letter}", values, scale=_scale(values))
        diagonal = Trace(np.array([[axis.low] * 2, [axis.high] * 2]), styles.GUIDE)
        model = replace(axis, symbol=f"Calculated {self.letter}")
        return Chart(axis, model, [diagonal, *drawn], title, square=True)


def compose(system: System, options: Options) -> Figure:
    every, notes = solubilities(system), [*model_notes(system), *waiting_notes(system)]
    if options.point is not None and options.point < len(every):
        every = [every[options.point]]
    if not every:
        raise NothingToDraw(notes[0] if system.awaits_molar_masses else _NOTHING)
    results = {one.series: one for one in (study(system).series if is_computable(system) else ())}
    runs, errors = list[_Run](), list[float]()
    for series in every:
        result = results.get(series)
        runs += _runs(system, series, result.saturated if result else np.nan * series.fractions())
        if result and solid_of(system, series).is_known:
            errors += result.errors.tolist()
            if missing := int(np.isnan(result.model).sum()):
                notes.append(
                    f"In {missing} of the {series.count} rows of “{short(series.name)}” the model "
                    "has no liquid beside that solid."
                )
    if len(runs) > _MOST_CURVES:
        hint = "; choose one series to see more of it" * (len(every) > 1)
        notes.append(f"{_MOST_CURVES} of the {len(runs)} curves are shown{hint}.")
    painter = _Painter(system, options, [runs[k] for k in spread(len(runs), _MOST_CURVES)])
    kinds = dict.fromkeys((run.solid.key, run.is_over_temperature) for run in painter.runs)
    panels = [painter.solubility(*kind) for kind in kinds]
    caption = "The measured solubilities alone."
    if np.isfinite(errors).any():
        mean = 100 * np.nanmean(errors)
        panels.append(painter.parity(f"Mean error of the saturation ratio: {mean:.3g} %"))
        caption = "Filled points are measured; the model is a line, or a hollow point."
    t = np.concatenate([run.t for run in runs])
    at = celsius(float(t.mean())) if np.ptp(t) <= ONE_ISOTHERM_K else ""
    return Figure(
        panels,
        caption,
        2 if len(panels) == 4 else min(len(panels), 3),
        title=system_title(system, at),
        notes=notes,
        can_be_by_mass=True,
        is_by_mass=painter.masses is not None,
    )


VIEW = View(
    "solids",
    "Solubility",
    "Measured solubilities of the solids, against the model's",
    155,
    compose,
    offered=lambda system: bool(solubilities(system)),
    points=lambda system: [short(series.name) for series in solubilities(system)],
)
