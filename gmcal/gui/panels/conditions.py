"""What a system is, apart from its model: names, temperature, molar masses and source."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFormLayout

from gmcal.errors import InputError
from gmcal.files import parse_number
from gmcal.gui.panels.matches import Matches
from gmcal.gui.panels.solids import SolidList
from gmcal.gui.panels.temperature import CELSIUS_HINT, Temperature
from gmcal.gui.state import edits
from gmcal.gui.state.notation import in_celsius, read_temperature
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.completion import NameCompleter
from gmcal.gui.widgets.controls import column, row
from gmcal.gui.widgets.fields import Field
from gmcal.gui.widgets.text import label
from gmcal.knowledge.filling import as_another
from gmcal.system.component import MOLAR_MASS


class Conditions:
    """Fields for one number of components. `main` goes above the parameters, `rest` below."""

    def __init__(self, session: Session, refused: Callable[[str], object]) -> None:
        document = session.document
        self._document, self._refused = document, refused
        indices = range(document.system.size)
        self.names = [self._field(f"Component {i + 1}", partial(self._rename, i)) for i in indices]
        self.masses = [
            self._field(f"Molar mass {i + 1}", partial(self._set_mass, i)) for i in indices
        ]
        for index in indices:
            self.names[index].setPlaceholderText(f"component {index + 1}")
            NameCompleter(self.names[index])
            self.masses[index].setPlaceholderText(f"M{index + 1}")
        self.pressure = self._field(
            "Pressure", self._set_pressure, "That of the measurements that have none of their own."
        )
        self.source = self._field("Source", self._set_source, "The citation, for the report.")
        self.main, self.rest = QFormLayout(), QFormLayout()
        self.matches = Matches(session)
        names = column(row(*self.names), self.matches)
        names.setSpacing(0)
        self.main.addRow(names)
        if document.system.size == 2:
            self._add_search()
        else:
            self.temperature = Temperature(session, refused)
            self.main.addRow(self.temperature)
        self.solids = SolidList(document)
        self.main.addRow(self.solids)
        self.rest.addRow("Molar masses", row(*self.masses, label("g/mol", "muted")))
        self.rest.addRow("Pressure", row(self.pressure, label("atm", "muted")))
        self.rest.addRow("Source", self.source)
        for form in (self.main, self.rest):
            form.setVerticalSpacing(3)
            form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def refresh(self) -> None:
        system = self._document.system
        for index, name in enumerate(system.components):
            self.names[index].display(name)
            self.masses[index].display(system.substances[index].value(MOLAR_MASS))
        self.matches.refresh()
        self.solids.refresh()
        self.main.setRowVisible(self.solids, bool(system.solids))
        self.pressure.display(system.pressure_atm)
        self.source.display(system.source)
        if system.size > 2:
            self.temperature.refresh()
            return
        for field, kelvins in zip(self.limits, system.temperature_range_K, strict=True):
            field.display(in_celsius(kelvins))
        self.margin.display(system.search_margin_K)
        self.main.setRowVisible(1, system.measured_range_K is None)
        self.main.setRowVisible(2, system.measured_range_K is not None)

    def _field(self, name: str, typed: Callable[[str], object], hint: str = "") -> Field:
        field = Field(name, typed, hint or name)
        field.refused.connect(self._refused)
        return field

    def _add_search(self) -> None:
        self.limits = [
            self._field(f"{end} temperature", partial(self._set_limit, index), CELSIUS_HINT)
            for index, end in enumerate(("Lowest", "Highest"))
        ]
        low, high = self.limits
        self.main.addRow("Study from", row(low, label("to"), high, label("°C", "muted")))
        hint = "How far beyond the measured temperatures to draw, and to look for critical points."
        self.margin = self._field("Search margin", self._set_margin, hint)
        self.main.addRow("Search", row(self.margin, label("K beyond the measured range", "muted")))

    def _edit(self, what: str, **changes: object) -> None:
        self._document.edit(what, self._document.system.replace(**changes))

    def _rename(self, index: int, name: str) -> None:
        renamed = as_another(self._document.system, index, " ".join(name.split()))
        self._document.edit(f"name of component {index + 1}", renamed)

    def _set_source(self, text: str) -> None:
        self._edit("source", source=" ".join(text.split()))

    def _set_pressure(self, text: str) -> None:
        self._edit("pressure", pressure_atm=_positive(text) if text else None)

    def _set_mass(self, index: int, text: str) -> None:
        system = self._document.system
        component = system.substances[index].with_value(
            MOLAR_MASS, _positive(text) if text else None
        )
        self._document.edit("molar mass", system.with_substance(index, component))

    def _set_limit(self, index: int, text: str) -> None:
        old = self._document.system.temperature_range_K
        limits = edits.with_item(old, index, read_temperature(text))
        if limits[0] == limits[1]:
            raise InputError("The two temperatures must differ.")
        self._edit("range of temperature", temperature_range_K=limits)

    def _set_margin(self, text: str) -> None:
        margin = parse_number(text)
        if not 0 <= margin <= 1000:
            raise InputError("It must be from 0 to 1000 K.")
        self._edit("search margin", search_margin_K=margin)


def _positive(text: str) -> float:
    value = parse_number(text, may_be_thousands=False)
    if not 0 < value < math.inf:
        raise InputError("It must be above 0.")
    return value
