"""The fields of a `Look`."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QWidget,
)

from gmcal.gui.render.application import font_families
from gmcal.gui.widgets.controls import Chooser, named, row
from gmcal.gui.widgets.text import label
from gmcal.system import System
from gmcal.views.look import (
    DPI_RANGE,
    LAYERS,
    MARK_LAYERS,
    SIZE_RANGE_PT,
    WIDTH_RANGE_MM,
    WIDTHS,
    Look,
)
from gmcal.views.words import names

_CORNERS = {2: ("Right", "Left"), 3: ("Top", "Right", "Left"), 4: ("Top", "Front", "Left", "Right")}


class LookChoices(QWidget):
    """`more` are further boxes, to stand among the layers."""

    changed = Signal()

    def __init__(self, system: System, look: Look, more: list[QCheckBox]) -> None:
        super().__init__()
        self.preset = Chooser("Page", self._take_preset)
        self.width_mm = self._number("Width", look.width_mm or 0, WIDTH_RANGE_MM, "mm", 1)
        self.size_pt = self._number("Font size", look.points, SIZE_RANGE_PT, "pt", 1)
        self.dpi = self._number("Resolution", look.dpi, DPI_RANGE, "dpi", 0)
        self.dpi.setSingleStep(50)
        self.family = Chooser("Font", lambda _: self.changed.emit())
        self.family.offer([("As in the window", ""), *((f, f) for f in font_families())], look.font)
        self.colours = Chooser("Colours", lambda _: self.changed.emit())
        self.colours.offer([("Colour", False), ("Black and white", True)], look.grey)
        self.layers = {layer: QCheckBox(layer.capitalize()) for layer in LAYERS}
        for layer, box in self.layers.items():
            box.setChecked(layer not in look.hidden)
            box.setToolTip(f"“{MARK_LAYERS[layer]}” in the legend" if layer in MARK_LAYERS else "")
        boxes = QGridLayout()
        boxes.setVerticalSpacing(3)
        for index, box in enumerate([*self.layers.values(), *more]):
            box.clicked.connect(self.changed)
            boxes.addWidget(box, *divmod(index, 2))
        self.title = self._line("Own title", look.title, "The system and its model")
        given = look.names if len(look.names) == system.size else [""] * system.size
        self.names = [
            self._line(f"Label {k + 1}", given[k], name) for k, name in enumerate(names(system))
        ]
        self._order = list(look.corners if len(look.corners) == system.size else range(system.size))
        self._places = _CORNERS[system.size]
        self.corners = [
            Chooser(f"Corner {k + 1}", partial(self._move, k)) for k in range(system.size)
        ]
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 6, 0)
        form.setVerticalSpacing(5)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.addRow("Width", row(self.preset, self.width_mm, grow=self.preset))
        form.addRow("Font", row(self.family, self.size_pt, grow=self.family))
        form.addRow("Print in", row(self.colours, self.dpi, grow=self.colours))
        form.addRow("Show", boxes)
        form.addRow("Title", self.title)
        form.addRow(label("Each component's label, and its corner", "muted"))
        for k, (line, corner) in enumerate(zip(self.names, self.corners, strict=True)):
            corner.setEnabled(system.size > 2 or not system.model.equation.is_users)
            form.addRow(str(k + 1), row(line, corner, grow=line))
        self.width_mm.valueChanged.connect(self._show_preset)
        self._show_preset()
        self._show_corners()

    def look(self) -> Look:
        """Raises `InputError` if the choices do not go together."""
        return Look(
            self.width_mm.value(),
            self.size_pt.value(),
            self.family.value,
            self.colours.value,
            round(self.dpi.value()),
            frozenset(layer for layer, box in self.layers.items() if not box.isChecked()),
            self.title.text(),
            tuple(line.text() for line in self.names),
            tuple(self._order),
        )

    def _number(
        self, name: str, value: float, limits: tuple[float, float], unit: str, decimals: int
    ) -> QDoubleSpinBox:
        box = named(QDoubleSpinBox(decimals=decimals, suffix=f" {unit}"), name)
        box.setRange(*limits)
        box.setValue(value)
        box.setMinimumWidth(self.fontMetrics().horizontalAdvance("600.0 mm") + 36)
        box.valueChanged.connect(self.changed)
        return box

    def _line(self, name: str, text: str, usual: str) -> QLineEdit:
        line = named(QLineEdit(text), name)
        line.setPlaceholderText(usual)
        line.textEdited.connect(self.changed)
        return line

    def _take_preset(self, name: str) -> None:
        if name in WIDTHS:
            self.width_mm.setValue(WIDTHS[name][0])
            self.size_pt.setValue(WIDTHS[name][1])
        else:
            self.width_mm.setFocus()
            self.width_mm.selectAll()

    def _show_preset(self) -> None:
        same = (name for name, (width, _) in WIDTHS.items() if width == self.width_mm.value())
        self.preset.offer([(name, name) for name in (*WIDTHS, "Other")], next(same, "Other"))

    def _move(self, component: int, place: int) -> None:
        """The component that was there takes the corner that this one leaves."""
        self._order[self._order.index(component)] = self._order[place]
        self._order[place] = component
        self._show_corners()
        self.changed.emit()

    def _show_corners(self) -> None:
        for component, chooser in enumerate(self.corners):
            places = [(name, place) for place, name in enumerate(self._places)]
            chooser.offer(places, self._order.index(component))
