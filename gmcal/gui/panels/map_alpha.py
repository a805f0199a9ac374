"""The α of a map of NRTL. It changes the picture, and never the system."""

from PySide6.QtWidgets import QWidget

from gmcal.errors import InputError
from gmcal.files import parse_number
from gmcal.gui.state.selection import Selection
from gmcal.gui.widgets.controls import row
from gmcal.gui.widgets.fields import Field, Slider
from gmcal.gui.widgets.text import label
from gmcal.views.nrtl_maps import LARGEST_ALPHA

_USUAL = (0.05, 0.6)


class MapAlpha(QWidget):
    def __init__(self, selection: Selection) -> None:
        super().__init__()
        self._selection = selection
        hint = "The map's α. The system keeps its own, to which an empty field or Reset returns."
        self.field = Field("The map's α", self._type, hint)
        self.field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 7))
        self.slider = Slider(self.field)
        self.slider.setFixedWidth(110)
        self.setLayout(row(label("α"), self.field, self.slider))
        self.slider.moved.connect(lambda alpha: selection.set(alpha=round(alpha, 3), quick=True))
        self.slider.rested.connect(lambda: selection.set(quick=False))

    def display(self, drawn: float | None, is_map: bool) -> None:
        """The α that was `drawn` lags behind a moving slider, and is None if nothing could be."""
        wanted = self._selection.options.alpha
        alpha = drawn if wanted is None else wanted
        self.setVisible(is_map)
        self.field.display("" if alpha is None else f"{alpha:.4g}")
        if alpha is not None:
            self.slider.display(alpha, (min(alpha, _USUAL[0]), max(alpha, _USUAL[1])))

    def _type(self, text: str) -> None:
        alpha = parse_number(text, may_be_thousands=False) if text else None
        if alpha is not None and not abs(alpha) <= LARGEST_ALPHA:
            raise InputError(f"It must be from −{LARGEST_ALPHA:g} to {LARGEST_ALPHA:g}.")
        self._selection.set(alpha=alpha, quick=False)
