"""A view with the user's own labels, corners and layers."""

from collections.abc import Callable
from dataclasses import replace

from gmcal.errors import InputError
from gmcal.system import System
from gmcal.system.reordering import reordered
from gmcal.views.figure import Chart, Figure, Mark, Panel, Scene, Trace
from gmcal.views.look import MARK_LAYERS, Look
from gmcal.views.monochrome import told_apart
from gmcal.views.view import Options, View


def dressed(view: View, system: System, options: Options, look: Look) -> Figure:
    """All of the look that is in the figure itself. The painter sees to the rest."""
    for what, given in (("names", look.names), ("corners", look.corners)):
        if given and len(given) != system.size:
            raise InputError(f"There are {len(given)} {what} for {system.size} components.")
    if any(look.names):
        pairs = zip(system.substances, look.names, strict=True)
        system = system.replace(substances=[replace(s, name=n.strip() or s.name) for s, n in pairs])
    if look.corners == (1, 0):
        system, options = _mirrored(system, options)
    figure = view.draw(system, options)
    if len(look.corners) > 2:
        figure = replace(figure, panels=[_turned(panel, look.corners) for panel in figure.panels])
    if hidden := tuple(label for layer, label in MARK_LAYERS.items() if layer in look.hidden):
        figure = _with_marks(figure, lambda mark: None if _is_labelled(mark, hidden) else mark)
    if look.grey:
        figure = _in_grey(figure)
    title = "" if "title" in look.hidden else look.title.strip() or figure.title
    return replace(figure, title=title)


def _mirrored(system: System, options: Options) -> tuple[System, Options]:
    """A binary's axis is x₁ and its slopes are by x₁, so its components change numbers."""
    finding = options.finding
    return reordered(system, (1, 0)), replace(
        options,
        comparison=options.comparison and reordered(options.comparison, (1, 0)),
        probe=options.probe and (options.probe[1], options.probe[0]),
        feed=options.feed and options.feed[::-1],
        finding=finding and replace(finding, marks=finding.marks[..., ::-1]),
        published=tuple(
            replace(one, places=tuple(1 - k for k in one.places)) for one in options.published
        ),
    )


def _turned(panel: Panel, corners: tuple[int, ...]) -> Panel:
    """The components keep their numbers, which a paper's tables use too."""
    if isinstance(panel, Scene):
        floor = panel.floor
        return (
            panel
            if isinstance(floor, Chart)
            else replace(panel, floor=replace(floor, order=corners))
        )
    if isinstance(panel, Chart) or len(panel.names) != len(corners):
        return panel
    return replace(panel, order=corners)


def _in_grey(figure: Figure) -> Figure:
    style = told_apart(figure)
    panels = [
        replace(
            p,
            sheets=[replace(s, style=style(s.label, s.style)) for s in p.sheets],
            veils={label: style(label, veil) for label, veil in p.veils.items()},
        )
        if isinstance(p, Scene)
        else p
        for p in figure.panels
    ]
    return _with_marks(
        replace(figure, panels=panels),
        lambda m: replace(m, style=style(m.label, m.style)) if isinstance(m, Trace) else m,
    )


def _is_labelled(mark: Mark, starts: tuple[str, ...]) -> bool:
    return isinstance(mark, Trace) and mark.label.startswith(starts)


def _with_marks(figure: Figure, change: Callable[[Mark], Mark | None]) -> Figure:
    def changed(panel: Panel) -> list[Mark]:
        return list(filter(None, map(change, panel.marks)))

    panels: list[Panel] = []
    for panel in figure.panels:
        if isinstance(panel, Scene):
            floor = replace(panel.floor, marks=changed(panel.floor))
            panels.append(replace(panel, floor=floor, marks=changed(panel)))
        else:
            panels.append(replace(panel, marks=changed(panel)))
    return replace(figure, panels=panels)
