"""The fields of a phase diagram that hold a solid or a vapour: their fills, lines and labels."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from gmcal.equilibrium.ternary import Region, TernaryDiagram
from gmcal.models.phases import Phases
from gmcal.numerics.arrays import Array
from gmcal.numerics.contours import are_inside
from gmcal.numerics.simplex import lattice
from gmcal.system import Solid, System
from gmcal.views import styles
from gmcal.views.by_mass import weighed
from gmcal.views.field import joined
from gmcal.views.figure import Mark, Text, Trace, Triangle, subscript
from gmcal.views.styles import Style
from gmcal.views.view import Options
from gmcal.views.words import short

SOLID = Style("ink", marker="square", size=9)
SOLUBILITY = Style("green", 1.9)
BUBBLE, DEW = Style("purple", 2), Style("purple", 1.6, "long")

_ORDER = ("liquid", "solid", "vapour")
# By the counts of liquids, solids and vapours. Two phases are pale, and three are outlined.
_FILLS = {
    (1, 1, 0): Style("green", fill=0.09),
    (0, 2, 0): Style("grey", fill=0.3),
    (1, 0, 1): Style("purple", fill=0.12),
    (0, 1, 1): Style("yellow", fill=0.3),
    (2, 1, 0): Style("amber", 1.2, fill=0.46),
    (1, 2, 0): Style("purple", 1.2, fill=0.26),
    (1, 1, 1): Style("blue", 1.2, fill=0.36),
    (2, 0, 1): Style("red", 1.2, fill=0.28),
}
_OTHER_FILL = Style("ink", 1.2, fill=0.06)
# Half the width of a letter and half the height of a label, as shares of the panel's side.
_HALF_LETTER, _HALF_HEIGHT = 0.0062, 0.016
# A label may overhang its field a little; one that needs more is left to the legend, and so is
# a tight one in a small picture.
_LEAST_ROOM, _AMPLE_ROOM = 0.75, 1.3


def solid_symbols(solids: Sequence[Solid]) -> dict[str, str]:
    """By name: S for the only one, and else S with the numbers of its components."""
    symbols: dict[str, str] = {}
    for solid in solids:
        symbol = "S" + subscript(*np.flatnonzero(solid.composition)) * (len(solids) > 1)
        while symbol in symbols.values():
            symbol += "′"
        symbols[solid.name] = symbol
    return symbols


def formula(kinds: Sequence[str], names: Sequence[str], symbols: Mapping[str, str]) -> str:
    """ "L + L + S"."""
    parts = sorted(
        (_ORDER.index(kind), symbols[name] if kind == "solid" else kind[0].upper())
        for kind, name in zip(kinds, names, strict=True)
    )
    return " + ".join(symbol for _, symbol in parts)


def fill_marks(shapes: Iterable[tuple[Sequence[str], Array]]) -> list[Mark]:
    """For the kinds and the outline of each field, one trace for those of the same kinds."""
    alike: dict[tuple[int, int, int], list[Array]] = {}
    for kinds, outline in shapes:
        counts = Counter(kinds)
        alike.setdefault((counts["liquid"], counts["solid"], counts["vapour"]), []).append(outline)
    return [
        Trace(joined(alike[counts]), _FILLS.get(counts, _OTHER_FILL), _in_words(counts))
        for counts in sorted(alike, key=lambda counts: (sum(counts), counts[::-1]))
    ]


def _in_words(counts: Sequence[int]) -> str:
    parts = [
        (kind, f"two {kind}s", f"three {kind}s")[count - 1]
        for kind, count in zip(_ORDER, counts, strict=True)
        if count
    ]
    return " + ".join(parts).capitalize()


def _other_shapes(diagram: TernaryDiagram) -> list[tuple[Sequence[str], Sequence[str], Array]]:
    return [
        *((one.kinds, one.names, one.outline) for one in diagram.other_regions),
        *((one.kinds, one.names, one.x[[0, 1, 2, 0]]) for one in diagram.other_triangles),
    ]


def field_marks(diagram: TernaryDiagram) -> list[Mark]:
    """The fills, tie-lines and bounding curves of all that has a solid or a vapour."""
    marks = fill_marks((kinds, outline) for kinds, _, outline in _other_shapes(diagram))
    fans: dict[str, list[Array]] = {}
    curves: dict[tuple[str, Style], list[Array]] = {}
    for region in diagram.other_regions:
        fans.setdefault("vapour" if "vapour" in region.kinds else "solid", []).extend(
            region.tie_lines
        )
        for side in (0, 1):
            if curve := _curve(region, side):
                curves.setdefault(curve, []).append(region.binodal[:, side])
    for beside, lines in fans.items():
        style = styles.FAN.coloured((SOLUBILITY if beside == "solid" else BUBBLE).colour)
        marks.append(Trace(joined(lines, 3), style, f"Model tie-lines, with a {beside}", False))
    return marks + [Trace(joined(parts), style, label) for (label, style), parts in curves.items()]


def _curve(region: Region, side: int) -> tuple[str, Style] | None:
    if region.kinds[side] == "liquid":
        return (
            ("Solubility curve", SOLUBILITY)
            if "solid" in region.kinds
            else ("Bubble curve", BUBBLE)
        )
    return ("Dew curve", DEW) if region.kinds[side] == "vapour" else None


def solid_marks(system: System) -> list[Mark]:
    """Each solid as a named point of a triangle or a tetrahedron; hollow if it has no g yet."""
    symbols, marks = solid_symbols(system.solids), list[Mark]()
    for solid in system.solids:
        point, symbol = np.array([solid.composition]), symbols[solid.name]
        style = replace(SOLID, hollow=not solid.is_known)
        marks.append(Trace(point, style, f"{symbol}: {short(solid.name)}"))
        # The corners have their components' names already.
        if point.max() < 1:
            marks.append(Text(point, symbol, towards=_inwards(point[0])))
    return marks


def _inwards(x: Array) -> tuple[float, float]:
    right, up = Triangle(()).to_plane(np.full(3, 1 / 3) - x[:3]).tolist()
    return right, up


def field_labels(
    system: System, options: Options, diagram: TernaryDiagram, phases: Phases
) -> list[Mark]:
    """Such as L + S, each where its field has most room as the triangle will be drawn."""
    symbols = solid_symbols(system.solids)
    masses = np.array(system.molar_masses if options.by_mass and system.molar_masses else [1.0] * 3)
    triangle = Triangle((), options.right_triangle)
    fields = [
        *(("L + L", region.outline) for region in diagram.regions),
        *(("L + L + L", x[[0, 1, 2, 0]]) for x in diagram.three_phase),
        *((formula(kinds, names, symbols), x) for kinds, names, x in _other_shapes(diagram)),
    ]
    spots = weighed((lattice(3, 45).T + 0.3) / 45.9, 1 / masses)
    which = phases.least_fluid(spots.T)[0]
    alone = [kind[0].upper() for kind in phases.kinds(spots.T[:, None], which[None])[0]]
    return placed_labels(
        fields,
        np.eye(3)[[0, 1, 2, 0]],
        spots,
        alone,
        lambda x: triangle.to_plane(weighed(x, masses)),
    )


def placed_labels(
    fields: Sequence[tuple[str, Array]],
    border: Array,
    spots: Array,
    alone: Sequence[str],
    to_plane: Callable[[Array], Array],
) -> list[Mark]:
    """Each field's label at the best of the `spots`. One that is in no field has a single phase,
    whose label is in `alone`."""
    places, marks = to_plane(spots), list[Mark]()
    outlines = [to_plane(outline) for _, outline in fields]
    within = [are_inside(outline, places) for outline in outlines]
    free = ~np.any([np.zeros(len(spots), dtype=bool), *within], axis=0)
    wanted = [(f[0], inside, [o]) for f, inside, o in zip(fields, within, outlines, strict=True)]
    wanted += [
        (label, free & (np.array(alone) == label), [to_plane(border), *outlines])
        for label in dict.fromkeys(alone)
    ]
    for label, inside, edges in wanted:
        half = np.array([_HALF_LETTER * (len(label) + 1), _HALF_HEIGHT])
        room = np.min([_distance(places[inside] / half, edge / half) for edge in edges], axis=0)
        if room.size and room.max() > _LEAST_ROOM:
            spot, is_tight = spots[inside][[room.argmax()]], bool(room.max() < _AMPLE_ROOM)
            marks.append(Text(spot, label, towards=(0, 0), is_spare=is_tight))
    return marks


def spinodal_within(drawn: Sequence[Trace], outlines: Iterable[Array]) -> list[Trace]:
    """These marks, with the spinodal kept to the fields in which two liquids are stable."""
    shapes = [outline[:, :2] for outline in outlines]

    def cut(points: Array) -> Array:
        held = [np.zeros(len(points), dtype=bool), *(are_inside(s, points[:, :2]) for s in shapes)]
        return np.where(np.any(held, axis=0)[:, None], points, np.nan)

    return [replace(m, points=cut(m.points)) if m.style == styles.SPINODAL else m for m in drawn]


def _distance(points: Array, outline: Array) -> Array:
    along, offset = np.diff(outline, axis=0), points[:, None] - outline[:-1]
    share = (offset * along).sum(axis=2) / np.maximum((along**2).sum(axis=1), 1e-30)
    misses = offset - np.clip(share, 0, 1)[..., None] * along
    return np.asarray(np.sqrt((misses**2).sum(axis=2).min(axis=1)))
