"""Which compound a component is, and its constants beside those of the tables."""

from dataclasses import dataclass, replace

from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from gmcal.errors import InputError
from gmcal.files import parse_number
from gmcal.gui.dialogs.form import FormDialog
from gmcal.gui.state.document import Document
from gmcal.gui.state.jobs import Lane
from gmcal.gui.widgets.completion import NameCompleter
from gmcal.gui.widgets.controls import button, named, row
from gmcal.gui.widgets.text import ElidedLabel, label
from gmcal.knowledge import constants, filling
from gmcal.knowledge.names import Match, identify, match_of
from gmcal.system import Component, Constant, System, VapourPressure
from gmcal.system.component import IN_MODELS, UNITS, UNMATCHED


@dataclass(frozen=True)
class Offer:
    match: Match | None
    constants: dict[str, Constant]
    vapour_pressure: VapourPressure | None


def _offer(match: Match | None, range_K: tuple[float, float]) -> Offer:
    if match is None:
        return Offer(None, {}, None)
    chemical = match.chemical
    return Offer(
        match, constants.all_constants(chemical), constants.vapour_pressure(chemical, range_K)
    )


def _described(pressure: VapourPressure | None) -> str:
    if pressure is None:
        return "none"
    return pressure.equation + (
        ", {:.0f} to {:.0f} K".format(*pressure.range_K) if pressure.range_K else ""
    )


