"""The choices that make a figure fit for print."""

from dataclasses import dataclass

from gmcal.errors import InputError

# The layers that are marks, each with the start of their label.
MARK_LAYERS = {
    "spinodal": "Spinodal",
    "fan": "Model tie-lines",
    "matched": "Model (matched)",
    "calculated": "Calculated",
}
LAYERS = ("title", "grid", "legend", *MARK_LAYERS)
# A width in mm, and the size of lettering in points that suits it.
WIDTHS = {"One column": (85.0, 8.0), "Two columns": (175.0, 8.0), "Slide": (300.0, 14.0)}
WIDTH_RANGE_MM, SIZE_RANGE_PT, DPI_RANGE = (60.0, 600.0), (7.0, 36.0), (72, 1200)
MM_PER_POINT = 25.4 / 72
# Ticks, labels and a plot need this many times the size of the lettering, side by side.
_LEAST_EMS = 24
_SLIDE_FROM_MM = 250.0


@dataclass(frozen=True)
class Look:
    """With no `width_mm`, the page has the shape of the window's. `size_pt` is that of the
    smallest lettering, and by default suits the width. `hidden` holds some of `LAYERS`.

    An empty `font`, `title` or name leaves the usual one. `corners` has the component for each
    corner: a triangle's top, right and left; a tetrahedron's top, front, left and right; or the
    right and left ends of a binary's axis.
    """

    width_mm: float | None = None
    size_pt: float | None = None
    font: str = ""
    grey: bool = False
    dpi: int = 300
    hidden: frozenset[str] = frozenset()
    title: str = ""
    names: tuple[str, ...] = ()
    corners: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        for what, value, (low, high), unit in (
            ("width", self.width_mm, WIDTH_RANGE_MM, "mm"),
            ("size of the lettering", self.size_pt, SIZE_RANGE_PT, "pt"),
            ("resolution", self.dpi, DPI_RANGE, "dpi"),
        ):
            if value is not None and not low <= value <= high:
                raise InputError(f"The {what} must be from {low:g} to {high:g} {unit}.")
        if self.width_mm and self.width_mm < (least := _least_width_mm(self.points)):
            raise InputError(
                f"Lettering of {self.points:g} pt needs a width of {least} mm or more."
            )
        if sorted(self.corners) != list(range(len(self.corners))):
            raise InputError("Each component must have one corner.")

    @property
    def points(self) -> float:
        """The size of the smallest lettering."""
        if self.size_pt:
            return self.size_pt
        if self.width_mm is None:
            return 9.0
        if self.width_mm < _least_width_mm(8.0):
            return 7.0
        return 14.0 if self.width_mm >= _SLIDE_FROM_MM else 8.0


def _least_width_mm(points: float) -> int:
    return int(_LEAST_EMS * points * MM_PER_POINT) + 1
