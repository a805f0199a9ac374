"""The pressure and temperature of a view of the vapour. They change the picture alone."""

import math

from PySide6.QtWidgets import QWidget

from gmcal.files import parse_number
from gmcal.files.cells.temperatures import to_kelvin
from gmcal.gui.panels.temperature import CELSIUS_HINT
from gmcal.gui.state.notation import in_celsius, read_temperature, split_unit
from gmcal.gui.state.selection import Selection
from gmcal.gui.widgets.controls import row
from gmcal.gui.widgets.fields import Field, Slider
from gmcal.gui.widgets.text import label, tip
from gmcal.system.phases import require_pressure
from gmcal.system.vapour_pressure import KILOPASCALS
from gmcal.views.figure import Conditions

_RETURN = "An empty field, or Reset, returns to the usual one."
# Powers of ten of kPa. An ideal vapour is of little use above.
_DECADES = (0.0, 3.0)
_HIGH_DECADES = (2.0, 4.7)


class _Condition(QWidget):
    def __init__(self, selection: Selection, name: str, symbol: str, unit: str, hint: str) -> None:
        super().__init__()
        self._selection = selection
        self.field = Field(name, self._type, hint)
        self.field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 9))
        self.slider = Slider(self.field)
        self.slider.setFixedWidth(100)
        self.setLayout(row(label(symbol), self.field, label(unit, "muted"), self.slider))
        self.slider.moved.connect(self._slide)
        self.slider.rested.connect(lambda: selection.set(quick=False))

    def _type(self, text: str) -> None:
        raise NotImplementedError

    def _slide(self, position: float) -> None:
        raise NotImplementedError


class ViewPressure(_Condition):
    def __init__(self, selection: Selection) -> None:
        hint = f"The pressure of this view, in kPa or with its unit, as in 1 atm. {_RETURN}"
        super().__init__(selection, "Pressure of the view", "P", "kPa", hint)

    def display(self, drawn: Conditions, applies: bool, is_ideal: bool = True) -> None:
        """What was `drawn` lags behind a moving slider, and is empty if nothing could be."""
        pressure = self._selection.options.pressure_kPa or drawn.pressure_kPa
        self.setVisible(applies)
        self.field.display(f"{pressure:.6g}" if pressure else "")
        power = math.log10(pressure or 100)
        low, high = _DECADES if is_ideal else _HIGH_DECADES
        self.slider.display(power, (min(power, low), max(power, high)))
        self.slider.setToolTip(tip("On a logarithmic scale"))

    def _type(self, text: str) -> None:
        digits, unit = split_unit(text, KILOPASCALS)
        scale = KILOPASCALS[unit or "kPa"]
        pressure = parse_number(digits, may_be_thousands=unit == "Pa") * scale if text else None
        if pressure is not None:
            require_pressure(pressure)
        self._selection.set(pressure_kPa=pressure, point=None, quick=False)

    def _slide(self, position: float) -> None:
        self._selection.set(pressure_kPa=float(f"{10**position:.3g}"), point=None, quick=True)


class ViewTemperature(_Condition):
    def __init__(self, selection: Selection) -> None:
        hint = f"The temperature of this view. {CELSIUS_HINT} {_RETURN}"
        super().__init__(selection, "Temperature of the view", "T", "°C", hint)

    def display(self, drawn: Conditions, applies: bool) -> None:
        temperature = self._selection.options.boiling_K or drawn.temperature_K
        self.setVisible(applies)
        self.field.display(f"{in_celsius(temperature):.6g}" if temperature else "")
        if temperature:
            shown, low, high = map(in_celsius, (temperature, *(drawn.span_K or (273.15, 423.15))))
            self.slider.display(shown, (min(shown, low), max(shown, high)))

    def _type(self, text: str) -> None:
        self._selection.set(boiling_K=read_temperature(text) if text else None, quick=False)

    def _slide(self, position: float) -> None:
        if (temperature := to_kelvin(position)) > 0:
            self._selection.set(boiling_K=temperature, quick=True)
