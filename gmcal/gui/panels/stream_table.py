"""The flows and compositions of an extraction's streams."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt

from gmcal.equilibrium.extraction import fractions
from gmcal.gui.widgets.table import Column, Role, Table
from gmcal.views.extraction import BASIS, Outcome, Stream
from gmcal.views.figure import subscript


class StreamTable(Table):
    def __init__(self) -> None:
        super().__init__()
        self._streams: list[Stream] = []

    def row_name(self, row: int) -> str:
        return self._streams[row].name if row < len(self._streams) else ""

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        """A copy has the whole of each heading, but the panel has room only for its start."""
        text = super().headerData(section, orientation, role)
        return text.partition(",")[0] if text and role == Role.DisplayRole else text

    def show(self, outcome: Outcome | None, components: list[str]) -> None:
        streams = self._streams = outcome.streams() if outcome else []

        def fraction(component: int, row: int) -> float:
            return float(fractions(streams[row].flows)[component])

        def recovered(row: int) -> float | None:
            share = streams[row].recovery
            return None if share is None else 100 * share

        columns = [
            Column(
                "mol",
                lambda row: float(BASIS * streams[row].flows.sum()),
                f"The flow, for {BASIS} mol of feed",
                written="{:.5g}".format,
            ),
            *(
                Column(f"x{subscript(k)}, {name}", partial(fraction, k), f"Mole fraction of {name}")
                for k, name in enumerate(components)
            ),
            Column(
                "Recovery, %",
                recovered,
                "The share of the feed's solute that is gone from this raffinate",
                written="{:.2f} %".format,
            ),
        ]
        self.fill(columns, len(streams))
