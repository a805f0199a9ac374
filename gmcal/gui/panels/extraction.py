"""The choices of an extraction, and its stream table."""

from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QGridLayout, QHeaderView, QSizePolicy, QWidget

from gmcal.equilibrium.extraction import MOST_STAGES, Design
from gmcal.files import parse_number
from gmcal.gui.panels.stream_table import StreamTable
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.controls import Chooser, button, column, holding, row
from gmcal.gui.widgets.fields import Field
from gmcal.gui.widgets.table import TableView
from gmcal.gui.widgets.text import ElidedLabel, label, problem_label, say
from gmcal.system import System
from gmcal.views import Options, view_named
from gmcal.views.extraction import BASIS, Outcome, outcome_of
from gmcal.views.view import NothingToDraw, explored
from gmcal.views.words import names

VIEW = "extraction"
_SCHEMES = (("One stage", "single"), ("Cross-current", "cross"), ("Counter-current", "counter"))
_FIELDS = {
    "in_feed": ("In feed", "The solute's mole fraction in the feed; the rest is the carrier"),
    "in_solvent": ("In solvent", "The solute's mole fraction in the solvent, 0 if that is pure"),
    "stages": ("Stages", "The number of equilibrium stages; the up and down keys change it"),
    "ratio": ("S/F", "Moles of solvent, in all the stages together, for each mole of feed"),
    "target": ("Wanted", "The solute's mole fraction in the wanted raffinate, freed of solvent"),
}


def _work_out(system: System, options: Options) -> Outcome | None:
    """None where the figure says why there is nothing."""
    if view_named(VIEW).under(system).why_not(system):
        return None
    try:
        return outcome_of(explored(system, options)[0], options.extraction)
    except NothingToDraw:
        return None


def _exchange_between(old: System, new: System) -> tuple[int, int] | None:
    """The two components that changed places, by an edit or by its undoing."""
    if old.size != 3 or new.size != 3 or (old.components, old.model) == (new.components, new.model):
        return None
    for first, second in combinations(range(3), 2):
        order = [{first: second, second: first}.get(k, k) for k in range(3)]
        is_renamed = tuple(old.components[k] for k in order) != new.components
        if not is_renamed and old.model.select(order) == new.model:
            return first, second
    return None


class ExtractionPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._document, self._selection = session.document, session.selection
        self._lane = session.new_lane()
        self._system: System | None = None
        self._shown: Design | None = None
        self._problem, self.least = problem_label(), ElidedLabel()
        self._streams = StreamTable()
        self.table = TableView(self._streams, "Streams")
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)
        self._choices = holding(self._build_choices())
        commands = (
            button("Suggest", self._suggest, "Choose a feed and a solvent from the diagram"),
            button("Copy table", self.table.copy_all, "For a spreadsheet"),
        )
        for command in commands:
            command.setObjectName("choice")
        under = row(label(f"For {BASIS} mol of feed", "muted"), 1, *commands)
        parts = self._choices, self._problem, self.least, self.table, under
        self.setLayout(column(*parts, margin=4, grow=self.table))

        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._request)
        self._document.opened.connect(self._forget)
        self._document.changed.connect(self._follow_edit)
        self._selection.changed.connect(self._soon.start)
        self._lane.stopped.connect(partial(self._show, None))

    def _build_choices(self) -> QGridLayout:
        self.solute = Chooser("Solute", partial(self._give_role, "solute"))
        self.solvent = Chooser("Solvent", partial(self._give_role, "solvent"))
        self.scheme = Chooser("Scheme", lambda scheme: self._change(scheme=scheme))
        self.fields: dict[str, Field] = {}
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        grid.setColumnStretch(1, 1)
        grid.setColumnMinimumWidth(3, self.fontMetrics().horizontalAdvance("0" * 8))
        cells: list[QWidget | str] = [self.solute, "in_feed", self.solvent, "in_solvent"]
        cells += [self.scheme, "stages", "ratio", "target"]
        for index, cell in enumerate(cells):
            widget = self._add_field(cell) if isinstance(cell, str) else cell
            line, side = divmod(index, 2)
            grid.addWidget(label(widget.accessibleName()), line, 2 * side)
            grid.addWidget(widget, line, 2 * side + 1)
        self.fields["stages"].nudged.connect(self._nudge_stages)
        return grid

    def _add_field(self, key: str) -> Field:
        name, hint = _FIELDS[key]
        field = self.fields[key] = Field(name, partial(self._type, key), hint)
        field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        field.refused.connect(partial(say, self._problem))
        return field

    @property
    def _design(self) -> Design | None:
        """The user's, or else the suggested one."""
        return self._selection.options.extraction or self._shown

    def _change(self, **changes: Any) -> None:
        if design := self._design:
            self._selection.set(extraction=replace(design, **changes))
            self._show_choices()

    def _type(self, key: str, text: str) -> None:
        value = parse_number(text, may_be_thousands=False)
        self._change(**{key: int(value) if key == "stages" and value.is_integer() else value})

    def _nudge_stages(self, steps: int) -> None:
        if design := self._design:
            self._change(stages=min(max(design.stages + steps, 1), MOST_STAGES))

    def _give_role(self, role: str, component: int) -> None:
        if design := self._design:
            self._selection.set(extraction=design.exchanged(getattr(design, role), component))

    def _suggest(self) -> None:
        self._selection.set(extraction=None)

    def _forget(self) -> None:
        self._lane.cancel()
        self._system = self._shown = None

    def _follow_edit(self) -> None:
        """Each role stays with its substance."""
        old, self._system = self._system, self._document.system
        design = self._selection.options.extraction
        if old and design and (pair := _exchange_between(old, self._system)):
            self._selection.set(extraction=design.exchanged(*pair))
        self._soon.start()

    def _request(self) -> None:
        options = self._selection.options
        is_at_rest = not (self._document.is_moving or options.quick)
        if self._document.is_open and self._selection.view == VIEW and is_at_rest:
            system = self._document.system
            self._lane.run(
                "Drawing",
                lambda _: _work_out(system, options),
                self._show,
                lambda _: self._show(None),
            )

    def _show(self, outcome: Outcome | None) -> None:
        if not self._document.is_open or self._document.system.size != 3:
            return
        self._shown = outcome.design if outcome else None
        self._streams.show(outcome, names(self._document.system))
        self.least.setText(outcome.limit if outcome else "")
        self._show_choices()

    def _show_choices(self) -> None:
        design = self._design
        self._choices.setEnabled(design is not None)
        for key, field in self.fields.items():
            field.display(getattr(design, "count" if key == "stages" else key, None))
        components = [(name, k) for k, name in enumerate(names(self._document.system))]
        self.solute.offer(components if design else [], design and design.solute)
        self.solvent.offer(components if design else [], design and design.solvent)
        self.scheme.offer(_SCHEMES, design and design.scheme)
        self.fields["stages"].setEnabled(design is not None and design.scheme != "single")
