"""The marks of a flashed feed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gmcal.equilibrium.flash import Flash, flash
from gmcal.errors import ConvergenceError, InputError
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.validation.finding import celsius, point
from gmcal.views import styles
from gmcal.views.by_mass import weighed
from gmcal.views.field import joined
from gmcal.views.fields import solid_symbols
from gmcal.views.figure import Mark, Text, Trace
from gmcal.views.marks import placed
from gmcal.views.study import is_computable
from gmcal.views.view import Options
from gmcal.views.words import short

_NUMERALS = ("I", "II", "III", "IV")


def feed_marks(
    system: System, options: Options, pressure_kPa: float | None = None
) -> tuple[list[Mark], list[str]]:
    """The feed with its phases and their amounts; or a note of why it could not be flashed."""
    if options.feed is None or len(options.feed) != system.size or not is_computable(system):
        return [], []
    temperature = options.feed_temperature_K if system.size == 2 else None
    try:
        result = flash(_with_known_solids(system), options.feed, temperature, pressure_kPa)
    except (ConvergenceError, InputError) as error:
        return [], [str(error)]
    return flashed_marks(system, result, temperature), []


def flashed_marks(system: System, result: Flash, temperature: float | None) -> list[Mark]:
    """A binary's are placed at this temperature."""
    ending = f" at {celsius(temperature)}" if temperature else ""
    if len(result.phases) == 1:
        ending += (
            " stays one liquid" if result.kinds == ("liquid",) else f" is all {result.kinds[0]}"
        )
    feed = Trace(
        placed(result.feed[None], temperature),
        styles.FEED,
        f"Feed {point(result.feed)}{ending}",
        by_mass=lambda masses: f"Feed {point(weighed(result.feed, masses))}{ending}",
    )
    if len(result.phases) == 1:
        return [feed]
    phases = placed(result.phases, temperature)
    links = [phases[[a, b]] for b in range(len(phases)) for a in range(b)]
    marks: list[Mark] = [Trace(joined(links), replace(styles.PHASES, marker=None)), feed]
    for name, x, at, amount in zip(
        _names(system, result), result.phases, phases, result.amounts, strict=True
    ):
        marks += _phase(*name, x, at[None], amount, result.feed)
    return marks


def _with_known_solids(system: System) -> System:
    known = tuple(solid for solid in system.solids if solid.is_known)
    return system if known == system.solids else system.replace(solids=known, data=())


def _names(system: System, result: Flash) -> Iterator[tuple[str, str]]:
    """Each phase's name in the legend, and beside its point."""
    symbols, numerals = solid_symbols(system.solids), iter(_NUMERALS)
    for kind, name in zip(result.kinds, result.names, strict=True):
        if kind == "solid":
            yield f"Solid {short(name)}", symbols[name]
        elif result.kinds.count(kind) == 1:
            yield kind.capitalize(), kind[0].upper()
        else:
            numeral = next(numerals)
            yield f"{kind.capitalize()} {numeral}", numeral


def _phase(name: str, symbol: str, x: Array, at: Array, amount: float, feed: Array) -> list[Mark]:
    def where(x: Array) -> str:
        return f": {point(x)}" if np.count_nonzero(x) > 1 else ""

    def share(masses: Array) -> str:
        return f"{100 * amount * (x @ masses) / (feed @ masses):.3g} %"

    def label(masses: Array) -> str:
        return f"{name}, {share(masses)} of the mass{where(weighed(x, masses))}"

    moles, style = f"{100 * amount:.3g} %", styles.PHASES.without_line()
    return [
        Trace(at, style, f"{name}, {moles} of the moles{where(x)}", by_mass=label),
        Text(at, f"{symbol}: {moles}", "red", (0, 1), lambda m: f"{symbol}: {share(m)}", True),
    ]
