"""One view of the open system, under its caption, with the controls that belong to it."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QPushButton, QWidget

from gmcal.gui.panels.map_alpha import MapAlpha
from gmcal.gui.panels.vapour_conditions import ViewPressure, ViewTemperature
from gmcal.gui.render.application import has_opengl
from gmcal.gui.render.widget import FigureWidget
from gmcal.gui.state import edits
from gmcal.gui.state.selection import Drawing
from gmcal.gui.state.session import Session
from gmcal.gui.widgets.controls import Chooser, button, column
from gmcal.gui.widgets.flow import Flow
from gmcal.gui.widgets.text import ElidedLabel, label, say, tip
from gmcal.system import System
from gmcal.views import Figure, Options, View, tie_line_choices, view_named
from gmcal.views.by_mass import NO_MASSES
from gmcal.views.figure import Scene, Triangle
from gmcal.views.view import explored

_NO_OPENGL = "This computer offers no OpenGL, so surfaces are shown as contour maps."
_BY_MASS = "Draw mass fractions in place of mole fractions"
_GESTURES = (
    "Scroll to zoom, drag to turn or move, double-click to reset. Keys: arrows, + and −, Home."
)


def _draw(view: View, system: System, options: Options) -> tuple[Figure, list[str] | None]:
    """The figure, and what can be chosen in it, which is left as it is while a slider moves."""
    if options.quick:
        return view.draw(system, options), None
    choices = view.points(system)
    if view.uses_tie_line(system):
        choices = tie_line_choices(explored(system, options)[0], options.model_tie_lines)
    return view.draw(system, options), choices


class ViewPane(QWidget):
    """It follows the selection, or stays on the `pinned` view. `shown` tells what is on it."""

    drawn = Signal()

    def __init__(self, session: Session, pinned: str | None = None) -> None:
        super().__init__()
        self._session, self._document, self._selection = (
            session,
            session.document,
            session.selection,
        )
        self._pinned, self._lacks_opengl = pinned, False
        self.shown: tuple[System, str] | None = None
        self.drawing: Drawing | None = None
        self._lane = session.new_lane()
        self.figure = FigureWidget()
        self.caption, self.readout = ElidedLabel(), ElidedLabel("", "muted")
        self.notice = label("", "notice", wrap=True)
        self.notice.setMargin(3)
        self.notice.hide()
        self.chooser = Chooser("Tie-line", self._choose)
        self.chooser.setMinimumContentsLength(15)
        self.by_model = self._option("Model's", "model_tie_lines", "Test the model's own tie-lines")
        self.at_end = self._option(
            "Tangent at an end",
            "tangent_at_end",
            "Take the tangent plane at one end, as GMcal does, not the plane through both ends",
        )
        self.right = self._option(
            "Right triangle", "right_triangle", "Draw a right-angled triangle"
        )
        self.flat = self._option("Map", "flat", "Show the surface as a contour map")
        self.by_mass = self._option("By mass", "by_mass", _BY_MASS)
        boxes = self.by_model, self.at_end, self.right, self.flat, self.by_mass
        self.alpha = MapAlpha(self._selection)
        self.temperature = ViewTemperature(self._selection)
        self.pressure = ViewPressure(self._selection)
        self._settings = self.alpha, self.temperature, self.pressure
        for setting in self._settings:
            setting.field.refused.connect(session.announced)
        self._controls = Flow(self.chooser, *self._settings, *boxes)
        self._controls.push_right()
        self.reset = self.add_command("Reset", self._reset, _GESTURES)
        parts = self.caption, self.notice, self.figure, self.readout, self._controls
        box = column(*parts, grow=self.figure)
        box.setSpacing(3)
        self.setLayout(box)

        # Changes that come together are drawn once.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._request)
        self._document.opened.connect(self._clear)
        for signal in (
            self._document.changed,
            self._document.comparison_changed,
            self._selection.changed,
        ):
            signal.connect(self.redraw)
        self._lane.stopped.connect(self._cancelled)
        self.figure.pointed.connect(self.readout.setText)
        self.figure.clicked.connect(self._flash)
        self.figure.dragged.connect(self._drag)
        self.figure.dropped.connect(self._document.settle)

    @property
    def view(self) -> View:
        view = view_named(self._pinned or self._selection.view)
        return view.under(self._document.system) if self._document.is_open else view

    @property
    def is_current(self) -> bool:
        return not (self._soon.isActive() or self._lane.is_busy or self._selection.options.quick)

    def redraw(self) -> None:
        self._soon.start()

    def add_command(self, text: str, command: Callable[[], object], hint: str = "") -> QPushButton:
        added = button(text, command, hint)
        added.setObjectName("choice")
        self._controls.addWidget(added)
        return added

    def release(self) -> None:
        """Call before the pane is deleted."""
        self._soon.timeout.disconnect()
        self._session.drop_lane(self._lane)

    def _option(self, text: str, field: str, hint: str) -> QCheckBox:
        box = QCheckBox(text)
        box.setToolTip(tip(hint))
        box.clicked.connect(lambda is_on: self._selection.set(**{field: is_on}))
        return box

    def _clear(self) -> None:
        self._lane.cancel()
        self.shown = self.drawing = None
        self.figure.show_figure(None)
        for setting in self._settings:
            setting.hide()
        self.figure.reset_view()
        self.caption.setText("")
        self.readout.setText("")

    def _request(self) -> None:
        if not self._document.is_open:
            return
        document, view, options = self._document, self.view, self._selection.options
        system = document.system
        options = replace(
            options,
            comparison=document.comparison,
            published=document.published,
            quick=document.is_moving or options.quick,
            flat=options.flat or self._lacks_opengl,
        )
        if not view.offered(system):
            self._fail(f"This system has no data for the view {view.label}.")
            return
        self._lane.run(
            "Drawing",
            lambda _: _draw(view, system, options),
            lambda result: self._show(view, system, options, *result),
            self._fail,
        )

    def _show(
        self,
        view: View,
        system: System,
        options: Options,
        figure: Figure,
        choices: list[str] | None,
    ) -> None:
        if figure.needs_opengl and not has_opengl():
            self._lacks_opengl = True
            self._request()
            return
        if self.shown is None or self.shown[1] != view.name:
            self.figure.reset_view()
        self.shown, self.drawing = (system, view.name), Drawing(view, system, options, figure)
        self.figure.show_figure(figure)
        self.caption.setText(figure.caption)
        if choices is not None:
            self._offer(view, view.uses_tie_line(system), options, choices)
        self.alpha.display(figure.alpha, view.shows_one_pair)
        self.temperature.display(figure.conditions, view.takes_temperature)
        is_ideal = not system.model.equation.is_of_state
        self.pressure.display(figure.conditions, view.takes_pressure(system), is_ideal)

        has_surface = figure.needs_opengl or figure.is_flattened
        floors = [p.floor if isinstance(p, Scene) else p for p in figure.panels]
        for box, is_on, applies in (
            (
                self.by_model,
                options.model_tie_lines,
                view.tests_tie_line and bool(system.tie_lines),
            ),
            (
                self.at_end,
                options.tangent_at_end,
                view.has_plane and bool(system.tie_lines) and not options.model_tie_lines,
            ),
            (self.right, options.right_triangle, any(isinstance(f, Triangle) for f in floors)),
            (self.flat, options.flat, has_surface and not self._lacks_opengl),
            (self.by_mass, figure.is_by_mass, figure.can_be_by_mass),
        ):
            box.setChecked(is_on)
            box.setVisible(applies)
        self.by_mass.setEnabled(bool(system.molar_masses))
        self.by_mass.setToolTip(tip(_BY_MASS if system.molar_masses else NO_MASSES))
        say(self.notice, _NO_OPENGL if has_surface and self._lacks_opengl else "")
        self.drawn.emit()

    def _offer(self, view: View, by_tie_line: bool, options: Options, choices: list[str]) -> None:
        every = [] if view.shows_one_pair else [("All tie-lines" if by_tie_line else "All", None)]
        self.chooser.offer(
            [*every, *((c, k) for k, c in enumerate(choices))],
            options.tie_line if by_tie_line else options.point,
        )
        self.chooser.setAccessibleName("Pair" if view.shows_one_pair else "Tie-line")
        self.chooser.setToolTip(tip(self.chooser.currentText()))
        self.chooser.setVisible(bool(choices))

    def _fail(self, message: str) -> None:
        self._clear()
        self.figure.show_figure(Figure((), "", notes=[message]))

    def _cancelled(self) -> None:
        self._fail("The drawing was cancelled. Press the view's button to draw it.")

    def _choose(self, index: int | None) -> None:
        if self.view.uses_tie_line(self._document.system):
            self._selection.choose_tie_line(index)
        elif self.view.takes_pressure(self._document.system):
            # A series is drawn at its own.
            self._selection.set(point=index, pressure_kPa=None)
        else:
            self._selection.set(point=index, probe=None)

    def _reset(self) -> None:
        self.figure.reset_view()
        self._selection.set(
            feed=None, finding=None, alpha=None, probe=None, pressure_kPa=None, boiling_K=None
        )

    def _flash(self, feed: tuple[float, ...], temperature_K: float | None) -> None:
        self._selection.set(feed=tuple(feed), feed_temperature_K=temperature_K)

    def _drag(self, pair: tuple[int, int] | None, across: float, up: float) -> None:
        system = self._document.system
        if pair is None:
            self._selection.set(probe=(across, up))
        elif self.view.why_not(system) is None:
            i, j = pair
            moved = edits.with_taus(system, {(i, j): across, (j, i): up})
            self._document.preview(f"τ of pair {i + 1}-{j + 1}", moved)
