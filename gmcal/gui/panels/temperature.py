"""The temperature of three or four components. Once there are data, changing it only explores."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QPushButton, QWidget

from gmcal.errors import InputError
from gmcal.files.cells.temperatures import to_kelvin
from gmcal.gui.state.notation import in_celsius, read_temperature
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.controls import button, column, holding, row
from gmcal.gui.widgets.fields import Field, Slider
from gmcal.gui.widgets.flow import Flow
from gmcal.gui.widgets.text import label, tip
from gmcal.system.isotherms import SAME_K, temperatures_of, with_temperature
from gmcal.validation.finding import celsius

CELSIUS_HINT = "In °C, or in kelvins if followed by K."
_SLIDER_CELSIUS = (-25.0, 175.0)


class Temperature(QWidget):
    def __init__(self, session: Session, refused: Callable[[str], object]) -> None:
        super().__init__()
        self._document, self._selection, self._refused = (
            session.document,
            session.selection,
            refused,
        )
        self.field = Field("Temperature", self._type, CELSIUS_HINT)
        self.field.refused.connect(refused)
        self.field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 9))
        self.slider = Slider(self.field)
        self.slider.moved.connect(self._slide)
        self.slider.rested.connect(self._rest)
        self._notice = label("", "notice", wrap=True)
        self._notice.setMargin(3)
        self.back = button("Back to the data", partial(self._selection.set, explored_K=None))
        self.relabel = button("", self._relabel, "Correct the temperature of the measurements")
        self._exploring = holding(column(self._notice, row(self.back, self.relabel, 1)))
        self.isotherms: list[QPushButton] = []
        self.overlay = QCheckBox("Overlay")
        self.overlay.setToolTip(tip("Draw every isotherm in Diagram"))
        self.overlay.clicked.connect(lambda is_on: self._selection.set(all_isotherms=is_on))
        self._choices = Flow()
        self._several = holding(row(self._choices, self.overlay, grow=self._choices))
        main = row(label("Temperature"), self.field, label("°C", "muted"), self.slider)
        self.setLayout(column(main, self._several, self._exploring))

    def refresh(self) -> None:
        system, options = self._document.system, self._selection.options
        own, explored = system.typical_temperature_K, options.explored_K
        shown, (low, high) = in_celsius(explored or own), _SLIDER_CELSIUS
        self.field.display(shown)
        self.slider.display(shown, (min(low, shown), max(high, shown)))
        self._exploring.setVisible(explored is not None)
        fixed = " These parameters do not depend on temperature." * system.model.form.is_constant
        self._notice.setText(
            f"The views show the model at {celsius(explored or own)}. The measurements and the "
            f"verdict stay at {celsius(own)}.{fixed}"
        )
        self.relabel.setText(f"They were measured at {celsius(explored or own)}")
        temperatures = sorted(temperatures_of(system))
        while len(self.isotherms) < len(temperatures):
            choice = button("", partial(self._choose, len(self.isotherms)), "Show this isotherm")
            choice.setObjectName("choice")
            choice.setCheckable(True)
            self._choices.addWidget(choice)
            self.isotherms.append(choice)
        for index, choice in enumerate(self.isotherms):
            choice.setVisible(index < len(temperatures))
            if index < len(temperatures):
                choice.setText(celsius(temperatures[index]))
                choice.setChecked(temperatures[index] == own and explored is None)
        self.overlay.setChecked(options.all_isotherms)
        self._several.setVisible(len(temperatures) > 1)

    def _choose(self, index: int) -> None:
        self._go_to(sorted(temperatures_of(self._document.system))[index])

    def _type(self, text: str) -> None:
        self._go_to(read_temperature(text))

    def _go_to(self, temperature_K: float) -> None:
        system = self._document.system
        near = [k for k, t in enumerate(temperatures_of(system)) if abs(t - temperature_K) < SAME_K]
        if not system.has_data:
            self._document.edit("temperature", system.replace(temperature_K=temperature_K))
        elif near and near[0]:
            self._document.edit("isotherm", system.showing_isotherm(near[0] - 1))
        is_explored = system.has_data and not near
        self._selection.set(explored_K=temperature_K if is_explored else None, tie_line=None)

    def _slide(self, degrees: float) -> None:
        system, temperature = self._document.system, to_kelvin(degrees)
        if temperature <= 0:
            return
        if system.has_data:
            is_own = temperature == system.temperature_K
            explored = None if is_own else temperature
            self._selection.set(explored_K=explored, tie_line=None, quick=True)
        else:
            self._document.preview("temperature", system.replace(temperature_K=temperature))

    def _rest(self) -> None:
        self._document.settle()
        if self._selection.options.quick:
            self._selection.set(quick=False)

    def _relabel(self) -> None:
        if temperature := self._selection.options.explored_K:
            try:
                system = with_temperature(self._document.system, temperature)
            except InputError as error:
                self._refused(str(error))
            else:
                self._document.edit("temperature of the measurements", system)
