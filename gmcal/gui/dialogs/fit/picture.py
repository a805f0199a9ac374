"""The picture by which a fit is shown."""

from dataclasses import replace

from gmcal.system import System
from gmcal.views import Figure, Options, view_named


def figure_of(system: System, title: str, options: Options) -> Figure:
    """The view that shows the measurements best."""
    views = [series.view for series in system.series]
    is_liquid = system.tie_lines or "diagram" in views or not views
    view = view_named("diagram" if is_liquid or system.model.equation.is_of_state else views[0])
    figure = view.draw(system, options)
    return replace(figure, title=title, notes=figure.notes if system.has_parameters else ())


def titled(name: str, verdict: str, rmsd: float | None) -> str:
    return f"{name}: {verdict}" + ("" if rmsd is None else f", RMSD {rmsd:.3g}")
