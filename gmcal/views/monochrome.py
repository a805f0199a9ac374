"""Dashes and markers for the series that only colour told apart."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import get_args

from gmcal.views.figure import Figure
from gmcal.views.styles import Dash, Marker, Style

# A line thinner than this reads as a different kind from a curve, and so does a broader.
_THIN, _BROAD = 1.0, 2.5
_RING = 15.0


def shape_of(style: Style) -> Hashable:
    """What is left of a style without its colour."""
    if style.fill:
        return "fill", round(style.fill, 1)
    weight = None if style.marker else (style.width >= _THIN) + (style.width > _BROAD)
    line = (style.dash, weight) if style.width else None
    return line, style.marker and (style.marker, style.hollow, style.size > _RING)


def _variants(style: Style) -> Iterator[Style]:
    markers = [marker for marker in get_args(Marker) if marker != "cross"]
    if style.fill:
        yield from (replace(style, fill=fill) for fill in (0.4, 0.1, 0.6))
    elif style.marker:
        for hollow in (style.hollow, not style.hollow):
            yield from (replace(style, marker=marker, hollow=hollow) for marker in markers)
    else:
        yield from (replace(style, dash=dash) for dash in get_args(Dash))
        for hollow in (True, False):
            plain = replace(style, width=1.0, dash="solid", size=6, hollow=hollow, spaced=True)
            yield from (replace(plain, marker=marker) for marker in markers)


def told_apart(figure: Figure) -> Callable[[str, Style], Style]:
    """The new style for a label and its style, so that no two in the legend have one shape."""
    legend = figure.legend()
    # Of those that share a shape the boldest keeps it, so that a binodal stays solid.
    entries = sorted(legend.items(), key=lambda entry: -entry[1].width)
    owners = {shape_of(style): label for label, style in reversed(entries)}
    by_label = dict(legend)
    by_style: dict[Style, Style] = {}
    for label, style in entries:
        if owners[shape_of(style)] != label:
            free = (one for one in _variants(style) if shape_of(one) not in owners)
            by_label[label] = next(free, style)
            owners.setdefault(shape_of(by_label[label]), label)
        by_style.setdefault(style, by_label[label])

    def restyled(label: str, style: Style) -> Style:
        return by_label[label] if legend.get(label) == style else by_style.get(style, style)

    return restyled
