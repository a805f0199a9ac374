"""Temperatures, which the template wants in °C and people often give in kelvins."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from gmcal.files.cells.numbers import decimal, tidy
from gmcal.files.cells.sheet import Position, Value
from gmcal.files.cells.values import FAULTY, Cells, listed
from gmcal.models.forms import ZERO_CELSIUS

UNITS = {"K": "K", "°K": "K", "kelvin": "K", "°C": "°C", "C": "°C", "oC": "°C", "celsius": "°C"}
# Liquid-liquid data are seldom hotter than this in °C, or colder than this in kelvins.
DOUBTFUL_FROM = 230.0
# No two neighbouring measurements are this far apart, unless their units differ.
_LEAP_K = 150.0


def to_kelvin(celsius: float) -> float:
    return float(decimal(celsius) + decimal(ZERO_CELSIUS))


def celsius_cell(temperature_K: float) -> float | str:
    """What to write so that exactly this temperature is read back."""
    celsius = float(decimal(temperature_K) - decimal(ZERO_CELSIUS))
    return celsius if to_kelvin(celsius) == temperature_K else f"{float(temperature_K)!r} K"


def unit_in(label: Value | None) -> str | None:
    """ "K" for a heading such as "T/K" or "Temperature (K)"."""
    text = tidy(label) if isinstance(label, str) else ""
    match = re.search(r"(?:[(\[/, ]|(?=°)) ?(°? ?[KC]|kelvin|celsius)s?\b", text, re.IGNORECASE)
    return ("K" if "k" in match[1].lower() else "°C") if match else None


def read_temperatures(
    cells: Cells, positions: Sequence[Position], unit: str | None, *, is_range: bool = False
) -> list[float]:
    """Kelvins. A cell's own unit comes first, then `unit`, then the size of the numbers."""
    expected = f"a temperature in {unit or '°C'}"
    own_units = {name.casefold(): meaning for name, meaning in UNITS.items()}
    found: dict[Position, tuple[float, str | None]] = {}
    for position in positions:
        written = cells.written(position, expected, units=UNITS)
        if written is None or written.bound:
            cells.refuse(position, expected)
        elif not math.isnan(written.value):
            found[position] = written.value, own_units.get(written.unit.casefold())
    bare = {position: value for position, (value, own) in found.items() if own is None}
    if bare and unit is None:
        unit = _infer_unit(cells, bare, is_range)
    kelvins = {}
    for position, (value, own) in found.items():
        kelvins[position] = value if (own or unit) == "K" else to_kelvin(value)
        if kelvins[position] <= 0:
            kelvins[position] = cells.refuse(position, "a temperature above absolute zero")
    return [kelvins.get(position, FAULTY) for position in positions]


def _infer_unit(cells: Cells, bare: dict[Position, float], is_range: bool) -> str:
    values = sorted(bare.values())
    advice = 'write the unit after the number, as in "298.15 K" or "25 °C"'
    if values[0] < DOUBTFUL_FROM:
        for below, above in pairwise([] if is_range else values):
            if above - below > _LEAP_K and above > DOUBTFUL_FROM:
                hot = [cells.place(position) for position, value in bare.items() if value >= above]
                cells.log.refuse(
                    listed(hot), f"{above:g} looks like kelvins among temperatures in °C; {advice}"
                )
                break
        return "°C"
    places = [cells.place(position) for position in bare]
    if _are_kelvins(values):
        for place in places:
            cells.log.assume(
                place,
                f"read as kelvins, so that {values[0]:g} is {values[0] - ZERO_CELSIUS:.5g} °C "
                f'(write "{values[0]:g} °C" if that is meant)',
            )
    else:
        cells.log.refuse(
            listed(places),
            f"{values[0]:g} could be °C, as the template asks, or kelvins; {advice}",
        )
    return "K"


def _are_kelvins(values: list[float]) -> bool:
    def is_converted(value: float) -> bool:
        """298.15, or 298 and 298.2: a round number of °C with 273.15 added."""
        celsius = value - ZERO_CELSIUS
        return abs(math.remainder(celsius, 1)) < 0.011 or abs(math.remainder(celsius, 5)) < 0.16

    # Above 450 °C no mixture of molecular liquids survives.
    if 2 * sum(map(is_converted, values)) > len(values) or values[-1] > 450:
        return True
    is_round = all(value % 5 == 0 for value in values)
    return len(values) >= 3 and values[0] > ZERO_CELSIUS and not is_round
