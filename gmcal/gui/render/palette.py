"""The shades of each theme, and the bands of a colour scale."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QColor

from gmcal.numerics.arrays import Array
from gmcal.views.field import ColourScale


@dataclass(frozen=True, eq=False)
class Palette:
    """The ramps run from the lowest value up. They stay near the paper, so that marks stand out."""

    shades: dict[str, str]
    ramp: tuple[str, ...]
    negative_ramp: tuple[str, ...]
    positive_ramp: tuple[str, ...]

    def colour(self, name: str, opacity: float = 1.0) -> QColor:
        colour = QColor(self.shades[name])
        colour.setAlphaF(opacity)
        return colour

    def bands(self, scale: ColourScale) -> Array:
        """Red, green and blue from 0 to 1, for each band."""
        count = len(scale.levels) - 1
        if not scale.signed:
            return _sampled(self.ramp, count)
        negative = int((scale.levels[1:] <= 0).sum())
        return np.vstack(
            [_sampled(self.negative_ramp, negative), _sampled(self.positive_ramp, count - negative)]
        )


def _sampled(ramp: tuple[str, ...], count: int) -> Array:
    stops = np.array([[*bytes.fromhex(shade[1:])] for shade in ramp]) / 255
    places = np.linspace(0, len(ramp) - 1, count) if count > 1 else np.full(count, 1.0)
    return np.stack([np.interp(places, range(len(ramp)), stop) for stop in stops.T], axis=1)


LIGHT = Palette(
    {
        "paper": "#ffffff",
        "grid": "#e3e3e3",
        "ink": "#1a1a1a",
        "grey": "#6b6b6b",
        "blue": "#0062a8",
        "sky": "#56b4e9",
        "green": "#008c63",
        "amber": "#e69f00",
        "red": "#c9400a",
        "purple": "#b0509a",
        "yellow": "#f5dc28",
    },
    ("#6f8fcb", "#66b5c8", "#86d0b0", "#c8e69a", "#fbf3a8"),
    ("#ee7546", "#f8a068", "#fdcb9a"),
    ("#eef5fb", "#c2dbee", "#86b4dc"),
)
# Lines are black. The two that are also fills stay lighter, and negative bands are the dark ones.
GREY = Palette(
    dict.fromkeys(LIGHT.shades, "#000000")
    | {"paper": "#ffffff", "grid": "#dedede", "grey": "#5c5c5c", "yellow": "#b4b4b4"}
    | {"sky": "#606060", "amber": "#303030"},
    ("#909090", "#c4c4c4", "#f8f8f8"),
    ("#787878", "#8c8c8c", "#a4a4a4"),
    ("#ffffff", "#eeeeee", "#d6d6d6"),
)
DARK = Palette(
    {
        "paper": "#1e1f22",
        "grid": "#3a3c41",
        "ink": "#ececec",
        "grey": "#a4a7ad",
        "blue": "#8ecbff",
        "sky": "#3f9bd4",
        "green": "#55e0b0",
        "amber": "#f0b232",
        "red": "#ff9468",
        "purple": "#f0a8de",
        "yellow": "#a89410",
    },
    ("#43479a", "#2d6490", "#1f7675", "#3f7f49", "#7d872c"),
    ("#a0340e", "#87391a", "#6c4026"),
    ("#4a5666", "#3b5c82", "#2b62a0"),
)
