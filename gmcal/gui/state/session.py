"""All that one window holds. Panels are given it, and listen to its parts."""

from PySide6.QtCore import QObject, Signal

from gmcal.gui.state.analysis import Analysis
from gmcal.gui.state.document import Document
from gmcal.gui.state.jobs import Lane
from gmcal.gui.state.selection import Selection
from gmcal.validation.finding import Finding


class Session(QObject):
    # A line for the status bar.
    announced = Signal(str)
    busy_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._lanes: list[Lane] = []
        self.document = Document(self)
        self.selection = Selection(self.document)
        self.analysis = Analysis(self.document, self.new_lane())

    def new_lane(self, *, can_stop: bool = True) -> Lane:
        """One whose work the status bar shows."""
        lane = Lane(self, can_stop=can_stop)
        lane.busy_changed.connect(self.busy_changed)
        self._lanes.append(lane)
        return lane

    def drop_lane(self, lane: Lane) -> None:
        lane.cancel()
        self._lanes.remove(lane)
        lane.deleteLater()

    @property
    def busy_lanes(self) -> list[Lane]:
        return [lane for lane in self._lanes if lane.is_busy]

    def show_evidence(self, finding: Finding) -> None:
        if finding.isotherm is not None:
            self.document.edit("isotherm", self.document.system.showing_isotherm(finding.isotherm))
        self.selection.show_view(
            finding.view,
            tie_line=finding.tie_line,
            model_tie_lines=False,
            finding=finding,
            feed=None,
            explored_K=None,
        )
