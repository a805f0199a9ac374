"""From a workbook to a `System`."""

from collections.abc import Sequence
from os import PathLike

from gmcal.errors import InputError
from gmcal.files.cells.fractions import Basis
from gmcal.files.cells.pages import headed
from gmcal.files.cells.sheet import MAX_TIE_LINES, Position, Sheet, key_of, too_many_rows
from gmcal.files.cells.solids import Solids
from gmcal.files.cells.temperatures import read_temperatures, unit_in
from gmcal.files.cells.tie_lines import Table, data_rows, read_table
from gmcal.files.cells.values import Cells, Log, as_number
from gmcal.files.workbook import (
    chemicals_sheet,
    measurement_sheets,
    parameters,
    settings_sheets,
    solids_sheet,
    system_sheet,
)
from gmcal.files.workbook.layouts import layout_of
from gmcal.files.workbook.measurement_sheets import read_measurement
from gmcal.files.workbook.parameters import ModelFileNeeded, names_users_model
from gmcal.files.workbook.system_sheet import SystemSheet
from gmcal.files.workbook.template import find_template
from gmcal.knowledge.filling import with_constant
from gmcal.models import USER_CELLS, Equation, Model, load_user_equation
from gmcal.system import FitSettings, System, TieLines, VapourPressure
from gmcal.system.component import MOLAR_MASS
from gmcal.system.system import DEFAULT_MARGIN_K, DEFAULT_RANGE_K, DataSet


