"""What is known of the chemicals: starting parameters, and the library of papers."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from gmcal.gui.dialogs.library import LibraryDialog
from gmcal.gui.dialogs.messages import warn
from gmcal.gui.dialogs.published import PublishedDialog
from gmcal.gui.state.preferences import Preferences
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.fields import finish_typing
from gmcal.knowledge import starting
from gmcal.system import Pair, System


class Chemistry:
    """`take` opens a system that is in no file."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        preferences: Preferences,
        take: Callable[[System], object],
    ) -> None:
        self._parent, self._session, self._document = parent, session, session.document
        self._preferences, self._take = preferences, take
        self._lane = session.new_lane()
        self._document.opened.connect(self._lane.cancel)

    def fill_pair(self, source: str, pair: Pair) -> None:
        self._fill(
            f"parameters from {source}", lambda system: starting.SOURCES[source](system, pair)
        )

    def predict(self) -> None:
        self._fill("predicted parameters", starting.predicted)

    def _fill(self, what: str, compute: Callable[[System], System]) -> None:
        finish_typing()
        given = self._document.system

        def done(system: System) -> None:
            if self._document.system is given:
                self._document.edit(what, system)
            else:
                # It was edited meanwhile.
                self._fill(what, compute)

        failed = partial(warn, self._parent, "Nothing was filled in.")
        self._lane.run("Looking up parameters", lambda _: compute(given), done, failed)

    def open_library(self) -> None:
        LibraryDialog(
            self._parent, self._preferences, self._session.analysis.recheck, self._take
        ).open()

    def show_published(self) -> None:
        finish_typing()
        PublishedDialog(self._parent, self._session, self._preferences).open()
