"""The views of an equation of state. Each stands in for the view of the same name."""

from dataclasses import replace

from gmcal.system import System
from gmcal.views.fluids import diagram, gibbs
from gmcal.views.fluids.states import row_labels
from gmcal.views.view import View, needs_a_surface, needs_parameters

_OWN = {
    "diagram": (diagram.compose, lambda system: None, diagram.labels),
    "surface": (gibbs.surface, needs_a_surface, row_labels),
    "cut": (gibbs.cut, needs_parameters, row_labels),
    "distance": (gibbs.distance, needs_a_surface, row_labels),
}


def standing_in(view: View) -> View:
    """With the reason why it cannot be drawn, if it is a view of activity models alone."""
    plain = View(view.name, view.label, view.summary, view.order, view.compose, group=view.group)
    if view.name not in _OWN:

        def why_not(system: System) -> str:
            return (
                f"This view is for an activity model, and {system.model.name} is an equation of "
                f"state. See {'Distance' if view.has_plane else 'Diagram'}."
            )

        return replace(plain, why_not=why_not, offered=view.offered)
    compose, reason, points = _OWN[view.name]
    return replace(
        plain,
        compose=compose,
        why_not=reason,
        points=points,
        is_molar=view.is_molar,
        boils=True,
        takes_pressure=lambda system: True,
        takes_temperature=True,
    )