class Reading:
    """All that a workbook says, and where it says it. Faults wait in the log for `system`."""

    def __init__(
        self,
        sheets: Sequence[Sheet],
        model_file: str | PathLike[str] | Equation | None = None,
        lookup: bool = False,
    ) -> None:
        self.sheets, self.log, self._lookup = sheets, Log(), lookup
        self.pages: dict[str, Cells] = {}
        named = [s for s in sheets if key_of(s.name) == key_of(system_sheet.SHEET_NAME)]
        others = [s for s in sheets if not headed([s], measurement_sheets.HEADING)]
        self.template = find_template(others, self.log)
        named = [sheet for sheet in named if sheet is not self.template.sheet] or [Sheet("", [])]
        self.keys = SystemSheet(Cells(named[0], self.log))
        self.keys.require_known_version()
        self.cells = Cells(self.template.sheet, self.log, named=False)
        self.size = self.keys.size(self.template.is_binary)
        self.substances = self.keys.substances(self.size)
        self.components = tuple(component.name for component in self.substances)
        if page := self.page(chemicals_sheet.HEADING):
            self.substances = chemicals_sheet.read_chemicals(page, self.substances)
        self.pairs = self.keys.pairs(self.size)
        self.source = self.keys.text("Source")
        self.unit = self.keys.temperature_unit()
        self._read_basis()
        self.pressure_atm = self._read_pressure()
        self.temperature_K = self._read_temperature()
        self._model_file, self._wants_model_file = model_file, False
        self.parameter_places: dict[str, Position] = {}
        self.model = self._read_model()
        self.table = self._read_table()
        self.range_K, self.margin_K = self._read_search()
        self._read_further_sheets()

    @property
    def sheets_read(self) -> list[Cells]:
        further = [*self.pages.values(), *(cells for cells, _ in self.measurements)]
        return [self.cells, self.keys.cells, *further]

    def page(self, heading: str) -> Cells | None:
        if heading in self.pages:
            return self.pages[heading]
        found = headed(self.sheets, heading)
        if heading == chemicals_sheet.HEADING:
            found = [sheet for sheet in found if chemicals_sheet.is_ours(sheet)]
        elif heading == solids_sheet.HEADING:
            found = [sheet for sheet in found if solids_sheet.is_ours(sheet)]
        if len(found) > 1:
            self.log.refuse(f"{found[1].name}!A1", f"a second sheet is headed {heading!r}")
        if found:
            self.pages[heading] = Cells(found[0], self.log)
        return self.pages.get(heading)

    def _read_basis(self) -> None:
        basis = self.keys.basis()
        heading = self.template.at("A9")
        is_headed_w = key_of(self.template.sheet[heading]).startswith("w1")
        if self._lookup and (basis == "mass" or (basis is None and is_headed_w)):
            self._look_up_molar_masses(
                self.keys.place("Basis") if basis else self.cells.place(heading)
            )
        masses = [component.value(MOLAR_MASS) or 0.0 for component in self.substances]
        self.molar_masses = tuple(masses) if all(masses) else None
        place = self.cells.place(heading)
        if is_headed_w and basis is None:
            basis = "mass"
            self.log.assume(place, "fractions headed w were read as mass fractions")
        elif is_headed_w and basis == "mole":
            self.log.suspect(
                place,
                "fractions headed w were read as mole fractions, as Basis on the System sheet says",
            )
        self.basis = Basis(basis == "mass", self.molar_masses)
        exact = self.page(settings_sheets.MOLE_FRACTIONS)
        if exact and self.basis.by_mass and self.molar_masses:
            self.basis = settings_sheets.read_exact(exact, self.molar_masses)

    def _look_up_molar_masses(self, place: str) -> None:
        for index, given in enumerate(self.substances):
            self.substances[index] = found = with_constant(given, MOLAR_MASS)
            if found != given:
                mass = f"{found.value(MOLAR_MASS):g} g/mol"
                self.log.assume(place, f"the molar mass of {found.name}, {mass}, is from its name")

    def _read_pressure(self) -> float | None:
        """It is only shown, so a fault in it does not stop the reading."""
        position, aside = self.template.at("B2"), Cells(self.template.sheet, Log())
        pressure = aside.number(position, "", unit="atm")
        if aside.log.problems:
            self.log.assume(self.cells.place(position), "not a pressure in atm, so it was ignored")
            return None
        self.cells.used.add(position)
        return pressure

    def unit_by(self, label: str) -> str | None:
        """°C in a label settles nothing: the template has it, whatever is typed beside it."""
        is_kelvin = unit_in(self.template.sheet[self.template.at(label)]) == "K"
        return self.unit or ("K" if is_kelvin else None)

    def _read_temperature(self) -> float | None:
        position = self.template.at("B3")
        self.cells.used.add(position)
        if self.size == 2:
            return self.keys.kelvins(system_sheet.TEMPERATURE)
        if as_number(self.template.sheet[position]) is None:
            return self.cells.refuse(position, "the temperature in °C, or the word BINARY")
        return read_temperatures(self.cells, [position], self.unit_by("A3"))[0]

    def _users_equation(self) -> Equation | None:
        if self._model_file is None:
            self._wants_model_file = True
            places = map(self.template.at, USER_CELLS)
            self.cells.used |= {at for at in places if as_number(self.cells.sheet[at]) is not None}
            self.log.refuse(
                self.cells.place(self.template.at("B5")),
                f"model {self.cells.text(self.template.at('B5'), '')} is not built in (those are "
                "1 to 5, F-NRTL and Wilson). A model of your own needs its Python file",
            )
            return None
        if isinstance(self._model_file, Equation):
            return self._model_file
        return load_user_equation(self._model_file)

    def _read_model(self) -> Model | None:
        if self._model_file is not None and not names_users_model(self.template):
            place = self.cells.place(self.template.at("B5"))
            self.log.assume(place, "the model is built in, so the model file was not used")
        try:
            model = parameters.choose_model(
                self.cells, self.template, self.size, self._users_equation
            )
        except InputError as error:
            self.log.problems += error.problems
            return None
        if model is None:
            return None
        model = model.in_unit(self.keys.energy_unit())
        if places := parameters.template_places(model, self.template):
            self.parameter_places = places
            model = parameters.read_values(model, self.cells, places)
            layout, form = layout_of(model), self.keys.form()
            return layout.narrow(model, form) if layout and form else model
        if page := self.page(parameters.HEADING):
            self.parameter_places = parameters.sheet_places(model, page)
            return parameters.read_values(model, page, self.parameter_places)
        if as_number(self.template.sheet[self.template.at("E1")]):
            self.log.refuse(
                self.cells.place(self.template.at("B5")),
                f"the template cannot hold {model.name} ({model.form.name}) for {self.size} "
                f"components; expected a sheet with {parameters.HEADING!r} in A1",
            )
        return model

    def _read_table(self) -> Table:
        cells, template = self.cells, self.template
        columns = template.columns(min(self.size, 3))
        rows = data_rows(cells, template.first_row, columns)
        count, place = as_number(cells.take(template.at("B4"))), cells.place(template.at("B4"))
        self.rows: list[int] = []
        if self.size == 4:
            if rows:
                self.log.refuse(
                    cells.span(rows[0], columns.of_measured),
                    "the template holds three components, and the System sheet has four; "
                    "their tie-lines belong on a Measurement sheet",
                )
            return Table()
        if count == 0 and rows:
            self.log.suspect(
                place,
                f"0 means parameters only, so the {len(rows)} rows of tie-lines were ignored; "
                "empty the cell to have them read",
            )
            return Table()
        self.rows = self._without_jottings(rows, count)
        if count != len(self.rows) and (count is not None or self.rows):
            said = "no count is given" if count is None else f"the count is {count:g}"
            self.log.assume(place, f"{said}; all {len(self.rows)} rows of tie-lines were read")
        return read_table(cells, self.rows, columns, self.basis, self.unit_by("M9"))

    def _without_jottings(self, rows: list[int], count: float | None) -> list[int]:
        """A lone number or two, set apart below a table that is complete, is not a tie-line."""
        measured = self.template.columns(self.size).of_measured
        if count is None or count not in range(1, len(rows)):
            return rows
        kept, rest = rows[: int(count)], rows[int(count) :]
        for row in rest:
            numbers = [as_number(self.template.sheet[row, column]) for column in measured]
            is_sparse = sum(number is not None for number in numbers) < self.size
            is_timed = self.size == 2 and as_number(self.cells.sheet[row, measured[0] + 12])
            is_labelled = numbers[0] is None and isinstance(self.cells.sheet[row, measured[0]], str)
            if row > kept[-1] + 1 and (is_sparse or is_labelled) and not is_timed:
                self.log.assume(f"Row {row}", "numbers below the table were taken for a remark")
            else:
                kept.append(row)
        return kept

    def _read_search(self) -> tuple[tuple[float, float], float]:
        ends = [self.keys.kelvins(key) for key in system_sheet.RANGE]
        cells, position = self.keys.cells, self.keys.places.get(system_sheet.MARGIN)
        if self.size == 2:
            cells, position = self.cells, self.template.at("O6")
        if self.size == 2 and not self.rows:
            places = [self.template.at(cell) for cell in ("M10", "M11")]
            given = [place for place in places if not cells.is_empty(place)]
            found = read_temperatures(cells, given, self.unit_by("M9"), is_range=True)
            if len(found) == 2 and found[0] == found[1]:
                self.log.assume(cells.place(given[1]), "a range of no width was ignored")
            else:
                for place, temperature in zip(given, found, strict=True):
                    ends[places.index(place)] = temperature
        expected = "the kelvins to search beyond the measurements, 0 or more"
        margin = cells.number(position, expected, unit="K") if position else None
        if position and margin is not None and margin < 0:
            cells.refuse(position, expected)
        low, high = (end or default for end, default in zip(ends, DEFAULT_RANGE_K, strict=True))
        return (low, high), DEFAULT_MARGIN_K if margin is None else margin

    def _read_further_sheets(self) -> None:
        page = self.page(solids_sheet.HEADING)
        self.listed_solids = tuple(solids_sheet.read_solids(page, self.size) if page else ())
        self.solids = Solids(self.components, self.listed_solids)
        self.measurements: list[tuple[Cells, DataSet | None]] = []
        for sheet in headed(self.sheets, measurement_sheets.HEADING):
            # A table of the user's own can start with the same word.
            if sheet[1, 3] is None or key_of(sheet[1, 2]) in measurement_sheets.KIND_KEYS:
                cells = Cells(sheet, self.log)
                content = read_measurement(cells, self.components, self.basis, self.solids)
                self.measurements.append((cells, content))
        self.vapour_pressures: tuple[VapourPressure | None, ...] = ()
        if page := self.page(settings_sheets.VAPOUR_PRESSURES):
            self.vapour_pressures = settings_sheets.read_vapour_pressures(page, self.components)
        page = self.page(settings_sheets.FIT_SETTINGS)
        self.fit_settings = settings_sheets.read_fit_settings(page) if page else FitSettings()
        page = self.page(parameters.COMPARISON)
        self.comparison = parameters.read_comparison(page, self.size) if page else None
        page = self.page(settings_sheets.NOTES)
        self.notes = settings_sheets.read_notes(page, self.size) if page else ()

    def system(self, path: str | None = None) -> System:
        if self._wants_model_file:
            raise ModelFileNeeded(*self.log.problems)
        self.log.raise_problems()
        assert self.model is not None
        data: list[DataSet] = [
            TieLines(None, tuple(self.table.lines.values())),
            *self.table.series(self.components, self.molar_masses, self.temperature_K),
            *(content for _, content in self.measurements if content),
        ]
        if sum(len(one.rows) for one in data if isinstance(one, TieLines)) > MAX_TIE_LINES:
            raise too_many_rows("The workbook")
        return System(
            substances=self.substances,
            model=self.model,
            temperature_K=self.temperature_K,
            data=data,
            solids=self.solids.found,
            pairs=self.pairs,
            source=self.source,
            pressure_atm=self.pressure_atm,
            temperature_range_K=self.range_K,
            search_margin_K=self.margin_K,
            vapour_pressures=self.vapour_pressures,
            fit_settings=self.fit_settings,
            notes=self.notes,
            comparison=self.comparison,
            path=path,
            basis="mass" if self.basis.by_mass else "mole",
            assumptions=self.log.assumptions,
            suspicions=self.log.suspicions,
        )
