"""Dialogs that take a pasted table: a binary's series, and a further isotherm."""

from PySide6.QtWidgets import QCheckBox, QWidget

from gmcal.errors import InputError
from gmcal.files import parse_number, series_from_rows, series_headings, tie_lines_from_rows
from gmcal.files.workbook.measurement_sheets import SERIES
from gmcal.gui.dialogs.form import FormDialog
from gmcal.gui.state import edits
from gmcal.gui.state.document import Document
from gmcal.gui.state.notation import read_temperature
from gmcal.gui.widgets.controls import Chooser
from gmcal.gui.widgets.text import label
from gmcal.system.isotherms import with_isotherm

_PASTE = "Paste the rows here, from Excel or from a PDF"


class SeriesDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        introduction = "One table of this binary's measurements, as mole fractions."
        super().__init__(parent, "Add measurements", introduction, "Add")
        self._document, system = document, document.system
        self.kind = Chooser("Kind", lambda _: self._explain())
        self.kind.offer([(kind[0].upper() + kind[1:], kind) for kind in SERIES], "VLE")
        self.solute = Chooser("Solute")
        self.solute.offer([(system.name_of(index), index) for index in range(2)], 0)
        self.form.addRow("&Kind", self.kind)
        self.form.addRow("&Solute", self.solute)
        self.name = self.add_line("&Name", "optional")
        self.temperature = self.add_line("Te&mperature", "if constant: 25, or 298.15 K")
        self.pressure = self.add_line("&Pressure, kPa", "if constant: 101.325")
        self.rows = self.add_paste_box("&Rows", _PASTE)
        self._columns = label("", "muted", wrap=True)
        self.form.addRow("", self._columns)
        self._explain()
        self.resize_within_screen(600, 470)

    def _explain(self) -> None:
        kind = self.kind.value
        self.form.setRowVisible(self.solute, "solute" in SERIES[kind].__dataclass_fields__)
        self.form.setRowVisible(self.pressure, kind == "VLE")
        self._columns.setText(
            f"Columns: {', '.join(series_headings(kind))}. Leave out one that is given above"
            f"{', and y1 if it was not measured' * (kind == 'VLE')}. Headings may name units."
        )

    def apply(self) -> None:
        system, temperature = self._document.system, self.temperature.text().strip()
        pressure = self.pressure.text().strip() if self.kind.value == "VLE" else ""
        pasted = series_from_rows(
            self.rows.toPlainText(),
            system,
            self.kind.value,
            name=" ".join(self.name.text().split()),
            solute=self.solute.value,
            temperature_K=read_temperature(temperature) if temperature else None,
            pressure_kPa=parse_number(pressure, may_be_thousands=False) if pressure else None,
        )
        self._document.edit("adding measurements", edits.with_pasted(system, pasted))


class IsothermDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        introduction = "Tie-lines at one more temperature. The verdict and a fit cover them all."
        super().__init__(parent, "Add an isotherm", introduction, "Add")
        self._document = document
        self.temperature = self.add_line("Te&mperature", "40, or 313.15 K")
        self.rows = self.add_paste_box("Tie-&lines", _PASTE)
        self.by_mass = QCheckBox("These are mass &fractions")
        self.by_mass.setEnabled(document.system.molar_masses is not None)
        self.form.addRow("", self.by_mass)

    def apply(self) -> None:
        system = with_isotherm(self._document.system, read_temperature(self.temperature.text()))
        system = system.showing_isotherm(len(system.other_isotherms) - 1)
        if not (text := self.rows.toPlainText()).strip():
            raise InputError("Paste the isotherm's tie-lines.")
        pasted = tie_lines_from_rows(text, system, by_mass=self.by_mass.isChecked())
        self._document.edit("adding an isotherm", edits.with_pasted(system, pasted))