class ChemicalDialog(FormDialog):
    """It works on a copy of the system, which OK makes one edit."""

    def __init__(self, parent: QWidget, document: Document, index: int) -> None:
        name = document.system.name_of(index)
        introduction = "A match brings the compound's constants, and what is known of its pairs."
        super().__init__(parent, f"What is {name}?", introduction, "OK")
        self._document, self._index, self._system = document, index, document.system
        self._lane, self._offer = Lane(self), Offer(None, {}, None)
        self.match = label("", "strong", wrap=True)
        self.match.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.confirm = button("&Yes, it is that", self._confirm)
        self.refuse = button("It is &not that", lambda: self._identify_as(UNMATCHED))
        self.form.addRow(row(self.match, self.confirm, self.refuse, grow=self.match))
        self.other = named(QLineEdit(), "Another compound")
        self.other.setPlaceholderText("name, CAS number or InChIKey")
        NameCompleter(self.other).activated.connect(self._find)
        # With the list of names open, Enter does not reach the dialog.
        self.other.returnPressed.connect(self._find)
        self.form.addRow("It is rather", row(self.other, button("&Find", self._find)))
        self.form.addRow(self._grid())
        self.take = button("&Take the table's where none is given", self._take)
        self.form.addRow(row(self.take, 1))
        self.setMinimumWidth(700)
        self.finished.connect(self._lane.cancel)
        document.opened.connect(self.reject)
        self._look_up()

    @property
    def _component(self) -> Component:
        return self._system.substances[self._index]

    def _grid(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(3, 1)
        for place, heading in enumerate(("", "In use", "In the table", "Its source")):
            grid.addWidget(label(heading, "strong"), 0, place)
        self.fields = {key: named(QLineEdit(), key) for key in UNITS}
        self.pressure = label()
        self.listed = {
            key: (label(), ElidedLabel("", "muted")) for key in (*UNITS, "vapour pressure")
        }
        for line, (key, cells) in enumerate(self.listed.items(), 1):
            heading = key if len(key) == 1 else key.capitalize()
            grid.addWidget(label(heading + f", {UNITS.get(key)}" * bool(UNITS.get(key))), line, 0)
            for place, widget in enumerate((self.fields.get(key, self.pressure), *cells), 1):
                grid.addWidget(widget, line, place)
        return grid

    def _in_use(self, key: str) -> float | None:
        model = self._system.model
        name = self._parameter(key)
        is_set = name and name not in [parameter.name for parameter in model.unset_sizes]
        return model.values[name] if is_set else self._component.value(key)

    def _parameter(self, key: str) -> str:
        """The model's name for a constant, if it has it."""
        own = (p for p in self._system.model.parameters if p.components == (self._index,))
        return next((p.name for p in own if IN_MODELS.get(p.stem) == key), "")

    def _look_up(self) -> None:
        component, range_K = self._component, self._system.searched_range_K
        self._show(Offer(None, {}, None))
        self.match.setText("Looking it up…")
        self._lane.run(
            "", lambda _: _offer(match_of(component), range_K), self._show, self.complain
        )

    def _show(self, offer: Offer) -> None:
        self._offer, match, name = offer, offer.match, self._system.name_of(self._index)
        text = f"No compound is taken for “{name}”."
        if match:
            found = f"{match.chemical.description}, CAS {match.chemical.cas}"
            text = f"“{name}” is taken to be {found}."
            if match.doubt:
                text = f"“{name}” may be {found}. That is not used, because {match.doubt}."
        self.match.setText(text)
        self.confirm.setVisible(bool(match and match.doubt))
        self.refuse.setVisible(match is not None)
        self.take.setEnabled(bool(match and not match.doubt))
        for key, field in self.fields.items():
            listed = offer.constants.get(key)
            if not field.isModified():
                field.setText(_text(self._in_use(key)))
            self.listed[key][0].setText(_text(listed.value) if listed else "none" * bool(match))
            self.listed[key][1].setText(listed.source if listed else "")
        self.pressure.setText(_described(self._component.vapour_pressure))
        value, source = self.listed["vapour pressure"]
        value.setText(_described(offer.vapour_pressure) * bool(match))
        source.setText(offer.vapour_pressure.source if offer.vapour_pressure else "")

    def _confirm(self) -> None:
        if self._offer.match:
            self._identify_as(self._offer.match.chemical.key)

    def _find(self) -> None:
        text = self.other.text()

        def found(match: Match | None) -> None:
            if match:
                self.other.clear()
                self._identify_as(match.chemical.key)
            else:
                self.complain(f"No compound is known as “{text}”. Try its CAS number.")

        self._lane.run("", lambda _: identify(text), found, self.complain)

    def _identify_as(self, identity: str) -> None:
        self.complain("")
        self._system = filling.as_another(self._system, self._index, self._component.name, identity)
        self._look_up()

    def _take(self) -> None:
        for key, constant in self._offer.constants.items():
            if not self.fields[key].text().strip():
                self.fields[key].setText(_text(constant.value))
                self.fields[key].setModified(False)
                self._system = self._with(self._system, key, constant)
        pressure = self._component.vapour_pressure or self._offer.vapour_pressure
        component = replace(self._component, vapour_pressure=pressure)
        self._system = self._system.with_substance(self._index, component)
        self._show(self._offer)

    def _with(self, system: System, key: str, constant: Constant | None) -> System:
        system = system.with_substance(
            self._index, system.substances[self._index].with_constant(key, constant)
        )
        if name := self._parameter(key):
            model = system.model
            model = (
                model.with_sizes({name: constant.value})
                if constant
                else model.without_sizes([name])
            )
            system = system.replace(model=model)
        return system

    def _try(self) -> None:
        """Enter in the search field searches."""
        if self.other.text().strip():
            self._find()
        else:
            super()._try()

    def apply(self) -> None:
        system = self._system
        for key, field in self.fields.items():
            if (text := field.text().strip()) != _text(self._in_use(key)):
                try:
                    value = (
                        parse_number(text, may_be_thousands=UNITS[key] in ("kPa", "J/mol"))
                        if text
                        else None
                    )
                    system = self._with(system, key, None if value is None else Constant(value))
                except InputError as error:
                    raise InputError(f"{key.capitalize()}: {error}") from None
        self._document.edit(f"what {system.name_of(self._index)} is", system)


def _text(value: float | None) -> str:
    return "" if value is None else f"{value:.10g}"
