"""Puts a system into the template."""

from gmcal.files.cells.fractions import Basis
from gmcal.files.cells.pages import Entry
from gmcal.files.cells.sheet import Sheet, key_of
from gmcal.files.cells.temperatures import DOUBTFUL_FROM, celsius_cell
from gmcal.files.cells.values import as_number
from gmcal.files.workbook import labels
from gmcal.files.workbook.draft import Draft, counterparts
from gmcal.files.workbook.editor import Look
from gmcal.files.workbook.keeping import laid_out
from gmcal.files.workbook.layouts import layout_of
from gmcal.files.workbook.measurement_sheets import has_conditions, tie_line_entries
from gmcal.files.workbook.parameters import names_users_model, shown_values, template_places
from gmcal.files.workbook.template import SHEET_NAME, Template
from gmcal.system import GivenLine, Series, System
from gmcal.system.system import DEFAULT_MARGIN_K, DEFAULT_RANGE_K

_WIDTHS = [12.0] * 13 + [17.0]


class TemplateWriter:
    """After `write`, the attributes tell what is left for the other sheets to say."""

    def __init__(self, draft: Draft, system: System, basis: Basis) -> None:
        self.draft, self.system, self.basis = draft, system, basis
        self.old = draft.original.reading if draft.original else None
        if self.old:
            self.template = self.old.template
        else:
            self.template = Template(Sheet(draft.editor.add_sheet(SHEET_NAME, _WIDTHS), []))
        self.sheet = self.template.sheet.name
        self.in_kelvins = bool(
            self.old and self.old.unit_by("M9" if system.size == 2 else "A3") == "K"
        )
        self.must_state_unit = False
        self.holds_range = False
        self.holds_tie_lines = system.size < 4 and not has_conditions(system.tables[0])
        self.series_held: list[Series] = []

    def write(self) -> None:
        system = self.system
        self._write_labels()
        self._put("B2", system.pressure_atm)
        if system.temperature_K is None or system.size == 2:
            self._put("B3", "BINARY")
        elif self.draft.is_gentle and self.old and self.old.temperature_K == system.temperature_K:
            self._keep("B3")
        else:
            self._put("B3", self._temperature(system.temperature_K))
        self._write_model()
        count = self._write_table()
        # Left empty until there is something to check, since 0 would hide rows typed in later.
        self._put("B4", count if count or system.has_parameters else None)
        if system.size == 2:
            self._write_search(count)

    def _put(self, cell: str, entry: Entry, look: Look = "input") -> None:
        self.draft.put(self.sheet, self.template.at(cell), entry, look)

    def _keep(self, *cells: str) -> None:
        self.draft.keep(self.sheet, map(self.template.at, cells))

    def _temperature(self, temperature_K: float) -> Entry:
        if self.in_kelvins:
            return temperature_K
        celsius = celsius_cell(temperature_K)
        self.must_state_unit |= isinstance(celsius, float) and celsius >= DOUBTFUL_FROM
        return celsius

    def _write_labels(self) -> None:
        size, model = self.system.size, laid_out(self.system.model)
        table, of_model = labels.table_labels(size, self.basis.symbol), labels.model_labels(model)
        original = self.draft.original
        if original is None:
            for cell, text in (labels.setting_labels(size) | of_model).items():
                is_above = cell in ("K2", "L2", "M2")
                self._put(cell, text, "heading" if is_above else "label")
            for cell, text in table.items():
                self._put(cell, text, "heading" if cell.endswith("9") else "label")
            for cell, text in labels.help_labels().items():
                self._put(cell, text, "note")
            return
        changed: dict[str, str | None] = {}
        old_model, old = original.laid_out_model, original.reading
        is_same = old_model and old_model.structure is model.structure
        if not (is_same and old_model and old_model.energy_unit == model.energy_unit):
            changed |= dict.fromkeys(labels.MODEL_LABEL_CELLS) | of_model
        if (old.size, old.basis.symbol) != (size, self.basis.symbol):
            changed |= table
        for cell, label in changed.items():
            position = self.template.at(cell)
            value = self.template.sheet[position]
            if value is None or original.is_label(position, value):
                self.draft.editor.set(self.sheet, position, label)

    def _write_model(self) -> None:
        model = laid_out(self.system.model)
        layout = layout_of(model)
        if model.equation.is_users and names_users_model(self.template):
            self._keep("B5")
        else:
            self._put("B5", layout.code if layout else f"{model.name} {model.form.name}")
        values = shown_values(model)
        for name, position in (template_places(model, self.template) or {}).items():
            is_unused = model.equation.is_users and not values[name]
            if is_unused and key_of(self.template.sheet[position]):
                continue
            self.draft.put(self.sheet, position, values[name], "input")

    def _write_table(self) -> int:
        """Returns the number of rows. A tie-line stays in its row, beside the user's notes."""
        system, old, sheet = self.system, self.old, self.template.sheet
        lines = system.tables[0].rows if self.holds_tie_lines else ()
        columns = self.template.columns(min(system.size, 3))
        old_lines = old.table.lines if old else {}
        branch_rows = self._keep_branches()
        occupied = branch_rows | {
            row
            for row in sheet.filled_rows(self.template.first_row)
            if old and row not in old.rows and not self._is_filler(row)
        }
        old_rows = list(old_lines)
        sources = counterparts(
            *([t.scaled.ends for t in each] for each in (old_lines.values(), lines))
        )
        may_close_up = not (self.draft.original and self.draft.original.has_extras())
        row = self.template.first_row - 1
        for line, source in zip(lines, sources, strict=True):
            row = row + 1 if source is None or may_close_up else max(row + 1, old_rows[source])
            while row in occupied:
                row += 1
            if old:
                old.cells.used |= {(row, column) for column in columns.every}
            self._write_row(row, line, old_lines.get(row) if self.draft.is_gentle else None)
        return len(lines) + len(branch_rows)

    def _is_filler(self, row: int) -> bool:
        """Nothing in the table's columns but zeros, and the ones that formulas make of them."""
        columns = self.template.columns(3).every
        values = [self.template.sheet[row, column] for column in columns]
        return all(value is None or as_number(value) in (0, 1, 100) for value in values)

    def _keep_branches(self) -> set[int]:
        """Rows with one liquid stay, unless the solubilities that they gave have been edited."""
        old = self.old
        if not (old and self.draft.is_gentle):
            return set()
        system = self.system
        held = old.table.series(system.components, system.molar_masses, system.temperature_K)
        if held != system.given_series[: len(held)] or old.basis.by_mass != self.basis.by_mass:
            return set()
        self.series_held = list(held)
        columns = self.template.columns(min(system.size, 3)).every
        self.draft.keep(self.sheet, ((row, c) for row in old.table.branches for c in columns))
        return set(old.table.branches)

    def _write_row(self, row: int, line: GivenLine, was: GivenLine | None) -> None:
        columns = self.template.columns(self.system.size)
        entries = tie_line_entries(line, columns, self.basis)
        unchanged: list[int | None] = []
        if columns.temperature and line.temperature_K:
            entries[columns.temperature] = self._temperature(line.temperature_K)
        if was and self.old:
            before = (*self.old.basis.liquids_of(was), None, None)[:4]
            now = (*self.basis.liquids_of(line), None, None)[:4]
            for phase, a, b in zip(
                (*columns.measured, *columns.calculated), before, now, strict=True
            ):
                unchanged += phase if a == b else ()
            unchanged += [columns.temperature] * (was.temperature_K == line.temperature_K)
        for column, entry in entries.items():
            if column in unchanged:
                self.draft.keep(self.sheet, [(row, column)])
            else:
                self.draft.put(self.sheet, (row, column), entry)

    def _write_search(self, rows: int) -> None:
        system, old = self.system, self.old
        is_default = system.search_margin_K == DEFAULT_MARGIN_K
        if not is_default or not old or as_number(self.template.sheet[self.template.at("O6")]):
            self._put("O6", system.search_margin_K)
        low, high = system.temperature_range_K
        self.holds_range = not rows and low != high
        if self.holds_range and (system.has_parameters or (low, high) != DEFAULT_RANGE_K):
            self._put("M10", self._temperature(low))
            self._put("M11", self._temperature(high))
