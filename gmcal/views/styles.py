"""How each kind of thing looks, the same in every view. Kinds differ in shape as well as colour."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

# Each theme gives these names its own shades, from Okabe and Ito's colour-blind-safe set.
Colour: TypeAlias = Literal[
    "ink", "grey", "blue", "sky", "green", "amber", "red", "purple", "yellow"
]
Dash: TypeAlias = Literal["solid", "dashed", "dotted", "dash-dot", "long", "dash-dot-dot"]
Marker: TypeAlias = Literal["circle", "square", "triangle", "diamond", "star", "cross", "down"]


@dataclass(frozen=True)
class Style:
    """Sizes are in pixels at 100 %. No line is drawn with `width` 0; `fill` is an opacity.

    `spaced` markers stand at intervals along a curve, and not on each of its points.
    With `arrow`, each line has an arrowhead at its middle.
    """

    colour: Colour = "ink"
    width: float = 0.0
    dash: Dash = "solid"
    marker: Marker | None = None
    size: float = 6.5
    hollow: bool = False
    fill: float = 0.0
    opacity: float = 1.0
    spaced: bool = False
    arrow: bool = False

    def without_line(self) -> "Style":
        return replace(self, width=0.0)

    def coloured(self, colour: Colour) -> "Style":
        return replace(self, colour=colour)


MEASURED = Style("ink", 1.1, marker="circle", size=6)
CALCULATED = Style("green", 1.1, "dashed", "triangle", 7, hollow=True)
MODEL = Style("blue", 1.1, "dash-dot", "square", 7.5, hollow=True)
SELECTED = Style("yellow", 9, opacity=0.65)

CURVE = Style("blue", 2)
FAN = Style("blue", 0.7, opacity=0.45)
TWO_LIQUIDS = Style("sky", fill=0.2)
THREE_LIQUIDS = Style("amber", 1.4, fill=0.4)
SPINODAL = Style("grey", 1.3, "dashed")
CRITICAL = Style("red", marker="diamond", size=10)
UNSTABLE_CRITICAL = replace(CRITICAL, hollow=True)

TANGENT = Style("red", 1.4, marker="square", hollow=True)
INFLECTION = Style("ink", marker="cross")
GUIDE = Style("grey", 0.8)
NEGATIVE = Style("red", 0.8, fill=0.6)
DEEPEST = Style("red", marker="down", size=11)

COMPARISON = Style("purple", 2, "dash-dot")
FINDING = Style("red", marker="circle", size=20, hollow=True)
FEED = Style("ink", marker="star", size=14)
PHASES = Style("red", 2.2, marker="circle", size=9)

_SERIES: tuple[tuple[Colour, Dash, Marker], ...] = (
    ("blue", "solid", "circle"),
    ("red", "dashed", "square"),
    ("green", "dash-dot", "triangle"),
    ("purple", "dotted", "diamond"),
    ("amber", "solid", "down"),
    ("sky", "dashed", "star"),
    ("ink", "dash-dot", "cross"),
)


def nth_curve(index: int) -> Style:
    cycles, place = divmod(index, len(_SERIES))
    return Style(_SERIES[place][0], 1.8, _SERIES[(place + 2 * cycles) % len(_SERIES)][1])


def nth_points(index: int) -> Style:
    """The colour of `nth_curve`, in a shape of its own."""
    colour, _, marker = _SERIES[index % len(_SERIES)]
    return Style(colour, marker=marker, size=7.5, hollow=index // len(_SERIES) % 2 == 1)
