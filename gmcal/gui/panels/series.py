"""The dock of the other measurements, each series with its mean error."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QTableView, QWidget

from gmcal.errors import InputError
from gmcal.files.workbook.measurement_sheets import heading_of
from gmcal.gui.commands.data import Data
from gmcal.gui.state import edits
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.controls import Chooser, button, column
from gmcal.gui.widgets.editable_table import Draft, EditableTable, EditableView, complete_phase
from gmcal.gui.widgets.flow import Flow
from gmcal.gui.widgets.table import Cell, Column, Table, TableView
from gmcal.gui.widgets.text import problem_label, say
from gmcal.system import (
    BinodalPoints,
    BubblePoints,
    CloudPoints,
    Series,
    SolidSolubility,
    Solubility,
    System,
)
from gmcal.validation.saturation import listed_component
from gmcal.validation.series import SeriesResult
from gmcal.views.by_mass import weighed, weighed_first

_HEADINGS = {"x of the solute": "x solute", "gamma": "γ∞", "HE (J/mol)": "Hᴱ (J/mol)"}
_FIGURES = "{:.5g}".format
_PERCENT = "{:.1f}".format


def _model_column(system: System, series: Series, result: SeriesResult | None) -> Column:
    """On the basis of the measurements beside it, and for a component that they list."""
    masses = system.molar_masses if series.by_mass else None
    values, what = result.model if result else None, "The value"
    if isinstance(series, BubblePoints):
        what = "The bubble pressure"
    elif isinstance(series, SolidSolubility):
        shown = listed_component(system, series)
        what = f"The {'w' if series.by_mass else 'x'}{shown + 1} at saturation"
        if result:
            x = weighed(result.saturated, np.array(masses)) if masses else result.saturated
            values = x[:, shown]
    elif isinstance(series, Solubility) and result and masses:
        values = weighed_first(result.model, np.array(masses[::-1] if series.solute else masses))
    return Column(
        "Model",
        lambda row: None if values is None else float(values[row]),
        f"{what} that the model gives",
        written=_FIGURES,
    )


class PointTable(EditableTable):
    """The rows of one series."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._document = session.document
        self._chosen = 0
        self._series: Series | None = None

    def refresh(self, chosen: int, result: SeriesResult | None) -> None:
        series = self._document.system.given_series[chosen]
        if series != self._series:
            self.drop_drafts()
        self._chosen, self._series = chosen, series
        columns = [
            Column(
                _HEADINGS.get(heading := heading_of(quantity, series), heading),
                getattr(series, quantity.field).__getitem__,
                written=_FIGURES,
                is_editable=True,
            )
            for quantity in series.columns
        ]
        is_distance = isinstance(series, CloudPoints | BinodalPoints)
        columns += [
            *[_model_column(self._document.system, series, result)] * (not is_distance),
            Column(
                "Error %",
                lambda row: 100 * float(result.errors[row]) if result else None,
                "The distance to the model's binodal" * is_distance,
                written=_PERCENT,
            ),
        ]
        self.fill(columns, len(series.temperature_K))

    def store(self, row: int, values: Draft, column: int) -> None:
        system = self._document.system
        series = system.given_series[self._chosen]
        phases = [quantity.phase for quantity in series.columns]
        if series.size > 2 and phases[column]:
            complete_phase(values, phases.index(phases[column]), series.size, column)
        typed = list(zip(series.columns, values, strict=True))
        if any(value is None for quantity, value in typed if not quantity.is_optional):
            raise InputError("Fill in the rest of it.")
        changes = {q.field: edits.with_item(getattr(series, q.field), row, v) for q, v in typed}
        self._document.edit(
            f"point {row + 1}",
            edits.with_series(system, self._chosen, series.with_columns(changes)),
        )


class SeriesPanel(QWidget):
    def __init__(self, session: Session, data: Data) -> None:
        super().__init__()
        self._session, self._document, self._data = session, session.document, data
        self.listing = TableView(Table(), "Series")
        self.listing.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.listing.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.listing.verticalHeader().hide()
        self.table = PointTable(session)
        self.points = EditableView(self.table, "Points", data.paste, self._delete_points)
        self.problem = problem_label()
        self._pressures = button(
            "Vapour pressures…", data.edit_vapour_pressures, "The constants that VLE needs"
        )
        commands = Flow(
            button("Paste", data.paste, "Read one more table from the clipboard"),
            button("Remove", self._remove, "Remove the chosen series"),
            button("Copy", self.points.copy_all, "Copy its points, with the model's values"),
            self._pressures,
        )
        self.solid = Chooser("Solid of the series", self._take_solid)
        box = column(
            self.listing,
            self.solid,
            self.points,
            self.problem,
            commands,
            margin=4,
            grow=self.points,
        )
        self.setLayout(box)
        self.table.complained.connect(partial(say, self.problem))
        self.listing.selectionModel().currentRowChanged.connect(self._show_points)
        self._document.changed.connect(self.table.restate)
        self._document.opened.connect(self.points.reset)
        session.analysis.changed.connect(self._refresh)

    @property
    def _chosen(self) -> int:
        return min(
            max(self.listing.currentIndex().row(), 0), len(self._document.system.given_series) - 1
        )

    def _result(self, index: int) -> SeriesResult | None:
        report = self._session.analysis.report
        return report.series[index] if report and report.series else None

    def _refresh(self) -> None:
        series = self._document.system.given_series if self._document.is_open else ()
        self._pressures.setVisible(
            all(one.size == 2 for one in series)
            or any(isinstance(one, BubblePoints) for one in series)
        )
        results = [self._result(index) for index in range(len(series))]

        def mean_error(index: int) -> Cell:
            return result.mean_error_percent if (result := results[index]) else None

        is_longer = len(series) > self.listing.table.count > 0
        columns = [
            Column("Series", lambda index: series[index].name, is_text=True),
            Column("Kind", lambda index: series[index].kind, is_text=True),
            Column(
                "Mean error %", mean_error, "Mean relative error of the model", written=_PERCENT
            ),
        ]
        self.listing.table.fill(columns, len(series))
        self.listing.fit_columns(0)
        rows = self.listing.verticalHeader().defaultSectionSize() * min(len(series), 5)
        self.listing.setFixedHeight(self.listing.horizontalHeader().sizeHint().height() + rows + 4)
        if series:
            self.listing.selectRow(len(series) - 1 if is_longer else self._chosen)
            self._show_points()

    def _show_points(self) -> None:
        if self._document.is_open and self._document.system.given_series:
            self.table.refresh(self._chosen, self._result(self._chosen))
            system = self._document.system
            own = getattr(system.given_series[self._chosen], "solid", None)
            self.solid.offer([(f"Saturated with {s.name}", s.name) for s in system.solids], own)
            self.solid.setVisible(own is not None)

    def _take_solid(self, name: str) -> None:
        system = self._document.system
        series = system.given_series[self._chosen]
        if isinstance(series, SolidSolubility):
            changed = edits.with_series(system, self._chosen, series.with_solid(name))
            self._document.edit("the solid of a series", changed)

    def _remove(self) -> None:
        system = self._document.system
        series = edits.without_items(system.given_series, [self._chosen])
        self._document.edit("removing a series", system.with_series(series))

    def _delete_points(self, rows: list[int]) -> None:
        system = self._document.system
        series = system.given_series[self._chosen]
        if len(rows) == len(series.temperature_K):
            self._remove()
            return
        kept = series.only(edits.without_items(range(series.count), rows))
        self._document.edit("deleting points", edits.with_series(system, self._chosen, kept))
