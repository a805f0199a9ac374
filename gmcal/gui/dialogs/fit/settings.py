"""What a fit may change, and what it aims at."""

import math
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QLineEdit, QSpinBox, QWidget

from gmcal.errors import InputError
from gmcal.files import parse_number
from gmcal.fitting import free_parameters
from gmcal.gui.widgets.controls import Chooser, Scrolled, button, column, named, row
from gmcal.gui.widgets.text import label, tip
from gmcal.system import FitSettings, Solubility, System
from gmcal.system.kinds import TIE_LINES
from gmcal.views.account import parameter_text

_OBJECTIVES = [
    ("Balanced: absolute, minding traces", None),
    ("Absolute differences", "absolute"),
    ("Relative differences", "relative"),
]
_OBJECTIVE_HINT = (
    "Absolute differences give the least RMSD, and relative ones suit a dilute branch. Balanced "
    "gives up some RMSD only where a small fraction would be over twofold off."
)


def _number(field: QLineEdit, otherwise: float) -> float:
    try:
        return parse_number(field.text()) if field.text().strip() else otherwise
    except InputError as error:
        raise InputError(f"{field.accessibleName()}: {error}") from None


class SettingsPage(QWidget):
    def __init__(self, system: System) -> None:
        super().__init__()
        self._system = system
        self._usual = free_parameters(system.replace(fit_settings=FitSettings()))
        self.free: dict[str, QCheckBox] = {}
        self.bounds: dict[str, list[QLineEdit]] = {}
        self.weights: dict[str, QLineEdit] = {}
        self.strict = QCheckBox("&Hold fixed parameters strictly")
        self.strict.setChecked(system.fit_settings.free is not None)
        self.strict.setToolTip(tip("Otherwise an α that gives a pair two gaps may be set to 0.2."))
        parameters, aims = Scrolled(), Scrolled()
        parameters.fill(column(self._parameter_grid(), 1, margin=4))
        aims.fill(column(self._aims(), 1, margin=4))
        self.setLayout(row(parameters, aims))

    def _parameter_grid(self) -> QGridLayout:
        model, settings, grid = self._system.model, self._system.fit_settings, QGridLayout()
        grid.setVerticalSpacing(1)
        for place, heading in enumerate(("Free", "Now", "Lowest", "Highest")):
            grid.addWidget(label(heading, "strong"), 0, place)
        given = {name: ends for name, *ends in settings.bounds}
        for line, (parameter, value) in enumerate(
            zip(model.parameters, model.numbers, strict=True), 1
        ):
            name, scale = parameter.name, model.scale(parameter)
            box = self.free[name] = QCheckBox(parameter.label)
            box.setChecked(name in (self._usual if settings.free is None else settings.free))
            is_missing = model.is_blank and parameter.role == "interaction"
            is_missing |= parameter in model.unset_sizes
            now = "none" if is_missing else f"{value * scale:.6g} {model.unit_of(parameter)}"
            grid.addWidget(box, line, 0)
            grid.addWidget(label(now, "muted"), line, 1)
            self.bounds[name] = []
            for side, end in enumerate(given.get(name, (math.inf, math.inf))):
                field = QLineEdit(parameter_text(end * scale) if math.isfinite(end) else "")
                field.setAccessibleName(f"{('Lowest', 'Highest')[side]} {parameter.label}")
                field.setPlaceholderText(
                    f"{parameter.bounds[side]:g}" if parameter.bounds else "any"
                )
                field.setEnabled(box.isChecked())
                box.toggled.connect(field.setEnabled)
                self.bounds[name].append(field)
                grid.addWidget(field, line, 2 + side)
        return grid

    def _aims(self) -> QFormLayout:
        system, form = self._system, QFormLayout()
        kinds = [TIE_LINES] * bool(system.tie_lines) + [series.kind for series in system.series]
        kinds = list(dict.fromkeys(kinds))
        self.objective = Chooser("Objective")
        is_liquid = system.tie_lines and all(series.is_liquid_liquid for series in system.series)
        if is_liquid or system.model.equation.is_of_state:
            self.objective.offer(_OBJECTIVES, system.fit_settings.objective)
            self.objective.setToolTip(tip(_OBJECTIVE_HINT))
        else:
            is_relative = any(
                not s.is_liquid_liquid or s.kind == Solubility.kind for s in system.series
            )
            aim = (
                "Mean relative deviation of each kind" if is_relative else "Distance to the binodal"
            )
            self.objective.offer([(aim, None)], None)
        self.objective.setMinimumContentsLength(26)
        form.addRow("&Minimise", self.objective)
        for kind in kinds if len(kinds) > 1 else ():
            weight = dict(system.fit_settings.weights).get(kind, 1.0)
            self.weights[kind] = named(QLineEdit(f"{weight:g}"), f"Weight of {kind}")
            form.addRow(f"Weight of {kind}", self.weights[kind])
        self.seed = named(QSpinBox(maximum=1_000_000), "Seed")
        self.seed.setToolTip(tip("The same seed gives the same answer."))
        form.addRow("See&d", self.seed)
        if any(parameter.stem == "alpha" for parameter in system.model.parameters):
            form.addRow("", row(button("&Free every α", self._free_alphas), self.strict, 1))
        hint = "No starting values are needed. Declare the pairs that you know in System first."
        form.addRow(label(hint, "muted", wrap=True))
        return form

    def _free_alphas(self) -> None:
        for parameter in self._system.model.parameters:
            if parameter.stem == "alpha":
                self.free[parameter.name].setChecked(True)

    def system(self) -> System:
        """With these settings. What was left as it came stays gmcal's choice."""
        old = self._system.fit_settings
        free = tuple(name for name, box in self.free.items() if box.isChecked())
        scales = {p.name: self._system.model.scale(p) for p in self._system.model.parameters}
        bounds = [
            (name, _number(low, -math.inf) / scales[name], _number(high, math.inf) / scales[name])
            for name, (low, high) in self.bounds.items()
            if name in free and (low.text().strip() or high.text().strip())
        ]
        weights = {kind: _number(field, 1.0) for kind, field in self.weights.items()}
        settings = replace(
            old,
            free=None if free == self._usual and not self.strict.isChecked() else free,
            bounds=tuple(bounds),
            objective=self.objective.value,
            weights=tuple((kind, weight) for kind, weight in weights.items() if weight != 1),
        )
        return self._system.replace(fit_settings=settings)
