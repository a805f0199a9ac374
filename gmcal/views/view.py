"""A view, what it can be asked for, and the list of them all."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache

from gmcal.equilibrium.extraction import Design
from gmcal.errors import ConvergenceError, InputError
from gmcal.numerics.arrays import quietly
from gmcal.scanning import modules_in
from gmcal.system import System
from gmcal.validation.finding import Finding, missing_sizes
from gmcal.views.by_mass import by_mass, has_compositions
from gmcal.views.figure import Figure
from gmcal.views.words import system_title


@dataclass(frozen=True)
class Published:
    """Another paper's measurements. `places` has each of their components' index in the system."""

    label: str
    system: System
    places: tuple[int, ...]


@dataclass(frozen=True)
class Options:
    """`tie_line` counts from 0 among `tie_line_choices`, and None means all of them.

    `flat` asks for contour maps in place of surfaces, and `quick` for a coarser drawing while a
    slider moves. A binary's `feed` is flashed at `feed_temperature_K`. `point` chooses among a
    view's own `points`. With `tangent_at_end`, a tie-line's plane is the tangent at one end, not
    the plane through both. `explored_K` shows the model at another temperature than its data's.
    `by_mass` asks for mass fractions, where the view allows them and the molar masses are known.
    A map of NRTL is drawn for `alpha`, if that is given, with its ring at the two τ of `probe`.
    A view of the vapour is drawn at `pressure_kPa` and `boiling_K`, as far as it takes them.
    """

    tie_line: int | None = None
    model_tie_lines: bool = False
    right_triangle: bool = False
    flat: bool = False
    comparison: System | None = None
    feed: tuple[float, ...] | None = None
    feed_temperature_K: float | None = None
    finding: Finding | None = None
    quick: bool = False
    point: int | None = None
    tangent_at_end: bool = False
    published: tuple[Published, ...] = ()
    explored_K: float | None = None
    all_isotherms: bool = False
    by_mass: bool = False
    extraction: Design | None = None
    alpha: float | None = None
    probe: tuple[float, float] | None = None
    pressure_kPa: float | None = None
    boiling_K: float | None = None


def explored(system: System, options: Options) -> tuple[System, Options]:
    """At a temperature that is being explored, the model stands alone, and the measurements are
    laid over it as another paper's would be."""
    if options.explored_K is None or system.size == 2:
        return system, options
    parts = system.isotherms()[: None if options.all_isotherms else 1]
    measured = (Published("Measured", part, tuple(range(system.size))) for part in parts)
    alone = system.replace(temperature_K=options.explored_K, data=())
    return alone, replace(options, explored_K=None, published=(*measured, *options.published))


def always(system: System) -> bool:
    return True


class NothingToDraw(Exception):
    """Raised by a view whose picture would be empty. The message is shown in its place."""


@dataclass(frozen=True)
class View:
    """Each file of `catalogue` defines one as `VIEW`. `order` is its place among the buttons.

    `why_not` gives the reason why it cannot be drawn for a system, or None. One that is not
    `offered` for a system has no button. One that `tests_tie_line` can test the model's own too.
    One that `has_plane` offers the choice of that plane.
    `points` labels the measurements, other than tie-lines, that it can show singly.
    One that `is_molar` rests on tangents or chords that are straight only in mole fractions.
    One that `shows_one_pair` has the pairs as its `points`, and cannot show them all at once.
    Those of one `group` share a button of that name, in the place of the first of them.
    One that `boils` has temperatures of its own, and so keeps its data while another is explored.
    It may let the user choose the pressure or the temperature.
    """

    name: str
    label: str
    summary: str
    order: int
    compose: Callable[[System, Options], Figure]
    why_not: Callable[[System], str | None] = lambda system: None
    offered: Callable[[System], bool] = always
    uses_tie_line: Callable[[System], bool] = lambda system: False
    tests_tie_line: bool = False
    has_plane: bool = False
    points: Callable[[System], list[str]] = lambda system: []
    is_molar: bool = False
    group: str = ""
    shows_one_pair: bool = False
    boils: bool = False
    takes_pressure: Callable[[System], bool] = lambda system: False
    takes_temperature: bool = False

    def under(self, system: System) -> "View":
        """The view that serves this system's model."""
        return _for_fluids()[self.name] if system.model.equation.is_of_state else self

    def draw(self, system: System, options: Options | None = None) -> Figure:
        """Whatever the parameters, a figure: where nothing can be computed, one that says why."""
        if (own := self.under(system)) is not self:
            return own.draw(system, options)
        options = options or Options()
        if not self.boils:
            system, options = explored(system, options)
        try:
            if reason := self.why_not(system):
                raise NothingToDraw(reason)
            figure = quietly(self.compose)(system, options)
        except (NothingToDraw, ConvergenceError, InputError) as error:
            figure = Figure((), self.summary, notes=[str(error)])
        title = figure.title or system_title(system, "" if self.boils else None)
        figure = replace(figure, title=title, quick=options.quick)
        if not self.is_molar and any(map(has_compositions, figure.panels)):
            figure = replace(figure, can_be_by_mass=True)
            if options.by_mass and system.molar_masses:
                figure = by_mass(figure, system.molar_masses)
        return figure.flattened() if options.flat else figure


@cache
def all_views() -> tuple[View, ...]:
    views = [module.VIEW for module in modules_in("gmcal.views.catalogue")]
    return tuple(sorted(views, key=lambda view: view.order))


@cache
def _for_fluids() -> dict[str, View]:
    from gmcal.views.fluids import standing_in

    return {view.name: standing_in(view) for view in all_views()}


def views_for(system: System) -> list[View]:
    """The views that have a button for this system, in the order of the method."""
    return [view.under(system) for view in all_views() if view.offered(system)]


def grouped(views: Iterable[View]) -> dict[str, list[View]]:
    """The places in a row or a menu, by their labels. A view alone in its group keeps its own."""
    places: dict[str, list[View]] = {}
    for view in views:
        places.setdefault(view.group or view.label, []).append(view)
    return {(name if len(some) > 1 else some[0].label): some for name, some in places.items()}


def view_named(name: str) -> View:
    views = {view.name: view for view in all_views()}
    if name not in views:
        raise InputError(f"There is no view {name!r}; the views are {', '.join(views)}.")
    return views[name]


def needs_parameters(system: System) -> str | None:
    """The commonest `why_not`."""
    if system.has_parameters:
        return None
    if not system.model.is_blank:
        return missing_sizes(system)
    return "There are no parameters yet: type them in, or fit them to the data."


def needs_a_surface(system: System) -> str | None:
    if system.size == 4:
        return "The Gibbs energy of four components is not a surface. Open one face as a ternary."
    return needs_parameters(system)
