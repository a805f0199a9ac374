"""An extraction's stages, drawn on the triangle."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gmcal.equilibrium.extraction import Design, Stages, fractions
from gmcal.numerics.arrays import Array
from gmcal.system import System
from gmcal.views import styles
from gmcal.views.extraction import numbered, outcome_of
from gmcal.views.field import joined
from gmcal.views.figure import Figure, Mark, Text, Trace, Triangle
from gmcal.views.look import MARK_LAYERS
from gmcal.views.study import shown_diagram
from gmcal.views.styles import Style
from gmcal.views.view import Options, View, needs_parameters
from gmcal.views.with_solids import waiting_notes, whole_marks
from gmcal.views.words import names

_TIE_LINE = Style("red", 1.5)
_OPERATING = Style("grey", 0.8, "dashed")
_MIXING = Style("ink", 0.8, "dotted")
_PINCH = Style("purple", 1.5, "dash-dot")
_RAFFINATE = Style("red", marker="circle", size=7.5)
_EXTRACT = Style("green", marker="square", size=7)
_MIXTURE = Style("ink", marker="diamond", size=7, hollow=True)
# The room that a stream's name takes, and its distance from the stream, in sides of the triangle.
_NAME = np.array([0.08, 0.052])
_OFFSET = 0.06

# A stream's name and composition, and the other end of the line that the name may sit on.
_Name = tuple[str, Array, Array]


def compose(system: System, options: Options) -> Figure:
    diagram, notes = shown_diagram(system, options)
    drawn = [
        replace(mark, in_legend=mark.style != styles.CURVE)
        for mark in whole_marks(diagram, plain=True)
        if isinstance(mark, Trace) and not mark.label.startswith(MARK_LAYERS["fan"])
    ]
    if options.quick:
        waiting = Triangle(names(system), options.right_triangle, drawn)
        return Figure([waiting], "The stages follow when the slider rests.", notes=notes)
    outcome = outcome_of(system, options.extraction)
    design, stages, name = outcome.design, outcome.stages, names(system)
    feed, solvent = design.feed_x, design.solvent_x
    lines: list[Mark] = [Trace(np.stack([feed, solvent]), _MIXING, "Mixing line")]
    if outcome.least and outcome.least.pinch is not None:
        lines.append(Trace(outcome.least.pinch, _PINCH, "Pinch"))
    mixtures = fractions(feed + design.ratio * solvent)[None]
    if stages and design.scheme == "cross":
        mixtures = fractions(stages.raffinates + stages.extracts)
    named: list[_Name] = [("F", feed, solvent), ("S", solvent, feed)]
    # Where there are several, each lies on a tie-line that is numbered already.
    named += [("M", mixtures[0], solvent)] * (len(mixtures) == 1)
    if stages:
        lines += _stage_marks(design, stages)
        named += _stage_names(stages)
    points = [
        Trace(mixtures, _MIXTURE, "Mixing point M"),
        Trace(np.stack([feed, solvent]), replace(styles.FEED, size=12), "Feed F, solvent S"),
    ]
    # The ends of the cascade tell the names of the stages between them.
    ends = {"F", "S", "M", numbered("R", design.count - 1), numbered("E", 0)}
    title = ": ".join(filter(None, [outcome.heading, outcome.result]))
    panel = Triangle(name, options.right_triangle, title=f"{title}\n{outcome.limit}".strip())
    named.sort(key=lambda one: one[0] not in ends)
    texts = [replace(text, is_spare=text.text not in ends) for text in _texts(panel, named)]
    return Figure(
        [replace(panel, marks=[*drawn, *lines, *points, *texts])],
        f"Extracting {name[design.solute]} from {name[design.carrier]} with "
        f"{name[design.solvent]}. Stages are counted from the feed.",
        notes=[*notes, *waiting_notes(system), *outcome.problems],
    )


def _stage_marks(design: Design, stages: Stages) -> list[Mark]:
    raffinates, extracts = fractions(stages.raffinates), fractions(stages.extracts)
    drawn: list[Mark] = []
    if design.scheme == "counter":
        # Each joins two streams that pass each other.
        passing = np.vstack([design.feed_x, raffinates]), np.vstack([extracts, design.solvent_x])
        drawn.append(Trace(joined(np.stack(passing, axis=1), 3), _OPERATING, "Operating lines"))
        drawn.append(Trace(np.stack([raffinates[-1], extracts[0]]), _MIXING, "Mixing line"))
    elif design.count > 1:
        fresh = [np.stack([x, design.solvent_x]) for x in raffinates[:-1]]
        drawn.append(Trace(joined(fresh, 3), _MIXING, "Mixing line"))
    return [
        *drawn,
        Trace(joined(np.stack([raffinates, extracts], axis=1), 3), _TIE_LINE, "Stages"),
        Trace(raffinates, _RAFFINATE, "Raffinates R"),
        Trace(extracts, _EXTRACT, "Extracts E"),
    ]


def _stage_names(stages: Stages) -> list[_Name]:
    raffinates, extracts = fractions(stages.raffinates), fractions(stages.extracts)
    return [
        (numbered(letter, k), own[k], other[k])
        for k in range(len(raffinates))
        for letter, own, other in (("R", raffinates, extracts), ("E", extracts, raffinates))
    ]


def _texts(panel: Triangle, named: Sequence[_Name]) -> list[Text]:
    """Each name at its first free place. One that has none is left to the stream table."""
    texts: list[Text] = []
    streams = panel.to_plane(np.array([x for _, x, _ in named]))
    taken = np.zeros((0, 2))
    for name, x, other in named:
        for text in _places(panel, name, x, other, streams):
            place = panel.to_plane(text.points[0]) + _OFFSET * np.array(text.towards)
            is_free = (np.abs(taken - place) > _NAME).any(axis=1).all()
            if is_free and (np.abs(streams - place) > 0.6 * _NAME).any(axis=1).all():
                texts.append(text)
                taken = np.vstack([taken, place])
                break
    return texts


def _places(panel: Triangle, name: str, x: Array, other: Array, streams: Array) -> Iterator[Text]:
    """Beside the point, clear of the ticks outside the edges; or else on its own line."""
    at = panel.to_plane(x)
    right, up = at - panel.to_plane(other)
    if name == "S" and x.max() > 0.95:
        yield Text(x[None], name, towards=(1 if at[0] > 0.4 else -1, 0))
    turns = (90, -90, 45, -45, 135, -135) if name[0] in "FSM" else range(-60, 61, 15)
    angles = np.arctan2(up, right) + np.radians(turns)
    sides = np.column_stack([np.cos(angles), np.sin(angles)])
    # The side that is least near other streams leaves no doubt which one is meant.
    crowding = (np.linalg.norm(at + _OFFSET * sides[:, None] - streams, axis=2) ** -4).sum(axis=1)
    for side in sides[crowding.argsort()]:
        inside = panel.from_plane(at + _OFFSET * side)
        nearest = np.linalg.norm(at + _OFFSET * side - streams, axis=1).min()
        # A stage's name can go on its line instead, if another stream would seem to own it.
        is_own = name[0] in "FSM" or nearest > 0.99 * _OFFSET
        if inside is not None and inside.min() > 0.02 and is_own:
            yield Text(x[None], name, towards=(float(side[0]), float(side[1])))
    length = np.hypot(right, up)
    for distance in np.arange(_OFFSET, 0.45 * length, 0.02) if name[0] != "M" else ():
        yield Text((x + (other - x) * distance / length)[None], name, towards=(0, 0))


VIEW = View(
    "extraction",
    "Extraction",
    "One stage, cross-current stages or a counter-current cascade, with the least solvent",
    200,
    compose,
    why_not=needs_parameters,
    offered=lambda system: system.size == 3,
)
