"""The marks of a flashed feed."""

from dataclasses import replace

from gmcal.equilibrium.flash import flash
from gmcal.errors import ConvergenceError, InputError
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.validation.finding import celsius, point
from gmcal.views import styles
from gmcal.views.by_mass import weighed
from gmcal.views.field import joined
from gmcal.views.figure import Mark, Text, Trace
from gmcal.views.marks import placed
from gmcal.views.study import is_computable
from gmcal.views.view import Options

_NUMERALS = ("I", "II", "III", "IV")


def feed_marks(system: System, options: Options) -> tuple[list[Mark], list[str]]:
    """The feed with its liquids and their amounts; or a note of why it could not be flashed."""
    if options.feed is None or len(options.feed) != system.size or not is_computable(system):
        return [], []
    temperature = options.feed_temperature_K if system.size == 2 else None
    try:
        result = flash(system, options.feed, temperature)
    except (ConvergenceError, InputError) as error:
        return [], [str(error)]
    ending = f" at {celsius(temperature)}" if temperature else ""
    ending += " stays one liquid" * (len(result.phases) == 1)
    feed = Trace(
        placed(result.feed[None], temperature),
        styles.FEED,
        f"Feed {point(result.feed)}{ending}",
        by_mass=lambda masses: f"Feed {point(weighed(result.feed, masses))}{ending}",
    )
    if len(result.phases) == 1:
        return [feed], []
    phases = placed(result.phases, temperature)
    links = [phases[[a, b]] for b in range(len(phases)) for a in range(b)]
    marks: list[Mark] = [Trace(joined(links), replace(styles.PHASES, marker=None)), feed]
    for numeral, x, at, amount in zip(
        _NUMERALS, result.phases, phases, result.amounts, strict=False
    ):
        marks += _liquid(numeral, x, at[None], amount, result.feed)
    return marks, []


def _liquid(numeral: str, x: Array, at: Array, amount: float, feed: Array) -> list[Mark]:
    def share(masses: Array) -> str:
        return f"{100 * amount * (x @ masses) / (feed @ masses):.3g} %"

    def label(masses: Array) -> str:
        return f"Liquid {numeral}, {share(masses)} of the mass: {point(weighed(x, masses))}"

    moles, style = f"{100 * amount:.3g} %", styles.PHASES.without_line()
    return [
        Trace(at, style, f"Liquid {numeral}, {moles} of the moles: {point(x)}", by_mass=label),
        Text(at, f"{numeral}: {moles}", "red", (0, 1), lambda m: f"{numeral}: {share(m)}", True),
    ]
