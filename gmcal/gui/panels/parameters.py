"""The model's parameters, grouped by pair as papers print them, each with a slider."""

from collections.abc import Callable
from functools import partial
from itertools import combinations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from gmcal.errors import InputError
from gmcal.files import parse_number
from gmcal.gui.state import edits
from gmcal.gui.state.notation import slider_range
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.controls import Chooser, row
from gmcal.gui.widgets.fields import Field, Slider
from gmcal.gui.widgets.text import ElidedLabel, label, tip
from gmcal.models import Parameter
from gmcal.system import Miscibility, pair_key

_STATES = [(state, state) for state in ("unknown", "miscible", "partially miscible")]
_PAIR_HINT = "What you know of this pair alone. The verdict holds the model to it."
_FIELD_HINT = "Type the paper's value. The up and down keys move the slider."


class ParameterGrid(QWidget):
    """Built for one list of parameters. `refused` is given the message for a bad entry."""

    def __init__(self, session: Session, refused: Callable[[str], object]) -> None:
        super().__init__()
        self._session, self._document, self._refused = session, session.document, refused
        system = self._document.system
        self.parameters = system.model.parameters
        self.fields: dict[str, Field] = {}
        self.sliders: dict[str, Slider] = {}
        self.pairs: dict[tuple[int, int], Chooser] = {}
        self._headings: dict[tuple[int, ...], ElidedLabel] = {}
        self._units = {parameter.name: label("", "muted") for parameter in self.parameters}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(3, 1)
        for group in (g for count in (2, 3, 1, 0) for g in combinations(range(system.size), count)):
            members = [p for p in self.parameters if p.owners == group]
            if members or len(group) == 2:
                self._add_heading(group)
            for parameter in members:
                self._add_parameter(parameter)

    def refresh(self) -> None:
        system = self._document.system
        model, temperature = system.model, system.typical_temperature_K
        for group, heading in self._headings.items():
            heading.setText(system.pair_name(group) or "Other parameters")
        for pair, chooser in self.pairs.items():
            chooser.offer(_STATES, system.declared(pair))
        for parameter, value in zip(self.parameters, model.numbers, strict=True):
            name, scale = parameter.name, model.scale(parameter)
            is_missing = model.is_blank and parameter.role == "interaction"
            is_missing |= parameter in model.unset_sizes
            self.fields[name].display(None if is_missing else value * scale)
            low, high = slider_range(model, parameter, temperature)
            self.sliders[name].display(value * scale, (low * scale, high * scale))
            self._units[name].setText(model.unit_of(parameter))

    def _add_heading(self, group: tuple[int, ...]) -> None:
        heading = self._headings[group] = ElidedLabel("", "strong")
        line = row(label(pair_key(group), "muted"), heading, grow=heading)
        line.setContentsMargins(0, 5, 0, 0)
        if len(group) == 2:
            pair = group[0], group[1]
            chooser = self.pairs[pair] = Chooser(
                f"Pair {pair_key(pair)}", partial(self._declare, pair)
            )
            chooser.setMinimumContentsLength(12)
            chooser.setToolTip(tip(_PAIR_HINT))
            line.addWidget(chooser)
        self._grid.addLayout(line, self._grid.rowCount(), 0, 1, 4)

    def _add_parameter(self, parameter: Parameter) -> None:
        field = Field(parameter.label, partial(self._type, parameter), _FIELD_HINT)
        field.setFixedWidth(field.fontMetrics().horizontalAdvance("0" * 15))
        field.refused.connect(self._refused)
        slider = Slider(field)
        slider.moved.connect(partial(self._slide, parameter))
        slider.rested.connect(self._document.settle)
        self.fields[parameter.name], self.sliders[parameter.name] = field, slider
        place = self._grid.rowCount()
        self._grid.addWidget(label(parameter.label), place, 0, Qt.AlignmentFlag.AlignRight)
        for column, widget in enumerate((field, self._units[parameter.name], slider), 1):
            self._grid.addWidget(widget, place, column)

    def _declare(self, pair: tuple[int, int], state: Miscibility) -> None:
        self._document.edit(f"pair {pair_key(pair)}", self._document.system.declare(pair, state))

    def _type(self, parameter: Parameter, text: str) -> None:
        if not text:
            raise InputError("It needs a number.")
        # Only an energy can run to thousands, and so make "1,234" ambiguous.
        is_energy = self._document.system.model.unit_of(parameter) in ("K", "J/mol", "cal/mol")
        self._set(self._document.edit, parameter, parse_number(text, may_be_thousands=is_energy))

    def _slide(self, parameter: Parameter, value: float) -> None:
        if value > 0 or not parameter.positive:
            self._set(self._document.preview, parameter, value)

    def _set(self, make: Callable[..., None], parameter: Parameter, value: float) -> None:
        # A slider of a grid that has just been replaced can still have a move to report.
        if self._document.is_open and parameter in self._document.system.model.parameters:
            values = {parameter.name: value / self._document.system.model.scale(parameter)}
            make(parameter.label, edits.with_values(self._document.system, values))
