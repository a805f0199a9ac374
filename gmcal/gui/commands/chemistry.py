"""What is known of the chemicals: starting parameters, and the library of papers."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from gmcal.gui.dialogs.library import LibraryDialog
from gmcal.gui.dialogs.messages import warn
from gmcal.gui.dialogs.published import PublishedDialog
from gmcal.gui.dialogs.vapour_pressures import VapourPressureDialog
from gmcal.gui.state.preferences import Preferences
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.fields import finish_typing
from gmcal.knowledge import starting
from gmcal.knowledge.filling import with_vapour
from gmcal.system import Pair, System
from gmcal.validation.finding import listed
from gmcal.views import views_for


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

    def add_vapour(self) -> None:
        self._fill("vapour pressures", with_vapour, self._show_vapour, "vapour pressures")

    def _show_vapour(self) -> None:
        system = self._document.system
        if lacking := [
            system.name_of(k) for k, c in enumerate(system.substances) if not c.vapour_pressure
        ]:
            dialog = VapourPressureDialog(self._parent, self._document)
            dialog.complain(
                f"The tables have no vapour pressure for {listed(lacking)}. Type the constants "
                "here, or check the name in System."
            )
            dialog.accepted.connect(self._open_vapour_view)
            dialog.open()
        else:
            self._session.announced.emit(
                "The vapour pressures are from the tables; System > Vapour pressures names them."
                + " Open a face as a ternary to see it boil." * (system.size == 4)
            )
            self._open_vapour_view()

    def _open_vapour_view(self) -> None:
        system = self._document.system
        usable = (v.name for v in views_for(system) if v.boils and not v.why_not(system))
        if name := next(usable, None):
            self._session.selection.show_view(name)

    def _fill(
        self,
        what: str,
        compute: Callable[[System], System],
        then: Callable[[], object] = lambda: None,
        sought: str = "parameters",
    ) -> None:
        finish_typing()
        given = self._document.system

        def done(system: System) -> None:
            if self._document.system is given:
                self._document.edit(what, system)
                then()
            else:
                # It was edited meanwhile.
                self._fill(what, compute, then, sought)

        failed = partial(warn, self._parent, "Nothing was filled in.")
        self._lane.run(f"Looking up {sought}", lambda _: compute(given), done, failed)

    def open_library(self) -> None:
        LibraryDialog(
            self._parent, self._preferences, self._session.analysis.recheck, self._take
        ).open()

    def show_published(self) -> None:
        finish_typing()
        PublishedDialog(self._parent, self._session, self._preferences).open()
