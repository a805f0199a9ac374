"""The verdict on the open system, kept up to date."""

from PySide6.QtCore import QObject, Signal

from gmcal.gui.state.document import Document
from gmcal.gui.state.jobs import Lane
from gmcal.knowledge.filling import with_molar_masses
from gmcal.system import System
from gmcal.validation.check import check
from gmcal.validation.report import Report


class Analysis(QObject):
    """`last` is the newest report on this document, and `report` that one only if it is current.

    `failure` says why no report is coming.
    """

    changed = Signal()

    def __init__(self, document: Document, lane: Lane) -> None:
        super().__init__(document)
        self._document, self._lane = document, lane
        self.last: Report | None = None
        self.failure = ""
        self.lookup = True
        document.opened.connect(self._forget)
        document.changed.connect(self.refresh)
        lane.stopped.connect(self._cancelled)

    @property
    def report(self) -> Report | None:
        last = self.last
        is_current = last and last.system is self._document.system and last.lookup == self.lookup
        return last if is_current else None

    def set_lookup(self, lookup: bool) -> None:
        """Without it, a system is judged by its workbook alone."""
        self.lookup = lookup
        if self._document.is_open:
            self.refresh()

    def recheck(self) -> None:
        """After what is known of the chemicals has changed."""
        self.last = None
        if self._document.is_open:
            self.refresh()

    def refresh(self) -> None:
        system, self.failure = self._document.system, ""
        if not self._document.is_moving and self.report is None:
            lookup = self.lookup
            self._lane.run(
                "Checking the parameters",
                lambda _: check(with_molar_masses(system) if lookup else system, lookup),
                lambda report: self._show(system, report),
                lambda message: self._fail(system, message),
            )
        self.changed.emit()

    def _forget(self) -> None:
        self._lane.cancel()
        self.last, self.failure = None, ""
        self.changed.emit()

    def _show(self, given: System, report: Report) -> None:
        if given is self._document.system:
            self.last = report
            # The constants that the check took from the tables become part of the system.
            self._document.amend(report.system)
            self.changed.emit()

    def _fail(self, system: System, message: str) -> None:
        if system is self._document.system:
            self.last, self.failure = None, message
            self.changed.emit()

    def _cancelled(self) -> None:
        self._fail(self._document.system, "The check was cancelled.")
