"""From a `System` to the content of an .xlsx file."""

from collections.abc import Iterator

from gmcal.files.cells.fractions import Basis
from gmcal.files.cells.pages import Entry, Page
from gmcal.files.workbook import (
    chemicals_sheet,
    parameters,
    settings_sheets,
    solids_sheet,
    system_sheet,
)
from gmcal.files.workbook.draft import Draft, counterparts
from gmcal.files.workbook.keeping import laid_out
from gmcal.files.workbook.layouts import layout_of
from gmcal.files.workbook.measurement_sheets import measurement_page
from gmcal.files.workbook.template_writer import TemplateWriter
from gmcal.system import BubblePoints, Composition, FitSettings, System
from gmcal.system.measurements import composition
from gmcal.system.system import DEFAULT_MARGIN_K, DEFAULT_RANGE_K, DataSet


def write(draft: Draft, system: System) -> bytes:
    basis = Basis(system.basis == "mass", system.molar_masses)
    template = TemplateWriter(draft, system, basis)
    template.write()
    _write_keys(draft, _key_values(template))
    _write_parameters(draft, system)
    _write_measurements(draft, template)
    old, pressures = template.old, tuple(c.vapour_pressure for c in system.substances)
    _write_page(
        draft,
        settings_sheets.vapour_pressure_page(pressures),
        is_needed=any(pressures) or any(isinstance(one, BubblePoints) for one in system.data),
        is_unchanged=bool(old and old.vapour_pressures == pressures),
    )
    _write_page(
        draft,
        solids_sheet.solids_page(system.solids, system.size),
        is_needed=bool(system.solids),
        is_unchanged=bool(old and old.listed_solids == system.solids),
    )
    _write_page(
        draft,
        settings_sheets.fit_settings_page(system.fit_settings),
        is_needed=system.fit_settings != FitSettings(),
        is_unchanged=bool(old and old.fit_settings == system.fit_settings),
    )
    _write_page(
        draft,
        settings_sheets.notes_page(system.notes),
        is_needed=bool(system.notes),
        is_unchanged=bool(old and old.notes == system.notes),
    )
    if (kept := system.comparison) and not kept.equation.is_users:
        is_unchanged = bool(old and old.comparison == kept)
        _write_page(draft, parameters.comparison_page(kept), is_unchanged=is_unchanged)
    chemicals = chemicals_sheet.chemicals_page(system.substances)
    _write_page(draft, chemicals, is_needed=len(chemicals.rows) > chemicals.heading_row)
    if page := settings_sheets.exact_page(_phases(system), basis):
        _write_page(draft, page)
    return draft.finish()


def _phases(system: System) -> Iterator[Composition]:
    """Those that were given by mole."""
    for row in (row for table in system.tables for row in table.rows if not row.by_mass):
        yield from map(composition, filter(None, (*row.liquids, row.vapour)))


def _key_values(template: TemplateWriter) -> dict[str, Entry]:
    system, old = template.system, template.old
    entries = system_sheet.system_entries(system, system.basis)
    if laid_out(system.model).form != system.model.form:
        entries[system_sheet.FORM] = system.model.form.name
    if system.model.energy_unit != "K":
        entries[system_sheet.ENERGY_UNIT] = system.model.energy_unit
    if template.must_state_unit or (old and old.unit):
        entries[system_sheet.UNIT] = "K" if template.in_kelvins else "°C"
    if system.size == 2 and system.temperature_K is not None:
        entries[system_sheet.TEMPERATURE] = system.temperature_K
    if not template.holds_range and system.temperature_range_K != DEFAULT_RANGE_K:
        entries |= zip(system_sheet.RANGE, system.temperature_range_K, strict=True)
    if system.size > 2 and system.search_margin_K != DEFAULT_MARGIN_K:
        entries[system_sheet.MARGIN] = system.search_margin_K
    return entries


def _write_keys(draft: Draft, entries: dict[str, Entry]) -> None:
    """A key stays in its row; a new one goes below all that is there."""
    old = draft.original.reading.keys if draft.original else None
    if old and old.cells.sheet.name:
        sheet, places = old.cells.sheet.name, old.places
        free = max(old.cells.sheet.filled_rows(), default=0) + 1
    else:
        sheet, places, free = draft.editor.add_sheet(system_sheet.SHEET_NAME, [24, 60]), {}, 1
    for key, entry in entries.items():
        row, column = places.get(key, (free, 2))
        if key in places:
            draft.keep(sheet, [(row, column - 1)])
        else:
            draft.put(sheet, (row, 1), key, "label")
            free += 1
        draft.put(sheet, (row, column), entry, "text")


def _write_page(
    draft: Draft, page: Page, *, is_needed: bool = True, is_unchanged: bool = False
) -> None:
    old = draft.original.reading.page(page.title) if draft.original else None
    if old and is_unchanged:
        draft.keep(old.sheet.name, old.used)
    elif is_needed:
        draft.put_page(page, old)


def _write_parameters(draft: Draft, system: System) -> None:
    model = system.model
    if layout_of(model, or_wider=True):
        return
    old = draft.original.reading if draft.original else None
    page = old.pages.get(parameters.HEADING) if old else None
    has_rows = old and old.model and old.model.structure is model.structure
    has_rows = has_rows and old and old.model and old.model.energy_unit == model.energy_unit
    if old and page and has_rows and set(old.parameter_places) == set(model.values):
        draft.keep(page.sheet.name, page.used)
        for name, value in parameters.shown_values(model).items():
            draft.put(page.sheet.name, old.parameter_places[name], value)
    else:
        _write_page(draft, parameters.parameter_page(model))


def _write_measurements(draft: Draft, template: TemplateWriter) -> None:
    """The order of the sheets is the order of the series."""
    system, basis = template.system, template.basis
    series = system.given_series[len(template.series_held) :]
    tables: list[DataSet] = [*system.tables[template.holds_tie_lines :], *series]
    read = draft.original.reading.measurements if draft.original else []
    for cells, content in read:
        # A sheet that is still to be filled in stays.
        draft.keep(cells.sheet.name, cells.used if content is None else ())
    old = [(cells, content) for cells, content in read if content is not None]
    place = draft.editor.index_of(old[0][0].sheet.name) if old else None
    for table, source in zip(tables, counterparts([was for _, was in old], tables), strict=True):
        home, was = (None, None) if source is None else old[source]
        if home and draft.is_gentle and was == table:
            sheet = home.sheet.name
            draft.keep(sheet, home.used)
        else:
            page = measurement_page(table, system.size, basis)
            sheet = draft.put_page(page, home if type(was) is type(table) else None, place)
        place = draft.editor.index_of(sheet) + 1
