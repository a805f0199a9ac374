"""The constants of each pure component's vapour pressure."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QLineEdit, QWidget

from gmcal.errors import InputError
from gmcal.files import parse_number
from gmcal.gui.dialogs.form import FormDialog
from gmcal.gui.state.document import Document
from gmcal.gui.widgets.controls import Chooser, column, named, row
from gmcal.gui.widgets.text import ElidedLabel, label
from gmcal.models.forms import ZERO_CELSIUS
from gmcal.system import VapourPressure
from gmcal.system.vapour_pressure import EQUATIONS, KILOPASCALS, TEMPERATURE_UNITS
from gmcal.validation.finding import celsius


def _normal_boiling_K(pure: VapourPressure) -> float | None:
    temperatures = ZERO_CELSIUS + np.arange(-2720, 20000) / 10
    is_above = pure.kPa(temperatures + 0.05) > KILOPASCALS["atm"]
    rises = np.flatnonzero(is_above[1:] & ~is_above[:-1])
    return float(temperatures[rises[0] + 1]) if rises.size else None


class _Constants:
    def __init__(self, name: str, known: VapourPressure | None) -> None:
        self.name, self._known = name, known
        self.equation = Chooser(f"Equation for {name}", lambda _: self._show_fields())
        formulas = [(f"{key}: {formula}", key) for key, (formula, _) in EQUATIONS.items()]
        self.equation.offer(formulas, known and known.equation)
        self.pressure, self.temperature = Chooser("Unit of P"), Chooser("Unit of T")
        self.pressure.offer([(u, u) for u in KILOPASCALS], known.pressure_unit if known else "kPa")
        self.temperature.offer(
            [(u, u) for u in TEMPERATURE_UNITS], known and known.temperature_unit
        )
        self.fields = [named(QLineEdit(placeholderText=letter), letter) for letter in "ABCDE"]
        for field, value in zip(self.fields, known.constants if known else (), strict=False):
            field.setText(repr(value))
        units = label("P in"), self.pressure, label("T in"), self.temperature
        self.heading = ElidedLabel("", "strong")
        self.layout = column(
            self.heading, row(self.equation, *units, grow=self.equation), row(*self.fields)
        )
        for field in self.fields:
            field.textChanged.connect(lambda _: self._show_heading())
        for chooser in (self.pressure, self.temperature):
            chooser.activated.connect(lambda _: self._show_heading())
        self._show_fields()

    def _show_heading(self) -> None:
        """A wrong unit shows at once in the boiling point, which a chemist knows."""
        try:
            pure = self.read()
        except InputError:
            pure = None
        words = self.name
        if pure:
            words += f" (from {pure.source})" * bool(pure.source)
            boils = _normal_boiling_K(pure)
            words += f" boils at {celsius(boils)} at 1 atm" if boils else " never boils at 1 atm"
        self.heading.setText(words)

    def _show_fields(self) -> None:
        for index, field in enumerate(self.fields):
            field.setEnabled(index < EQUATIONS[self.equation.value][1])
        self._show_heading()

    def read(self) -> VapourPressure | None:
        texts = [field.text().strip() for field in self.fields if field.isEnabled()]
        if not any(texts):
            return None
        try:
            if not all(texts):
                raise InputError(f"Give all {len(texts)} constants, or none.")
            constants = tuple(map(parse_number, texts))
            units = self.pressure.value, self.temperature.value
            typed, known = VapourPressure(self.equation.value, constants, *units), self._known
            # Untouched constants keep their range and source.
            return known if known and typed == replace(known, range_K=None, source="") else typed
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None


class VapourPressureDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        introduction = (
            "A vapour needs one for every component. Choose the units in which your source gives "
            "them. With all of them empty, there is no vapour."
        )
        super().__init__(parent, "Vapour pressures", introduction, "OK")
        self._document, system = document, document.system
        known = system.vapour_pressures or (None,) * system.size
        self.components = [_Constants(system.name_of(k), one) for k, one in enumerate(known)]
        for component in self.components:
            self.form.addRow(component.layout)
        self.setMinimumWidth(660)
        self.components[0].equation.setFocus()

    def apply(self) -> None:
        found = tuple(component.read() for component in self.components)
        system = self._document.system.replace(vapour_pressures=found if any(found) else ())
        self._document.edit("vapour pressures", system)
