"""The dock in which the system is edited."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from gmcal.errors import InputError
from gmcal.gui.panels.conditions import Conditions
from gmcal.gui.panels.parameters import ParameterGrid
from gmcal.gui.state import edits
from gmcal.gui.state.notation import Notation, definition, notations
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.controls import Chooser, Scrolled, button, column, row
from gmcal.gui.widgets.fields import Field
from gmcal.gui.widgets.text import label, say, tip
from gmcal.models import Equation, Model, equations
from gmcal.validation.finding import listed

_FORM_HINT = (
    "How the paper gives its parameters. Choose this before you type them: numbers that are "
    "already here are converted, so that the model stays the same at this temperature."
)


class SystemPanel(QWidget):
    """`choose_model_file` asks for the Python file of a user's own model, and `predict` fills
    in every pair from its names."""

    def __init__(
        self,
        session: Session,
        choose_model_file: Callable[[], object],
        predict: Callable[[], object],
    ) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._choose_model_file, self._predict = choose_model_file, predict
        self._built_for: object = None
        self._scrolled = Scrolled()
        self.problem = label("", "problem", wrap=True)
        self.problem.setMargin(4)
        self.setLayout(column(self._scrolled, self.problem))
        self._document.opened.connect(self._forget)
        self._document.changed.connect(self._refresh)
        session.selection.changed.connect(self._follow_selection)

    def _forget(self) -> None:
        self._built_for = None

    def _build(self) -> None:
        had_focus = next(
            (c.accessibleName() for c in self.findChildren(Chooser) if c.hasFocus()), ""
        )
        self._complain("")
        self.conditions = Conditions(self._session, self._complain)
        self.model = Chooser("Model", self._set_equation)
        self.form = Chooser("Form of the parameters", self._set_notation)
        self.form.setToolTip(tip(_FORM_HINT))
        self.model.setMinimumContentsLength(11)
        self.definition = label("", "equation", wrap=True)
        self.grid = ParameterGrid(self._session, self._complain)
        self.conditions.main.addRow("Model", row(self.model, self.form, grow=self.form))
        self.predict = button("Predict the parameters from the names", self._predict, "By UNIFAC")
        parts = self.conditions.main, self.definition, self.predict, self.grid, self.conditions.rest
        self._scrolled.fill(column(*parts, 1, margin=5))
        for chooser in (self.model, self.form):
            if chooser.accessibleName() == had_focus:
                chooser.setFocus()

    def _refresh(self) -> None:
        model = self._document.system.model
        notation = Notation(model.form.name, model.energy_unit)
        if self._built_for != (model.size, model.parameters):
            self._built_for = model.size, model.parameters
            self._build()
        known = [*equations().values(), *[model.equation] * model.equation.is_users]
        self.model.offer([*((e.name, e) for e in known), ("Your own…", None)], model.equation)
        self.form.offer([(n.label, n) for n in notations(model.equation)], notation)
        self.form.setVisible(not model.equation.is_users)
        self.definition.setText("\n".join([definition(model), *_cautions(model)]))
        self.definition.setToolTip(tip(model.equation.formula))
        self.predict.setToolTip(
            tip("From ChemSep's bank" if model.equation.is_of_state else "By UNIFAC")
        )
        self.predict.setVisible(model.is_blank)
        self.predict.setEnabled(all(self._document.system.components))
        self.conditions.refresh()
        self.grid.refresh()
        self._complain("")

    def _follow_selection(self) -> None:
        if self._built_for and self._document.is_open:
            self.conditions.refresh()

    def _complain(self, problem: str) -> None:
        """With none, that of any field that still holds what was refused."""
        content = self._scrolled.widget()
        fields = content.findChildren(Field) if content else []
        say(self.problem, problem or next((f.problem for f in fields if f.problem), ""))

    def _set_equation(self, equation: Equation | None) -> None:
        if equation is None:
            self._refresh()
            self._choose_model_file()
        elif equation is not self._document.system.model.equation:
            old = self._document.system.model
            self._document.edit("model", edits.with_equation(self._document.system, equation))
            if not old.is_blank:
                kept = f"The {old.name} parameters come back if you choose {old.name} again."
                self._session.announced.emit(f"{kept} Only the model on show is saved.")

    def _set_notation(self, notation: Notation) -> None:
        try:
            system = edits.with_form(self._document.system, notation.form, notation.unit)
        except InputError as error:
            self._refresh()
            self._complain(f"These numbers cannot be put in that form. {error}")
            return
        self._document.edit("form of the parameters", system)


def _cautions(model: Model) -> list[str]:
    lines = [model.equation.formula, *[f"{model.equation.summary}."] * bool(model.equation.summary)]
    if not model.equation.can_split:
        lines.append(f"{model.name} can never split into two liquids, whatever its parameters.")
    if missing := [parameter.label for parameter in model.unset_sizes]:
        lines.append(f"Give {listed(missing)} below, or name the components.")
    return lines
