"""The temperatures and pressures at which an equation of state is drawn, and what lies at each."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

import numpy as np

from gmcal.equilibrium.flash import split_feeds
from gmcal.errors import ConvergenceError
from gmcal.models.fluid import Fluid
from gmcal.numerics.arrays import Array
from gmcal.numerics.simplex import lattice
from gmcal.system import System
from gmcal.system.equilibria import Equilibrium, equilibria, stated_pressure_kPa
from gmcal.system.system import ONE_ISOTHERM_K
from gmcal.validation.fluids.matching import Match, match
from gmcal.validation.fluids.rules import named
from gmcal.views.figure import Conditions
from gmcal.views.view import NothingToDraw, Options

_ONE_ISOBAR = 0.02


@dataclass(frozen=True, eq=False)
class State:
    """A binary's diagram has a temperature or a pressure, and all else has both."""

    conditions: Conditions
    rows: Sequence[Equilibrium] = ()


@lru_cache(maxsize=4)
def measured(system: System) -> list[Equilibrium]:
    return equilibria(system)


@lru_cache(maxsize=4)
def matches(system: System) -> dict[tuple[int, int], Match]:
    """By each row's data set and place in it."""
    found = match(system.model, measured(system)) if system.has_parameters else []
    return {(one.measured.place, one.measured.row): one for one in found if one.converged}


def _clusters(
    rows: Iterable[Equilibrium], level: Callable[[Equilibrium], float]
) -> list[list[Equilibrium]]:
    """Rows whose levels are within 1 of each other."""
    found: list[list[Equilibrium]] = []
    for one in sorted(rows, key=level):
        if not found or level(one) - level(found[-1][0]) > 1:
            found.append([])
        found[-1].append(one)
    return found


def _isotherms(rows: Iterable[Equilibrium]) -> list[list[Equilibrium]]:
    return _clusters(rows, lambda one: one.temperature_K / ONE_ISOTHERM_K)


def _isobars(rows: Iterable[Equilibrium]) -> list[list[Equilibrium]]:
    return _clusters(rows, lambda one: float(np.log(one.pressure_kPa)) / _ONE_ISOBAR)


def _middle(rows: Sequence[Equilibrium]) -> tuple[float, float]:
    p, t = np.median([(one.pressure_kPa, one.temperature_K) for one in rows], axis=0).tolist()
    return p, t


def states(system: System) -> list[State]:
    """Those of the measurements. A binary's set is isotherms or isobars, whichever are fewer."""
    rows = measured(system)
    if system.size > 2:
        groups = (group for isotherm in _isotherms(rows) for group in _isobars(isotherm))
        return [State(Conditions(*_middle(group)), group) for group in groups]
    by_heat: dict[bool, list[Equilibrium]] = {False: [], True: []}
    for own in (list(members) for _, members in groupby(rows, lambda one: one.place)):
        by_heat[len(_isobars(own)) < len(_isotherms(own))] += own
    return [
        *(State(Conditions(None, _middle(own)[1]), own) for own in _isotherms(by_heat[False])),
        *(State(Conditions(_middle(own)[0]), own) for own in _isobars(by_heat[True])),
    ]


def _asked(options: Options) -> tuple[float | None, float | None]:
    return options.pressure_kPa, options.boiling_K or options.explored_K


def _rows_at(
    system: System, pressure: float | None, temperature: float | None
) -> list[Equilibrium]:
    return [
        one
        for one in measured(system)
        if not temperature or abs(one.temperature_K - temperature) <= ONE_ISOTHERM_K
        if not pressure or abs(one.pressure_kPa / pressure - 1) <= _ONE_ISOBAR
    ]


def chosen_states(system: System, options: Options) -> list[State]:
    """The one that the user asked for, by its conditions, its label or a tie-line; or else all."""
    every, (pressure, temperature) = states(system), _asked(options)
    if options.point is not None and options.point < len(every):
        every = [every[options.point]]
    elif options.tie_line is not None:
        wanted = 0, options.tie_line
        every = [s for s in every if wanted in [(r.place, r.row) for r in s.rows]] or every
    if every and not (pressure or temperature):
        return every
    if system.size > 2:
        usual = every[0].conditions if every else Conditions(stated_pressure_kPa(system))
        pressure = pressure or usual.pressure_kPa
        temperature = temperature or usual.temperature_K or system.typical_temperature_K
    elif pressure:
        temperature = None
    else:
        temperature = temperature or system.typical_temperature_K
    return [State(Conditions(pressure, temperature), _rows_at(system, pressure, temperature))]


def _mixtures(system: System) -> list[Equilibrium]:
    return [one for one in measured(system) if one.phases[0].max() < 1]


def row_labels(system: System) -> list[str]:
    return [
        f"{_capital(named(system, [one]))}, {Conditions(one.pressure_kPa, one.temperature_K).words}"
        for one in _mixtures(system)
    ]


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


@dataclass(frozen=True, eq=False)
class Subject:
    """One equilibrium of the model, as (phases, n), and the `given` one that it answers to."""

    title: str
    conditions: Conditions
    fluid: Fluid
    phases: Array
    given: Equilibrium | None = None

    def mixing(self, x: Array) -> Array:
        """g^M, counted from each pure component as it is at these conditions."""
        return np.asarray(self.fluid.gibbs(x) - np.tensordot(self.fluid.pure_gibbs(), x, 1))


def subject(system: System, options: Options) -> Subject:
    """The chosen row, or the one that fits worst. Where there is none, or other conditions are
    asked for, the flashed feed or else the model's widest split."""
    rows, known = _mixtures(system), matches(system)
    if options.point is not None and options.point < len(rows):
        rows = [rows[options.point]]
    elif options.tie_line is not None:
        rows = [one for one in rows if (one.place, one.row) == (0, options.tie_line)] or rows
    own = [known[one.place, one.row] for one in rows if (one.place, one.row) in known]
    worst = max(own, key=lambda one: one.deviation, default=None)
    pressure, temperature = _asked(options)
    if worst and not (pressure or temperature):
        at = Conditions(worst.pressure_kPa, worst.measured.temperature_K)
        title = _capital(named(system, [worst.measured])) + f", the worst of {len(own)}" * bool(
            own[1:]
        )
        fluid = system.model.fluid(worst.measured.temperature_K, worst.pressure_kPa)
        return Subject(title, at, fluid, worst.phases, worst.measured)
    pressure = pressure or (worst.pressure_kPa if worst else stated_pressure_kPa(system))
    temperature = temperature or (
        worst.measured.temperature_K if worst else system.typical_temperature_K
    )
    fluid, feeds = (
        system.model.fluid(temperature, pressure),
        lattice(system.size, 40 // system.size) + 0.2,
    )
    if is_fed := options.feed is not None and len(options.feed) == system.size:
        feeds = np.array([options.feed]).T
    splits = split_feeds(fluid, feeds / feeds.sum(axis=0))
    if not splits.converged.any():
        raise ConvergenceError("The flash did not converge at these conditions.")
    width = np.nanmax(splits.x, axis=1) - np.nanmin(splits.x, axis=1)
    merit = splits.phase_counts + width.max(axis=1) / 2 + feeds.min(axis=0) / 100
    phases = splits.phases(int(np.argmax(merit * splits.converged)))
    title = "The flashed feed" if is_fed else "The model's own equilibrium"
    return Subject(title, Conditions(pressure, temperature), fluid, phases)


def require_split(one: Subject) -> None:
    if len(one.phases) < 2:
        raise NothingToDraw(
            f"The model gives one phase at {one.conditions.words}, and no tie-line."
        )
